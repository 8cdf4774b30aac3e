"""From the sampler's coordinates to scalars and effects, with their log priors, in native code.

Each `fill_` function of the kernel puts parameters on the tape `p`, and returns their log prior.
"""

import math

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import strict
from shrimpbayes.native.tape import (
    Traced,
    constant,
    coordinate,
    exp,
    get,
    log,
    log_normal_cdf,
    put,
)
from shrimpbayes.sampling.terms import bounded, log_prior
from shrimpbayes.stock.kernel.sections import prior_row, vector_places
from shrimpbayes.stock.spec.declarations import SCALARS
from shrimpbayes.stock.spec.layout import PRIOR_HIGH, PRIOR_LOW
from shrimpbayes.stock.spec.parts.lengths import PRECISION

_ROOT_SCALES = np.array([scalar.root_scale for scalar in SCALARS])


@strict
def _between(u: Traced, low: float, high: Traced) -> tuple[Traced, Traced]:
    """`bounded` by the normal distribution function, which has no long tail at a bound."""
    return low + (high - low) * exp(log_normal_cdf(u)), log(high - low) - 0.5 * u * u


@strict
def _softplus_power(u: Traced, scale: float, power: int) -> tuple[Traced, Traced]:
    """scale · softplus(u) ^ power, and the log Jacobian: see `Scalar.root_scale`."""
    soft = log(1 + exp(u))
    return scale * soft**power, (power - 1) * log(soft) + u - soft


@strict
def fill_scalar(data: Array, p: Array, which: int, u: Traced, most: Traced, tie: Traced) -> Traced:
    """Fill in a scalar from its coordinate, below `most`, and return its log prior.

    The prior is that of the scalar over `tie`.
    """
    row = prior_row(data, which)
    low = row[PRIOR_LOW]
    top = row[PRIOR_HIGH]
    high = most if low < top and most.value < top else constant(top, u.tape)
    if low < high.value < np.inf:
        value, log_jacobian = _between(u, low, high)
    elif low < high.value and _ROOT_SCALES[which]:
        value, log_jacobian = _softplus_power(
            u, _ROOT_SCALES[which], -2 if which == PRECISION else 2
        )
    else:
        value, log_jacobian = bounded(u, low, high)
    put(p, which, value)
    return log_jacobian + log_prior(row, value / tie) - log(tie)


@strict
def fill_ar1(
    x: Array, data: Array, p: Array, which: int, sd: Traced, information: float, correlation: float
) -> Traced:
    """Fill in a vector of AR(1) effects with this stationary SD.

    Their coordinates are in units of about the effects' posterior SD, so that neither a small
    `sd` nor strong data make a funnel.
    """
    start, stop, place = vector_places(data, which)
    squeeze = 1 / (1 + information * sd * sd)
    scale = sd * squeeze**0.5
    squares = 0.0 * sd
    for i in range(start, stop):
        raw = coordinate(x, place + i - start, sd.tape)
        effect = scale * raw
        if i > start:
            effect = correlation * get(p, i - 1, sd.tape) + math.sqrt(1 - correlation**2) * effect
        put(p, i, effect)
        squares += raw * raw
    return 0.5 * ((stop - start) * log(squeeze) - squeeze * squares)


@strict
def add_normals(total: Traced, x: Array, data: Array, p: Array, which: int) -> Traced:
    """Fill in a vector of standard normal effects, and add their log prior to `total`."""
    start, stop, place = vector_places(data, which)
    for i in range(start, stop):
        effect = coordinate(x, place + i - start, total.tape)
        put(p, i, effect)
        total -= 0.5 * effect * effect
    return total
