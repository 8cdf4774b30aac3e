"""Error, coverage and width on a folder of fisheries with catch and effort, and known truth.

The folder holds truth.csv and, for each of its rows, STOCK.csv and STOCK_catch.csv.
"""

from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

import shrimpbayes as sb
from benchmarks import common

NAMES = ("Linf", "K", "Z", "M", "E", "C", "WP", "L50")


def known_to_users(folder: Path, truth: Any) -> dict[str, Any]:
    """The temperature, the lines to total length and weight, and any mating season."""
    settings = {
        "catch": folder / f"{truth.stock}_catch.csv",
        "temperature": truth.temperature,
        "total_length": (truth.tl_intercept_mm, truth.tl_slope),
        "length_weight": (truth.weight_a, truth.weight_b),
    }
    if truth.M_m:
        settings["mating_season"] = f"{truth.mating_month}:{truth.mating_month % 12 + 1}"
    return settings


def trial(folder: Path, row: dict[str, Any]) -> dict[str, Any]:
    truth = SimpleNamespace(**row, Linf=row["Linf_female"], K=row["K_female"])
    samples = sb.read_lengths(folder / f"{truth.stock}.csv", measure="carapace", unit="mm")
    fit = sb.assess(samples, cores=1, **known_to_users(folder, truth))
    mating = common.estimates(fit, truth, ("M_m",), "M") if truth.M_m else {}
    male = SimpleNamespace(Linf=row["Linf_male"], K=row["K_male"])
    males = {
        f"male_{name}": value
        for name, value in common.estimates(fit, male, ("Linf", "K"), "M").items()
    }
    return males | mating | common.estimates(fit, truth, NAMES, "F")


def main() -> None:
    parser = common.arguments(__doc__)
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    rows = pd.read_csv(options.folder / "truth.csv").to_dict("records")
    jobs = {row["stock"]: (options.folder, row) for row in rows}
    table = common.run_all(trial, jobs, options.out / "fisheries.jsonl")
    print(common.score(table, (*NAMES, "male_Linf", "male_K", "M_m")).round(3))
    clear = np.sign(table["E_lo"] - 0.5) == np.sign(table["E_hi"] - 0.5)
    print(f"E's interval is clear of 0.5 in {clear.sum()}.", common.convergence(table))


if __name__ == "__main__":
    main()
