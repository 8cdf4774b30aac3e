"""What the benchmarks share: stocks with known truth, scoring, and resumable parallel runs."""

import argparse
import json
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import shrimpbayes as sb
from shrimpbayes.biology.mortality import empirical_mortality
from shrimpbayes.executors import run_here
from shrimpbayes.processes import available_cores
from shrimpbayes.results.doubts import UNCONVERGED
from shrimpbayes.results.judgement import judgement_of

SCORED = ("Linf", "K", "Z", "E", "C", "WP", "L50")
#: Every simulated stock has these, and the fits are told them.
CONDITIONS: dict[str, Any] = {"temperature": 25.0, "total_length": (12.0, 4.2)}


def arguments(description: str | None, **counts: int) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--out", type=Path, default=Path("benchmark-results"), help="folder for the raw results"
    )
    for name, default in counts.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    return parser


def formula_m(linf: float, k: float) -> float:
    intercept, slope = CONDITIONS["total_length"]
    return float(empirical_mortality(k, (intercept + slope * linf) / 10, CONDITIONS["temperature"]))


def random_stock(rng: np.random.Generator) -> sb.Stock:
    """A penaeid. Its M is off the formulas by a log SD of 0.35, and its F / M is about one."""
    linf = rng.uniform(22, 55)
    k = float(np.clip(rng.lognormal(np.log(1.4), 0.35), 0.6, 3))
    m = formula_m(linf, k) * np.exp(rng.normal(0, 0.35))
    first = rng.random()
    pulses = [
        (first, rng.uniform(0.05, 0.12), 1.0),
        (first + rng.uniform(0.35, 0.65), rng.uniform(0.05, 0.12), rng.uniform(0.3, 1)),
    ]
    return sb.Stock(
        Linf=linf,
        K=k,
        M=m,
        F=float(np.clip(m * rng.lognormal(0, 0.6), 0.3, 9)),
        L50=linf * rng.uniform(0.35, 0.55),
        selection_range=linf * rng.uniform(0.05, 0.12),
        C=rng.choice([0, rng.uniform(0.2, 0.95)], p=[0.35, 0.65]),
        WP=rng.random(),
        pulses=tuple(pulses[: rng.integers(1, 3)]),
        Linf_cv=rng.uniform(0.04, 0.08),
        K_cv=rng.uniform(0.03, 0.1),
    )


def sampling_dates(rng: np.random.Generator, months: int) -> list[np.datetime64]:
    starts = np.datetime64("2021-01") + (rng.integers(12) + np.arange(months)).astype("m8[M]")
    return list(starts + rng.integers(8, 22, months).astype("m8[D]"))


def unsteady_effort(rng: np.random.Generator, months: int) -> np.ndarray:
    """For whole years. The busiest month has about three times the effort of the idlest."""
    season = 0.6 * np.cos(2 * np.pi * (np.arange(months) / 12 - rng.random()))
    years = np.repeat(rng.normal(0, 0.25, months // 12), 12)
    return 1000 * np.exp(season + years + rng.normal(0, 0.15, months))


def estimates(
    fit: sb.Fit, truth: Any, names: tuple[str, ...] = SCORED, group: str = "all"
) -> dict[str, Any]:
    """A fit's medians and 90% intervals beside the truth."""
    summary = fit.summary(0.9).set_index(["group", "parameter"]).loc[group]
    withheld = judgement_of(fit.record).reasons([group])
    row: dict[str, Any] = {"converged": UNCONVERGED not in withheld, "denied": bool(withheld)}
    for name in names:
        median, lower, upper = summary.loc[name, ["median", "lower", "upper"]]
        true = getattr(truth, name)
        if name in ("C", "WP") and not truth.C:
            true = np.nan  # no interval reaches a C of zero, and WP then has no meaning
        elif name == "WP":
            true += round(median - true)
        row |= {
            name: median,
            f"{name}_lo": lower,
            f"{name}_hi": upper,
            f"{name}_true": true,
        }
    return row | {
        "solutions": int(
            (fit.tables["solutions"].query("group == @group")["weight"] >= 0.01).sum()
        ),
        "warned": bool(fit.warnings),
    }


def score(table: pd.DataFrame, names: tuple[str, ...] = SCORED) -> pd.DataFrame:
    """Errors and widths are relative to the truth, except for E, C, WP and M_m."""
    rows = {}
    for name in names:
        with_truth = table.dropna(subset=f"{name}_true")
        truth, low, high = (with_truth[f"{name}_{end}"] for end in ("true", "lo", "hi"))
        scale = 1 if name.partition("[")[0] in ("E", "C", "WP", "M_m") else truth
        error = (with_truth[name] - truth) / scale
        held = truth.between(low, high)
        rows[name] = {
            "median error": error.abs().median(),
            "bias": error.median(),
            "held": held.sum(),
            "of": len(held),
            "share": held.mean(),
            "median width": ((high - low) / scale).median(),
        }
    return pd.DataFrame(rows).T


def convergence(table: pd.DataFrame) -> str:
    failed = table.loc[~table["converged"], "stock"].tolist()
    return (
        f"Of {len(table)} fits {(table['solutions'] > 1).sum()} had several solutions,"
        f" {table['denied'].sum()} were denied a verdict, and"
        f" {len(failed)} did not converge: {failed}"
    )


def logged(log: Path) -> dict[str, dict[str, Any]]:
    lines = log.read_text(encoding="utf-8").splitlines() if log.exists() else []
    return {row["stock"]: row for row in map(json.loads, lines)}


def run_all(
    function: Callable[..., dict[str, Any]], jobs: Mapping[str, tuple[Any, ...]], log: Path
) -> pd.DataFrame:
    """One row for each job, a core to each.

    Rows already in `log` are kept; delete it to start afresh.
    """
    log.parent.mkdir(parents=True, exist_ok=True)
    rows = logged(log)
    if rows:
        print(f"Keeping {len(rows)} results from {log}.", file=sys.stderr)
    for name, outcome in run_here(
        function, {name: job for name, job in jobs.items() if name not in rows}, available_cores()
    ):
        if isinstance(outcome, BaseException):
            raise RuntimeError(f"{name} failed") from outcome
        rows[name] = {"stock": name} | outcome
        with log.open("a", encoding="utf-8") as file:
            file.write(json.dumps(rows[name], default=float) + "\n")
    return pd.DataFrame([rows[name] for name in jobs])


def kept_fit(path: Path, make: Callable[[], sb.Fit]) -> sb.Fit:
    """The fit saved at `path`, made first if it is not there."""
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        make().save(path)
    return sb.load(path)
