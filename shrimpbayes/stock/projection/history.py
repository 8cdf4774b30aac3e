"""The fishery through time, from draws: F by month and by year."""

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import day_starts
from shrimpbayes.stock.projection.draws import States
from shrimpbayes.stock.projection.several_fleets import combined_f, height_of
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.parts.fishing import effort_by_interval
from shrimpbayes.stock.spec.years import MONTH, YEAR


def overlap_of(design: Design, starts: Array, length: np.timedelta64) -> Array:
    origin = design.time.origin
    return design.time.overlap(day_starts(starts) - origin, day_starts(starts + length) - origin)


def whole_years(design: Design) -> Array:
    """The years that each whole fishing year shares with each interval (year × interval)."""
    return overlap_of(design, design.years.starts, YEAR)


def months(design: Design) -> tuple[list[str], Array]:
    """The months that have data or count in the plain F, and their overlap with each interval."""
    years = design.years
    starts = np.arange(min(years.covered[0], years.headline[0]), years.covered[1])
    overlap = overlap_of(design, starts, MONTH)
    followed = overlap.sum(axis=1) > 0
    return list(starts[followed].astype(str)), overlap[followed]


def fleet_f(
    design: Design, states: States, values: dict[str, Array], overlap: Array
) -> list[Array]:
    """Each fleet's F a year on the first sex, at its own peak, averaged over each stretch
    of time.
    """
    weights = overlap.T / overlap.sum(axis=1) / np.diff(design.time.breaks)[:, None]
    return [
        height_of(values, fleet)[..., None] * states[fleet].fished @ weights
        for fleet in design.fishing_fleets
    ]


def mean_f(design: Design, states: States, values: dict[str, Array], overlap: Array) -> Array:
    """The stock's. `values` are the first sex's scalars."""
    return combined_f(design, values, fleet_f(design, states, values, overlap))


def fleet_seasons(design: Design, states: States, values: dict[str, Array]) -> Array:
    """Each fleet's F over the stock's in each calendar month of the plain F (... × fleet ·
    month).
    """
    starts = np.arange(*design.years.headline)
    calendar = np.equal.outer(np.arange(12), starts.astype(int) % 12) @ overlap_of(
        design, starts, MONTH
    )
    # A trace of the whole year gives a closed month the year's ratios.
    each = fleet_f(design, states, values, calendar + 1e-6 * calendar.mean(axis=0))
    whole = combined_f(design, values, each)
    return np.concatenate([f / whole for f in each], axis=-1)


def catchability(design: Design, states: States) -> Array:
    """The first fleet's F for a unit of effort in each whole year, over the mean of those years."""
    shares = (whole_years(design) / np.diff(design.time.breaks)).T
    effort = effort_by_interval(design, design.fleet) @ shares
    each = states[design.fleet].fished @ shares / np.where(effort > 0, effort, np.nan)
    return np.asarray(each / np.nanmean(each, axis=-1, keepdims=True))
