"""When draws are enough, and how draws of separate solutions are judged and mixed."""

from dataclasses import dataclass

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.standards import CHAINS, ESS, R_HAT

#: A solution with less weight than this is sampled once, and its R-hat is not held against a fit.
MINOR = 0.05


def thin(values: Array, draws: int) -> Array:
    """Values that run chain after chain, as `CHAINS` × `draws` evenly spaced ones."""
    picks = ((np.arange(CHAINS * draws) + 0.5) * len(values) / (CHAINS * draws)).astype(int)
    return values[picks.reshape(CHAINS, draws)]


def diagnose(chains: Array) -> tuple[float, float]:
    """Bulk ESS and R-hat of chain × draw values; NaN for a quantity that does not vary."""
    if not np.isfinite(chains).all() or np.ptp(chains) <= 1e-12 * np.abs(chains).max():
        return np.nan, np.nan
    from shrimpbayes.inference import compat  # slow to load, so the search starts without it

    return compat.effective_size(chains), compat.r_hat(chains)


def converged(quantities: list[Array], weight: float = 1.0) -> bool:
    """Whether R-hat and ESS are good enough for a solution with this share of the weight."""
    return not any(ess < ESS * weight or r_hat >= R_HAT for ess, r_hat in map(diagnose, quantities))


@dataclass(frozen=True, eq=False)
class Mixture:
    """Draws by solution × chain × draw, the solutions' weights, and which gives each final draw."""

    points: Array
    weights: Array
    source: Array
    diverging: Array
    #: The peaks of the search that had a trial run, best first, whether they were kept or not.
    peaks: Array

    def mix(self, values: Array) -> Array:
        """Chain × draw values of the whole posterior, from values by solution."""
        chain, draw = np.indices(self.source.shape)
        return values[self.source, chain, draw]

    def diagnose(self, values: Array) -> tuple[float, float]:
        """ESS and R-hat, judged within each solution: across solutions R-hat says nothing."""
        ess, r_hat = np.array([diagnose(chains) for chains in values]).T
        if len(values) > 1:
            ess = np.minimum(ess, self.weights * self.source.size)
        counted = self.weights >= min(MINOR, self.weights.max())
        return float(1 / np.sum(self.weights**2 / ess)), float(r_hat[counted].max())
