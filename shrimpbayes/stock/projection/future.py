"""A fit's draws carried past its data: the same model on a longer calendar, with new deviations."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import day_starts
from shrimpbayes.samples.effort import MONTH_OF_DAY, Effort, effort_pattern
from shrimpbayes.samples.frequencies import Frequencies
from shrimpbayes.samples.records import Catches
from shrimpbayes.stock.kernel.future_sizes import sizes_of
from shrimpbayes.stock.projection.draws import (
    Components,
    FleetStates,
    States,
    components_at,
)
from shrimpbayes.stock.projection.history import overlap_of
from shrimpbayes.stock.projection.population import Abundance, Population, Survivorship
from shrimpbayes.stock.projection.predictions import catch_errors, draw_scale, fitted_catches
from shrimpbayes.stock.projection.stock_recruit import FutureRecruitment, StockRecruit
from shrimpbayes.stock.spec.declarations import SCALARS, along_the_cohorts
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fishing_plan import FishingPlan, season_columns
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.layout import layout_of, parameter_width, vector_spans
from shrimpbayes.stock.spec.parts.catches import (
    CATCH_CORRELATION,
    CATCH_FLOOR,
    index_shares,
    period_of,
)
from shrimpbayes.stock.spec.parts.fishing import (
    F_CORRELATION,
    F_CORRELATION_FROM_LENGTHS,
    F_DEVIATIONS,
    F_EFFECTS,
    F_SD,
    F,
    effect_divisor,
    mean_weights,
)
from shrimpbayes.stock.spec.parts.mortality import M, Z
from shrimpbayes.stock.spec.parts.recruitment import (
    WAVES,
)
from shrimpbayes.stock.spec.timeline import Timeline
from shrimpbayes.stock.spec.years import MONTH, YEAR

#: The SD of a month's log catch where only years were recorded: the median of the usual prior.
MONTHLY_SD = 0.25
_USUAL_YEARS = 3


@dataclass(frozen=True, eq=False, kw_only=True)
class Future(Design):
    """A design on a longer calendar.

    Its fleets have only the coming months' samples and periods, and its F is given by interval.
    """

    past: Design
    #: When the coming months start, on the model's calendar.
    start: float

    @cached_property
    def time(self) -> Timeline:
        origin = self.past.time.origin
        samples = np.unique(np.concatenate([fleet.sampling[1] for fleet in self.fleets])) - origin
        periods = tuple(fleet.bounds - origin for fleet in self.fleets)
        return Timeline(self.grid, origin, samples, periods, np.array(self.past.time.span))

    @cached_property
    def _plans(self) -> list[FishingPlan]:
        ones = np.ones(len(self.time.middles))
        nothing = np.empty((len(ones), 0))
        return [FishingPlan(ones, nothing, nothing, ones)] * len(self.fleets)


def usual_effort(design: Design, fleet: Fleet) -> Effort:
    """Each calendar month's mean effort over the last years, in units of the fit's average."""
    first, after = design.years.covered[0], design.years.after_data
    if fleet.catches:  # before its records, effort is only guessed
        first = max(first, np.datetime64(fleet.catches.table["start"].min(), "M"))
    months = np.arange(after - int(np.clip((after - first) // YEAR, 1, _USUAL_YEARS)) * YEAR, after)
    calendar = np.equal.outer(np.arange(12), months.astype(int) % 12)
    overlap = calendar @ overlap_of(design, months, MONTH)
    monthly = overlap @ design.fishing(fleet).effort / np.maximum(overlap.sum(axis=1), 1e-9)
    monthly[monthly < 0.01 * monthly.mean()] = 0
    return Effort(monthly[MONTH_OF_DAY] * fleet.season.daily)


def future_of(design: Design, months: Array, sampled: int | None = None) -> Future:
    """A future in which each fleet has a catch in each of these months.

    The first `sampled` months, or by default all, also have a sample in their middle. The values
    only hold a place.
    """
    start = months.astype("datetime64[s]")
    end = (months + MONTH).astype("datetime64[s]")
    table = pd.DataFrame({"start": start, "end": end, "catch": 1.0, "effort": np.nan})
    edges = np.linspace(0.5 * design.smallest, 1.4 * design.largest, 41)
    dates = months[:sampled] + np.timedelta64(14, "D")
    samples = Frequencies(dates, edges, np.ones((len(dates), 40)))
    fleets = []
    for fleet in design.fleets:
        unit = "numbers" if fleet.catches and fleet.catches.in_numbers else "kg"
        fleets.append(
            replace(
                fleet,
                frequencies=samples,
                catches=Catches(table, unit, ""),
                grades=None,
                durations=None,
            )
        )
    return future_with(design, fleets, months[0])


def future_with(design: Design, fleets: list[Fleet], first_month: np.datetime64) -> Future:
    """A future whose `fleets` are the design's, with the samples and periods to be predicted."""
    same = {each.name: getattr(design, each.name) for each in fields(design)}
    same.update(
        fleets=tuple(replace(fleet, season=effort_pattern()) for fleet in fleets), tags=None
    )
    return Future(**same, past=design, start=float(day_starts(first_month)) - design.time.origin)


def _continue_ar1(
    last: Array, sd: Array | float, correlations: Array, rng: np.random.Generator
) -> Array:
    """An AR(1) series from its last value, with a step for each correlation (draw × step)."""
    series = np.empty((len(last), len(correlations)))
    for step, correlation in enumerate(correlations):
        last = correlation * last + sd * np.sqrt(1 - correlation**2) * rng.normal(size=len(last))
        series[:, step] = last
    return series


def _f_for_unit_effort(
    design: Design, states: FleetStates, times: Array, rng: np.random.Generator
) -> Array:
    """A fleet's F at its average effort, at times after the data (draw × time).

    The trend stops, and the deviations fade.
    """
    p = states.parameters
    plan = design.fishing(states.fleet)
    spans = vector_spans(design, states.fleet)
    deviations = p[:, spans[F_DEVIATIONS]] @ plan.deviation_basis.T
    effects = p[:, spans[F_EFFECTS]]
    mean = np.exp(deviations + effects @ plan.effect_basis.T) @ mean_weights(design, states.fleet)
    logs = np.zeros((len(p), len(times)))
    if plan.deviation_basis.size:
        sd = p[:, F_SD]
        correlation = F_CORRELATION
        if plan.as_z:
            sd = sd / effect_divisor(p[:, Z], p[:, M])
            correlation = F_CORRELATION_FROM_LENGTHS
        last = design.time.span[1]
        gaps = np.diff(np.maximum(times, last), prepend=last) / plan.step
        logs += _continue_ar1(deviations[:, -1], sd, correlation**gaps, rng)
    logs += effects[:, :1] * plan.effect_basis[-1, 0]
    for index, column in enumerate(season_columns(times, plan.season_sds), start=1):
        logs += effects[:, index, None] * column
    return np.asarray((p[:, F] / mean)[:, None] * np.exp(logs))


def _parameters(future: Future, states: States, rng: np.random.Generator) -> Array:
    """The fitted parameters, with new deviations for the coming cohorts."""
    design = future.past
    fitted = states.parameters
    old = vector_spans(design, design.fleet)
    new = vector_spans(future, future.fleet)
    parameters = np.zeros((len(fitted), len(future.fleets), parameter_width(future)))
    parameters[:, :, new[WAVES]] = fitted[:, None, old[WAVES]]
    for index, fleet in enumerate(design.fleets):
        parameters[:, index, : len(SCALARS)] = states[fleet].parameters[:, : len(SCALARS)]
    for vector, (sd, correlation, _) in along_the_cohorts().items():
        values = fitted[:, old[vector]]
        new_count = new[vector].stop - new[vector].start - values.shape[1]
        if new_count:
            values = np.hstack(
                [
                    values,
                    _continue_ar1(
                        values[:, -1], fitted[:, sd], np.full(new_count, correlation), rng
                    ),
                ]
            )
        parameters[:, :, new[vector]] = values[:, None]
    return parameters.reshape(len(fitted), -1)


def _components(future: Design, fitted: Components, parameters: Array) -> Components:
    """The components on the longer calendar.

    M is as fitted. What a user's function added to the last year's recruits is repeated.
    """
    built = components_at(future, parameters)
    known = fitted.added.shape[-1]
    cohorts = np.arange(built.k.shape[-1])
    year = future.grid.per_year
    added = fitted.added[..., np.minimum(cohorts, known - year + (cohorts - known) % year)]
    return Components(built.log_recruits + added, built.k, fitted.m_factor, added)


def _f_by_interval(
    future: Future, states: States, efforts: list[Array], rng: np.random.Generator
) -> Array:
    """F summed over each interval: as fitted, then at these efforts (draw × fleet × interval)."""
    design = future.past
    time = future.time
    # The fit may run on through a closure, but what is planned for those months goes before it.
    end = min(design.time.span[1], future.start)
    widths = np.diff(time.breaks)
    after = np.clip(time.breaks[1:] - end, 0, widths) / widths
    before = design.time.overlap(time.breaks[:-1], np.minimum(time.breaks[1:], end))
    fished = states.fished @ (before / np.diff(design.time.breaks)).T
    coming = after > 0
    for index, (fleet, effort) in enumerate(zip(design.fishing_fleets, efforts, strict=True)):
        f = _f_for_unit_effort(design, states[fleet], np.maximum(time.middles[coming], end), rng)
        fished[:, index, coming] += f * (effort * after)[..., coming]
    return np.asarray(fished)


def selected_sizes(stock: Population, sampled: list[Survivorship]) -> list[Array]:
    """For each fleet with samples, the animals that it would select."""
    design = stock.states.design
    cells = np.empty((len(stock.maturity), len(stock.sexes), len(sampled), 3, design.time.ages))
    for place, (time, state) in enumerate(zip(design.time.samples, sampled, strict=True)):
        cohorts = stock.followed(state.interval)
        numbers = np.exp(stock.recruits[:, cohorts] + state.log_survival)
        for index, sex in enumerate(stock.sexes):
            of_sex = stock.to_grow(sex, cohorts, stock.clock(time)), numbers[index], sex.k[cohorts]
            cells[:, index, place] = np.moveaxis(np.array(of_sex), -1, 0)
    draws = list(zip(stock.states.parameters, cells, strict=True))
    return [
        np.array(
            [sizes_of(p, layout_of(design).packed, index, draw_cells) for p, draw_cells in draws]
        )
        for index, fleet in enumerate(design.fleets)
        if fleet.has_sizes
    ]


def continue_population(
    future: Future, past: Population, efforts: list[Array], rng: np.random.Generator
) -> Population:
    """The stock on a future's calendar, with F and the deviations drawn.

    The coming year classes are not yet tied to their spawners.
    """
    parameters = _parameters(future, past.states, rng)
    fished = _f_by_interval(future, past.states, efforts, rng)
    states = States(
        future, parameters, fished, fished, _components(future, past.states.components, parameters)
    )
    return replace(past, states=states)


def project_stock(
    future: Future, past: Population, efforts: list[Array], seed: int
) -> tuple[Population, Abundance]:
    """The stock in a future, with its sizes, and its abundance by interval.

    `efforts` are each fleet's, by interval or by draw and interval, in years of its average effort.
    """
    stock = continue_population(future, past, efforts, np.random.default_rng(seed))
    if "spawner_elasticity" in past.scalars:
        stock = FutureRecruitment(
            StockRecruit(past), past.scalars["spawner_elasticity"], stock
        ).population()
    sampled, abundance = stock.follow()
    states = replace(stock.states, stock=abundance.stock.T, selected=selected_sizes(stock, sampled))
    return replace(stock, states=states), abundance


def coming_catches(
    future: Future, past: FleetStates, coming: FleetStates, rng: np.random.Generator
) -> tuple[Array, Array]:
    """A fleet's coming catches as they would be recorded (draw × period), and the factor from the
    model's stock to their unit.

    The errors of recording go on from the last fitted residual.
    """
    design = future.past
    fleet = past.fleet
    later = coming.fleet
    scale = draw_scale(design, past, rng)[:, None]
    fitted, fitted_scale = fitted_catches(design, past)
    fitted = fitted * scale / fitted_scale  # the last residual must be that at this draw's scale
    within = np.equal.outer(period_of(future, later), np.arange(len(later.periods)))
    taken = index_shares(future, later) if later.is_index else coming.fished
    expected = scale * ((taken * coming.stock) @ within)
    sds = catch_errors(future, coming)
    correlation = past.parameters[:, CATCH_CORRELATION]
    floor = CATCH_FLOOR * fleet.periods["catch"].mean()
    error = np.log((fleet.periods["catch"].iloc[-1] + floor) / (fitted[:, -1] + floor))
    error /= catch_errors(design, past)[:, -1]
    if not later.is_index:
        floor *= np.diff(later.bounds).mean() / np.diff(fleet.bounds).mean()
    if fleet.yearly_landings and not later.yearly_landings:  # years say nothing of how months vary
        sds = np.full(sds.shape, MONTHLY_SD)
        error = rng.normal(size=len(error))
    gaps = 12 * np.diff(later.bounds.mean(axis=1), prepend=fleet.bounds[-1].mean())
    errors = _continue_ar1(error, 1.0, correlation ** gaps[:, None], rng)
    recorded = np.maximum((expected + floor) * np.exp(sds * errors) - floor, 0)
    return np.where(taken @ within > 1e-9, recorded, 0), scale[:, 0]
