"""The likelihood of tagged animals' growth, in native code."""

import math

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import exact, helper
from shrimpbayes.native.tape import get, put
from shrimpbayes.native.vector_math import exp, log
from shrimpbayes.stock.kernel.sections import number, section
from shrimpbayes.stock.parts.growth import (
    CLOCK_WEIGHTS,
    LINF,
    LINF_CV,
    SEASON_HARMONICS,
    K,
)
from shrimpbayes.stock.parts.males import MALE_K, MALE_LINF
from shrimpbayes.stock.parts.tags import (
    RELEASE_LENGTHS,
    TAG_ANIMAL_CV,
    TAG_CV,
    TAG_DEGREES,
    TAG_EFFECT,
    TAG_ENDS,
    TAG_GROWTH,
    TAG_LENGTH,
    TAG_MALE,
    TAG_SD,
    TAG_SLOPE,
    TAG_VARIANCE,
    TAG_WAVES,
    YEARS_AT_LIBERTY,
)


@exact
def derive_tag_slope(data: Array, p: Array, address: int) -> None:
    usual, variance, linf = (
        number(data, TAG_LENGTH),
        number(data, TAG_VARIANCE),
        get(p, LINF, address),
    )
    covariance = get(p, LINF_CV, address) ** 2 * linf * usual
    put(p, TAG_SLOPE, covariance / (variance**2 + (covariance * usual / linf) ** 2) ** 0.5)


@helper
def observe_tags(p: Array, d: Array, data: Array, values: Array) -> None:
    """Fill in each animal's log likelihood, less its constant. The gradient is added to `d`."""
    first, grown, male = (
        section(data, RELEASE_LENGTHS),
        section(data, TAG_GROWTH),
        section(data, TAG_MALE),
    )
    years, ends, n = section(data, YEARS_AT_LIBERTY), section(data, TAG_ENDS), len(first)
    waves = section(data, TAG_WAVES).reshape((-1, n))
    # By recapture: the time on the clock of growth, the share of the way to L∞ that it leaves, ...
    clock, to_grow = np.empty(n), np.empty(n)
    # ... that way in length, the increment's error, the scale of its variation, and 1 / variance.
    room, error, reach, inverse = np.empty(n), np.empty(n), np.empty(n), np.empty(n)
    d_error, d_reach = np.empty(n), np.empty(n)
    for i in range(n):
        clock[i] = years[i]
    for h in range(2 * SEASON_HARMONICS):
        wave, weight = waves[h], p[CLOCK_WEIGHTS + h]
        for i in range(n):
            clock[i] += weight * wave[i]
    linf, k, effect = p[LINF], p[K], p[TAG_EFFECT]
    linf_gap, k_gap, slope = p[MALE_LINF] - linf, p[MALE_K] - k, p[TAG_SLOPE]
    usual, noise, cv = number(data, TAG_LENGTH), 2 * p[TAG_SD] ** 2, p[TAG_CV]
    shared = p[TAG_ANIMAL_CV] ** 2
    for i in range(n):
        own = linf + male[i] * linf_gap
        to_grow[i] = exp(-(k + male[i] * k_gap) * effect * clock[i])
        room[i] = own + slope * (first[i] - usual) - first[i]
        error[i], reach[i] = grown[i] - room[i] * (1 - to_grow[i]), own * (1 - to_grow[i])
        inverse[i] = 1 / (noise + (cv * reach[i]) ** 2)
        d_error[i] = 0.5 * log(inverse[i])  # kept here until the animal is scored

    start, d_shared, d_noise, d_cv = 0, 0.0, 0.0, 0.0
    for animal, end in enumerate(ends):
        a, b, c = 0.0, 0.0, 0.0
        for i in range(start, int(end)):
            values[animal] += d_error[i]
            a += error[i] ** 2 * inverse[i]
            b += error[i] * reach[i] * inverse[i]
            c += reach[i] ** 2 * inverse[i]
        spread, degrees = 1 + shared * c, TAG_DEGREES + end - start
        distance = a - shared * b * b / spread
        values[animal] -= 0.5 * (math.log(spread) + degrees * math.log1p(distance / TAG_DEGREES))
        d_a = -0.5 * degrees / (TAG_DEGREES + distance)
        d_spread = -0.5 / spread + d_a * shared * (b / spread) ** 2
        d_b, d_c = -2 * d_a * shared * b / spread, shared * d_spread
        d_shared += c * d_spread - d_a * b * b / spread
        for i in range(start, int(end)):
            r, h = error[i], reach[i]
            d_variance = -inverse[i] * (
                0.5 + (d_a * r * r + d_b * r * h + d_c * h * h) * inverse[i]
            )
            d_error[i] = (2 * d_a * r + d_b * h) * inverse[i]
            d_reach[i] = (d_b * r + 2 * d_c * h) * inverse[i] + 2 * cv * cv * h * d_variance
            d_noise += d_variance
            d_cv += 2 * cv * h * h * d_variance
        start = int(end)

    d_linf, d_linf_gap, d_k, d_k_gap, d_slope = 0.0, 0.0, 0.0, 0.0, 0.0
    for i in range(n):
        d_own = (d_reach[i] - d_error[i]) * (1 - to_grow[i])
        d_rate = (
            (d_reach[i] * (linf + male[i] * linf_gap) - d_error[i] * room[i]) * to_grow[i] * effect
        )
        d_linf, d_linf_gap = d_linf + d_own, d_linf_gap + d_own * male[i]
        d_k, d_k_gap = d_k + d_rate * clock[i], d_k_gap + d_rate * clock[i] * male[i]
        d_slope -= d_error[i] * (1 - to_grow[i]) * (first[i] - usual)
        clock[i] = d_rate * (k + male[i] * k_gap)  # now d(clock)
    for h in range(2 * SEASON_HARMONICS):
        wave, total = waves[h], 0.0
        for i in range(n):
            total += wave[i] * clock[i]
        d[CLOCK_WEIGHTS + h] += total
    d[LINF] += d_linf - d_linf_gap
    d[MALE_LINF] += d_linf_gap
    d[K] += d_k - d_k_gap
    d[MALE_K] += d_k_gap
    d[TAG_EFFECT] += (d_k * k + d_k_gap * k_gap) / effect
    d[TAG_SLOPE] += d_slope
    d[TAG_SD] += 4 * p[TAG_SD] * d_noise
    d[TAG_CV] += d_cv
    d[TAG_ANIMAL_CV] += 2 * p[TAG_ANIMAL_CV] * d_shared
