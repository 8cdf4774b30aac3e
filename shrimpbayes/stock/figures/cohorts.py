"""The cohorts that show in the histograms, and their growth curves."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks

from shrimpbayes.biology.growth import growth_time, length_after, relative_age, share_to_grow
from shrimpbayes.biology.types import Array
from shrimpbayes.results.intervals import unwrap

#: Animals of one haul are alike, so a sample is worth no more independent ones than this.
_SAMPLE_WORTH = 50


@dataclass(frozen=True, eq=False)
class Cohort:
    """A cohort that had `length` at `time`. Its curve is drawn from `start` to `end`."""

    time: float
    length: float
    start: float
    end: float
    #: Whether this is one of the strong cohorts.
    main: bool
    #: The samples that show the cohort: their times, and in each the cohort's mean length and that
    #: mean's error.
    times: Array
    means: Array
    errors: Array


def _modes(counts: Array, lengths: Array, width: float) -> tuple[Array, Array]:
    """Each sample's mean length, and its standard error."""
    animals = np.maximum(counts.sum(axis=1), 1)
    means = counts @ lengths / animals
    variances = (counts * (lengths - means[:, None]) ** 2).sum(axis=1) / animals + width**2 / 12
    return means, np.sqrt(variances / np.minimum(animals, _SAMPLE_WORTH))


def visible_cohorts(
    years: Array, edges: Array, counts: Array, draws: dict[str, Array]
) -> list[Cohort]:
    """The cohorts that show in the histograms.

    Each class of each sample is traced back to its birth, and the peaks of births are the cohorts.
    Every sample counts about alike, as it does to the eye.
    """
    linf, k, c, burst = (float(np.median(draws[name])) for name in ("Linf", "K", "C", "burst"))
    clock = growth_time(years, c, float(np.median(unwrap(draws["WP"]))), burst)
    middles = (edges[1:] + edges[:-1]) / 2
    aged = (middles > 0) & (middles < 0.9 * linf)
    weights = (counts / (counts.sum(axis=1, keepdims=True) + 20))[:, aged]
    if not weights.any():
        return []
    births = clock[:, None] - relative_age(middles[aged], linf, k)
    step = min(0.02 / k, 0.03)
    grid = np.arange(births.min() - 20 * step, births.max() + 20 * step, step)
    informative = weights * (1 - middles[aged] / linf)  # nearer L∞, length says less of age
    strength = gaussian_filter1d(np.histogram(births, grid, weights=informative)[0], 3.5)
    peaks, _ = find_peaks(strength, prominence=0.06 * strength.max(), distance=0.17 / step)
    cohorts = []
    for peak in peaks:
        born = grid[peak] + step / 2
        seen = (weights * (np.abs(births - born) < 6 * step)).sum(axis=1)
        shown = years[seen >= min(0.05, seen.max())]
        best = int(np.searchsorted(np.cumsum(seen), seen.sum() / 2))
        length = length_after(clock[best] - born, linf, k)
        main = strength[peak] > 0.3 * strength.max()
        span = shown[0] - 0.3 / k, shown[-1] + 1 / k
        in_cohort = (counts[:, aged] * (np.abs(births - born) < 6 * step))[np.isin(years, shown)]
        modes = _modes(in_cohort, middles[aged], float(np.diff(edges).mean()))
        cohorts.append(Cohort(years[best], length, *span, main, shown, *modes))
    return cohorts


def _lengths(
    cohort: Cohort, draws: dict[str, Array], start: Array | float, times: Array
) -> tuple[Array, Array]:
    """A cohort's lengths at these times, and their derivatives by `start`.

    `start` is its length at `cohort.time`.
    """
    linf, k, *season = (draws[name][:, None] for name in ("Linf", "K", "C", "WP", "burst"))
    left = share_to_grow(growth_time(times, *season) - growth_time(cohort.time, *season), k)
    return linf - (linf - start) * left, left


def growth_band(cohort: Cohort, draws: dict[str, Array], times: Array, prob: float) -> Array:
    """Rows of times, and of the lower, median and upper length of the cohort.

    Where a cohort lies is uncertain too. So each draw's curve is set among the samples' modes by
    least squares, with their errors and a Bayesian bootstrap of the samples.
    """
    rng = np.random.default_rng(0)
    times = times[(times >= cohort.start) & (times <= cohort.end)]
    expected, slopes = _lengths(cohort, draws, cohort.length, cohort.times)
    gaps = rng.normal(cohort.means, cohort.errors, expected.shape) - expected
    weights = rng.exponential(size=gaps.shape) * slopes / cohort.errors**2
    shift = (weights * gaps).sum(axis=1) / (weights * slopes).sum(axis=1)
    start = cohort.length + shift - np.median(shift)
    lengths = _lengths(cohort, draws, start[:, None], times)[0]
    return np.vstack([times, np.quantile(lengths, [(1 - prob) / 2, 0.5, (1 + prob) / 2], axis=0)])
