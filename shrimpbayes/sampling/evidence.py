"""The weight of one region of a posterior, by bridge sampling (Meng & Wong 1996)."""

from collections.abc import Callable

import numpy as np
from scipy.special import logsumexp

from shrimpbayes.biology.types import Array
from shrimpbayes.sampling.metric import fitted_shape

#: Draws from a normal cost one gradient each, where those of a chain cost about fifteen.
_PROPOSALS = 600
#: About how many draws of a chain are worth one independent draw.
_AUTOCORRELATION = 4


def _log_ratios(values: Array, points: Array, centre: Array, axes: Array) -> Array:
    """The log densities `values`, less those of the normal with this centre and these axes."""
    standard = np.linalg.solve(axes.T, (points - centre).T)
    constant = 0.5 * len(axes) * np.log(2 * np.pi) + np.linalg.slogdet(axes)[1]
    return np.asarray(values + 0.5 * (standard**2).sum(axis=0) + constant)


def log_evidence(
    log_density: Callable[[Array], Array],
    draws: tuple[Array, Array, Array],
    axes: Array,
    rng: np.random.Generator,
) -> float:
    """The log of the integral of a density, from draws of it with their values and gradients.

    Each half of the draws shapes a normal, shrunk towards `axes`, to which the other half builds
    the bridge. Using the same draws for both would bias the result.
    """
    points, values, gradients = draws
    of_normal = []
    of_draws = []
    alternate = np.arange(len(points)) * 8 // len(points) % 2 == 0
    for half in (alternate, ~alternate):
        shape = fitted_shape(points[half], gradients[half], axes)
        wider = shape.axes * shape.variances.mean() ** 0.25
        new = shape.centre + rng.normal(size=(_PROPOSALS, len(axes))) @ wider
        of_normal.append(_log_ratios(log_density(new), new, shape.centre, wider))
        of_draws.append(_log_ratios(values[~half], points[~half], shape.centre, wider))
    proposed = np.concatenate(of_normal)
    drawn = np.concatenate(of_draws)
    log_odds = np.log(len(drawn) / _AUTOCORRELATION / len(proposed))
    estimate = float(np.median(drawn))
    for _ in range(200):
        above = logsumexp(proposed - np.logaddexp(proposed + log_odds, estimate))
        below = logsumexp(estimate - np.logaddexp(drawn + log_odds, estimate))
        change = float(above - below + np.log(len(drawn) / len(proposed)))
        if not np.isfinite(change) or abs(change) < 1e-4:
            break
        estimate += change
    return estimate
