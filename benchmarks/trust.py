"""Where the method holds and where it breaks: the same simulated stocks under each trouble."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

import shrimpbayes as sb
from benchmarks import common

UNITS: dict[str, Any] = {"measure": "carapace", "unit": "mm"}
CLOSED: dict[str, Any] = {"closed_season": "05-01:08-31"}


@dataclass(frozen=True)
class Case:
    """What differs from the usual stock and samples, and what the fit is told of it."""

    stock: dict[str, Any] = field(default_factory=dict)
    months: int = 12
    animals: int = 3000
    #: M over the empirical formulas', in place of their usual error.
    m_factor: float | None = None
    #: The length at which half dodge the net or leave, over L∞.
    d50: float | None = None
    lumpiness: float = 0.0
    raised: bool = False
    #: The quantiles of length between which animals are recorded.
    recorded: tuple[float, float] = (0, 1)
    tell_range: bool = False
    #: Adds smaller males, with steady effort that the fit is not told. The females are scored.
    males: bool = False
    #: Effort has a season and differs between years, and the fit is not told.
    unsteady: bool = False


CASES = {
    "12 months, 3,000 animals": Case(),
    "Both sexes": Case(males=True),
    "Effort varies by season and year": Case(unsteady=True),
    "Large animals dodge the net": Case(d50=0.75),
    "Large animals leave": Case({"emigration": 3.0}, d50=0.75),
    "K differs by 10% between cohorts": Case({"cohort_cv": 0.1}),
    "Hauls catch narrow bands of sizes": Case(lumpiness=0.6),
    "Growth in a burst, and the young die faster": Case({"C": 0.9, "burst": 0.7, "young_M": 10}),
    "M twice the formulas'": Case(m_factor=2),
    "50,000 animals": Case(animals=50_000),
    "300 animals": Case(animals=300),
    "Closed for four months": Case(CLOSED),
    "Largest 10% cut off": Case(recorded=(0, 0.9)),
    "The same, with `--length-range`": Case(recorded=(0, 0.9), tell_range=True),
    "4 months": Case(months=4),
    "A short pulse, and recruits all year": Case({"pulses": ((0.3, 0.04, 1), (0.5, 0.5, 0.25))}),
    "No pulses": Case({"pulses": ()}),
    "Pulses early or late by a month": Case({"timing_sd": 1 / 12}),
    "Counts raised to the catch": Case(raised=True),
    "Smallest 25% cut off": Case(recorded=(0.25, 1)),
}


def troubled(case: Case, number: int) -> tuple[sb.Stock, sb.LengthSamples, dict[str, Any]]:
    """A stock, its samples, and the fit's options. Every case meets the same stocks."""
    rng = np.random.default_rng([2, number])
    stock = common.random_stock(rng)
    stock = replace(
        stock,
        recruitment_sd=0.3,
        M=case.m_factor * common.formula_m(stock.Linf, stock.K) if case.m_factor else stock.M,
        D50=case.d50 * stock.Linf if case.d50 else None,
        **case.stock,
    )
    dates = common.sampling_dates(rng, case.months)
    if stock.closed_season:  # nothing is landed to measure
        dates = [date for date in dates if not 5 <= pd.Timestamp(date).month <= 8]
    males = replace(stock, Linf=0.82 * stock.Linf, K=1.15 * stock.K)
    effort = [1.0] * case.months if case.males else None
    if case.unsteady:
        effort = list(common.unsteady_effort(rng, 24 + case.months))
    table = sb.simulate(
        {"F": stock, "M": males} if case.males else stock,
        dates=dates,
        animals=case.animals // 2 if case.males else case.animals,
        effort=effort,
        patchiness=0.15,
        lumpiness=case.lumpiness,
        seed=number,
        **UNITS,
    ).tidy()
    lengths = np.repeat(table["length"], table["count"].astype(int))
    low, high = np.round(np.quantile(lengths, case.recorded) + 0.01)
    limits = (low if case.recorded[0] else 0, high if case.recorded[1] < 1 else 1000)
    if case.raised:
        factors = rng.uniform(20, 2000, len(dates))[table["date"].factorize()[0]]
        table["count"] = (table["count"] * factors).round()
    samples = sb.read_lengths(table[table["length"].between(*limits)], **UNITS)
    return stock, samples, {"length_range": limits} if case.tell_range else {}


def trial(label: str, number: int) -> dict[str, Any]:
    stock, samples, options = troubled(CASES[label], number)
    fit = sb.assess(samples, cores=1, **common.CONDITIONS, **options)
    return common.estimates(fit, stock, group=fit.groups[0]) | {"case": label}


def table_row(label: str, rows: pd.DataFrame) -> str:
    scores = common.score(rows, ("Linf", "K", "Z", "E"))
    bias = [f"{value:+.0%}" for value in scores["bias"][:3]] + [f"{scores['bias']['E']:+.2f}"]
    cells = [
        label,
        ", ".join(scores["held"].map("{:.0f}".format)),
        ", ".join(bias).replace("-", "−"),
        ", ".join(f"{scores['median width'][name]:.0%}" for name in ("K", "Z")),
        f"{rows['warned'].sum()}, {rows['denied'].sum()}",
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = common.arguments(__doc__, stocks=20)
    parser.add_argument("--only", default="", help="run the cases whose names hold this text")
    options = parser.parse_args()
    labels = [label for label in CASES if options.only in label]
    if not labels:
        parser.error(f"no case has {options.only!r} in its name; they are {list(CASES)}")
    jobs = {
        f"{label} {number}": (label, number) for label in labels for number in range(options.stocks)
    }
    table = common.run_all(trial, jobs, options.out / "trust.jsonl")
    print(
        f"| Case | Held, of {options.stocks}: L∞, K, Z, E | Bias: L∞, K, Z, E | Width: K, Z |"
        " Warned, no verdict |\n|---|---|---|---|---|"
    )
    for label, rows in table.groupby("case", sort=False):
        print(table_row(str(label), rows))
    print("All cases", common.score(table).round(3), common.convergence(table), sep="\n")


if __name__ == "__main__":
    main()
