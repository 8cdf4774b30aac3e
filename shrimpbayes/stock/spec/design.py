"""What is fixed about one stock before sampling: its data, its priors and its grids."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from shrimpbayes.biology.units import day_starts
from shrimpbayes.priors.lengths import LengthPriors
from shrimpbayes.samples.effort import Effort
from shrimpbayes.samples.frequencies import Frequencies
from shrimpbayes.samples.records import Tags
from shrimpbayes.stock.spec.fishing_plan import FishingPlan, fishing_plan
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.grid import CohortGrid
from shrimpbayes.stock.spec.timeline import Timeline
from shrimpbayes.stock.spec.years import (
    YEAR,
    FishingYears,
    fishing_years,
    recorded_months,
)


@dataclass(frozen=True, eq=False)
class Design:
    #: The groups that the fit gives results for: one, or the females and the males.
    groups: tuple[str, ...]
    #: The fisheries, from the one that lands most, and then the surveys.
    fleets: tuple[Fleet, ...]
    priors: LengthPriors
    grid: CohortGrid
    #: The lengths below which are 0.2%, half and 99.9% of the animals. The median is the "anchor
    #: length": a cohort is timed by when it reaches that length, where its recruits are counted.
    smallest: float
    median: float
    largest: float
    #: a in grams, if it is known, and b of weight on length.
    length_weight: tuple[float | None, float] = (None, 3.0)
    tags: Tags | None = None
    #: How the deaths of mating are spread over a year, in the same form as effort.
    mating: Effort | None = None
    #: The month, from 1, in which the fishing year starts, if the user has said.
    year_starts: int | None = None
    #: The first sex's length at maturity, if the user has said.
    maturity: float | None = None
    #: For a review's check alone: a decimal year, and the factor on M from then on.
    m_step: tuple[float, float] = (0.0, 1.0)
    #: The search for each sample's random effects ends with the first Newton step that moves no
    #: log count by more than this. The error that is left is about its square.
    laplace_tolerance: float = 0.05

    @property
    def fleet(self) -> Fleet:
        """The first fleet, whose parameters have the plain names."""
        return self.fleets[0]

    @property
    def fishing_fleets(self) -> list[Fleet]:
        return [fleet for fleet in self.fleets if not fleet.is_survey]

    @property
    def surveys(self) -> list[Fleet]:
        return [fleet for fleet in self.fleets if fleet.is_survey]

    @property
    def measured_fleets(self) -> list[Fleet]:
        """The fleets that have samples of lengths."""
        return [fleet for fleet in self.fleets if fleet.measured]

    @property
    def sampled(self) -> Fleet:
        """The fleet whose samples the figures and leave-one-out use.

        It is the first that has measured lengths, and has them by sex if the stock has two.
        """
        for fleet in self.measured_fleets:
            if fleet.frequencies.sexed is not None or not self.two_sexes:
                return fleet
        return self.fleet

    def is_male(self, group: str) -> bool:
        """Whether a group is the second of two sexes that are fitted together."""
        return group in self.groups[1:]

    def lengths_of(self, group: str) -> Frequencies:
        frequencies = self.sampled.frequencies
        return frequencies.of_sex(self.groups.index(group)) if self.two_sexes else frequencies

    def changing(self, fleet: Fleet, **changes: Any) -> "Design":
        """The design with these fields of one fleet changed."""
        fleets = [replace(each, **changes) if each is fleet else each for each in self.fleets]
        return replace(self, fleets=tuple(fleets))

    @property
    def two_sexes(self) -> bool:
        return len(self.groups) > 1

    @property
    def has_sizes(self) -> bool:
        """Whether the model is one for sizes. It stays so when a review takes the samples away."""
        return any(name.endswith("precision") for name in self.priors.named)

    @cached_property
    def m_length(self) -> float:
        """The length for which M, Z and E are given.

        Half of the catch's weight is in smaller animals. So it lies among the fully selected,
        whose rates a catch curve and the literature give.
        """
        if not self.fleet.measured:
            return 0.68 * self.largest
        frequencies = self.fleet.frequencies
        below = np.append(0, np.cumsum(frequencies.counts.sum(axis=0) * frequencies.middles**3))
        return float(np.interp(below[-1] / 2, below, frequencies.edges))

    def has(self, parameter: str, fleet: Fleet) -> bool:
        """Whether the fleet's own copy of a parameter is in the model."""
        return fleet.prefix + parameter in self.priors.named

    @cached_property
    def years(self) -> FishingYears:
        """The headline F is the mean over the years sampled by the first fleet that has sizes."""
        dates = [fleet.sampled_dates for fleet in self.fleets if fleet.has_sizes]
        catches = [fleet.catches for fleet in self.fleets if fleet.catches]
        return fishing_years(dates, catches, self.year_starts)

    @property
    def years_of_catches(self) -> list[str]:
        """The labels of the whole years that lie within the first fleet's landings."""
        if not (self.fleet.landed and self.fleet.catches):
            return []
        first, after = recorded_months(self.fleet.catches)
        within = (self.years.starts >= first) & (self.years.starts + YEAR <= after)
        return [label for label, kept in zip(self.years.labels, within, strict=True) if kept]

    @cached_property
    def time(self) -> Timeline:
        reach = np.empty(0)
        if "F_sd" in self.priors.named:
            reach = day_starts(np.array(self.years.covered))
        samples = np.unique(np.concatenate([fleet.sampling[1] for fleet in self.fleets]))
        return Timeline.of(self.grid, samples, [fleet.bounds for fleet in self.fleets], reach)

    @cached_property
    def _plans(self) -> list[FishingPlan]:
        start, end = day_starts(np.array(self.years.headline)) - self.time.origin
        return [
            fishing_plan(self.time, fleet, self.has("F_sd", fleet), (start, end))
            for fleet in self.fleets
        ]

    def fishing(self, fleet: Fleet) -> FishingPlan:
        return self._plans[self.fleets.index(fleet)]
