"""What a fit's draws say of each coming month, and when the coming year class reaches a size."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shrimpbayes.biology.allometry import weight_at
from shrimpbayes.biology.types import Array
from shrimpbayes.stock.interface import Design, Future, Population, project

MOST_MONTHS = 24
#: A planned catch is chased with at most this many times the effort.
MOST_EFFORT = 5
_ROUNDS = 6


class Pulse(NamedTuple):
    """One pulse of recruits of the first sex, followed through the coming days."""

    #: Decimal years, and its mean length on each (day × draw).
    days: Array
    lengths: Array
    #: By draw, the time at which the cohort reaches the target length, or infinity.
    reaches: Array
    #: Whether a stronger pulse has passed the target within the last half-year.
    follows_stronger: bool


def _times_at_length(stock: Population, length: Array | float) -> Array:
    """When the first sex's cohorts reach a length, on the clock of growth (cohort × draw).

    Where L∞ is shorter, that is never.
    """
    first_sex = stock.sexes[0]
    with np.errstate(divide="ignore"):
        age = -np.log(np.maximum(1 - length / first_sex.values["Linf"], 0))
    return stock.states.design.time.arrivals[:, None] + (age - first_sex.anchor_age) / first_sex.k


@dataclass(frozen=True, eq=False)
class Forecaster:
    """One fit's draws, ready to be carried forward."""

    design: Design
    stock: Population
    seed: int

    def by_month(self, future: Future, efforts: list[Array]) -> tuple[dict[str, Array], Array]:
        """Each result (draw × month), and the share of the stock selected that is not yet seen."""
        design = self.design
        projection = project(self.stock, future, efforts, self.seed)
        selected = projection.selected(0)
        lengths = future.fleet.frequencies.middles
        shares = selected / selected.sum(axis=-1, keepdims=True)
        a, b = design.length_weight
        results = {"mean_length": shares @ lengths}
        if a is not None:
            results["count_per_kg"] = 1000 / (shares @ weight_at(lengths, a, b))
        stock, spawners = projection.mean_stock()
        if design.fleet.catches and design.fleet.landed:
            rng = np.random.default_rng([self.seed, 1])
            by_fleet = [projection.catches(i, rng) for i in range(len(design.fishing_fleets))]
            catches, scales = zip(*by_fleet, strict=True)
            results |= {"catch": np.sum(catches, axis=0), "biomass": (stock * scales[0]).T}
            if not design.fleet.catches.in_numbers:
                largest = (self.stock.scalars["Linf"] / design.median) ** b
                results["spawners"] = (spawners * scales[0] * largest).T
        unseen = projection.mean_stock(self._unseen(projection.coming))[0]
        return results, (unseen / stock).T

    def taking(
        self, catch: float, future: Future, efforts: list[Array]
    ) -> tuple[list[Array], float]:
        """The efforts (draw × interval) that take this catch, and the share that fall short."""
        coming = future.time.middles > future.start
        log_factor = np.zeros(len(self.stock.maturity))
        slope = np.ones(len(log_factor))
        previous_log_factor = previous_log_catch = None
        for _ in range(_ROUNDS):  # the secant method, on logs
            scaled = [
                effort * np.where(coming, np.exp(log_factor)[:, None], 1) for effort in efforts
            ]
            log_catch = np.log(self.by_month(future, scaled)[0]["catch"].sum(axis=1) + 1e-300)
            gap = np.log(catch) - log_catch
            at_most = log_factor >= np.log(MOST_EFFORT) - 1e-9
            if (np.abs(gap)[~at_most | (gap < 0)] < 0.005).all():
                break
            if previous_log_factor is not None:
                change = log_factor - previous_log_factor
                moved = np.abs(change) > 1e-6
                slope[moved] = np.clip(
                    (log_catch - previous_log_catch)[moved] / change[moved], 0.1, 1
                )
            previous_log_factor, previous_log_catch = log_factor, log_catch
            log_factor = np.minimum(log_factor + gap / slope, np.log(MOST_EFFORT))
        return scaled, float(np.mean(gap > 0.02))

    def _unseen(self, coming: Population) -> Array:
        """The cohorts that were under L25 of every gear when it last had data (cohort × draw)."""
        unseen = np.ones(coming.recruits.shape[1:], dtype=bool)
        values = coming.states.scalars
        for fleet in self.design.fleets:
            times = np.append(fleet.frequencies.times, fleet.bounds)
            if len(times):
                l25 = values[fleet.prefix + "L50"] - values[fleet.prefix + "selection_range"] / 2
                last_seen = coming.clock(times.max() - self.design.time.origin)
                unseen &= _times_at_length(coming, l25) > last_seen
        return unseen

    def next_pulse(self, future: Future, efforts: list[Array], length: float) -> Pulse | None:
        """The strongest of the pulses that reach a length within a year, if any does."""
        coming = project(self.stock, future, efforts, self.seed).coming
        origin = future.time.origin
        first_sex = coming.sexes[0]
        start, end = future.fleet.bounds[[0, -1], [0, 1]] - origin
        reached = _times_at_length(coming, length)
        log_recruits = coming.recruits[0]
        # The model counts each cohort at one length, so these are comparable.
        strength = np.exp(log_recruits - log_recruits.max(axis=0))
        wait = np.median(reached - coming.clock(start), axis=1)
        median_strength = np.median(strength, axis=1)
        candidates = np.flatnonzero((wait >= 0) & (wait < 1))
        if not len(candidates):
            return None
        peak = candidates[median_strength[candidates].argmax()]
        in_pulse = np.abs(future.time.arrivals - future.time.arrivals[peak]) < 0.2
        days = np.arange(start - 1, end, 1 / 365)
        weights = (strength[in_pulse] + 1e-300) / (strength[in_pulse] + 1e-300).sum(axis=0)
        clock = coming.clock(days[:, None])
        lengths = np.zeros(clock.shape)
        for cohort, weight in zip(np.flatnonzero(in_pulse).tolist(), weights, strict=True):
            share = np.maximum(1 - coming.to_grow(first_sex, cohort, clock), 0)
            lengths += weight * first_sex.values["Linf"] * share
        passed = lengths >= length
        past = (wait < 0) & (wait > -0.5) & ~in_pulse
        return Pulse(
            days=origin + days[days >= start],
            lengths=lengths[days >= start],
            reaches=np.where(passed.any(axis=0), origin + days[passed.argmax(axis=0)], np.inf),
            follows_stronger=bool((median_strength[past] > median_strength[peak]).any()),
        )
