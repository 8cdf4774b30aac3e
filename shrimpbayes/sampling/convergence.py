"""When draws are enough, and how draws of separate regions are judged and mixed."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.convergence_limits import CHAINS, ESS, R_HAT
from shrimpbayes.sampling.mixing import effective_size, r_hat, tail_size


class Diagnosis(NamedTuple):
    """Bulk and tail effective sample size, and R-hat; NaN for a quantity that does not vary."""

    ess: float
    r_hat: float
    ess_tail: float

    @property
    def shortfall(self) -> float:
        """About how many times as many draws would meet the standard; under one if these do."""
        needs = (ESS / self.ess, ESS / self.ess_tail, (self.r_hat - 1) / (R_HAT - 1))
        return 0.0 if np.isnan(needs).any() else max(needs)


def thin(values: Array, draws: int) -> Array:
    """Values that run chain after chain, as `CHAINS` × `draws` evenly spaced ones."""
    picks = ((np.arange(CHAINS * draws) + 0.5) * len(values) / (CHAINS * draws)).astype(int)
    return values[picks.reshape(CHAINS, draws)]


def varies(values: Array) -> bool:
    """Whether draws are all finite, and differ by more than rounding."""
    return bool(np.isfinite(values).all() and np.ptp(values) > 1e-12 * np.abs(values).max())


def diagnose(chains: Array) -> Diagnosis:
    """Of chain × draw values."""
    if not varies(chains):
        return Diagnosis(np.nan, np.nan, np.nan)
    return Diagnosis(effective_size(chains), r_hat(chains), tail_size(chains))


def mixed(values: Array, source: Array) -> Array:
    """Chain × draw values of the whole posterior, from values by region."""
    chain, draw = np.indices(source.shape)
    return values[source, chain, draw]


def allocate(weights: Array, draws: int) -> Array:
    """The region from which each stored draw comes: in proportion, and evenly spread in a chain."""
    source = np.empty((CHAINS, draws), dtype=int)
    owed = np.zeros(len(weights))
    for chain, draw in np.ndindex(source.shape):
        owed += weights
        source[chain, draw] = np.argmax(owed)
        owed[source[chain, draw]] -= 1
    return source


@dataclass(frozen=True, eq=False)
class Mixture:
    """Draws by region × chain × draw, the regions' weights, and which gives each final draw."""

    points: Array
    weights: Array
    source: Array
    #: `Chain.stats`, along the last axis.
    stats: Array
    #: The solution, counted from the heaviest as zero, of which each region is a part.
    solution: Array
    #: The peaks of the search that had a trial run, best first, whether they were kept or not.
    peaks: Array

    @property
    def diverging(self) -> float:
        """The share of the final draws that diverged."""
        return float(self.mix(self.stats)[..., 0].mean())

    def mix(self, values: Array) -> Array:
        return mixed(values, self.source)
