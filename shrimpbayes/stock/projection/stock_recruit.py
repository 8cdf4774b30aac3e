"""What a fit's draws say of Beverton and Holt's curve, and the recruits that follow it later."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.stock.projection.abundance import births_by_month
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
    log_jacobian,
    recruit_age,
    self_share,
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
    """The fitted stock-recruit curve, by draw.

    Spawners are the first sex's mature weight, in units of W∞.
    """

    stock: Population

    @cached_property
    def abundance(self) -> Abundance:
        return self.stock.follow()[1]

    @cached_property
    def log_spawners(self) -> Array:
        """The log spawners of each fitted year class (class × draw)."""
        return np.log(spawner_weights(self.stock.states.design) @ self.abundance.spawners)

    @cached_property
    def log_usual(self) -> Array:
        """The usual log spawners, about which the curve is defined."""
        return np.asarray(self.log_spawners.mean(axis=0))

    @cached_property
    def usual_births(self) -> Array:
        """The first sex's recruits of length zero a year, at the usual spawners.

        This is the mean over good and bad years.
        """
        design = self.stock.states.design
        values = self.stock.scalars
        within = _variance_left(recruitment_basis(design)[:, 1:], RECRUITMENT_CORRELATION)
        between = _variance_left(year_basis(design)[:, 1:], YEAR_CORRELATION)
        variance = within * values["recruitment_sd"] ** 2 + between * values["year_class_sd"] ** 2
        births = births_by_month(self.stock).sum(axis=-1) * design.grid.per_year
        return np.asarray(births * np.exp(variance / 2))

    def log_likelihood(self, elasticity: Array) -> Array:
        """The log likelihood of each draw's year classes, at each elasticity (candidate × draw)."""
        states = self.stock.states
        design = self.stock.states.design
        effects = states.parameters[:, vector_spans(design, design.fleet)[YEAR_EFFECTS]].T
        logs = (self.log_spawners - self.log_usual)[:, None]
        residuals = effects[:, None] - beverton_holt(logs, elasticity)
        innovations = residuals[1:] - YEAR_CORRELATION * residuals[:-1]
        squares = residuals[0] ** 2 + (innovations**2).sum(axis=0) / (1 - YEAR_CORRELATION**2)
        jacobian = log_jacobian(logs, elasticity, self_share(design)).sum(axis=0)
        return np.asarray(jacobian - 0.5 * squares / states.scalars["year_class_sd"] ** 2)


@dataclass(frozen=True, eq=False)
class FutureRecruitment:
    """The year classes after the fitted ones, set on the curve as their spawners become known."""

    curve: StockRecruit
    elasticity: Array
    #: The stock on a longer calendar, with those year classes' effects about zero.
    coming: Population

    @cached_property
    def _new_classes(self) -> tuple[Array, Array, Array]:
        """Three values for each cohort.

        They are its weight on the year classes after the fitted ones; how much it still carries of
        the last fitted class's value on the curve; and the time at which its spawners are known.
        """
        future = self.coming.states.design
        known = year_count(self.curve.stock.states.design)
        basis = year_basis(future)
        after = basis[:, :1] + np.arange(2) - known + 1
        weights = basis[:, 1:] * (after > 0)
        settled = future.time.arrivals + min(0.5 - recruit_age(future), 0)
        return weights.sum(axis=1), (weights * YEAR_CORRELATION**after).sum(axis=1), settled

    def _on_curve(self, log_spawners: Array) -> Array:
        """The log recruits, over their usual level, that the curve gives."""
        return np.asarray(
            beverton_holt(np.maximum(log_spawners - self.curve.log_usual, -50), self.elasticity)
        )

    def settle(self, recruits: Array, interval: int, spawners: Array) -> None:
        """Set the `recruits` of the cohorts still being born by the last year's spawners."""
        time = self.coming.states.design.time
        share, fading, settled = self._new_classes
        now = time.breaks[interval : interval + 1]
        if now < self.curve.stock.states.design.time.span[1] - 0.1:
            return
        young = np.flatnonzero(
            (share > 0) & (settled > now - 0.1) & (settled < now + time.grid.youth + 1)
        )
        lately = np.log(time.overlap(now - 1, now)[0] @ spawners + 1e-300)
        shift = np.outer(share[young], self._on_curve(lately))
        shift -= np.outer(fading[young], self._on_curve(self.curve.log_spawners[-1]))
        recruits[:, young] = self.coming.recruits[:, young] + shift

    def population(self) -> Population:
        """The coming stock, under the F that it has, with every year class set on the curve."""
        states = self.coming.states
        state = self.coming.start()
        recruits = self.coming.recruits.copy()
        spawners = np.zeros(states.fished[:, 0].T.shape)
        for interval, fished in enumerate(states.fished.T):
            self.settle(recruits, interval, spawners)
            state, abundance = self.coming.step(state, fished, recruits)
            spawners[interval] = abundance.spawners
        components = states.components._replace(log_recruits=np.moveaxis(recruits, -1, 0))
        return replace(self.coming, states=replace(states, components=components))
