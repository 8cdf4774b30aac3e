"""Which regions of a posterior need more draws.

The stored draws take turns between regions, which hides a slow region from the usual effective
sample size. So that is also worked out as for a stratified sample: a mean's variance is the sum of
each region's weight squared, times its own variance over its own effective draws.
"""

import numpy as np
from scipy.special import ndtri

from shrimpbayes.biology.types import Array
from shrimpbayes.convergence_limits import ESS
from shrimpbayes.sampling.convergence import effective_size, varies
from shrimpbayes.sampling.mixture import Mixture

#: A solution with this much weight is reported by itself, so it needs its share of the effective
#: draws, and at least `_FEWEST`. So many are also needed to trust the weight of a `_HEAVY` region.
_REPORTED = 0.01
_HEAVY = 0.05
_FEWEST = 40
#: The regions that run on are those with this much of the worst one's part in the error.
_TO_BLAME = 0.25


def _views(mixture: Mixture, values: Array) -> list[Array]:
    """Values by region as normal scores, and as lying in each tail."""
    ordered = np.sort(mixture.mix(values), axis=None)
    ranks = (np.searchsorted(ordered, values) + 0.5) / (len(ordered) + 1)
    return [ndtri(ranks), 1.0 * (ranks < 0.05), 1.0 * (ranks > 0.95)]


def _shortfalls(values: Array, sizes: Array, weights: Array, wanted: float) -> Array:
    """How many times too few the effective draws are, for the regions that are to blame."""
    means = values.mean(axis=(1, 2))
    variances = values.var(axis=(1, 2))
    total_variance = weights @ (variances + (means - weights @ means) ** 2)
    errors = weights**2 * variances / sizes
    return np.asarray(
        wanted * errors.sum() / (total_variance + 1e-300) * (errors > _TO_BLAME * errors.max())
    )


def shortfalls(mixture: Mixture, monitored: list[Array], also: list[float] | None = None) -> Array:
    """By what factor each region's chains should grow; under one if they need not.

    `also` has any further shortfall of each quantity, which falls to the same regions.
    """
    weights = mixture.weights
    needs = [np.zeros(len(mixture.weights))]
    for values, further in zip(monitored, also or [0.0] * len(monitored), strict=True):
        if not varies(values):
            continue
        views = _views(mixture, values)
        sizes = [
            np.array([effective_size(chains) if np.ptp(chains) else np.inf for chains in view])
            for view in views
        ]
        by_view = [_shortfalls(*pair, weights, ESS) for pair in zip(views, sizes, strict=True)]
        worst = max(by_view, key=np.max)
        needs += [*by_view, further * (worst > 0), _FEWEST / sizes[0] * (weights >= _HEAVY)]
        for number in np.unique(mixture.solution):
            solution_weights = weights * (mixture.solution == number)
            if solution_weights.sum() >= _REPORTED:
                wanted = max(ESS * solution_weights.sum(), _FEWEST)
                needs.append(
                    _shortfalls(
                        views[0], sizes[0], solution_weights / solution_weights.sum(), wanted
                    )
                )
    return np.asarray(np.max(needs, axis=0))
