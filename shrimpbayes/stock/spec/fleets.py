"""A fleet: a gear with its own selectivity, and what was recorded of its catch.

Every source of lengths, catches or an index is a fleet. Its role says whether it kills.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.samples.effort import Effort, effort_pattern
from shrimpbayes.samples.frequencies import Frequencies
from shrimpbayes.samples.records import Catches, Grades
from shrimpbayes.sources import Survey

#: A sample pooled over a longer time is drawn from the stock at this many times a year.
_POOLED_A_YEAR = 6
_CLASSES_FOR_GRADES = 24
#: A little under half a year, so that a sample pooled over a year stays within that year.
_HALF_YEAR_DAYS = 178


class Role(Enum):
    #: A fishery has an F, and its catches are taken from the stock.
    FISHERY = auto()
    #: A survey sees the stock and takes nothing from it.
    SURVEY = auto()


@dataclass(frozen=True, eq=False)
class Fleet:
    #: The fleet's length samples; or with `grades`, the weight in each grade as counts.
    frequencies: Frequencies
    #: A fishery's catches and effort, or a survey's index.
    catches: Catches | None
    #: How the fleet's effort is spread over a year, as the user states it.
    season: Effort
    #: What the names of its parameters start with. The first fleet's have none.
    prefix: str = ""
    #: The user's name for the fleet, where there are several.
    name: str = ""
    grades: Grades | None = None
    #: The years over which each sample was pooled about its date, if not of one day.
    durations: Array | None = None
    role: Role = Role.FISHERY

    @classmethod
    def of_survey(cls, survey: Survey, frequencies: Frequencies, index: Catches | None) -> "Fleet":
        even = effort_pattern()
        return cls(frequencies, index, even, survey.prefix, survey.name, role=Role.SURVEY)

    @property
    def is_survey(self) -> bool:
        return self.role is Role.SURVEY

    @property
    def has_sizes(self) -> bool:
        """Whether it has samples of lengths or of grades."""
        return len(self.counts) > 0

    @property
    def measured(self) -> bool:
        """Whether it has samples of lengths."""
        return self.has_sizes and not self.grades

    @property
    def has_amounts(self) -> bool:
        """Whether it has catches or an index."""
        return len(self.periods) > 0

    @property
    def class_edges(self) -> Array:
        """The length classes in which the model counts the animals selected."""
        edges = self.frequencies.edges
        if self.grades:
            return np.linspace(0.8 * edges[0], 1.1 * edges[-1], _CLASSES_FOR_GRADES + 1)
        return edges

    @property
    def sampled_dates(self) -> Array:
        """The first and the last day that its samples are of."""
        reach = np.zeros(2)
        if self.durations is not None:
            reach = self.durations[[0, -1]] * [-_HALF_YEAR_DAYS, _HALF_YEAR_DAYS]
        return np.asarray(self.frequencies.dates[[0, -1]] + reach.astype("timedelta64[D]"))

    @cached_property
    def sampling(self) -> tuple[Array, Array, Array]:
        """For each time that a sample is drawn from: the sample, the time, and its weight."""
        rows = [np.empty((3, 0))]
        for sample, middle in enumerate(self.frequencies.times):
            duration = 0.0 if self.durations is None else self.durations[sample]
            count = max(1, round(duration * _POOLED_A_YEAR))
            ends = middle + duration * np.linspace(-0.5, 0.5, count + 1)
            effort = self.season.between(ends[:-1], ends[1:]) + 1e-9
            times = (ends[1:] + ends[:-1]) / 2
            rows.append(np.array([np.full(count, sample), times, effort / effort.sum()]))
        samples, times, weights = np.hstack(rows)
        return samples.astype(int), times, weights

    @property
    def counts(self) -> Array:
        return self.frequencies.counts

    @property
    def animals(self) -> Array:
        """By sample: the unsexed, and with two sexes the females and the males."""
        everyone = self.counts.sum(axis=1)
        sexed = self.frequencies.sexed
        if sexed is None:
            return everyone[None]
        return np.vstack([everyone - sexed.sum(axis=(0, 2)), sexed.sum(axis=2)])

    @property
    def has_effort(self) -> bool:
        return bool(self.catches and self.catches.has_effort)

    @property
    def landed(self) -> bool:
        """Whether it has catches, which give the stock a scale."""
        return self.has_amounts and not self.is_index

    @property
    def is_index(self) -> bool:
        return bool(self.catches and self.catches.unit == "index")

    @property
    def yearly_landings(self) -> bool:
        """Whether all its landings are by year or half-year."""
        return self.landed and np.diff(self.bounds).min() > 0.45

    @cached_property
    def periods(self) -> pd.DataFrame:
        """The periods whose catches are observed."""
        if self.catches and self.catches.has_catch:
            return self.catches.observed()
        return pd.DataFrame({"opens": [], "closes": [], "catch": []})

    @property
    def bounds(self) -> Array:
        """The start and the end of each period, in decimal years (period × 2)."""
        return self.periods[["opens", "closes"]].to_numpy()

    def with_samples(self, kept: Array) -> "Fleet":
        """With only the samples of sizes for which `kept` is true."""
        whole = self.frequencies
        frequencies = replace(
            whole,
            dates=whole.dates[kept],
            counts=whole.counts[kept],
            hauls=whole.effective_hauls[kept],
            sexed=None if whole.sexed is None else whole.sexed[:, kept],
        )
        durations = None if self.durations is None else self.durations[kept]
        return replace(self, frequencies=frequencies, durations=durations)

    def between(self, first: np.datetime64 | None, after: np.datetime64) -> "Fleet":
        """With the samples and periods from one month, or from the start, up to another."""

        def inside(starts: Array, ends: Array) -> Array:
            return np.asarray((ends <= after) & (True if first is None else starts >= first))

        dates = self.frequencies.dates
        shorter = self.with_samples(inside(dates, dates + np.timedelta64(1, "D")))
        if not self.catches:
            return shorter
        table = self.catches.table
        rows = table[inside(table["start"].to_numpy(), table["end"].to_numpy())]
        return replace(shorter, catches=replace(self.catches, table=rows) if len(rows) else None)


def only_yearly_amounts(fleets: Sequence[Fleet]) -> bool:
    """Whether there are no sizes at all, and no series has more than two values a year."""
    yearly = all(np.diff(fleet.bounds[:, 0]).min(initial=1) > 0.45 for fleet in fleets)
    return yearly and not any(fleet.has_sizes for fleet in fleets)
