"""The split of Z on simulated seasons: what its intervals hold, and whether it sees a wrong stock.

Animals die at F + M, and males also of mating, by Baranov's equation in ten-day periods. Each
stock has eight years of monthly catches, whose sexes share most of their error, and three years of
sex ratios. The true M is drawn from the prior that the split is given.
"""

from typing import Any

import numpy as np
import pandas as pd

import shrimpbayes as sb
from benchmarks import common
from shrimpbayes.priors.distributions import soft_range

M_RANGE = (0.02, 0.09)
PERIODS = 12
YEARS = 8
_DAYS = [f"{month:02d}-{day}" for month in range(9, 13) for day in ("05", "15", "25")]


def mating_rates(rng: np.random.Generator) -> np.ndarray:
    """By period. The season's total lies between 0.2 and 2.5."""
    shape = np.exp(-0.5 * ((np.arange(PERIODS) - rng.uniform(3, 7)) / rng.uniform(1, 3)) ** 2)
    return np.asarray(np.exp(rng.uniform(np.log(0.2), np.log(2.5))) * shape / shape.sum())


def sex_ratios(rates: np.ndarray, rng: np.random.Generator) -> pd.DataFrame:
    rows = []
    for year in range(2001, 2004):
        year_rates = rates * rng.lognormal(0, 0.1)
        shares = 1 / (1 + np.exp(year_rates / 2 - year_rates.cumsum()))
        for day, share in zip(_DAYS, shares, strict=True):
            females = rng.binomial(900, rng.beta(300 * share, 300 * (1 - share)))
            rows.append({"date": f"{year}-{day}", "females": females, "males": 900 - females})
    return pd.DataFrame(rows)


def catches(f: float, m: float, rates: np.ndarray, rng: np.random.Generator) -> pd.DataFrame:
    rows = []
    for year in range(2001, 2001 + YEARS):
        year_f = f * rng.lognormal(-0.01, 0.15)
        recruits = 1000 * rng.lognormal(0, 0.5)
        shared = rng.lognormal(0, 0.2, 4)
        for sex, mating in (("F", 0 * rates), ("M", rates * rng.lognormal(0, 0.1))):
            z = year_f + m + mating
            caught = recruits * np.exp(z - z.cumsum()) * year_f / z * (1 - np.exp(-z))
            monthly = caught.reshape(4, 3).sum(axis=1) * shared * rng.lognormal(0, 0.07, 4)
            rows += [
                {"year": year, "month": month, "sex": sex, "catch": catch}
                for month, catch in enumerate(monthly, start=9)
            ]
    return pd.DataFrame(rows)


def season(seed: int) -> dict[str, Any]:
    rng = np.random.default_rng(seed)
    f = rng.uniform(0.08, 0.35)
    m = float(soft_range(*M_RANGE).draw(rng, 1)[0])
    rates = mating_rates(rng)
    decline = sb.decline(catches(f, m, rates, rng), time_unit="ten-days")
    wrong_rates = mating_rates(rng)
    right_mating = sb.mating(sex_ratios(rates, rng))
    wrong_mating = sb.mating(sex_ratios(wrong_rates, rng))
    split = sb.split_mortality(decline, right_mating, natural_mortality=M_RANGE)
    truths = {("F", "F"): f, ("M", "F"): f, ("M", "M"): m, ("M", "M_m"): rates.sum()}
    row = {}
    for (group, name), truth in truths.items():
        lower, upper = np.quantile(split.draws(name, group), [0.05, 0.95])
        row[f"{name} of {'males' if group == 'M' else 'females'} held"] = lower <= truth <= upper
    try:
        flagged = (
            "F differ"
            in sb.split_mortality(decline, wrong_mating, natural_mortality=M_RANGE).verdict()
        )
    except sb.InputError:
        flagged = True
    return row | {"own flagged": "F differ" in split.verdict(), "wrong stock flagged": flagged}


def main() -> None:
    options = common.arguments(__doc__, stocks=100).parse_args()
    jobs = {f"season{seed}": (seed,) for seed in range(options.stocks)}
    table = common.run_all(season, jobs, options.out / "split.jsonl").drop(columns="stock")
    print(f"Of {len(table)}, with 90% intervals:\n{table.sum().astype(int).to_string()}")


if __name__ == "__main__":
    main()
