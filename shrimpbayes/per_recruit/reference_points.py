"""Reference points from each draw's curves against F."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.per_recruit.cohorts import PerRecruit

if TYPE_CHECKING:
    from scipy.interpolate import CubicSpline

#: F over M at which the curves are computed. A point past the last is taken not to exist.
RATIOS = np.geomspace(0.01, 50, 14)
#: `RATIOS`, after a tiny one that stands for no fishing and gives the slope of yield there.
FROM_UNFISHED = np.append(1e-6, RATIOS)
#: The SPR at F40%, and the share of the unfished spawners that is B40%.
TARGET_SPR = 0.4
#: The logs of F over M at which the curves are interpolated.
_FINE = np.linspace(np.log(RATIOS[0]), np.log(RATIOS[-1]), 200)


def _first_zero_crossing(values: Array) -> Array:
    """F / M where each draw's `values` first fall through zero; NaN if they never do."""
    below = values[:, 1:] <= 0
    place = below.argmax(axis=1)
    rows = np.arange(len(values))
    before, after = values[rows, place], values[rows, place + 1]
    step = np.clip(before / np.where(before > after, before - after, 1), 0, 1)
    return np.where(below.any(axis=1), np.exp(_FINE[place] + step * (_FINE[1] - _FINE[0])), np.nan)


def _log_curve(values: Array) -> "CubicSpline":
    from scipy.interpolate import CubicSpline  # slow to load, so a fit starts without it

    return CubicSpline(np.log(RATIOS), np.log(values[:, 1:]), axis=1)


def elasticity_of(steepness: Array, usual_spr: Array) -> Array:
    """The slope of log recruits on log spawners where the spawners a recruit are this share of the
    unfished. At one or more the stock could not replace itself there.
    """
    return np.asarray((1 - steepness) / (4 * steepness * usual_spr))


class MSY(NamedTuple):
    """By draw: F over M, and the yield and the spawners for each recruit at the usual level."""

    f_over_m: Array
    yields: Array
    spawners: Array


@dataclass(frozen=True, eq=False)
class Curves:
    """The results per recruit against F. A reference point is F over M by draw, or NaN if none."""

    #: By draw and `FROM_UNFISHED`.
    results: PerRecruit

    @cached_property
    def _yield(self) -> "CubicSpline":
        return _log_curve(self.results.yields)

    def f_max(self) -> Array:
        return _first_zero_crossing(self._yield(_FINE, 1))

    def f_01(self) -> Array:
        """Where the slope of yield is a tenth of that at no fishing."""
        slope = self._yield(_FINE, 1) * np.exp(self._yield(_FINE) - _FINE)
        return _first_zero_crossing(slope - 0.1 * self.results.yields[:, :1] / FROM_UNFISHED[0])

    def f_at_spr(self, share: float) -> Array:
        spawners = self.results.spawners
        return _first_zero_crossing(_log_curve(spawners / spawners[:, :1])(_FINE) - np.log(share))

    def f40(self, m: Array) -> Array:
        """F40% itself, from each draw's M. Where no F leaves so few spawners, the highest tried."""
        return np.asarray(np.nan_to_num(self.f_at_spr(TARGET_SPR), nan=RATIOS[-1]) * m)

    @property
    def spawners_at_f40(self) -> Array:
        """For each recruit. B40% is this times the mean recruits."""
        return np.asarray(TARGET_SPR * self.results.spawners[:, 0])

    def f_half_biomass(self) -> Array:
        biomass = self.results.biomass
        return _first_zero_crossing(_log_curve(biomass / biomass[:, :1])(_FINE) - np.log(0.5))

    def msy(self, elasticity: Array, usual_spawners: Array) -> MSY:
        """Under Beverton and Holt's curve, which has this `elasticity` at its usual level.

        `usual_spawners` are those for each recruit there. Where yield still rises at the last of
        `RATIOS`, that stands for the peak.
        """
        spawners = np.exp(_log_curve(self.results.spawners)(_FINE))
        slope = elasticity[:, None]
        recruits = (1 - slope * usual_spawners[:, None] / spawners) / (1 - slope)
        yields = recruits * np.exp(self._yield(_FINE))
        peak = np.nan_to_num(_first_zero_crossing(np.gradient(yields, axis=1)), nan=RATIOS[-1])

        def at_peak(values: Array) -> Array:
            by_draw = [
                np.interp(x, _FINE, row) for x, row in zip(np.log(peak), values, strict=True)
            ]
            return np.maximum(by_draw, 1e-300)

        return MSY(peak, at_peak(yields), at_peak(recruits * spawners))

    def between(self, values: Array, ratios: Array) -> Array:
        """One of the results at each draw's own F over M (draw × ratio)."""
        fine = np.column_stack([values[:, 0], np.exp(_log_curve(values)(_FINE))])
        places = np.append(0, np.exp(_FINE))
        return np.array(
            [np.interp(wanted, places, curve) for wanted, curve in zip(ratios, fine, strict=True)]
        )
