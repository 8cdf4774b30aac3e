"""ELEFAN I's explained sum of peaks, in native code."""

import math

import numpy as np

from shrimpbayes.biology.growth import growth_time
from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import entry, helper

_growth_time = helper(growth_time)


@entry("f8[:, ::1], f8[::1], f8[::1], f8[:, ::1], i8[:, ::1]")
def explained_peaks(
    curves: Array, times: Array, edges: Array, scores: Array, peaks: Array
) -> Array:
    """ESP of each curve: a row of L∞, K, C, WP and the time of year of zero length.

    One cohort is born a year, and is followed to 95% of L∞. A peak counts once, at the highest
    point that any cohort passes through; `peaks` numbers them, with 0 for troughs.
    """
    totals = np.zeros(len(curves))
    for row in range(len(curves)):
        linf, k, c, winter_point, anchor = (
            curves[row, 0],
            curves[row, 1],
            curves[row, 2],
            curves[row, 3],
            curves[row, 4],
        )
        born, a_year = _growth_time(anchor, c, winter_point), math.exp(-k)
        for s in range(len(times)):
            years = math.floor(times[s] - anchor)
            to_grow = math.exp(-k * (_growth_time(times[s], c, winter_point) - years - born))
            place, last, peak, best = 0, -1, 0, 0.0
            while to_grow >= 0.05 and linf * (1 - to_grow) < edges[-1]:
                length, to_grow = linf * (1 - to_grow), to_grow * a_year
                while edges[place + 1] <= length:
                    place += 1
                if length < edges[0] or place == last:
                    continue
                last, score = place, scores[s, place]
                if peaks[s, place] and peaks[s, place] == peak:
                    totals[row] += max(score - best, 0.0)
                    best = max(score, best)
                else:
                    totals[row] += score
                    peak, best = peaks[s, place], score
    return totals
