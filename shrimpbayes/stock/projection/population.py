"""Every cohort of every draw, stepped through time from the components' values.

The likelihood follows only the cohorts that data see. This follows them all, so that a year's mean
does not depend on which of its months have records, and it goes on past the data. Arrays have the
draws last, in single precision: that is much faster, and its error is far below the intervals'.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from shrimpbayes.biology.growth import growth_time
from shrimpbayes.biology.mortality import at_length
from shrimpbayes.biology.selectivity import MATURING, logistic, selection
from shrimpbayes.biology.types import Array
from shrimpbayes.stock.projection.draws import States, of_sex, scalars_of
from shrimpbayes.stock.projection.several_fleets import arms_of
from shrimpbayes.stock.spec.parts.catches import weight_power
from shrimpbayes.stock.spec.parts.growth import ANCHOR_AGE
from shrimpbayes.stock.spec.parts.males import MALE_ANCHOR_AGE, MALES_MATURING, mating_shares
from shrimpbayes.stock.spec.parts.population import LEAST_WEIGHED


class Sex(NamedTuple):
    #: Its scalars, by their usual names.
    values: dict[str, Array]
    #: K times the age at the anchor length, each cohort's K, and M at `LENGTH_SHARES`.
    anchor_age: Array
    k: Array
    m: Array


class Survivorship(NamedTuple):
    """The stock at the start of an interval."""

    interval: int
    #: The log of those alive over the recruits, in the cohorts then followed (sex × age × draw).
    log_survival: Array


class Abundance(NamedTuple):
    """Half way through an interval's deaths, in the model's own unit of recruits."""

    #: What each fleet selects, in animals of the anchor length. Its catch is F times this.
    stock: Array
    #: The first sex's mature weight, in units of W∞.
    spawners: Array


def _single(values: Array) -> Array:
    return np.ascontiguousarray(values, dtype=np.float32)


@dataclass(frozen=True, eq=False)
class Population:
    #: With the draws in one row, and for each the length at which half of the first sex are mature.
    states: States
    maturity: Array

    @cached_property
    def scalars(self) -> dict[str, Array]:
        return scalars_of(self.states.design, self.states.parameters, of_cohorts=True)

    @cached_property
    def sexes(self) -> list[Sex]:
        sexes = []
        given = self.states.components
        for sex, age in enumerate((ANCHOR_AGE, MALE_ANCHOR_AGE)[: given.k.shape[1]]):
            values = {n: _single(v) for n, v in of_sex(self.scalars, bool(sex)).items()}
            m = _single(given.m_factor[:, sex].T * values["M"])
            anchor_age = _single(self.states.parameters[:, age])
            sexes.append(Sex(values, anchor_age, _single(given.k[:, sex].T), m))
        return sexes

    @cached_property
    def recruits(self) -> Array:
        """The fitted log recruits (sex × cohort × draw)."""
        return np.ascontiguousarray(np.moveaxis(self.states.components.log_recruits, 0, -1))

    def clock(self, times: Array | float) -> Array:
        values = self.sexes[0].values
        return np.asarray(growth_time(times, values["C"], values["WP"], values.get("burst")))

    @cached_property
    def _clocks(self) -> Array:
        return _single(self.clock(self.states.design.time.middles[:, None]))

    @cached_property
    def _oldest(self) -> Array:
        time = self.states.design.time
        return time.oldest(np.append(time.middles, time.breaks[-1]))

    def followed(self, interval: int) -> slice:
        """The cohorts of a `Survivorship`."""
        return slice(self._oldest[interval], self._oldest[interval] + self.states.design.time.ages)

    def to_grow(self, sex: Sex, cohorts: slice | int, clock: Array) -> Array:
        """1 − length / L∞, which is over one before birth."""
        grown = clock - _single(self.states.design.time.arrivals[cohorts, None])
        return np.asarray(np.exp(np.clip(-sex.k[cohorts] * grown - sex.anchor_age, -20, 1)))

    @cached_property
    def _at_entry(self) -> Array:
        """Recruits are counted at the anchor length, so each cohort starts with more than that."""
        time = self.states.design.time
        more = np.zeros(self.recruits.shape, np.float32)
        for j, (start, end) in enumerate(pairwise(time.breaks)):
            young = slice(np.searchsorted(time.arrivals, start), self.followed(j).stop)
            years = _single(np.clip(time.arrivals[young, None], start, end) - start)
            for sex, own in zip(self.sexes, more, strict=True):
                share = 1 - self.to_grow(sex, young, self._clocks[j])
                own[young] += years * at_length(sex.m, share)
        return more

    @cached_property
    def _matings(self) -> Array:
        return _single(mating_shares(self.states.design))

    def start(self) -> Survivorship:
        return Survivorship(0, self._at_entry[:, self.followed(0)])

    def step(
        self, state: Survivorship, fished: Array, recruits: Array
    ) -> tuple[Survivorship, Abundance]:
        """Through one interval, in which each fleet's F sums to `fished` (fleet × draw).

        `recruits` are logs, by sex, cohort and draw. Only those of the cohorts followed are read,
        so later ones may be filled in as the spawners become known.
        """
        design = self.states.design
        j = state.interval
        cohorts = self.followed(j)
        years = float(np.diff(design.time.breaks[j : j + 2])[0])
        stock = np.zeros(fished.shape)
        spawners = np.empty(0)
        after = state.log_survival.copy()
        strongest = np.max(recruits[:, cohorts], axis=(0, 1), initial=-700)
        for index, sex in enumerate(self.sexes):
            values = sex.values
            to_grow = self.to_grow(sex, cohorts, self._clocks[j])
            share = 1 - np.minimum(to_grow, LEAST_WEIGHED)
            length = values["Linf"] * (1 - to_grow)
            selected = [selection(length, *arms_of(values, fleet)) for fleet in design.fleets]
            deaths = years * at_length(sex.m, share)
            for f, own in zip(fished, selected, strict=True):
                deaths += _single(f * values.get("male_F_ratio", 1)) * own
            if "M_m" in values and self._matings[j] > 0:
                mating = logistic(share, values["mating_share"], MALES_MATURING)
                deaths += values["M_m"] * self._matings[j] * mating
            logs = _single(recruits[index, cohorts] - strongest) + after[index] - deaths / 2
            numbers = np.exp(np.clip(logs, -50, 50)) * (to_grow < 1)  # the unborn count for nothing
            weights = numbers * np.exp(float(design.length_weight[1]) * np.log(share))
            largest = (values["Linf"] / design.median) ** design.length_weight[1]
            for fleet, own, total in zip(design.fleets, selected, stock, strict=True):
                weighed = weight_power(design, fleet) > 0
                total += (weights * largest * own if weighed else numbers * own).sum(axis=0)
            if index == 0:
                mature = logistic(length, _single(self.maturity), MATURING * values["Linf"])
                spawners = (weights * mature).sum(axis=0)
            after[index] -= deaths
        entering = self._at_entry[:, cohorts.stop : self.followed(j + 1).stop]
        after = np.concatenate([after, entering], axis=1)[:, -design.time.ages :]
        return Survivorship(j + 1, after), Abundance(
            stock * np.exp(strongest), spawners * np.exp(strongest)
        )

    def follow(self, recruits: Array | None = None) -> tuple[list[Survivorship], Abundance]:
        """With the fitted F. Returns the state at each sample, and the counts by interval."""
        time = self.states.design.time
        state = self.start()
        recruits = self.recruits if recruits is None else recruits
        sampled = []
        counts = []
        for fished in self.states.fished.T:
            state, counted = self.step(state, fished, recruits)
            sampled += [state] * int((time.before == state.interval).sum())
            counts.append(counted)
        return sampled, Abundance(*map(np.array, zip(*counts, strict=True)))
