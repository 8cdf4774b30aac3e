"""Effective sample size and R-hat of chain × draw values, after Vehtari et al. (2021).

ArviZ gives the same numbers, as a test shows. But it takes longer to load than a simple stock takes
to sample, and a fit needs nothing else of it.
"""

import numpy as np
from scipy.special import ndtri

from shrimpbayes.biology.types import Array


def _halves(chains: Array) -> Array:
    """Each chain as two, so that a drift within it shows as a difference between them."""
    half = chains.shape[1] // 2
    return np.vstack([chains[:, :half], chains[:, -half:]])


def _normal_scores(chains: Array) -> Array:
    """Of the ranks among all the draws. Equal draws share their mean rank."""
    _, places, counts = np.unique(chains, return_inverse=True, return_counts=True)
    ranks = np.cumsum(counts) - (counts - 1) / 2
    return np.asarray(ndtri((ranks - 3 / 8) / (chains.size + 1 / 4))[places.reshape(chains.shape)])


def _variances(chains: Array) -> tuple[float, float]:
    """That within a chain, and the estimate of the posterior's."""
    within = chains.var(axis=1, ddof=1).mean()
    return within, chains.var(axis=1).mean() + chains.mean(axis=1).var(ddof=1)


def _size(chains: Array) -> float:
    draws = chains.shape[1]
    within, whole = _variances(chains)
    if not whole > 1e-30:
        return float(chains.size)
    spectrum = np.fft.rfft(chains - chains.mean(axis=1, keepdims=True), 2 * draws)
    covariances = np.fft.irfft((np.abs(spectrum) ** 2).mean(axis=0))[:draws] / draws
    correlations = np.append(1, 1 - (within - covariances[1:]) / whole)
    # Geyer's rule: sum the lags in pairs while those are positive, and let none exceed the last.
    pairs = correlations[: (draws - 1) // 2 * 2].reshape(-1, 2).sum(axis=1)
    end = int(np.argmax(np.append(pairs[:-1] <= 0, True)))
    time = 2 * np.minimum.accumulate(pairs[:end]).sum() - 1 + max(correlations[2 * end], 0)
    return float(chains.size / max(time, 1 / np.log10(chains.size)))


def effective_size(chains: Array) -> float:
    """For the bulk of the posterior."""
    return _size(_normal_scores(_halves(chains)))


def tail_size(chains: Array) -> float:
    """For its 5% and 95% quantiles."""
    return min(_size(_halves(1.0 * (chains <= end))) for end in np.quantile(chains, [0.05, 0.95]))


def r_hat(chains: Array) -> float:
    """The greater of those for the chains' places and for their spreads."""
    halves = _halves(chains)
    views = _normal_scores(halves), _normal_scores(np.abs(halves - np.median(halves)))
    with np.errstate(divide="ignore", invalid="ignore"):  # a chain may never have moved
        return float(max(np.sqrt(whole / within) for within, whole in map(_variances, views)))
