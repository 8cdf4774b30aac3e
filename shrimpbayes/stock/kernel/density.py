"""The log posterior of the stock model on the sampler's unbounded coordinates, in native code."""

import math
from typing import Any

import numba
import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import density, from_python, strict
from shrimpbayes.native.tape import (
    Traced,
    constant,
    coordinate,
    exp,
    get,
    log,
    new_tape,
    put,
    sweep,
)
from shrimpbayes.stock.kernel.fishing import add_f_effects, derive_f
from shrimpbayes.stock.kernel.growth import (
    derive_anchor_age,
    derive_clock,
    fill_growth_rates,
    fill_season,
)
from shrimpbayes.stock.kernel.likelihood import evaluate
from shrimpbayes.stock.kernel.males import derive_males
from shrimpbayes.stock.kernel.misfit import add_misfit
from shrimpbayes.stock.kernel.mortality import derive_m_slope, formula_prior
from shrimpbayes.stock.kernel.priors import fill_ar1, fill_scalar
from shrimpbayes.stock.kernel.recruitment import fill_waves
from shrimpbayes.stock.kernel.sections import fleet_count, number, prior_row, section
from shrimpbayes.stock.kernel.selectivity import derive_dome
from shrimpbayes.stock.kernel.tags import derive_tag_slope
from shrimpbayes.stock.spec.declarations import SCALARS, along_the_cohorts
from shrimpbayes.stock.spec.layout import PRIOR_LOW, PRIOR_PLACE, WIDTH
from shrimpbayes.stock.spec.parts.fishing import FISHING_FLEETS, RELATIVE_F
from shrimpbayes.stock.spec.parts.growth import (
    K_CV,
    K_CV_WEIGHT,
    LINF,
    LINF_CV,
    K,
)
from shrimpbayes.stock.spec.parts.lengths import PRECISION
from shrimpbayes.stock.spec.parts.males import (
    LINF_LINK,
    MALE_K,
    MALE_LINF,
    SEXES,
    USUAL_LINF,
)
from shrimpbayes.stock.spec.parts.mortality import FORMULA, M, Z
from shrimpbayes.stock.spec.parts.tags import TAG_ENDS

_SHARED = np.array([i for i, s in enumerate(SCALARS) if not s.derived and not s.of_fleet])
_OF_FLEET = np.array([i for i, s in enumerate(SCALARS) if s.of_fleet])
_SERIES = tuple((which, *series) for which, series in along_the_cohorts().items())


@strict
def _fill_scalars(x: Array, data: Array, p: Array, which: Array, address: int) -> Traced:
    """Fill in the scalars `which`, and return their log prior. K, C and WP are filled in elsewhere.

    The coordinates of the CVs of L∞ and K are their total and their ratio. That change of variables
    has a Jacobian of one.
    """
    total = constant(0.0, address)
    ratio = coordinate(x, int(prior_row(data, K_CV)[PRIOR_PLACE]), address)
    variation = coordinate(x, int(prior_row(data, LINF_CV)[PRIOR_PLACE]), address) - 0.5 * log(
        1 + K_CV_WEIGHT * exp(2 * ratio)
    )
    for i in which:
        place = int(prior_row(data, i)[PRIOR_PLACE])
        if place < 0:
            put(p, i, constant(prior_row(data, i)[PRIOR_LOW], address))
        elif i != K and i != MALE_K:
            u = coordinate(x, place, address)
            if i == LINF_CV:
                u = variation
            elif i == K_CV:
                u = variation + ratio
            most = get(p, Z, address) if i == M else constant(np.inf, address)
            tie = constant(1.0, address)
            if i == MALE_LINF:
                larger = get(p, LINF, address) / number(data, USUAL_LINF)
                tie = larger ** number(data, LINF_LINK)
            total += fill_scalar(data, p, i, u, most, tie)
    return total


@strict
def _fill_stock(x: Array, data: Array, p: Array, address: int) -> Traced:
    """Fill in all that the fleets share."""
    total = _fill_scalars(x, data, p, _SHARED, address)
    total += fill_season(x, data, p, address) + fill_waves(x, data, p, address)
    for which, sd, correlation, information in _SERIES:
        total += fill_ar1(x, data, p, which, get(p, sd, address), information, correlation)
    total += fill_growth_rates(x, data, p, address)
    if len(section(data, FORMULA)):
        total += formula_prior(section(data, FORMULA), p, address)
    derive_m_slope(data, p, address)
    total = add_misfit(total, x, data, p)
    derive_clock(p, address)
    derive_anchor_age(data, p, address)
    if len(section(data, TAG_ENDS)):
        derive_tag_slope(data, p, address)
    return total


@strict
def _constrain(x: Array, packed: Array) -> tuple[Traced, Array, Array]:
    """The log prior at `x`, every fleet's parameters in a row as kept nodes, and their tape."""
    first = section(packed, 0)
    fleets = fleet_count(packed)
    width = int(number(first, WIDTH))
    fishing = int(number(first, FISHING_FLEETS))
    storage, address = new_tape(len(x), 700 + 500 * fleets + 12 * len(x))
    p = np.zeros((fleets, 2, width))
    total = _fill_stock(x, first, p[0], address)
    all_relative = constant(0.0, address)
    for fleet in range(1, fleets):
        for i in range(width):
            put(p[fleet], i, get(p[0], i, address))
    for fleet in range(fleets):
        total += _fill_scalars(x, section(packed, fleet), p[fleet], _OF_FLEET, address)
        total = add_f_effects(total, x, section(packed, fleet), p[fleet])
        if fleet < fishing:
            all_relative += get(p[fleet], RELATIVE_F, address)
    kept = np.empty((2, fleets * width))
    for fleet in range(fleets):
        peak = derive_dome(section(packed, fleet), p[fleet], address)
        if fleet < fishing:
            derive_f(p[fleet], all_relative, peak)
        if number(first, SEXES) > 1:
            derive_males(p[fleet], address)
        for i in range(width):
            put(kept, fleet * width + i, get(p[fleet], i, address))
    return total, kept, storage


@density
def log_density(size: int, position: Any, slope: Any, value: Any, pointer: Any) -> int:
    """The log posterior and its gradient, as nutpie asks for them. Returns 1 if not finite."""
    x = numba.carray(position, size)
    gradient = numba.carray(slope, size)
    data_length = int(pointer[int(pointer[0]) - 1])  # where the last section ends
    packed = numba.carray(pointer, data_length + 1)
    prior, p, storage = _constrain(x, packed)
    parts, d_p, _, _, _ = evaluate(p[0], packed)
    sweep(storage, prior, p, d_p, gradient)
    check = prior.value
    for part in parts:
        check += part
    value[0] = check
    for i in range(len(gradient)):
        check += gradient[i]
    for i in range(PRECISION, p.shape[1], p.shape[1] // fleet_count(packed)):
        if not p[0, i] < 1e10:  # differences of log-gamma would be mostly rounding
            return 1
    return 0 if math.isfinite(check) else 1


@from_python("f8[:, ::1], f8[::1]")
def constrain(points: Array, packed: Array) -> Array:
    """The kernel's parameters at each point."""
    parameters = np.empty(
        (len(points), fleet_count(packed) * int(number(section(packed, 0), WIDTH)))
    )
    for row in range(len(points)):
        p = _constrain(points[row], packed)[1]
        for i in range(parameters.shape[1]):
            parameters[row, i] = p[0, i]
    return parameters
