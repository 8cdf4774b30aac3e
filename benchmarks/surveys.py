"""Error and coverage on a folder of fisheries with landings, a survey and known truth.

The folder holds truth.csv and, for each of its rows, STOCK_catch.csv, STOCK_survey.csv,
STOCK_survey_lengths.csv and perhaps the fleet's lengths, STOCK.csv.
"""

from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

import shrimpbayes as sb
from benchmarks import common

YEARS = range(2019, 2024)


def assessed(folder: Path, truth: Any) -> sb.Fit:
    units: dict[str, Any] = {"measure": "carapace", "unit": "mm"}
    lengths = folder / f"{truth.stock}.csv"
    return sb.assess(
        sb.read_lengths(lengths, **units) if lengths.exists() else None,
        catch=folder / f"{truth.stock}_catch.csv",
        survey=folder / f"{truth.stock}_survey.csv",
        survey_lengths=sb.read_lengths(folder / f"{truth.stock}_survey_lengths.csv", **units),
        length_weight=(truth.weight_a, truth.weight_b),
        temperature=truth.temperature,
        total_length=(truth.tl_intercept_mm, truth.tl_slope),
        priors={"survey_q": (truth.q_low, truth.q_high)} if truth.q_low > 0 else {},
        cores=1,
    )


def trial(folder: Path, out: Path, row: dict[str, Any]) -> dict[str, Any]:
    last = {f"{name}[{YEARS[-1]}]": row[f"{name}_{YEARS[-1]}"] for name in ("F", "E", "biomass")}
    truth = SimpleNamespace(**row, **last, Linf=row["Linf_female"], K=row["K_female"])
    fit = common.kept_fit(out / "surveys" / f"{truth.stock}.nc", partial(assessed, folder, truth))
    misses = [
        np.median(fit.draws(f"biomass[{year}]", "F")) / row[f"biomass_{year}"] for year in YEARS
    ]
    return common.estimates(fit, truth, ("Linf", "K", "M", "C", "WP", "L50", *last), "F") | {
        "trend": np.log(misses).std()
    }


def main() -> None:
    parser = common.arguments(__doc__)
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    rows = pd.read_csv(options.folder / "truth.csv").to_dict("records")
    jobs = {row["stock"]: (options.folder, options.out, row) for row in rows}
    table = common.run_all(trial, jobs, options.out / "surveys.jsonl")
    print(
        common.score(
            table, tuple(name.removesuffix("_true") for name in table.filter(like="_true"))
        ).round(3)
    )
    print(
        f"The error of the trend in biomass is {table['trend'].median():.3f}.",
        common.convergence(table),
    )


if __name__ == "__main__":
    main()
