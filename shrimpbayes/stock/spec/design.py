"""What is fixed about one stock before sampling: its data, its priors and its grids."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from shrimpbayes.biology.units import day_starts
from shrimpbayes.priors.lengths import LengthPriors
from shrimpbayes.samples.effort import Effort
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
    #: The groups that it gives results for: one, or the females and the males.
    groups: tuple[str, ...]
    fleets: tuple[Fleet, ...]
    priors: LengthPriors
    grid: CohortGrid
    #: The smallest length that matters; the median, which anchors the cohorts; and the 99.9%.
    smallest: float
    median: float
    largest: float
    #: a in grams, if it is known, and b of weight on length.
    length_weight: tuple[float | None, float] = (None, 3.0)
    tags: Tags | None = None
    #: The mating season, as effort is spread over it.
    mating: Effort | None = None
    #: The month, from 1, in which the fishing year starts, if the user has said.
    year_starts: int | None = None
    #: The first sex's length at maturity, if the user has said.
    maturity: float | None = None
    #: For a review's check alone: a decimal year, and the factor on M from then on.
    m_step: tuple[float, float] = (0.0, 1.0)

    @property
    def fleet(self) -> Fleet:
        """The first fleet, whose parameters have the plain names."""
        return self.fleets[0]

    @property
    def fishing_fleets(self) -> list[Fleet]:
        return [fleet for fleet in self.fleets if not fleet.is_survey]

    @property
    def sampled(self) -> Fleet:
        """The first fleet with measured lengths, by sex if the stock is. Its are the fit's
        samples.
        """
        for fleet in self.fleets:
            if fleet.measured and (fleet.frequencies.sexed is not None or not self.two_sexes):
                return fleet
        return self.fleet

    def changing(self, fleet: Fleet, **changes: Any) -> "Design":
        fleets = [replace(each, **changes) if each is fleet else each for each in self.fleets]
        return replace(self, fleets=tuple(fleets))

    @property
    def two_sexes(self) -> bool:
        return len(self.groups) > 1

    @property
    def has_sizes(self) -> bool:
        return any(name.endswith("precision") for name in self.priors.named)

    @cached_property
    def m_length(self) -> float:
        """The length for which M, Z and E are given: half of the catch's weight is in smaller ones.

        It lies among the fully selected, whose rates a catch curve and the literature give.
        """
        if not self.fleet.measured:
            return 0.68 * self.largest
        counted = self.fleet.frequencies
        below = np.append(0, np.cumsum(counted.counts.sum(axis=0) * counted.middles**3))
        return float(np.interp(below[-1] / 2, below, counted.edges))

    def has(self, parameter: str, fleet: Fleet) -> bool:
        return fleet.prefix + parameter in self.priors.named

    @cached_property
    def years(self) -> FishingYears:
        """The plain F is that of the years in which the first fleet that has sizes has them."""
        dates = [fleet.sampled_dates for fleet in self.fleets if len(fleet.counts)]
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
