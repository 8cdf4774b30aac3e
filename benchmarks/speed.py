"""Time and peak memory of whole commands, with their reports. Keep the machine idle meanwhile."""

import argparse
import json
import re
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

import shrimpbayes as sb
from benchmarks import accuracy, common, fisheries, real
from benchmarks.commands import flags, measure, measure_page
from shrimpbayes.convergence_limits import ESS, R_HAT

_UNITS: dict[str, Any] = {"measure": "carapace", "unit": "mm"}
_PUBLISHED = Path(__file__).parents[1] / "data" / "published"
_STOCK = sb.Stock(Linf=36, K=1.5, M=2.4, F=2.6, L50=15, selection_range=3, C=0.5)
_ALABAMA = "fit, Alabama's years"
_BY_BASELINE = ", by the baseline"
_PAGE = "fit, from the page"


class Run(NamedTuple):
    """One timed command."""

    #: The row of the results that it counts towards, and its stock or file.
    what: str
    which: str
    arguments: list[Any]
    python: str


def in_turn(what: str, which: str, arguments: list[Any], baseline: str | None) -> Iterator[Run]:
    yield Run(what, which, ["fit", *arguments], sys.executable)
    if baseline:
        yield Run(what + _BY_BASELINE, which, ["fit", *arguments], baseline)


def stocks(folder: Path, every: int, baseline: str | None) -> Iterator[Run]:
    for truth in list(pd.read_csv(folder / "truth.csv").itertuples())[::every]:
        settings = accuracy.known_to_users(truth) | {"unit": "mm"}
        name = str(truth.stock)
        yield from in_turn("fit", name, [folder / f"{name}.csv", *flags(settings)], baseline)


def with_catches(folder: Path, every: int, baseline: str | None) -> Iterator[Run]:
    for truth in list(pd.read_csv(folder / "truth.csv").itertuples())[::every]:
        settings = fisheries.known_to_users(folder, truth) | _UNITS
        name = str(truth.stock)
        yield from in_turn(
            "fit --catch", name, [folder / f"{name}.csv", *flags(settings)], baseline
        )


def histories(folder: Path, every: int, baseline: str | None) -> Iterator[Run]:
    for truth in list(pd.read_csv(folder / "truth.csv").assign(M_m=0).itertuples())[::every]:
        settings = fisheries.known_to_users(folder, truth) | _UNITS
        name = str(truth.stock)
        arguments = [folder / f"{name}.csv", *flags(settings | {"maturity": truth.maturity})]
        yield from in_turn("fit, histories", name, arguments, baseline)


def gulf_brown(folder: Path, baseline: str | None) -> Iterator[Run]:
    tables = {name: folder / f"gulf_brown_{name}.csv" for name in ("catch", "survey")}
    settings = {
        "species": "Farfantepenaeus aztecus",
        "heads_off": 1.6,
        "length_weight": (0.0012, 2.85),
    }
    yield from in_turn("fit, gulf_brown", "all", flags(tables | settings | _UNITS), baseline)


def from_the_page(folder: Path, every: int, baseline: str | None) -> Iterator[Run]:
    for what, which, arguments, python in stocks(folder, every, baseline):
        yield Run(what.replace("fit", _PAGE, 1), which, arguments, python)


def real_files(folder: Path, scratch: Path, baseline: str | None) -> Iterator[Run]:
    for name, arguments in real.cases(folder, scratch):
        if name[-4:].isdigit():
            yield from in_turn(_ALABAMA, name, arguments, baseline)
        elif name in ("synLFQ8", "moreton"):
            yield from in_turn(f"fit, {name}", name, arguments, baseline)


def others(scratch: Path) -> Iterator[Run]:
    for months in (12, 120):
        uneven = replace(_STOCK, recruitment_sd=0.3)
        samples = sb.simulate(uneven, dates=months, animals=300 * months, **_UNITS)
        samples.tidy().to_csv(scratch / f"{months}.csv", index=False)
    effort = {"effort": [400, 800, 1400, 1100, 1900], "Z": [1.6, 2, 2.8, 2.3, 3.3]}
    pd.DataFrame(effort).to_csv(scratch / "effort.csv", index=False)
    growth = ["--growth", "Linf=34:38", "--growth", "K=1.3:1.7"]
    mating = ["--mating", scratch / "mating" / "fit.nc", "--harvest-rate", "0.16:0.3"]
    commands: dict[str, list[Any]] = {
        "mating": [_PUBLISHED / "bohai_sex_ratio.csv", "--sample-size", 900],
        "decline": [_PUBLISHED / "bohai_monthly_catch.csv"],
        "cohort": [_PUBLISHED / "bohai_cohort.csv", *mating],
        "effort": [scratch / "effort.csv"],
        "biometrics": [_PUBLISHED / "hormoz_sex_counts.csv"],
        "published": ["--linf", 50, "--k", 1.5, "--z", 5.7, *flags(_UNITS)],
        "catch-curve": [scratch / "12.csv", *growth, *flags(_UNITS)],
    }
    for name, arguments in commands.items():
        yield Run(name, "", [name, *arguments], sys.executable)
    for months in (12, 120):
        arguments = ["fit", scratch / f"{months}.csv", *flags(_UNITS)]
        yield Run(f"fit, {months} months", "", arguments, sys.executable)


def all_runs(options: argparse.Namespace, scratch: Path) -> list[Run]:
    """What the options ask to time, after a first fit that has to compile."""
    runs = [
        *stocks(options.stocks, options.every, options.baseline),
        *with_catches(options.fisheries, options.every, options.baseline),
        *from_the_page(options.stocks, options.every, options.baseline),
    ]
    if options.histories:
        runs += histories(options.histories, options.every, options.baseline)
    if options.real:
        runs += gulf_brown(options.real, options.baseline)
    runs += others(scratch)
    if options.real:
        runs += real_files(options.real, scratch, options.baseline)
    return [runs[0]._replace(what="first fit"), *runs]


def main() -> None:
    parser = common.arguments(__doc__, every=1)
    parser.add_argument("stocks", type=Path, help="a folder as for the accuracy benchmark")
    parser.add_argument("fisheries", type=Path, help="a folder as for the fisheries benchmark")
    parser.add_argument("--real", type=Path, help="a folder as for the benchmark of real data")
    parser.add_argument("--baseline", help="a Python with another release, to time in turn")
    parser.add_argument("--histories", type=Path, help="a folder of long fisheries")
    parser.add_argument("--only", help="a regular expression for what is timed")
    options = parser.parse_args()
    log = options.out / "speed.jsonl"
    scratch = options.out / "speed"
    scratch.mkdir(parents=True, exist_ok=True)
    rows = common.logged(log)
    for what, which, arguments, python in all_runs(options, scratch):
        key = f"{what} {which}"
        if key in rows or not re.search(options.only or "", what):
            continue
        out = scratch / (key if what.startswith("fit") and which else arguments[0])
        command = [*arguments, "--out", out, "--overwrite"]
        with tempfile.TemporaryDirectory() as empty:
            cache = {"SHRIMPBAYES_CACHE": empty} if what == "first fit" else {}
            new = what not in {row["what"] for row in rows.values()}
            if new and (" " not in what or what == "fit" + _BY_BASELINE):
                measure(command, python)  # so that its code is compiled
            if what.startswith(_PAGE):
                seconds, memory = measure_page(arguments[1], arguments[2:], out, python)
            else:
                seconds, memory = measure(command, python, **cache)
        summary = pd.read_csv(out / "summary.csv")
        judged = summary.query("parameter in ['Linf', 'K', 'Z', 'E']").reindex(
            columns=["ess", "r_hat"]
        )
        rows[key] = {"stock": key, "what": what, "s": seconds, "MB": memory}
        rows[key]["ESS"] = float(judged["ess"].min())
        rows[key]["converged"] = not ((judged["ess"] < ESS) | (judged["r_hat"] >= R_HAT)).any()
        with log.open("a", encoding="utf-8") as file:
            file.write(json.dumps(rows[key]) + "\n")
    columns = {"s": ["size", "median", "min", "max", "sum"], "MB": ["max"], "ESS": ["median"]}
    table = (
        pd.DataFrame(rows.values())
        .groupby("what", sort=False)
        .agg(columns | {"converged": ["sum"]})
    )
    seconds_of = table["s", "median"].mask(table.index.str.startswith(_ALABAMA), table["s", "sum"])
    by_baseline = seconds_of.reindex(table.index + _BY_BASELINE).to_numpy()
    table["over the baseline", ""] = seconds_of / by_baseline
    print(table.round(2).to_string())


if __name__ == "__main__":
    main()
