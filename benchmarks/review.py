"""Whether `review` passes simulated fisheries that suit the model, and fails those that do not.

Each has three years of monthly lengths, catch and effort. In the last two M doubles, or half of the
catch goes unreported.
"""

import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import shrimpbayes as sb
from benchmarks import common

MONTHS = 36
FAULTY_MONTHS = 24
SUITED = "suits the model"
MORE_DEATHS = "M doubles"
UNREPORTED = "half unreported"
_UNITS: dict[str, Any] = {"measure": "carapace", "unit": "mm"}


def fishery(number: int, fault: str) -> tuple[sb.LengthSamples, pd.DataFrame]:
    rng = np.random.default_rng([7, number])
    stock = replace(common.random_stock(rng), recruitment_sd=0.3)
    effort = common.unsteady_effort(rng, MONTHS)
    late = np.arange(MONTHS) >= MONTHS - FAULTY_MONTHS
    # The further deaths are those of a fleet that takes every size and of which nothing is known.
    hidden = sb.Gear(0.01, 0.01, F=stock.M * late.mean(), effort=tuple(late * 1.0))
    samples = sb.simulate(
        stock,
        dates=MONTHS,
        animals=250 * MONTHS,
        class_width=2,
        patchiness=0.15,
        effort=list(effort),
        fleets={"hidden": hidden} if fault == MORE_DEATHS else None,
        seed=number,
        **_UNITS,
    )
    assert samples.catch is not None
    catch = samples.catch
    if fault == MORE_DEATHS:
        catch = catch[catch["fleet"] == "main"].drop(columns="fleet")
        rows = samples.tidy()
        samples = sb.read_lengths(
            rows.loc[rows["group"] == "main", ["date", "length", "count"]],
            classes="midpoints",
            keep_outliers=True,
            **_UNITS,
        )
    if fault == UNREPORTED:
        amount = catch.filter(like="catch").columns[0]
        catch = catch.assign(**{amount: catch[amount] * np.where(late, 0.5, 1)})
    return samples, catch


def trial(number: int, fault: str, out: Path) -> dict[str, Any]:
    samples, catch = fishery(number, fault)
    began = time.perf_counter()
    fit = common.kept_fit(
        out / "review" / f"{number}.nc",
        partial(sb.assess, samples, catch=catch, cores=1, **common.CONDITIONS),
    )
    fitted = time.perf_counter()
    checks = sb.review(fit, cores=1).checks
    failed = checks[checks["result"] == "fail"]
    return {
        "fault": fault,
        "failed": bool(len(failed)),
        "by": "; ".join(failed["check"] + " of " + failed["of"]),
        "over the fit's time": (time.perf_counter() - fitted) / (fitted - began),
    }


def main() -> None:
    options = common.arguments(__doc__, fisheries=20).parse_args()
    faults = (SUITED, MORE_DEATHS, SUITED, UNREPORTED)
    jobs = {
        f"r{number}": (number, faults[number % 4], options.out)
        for number in range(options.fisheries)
    }
    table = common.run_all(trial, jobs, options.out / "review.jsonl")
    print(table.sort_values("fault").round(1).to_string(index=False))
    print(table.groupby("fault")["failed"].agg(["sum", "size"]))


if __name__ == "__main__":
    main()
