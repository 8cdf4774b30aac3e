"""Thompson and Bell's per-recruit analysis, for every draw at once."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from shrimpbayes.biology.allometry import weight_at
from shrimpbayes.biology.growth import growth_time, length_after
from shrimpbayes.biology.maturity import share_mature
from shrimpbayes.biology.mortality import at_length
from shrimpbayes.biology.selectivity import (
    falling_arm,
    mean_logistic,
    peak_selection,
)
from shrimpbayes.biology.types import Array
from shrimpbayes.samples.effort import Effort

STEPS = 24  # a year
_DRAWS_AT_ONCE = 128


class PerRecruit(NamedTuple):
    """What a recruit gives over its life. `biomass` is the part that the gear can catch."""

    yields: Array
    value: Array
    biomass: Array
    spawners: Array


@dataclass(frozen=True, eq=False)
class Regime:
    """A way of fishing: F by draw, its spread over the year, and L50 as a multiple of today's."""

    f: Array
    effort: Effort
    l50_factor: float = 1.0
    #: With several fleets: one whose F is changed by a factor, and one whose yield alone counts.
    changed: tuple[int, float] | None = None
    landed_by: int | None = None
    #: By draw, a factor on the natural deaths.
    m_factor: Array | None = None


@dataclass(frozen=True, eq=False)
class _Cohorts:
    """One recruit of length zero, shared among the birth months as `recruitment` says.

    Arrays run by step of age, birth month and draw. Single precision halves the time, and its
    error is far below that of the steps.
    """

    draws: Mapping[str, Array]
    years: int
    prices: Mapping[float, float] | None

    def _single(self, name: str) -> Array:
        """A parameter's draws in single precision."""
        return self.draws[name].astype(np.float32)

    @cached_property
    def _times(self) -> Array:
        """The ends of the steps (step × birth month)."""
        return np.arange(self.years * STEPS + 1)[:, None] / STEPS + (np.arange(12) + 0.5) / 12

    @cached_property
    def _months(self) -> Array:
        return np.asarray(((self._times[:-1] + 0.5 / STEPS) * 12).astype(int) % 12)

    def _length(self, times: Array) -> Array:
        """The length of each birth month's animals at these times, which are whole half-steps."""
        half_steps = np.round(2 * STEPS * times).astype(int)
        calendar = np.arange(half_steps.max() + 1)[:, None] / (2 * STEPS)
        within_year = calendar[: 2 * STEPS]
        season = self.draws["C"], self.draws["WP"], self.draws.get("burst")
        ahead = growth_time(within_year, *season) - within_year
        clock = (calendar + ahead[np.arange(len(calendar)) % (2 * STEPS)]).astype(np.float32)
        births = np.round(2 * STEPS * self._times[0]).astype(int)
        grown = clock[half_steps] - clock[births]
        return np.asarray(length_after(grown, self._single("Linf"), self._single("K")))

    @cached_property
    def _lengths_at_ends(self) -> Array:
        return self._length(self._times)

    @cached_property
    def _lengths(self) -> Array:
        return self._length(self._times[:-1] + 0.5 / STEPS)

    def _ogive(self, midpoint: str) -> Array:
        return np.asarray(share_mature(self._lengths, self._single(midpoint), self._single("Linf")))

    @cached_property
    def _natural_deaths(self) -> Array:
        """In each step. Mating kills only mature males."""
        deaths = np.full(self._lengths.shape, self._single("M") / STEPS)
        if "M_factor" in self.draws:
            shares = self._lengths / self._single("Linf")
            deaths *= at_length(self._single("M_factor").T.copy(), shares)
        if "M_m_month" not in self.draws:
            return deaths
        mating = self._ogive("mating_length" if "mating_length" in self.draws else "maturity")
        return np.asarray(
            deaths + self._single("M_m_month").T[self._months] * (12 / STEPS) * mating
        )

    @cached_property
    def _weight(self) -> Array:
        return np.asarray(
            weight_at(self._lengths, self._single("weight_a"), self._single("weight_b"))
        )

    @cached_property
    def _mature(self) -> Array:
        return self._ogive("maturity")

    @cached_property
    def _price(self) -> Array:
        if not self.prices:
            return np.zeros_like(self._lengths)
        limits = sorted(self.prices)
        by_grade = np.array([0, *(self.prices[limit] for limit in limits)], np.float32)
        return by_grade[np.searchsorted(limits, self._lengths, "right")]

    def _selectivity(self, arms: list[Array], l50_factor: float) -> Array:
        """A gear's mean selectivity in each step, scaled so that today's peak is one."""
        l50, width, *dome = (arm.astype(np.float32) for arm in arms)
        mean = mean_logistic(self._lengths_at_ends, self._lengths, l50_factor * l50, width)
        if dome:
            # Another mesh leaves F on the large animals as it is, so the peak stays today's.
            peak = peak_selection(*arms).astype(np.float32)
            mean *= falling_arm(self._lengths, *dome) / peak
        return mean

    def selectivities(self, l50_factor: float) -> list[Array]:
        """Each fleet's F over the stock's."""
        names = ("L50", "selection_range", "D50", "dome_range")
        if "fleet_seasons" not in self.draws:
            return [
                self._selectivity([self.draws[n] for n in names if n in self.draws], l50_factor)
            ]
        seasons = self._single("fleet_seasons").T.reshape(-1, 12, len(self.draws["M"]))
        fleets = []
        for fleet, season in enumerate(seasons):
            arms = [self.draws[f"{n}_fleet"][:, fleet] for n in names if f"{n}_fleet" in self.draws]
            arms = [arm for arm in arms if np.isfinite(arm).all()]
            fleets.append(season[self._months] * self._selectivity(arms, l50_factor))
        return fleets

    def follow(
        self, regime: Regime, rows: Array, selectivity: Array, landed: Array | None
    ) -> Array:
        """The fields of `PerRecruit` (field × draw). `landed` is the part of F that yields."""
        # Imported here, as it is compiled when it is first imported.
        from shrimpbayes.per_recruit.survival import lifetime_sums

        landed = selectivity if landed is None else landed
        deaths = self._natural_deaths
        if regime.m_factor is not None:
            deaths = deaths * regime.m_factor[rows].astype(np.float32)
        by_step = selectivity, landed, deaths, self._weight, self._price, self._mature
        return np.asarray(
            lifetime_sums(
                np.array(regime.f[rows], dtype=float),
                np.array(regime.effort.between(self._times[:-1], self._times[1:]), order="C"),
                *(np.ascontiguousarray(values, dtype=np.float32) for values in by_step),
                np.array(self.draws["recruitment"].T, dtype=float, order="C"),
                STEPS,
            )
        )


def per_recruit(
    draws: Mapping[str, Array], regimes: list[Regime], prices: Mapping[float, float] | None = None
) -> PerRecruit:
    """One sex's results under each regime (draw × regime).

    `draws` holds Linf, K, C, WP, M, L50, selection_range, weight_a, weight_b, maturity, recruitment
    (by month), and perhaps burst, D50 with dome_range, M_m_month, M_factor (at `LENGTH_SHARES`)
    and the fleets' own. `prices` are of a unit of weight, by the length at which each grade starts.
    """
    # They are followed until they have stopped growing or nearly all have died.
    m = draws["M"] * (draws["M_factor"].min(axis=1) if "M_factor" in draws else 1)
    for regime in regimes:
        if regime.m_factor is not None:
            m = np.minimum(m, draws["M"] * regime.m_factor)
    years = np.clip(np.ceil(np.minimum(4 / draws["K"], 8 / m)) + 1, 2, 30)
    results = np.empty((4, len(years), len(regimes)))
    for rows in np.array_split(np.argsort(years), -(-len(years) // _DRAWS_AT_ONCE)):
        cohorts = _Cohorts(
            {name: v[rows] for name, v in draws.items()}, int(years[rows].max()), prices
        )
        by_mesh = {
            factor: cohorts.selectivities(factor) for factor in {r.l50_factor for r in regimes}
        }
        for index, regime in enumerate(regimes):
            fleets = list(by_mesh[regime.l50_factor])
            if regime.changed:
                fleets[regime.changed[0]] = regime.changed[1] * fleets[regime.changed[0]]
            landed = None if regime.landed_by is None else fleets[regime.landed_by]
            together = sum(fleets[1:], fleets[0])
            results[:, rows, index] = cohorts.follow(regime, rows, together, landed)
    return PerRecruit(*np.maximum(results, 1e-300))
