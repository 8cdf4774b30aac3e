"""The cohorts that show in the histograms, and their growth curves."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks

from shrimpbayes.biology.growth import growth_time, relative_age
from shrimpbayes.biology.types import Array
from shrimpbayes.results.intervals import unwrap


@dataclass(frozen=True)
class Cohort:
    """It was of `length` at `time`, and shows from `start` to `end`."""

    time: float
    length: float
    start: float
    end: float
    main: bool


def visible_cohorts(
    years: Array, edges: Array, counts: Array, draws: dict[str, Array]
) -> list[Cohort]:
    """Each class of each sample is traced back to its birth; the peaks of births are the cohorts.

    Every sample counts about alike, as it does to the eye.
    """
    linf, k, c, burst = (float(np.median(draws[name])) for name in ("Linf", "K", "C", "burst"))
    clock = growth_time(years, c, float(np.median(unwrap(draws["WP"]))), burst)
    middles = (edges[1:] + edges[:-1]) / 2
    aged = (middles > 0) & (middles < 0.9 * linf)
    weights = (counts / (counts.sum(axis=1, keepdims=True) + 20))[:, aged]
    if not weights.any():
        return []
    births, step = clock[:, None] - relative_age(middles[aged], linf, k), min(0.02 / k, 0.03)
    grid = np.arange(births.min() - 20 * step, births.max() + 20 * step, step)
    informative = weights * (1 - middles[aged] / linf)  # nearer L∞, length says less of age
    strength = gaussian_filter1d(np.histogram(births, grid, weights=informative)[0], 3.5)
    peaks = find_peaks(strength, prominence=0.06 * strength.max(), distance=max(0.17 / step, 1))[0]
    cohorts = []
    for peak in peaks:
        born = grid[peak] + step / 2
        seen = (weights * (np.abs(births - born) < 6 * step)).sum(axis=1)
        shown = years[seen >= min(0.05, seen.max())]
        best = int(np.searchsorted(np.cumsum(seen), seen.sum() / 2))
        length = linf * (1 - np.exp(-k * (clock[best] - born)))
        main = strength[peak] > 0.3 * strength.max()
        cohorts.append(Cohort(years[best], length, shown[0] - 0.3 / k, shown[-1] + 1 / k, main))
    return cohorts


def growth_band(cohort: Cohort, draws: dict[str, Array], times: Array, prob: float) -> Array:
    """Rows of times, and of the lower, median and upper length of the cohort."""
    times = times[(times >= cohort.start) & (times <= cohort.end)]
    linf, k, *season = (draws[name][:, None] for name in ("Linf", "K", "C", "WP", "burst"))
    grown = growth_time(times, *season) - growth_time(cohort.time, *season)
    lengths = linf - (linf - cohort.length) * np.exp(-k * grown)
    return np.vstack([times, np.quantile(lengths, [(1 - prob) / 2, 0.5, (1 + prob) / 2], axis=0)])
