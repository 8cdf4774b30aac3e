"""A year later: an earlier fit's settings with longer tables, and what changed."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.advice.forecast.hindcast import Peel, hindcast
from shrimpbayes.advice.options import RISK, TRIGGER
from shrimpbayes.advice.outlook.assembly import limit_of
from shrimpbayes.advice.outlook.limit import Limit
from shrimpbayes.advice.outlook.reference import STEEPNESS
from shrimpbayes.advice.outlook.words import amount
from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.per_recruit.inputs import draws_of
from shrimpbayes.progress import Progress, reporter
from shrimpbayes.results.details import StockDetails
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import interval, rounded
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.results.last_year import has_biomass_point, in_year, status_year
from shrimpbayes.results.quantities import symbol
from shrimpbayes.samples.lengths import LengthSamples
from shrimpbayes.stock.assess import changed_records, later_job, run_assessment
from shrimpbayes.stock.interface import (
    Posterior,
    earlier_draws,
    need_built_in,
    need_one_stock,
    other_model,
    stored_designs,
    stored_samples,
)
from shrimpbayes.wording import counted

#: The draws of the earlier fit that are kept for the figure of both.
_KEPT = 400


def _years(fit: Fit) -> set[str]:
    """Those for which it has an F."""
    if not fit.record.has("F_year", fit.groups[0]):
        return set()
    return set(fit.record.posterior["year"].values)


def _by_year(earlier: Fit) -> pd.DataFrame:
    record = earlier.record
    first = earlier.groups[0]
    years = record.posterior["year"].values
    rows = np.linspace(0, len(record.values("F", first)) - 1, _KEPT).astype(int)
    columns = {
        name: record.values(name, first)[rows].ravel()
        for name in ("F_year", "spawners")
        if record.has(name, first)
    }
    places = {"draw": np.repeat(np.arange(_KEPT), len(years)), "year": np.tile(years, _KEPT)}
    return pd.DataFrame(places | columns)


def _changes(earlier: Fit, fit: Fit) -> pd.DataFrame:
    """The main estimates, and the earlier fit's last year as each fit sees it."""
    names = ["Linf", "K", "M", "L50"]
    if "year" in earlier.record.posterior:
        year = status_year(earlier.record) or earlier.record.posterior["year"].values[-1]
        names += [f"{name}[{year}]" for name in ("F", "E", "spawners", "F_over_F40", "B_over_B40")]
    before, now = (
        each.summary().query("group == @each.groups[0]").set_index("parameter")
        for each in (earlier, fit)
    )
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
        return pd.DataFrame(), ["The fits have other fleets or surveys, so no forecast was tried."]
    (kept,) = earlier_draws(earlier.record).values()
    posterior = Posterior(old, kept.points[:, :: max(1, kept.points.shape[1] // 125)])
    after = old.years.after_data
    peel = Peel(new, after, min(new.years.after_data, after + np.timedelta64(24, "M")))
    table = pd.DataFrame(hindcast(posterior, peel, fit.settings["unit"], DEFAULT_PROB))
    if not len(table):
        return table, ["There are no data after the earlier fit's, so no forecast was tried."]
    lines = []
    for source, rows in table.groupby("source", sort=False):
        held = rows["observed"].between(rows["lower"], rows["upper"]).sum()
        ratio = rows["observed"].sum() / rows["median"].sum()
        lines.append(
            f"Of {source}, {held} of {counted(len(rows), 'new value')} lay inside the earlier fit's"
            f" {DEFAULT_PROB:.0%} forecast intervals, and they were {ratio:.0%} of its medians."
        )
    return table.drop(columns=["axis", "naive"]), lines


def _limit(fit: Fit) -> Limit | None:
    """As `advise` gives it by default."""
    record = fit.record
    if not (status_year(record) and has_biomass_point(record)) or judgement_of(record).reasons():
        return None
    return limit_of(fit, draws_of(record, fit.groups), STEEPNESS, RISK, TRIGGER, 1)


def _factors(limit: Limit) -> dict[str, float]:
    """Their product is the limit."""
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
        return ["Only one of the two fits gives a catch limit."] if before or now else []
    old, new = _factors(before), _factors(now)
    ratios = sorted(((new[k] / old[k], k) for k in old), key=lambda pair: -abs(np.log(pair[0])))
    text = (
        f"With the default advice, the catch limit moves from {amount(before.catch)} for"
        f" {before.year_label(0)} to {amount(now.catch)} for {now.year_label(0)}. That is the"
        f" product of changes in {', '.join(f'{name} (× {ratio:.2f})' for ratio, name in ratios)}."
    )
    if before.reference.names != now.reference.names:
        text += f" The target was {before.reference.names[0]}, and is now {now.reference.names[0]}."
    return [text]


def _revision(earlier: Fit, fit: Fit) -> list[str]:
    year = status_year(earlier.record)
    if not year or year not in StockDetails.of(fit.record).years_of_catches:
        return []
    before, now = (
        rounded(*interval(in_year(each.record, "F_year", each.groups[0], year), DEFAULT_PROB))
        for each in (earlier, fit)
    )
    return [f"The earlier fit put F in {year} at {before}, and this one at {now}."]


def _set_beside(earlier: Fit, fit: Fit) -> None:
    """Add to the fit the tables and the findings that compare it with the earlier one."""
    tables = fit.record.tables
    findings = fit.record.about["findings"]
    tables["changes"] = _changes(earlier, fit)
    findings += _revision(earlier, fit)
    if _years(earlier) & _years(fit):
        tables["earlier_years"] = _by_year(earlier)
    if other_model(earlier):
        findings.append(
            "The earlier fit is of another version of the model, so changes may come from that."
            " Its forecast and its advice were not compared."
        )
        return
    forecast, said = _last_forecast(earlier, fit)
    if len(forecast):
        tables["last_forecast"] = forecast
    findings += said + _why_the_advice_moved(earlier, fit)


def updated(
    earlier: Fit,
    lengths: Path | LengthSamples | None,
    options: Mapping[str, Any],
    cores: int | None,
    progress: Progress,
) -> Fit:
    need_one_stock(earlier, "an update")
    need_built_in(earlier, "an update")
    samples, settings, notes = later_job(earlier, lengths, options)
    starts = {} if other_model(earlier) else earlier_draws(earlier.record)
    fit = run_assessment(samples, settings, cores, progress, earlier=starts)
    reporter(progress)("Setting it beside the earlier fit")
    about = fit.record.about
    about["notes"] += notes
    about["findings"] += changed_records(stored_samples(earlier), (samples, settings))
    if fit.groups == earlier.groups and len(stored_designs(fit)) == 1:
        _set_beside(earlier, fit)
    else:
        about["findings"].append(
            "This fit does not divide the animals into the same groups as the earlier one, so the"
            " two were not compared."
        )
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
    return updated(earlier, samples, settings, cores, progress)
