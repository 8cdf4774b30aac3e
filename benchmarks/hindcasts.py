"""The skill of forecasts on saved fits: the peels and the hindcast of `review`, by themselves."""

from itertools import pairwise
from pathlib import Path
from typing import Any

import pandas as pd

import shrimpbayes as sb
from benchmarks import common
from shrimpbayes.checks.review import checks, subsets
from shrimpbayes.checks.review.refits import Peel, refit_summary
from shrimpbayes.stock.interface import earlier_draws, stored_designs


def peel(path: Path, number: int) -> dict[str, Any]:
    fit = sb.load(path)
    (design,) = stored_designs(fit).values()
    (earlier,) = earlier_draws(fit.record).values()
    until, after = list(pairwise(subsets.peel_ends(design)))[number]
    peeled = subsets.design_before(design, after)
    unit = fit.settings["unit"]
    summary = refit_summary(
        peeled, earlier, Peel(design, after, until), unit, 0.9, fit.settings["seed"]
    )
    return {
        "fit": str(path),
        "months": int((until - after).astype(int)),
        "rows": summary["hindcast"],
    }


def main() -> None:
    parser = common.arguments(__doc__)
    parser.add_argument("fits", type=Path, nargs="+")
    options = parser.parse_args()
    jobs: dict[str, tuple[Path, int]] = {}
    for path in options.fits:
        ends = subsets.peel_ends(*stored_designs(sb.load(path)).values())
        jobs |= {f"{path} {number}": (path, number) for number in range(len(ends) - 1)}
    for name, peels in common.run_all(peel, jobs, options.out / "hindcasts.jsonl").groupby("fit"):
        table = pd.DataFrame([row for rows in peels["rows"] for row in rows])
        print(f"{name}, up to {peels['months'].max()} months ahead")
        print(table["source"].value_counts().to_string(header=False))
        skill = pd.DataFrame(checks.hindcast(table, 0.9)).drop(columns="passes_if")
        print(skill.round(2).to_string(index=False))


if __name__ == "__main__":
    main()
