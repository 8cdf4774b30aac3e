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

from shrimpbayes.biology.growth import growth_time, share_to_grow
from shrimpbayes.biology.maturity import share_mature
from shrimpbayes.biology.mortality import at_length, log_alive_half_way
from shrimpbayes.biology.selectivity import selection
from shrimpbayes.biology.types import Array
from shrimpbayes.stock.projection.draws import States, of_sex, scalars_of
from shrimpbayes.stock.projection.several_fleets import arms_of
from shrimpbayes.stock.spec.parts.catches import weight_power
from shrimpbayes.stock.spec.parts.growth import ANCHOR_AGE
from shrimpbayes.stock.spec.parts.males import MALE_ANCHOR_AGE, mating_shares
from shrimpbayes.stock.spec.parts.mortality import further_years
from shrimpbayes.stock.spec.parts.population import MOST_TO_GROW_WEIGHED

#: The share of L∞ that is left to grow is kept between these, which suit single precision.
_TO_GROW = np.exp(np.array([-20, 1], np.float32))


class Sex(NamedTuple):
    #: The sex's scalars, by their usual names.
    values: dict[str, Array]
    #: K times the age at the anchor length, each cohort's K, and M at `LENGTH_SHARES`.
    anchor_age: Array
    k: Array
    m: Array


class Survivorship(NamedTuple):
    """The stock at the start of an interval."""

    interval: int
    #: The log of survivors over recruits, in the cohorts then followed (sex × age × draw).
    log_survival: Array


class Abundance(NamedTuple):
    """The stock half way through an interval's deaths, in the model's own unit of recruits."""

    #: What each fleet selects, in numbers or in weights of an animal of the anchor length. The
    #: fleet's catch is F times this.
    stock: Array
    #: The first sex's mature weight, in units of W∞.
    spawners: Array


class _Cohorts(NamedTuple):
    """One sex's cohorts in the middle of an interval (age × draw)."""

    born: Array
    length: Array
    share_of_linf: Array
    #: By fleet.
    selectivities: list[Array]
    #: Z, summed over the interval.
    deaths: Array


def _single(values: Array) -> Array:
    return np.ascontiguousarray(values, dtype=np.float32)


@dataclass(frozen=True, eq=False)
class Population:
    #: The draws must stand in one row.
    states: States
    #: By draw, the length at which half of the first sex are mature.
    maturity: Array

    @cached_property
    def scalars(self) -> dict[str, Array]:
        """The parameters by name, with the cohorts' growth: the stock's times the misfit."""
        return scalars_of(self.states.design, self.states.parameters, of_cohorts=True)

    @cached_property
    def sexes(self) -> list[Sex]:
        sexes = []
        components = self.states.components
        for sex, age in enumerate((ANCHOR_AGE, MALE_ANCHOR_AGE)[: components.k.shape[1]]):
            values = {n: _single(v) for n, v in of_sex(self.scalars, bool(sex)).items()}
            m = _single(components.m_factor[:, sex].T * values["M"])
            anchor_age = _single(self.states.parameters[:, age])
            sexes.append(Sex(values, anchor_age, _single(components.k[:, sex].T), m))
        return sexes

    @cached_property
    def recruits(self) -> Array:
        """The fitted log recruits (sex × cohort × draw)."""
        return np.ascontiguousarray(np.moveaxis(self.states.components.log_recruits, 0, -1))

    def clock(self, times: Array | float) -> Array:
        """These times on the clock of growth."""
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
        """The cohorts that are followed in an interval."""
        return slice(self._oldest[interval], self._oldest[interval] + self.states.design.time.ages)

    def to_grow(self, sex: Sex, cohorts: slice | int, clock: Array) -> Array:
        """1 − length / L∞, which is over one before birth."""
        grown = clock - _single(self.states.design.time.arrivals[cohorts, None])
        return np.asarray(np.clip(share_to_grow(grown, sex.k[cohorts], sex.anchor_age), *_TO_GROW))

    @cached_property
    def _at_entry(self) -> Array:
        """The log of each cohort's numbers when it is first followed, over its recruits.

        Recruits are counted at the anchor length, so this is the natural deaths up to there.
        """
        time = self.states.design.time
        deaths = np.zeros(self.recruits.shape, np.float32)
        for j, (start, end) in enumerate(pairwise(time.breaks)):
            young = slice(np.searchsorted(time.arrivals, start), self.followed(j).stop)
            years = _single(np.clip(time.arrivals[young, None], start, end) - start)
            for index, sex in enumerate(self.sexes):
                share_of_linf = 1 - self.to_grow(sex, young, self._clocks[j])
                deaths[index, young] += years * at_length(sex.m, share_of_linf)
        return deaths

    @cached_property
    def _matings(self) -> Array:
        return _single(mating_shares(self.states.design))

    @cached_property
    def _years_of_added_m(self) -> Array:
        return _single(further_years(self.states.design))

    def start(self) -> Survivorship:
        return Survivorship(0, self._at_entry[:, self.followed(0)])

    def _cohorts(self, sex: Sex, interval: int, fished: Array) -> _Cohorts:
        design = self.states.design
        values = sex.values
        to_grow = self.to_grow(sex, self.followed(interval), self._clocks[interval])
        share_of_linf = 1 - np.minimum(to_grow, MOST_TO_GROW_WEIGHED)
        length = values["Linf"] * (1 - to_grow)
        selectivities = [selection(length, *arms_of(values, fleet)) for fleet in design.fleets]

        start, end = design.time.breaks[interval : interval + 2]
        deaths = float(end - start) * at_length(sex.m, share_of_linf)
        if self._years_of_added_m[interval]:
            deaths += values["M"] * self._years_of_added_m[interval]
        for f, selectivity in zip(fished, selectivities, strict=True):
            deaths += _single(f * values.get("male_F_ratio", 1)) * selectivity
        if "M_m" in values and self._matings[interval] > 0:
            mating = share_mature(share_of_linf, values["mating_share"])
            deaths += values["M_m"] * self._matings[interval] * mating
        return _Cohorts(to_grow < 1, length, share_of_linf, selectivities, deaths)

    def step(
        self, state: Survivorship, fished: Array, recruits: Array
    ) -> tuple[Survivorship, Abundance]:
        """Take the stock through one interval, in which each fleet's F sums to `fished`.

        `fished` is by fleet and draw. `recruits` are logs, by sex, cohort and draw. Only those of
        the cohorts followed are read, so later ones may be filled in as the spawners become known.
        """
        design = self.states.design
        weight_exponent = design.length_weight[1]
        followed = self.followed(state.interval)
        # Numbers are taken over those of the strongest cohort, to stay within single precision.
        log_strongest = np.max(recruits[:, followed], axis=(0, 1), initial=-700)
        log_survival = state.log_survival.copy()
        stock = np.zeros(fished.shape)
        spawners = np.empty(0)
        for index, sex in enumerate(self.sexes):
            linf = sex.values["Linf"]
            cohorts = self._cohorts(sex, state.interval, fished)
            log_at_start = _single(recruits[index, followed] - log_strongest) + log_survival[index]
            log_numbers = log_at_start + log_alive_half_way(cohorts.deaths)
            numbers = np.exp(np.clip(log_numbers, -50, 50)) * cohorts.born
            # Weights are in units of W∞, and a fleet's stock in animals of the anchor length.
            biomass = numbers * np.exp(float(weight_exponent) * np.log(cohorts.share_of_linf))
            winf = (linf / design.median) ** weight_exponent
            for place, fleet in enumerate(design.fleets):
                amounts = biomass * winf if weight_power(design, fleet) > 0 else numbers
                stock[place] += (amounts * cohorts.selectivities[place]).sum(axis=0)
            if index == 0:
                mature = share_mature(cohorts.length, _single(self.maturity), linf)
                spawners = (biomass * mature).sum(axis=0)
            log_survival[index] -= cohorts.deaths

        entering = self._at_entry[:, followed.stop : self.followed(state.interval + 1).stop]
        log_survival = np.concatenate([log_survival, entering], axis=1)[:, -design.time.ages :]
        strongest = np.exp(log_strongest)
        abundance = Abundance(stock * strongest, spawners * strongest)
        return Survivorship(state.interval + 1, log_survival), abundance

    def follow(self, recruits: Array | None = None) -> tuple[list[Survivorship], Abundance]:
        """Step through every interval with the fitted F, and by default the fitted recruits.

        Returns the state at each time of sampling, and the abundance by interval.
        """
        time = self.states.design.time
        state = self.start()
        recruits = self.recruits if recruits is None else recruits
        at_samples = []
        by_interval = []
        for fished in self.states.fished.T:
            state, abundance = self.step(state, fished, recruits)
            at_samples += [state for before in time.before if before == state.interval]
            by_interval.append(abundance)
        stock = np.array([abundance.stock for abundance in by_interval])
        spawners = np.array([abundance.spawners for abundance in by_interval])
        return at_samples, Abundance(stock, spawners)
