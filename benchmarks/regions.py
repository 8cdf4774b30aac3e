"""Stocks of one species, compared apart and joined, on a folder of regions with known truth.

The folder is as for the fisheries benchmark. Its truth.csv also has `region` and `has_catch`.
"""

from functools import partial
from itertools import combinations
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

import shrimpbayes as sb
from benchmarks import common


def assessed(folder: Path, truth: Any) -> sb.Fit:
    settings = {
        "temperature": truth.temperature,
        "total_length": (truth.tl_intercept_mm, truth.tl_slope),
    }
    if truth.has_catch:
        settings |= {
            "catch": folder / f"{truth.stock}_catch.csv",
            "length_weight": (truth.weight_a, truth.weight_b),
        }
    samples = sb.read_lengths(folder / f"{truth.stock}.csv", measure="carapace", unit="mm")
    return sb.assess(samples, cores=1, **settings)


def fitted(folder: Path, out: Path, row: dict[str, Any]) -> dict[str, Any]:
    truth = SimpleNamespace(**row)
    fit = common.kept_fit(out / "regions" / f"{truth.stock}.nc", partial(assessed, folder, truth))
    return common.estimates(fit, truth, ("Z",), "F")


def score(folder: Path, out: Path, one_species: bool) -> dict[str, float]:
    stocks = []
    orders = []
    for _, region in pd.read_csv(folder / "truth.csv").groupby("region"):
        truths: list[Any] = list(region.itertuples())
        fits = {truth.stock: sb.load(out / "regions" / f"{truth.stock}.nc") for truth in truths}
        drawn = sb.compare(fits, one_species=one_species).draws
        for truth in truths:
            lower, median, upper = drawn[f"{truth.stock} F"].quantile([0.05, 0.5, 0.95])
            helped = region["has_catch"].any() and not truth.has_catch
            stocks.append(
                (
                    lower <= truth.E <= upper,
                    abs(median - truth.E),
                    upper - lower if helped else np.nan,
                )
            )
        for high, low in combinations(sorted(truths, key=lambda truth: -truth.E), 2):
            orders.append((drawn[f"{high.stock} F"] > drawn[f"{low.stock} F"]).mean())
    held, errors, widths = np.array(stocks).T
    right = np.array(orders)
    return {
        "held": held.sum(),
        "error": np.median(errors),
        "neighbours' width": np.nanmedian(widths),
        "right at 90%": (right >= 0.9).sum(),
        "wrong at 90%": (right <= 0.1).sum(),
        "Brier score": np.mean((1 - right) ** 2),
    }


def main() -> None:
    parser = common.arguments(__doc__)
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    rows = pd.read_csv(options.folder / "truth.csv").to_dict("records")
    jobs = {row["stock"]: (options.folder, options.out, row) for row in rows}
    table = common.run_all(fitted, jobs, options.out / "regions.jsonl")
    alone = table[[not row["has_catch"] for row in rows]]
    print("From lengths alone", common.score(alone, ("Z",)).round(3), sep="\n")
    print(common.convergence(table))
    ways = {"apart": False, "joined": True}
    print(
        pd.DataFrame(
            {name: score(options.folder, options.out, way) for name, way in ways.items()}
        ).round(3)
    )


if __name__ == "__main__":
    main()
