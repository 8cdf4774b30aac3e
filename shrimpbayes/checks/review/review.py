"""A fit's review: its refits, run on all the cores or a cluster and kept as they finish."""

import hashlib
import json
import time
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes import executors
from shrimpbayes.checks.review import checks, subsets
from shrimpbayes.checks.review.refits import DRAWS, Peel, last_years, summed_up
from shrimpbayes.checks.review.result import FEW_DRAWS, Review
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
    Posterior,
    earlier_draws,
    need_built_in,
    need_one_stock,
    stored_designs,
)


def _refitted(
    jobs: dict[str, tuple[Any, ...]], key: str, cores: int, scheduler: str | None, tell: Tell
) -> dict[str, Any]:
    """Each is kept in the cache as it ends, so that a review that was stopped goes on from
    there.
    """
    paths = {
        name: cache.cache_folder()
        / "reviews"
        / f"{hashlib.sha256((key + name).encode()).hexdigest()[:24]}.json"
        for name in jobs
    }
    done = {
        name: json.loads(path.read_text(encoding="utf-8"))
        for name, path in paths.items()
        if path.exists()
    }
    work = {name: job for name, job in jobs.items() if name not in done}
    kept = f" {len(done)} more were kept from before." if done else ""
    tell(f"Refitting the stock {len(work)} times. The time left is told after the first.{kept}")
    began = time.monotonic()
    workers = max(1, min(cores, len(work), executors.room_for_workers()))
    if scheduler and work:
        outcomes = executors.run_on_cluster(summed_up, work, scheduler)
    else:
        outcomes = executors.run_here(summed_up, work, workers)
    for ended, (name, outcome) in enumerate(outcomes, start=1):
        if isinstance(outcome, BaseException):
            raise outcome
        paths[name].parent.mkdir(parents=True, exist_ok=True)
        with whole_file(paths[name]) as partial_file:
            partial_file.write_text(json.dumps(outcome), encoding="utf-8")
        done[name] = outcome
        left = (time.monotonic() - began) / max(ended, workers) * (len(work) - ended)
        minutes = f"about {round(left / 60)} min" if left > 45 else "under a minute"
        tell(f"Refitted {name} ({len(done)} of {len(jobs)}); {minutes} left")
    return done


def with_doubts(fit: Fit, found: list[checks.Check]) -> Fit:
    failed = [check for check in found if check.result == checks.FAIL]
    if not failed:
        return fit
    warnings = [
        f"Failed in review: {c.check} ({c.of}) is {c.value:.3g}. To pass: {c.passes_if}."
        for c in failed
    ]
    about = fit.record.about.copy()
    about["warnings"] = [*about["warnings"], *warnings]
    earlier = fit.record.details.withheld
    withheld = {
        group: [*earlier.get(group, []), "it failed a check of its review"] for group in fit.groups
    }
    details = replace(fit.record.details, withheld=withheld)
    return Fit(replace(fit.record, about=about, details=details))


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
    need_one_stock(fit, "a review")
    need_built_in(fit, "a review")
    fit, notes = up_to_date(fit, "this review", progress)
    (design,) = stored_designs(fit).values()
    (earlier,) = earlier_draws(fit.record).values()
    unit = fit.settings["unit"]
    seed = fit.settings["seed"]
    ends = subsets.peel_ends(design)
    peels = {f"up to {after - 1}": Peel(design, after, until) for until, after in pairwise(ends)}
    left_out = {f"without {name}": own for name, own in subsets.without_each_source(design).items()}
    changed = {change: own for (_, change), own in changed_designs(fit).items()}
    designs = (
        {name: subsets.peeled(design, peel.after) for name, peel in peels.items()}
        | left_out
        | changed
    )
    jobs = {
        name: (own, replace(earlier, alike=name not in left_out), peels.get(name), unit, prob, seed)
        for name, own in designs.items()
    }
    key = f"{hashlib.sha256(earlier.points.tobytes()).hexdigest()} {prob} {versions()}"
    done = _refitted(jobs, key, cores or available_cores(), scheduler, reporter(progress))

    posterior = Posterior(design, earlier.points[:, :: max(1, earlier.points.shape[1] // DRAWS)])
    whole = last_years(posterior, ends[1:], prob) if peels else []
    peeled = [row for name in peels for row in done[name]["retrospective"]]
    rows = []
    for row in peeled:
        (full,) = (r for r in whole if all(r[key] == row[key] for key in ("before", "parameter")))
        rows.append(
            row | {"full": full["median"], "full_lower": full["lower"], "full_upper": full["upper"]}
        )
    retrospective = pd.DataFrame(rows)
    hindcast = pd.DataFrame([row for name in reversed(peels) for row in done[name]["hindcast"]])
    sources = posterior.sources(unit, np.random.default_rng(seed))
    residuals = pd.concat(
        [
            pd.DataFrame({"source": s.name, "date": s.dates, "residual": s.residuals})
            for s in sources
        ],
        ignore_index=True,
    )
    e = fit.record.values("E", design.groups[0])
    rows = [
        {
            "kind": "as fitted",
            "change": "as fitted",
            **interval_row(e, prob),
            "p_above": float(np.mean(e > 0.5)),
        }
    ]
    for kind, names in (("left out", left_out), ("sensitivity", changed)):
        rows += [{"kind": kind, "change": name, **done[name]["E"]} for name in names]
    refits = pd.DataFrame(rows)
    found = [
        *checks.retrospective(retrospective),
        *checks.hindcast(hindcast, prob),
        *checks.residuals(sources),
        *checks.steps(steps(design, earlier)),
        *checks.refits(refits),
    ]
    return Review(
        with_doubts(fit, found),
        prob,
        pd.DataFrame(found),
        retrospective,
        hindcast,
        residuals,
        refits,
        tuple(name for name in jobs if done[name]["E"]["ess"] < FEW_DRAWS),
        tuple(notes),
    )


def run(tell: Tell, fit: Fit, **options: Any) -> Review:
    return review(fit, progress=tell, **options)
