"""A fit's review: its refits, run on all the cores or a cluster and kept as they finish."""

import hashlib
import json
import time
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes import executors
from shrimpbayes.advice.forecast.hindcast import Rows
from shrimpbayes.biology.mortality import E_LIMIT
from shrimpbayes.biology.types import Array
from shrimpbayes.checks.review import checks, subsets, words
from shrimpbayes.checks.review.refits import DRAWS, Peel, last_years, refit_summary
from shrimpbayes.checks.review.result import Review
from shrimpbayes.checks.review.steps import steps
from shrimpbayes.checks.sensitivity.of_stock import changed_designs
from shrimpbayes.errors import check_between
from shrimpbayes.native import cache
from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.processes import available_cores
from shrimpbayes.progress import Progress, Tell, reporter
from shrimpbayes.results.draft import versions
from shrimpbayes.results.files import whole_file
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import check_prob, interval_row
from shrimpbayes.stock.assess import up_to_date
from shrimpbayes.stock.interface import (
    FittedSeries,
    Posterior,
    earlier_draws,
    require_built_in,
    require_one_stock,
    stored_designs,
)


def _run_refits(
    jobs: dict[str, tuple[Any, ...]], key: str, cores: int, scheduler: str | None, tell: Tell
) -> dict[str, Any]:
    """Run the refits, and return their summaries by name.

    Each is cached as it ends, so that a review that was stopped goes on from there.
    """
    paths = {
        name: cache.cache_folder()
        / "reviews"
        / f"{hashlib.sha256((key + name).encode()).hexdigest()[:24]}.json"
        for name in jobs
    }
    summaries = {
        name: json.loads(path.read_text(encoding="utf-8"))
        for name, path in paths.items()
        if path.exists()
    }
    to_do = {name: job for name, job in jobs.items() if name not in summaries}
    from_cache = f" {len(summaries)} more were kept from before." if summaries else ""
    tell(
        f"Refitting the stock {len(to_do)} times. The time left is told after the"
        f" first.{from_cache}"
    )
    began = time.monotonic()
    workers = max(1, min(cores, len(to_do), executors.room_for_workers()))
    if scheduler and to_do:
        outcomes = executors.run_on_cluster(refit_summary, to_do, scheduler)
    else:
        outcomes = executors.run_here(refit_summary, to_do, workers)
    for ended, (name, outcome) in enumerate(outcomes, start=1):
        if isinstance(outcome, BaseException):
            raise outcome
        paths[name].parent.mkdir(parents=True, exist_ok=True)
        with whole_file(paths[name]) as partial_file:
            partial_file.write_text(json.dumps(outcome), encoding="utf-8")
        summaries[name] = outcome
        seconds_left = (time.monotonic() - began) / max(ended, workers) * (len(to_do) - ended)
        minutes = f"about {round(seconds_left / 60)} min" if seconds_left > 45 else "under a minute"
        tell(f"Refitted {name} ({len(summaries)} of {len(jobs)}); {minutes} left")
    return summaries


def with_doubts(fit: Fit, outcomes: list[checks.Check]) -> Fit:
    """The fit with a warning for each failed check, and then with no verdict."""
    failed = [check for check in outcomes if check.result == checks.FAIL]
    if not failed:
        return fit
    warnings = [words.failure(check) for check in failed]
    about = fit.record.about.copy()
    about["warnings"] = [*about["warnings"], *warnings]
    earlier = fit.record.details.withheld
    withheld = {group: [*earlier.get(group, []), words.FAILED_REVIEW] for group in fit.groups}
    details = replace(fit.record.details, withheld=withheld)
    return Fit(replace(fit.record, about=about, details=details))


def _retrospective_table(peel_rows: Rows, full_rows: Rows) -> pd.DataFrame:
    """Each peel's last twelve months, beside the same months in the full fit."""
    full_fit = {(row["before"], row["parameter"]): row for row in full_rows}
    rows = []
    for row in peel_rows:
        full = full_fit[row["before"], row["parameter"]]
        rows.append(
            row | {"full": full["median"], "full_lower": full["lower"], "full_upper": full["upper"]}
        )
    return pd.DataFrame(rows)


def _residuals_table(sources: list[FittedSeries]) -> pd.DataFrame:
    tables = [
        pd.DataFrame({"source": source.name, "date": source.dates, "residual": source.residuals})
        for source in sources
    ]
    return pd.concat(tables, ignore_index=True)


def _refits_table(
    e: Array,
    summaries: dict[str, Any],
    left_out: Iterable[str],
    changed: Iterable[str],
    prob: float,
) -> pd.DataFrame:
    """E as fitted, then with each source left out, and then under each change."""
    as_fitted = interval_row(e, prob) | {"p_above": float(np.mean(e > E_LIMIT))}
    rows = [{"kind": "as fitted", "change": "as fitted", **as_fitted}]
    for kind, names in (("left out", left_out), ("sensitivity", changed)):
        rows += [{"kind": kind, "change": name, **summaries[name]["E"]} for name in names]
    return pd.DataFrame(rows)


def review(
    fit: Fit,
    *,
    prob: float = DEFAULT_PROB,
    cores: int | None = None,
    scheduler: str | None = None,
    progress: Progress = False,
) -> Review:
    """Retrospective, hindcast, residuals, each source left out, and sensitivity.

    With `scheduler`, the address of a Dask cluster, the refits run there.
    """
    check_prob(prob)
    check_between("--cores", 1 if cores is None else cores, 1, 1024)
    require_one_stock(fit, "a review")
    require_built_in(fit, "a review")
    fit, notes = up_to_date(fit, "this review", progress)
    (design,) = stored_designs(fit).values()
    (earlier,) = earlier_draws(fit.record).values()
    unit = fit.settings["unit"]
    seed = fit.settings["seed"]
    ends = subsets.peel_ends(design)
    peels = {f"up to {after - 1}": Peel(design, after, until) for until, after in pairwise(ends)}
    without_sources = subsets.without_each_source(design)
    left_out = {f"without {name}": variant for name, variant in without_sources.items()}
    changed = {change: variant for (_, change), variant in changed_designs(fit).items()}
    peeled = {name: subsets.design_before(design, peel.after) for name, peel in peels.items()}
    jobs = {
        name: (
            variant,
            replace(earlier, alike=name not in left_out),
            peels.get(name),
            unit,
            prob,
            seed,
        )
        for name, variant in (peeled | left_out | changed).items()
    }
    key = f"{hashlib.sha256(earlier.points.tobytes()).hexdigest()} {prob} {versions()}"
    summaries = _run_refits(jobs, key, cores or available_cores(), scheduler, reporter(progress))

    posterior = Posterior(design, earlier.points[:, :: max(1, earlier.points.shape[1] // DRAWS)])
    full_rows = last_years(posterior, ends[1:], prob) if peels else []
    peel_rows = [row for name in peels for row in summaries[name]["retrospective"]]
    retrospective = _retrospective_table(peel_rows, full_rows)
    hindcast = pd.DataFrame(
        [row for name in reversed(peels) for row in summaries[name]["hindcast"]]
    )
    sources = posterior.sources(unit, np.random.default_rng(seed))
    refits = _refits_table(
        fit.record.values("E", design.groups[0]), summaries, left_out, changed, prob
    )
    outcomes = [
        *checks.retrospective(retrospective),
        *checks.hindcast(hindcast, prob),
        *checks.residuals(sources),
        *checks.steps(steps(design, earlier)),
        *checks.refits(refits),
    ]
    return Review(
        fit=with_doubts(fit, outcomes),
        prob=prob,
        checks=pd.DataFrame(outcomes),
        retrospective=retrospective,
        hindcast=hindcast,
        residuals=_residuals_table(sources),
        refits=refits,
        _roughest=tuple(name for name in jobs if summaries[name]["E"]["ess"] < words.FEW_DRAWS),
        _notes=tuple(notes),
    )


def run(tell: Tell, fit: Fit, **options: Any) -> Review:
    return review(fit, progress=tell, **options)
