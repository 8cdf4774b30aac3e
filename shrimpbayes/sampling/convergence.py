"""When draws are enough: effective sample size and R-hat, after Vehtari et al. (2021).

This is slow to load, so a fit imports it while its search runs.
"""

from typing import NamedTuple

import numpy as np
from arviz_stats.base import array_stats

from shrimpbayes.biology.types import Array
from shrimpbayes.convergence_limits import ESS, R_HAT


class Diagnosis(NamedTuple):
    """Bulk and tail effective sample size, and R-hat; NaN for a quantity that does not vary."""

    ess: float
    r_hat: float
    ess_tail: float

    @property
    def shortfall(self) -> float:
        """About how many times as many draws would meet the limits for ESS and R-hat.

        It is under one if the draws meet them already.
        """
        needs = (ESS / self.ess, ESS / self.ess_tail, (self.r_hat - 1) / (R_HAT - 1))
        return 0.0 if np.isnan(needs).any() else max(needs)


def varies(values: Array) -> bool:
    """Whether draws are all finite, and differ by more than rounding."""
    return bool(np.isfinite(values).all() and np.ptp(values) > 1e-12 * np.abs(values).max())


def effective_size(chains: Array) -> float:
    """The bulk ESS of chain × draw values."""
    return float(array_stats.ess(chains))


def diagnose(chains: Array) -> Diagnosis:
    """The ESS and R-hat of chain × draw values. The tails are the 5% and 95% quantiles."""
    if not varies(chains):
        return Diagnosis(np.nan, np.nan, np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):  # a chain may never have moved
        r_hat = float(array_stats.rhat(chains))
    ess_tail = float(array_stats.ess(chains, method="tail", prob=0.05))
    return Diagnosis(effective_size(chains), r_hat, ess_tail)
