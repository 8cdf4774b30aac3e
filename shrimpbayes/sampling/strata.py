"""Which regions of a posterior need more draws.

Each region has its own chains, and the stored draws interleave those of all regions. The usual
effective sample size (ESS) of the stored draws can therefore miss a region that mixes slowly. So
the ESS is also worked out as for a stratified sample. The variance of a mean is the sum, over the
regions, of weight² × the variance within the region / the region's ESS.
"""

import numpy as np
from scipy.special import ndtri

from shrimpbayes.biology.types import Array
from shrimpbayes.convergence_limits import ESS
from shrimpbayes.sampling.convergence import effective_size, varies
from shrimpbayes.sampling.mixture import Mixture

#: A solution with at least this weight is reported separately, so it needs its share of the ESS.
_REPORTED = 0.01
#: A region with at least this weight needs an ESS of `_FEWEST`, for its weight to be trusted.
_HEAVY = 0.05
#: The least ESS of a reported solution, and of a heavy region.
_FEWEST = 40
#: A region is sampled further if its Monte Carlo variance is over this share of the largest.
_TO_BLAME = 0.25


def _bulk_and_tails(mixture: Mixture, values: Array) -> list[Array]:
    """The values by region as normal scores, and as indicators of the lower and upper 5% tails."""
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


def shortfalls(
    mixture: Mixture, monitored: list[Array], stored_shortfalls: list[float] | None = None
) -> Array:
    """The factor by which each region's chains should grow; under one if they are long enough.

    `stored_shortfalls` has each monitored quantity's shortfall in the stored draws. It is charged
    to the regions with most of that quantity's Monte Carlo error.
    """
    weights = mixture.weights
    needs: list[Array] = [np.zeros(len(mixture.weights))]
    for values, further in zip(monitored, stored_shortfalls or [0.0] * len(monitored), strict=True):
        if not varies(values):
            continue
        views = _bulk_and_tails(mixture, values)
        sizes = [
            np.array([effective_size(chains) if np.ptp(chains) else np.inf for chains in view])
            for view in views
        ]
        by_view = [_shortfalls(*pair, weights, ESS) for pair in zip(views, sizes, strict=True)]
        worst = max(by_view, key=np.max)
        needs += by_view  # the stratified ESS of the bulk and of each tail
        needs.append(further * (worst > 0))  # the stored draws' shortfall
        needs.append(_FEWEST / sizes[0] * (weights >= _HEAVY))  # the heavy regions' own ESS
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
