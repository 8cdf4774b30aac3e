"""exp, log, the normal tail and log-gamma as straight-line arithmetic, of a float or of `Lanes`."""

import math
from typing import Any

import numpy as np

from shrimpbayes.native.decorators import inlined
from shrimpbayes.native.lanes import Lanes, exponent, if_less, magnitude, nearest, two_to

_LN2 = math.log(2)
_ROOT_TWO = math.sqrt(2)


def _series(function: Any, degree: int, low: float, high: float) -> tuple[float, ...]:
    """A polynomial close to `function` from `low` to `high`, highest power first."""
    fitted = np.polynomial.Chebyshev.interpolate(function, degree, domain=[low, high])
    return tuple(map(float, fitted.convert(kind=np.polynomial.Polynomial).coef[::-1]))


def _scaled_tail(t: Any) -> list[float]:
    """The upper normal tail over exp(−z²/2), where t = 1 / (1 + z/4)."""
    return [0.5 * math.erfc(z / math.sqrt(2)) * math.exp(z * z / 2) for z in 4 / t - 4]


def _log_over_ratio(square: Any) -> Any:
    """log((1 + r) / (1 − r)) / r, from r²."""
    return 2 * np.arctanh(np.sqrt(square)) / np.sqrt(square)


_TAIL_SERIES = _series(_scaled_tail, 13, 4 / 13, 1)
_TWO_POWER_SERIES = _series(np.exp2, 8, -0.5, 0.5)
_LOG_SERIES = _series(_log_over_ratio, 7, 0, 0.03)


@inlined
def at_most(x: Lanes, limit: Lanes) -> Lanes:
    """NaN stays NaN, here and in `at_least`."""
    return if_less(limit, x, limit, x)


@inlined
def at_least(x: Lanes, limit: Lanes) -> Lanes:
    return if_less(x, limit, limit, x)


@inlined
def _polynomial(series: tuple[float, ...], x: Lanes) -> Lanes:
    """Of an even number of terms, taken in pairs so that each need not wait for the last."""
    value = series[0] * x + series[1]
    square = x * x
    for i in range(2, len(series), 2):
        value = value * square + (series[i] * x + series[i + 1])
    return value


@inlined
def exp(x: Lanes) -> Lanes:
    doublings = at_most(at_least(x * (1 / _LN2), -1000.0), 1000.0)
    power = nearest(doublings)
    r = doublings - power
    c8, c7, c6, c5, c4, c3, c2, c1, c0 = _TWO_POWER_SERIES
    square = r * r
    low = c0 + c1 * r + square * (c2 + c3 * r)
    high = c4 + c5 * r + square * (c6 + c7 * r + c8 * square)
    return (low + square * square * high) * two_to(power)


@inlined
def log(x: Lanes) -> Lanes:
    """For x from 1e-305 to 1e305 only."""
    power = exponent(x * _ROOT_TWO)
    base = two_to(power)
    ratio = (x - base) / (x + base)
    return ratio * _polynomial(_LOG_SERIES, ratio * ratio) + power * _LN2


@inlined
def sigmoid(x: Lanes) -> Lanes:
    return 1.0 / (1.0 + exp(-1.0 * x))


@inlined
def normal(z: Lanes) -> tuple[Lanes, Lanes]:
    """The standard normal distribution function and density."""
    size = at_most(magnitude(z), 12.0)  # smaller tails would be slow subnormal numbers
    bell = exp(-0.5 * size * size)
    tail = bell * _polynomial(_TAIL_SERIES, 4.0 / (4.0 + size))
    return if_less(z, 0.0, tail, 1.0 - tail), bell * (1 / math.sqrt(2 * math.pi))


@inlined
def log_gamma(x: Lanes) -> tuple[Lanes, Lanes]:
    """log Γ(x) and its derivative, by Stirling's series six steps up."""
    u = x * (x + 5)
    product = u * (u + 4) * (u + 6)  # x (x+1) ... (x+5)
    slope = (3 * u * u + 20 * u + 24) * (2 * x + 5)
    y = x + 6
    log_y = log(y)
    inverse = 1 / y
    square = inverse * inverse
    series = inverse * (1 / 12 - square * (1 / 360 - square * (1 / 1260 - square * (1 / 1680))))
    change = square * (1 / 12 - square * (1 / 120 - square * (1 / 252 - square * (1 / 240))))
    value = (y - 0.5) * log_y - y + 0.5 * math.log(2 * math.pi) + series - log(product)
    return value, log_y - 0.5 * inverse - change - slope / product
