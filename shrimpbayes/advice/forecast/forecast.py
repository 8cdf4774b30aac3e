"""From a stock's fit to a forecast of the coming months."""

from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.advice.forecast import FORECAST, words
from shrimpbayes.advice.forecast.effort import Plan
from shrimpbayes.advice.forecast.months import MOST_MONTHS, Forecaster, Pulse
from shrimpbayes.advice.forecast.result import Forecast
from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import calendar_dates
from shrimpbayes.errors import InputError, check_between
from shrimpbayes.options import DEFAULT_PROB, check_all, check_sampling
from shrimpbayes.progress import Tell
from shrimpbayes.reading.records.catches import read_catch
from shrimpbayes.reading.sources import Source
from shrimpbayes.results.details import StockDetails
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import (
    check_prob,
    interval_row,
)
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.samples.effort import effort_pattern
from shrimpbayes.samples.read_lines import read_line
from shrimpbayes.samples.records import Catches
from shrimpbayes.stock.assess import up_to_date
from shrimpbayes.stock.interface import (
    Design,
    Future,
    future_of,
    require_one_stock,
    stored_designs,
    stored_population,
)


def _forecaster(fit: Fit, seed: int) -> Forecaster:
    (design,) = stored_designs(fit).values()
    return Forecaster(design, stored_population(fit.record, design), seed)


def _target(
    design: Design, length: float | None, count: float | None, unit: str
) -> tuple[float, str]:
    """The target as a length, and as the user stated it."""
    a, b = design.length_weight
    largest = design.largest
    if length is not None and count is not None:
        raise InputError("Give --target-length or --target-count, not both.")
    stated = f"{length:g} {unit}" if length is not None else f"{count:g} to the kg"
    if count is not None:
        check_between("--target-count", count, 1, 1e6)
        if a is None:
            raise InputError(
                "--target-count needs weights. Fit again with --length-weight, or give"
                " --target-length."
            )
        length = (1000 / count / a) ** (1 / b)
    if length is None or not 0.1 * largest < length < 1.1 * largest:
        raise InputError(
            f"A target of {stated} does not suit animals of up to {largest:.3g} {unit}. Give one"
            " that they reach."
        )
    return length, stated


def _pulse_table(pulse: Pulse, target: float, prob: float) -> pd.DataFrame:
    lower, median, upper = np.quantile(pulse.lengths[::7], [(1 - prob) / 2, 0.5, (1 + prob) / 2], 1)
    columns = {"median": median, "lower": lower, "upper": upper, "prob": prob, "target": target}
    return pd.DataFrame({"date": calendar_dates(pulse.days[::7])} | columns)


def _columns(results: dict[str, Array], months: Array) -> pd.DataFrame:
    """The draws, with a column for each result and month."""
    return pd.DataFrame(
        {
            f"{name}[{month}]": values
            for name, by_month in results.items()
            for month, values in zip(months, by_month.T, strict=True)
        }
    )


def _yearly_catches(results: dict[str, Array], months: Array, design: Design) -> dict[str, Array]:
    """The total catch of each fishing year that lies wholly within the months."""
    if "catch" not in results:
        return {}
    totals = {}
    for first in range(len(months) - 11):
        if months[first].astype(int) % 12 + 1 == design.years.first_month:
            year = design.years.label(months[first])
            totals[f"yearly_catch[{year}]"] = results["catch"][:, first : first + 12].sum(axis=1)
    return totals


def _ratios(table: pd.DataFrame, usual: pd.DataFrame, prob: float) -> pd.DataFrame:
    """Each result over that with the usual effort, where nearly every draw has a ratio."""
    ratios = (table / usual).replace(np.inf, np.nan)
    return pd.DataFrame(
        {"parameter": name, **interval_row(ratio.to_numpy(), prob)}
        for name, ratio in ratios.items()
        if ratio.notna().mean() > 0.95
    )


def _follow_pulse(
    forecaster: Forecaster, length: float | None, count: float | None, unit: str, prob: float
) -> tuple[list[str], pd.DataFrame]:
    """When the next strong pulse reaches any target size, and a table of its growth."""
    if length is None and count is None:
        return [], pd.DataFrame()
    design = forecaster.design
    length, target = _target(design, length, count, unit)
    future = future_of(design, design.years.after_data + np.arange(MOST_MONTHS))
    pulse = forecaster.next_pulse(future, Plan().efforts(future, []), length)
    table = _pulse_table(pulse, length, prob) if pulse else pd.DataFrame()
    return [words.pulse_date(pulse, target, design.two_sexes, unit, prob)], table


def _plan(
    planned_effort: Source | Catches | None,
    effort_factor: float,
    closed_season: str | None,
    planned_catch: float | None,
) -> Plan:
    """The plan for effort, once its options are known to go together."""
    if planned_catch and effort_factor != 1:
        raise InputError("--planned-catch sets the effort. Leave out --effort-factor.")
    effort_pattern(closed_season)  # refuses a season that cannot be read
    if planned_effort is not None and closed_season:
        raise InputError("--planned-effort gives the closures too. Leave out --closed-season.")
    if not isinstance(planned_effort, Catches | None):
        planned_effort = read_catch(planned_effort, catch_column="none")
    return Plan(planned_effort, effort_factor, closed_season)


def _notes(fit: Fit, design: Design, future: Future, plan: Plan) -> list[str]:
    notes = words.assumptions(design, future)
    if plan.table is not None:
        notes.append(f"{plan.table.name}: {read_line(plan.table)}")
    if "recruitment" in (StockDetails.of(fit.record).own_model or ()):
        notes.append(words.USERS_RECRUITMENT)
    return notes


def forecast(
    fit: Fit,
    *,
    months: int = 6,
    planned_effort: Source | Catches | None = None,
    effort_factor: float = 1.0,
    closed_season: str | None = None,
    target_length: float | None = None,
    target_count: float | None = None,
    prob: float = DEFAULT_PROB,
    seed: int = 1,
    planned_catch: float | None = None,
) -> Forecast:
    """Sizes, catches and the stock in each of the months after a fit's data.

    planned_effort: a table of effort in the fit's unit. By default each month has its usual.
    effort_factor: multiplies the effort. closed_season: such as "06-01:08-15", in place of today's.
    target_length, target_count: a length, or a count per kg, whose date is wanted.
    planned_catch: that of all the months. Each draw's effort is scaled so as to take it.
    """
    check_prob(prob)
    check_sampling(seed)
    check_all(
        FORECAST.options,
        {"months": months, "effort_factor": effort_factor, "planned_catch": planned_catch},
    )
    plan = _plan(planned_effort, effort_factor, closed_season, planned_catch)
    require_one_stock(fit, "a forecast")
    fit, notes = up_to_date(fit, "this forecast")
    forecaster = _forecaster(fit, seed)
    design = forecaster.design
    coming = design.years.after_data + np.arange(months)
    future = future_of(design, coming)
    notes = notes + _notes(fit, design, future, plan)

    efforts = plan.efforts(future, notes)
    p_short = 0.0
    if planned_catch:
        if not design.fleet.landed:
            raise InputError("--planned-catch needs a fit with catches. Give --effort-factor.")
        efforts, p_short = forecaster.taking(planned_catch, future, efforts)
    results, unseen = forecaster.by_month(future, efforts)
    table = _columns(results, coming)
    usual = None
    differences = pd.DataFrame()
    if plan != Plan() or planned_catch:
        usual, _ = forecaster.by_month(future, Plan().efforts(future, notes))
        differences = _ratios(table, _columns(usual, coming), prob)
    unit = fit.settings["unit"]
    pulse_lines, pulse_table = _follow_pulse(forecaster, target_length, target_count, unit, prob)

    judgement = judgement_of(fit.record)
    catch_unit = words.catch_unit(design)
    headings = words.headings(unit, catch_unit)
    return Forecast(
        name=fit.name,
        prob=prob,
        draws=table.assign(**_yearly_catches(results, coming, design)),
        differences=differences,
        warnings=judgement.warnings,
        notes=tuple(dict.fromkeys(notes)),
        _summary=(
            *words.opening(coming, plan, planned_catch, p_short, catch_unit),
            *words.faults(judgement),
            *words.total_catch(results, usual, catch_unit, prob),
            words.unseen_animals(unseen, design),
            *pulse_lines,
        ),
        _headings={name: headings[name] for name in results},
        _caveat=words.caveat(judgement, results),
        _pulse=pulse_table,
    )


def run(tell: Tell, fit: Fit, **options: Any) -> Forecast:
    tell("Carrying each draw forward")
    return forecast(fit, **options)
