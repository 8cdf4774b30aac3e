"""Where the method holds and where it breaks: the same simulated stocks under each trouble."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

import shrimpbayes as sb
from benchmarks import common

UNITS: dict[str, Any] = {"measure": "carapace", "unit": "mm"}
CLOSED: dict[str, Any] = {"closed_season": "05-01:08-31"}
#: Four fifths of the year's fishing falls in four months.
EFFORT: dict[str, Any] = {"monthly_effort": (1, 1, 1, 1, 1, 1, 1, 8, 8, 8, 8, 1)}
DOME: dict[str, Any] = {"gear": "dome"}
VARYING: dict[str, Any] = {"varying_growth": True}


@dataclass(frozen=True)
class Case:
    """What differs from the usual stock and samples, and what the fit is told of it."""

    stock: dict[str, Any] = field(default_factory=dict)
    told: dict[str, Any] = field(default_factory=dict)
    months: int = 12
    animals: int = 3000
    #: M over the empirical formulas', in place of their usual error.
    m_factor: float | None = None
    #: The length at which half dodge the net or leave, over L∞.
    d50: float | None = None
    raised: bool = False
    #: The quantiles of length between which animals are recorded.
    recorded: tuple[float, float] = (0, 1)
    tell_range: bool = False


CASES = {
    "12 months, 3,000 animals": Case(),
    "6 months": Case(months=6),
    "4 months": Case(months=4),
    "300 animals": Case(animals=300),
    "50,000 animals": Case(animals=50_000),
    "Counts raised to the catch": Case(raised=True),
    "No pulses": Case({"pulses": ()}),
    "Pulses early or late by a month": Case({"timing_sd": 1 / 12}),
    "K differs by 10% between cohorts": Case({"cohort_cv": 0.1}),
    "Cohorts differ, with `--varying-growth`": Case({"cohort_cv": 0.1}, told=VARYING),
    "Cohorts alike, with `--varying-growth`": Case(told=VARYING),
    "M twice the formulas'": Case(m_factor=2),
    "M half the formulas'": Case(m_factor=0.5),
    "Large animals dodge the net": Case(d50=0.75),
    "Dodging, with `--gear dome`": Case(d50=0.75, told=DOME),
    "Large animals leave": Case({"emigration": 3.0}, d50=0.75),
    "Leaving, with `--gear dome`": Case({"emigration": 3.0}, d50=0.75, told=DOME),
    "Closed for four months": Case(CLOSED),
    "Closed, with `--closed-season`": Case(CLOSED, told=CLOSED),
    "Uneven effort": Case(EFFORT),
    "Uneven, with `--monthly-effort`": Case(EFFORT, told=EFFORT),
    "Smallest 25% cut off": Case(recorded=(0.25, 1)),
    "No small, with `--length-range`": Case(recorded=(0.25, 1), tell_range=True),
    "Largest 10% cut off": Case(recorded=(0, 0.9)),
    "No large, with `--length-range`": Case(recorded=(0, 0.9), tell_range=True),
}


def troubled(case: Case, number: int) -> tuple[sb.Stock, sb.LengthSamples, dict[str, Any]]:
    """A stock, its samples, and the fit's options. Every case meets the same stocks."""
    rng = np.random.default_rng([2, number])
    stock = common.random_stock(rng)
    stock = replace(
        stock,
        recruitment_sd=0.3,
        M=case.m_factor * common.formula_m(stock.Linf, stock.K) if case.m_factor else stock.M,
        D50=case.d50 and case.d50 * stock.Linf,
        **case.stock,
    )
    dates = common.sampling_dates(rng, case.months)
    if stock.closed_season:  # nothing is landed to measure
        dates = [date for date in dates if not 5 <= pd.Timestamp(date).month <= 8]
    table = sb.simulate(
        stock, dates=dates, animals=case.animals, patchiness=0.15, seed=number, **UNITS
    ).tidy()
    lengths = np.repeat(table["length"], table["count"].astype(int))
    low, high = np.round(np.quantile(lengths, case.recorded) + 0.01)
    limits = (low if case.recorded[0] else 0, high if case.recorded[1] < 1 else 1000)
    if case.raised:
        factors = rng.uniform(20, 2000, len(dates))[table["date"].factorize()[0]]
        table["count"] = (table["count"] * factors).round()
    samples = sb.read_lengths(table[table["length"].between(*limits)], **UNITS)
    return stock, samples, case.told | ({"length_range": limits} if case.tell_range else {})


def trial(label: str, number: int) -> dict[str, Any]:
    stock, samples, options = troubled(CASES[label], number)
    fit = sb.assess(samples, cores=1, **common.CONDITIONS, **options)
    return common.estimates(fit, stock) | {"case": label}


def table_row(label: str, rows: pd.DataFrame) -> str:
    scores = common.score(rows)
    bias = [f"{value:+.0%}" for value in scores["bias"][:3]] + [f"{scores['bias']['E']:+.2f}"]
    cells = [
        label,
        ", ".join(scores["held"].map("{:.0f}".format)),
        ", ".join(bias).replace("-", "−"),
        ", ".join(f"{scores['median width'][name]:.0%}" for name in ("K", "Z")),
        str(rows["warned"].sum()),
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = common.arguments(__doc__, stocks=20)
    parser.add_argument("--only", default="", help="run the cases whose names hold this text")
    options = parser.parse_args()
    labels = [label for label in CASES if options.only in label]
    if not labels:
        parser.error(f"no case has {options.only!r} in its name; they are {list(CASES)}")
    jobs = {f"{label} {n}": (label, n) for n in range(options.stocks) for label in labels}
    table = common.run_all(trial, jobs, options.out / "trust.jsonl")
    print(
        f"| Case | Held, of {options.stocks}: L∞, K, Z, E | Bias: L∞, K, Z, E | Width: K, Z |"
        " Warned |\n|---|---|---|---|---|"
    )
    for label, rows in table.groupby("case", sort=False):
        print(table_row(str(label), rows))
    print(common.convergence(table))


if __name__ == "__main__":
    main()
