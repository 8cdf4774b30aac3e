"""How wide the intervals would be after a plan, and how likely a decided verdict.

Over some futures, the curvature of the posterior gives the mean share of today's variance that the
plan would leave. Today's draws are then reweighed by a measurement that leaves that share, so
their skew and their bounds are kept.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import logit, ndtri

from shrimpbayes.biology.mortality import E_LIMIT
from shrimpbayes.biology.selectivity import QUARTILES
from shrimpbayes.biology.types import Array
from shrimpbayes.planning.designs import variant_of
from shrimpbayes.planning.plans import Plan
from shrimpbayes.planning.today import Today
from shrimpbayes.results.verdicts import is_decided
from shrimpbayes.samples.records import Catches
from shrimpbayes.stock import interface as stock

#: The simulated futures for each plan. A model with more coordinates than `_LARGE` gets fewer, as
#: each then takes long.
FUTURES = 24
FEWER_FUTURES = 8
_LARGE = 90
#: The results whose intervals' widths are given. The widths for K and Z are in logs.
SHOWN = ("E", "K", "Z", "SPR")
_RATES = ("E", "K", "Z", "M", "Linf", "L50")
_TRUTHS = 400
#: The maturity ogive's range over its midpoint.
_OGIVE_RANGE = 0.15
#: The mean of p (1 − p) for a staged female, where p is her probability of being mature.
_NEAR_THE_MIDDLE = 0.12
#: The SD of the ogive's log midpoint between months.
_BETWEEN_MONTHS = 0.05


def to_normal_scale(name: str, values: Array) -> Array:
    """The values on the scale on which their posterior is most nearly normal."""
    if name in ("E", "SPR"):
        link = ndtri if name == "E" else logit
        return np.asarray(link(np.clip(values, 1e-4, 1 - 1e-4)))
    return np.asarray(np.log(values))


def _rates(design: stock.Design, points: Array) -> Array:
    values = stock.Posterior(design, points).values(design.groups[0])
    return np.column_stack([to_normal_scale(name, values[name]) for name in _RATES])


def _trimmed_mean(values: Array) -> float:
    """The mean without an eighth at each end, since the approximation fails at a flat peak."""
    left_out = round(len(values) / 8)
    return float(np.sort(values)[left_out : len(values) - left_out].mean())


def width(name: str, values: Array, prob: float) -> float:
    """The width of a credible interval; for K and Z, in logs."""
    shown = np.log(values) if name in ("K", "Z") else values
    return float(np.diff(np.quantile(shown, [(1 - prob) / 2, (1 + prob) / 2]))[0])


def after_measuring(
    name: str, values: Array, truths: Array, left: float, prob: float
) -> tuple[Array, Array]:
    """For each of the draws `truths`: the interval's width, and the probability of over 0.5.

    A measurement of that truth is taken, whose error leaves the share `left` of the variance.
    """
    ordered = np.sort(values)
    scaled = to_normal_scale(name, ordered)
    spread = np.diff(np.quantile(scaled, [0.05, 0.95]))[0] / (2 * ndtri(0.95)) + 1e-12
    left = float(np.clip(left, 1e-3, 1 - 1e-6))
    error = spread * np.sqrt(left / (1 - left))
    scores = ndtri((np.arange(len(truths)) * 0.618034 + 0.31) % 1)  # evenly spread, in no order
    measurements = to_normal_scale(name, values[truths]) + error * scores
    logs = -0.5 * ((scaled - measurements[:, None]) / error) ** 2
    weights = np.exp(logs - logs.max(axis=1, keepdims=True))
    weights /= weights.sum(axis=1, keepdims=True)
    shown = scaled if name in ("K", "Z") else ordered
    below = weights.cumsum(axis=1) - weights / 2
    ends = np.array(
        [np.interp([(1 - prob) / 2, (1 + prob) / 2], cumulative, shown) for cumulative in below]
    )
    return ends[:, 1] - ends[:, 0], weights @ (ordered > E_LIMIT)


@dataclass(frozen=True, eq=False)
class Planner:
    today: Today
    record: Catches | None
    contrast: float
    prob: float
    seed: int

    def _evenly_by_e(self, count: int) -> Array:
        """The indices of draws that stand for equal parts of today's posterior of E."""
        order = np.argsort(self.today.values["E"])
        return np.asarray(order[((np.arange(count) + 0.5) / count * len(order)).astype(int)])

    @property
    def count(self) -> int:
        return FUTURES if len(self.today.peak) <= _LARGE else FEWER_FUTURES

    def futures(self, plan: Plan) -> stock.SimulatedFutures:
        """The plan's simulated futures, which stand for equal parts of today's posterior of E."""
        points = self.today.points
        variant = variant_of(self.today, plan, self.record, self.contrast)
        usual = stock.with_usual_noise(self.today.peak, points)
        return stock.SimulatedFutures(
            variant, points.iloc[self._evenly_by_e(self.count)], usual, self.seed
        )

    def covariances(self, plan: Plan) -> Array:
        """The posterior covariance of the `_RATES` in each of the plan's futures."""
        futures = self.futures(plan)
        collected = plan != Plan()
        return np.array(
            [futures.covariance(index, _rates, collected) for index in range(self.count)]
        )

    @cached_property
    def _spr_line(self) -> tuple[Array, float]:
        """SPR's slopes on the rates and on log maturity, and the variance that they leave."""
        values = self.today.values
        predictors = np.column_stack(
            [to_normal_scale(name, values[name]) for name in (*_RATES, "maturity")]
        )
        predictors = predictors - predictors.mean(axis=0)
        spr = to_normal_scale("SPR", values["SPR"])
        slopes = np.linalg.lstsq(predictors, spr - spr.mean(), rcond=1e-3)[0]
        return slopes, float(np.var(spr - predictors @ slopes))

    def _spr_variance(self, covariances: Array, staged: int) -> Array:
        """The variance of logit SPR in each future, with this many females staged."""
        values = self.today.values
        slopes, residual_variance = self._spr_line
        on_rates = slopes[:-1].copy()
        on_maturity = slopes[-1]
        variance = np.var(np.log(values["maturity"])) + 1e-12
        if staged:
            error = (_OGIVE_RANGE / QUARTILES) ** 2 / (staged * _NEAR_THE_MIDDLE)
            variance = 1 / (1 / variance + 1 / (error + _BETWEEN_MONTHS**2 / 12))
        elif self.today.maturity_assumed:  # as a share of L∞
            variance = np.var(np.log(values["maturity"] / values["Linf"]))
            on_rates[_RATES.index("Linf")] += on_maturity
        return np.asarray(
            on_rates @ covariances @ on_rates + on_maturity**2 * variance + residual_variance
        )

    def shares_left(self, plan: Plan, after: Array, before: Array) -> dict[str, float]:
        """The share of each result's variance that the plan would leave.

        `after` and `before` are the `covariances` with the plan and without it.
        """
        if plan.m_precision:
            with_m = after[:, _RATES.index("M")]
            total = with_m[:, _RATES.index("M")] + 1 / plan.m_precision
            after = after - with_m[:, :, None] * with_m[:, None, :] / total[:, None, None]
        left = {
            name: (after[:, index, index] + 1e-12) / (before[:, index, index] + 1e-12)
            for index, name in enumerate(SHOWN[:3])
        }
        if "SPR" in self.today.values:
            left["SPR"] = self._spr_variance(after, plan.staged) / self._spr_variance(before, 0)
        return {name: _trimmed_mean(shares) for name, shares in left.items()}

    def row(self, left: dict[str, float] | None) -> dict[str, float]:
        """The median widths and the probability of a decided verdict, from the `shares_left`.

        With None in their place, the row is today's.
        """
        values = self.today.values
        truths = self._evenly_by_e(_TRUTHS)
        row = {f"{name}_width": np.nan for name in SHOWN}
        row["p_decided"] = float(is_decided(float(np.mean(values["E"] > E_LIMIT))))
        for name in SHOWN:
            if name not in values:
                continue
            row[f"{name}_width"] = now = width(name, values[name], self.prob)
            if left is not None and now > 0:
                widths, above = after_measuring(name, values[name], truths, left[name], self.prob)
                row[f"{name}_width"] = min(now, float(np.median(widths)))
                if name == "E":
                    row["p_decided"] = float(
                        np.mean([is_decided(probability) for probability in above])
                    )
        return row


def modelled_part(plan: Plan) -> Plan:
    """The part of a plan whose data the stock model takes."""
    return replace(plan, staged=0, m_precision=0.0)
