"""A year later: an earlier fit's settings with longer tables, and what changed."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.advice import update_words as words
from shrimpbayes.advice.forecast.hindcast import Peel, hindcast
from shrimpbayes.advice.options import RISK, TRIGGER
from shrimpbayes.advice.outlook.assembly import limit_of
from shrimpbayes.advice.outlook.limit import Limit
from shrimpbayes.advice.outlook.reference import STEEPNESS
from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.per_recruit.inputs import draws_of
from shrimpbayes.progress import Progress, reporter
from shrimpbayes.results.details import StockDetails
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import rounded
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.results.last_year import has_biomass_point, status_year
from shrimpbayes.results.quantities import symbol
from shrimpbayes.samples.lengths import LengthSamples
from shrimpbayes.stock.assess import changed_records, run_assessment, updated_inputs
from shrimpbayes.stock.interface import (
    Posterior,
    earlier_draws,
    other_model,
    require_built_in,
    require_one_stock,
    stored_designs,
    stored_samples,
)

#: The draws of the earlier fit that are kept for the figure of both.
_FIGURE_DRAWS = 400


def _years(fit: Fit) -> set[str]:
    """The years for which a fit has an F."""
    if not fit.record.has("F_year", fit.groups[0]):
        return set()
    return set(fit.record.posterior["year"].values)


def _by_year(earlier: Fit) -> pd.DataFrame:
    """Some of the earlier fit's draws of F and the spawners, with a row for each draw and year."""
    record = earlier.record
    first = earlier.groups[0]
    years = record.posterior["year"].values
    rows = np.linspace(0, len(record.values("F", first)) - 1, _FIGURE_DRAWS).astype(int)
    columns = {
        name: record.values(name, first)[rows].ravel()
        for name in ("F_year", "spawners")
        if record.has(name, first)
    }
    places = {
        "draw": np.repeat(np.arange(_FIGURE_DRAWS), len(years)),
        "year": np.tile(years, _FIGURE_DRAWS),
    }
    return pd.DataFrame(places | columns)


def _first_group_summary(fit: Fit) -> pd.DataFrame:
    table = fit.summary()
    return table[table["group"] == fit.groups[0]].set_index("parameter")


def _changes(earlier: Fit, fit: Fit) -> pd.DataFrame:
    """The main estimates, and the earlier fit's last year as each fit sees it."""
    names = ["Linf", "K", "M", "L50"]
    if "year" in earlier.record.posterior:
        year = status_year(earlier.record) or earlier.record.posterior["year"].values[-1]
        names += [f"{name}[{year}]" for name in ("F", "E", "spawners", "F_over_F40", "B_over_B40")]
    before = _first_group_summary(earlier)
    now = _first_group_summary(fit)
    ends = ["median", "lower", "upper"]
    return pd.DataFrame(
        {
            "Result": symbol(name),
            "Earlier": rounded(*before.loc[name, ends]),
            "Now": rounded(*now.loc[name, ends]),
            "Change in the median": f"{now['median'][name] / before['median'][name] - 1:+.0%}",
        }
        for name in names
        if name in before.index and name in now.index and before["median"][name] > 0
    )


def _last_forecast(earlier: Fit, fit: Fit) -> tuple[pd.DataFrame, list[str]]:
    """The earlier fit's forecast of the new data, at the effort that was then recorded."""
    (old,) = stored_designs(earlier).values()
    (new,) = stored_designs(fit).values()
    if [fleet.prefix for fleet in old.fleets] != [fleet.prefix for fleet in new.fleets]:
        return pd.DataFrame(), [words.OTHER_FLEETS]
    (draws,) = earlier_draws(earlier.record).values()
    posterior = Posterior(old, draws.points[:, :: max(1, draws.points.shape[1] // 125)])
    after = old.years.after_data
    peel = Peel(new, after, min(new.years.after_data, after + np.timedelta64(24, "M")))
    table = pd.DataFrame(hindcast(posterior, peel, fit.settings["unit"], DEFAULT_PROB))
    if not len(table):
        return table, [words.NO_NEW_DATA]
    lines = [
        words.forecast_skill(str(source), rows)
        for source, rows in table.groupby("source", sort=False)
    ]
    return table.drop(columns=["axis", "naive"]), lines


def _limit(fit: Fit) -> Limit | None:
    """The catch limit that `advise` gives by default, if it gives one."""
    record = fit.record
    if not (status_year(record) and has_biomass_point(record)) or judgement_of(record).reasons():
        return None
    return limit_of(fit, draws_of(record, fit.groups), STEEPNESS, RISK, TRIGGER, 1)


def _factors(limit: Limit) -> dict[str, float]:
    """The factors whose product is the catch limit, by name."""
    f = float(np.median(limit.reference.target_f))
    catch = float(np.median(limit.at_target.catch[:12].sum(axis=0)))
    return {
        "the stock expected in the year": catch / f,
        "the target F": f,
        "the margin for uncertainty": limit.before_lowering / catch,
        "the lowering for few spawners": float(limit.lowering(limit.status)),
    }


def _why_the_advice_moved(earlier: Fit, fit: Fit) -> list[str]:
    before = _limit(earlier)
    now = _limit(fit)
    if not (before and now):
        return [words.ONE_LIMIT] if before or now else []
    old, new = _factors(before), _factors(now)
    return [words.limit_moved(before, now, {name: new[name] / old[name] for name in old})]


def _revision(earlier: Fit, fit: Fit) -> list[str]:
    """What the two fits say of F in the earlier one's last whole year."""
    year = status_year(earlier.record)
    if not year or year not in StockDetails.of(fit.record).years_of_catches:
        return []
    return [words.revised_f(year, earlier, fit)]


def _set_beside(earlier: Fit, fit: Fit) -> None:
    """Add to the fit the tables and the findings that compare it with the earlier one."""
    tables = fit.record.tables
    findings = fit.record.about["findings"]
    tables["changes"] = _changes(earlier, fit)
    findings += _revision(earlier, fit)
    if _years(earlier) & _years(fit):
        tables["earlier_years"] = _by_year(earlier)
    if other_model(earlier):
        findings.append(words.OTHER_MODEL)
        return
    forecast, forecast_lines = _last_forecast(earlier, fit)
    if len(forecast):
        tables["last_forecast"] = forecast
    findings += forecast_lines + _why_the_advice_moved(earlier, fit)


def run_update(
    earlier: Fit,
    lengths: Path | LengthSamples | None,
    options: Mapping[str, Any],
    cores: int | None,
    progress: Progress,
) -> Fit:
    """The work of `update`, for lengths that may still be a file."""
    require_one_stock(earlier, "an update")
    require_built_in(earlier, "an update")
    samples, settings, notes = updated_inputs(earlier, lengths, options)
    starts = {} if other_model(earlier) else earlier_draws(earlier.record)
    fit = run_assessment(samples, settings, cores, progress, earlier=starts)
    reporter(progress)("Setting it beside the earlier fit")
    about = fit.record.about
    about["notes"] += notes
    about["findings"] += changed_records(stored_samples(earlier), (samples, settings))
    if fit.groups == earlier.groups and len(stored_designs(fit)) == 1:
        _set_beside(earlier, fit)
    else:
        about["findings"].append(words.OTHER_GROUPS)
    return fit


def update(
    earlier: Fit,
    samples: LengthSamples | None = None,
    *,
    cores: int | None = None,
    progress: Progress = False,
    **settings: Any,
) -> Fit:
    """Fit longer tables with an earlier fit's settings, and say what changed.

    `settings` are those of `assess`, such as the longer `catch`. Each table is the whole series.
    What is not given is the earlier fit's, and so is its pooling of the sexes. The tables
    "changes" and "last_forecast" are added.
    """
    return run_update(earlier, samples, settings, cores, progress)
