"""Weights of rival solutions that survive a slightly wrong model.

Small misfits add up over the data, and make the marginal likelihood far too sure between rivals. So
the samples, catches and tagged animals are reweighed at random (Rubin 1981), and the rivals'
weights averaged (Huggins & Miller 2023): a rival keeps weight unless most of the data find it
worse.
"""

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.special import logsumexp, softmax

from shrimpbayes.biology.types import Array
from shrimpbayes.sampling.search import RIVAL_GAP

_REPLICATES = 4000


def group_rivals(log_k: list[Array]) -> Array:
    """A label for each region, from its draws of log K. Regions that overlap share a label."""
    middles, spreads = np.array([(np.median(draws), draws.std()) for draws in log_k]).T
    gaps = np.abs(np.subtract.outer(middles, middles))
    close = gaps < np.maximum(1.5 * np.add.outer(spreads, spreads), RIVAL_GAP / 2)
    return np.asarray(connected_components(close, directed=False)[1])


def robust_weights(
    log_evidence: Array, by_part: Array, labels: Array, rng: np.random.Generator
) -> Array:
    """Each region's weight. `by_part` is its mean log likelihood of each part of the data.

    The regions of one solution share its weight by their marginal likelihoods.
    """
    members = np.where(np.equal.outer(np.unique(labels), labels), log_evidence, -np.inf)
    within = softmax(members, axis=1)
    parts = by_part.shape[1]
    changes = parts * rng.dirichlet(np.ones(parts), _REPLICATES) - 1
    logs = logsumexp(members, axis=1) + changes @ (within @ by_part).T
    return np.asarray(softmax(logs, axis=1).mean(axis=0) @ within)
