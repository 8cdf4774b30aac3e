"""The model's calendar: when cohorts arrive, and the short intervals in which they are fished."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.native.lanes import WIDTH
from shrimpbayes.stock.spec.grid import CohortGrid


class SplinePlaces(NamedTuple):
    #: For each cohort, the deviation before it, and how far the cohort lies towards the next
    #: deviation.
    first: Array
    along: Array
    #: The greatest that `first` can be.
    last: int


@dataclass(frozen=True, eq=False)
class Timeline:
    """All times are in years from the New Year `origin`."""

    grid: CohortGrid
    origin: float
    #: The times at which any fleet has a sample, in order.
    samples: Array
    #: For each fleet, the start and end of each period whose catch is observed (period × 2).
    periods: tuple[Array, ...]
    #: Further times that the model must reach.
    reach: Array

    @classmethod
    def of(cls, grid: CohortGrid, samples: Array, periods: list[Array], reach: Array) -> "Timeline":
        # A central origin keeps exp(K · time) within floating point over long series.
        everything = np.append(samples, np.vstack(periods))
        origin = float(np.floor((everything.min() + everything.max()) / 2))
        return cls(
            grid,
            origin,
            samples - origin,
            tuple(bounds - origin for bounds in periods),
            reach - origin,
        )

    @cached_property
    def span(self) -> tuple[float, float]:
        """The first and last time at which the stock is followed."""
        everything = np.concatenate([self.samples, np.vstack(self.periods).ravel(), self.reach])
        return float(everything.min()), float(everything.max())

    @property
    def young(self) -> int:
        """How many of the cohorts followed at any time have yet to reach the anchor length."""
        return int(np.ceil(self.grid.youth * self.grid.per_year))

    @property
    def ages(self) -> int:
        """How many cohorts are followed at one time. It is a multiple of the kernel's batch."""
        return int(np.ceil((self.grid.old_age * self.grid.per_year + self.young) / WIDTH)) * WIDTH

    @cached_property
    def arrivals(self) -> Array:
        """When each cohort reaches the anchor length, on the clock of growth.

        The data show these times and not the birthdays, so they stay put as growth changes.
        """
        first, last = np.floor(np.array(self.span) * self.grid.per_year) + self.young
        return np.arange(first - self.ages + 1, last + 1) / self.grid.per_year

    def oldest(self, times: Array) -> Array:
        """The first of the `ages` cohorts that are followed at each time."""
        steps = np.floor(times * self.grid.per_year) - np.floor(self.span[0] * self.grid.per_year)
        return np.clip(steps, 0, len(self.arrivals) - self.ages).astype(int)

    @cached_property
    def breaks(self) -> Array:
        """The ends of the fishing intervals, which break at every period, and within a day of each
        sample.
        """
        # Natural deaths are counted from the anchor length, so every cohort is followed to there.
        limits = [
            min(self.arrivals[0] - 0.5 * self.grid.youth, self.span[0] - 0.1),
            self.arrivals[-1],
        ]
        ends = np.unique([*limits, self.span[1], *np.vstack(self.periods).ravel()])
        apart = np.abs(self.samples[:, None] - ends).min(axis=1, initial=1) > 1 / 365
        fixed = np.unique(np.append(ends, self.samples[apart]))
        a_year = min(0.7 * self.grid.per_year, self.grid.intervals_a_year)
        parts = np.maximum(np.rint(np.diff(fixed) * a_year), 1).astype(int)
        between = zip(fixed[:-1], fixed[1:], parts, strict=True)
        return np.concatenate([fixed[:1], *(np.linspace(a, b, n + 1)[1:] for a, b, n in between)])

    @property
    def middles(self) -> Array:
        return (self.breaks[1:] + self.breaks[:-1]) / 2

    @property
    def evaluated(self) -> Array:
        """The times at which growth is needed: the intervals' middles, and then the samples."""
        return np.append(self.middles, self.samples)

    def period_of(self, periods: Array) -> Array:
        """Which of these periods (period × 2), in order, each interval lies in; or −1."""
        place = np.searchsorted(periods[:, 0], self.middles) - 1
        return np.where(self.middles < np.append(periods[:, 1], -np.inf)[place], place, -1)

    @property
    def before(self) -> Array:
        """The number of intervals before each sample."""
        return np.searchsorted(self.middles, self.samples)

    @cached_property
    def fished(self) -> tuple[Array, Array]:
        """The first cohort that each interval touches, and the one after the last.

        It leaves out those that nothing later will see, and up to three of the very youngest.
        """
        following = np.append(self.samples, self.span[1])[
            np.searchsorted(self.samples, self.middles)
        ]
        observed = np.any([self.period_of(bounds) >= 0 for bounds in self.periods], axis=0)
        needed = np.where(observed, self.middles, following)
        first = self.oldest(np.minimum.accumulate(needed[::-1])[::-1])
        born = np.searchsorted(self.arrivals, self.middles + self.grid.youth) - first
        return first, first + np.clip(born + WIDTH - 4, 0, self.ages) // WIDTH * WIDTH

    @property
    def windows(self) -> Array:
        """For each of the `evaluated` times: its first cohort, its first cell and its cells.

        A cell is one cohort at one time. The kernel keeps those of all times in one row.
        """
        first, stop = self.fished
        counts = np.append(stop - first, np.full(len(self.samples), self.ages))
        firsts = np.append(first, self.oldest(self.samples))
        return np.column_stack([firsts, np.cumsum(counts) - counts, counts])

    def overlap(self, start: Array, end: Array) -> Array:
        """The years that each stretch of time shares with each interval (stretch × interval)."""
        shared = np.minimum.outer(end, self.breaks[1:]) - np.maximum.outer(start, self.breaks[:-1])
        return np.asarray(np.maximum(shared, 0))

    def spline_places(self, per_year: float) -> SplinePlaces:
        """Where the cohorts lie among this many deviations a year.

        Cohorts too old or young to tell apart in any sample share the first or the last place.
        """
        start = self.span[0] - self.grid.history
        end = self.span[1] + 0.3 * self.grid.history
        first, along = np.divmod((np.clip(self.arrivals, start, end) - start) * per_year, 1)
        return SplinePlaces(first, along, int((end - start) * per_year))
