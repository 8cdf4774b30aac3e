"""ELEFAN I's explained sum of peaks, in native code."""

import math

import numpy as np

from shrimpbayes.biology.growth import growth_time
from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import fast, from_python

_growth_time = fast(growth_time)


@from_python("f8[:, ::1], f8[::1], f8[::1], f8[:, ::1], i8[:, ::1]")
def explained_peaks(
    curves: Array, times: Array, edges: Array, scores: Array, peaks: Array
) -> Array:
    """ESP of each curve: a row of L∞, K, C, WP and the time of year of zero length.

    One cohort is born a year, and is followed to 95% of L∞. A peak counts once, at the highest
    point that any cohort passes through; `peaks` numbers them, with 0 for troughs.
    """
    totals = np.zeros(len(curves))
    for row in range(len(curves)):
        linf = curves[row, 0]
        k = curves[row, 1]
        c = curves[row, 2]
        winter_point = curves[row, 3]
        anchor = curves[row, 4]
        born = _growth_time(anchor, c, winter_point)
        a_year = math.exp(-k)
        for s in range(len(times)):
            years = math.floor(times[s] - anchor)
            to_grow = math.exp(-k * (_growth_time(times[s], c, winter_point) - years - born))
            place = 0
            last = -1
            peak = 0
            best = 0.0
            while to_grow >= 0.05 and linf * (1 - to_grow) < edges[-1]:
                length = linf * (1 - to_grow)
                to_grow = to_grow * a_year
                while edges[place + 1] <= length:
                    place += 1
                if length < edges[0] or place == last:
                    continue
                last = place
                score = scores[s, place]
                if peaks[s, place] and peaks[s, place] == peak:
                    totals[row] += max(score - best, 0.0)
                    best = max(score, best)
                else:
                    totals[row] += score
                    peak = peaks[s, place]
                    best = score
    return totals
