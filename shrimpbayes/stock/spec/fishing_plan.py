"""How F may move through time: with effort where that is known, and by smooth effects."""

from dataclasses import dataclass

import numpy as np

from shrimpbayes.biology.growth import TWO_PI
from shrimpbayes.biology.types import Array
from shrimpbayes.samples.records import Catches
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.timeline import Timeline

#: The prior SDs of log F's yearly harmonics, where it follows effort and where that is unknown.
CATCHABILITY_SEASON = (0.15, 0.05)
EFFORT_SEASON = (0.6, 0.4, 0.25)
#: The same where only lengths or an index are known.
UNRECORDED_SEASON = (0.5,)
#: The same of its trend, a year, where effort is unknown. With effort, see `creep`.
EFFORT_TREND = 0.12
#: And of that in the recent past, where the samples are too few years to follow F.
RECENT_TREND = 0.4
#: The same of a period whose effort is missing, about that of the same month in other years.
MISSING_EFFORT = 0.6


@dataclass(frozen=True, eq=False)
class FishingPlan:
    """Log F in an interval is log `effort` plus each basis times its weights, less a constant."""

    effort: Array
    #: By interval: for the AR(1) deviations, whose SD is estimated, and for standard normal
    #: effects.
    deviation_basis: Array
    effect_basis: Array
    #: Each interval's share in the mean F that is reported.
    weights: Array
    #: Lengths alone show how Z moved, and not F. So there the effects are larger where E is small.
    as_z: bool = False
    #: The years between deviations. The effects are a trend, then a sine and a cosine with each of
    #: these SDs, then any for missing effort.
    step: float = 1.0
    season_sds: tuple[float, ...] = ()


def _tents(times: Array, centres: Array) -> Array:
    return np.column_stack([np.interp(times, centres, unit) for unit in np.eye(len(centres))])


def _effort(time: Timeline, catches: Catches) -> tuple[Array, Array]:
    """Effort a year in each interval, and which of them are guessed from other years."""
    start, end, rate = catches.efforts()
    shared = time.overlap(start - time.origin, end - time.origin)
    covered = shared.sum(axis=0)
    unknown = covered < 0.5 * np.diff(time.breaks)
    known = rate @ shared / (covered + 1e-300)
    if not catches.has_effort:
        return np.where(unknown, 1.0, 0.0), np.zeros(len(unknown), dtype=bool)
    gaps = np.subtract.outer(time.middles + time.origin, (start + end) / 2)
    seasons = np.maximum(np.abs((gaps + 0.5) % 1 - 0.5) - (end - start) / 2, 0)
    logs = -seasons * 100 - np.abs(gaps) / 2
    alike = np.exp(logs - logs.max(axis=1, keepdims=True))
    return np.where(unknown, alike @ rate / alike.sum(axis=1), known) / rate.mean(), unknown


def _steps(time: Timeline, fleet: Fleet, first: float, last: float) -> Array:
    """A deviation for each long period of landings, and for each half-year of the rest."""
    bounds = fleet.bounds - time.origin
    long = bounds[np.diff(bounds)[:, 0] > 0.45]
    halves = np.arange(np.ceil(2 * first), np.floor(2 * last) + 1) / 2
    outside = ~((halves[:, None] > long[:, 0] - 0.3) & (halves[:, None] < long[:, 1] + 0.3)).any(
        axis=1
    )
    cuts = np.unique(np.append(long, halves[outside]))
    places = np.searchsorted(cuts[(cuts > first + 0.3) & (cuts < last - 0.1)], time.middles)
    return np.asarray(np.equal.outer(places, np.unique(places)), dtype=float)


def _season_sds(fleet: Fleet, landed: bool) -> tuple[float, ...]:
    """Where neither effort by month nor the user gives the season, it may be strong."""
    if not (fleet.has_effort or landed):
        return CATCHABILITY_SEASON[:1] if np.ptp(fleet.season.daily) else UNRECORDED_SEASON
    assert fleet.catches is not None
    if fleet.catches.by_year:
        return CATCHABILITY_SEASON if np.ptp(fleet.season.daily) else EFFORT_SEASON
    return CATCHABILITY_SEASON if fleet.has_effort else EFFORT_SEASON


def season_columns(times: Array, sds: tuple[float, ...]) -> list[Array]:
    return [
        sd * wave(TWO_PI * order * times)
        for order, sd in enumerate(sds, start=1)
        for wave in (np.sin, np.cos)
    ]


def _missing_effort(middles: Array, unknown: Array, first: float) -> list[Array]:
    for parts in (12, 4, 1):  # as finely as thirty more effects allow
        keys = np.floor(np.maximum(middles, first - 0.5) * parts)
        keys = np.where(middles < first, np.floor(first * parts) - 1, keys)
        if len(np.unique(keys[unknown])) <= 30:
            break
    return [MISSING_EFFORT * (unknown & (keys == key)) for key in np.unique(keys[unknown])]


def fishing_plan(
    time: Timeline, fleet: Fleet, varying: bool, span: tuple[float, float]
) -> FishingPlan:
    """`span` is the time whose mean F is reported.

    Without `varying`, the years have no deviations of their own, and F has a trend and a season.
    """
    weights = time.overlap(np.array(span[:1]), np.array(span[1:]))[0]
    weights = weights / weights.sum()
    middles = time.middles
    catches = fleet.catches
    if not varying:
        nothing = np.empty((len(middles), 0))
        if fleet.is_survey:
            return FishingPlan(np.ones(len(middles)), nothing, nothing, weights)
        # The cohorts that were sampled met the F of the time before, too.
        within = np.clip(middles, time.span[0] - time.grid.history, time.span[1]) - np.mean(span)
        sds = _season_sds(fleet, landed=False)
        effects = np.column_stack([RECENT_TREND * within, *season_columns(middles, sds)])
        return FishingPlan(np.ones(len(middles)), nothing, effects, weights, True, 1.0, sds)
    effort = np.ones(len(middles))
    unknown = np.zeros(len(middles), dtype=bool)
    if catches:
        effort, unknown = _effort(time, catches)
    landed = bool(catches and catches.has_catch and not fleet.is_index)
    recorded = fleet.has_effort or landed
    # Lengths cannot tell earlier years from the first sampled, whose F so stands for them too.
    first, last = time.span
    unknown &= middles < last
    if recorded:
        first -= 0.25
    if landed and catches and catches.by_year:
        step = 1.0
        deviations = _steps(time, fleet, first, last)
    else:
        step = 0.5 if recorded and last - first <= 8 else 1.0
        centres = (np.arange(np.floor(first / step), np.ceil(last / step)) + 0.5) * step
        deviations = _tents(middles, centres)
    within = np.clip(middles, first, last) - (first + last) / 2
    columns = [within * (1.0 if fleet.has_effort else EFFORT_TREND)]
    season_sds = _season_sds(fleet, landed)
    columns += season_columns(middles, season_sds)
    columns += _missing_effort(middles, unknown, first)
    effort = np.where(unknown & (middles > first), np.maximum(effort, 0.1), effort)
    return FishingPlan(
        effort, deviations, np.column_stack(columns), weights, not recorded, step, season_sds
    )
