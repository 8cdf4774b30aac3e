"""Selectivity: the share of the animals of each length that a gear catches."""

import numpy as np

from shrimpbayes.biology.types import Array, Number

#: A logistic curve climbs from 25% to 75% over this many units of its argument.
QUARTILES = float(2 * np.log(3))


def logistic(length: Number, l50: Number, selection_range: Number) -> Number:
    """Probability of capture; `selection_range` is L75 − L25."""
    return 0.5 + 0.5 * np.tanh(0.5 * QUARTILES * (length - l50) / selection_range)


def falling_arm(length: Number, d50: Number, dome_range: Number) -> Number:
    """The share of large animals that is still within the gear's reach. It is a half at `d50`."""
    return logistic(-length, -d50, dome_range)


def selection(
    length: Number,
    l50: Number,
    selection_range: Number,
    d50: Number = None,
    dome_range: Number = None,
) -> Number:
    """Logistic selectivity; or with `d50`, a dome whose height is not yet scaled to one."""
    rising = logistic(length, l50, selection_range)
    return rising if d50 is None else rising * falling_arm(length, d50, dome_range)


def mean_logistic(ends: Array, middles: Array, l50: Array, selection_range: Array) -> Array:
    """The mean of `logistic` over the lengths of each step of growth, along the first axis.

    The mean is exact, so a knife edge is no trouble. A step so short that the exact form would be
    mostly rounding takes the value at its middle.
    """
    score = QUARTILES * (ends - l50) / selection_range
    integral = np.maximum(score, 0) + np.log(1 + np.exp(-np.minimum(np.abs(score), 60)))
    rise = np.diff(score, axis=0)
    mean = logistic(middles, l50, selection_range)
    np.divide(np.diff(integral, axis=0), rise, out=mean, where=rise > 0.05)
    return np.asarray(mean)


def peak_length(l50: Number, selection_range: Number, d50: Number, dome_range: Number) -> Number:
    """Where a dome is highest: the log slopes of its arms cancel. Found by Newton's method."""
    up = QUARTILES / selection_range
    down = QUARTILES / dome_range
    length = (up * l50 + down * d50 + np.log(up / down)) / (up + down)
    for _ in range(3):
        passed = 1 + np.exp(up * (length - l50))
        ahead = 1 + np.exp(down * (d50 - length))
        gap = np.log(up * ahead / (down * passed))
        length = length + gap / (up * (1 - 1 / passed) + down * (1 - 1 / ahead))
    return length


def peak_selection(l50: Number, selection_range: Number, d50: Number, dome_range: Number) -> Number:
    """The height of a dome. Selectivity is `selection` over this, so F is the rate at its peak."""
    arms = l50, selection_range, d50, dome_range
    return selection(peak_length(*arms), *arms)
