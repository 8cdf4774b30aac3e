"""The draws of a posterior's separate regions, mixed by their weights."""

from dataclasses import dataclass

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.convergence_limits import CHAINS


def thin(values: Array, draws: int) -> Array:
    """Values that run chain after chain, as `CHAINS` × `draws` evenly spaced ones."""
    picks = ((np.arange(CHAINS * draws) + 0.5) * len(values) / (CHAINS * draws)).astype(int)
    return values[picks.reshape(CHAINS, draws)]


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
