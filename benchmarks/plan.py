"""The widths that `plan` predicts, against those of real fits.

The folder is as for `benchmarks.fisheries`, whose results this uses. All widths are of 90%
intervals.
"""

import time
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

import shrimpbayes as sb
from benchmarks import common, fisheries
from shrimpbayes.planning import plans, today
from shrimpbayes.planning.gains import Planner, width
from shrimpbayes.planning.plans import Plan
from shrimpbayes.stock import interface as stock

PROB = 0.9
REFITS = 4


def lengths_alone(folder: Path, out: Path, truth: Any, months: int) -> sb.Fit:
    """The fit of a stock's first months of lengths."""
    settings = fisheries.known_to_users(folder, truth)
    del settings["catch"]
    table = pd.read_csv(folder / f"{truth.stock}.csv", parse_dates=["date"])
    month = table["date"].to_numpy().astype("datetime64[M]")
    first_months = table[month < month.min() + months]
    samples = sb.read_lengths(first_months, measure="carapace", unit="mm", name=truth.stock)
    path = out / "lengths-alone" / f"{truth.stock}-{months}.nc"
    return common.kept_fit(path, lambda: sb.assess(samples, cores=1, **settings))


def predicted(planner: Planner, plan: Plan) -> dict[str, float]:
    after = planner.covariances(plan)
    before = planner.covariances(Plan())
    return planner.row(planner.shares_left(plan, after, before))


def against_real_data(folder: Path, out: Path, row: dict[str, Any]) -> dict[str, Any]:
    """The catches are withheld; and where there are two years of lengths, so is the second."""
    truth = SimpleNamespace(**row)
    start = today.of_fit(lengths_alone(folder, out, truth, truth.months))
    record = sb.read_catch(folder / f"{truth.stock}_catch.csv", catch_column="none")
    widths = {
        "E_today": width("E", start.values["E"], PROB),
        "E_predicted": predicted(Planner(start, record, 0, PROB, 1), Plan(record=True))["E_width"],
    }
    if truth.months == 24:
        earlier = today.of_fit(lengths_alone(folder, out, truth, 12))
        year = plans.usual_sampling(earlier, plans.Amounts())
        guess = predicted(Planner(earlier, None, 0, PROB, 1), year)
        for name, label in (("K", "K"), ("E", "E_lengths")):
            widths[f"{label}_today"] = width(name, earlier.values[name], PROB)
            widths[f"{label}_predicted"] = guess[f"{name}_width"]
            widths[f"{label}_real"] = width(name, start.values[name], PROB)
    return widths


def against_refits(path: Path, name: str) -> dict[str, Any]:
    """One plan's prediction, and the mean of full refits of some of its futures."""
    start = today.of_fit(sb.load(path))
    year = plans.usual_sampling(start, plans.Amounts())
    landings = Plan(years=5, effort=True)
    plan, contrast = {
        "steady effort": (landings, 0.0),
        "varied effort": (landings, 0.6),
        "another year": (year, 0.0),
        "ten times the animals": (replace(year, animals=10 * year.animals), 0.0),
    }[name]
    planner = Planner(start, None, contrast, PROB, 1)
    chosen = ((np.arange(REFITS) + 0.5) / REFITS * planner.count).astype(int)
    futures = planner.futures(plan)

    def widths(label: str, posterior: stock.Posterior) -> dict[str, float]:
        values = posterior.values(start.design.groups[0])
        return {f"{key} refitted": width(key, values[key].ravel(), PROB) for key in "EKZ"}

    designs = {str(index): futures.future(index)[0] for index in chosen}
    refits = stock.refit(designs, widths, seed=1, size=250, cores=1, rough=True)
    guess = predicted(planner, plan)
    return {f"{key} predicted": guess[f"{key}_width"] for key in "EKZ"} | dict(
        pd.DataFrame(refits).mean(axis=1)
    )


def main() -> None:
    parser = common.arguments(__doc__, stocks=24)
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    folder = options.folder
    out = options.out
    every_row = pd.read_csv(folder / "truth.csv").to_dict("records")
    rows = every_row[: options.stocks]
    jobs = {row["stock"]: (folder, row) for row in rows}
    real = common.run_all(fisheries.trial, jobs, out / "fisheries.jsonl")
    plan_jobs = {name: (folder, out, row) for name, (_, row) in jobs.items()}
    table = common.run_all(against_real_data, plan_jobs, out / "plan.jsonl")
    table["E_real"] = real["E_hi"] - real["E_lo"]
    for label in ("E", "K", "E_lengths"):
        ratio = (table[f"{label}_predicted"] / table[f"{label}_real"]).dropna()
        unchanged = (table[f"{label}_today"] / table[f"{label}_real"]).median()
        print(
            f"{label}: predicted over real is {ratio.median():.2f} ({ratio.min():.2f} to"
            f" {ratio.max():.2f}) in {len(ratio)} stocks, and the median miss"
            f" {(ratio - 1).abs().median():.0%}. Today's over real is {unchanged:.2f}."
        )
    names = ("steady effort", "varied effort", "another year", "ten times the animals")
    refits: dict[str, tuple[Path, str]] = {}
    for rough in (False, True):
        row = next(row for row in every_row if row["rough"] == rough and row["months"] == 12)
        lengths_alone(folder, out, SimpleNamespace(**row), 12)
        path = out / "lengths-alone" / f"{row['stock']}-12.nc"
        if rough:
            refits |= {f"{name}, rough": (path, name) for name in names[2:]}
        else:
            refits |= {name: (path, name) for name in names}
    print(common.run_all(against_refits, refits, out / "plan-refits.jsonl").round(2).to_string())
    fit = sb.load(path)
    start = time.perf_counter()
    sb.plan(fit)
    middle = time.perf_counter()
    samples, settings = stock.stored_samples(fit)
    sb.assess(samples, temperature=settings.temperature, total_length=settings.total_length)
    print(f"A plan took {middle - start:.0f} s, and its fit {time.perf_counter() - middle:.0f} s.")


if __name__ == "__main__":
    main()
