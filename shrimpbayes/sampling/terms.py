"""The terms from which a log density on unbounded coordinates is built, in native code.

A model's data are one array: a head with the start of each part and the end of the last, and then
the parts.
"""

import math
from typing import Any

import numba
import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.native import vector_math
from shrimpbayes.native.decorators import inlined, strict
from shrimpbayes.native.tape import (
    Traced,
    chain_rule,
    constant,
    coordinate,
    exp,
    log,
    new_tape,
    sweep,
)
from shrimpbayes.priors.distributions import FAMILIES, TAIL_DEGREES, Prior

_CODES = {family: code for code, family in enumerate(FAMILIES)}
FIXED = _CODES["fixed"]
_LOGNORMAL = _CODES["lognormal"]
_NORMAL = _CODES["normal"]
_GAMMA = _CODES["gamma"]
_BETA = _CODES["beta"]
_VONMISES = _CODES["vonmises"]
_LOGT = _CODES["logt"]


def pack(*parts: Any) -> Array:
    """A model's data as one array, from which `section` takes each part."""
    flat = [np.asarray(part, dtype=float).ravel() for part in parts]
    return np.concatenate([np.cumsum([len(flat) + 1, *map(len, flat)]), *flat])


def prior_numbers(prior: Prior, bounds: tuple[float, float] | None = None) -> list[float]:
    """A prior as native code reads it: family, a, b, low and high."""
    return [_CODES[prior.family], prior.a, prior.b, *(bounds or prior.support)]


def within(u: Array, low: float, high: Any) -> Array:
    """The values between `low` and `high` at unbounded coordinates, as in `bounded`."""
    if np.isinf(high).all():
        return np.asarray(low + np.exp(u))
    return np.asarray(low + (high - low) * (1 + np.tanh(u / 2)) / 2)


def coordinate_of(values: Array, low: float, high: Any) -> Array:
    """The inverse of `within`."""
    above = np.maximum(values - low, 1e-12)
    if np.isinf(high).all():
        return np.asarray(np.log(above))
    return np.asarray(np.log(above / np.maximum(high - values, 1e-12)))


def start_for(prior: Prior) -> float:
    """The coordinate of about a prior's median."""
    return float(np.log(prior.quantile(0.5))) if prior.support[1] == np.inf else 0.0


@inlined
def section(data: Array, which: int) -> Array:
    """One of the parts that `pack` joined."""
    return data[int(data[which]) : int(data[which + 1])]


@strict
def begin(size: int, position: Any, packed: Any, room: int) -> tuple[Array, Array, Array, int]:
    """A density's coordinates, its data, and a tape with `room` steps for each number in them."""
    data = numba.carray(packed, int(packed[int(packed[0]) - 1]))
    storage, tape = new_tape(np.int64(size), 200 + room * (len(data) + np.int64(size)))
    return numba.carray(position, size), data, storage, tape


@strict
def finish(storage: Array, total: Traced, size: int, slope: Any, value: Any) -> int:
    """Hand nutpie the log density and its gradient."""
    gradient = numba.carray(slope, size)
    sweep(storage, total, np.empty((2, 0)), np.empty(0), gradient)
    value[0] = check = total.value
    for i in range(len(gradient)):
        check += gradient[i]
    return 0 if math.isfinite(check) else 1


@strict
def log_prior(row: Array, traced: Traced) -> Traced:
    """A prior's log density, less its constant. `row` is family, a, b, low, high."""
    family = row[0]
    a = row[1]
    b = row[2]
    x = traced.value
    value = 0.0
    slope = 0.0
    if family == _LOGNORMAL:
        score = math.log(x / a) / b
        value = -0.5 * score**2 - math.log(x)
        slope = -(score / b + 1) / x
    elif family == _LOGT:
        score = math.log(x / a) / b
        value = -0.5 * (TAIL_DEGREES + 1) * math.log1p(score**2 / TAIL_DEGREES) - math.log(x)
        slope = -((TAIL_DEGREES + 1) * score / (TAIL_DEGREES + score**2) / b + 1) / x
    elif family == _NORMAL:
        value = -0.5 * ((x - a) / b) ** 2
        slope = -(x - a) / b**2
    elif family == _GAMMA:
        shape = (a / b) ** 2
        rate = a / b**2
        value = (shape - 1) * math.log(x) - rate * x
        slope = (shape - 1) / x - rate
    elif family == _BETA:
        value = (a - 1) * math.log(x) + (b - 1) * math.log(1 - x)
        slope = (a - 1) / x - (b - 1) / (1 - x)
    elif family == _VONMISES:
        angle = 2 * math.pi * (x - a)
        value = b * math.cos(angle)
        slope = -2 * math.pi * b * math.sin(angle)
    return chain_rule(traced, value, slope)


@strict
def bounded(u: Traced, low: float, high: Traced) -> tuple[Traced, Traced]:
    """A value between its bounds, and the log Jacobian.

    A fixed value keeps its coordinate, as an idle standard normal, so the layout never changes.
    """
    if low == high.value:
        return high, -0.5 * u * u
    if high.value == np.inf:
        return low + exp(u), u
    share = 1 / (1 + exp(-1.0 * u))
    return low + (high - low) * share, log((high - low) * share * (1 - share))


@strict
def scalar(x: Array, index: int, row: Array, tape: int) -> tuple[Traced, Traced]:
    """A value with the prior of `prior_numbers`, and the log prior of its coordinate."""
    value, log_jacobian = bounded(coordinate(x, index, tape), row[3], constant(row[4], tape))
    return value, log_jacobian + log_prior(row, value)


@strict
def log_normal(x: Array, index: int, median: float, sd: float, tape: int) -> tuple[Traced, Traced]:
    """A value with a log-normal prior, and the log prior of its standard normal coordinate."""
    u = coordinate(x, index, tape)
    return median * exp(sd * u), -0.5 * u * u


@strict
def half_normal(x: Array, index: int, scale: float, tape: int) -> tuple[Traced, Traced]:
    """A value with a half-normal prior, and the log prior of its coordinate, log(value / scale)."""
    u = coordinate(x, index, tape)
    return scale * exp(u), u - 0.5 * exp(2 * u)


@strict
def _log_rising(x: Traced, steps: float) -> Traced:
    """log Γ(x + steps) − log Γ(x). Past 1e9 that is mostly rounding, so it is refused."""
    above, slope_above = vector_math.log_gamma(x.value + steps)
    below, slope_below = vector_math.log_gamma(x.value)
    return chain_rule(x, above - below if x.value < 1e9 else np.nan, slope_above - slope_below)


@strict
def beta_binomial(count: float, trials: float, share: Traced, precision: Traced) -> Traced:
    """The log likelihood, less its constant."""
    hits = _log_rising(share * precision, count)
    misses = _log_rising((1 - share) * precision, trials - count)
    return hits + misses - _log_rising(precision, trials)


@strict
def negative_binomial(count: float, mean: Traced, size: Traced) -> Traced:
    """The log likelihood, less its constant."""
    mean_plus_size = mean + size
    return (
        _log_rising(size, count)
        + size * log(size / mean_plus_size)
        + count * log(mean / mean_plus_size)
    )


@strict
def normal(gap: Traced, variance: Traced) -> Traced:
    """The log likelihood, less its constant."""
    return -0.5 * (gap * gap / variance + log(variance))
