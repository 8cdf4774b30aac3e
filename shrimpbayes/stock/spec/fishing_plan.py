"""How F may move through time: with effort where that is known, and by smooth effects."""

from dataclasses import dataclass

import numpy as np

from shrimpbayes.biology.growth import TWO_PI
from shrimpbayes.biology.types import Array
from shrimpbayes.samples.records import Catches
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.timeline import Timeline

#: The prior SDs of the yearly harmonics of log F: where F follows effort; where there are catches
#: with no effort by month; and where only lengths or an index are known.
CATCHABILITY_SEASON = (0.15, 0.05)
EFFORT_SEASON = (0.6, 0.4, 0.25)
UNRECORDED_SEASON = (0.5,)
#: The prior SD of the yearly trend in log F, where effort is unknown. With effort, see `creep`.
EFFORT_TREND = 0.12
#: `EFFORT_TREND` where the samples span too few years for F to have deviations.
RECENT_TREND = 0.4
#: The prior SD of log F in a period whose effort is missing, about the same month of other years.
MISSING_EFFORT = 0.6


@dataclass(frozen=True, eq=False)
class FishingPlan:
    """Log F in an interval is log `effort` plus each basis times its weights, less a constant."""

    effort: Array
    #: Interval × deviation. The deviations are AR(1), and their SD is estimated.
    deviation_basis: Array
    #: Interval × effect. The effects are standard normal.
    effect_basis: Array
    #: Each interval's share in the mean F that is reported.
    weights: Array
    #: Whether the effects are scaled to move Z, and so are larger where E is small. That is for
    #: lengths alone, which show how Z moved and not how F did.
    as_z: bool = False
    #: The years between deviations. The effects are a trend, then a sine and a cosine with each of
    #: these SDs, then any for missing effort.
    step: float = 1.0
    season_sds: tuple[float, ...] = ()


def _tents(times: Array, centres: Array) -> Array:
    """The basis of a line through a value at each of the `centres` (time × centre)."""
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
    # A guess is a weighted mean of the periods: mostly the same season, and then the nearest years.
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
    """The prior SDs of log F's harmonics. They are large unless effort or the user gives the
    season.
    """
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
    """A column for each month, quarter or year whose effort is `unknown`."""
    for parts in (12, 4, 1):  # as finely as thirty more effects allow
        keys = np.floor(np.maximum(middles, first - 0.5) * parts)
        keys = np.where(middles < first, np.floor(first * parts) - 1, keys)
        if len(np.unique(keys[unknown])) <= 30:
            break
    return [MISSING_EFFORT * (unknown & (keys == key)) for key in np.unique(keys[unknown])]


def _trend_and_season(
    time: Timeline, fleet: Fleet, headline: tuple[float, float], weights: Array
) -> FishingPlan:
    """The plan of a fishery whose data are too few to give each year a deviation of its own."""
    middles = time.middles
    # The cohorts that were sampled met the F of the time before, too.
    years = np.clip(middles, time.span[0] - time.grid.history, time.span[1]) - np.mean(headline)
    season_sds = _season_sds(fleet, landed=False)
    return FishingPlan(
        effort=np.ones(len(middles)),
        deviation_basis=np.empty((len(middles), 0)),
        effect_basis=np.column_stack([RECENT_TREND * years, *season_columns(middles, season_sds)]),
        weights=weights,
        as_z=True,
        season_sds=season_sds,
    )


def _with_deviations(time: Timeline, fleet: Fleet, weights: Array) -> FishingPlan:
    """The plan of a fishery that has records, or lengths of several years."""
    middles = time.middles
    catches = fleet.catches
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
        deviation_basis = _steps(time, fleet, first, last)
    else:
        step = 0.5 if recorded and last - first <= 8 else 1.0
        centres = (np.arange(np.floor(first / step), np.ceil(last / step)) + 0.5) * step
        deviation_basis = _tents(middles, centres)

    years = np.clip(middles, first, last) - (first + last) / 2
    trend = years * (1.0 if fleet.has_effort else EFFORT_TREND)
    season_sds = _season_sds(fleet, landed)
    season = season_columns(middles, season_sds)
    return FishingPlan(
        effort=np.where(unknown & (middles > first), np.maximum(effort, 0.1), effort),
        deviation_basis=deviation_basis,
        effect_basis=np.column_stack([trend, *season, *_missing_effort(middles, unknown, first)]),
        weights=weights,
        as_z=not recorded,
        step=step,
        season_sds=season_sds,
    )


def fishing_plan(
    time: Timeline, fleet: Fleet, varying: bool, headline: tuple[float, float]
) -> FishingPlan:
    """How a fleet's F may move. With `varying`, its years have deviations of their own.

    `headline` is the time whose mean F is reported.
    """
    overlap = time.overlap(np.array(headline[:1]), np.array(headline[1:]))[0]
    weights = overlap / overlap.sum()
    if fleet.is_survey:
        no_effects = np.empty((len(weights), 0))
        return FishingPlan(np.ones(len(weights)), no_effects, no_effects, weights)
    if varying:
        return _with_deviations(time, fleet, weights)
    return _trend_and_season(time, fleet, headline, weights)
