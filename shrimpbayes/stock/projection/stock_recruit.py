"""What a fit's draws say of Beverton and Holt's curve, and the recruits that follow it later."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.stock.projection import abundance
from shrimpbayes.stock.projection.population import Abundance, Population
from shrimpbayes.stock.spec.layout import vector_spans
from shrimpbayes.stock.spec.parts.recruitment import (
    RECRUITMENT_CORRELATION,
    recruitment_basis,
)
from shrimpbayes.stock.spec.parts.year_classes import (
    YEAR_CORRELATION,
    YEAR_EFFECTS,
    beverton_holt,
    log_volume,
    own_share,
    recruit_age,
    spawner_weights,
    year_basis,
    year_count,
)


def _variance_left(weights: Array, correlation: float) -> float:
    """The mean variance of these weighted sums of neighbours in an AR(1) series of SD one."""
    lags = np.abs(np.subtract.outer(*[np.arange(weights.shape[1])] * 2))
    return float(np.einsum("ci,ij,cj->c", weights, correlation**lags, weights).mean())


@dataclass(frozen=True, eq=False)
class StockRecruit:
    """Spawners are the first sex's mature weight in units of W∞, and arrays are by draw."""

    stock: Population

    @cached_property
    def counted(self) -> Abundance:
        return self.stock.follow()[1]

    @cached_property
    def log_spawners(self) -> Array:
        """Those of each fitted year class (class × draw)."""
        return np.log(spawner_weights(self.stock.states.design) @ self.counted.spawners)

    @cached_property
    def log_usual(self) -> Array:
        return np.asarray(self.log_spawners.mean(axis=0))

    @cached_property
    def usual_births(self) -> Array:
        """The first sex's recruits of length zero a year at the usual spawners, as a mean over
        good and bad years.
        """
        design = self.stock.states.design
        values = self.stock.scalars
        within = _variance_left(recruitment_basis(design)[:, 1:], RECRUITMENT_CORRELATION)
        between = _variance_left(year_basis(design)[:, 1:], YEAR_CORRELATION)
        variance = within * values["recruitment_sd"] ** 2 + between * values["year_class_sd"] ** 2
        births = abundance.births_by_month(self.stock).sum(axis=-1) * design.grid.per_year
        return np.asarray(births * np.exp(variance / 2))

    def log_likelihood(self, elasticity: Array) -> Array:
        """Of each draw's year classes, for each of its elasticities (candidate × draw)."""
        states = self.stock.states
        design = self.stock.states.design
        effects = states.parameters[:, vector_spans(design, design.fleet)[YEAR_EFFECTS]].T
        logs = (self.log_spawners - self.log_usual)[:, None]
        departures = effects[:, None] - beverton_holt(logs, elasticity)
        fresh = departures[1:] - YEAR_CORRELATION * departures[:-1]
        squares = departures[0] ** 2 + (fresh**2).sum(axis=0) / (1 - YEAR_CORRELATION**2)
        volume = log_volume(logs, elasticity, own_share(design)).sum(axis=0)
        return np.asarray(volume - 0.5 * squares / states.scalars["year_class_sd"] ** 2)


@dataclass(frozen=True, eq=False)
class FutureRecruitment:
    """The year classes after the fitted ones, set on the curve as their spawners become known."""

    curve: StockRecruit
    elasticity: Array
    #: The stock on a longer calendar, with those year classes' effects about zero.
    coming: Population

    @cached_property
    def _new_classes(self) -> tuple[Array, Array, Array]:
        """For each cohort: how far it belongs to year classes after the fitted ones; what is left
        in it of the last fitted class's place on the curve; and when its spawners are known.
        """
        future = self.coming.states.design
        known = year_count(self.curve.stock.states.design)
        basis = year_basis(future)
        after = basis[:, :1] + np.arange(2) - known + 1
        weights = basis[:, 1:] * (after > 0)
        settled = future.time.arrivals + min(0.5 - recruit_age(future), 0)
        return weights.sum(axis=1), (weights * YEAR_CORRELATION**after).sum(axis=1), settled

    def settle(self, recruits: Array, interval: int, spawners: Array) -> None:
        """Give the cohorts still being born the spawners of the last twelve months."""
        time = self.coming.states.design.time
        share, fading, settled = self._new_classes
        now = time.breaks[interval : interval + 1]
        if now < self.curve.stock.states.design.time.span[1] - 0.1:
            return
        young = np.flatnonzero(
            (share > 0) & (settled > now - 0.1) & (settled < now + time.grid.youth + 1)
        )
        lately = np.log(time.overlap(now - 1, now)[0] @ spawners + 1e-300)
        curve, last = (
            beverton_holt(np.maximum(logs - self.curve.log_usual, -50), self.elasticity)
            for logs in (lately, self.curve.log_spawners[-1])
        )
        shift = np.outer(share[young], curve) - np.outer(fading[young], last)
        recruits[:, young] = self.coming.recruits[:, young] + shift

    def renewed(self) -> Population:
        """With all of them settled, under the F that the stock already has."""
        states = self.coming.states
        state = self.coming.start()
        recruits = self.coming.recruits.copy()
        spawners = np.zeros(states.fished[:, 0].T.shape)
        for interval, fished in enumerate(states.fished.T):
            self.settle(recruits, interval, spawners)
            state, (_, spawners[interval]) = self.coming.step(state, fished, recruits)
        given = states.components._replace(log_recruits=np.moveaxis(recruits, -1, 0))
        return replace(self.coming, states=replace(states, components=given))
