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
    """The years that each stretch of time shares with each interval (stretch × interval)."""
    origin = design.time.origin
    return design.time.overlap(day_starts(starts) - origin, day_starts(starts + length) - origin)


def whole_years(design: Design) -> Array:
    """The years that each whole fishing year shares with each interval (year × interval)."""
    return overlap_of(design, design.years.starts, YEAR)


def months(design: Design) -> tuple[list[str], Array]:
    """The months that have data or count in the headline F, and their overlap with intervals."""
    years = design.years
    starts = np.arange(min(years.covered[0], years.headline[0]), years.covered[1])
    overlap = overlap_of(design, starts, MONTH)
    followed = overlap.sum(axis=1) > 0
    return list(starts[followed].astype(str)), overlap[followed]


def _fleet_f(states: States, overlap: Array) -> list[Array]:
    """Each fleet's F a year on the first sex, at the peak of that fleet's selectivity.

    It is the mean over each stretch of time, whose `overlap` with the intervals is given.
    """
    design = states.design
    weights = overlap.T / overlap.sum(axis=1) / np.diff(design.time.breaks)[:, None]
    return [
        height_of(states.scalars, fleet)[..., None] * states[fleet].fished @ weights
        for fleet in design.fishing_fleets
    ]


def mean_f(states: States, overlap: Array) -> Array:
    """The stock's F a year on the first sex, as a mean over each stretch of time."""
    return combined_f(states.design, states.scalars, _fleet_f(states, overlap))


def fleet_seasons(states: States) -> Array:
    """Each fleet's F over the stock's, by calendar month, in the years of the headline F.

    The last axis has the twelve months of each fleet in turn.
    """
    design = states.design
    starts = np.arange(*design.years.headline)
    in_calendar_month = np.equal.outer(np.arange(12), starts.astype(int) % 12)
    overlap = in_calendar_month @ overlap_of(design, starts, MONTH)
    # A trace of the whole year gives a closed month the year's ratios.
    by_fleet = _fleet_f(states, overlap + 1e-6 * overlap.mean(axis=0))
    of_stock = combined_f(design, states.scalars, by_fleet)
    return np.concatenate([f / of_stock for f in by_fleet], axis=-1)


def catchability(states: States) -> Array:
    """The first fleet's F for a unit of effort in each whole year, over the mean of those years."""
    design = states.design
    shares = (whole_years(design) / np.diff(design.time.breaks)).T
    effort = effort_by_interval(design, design.fleet) @ shares
    by_year = states[design.fleet].fished @ shares / np.where(effort > 0, effort, np.nan)
    return np.asarray(by_year / np.nanmean(by_year, axis=-1, keepdims=True))
