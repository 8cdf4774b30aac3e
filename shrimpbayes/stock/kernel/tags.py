"""The likelihood of tagged animals' growth, in native code."""

import math

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import fast, strict
from shrimpbayes.native.tape import get, put
from shrimpbayes.native.vector_math import exp, log
from shrimpbayes.stock.kernel.sections import number, section
from shrimpbayes.stock.spec.parts.growth import (
    CLOCK_WEIGHTS,
    LINF,
    LINF_CV,
    SEASON_HARMONICS,
    K,
)
from shrimpbayes.stock.spec.parts.males import MALE_K, MALE_LINF
from shrimpbayes.stock.spec.parts.tags import (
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


@strict
def derive_tag_slope(data: Array, p: Array, address: int) -> None:
    """Fill in the slope of an animal's L∞ on its length at release."""
    mean_release = number(data, TAG_LENGTH)
    variance = number(data, TAG_VARIANCE)
    linf = get(p, LINF, address)
    covariance = get(p, LINF_CV, address) ** 2 * linf * mean_release
    put(p, TAG_SLOPE, covariance / (variance**2 + (covariance * mean_release / linf) ** 2) ** 0.5)


@fast
def observe_tags(p: Array, d: Array, data: Array, values: Array) -> None:
    """Fill in each animal's log likelihood, less its constant. The gradient is added to `d`."""
    release_lengths = section(data, RELEASE_LENGTHS)
    grown = section(data, TAG_GROWTH)
    male = section(data, TAG_MALE)
    years = section(data, YEARS_AT_LIBERTY)
    ends = section(data, TAG_ENDS)
    n = len(release_lengths)
    waves = section(data, TAG_WAVES).reshape((-1, n))
    # By recapture: the time on the clock of growth, and the share of the way to L∞ left after it.
    clock = np.empty(n)
    to_grow = np.empty(n)
    # By recapture: the animal's L∞ less its length at release, the increment's residual, the
    # length that the CVs multiply, and one over the variance.
    length_to_grow = np.empty(n)
    residual = np.empty(n)
    scale = np.empty(n)
    precision = np.empty(n)
    d_residual = np.empty(n)
    d_scale = np.empty(n)
    for i in range(n):
        clock[i] = years[i]
    for h in range(2 * SEASON_HARMONICS):
        wave = waves[h]
        weight = p[CLOCK_WEIGHTS + h]
        for i in range(n):
            clock[i] += weight * wave[i]
    linf = p[LINF]
    k = p[K]
    effect = p[TAG_EFFECT]
    linf_gap = p[MALE_LINF] - linf
    k_gap = p[MALE_K] - k
    slope = p[TAG_SLOPE]
    mean_release = number(data, TAG_LENGTH)
    noise = 2 * p[TAG_SD] ** 2
    cv = p[TAG_CV]
    animal_variance = p[TAG_ANIMAL_CV] ** 2
    for i in range(n):
        linf_of_sex = linf + male[i] * linf_gap
        to_grow[i] = exp(-(k + male[i] * k_gap) * effect * clock[i])
        length_to_grow[i] = (
            linf_of_sex + slope * (release_lengths[i] - mean_release) - release_lengths[i]
        )
        residual[i] = grown[i] - length_to_grow[i] * (1 - to_grow[i])
        scale[i] = linf_of_sex * (1 - to_grow[i])
        precision[i] = 1 / (noise + (cv * scale[i]) ** 2)
        d_residual[i] = 0.5 * log(precision[i])  # kept here until the animal is scored

    start = 0
    d_animal_variance = 0.0
    d_noise = 0.0
    d_cv = 0.0
    for animal, end in enumerate(ends):
        # An animal's covariance is diagonal plus rank one, so three weighted sums give its
        # Mahalanobis distance: of residual² (a), residual · scale (b) and scale² (c).
        a = 0.0
        b = 0.0
        c = 0.0
        for i in range(start, int(end)):
            values[animal] += d_residual[i]
            a += residual[i] ** 2 * precision[i]
            b += residual[i] * scale[i] * precision[i]
            c += scale[i] ** 2 * precision[i]
        determinant_ratio = 1 + animal_variance * c
        degrees = TAG_DEGREES + end - start
        distance = a - animal_variance * b * b / determinant_ratio
        values[animal] -= 0.5 * (
            math.log(determinant_ratio) + degrees * math.log1p(distance / TAG_DEGREES)
        )
        d_a = -0.5 * degrees / (TAG_DEGREES + distance)
        d_determinant_ratio = (
            -0.5 / determinant_ratio + d_a * animal_variance * (b / determinant_ratio) ** 2
        )
        d_b = -2 * d_a * animal_variance * b / determinant_ratio
        d_c = animal_variance * d_determinant_ratio
        d_animal_variance += c * d_determinant_ratio - d_a * b * b / determinant_ratio
        for i in range(start, int(end)):
            r = residual[i]
            h = scale[i]
            d_variance = -precision[i] * (
                0.5 + (d_a * r * r + d_b * r * h + d_c * h * h) * precision[i]
            )
            d_residual[i] = (2 * d_a * r + d_b * h) * precision[i]
            d_scale[i] = (d_b * r + 2 * d_c * h) * precision[i] + 2 * cv * cv * h * d_variance
            d_noise += d_variance
            d_cv += 2 * cv * h * h * d_variance
        start = int(end)

    d_linf = 0.0
    d_linf_gap = 0.0
    d_k = 0.0
    d_k_gap = 0.0
    d_slope = 0.0
    for i in range(n):
        d_linf_of_sex = (d_scale[i] - d_residual[i]) * (1 - to_grow[i])
        d_rate = (
            (d_scale[i] * (linf + male[i] * linf_gap) - d_residual[i] * length_to_grow[i])
            * to_grow[i]
            * effect
        )
        d_linf = d_linf + d_linf_of_sex
        d_linf_gap = d_linf_gap + d_linf_of_sex * male[i]
        d_k = d_k + d_rate * clock[i]
        d_k_gap = d_k_gap + d_rate * clock[i] * male[i]
        d_slope -= d_residual[i] * (1 - to_grow[i]) * (release_lengths[i] - mean_release)
        clock[i] = d_rate * (k + male[i] * k_gap)  # now d(clock)
    for h in range(2 * SEASON_HARMONICS):
        wave = waves[h]
        total = 0.0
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
    d[TAG_ANIMAL_CV] += 2 * p[TAG_ANIMAL_CV] * d_animal_variance
