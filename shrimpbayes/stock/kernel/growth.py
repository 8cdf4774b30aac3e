"""Growth and its adjoints, in native code."""

import math

import numpy as np

from shrimpbayes.biology.growth import BURST_WAVES, TWO_PI
from shrimpbayes.biology.types import Array
from shrimpbayes.native import vector_math
from shrimpbayes.native.decorators import fast, in_place, strict
from shrimpbayes.native.lanes import every, if_less, in_lanes, sum_of
from shrimpbayes.native.tape import (
    Traced,
    arctan2,
    chain_rule,
    constant,
    coordinate,
    cos,
    exp,
    get,
    log,
    put,
    sin,
)
from shrimpbayes.native.vector_math import at_most
from shrimpbayes.sampling.terms import FIXED, bounded, log_prior
from shrimpbayes.stock.kernel.cohorts import Cohorts, any_observed, window
from shrimpbayes.stock.kernel.priors import fill_scalar
from shrimpbayes.stock.kernel.sections import (
    number,
    prior_row,
    section,
    section_in_lanes,
    vector,
    vector_places,
)
from shrimpbayes.stock.spec.grid import ANCHOR_TERMS
from shrimpbayes.stock.spec.layout import (
    PRIOR_FAMILY,
    PRIOR_FIRST,
    PRIOR_HIGH,
    PRIOR_LOW,
    PRIOR_PLACE,
)
from shrimpbayes.stock.spec.parts.growth import (
    AGE_RATIO,
    ANCHOR,
    ANCHOR_AGE,
    BURST,
    CLOCK_WEIGHTS,
    K_DEVIATION_WEIGHTS,
    K_DEVIATIONS,
    LINF,
    SAMPLED_K,
    SEASON,
    SEASON_HARMONICS,
    TIE_LINF,
    TIE_SLOPE,
    TIME_WAVES,
    WEIGHT_POWER,
    WP,
    YEAR_CLASS_BASIS,
    C,
    K,
)
from shrimpbayes.stock.spec.parts.males import (
    K_LINK,
    MALE_K,
    MALE_LINF,
    MALE_SAMPLED_K,
    MALE_TIE_LINF,
    USUAL_K,
)
from shrimpbayes.stock.spec.parts.population import ARRIVALS, MOST_TO_GROW_WEIGHED, TIMES


@strict
def traced_anchor_age(data: Array, linf: Traced) -> Traced:
    """K times the age at the anchor length: `grid.anchor_age`."""
    ratio = number(data, ANCHOR) / linf.value
    total = 0.0
    moment = 0.0
    term = 1.0
    for power in range(ANCHOR_TERMS):
        total = total + term
        moment = moment + power * term
        term = term * ratio
    return chain_rule(linf, math.log(total), -moment / total / linf.value)


@strict
def fill_season(x: Array, data: Array, p: Array, address: int) -> Traced:
    """Fill in C and WP, and return their log prior.

    Their coordinates are a standard normal vector whose direction is WP and whose length maps to
    a uniform C, so there is no seam at New Year. Other priors are weights on top of that.
    """
    c_prior = prior_row(data, C)
    wp_prior = prior_row(data, WP)
    _, _, place = vector_places(data, SEASON)
    u = coordinate(x, place, address)
    v = coordinate(x, place + 1, address)
    low, high = c_prior[PRIOR_LOW], c_prior[PRIOR_HIGH]
    if wp_prior[PRIOR_FAMILY] == FIXED:
        c, total = bounded(u, low, constant(high, address))
        winter_point = constant(wp_prior[PRIOR_FIRST], address)
        total -= 0.5 * v * v
    else:
        square = u * u + v * v + 1e-300
        c = low + (high - low) * (1 - exp(-0.5 * square))
        total = -0.5 * square
        winter_point = arctan2(v, u) / TWO_PI
        winter_point += 1.0 if winter_point.value < 0 else 0.0
        if low == high:  # the vector's length is idle: keep it from zero, where WP is undefined
            total += 2 * log(square)
    put(p, C, c)
    put(p, WP, winter_point)
    return total + log_prior(c_prior, c) + log_prior(wp_prior, winter_point)


@strict
def derive_clock(p: Array, address: int) -> None:
    """Fill in the weights of the harmonics in the clock of growth, from C, WP and the burst.

    The usual sine has only the first harmonic. The burst moves the weights from it towards
    `BURST_WAVES`, a sharper season.
    """
    c = get(p, C, address)
    winter_point = get(p, WP, address)
    for h in range(SEASON_HARMONICS):
        angle = TWO_PI * (h + 1) * winter_point
        of_sine = -1.0 if h == 0 else 0.0
        size = c * (of_sine + get(p, BURST, address) * (BURST_WAVES[h] - of_sine))
        put(p, CLOCK_WEIGHTS + 2 * h, size * cos(angle))
        put(p, CLOCK_WEIGHTS + 2 * h + 1, -1.0 * size * sin(angle))


@strict
def fill_growth_rates(x: Array, data: Array, p: Array, address: int) -> Traced:
    """Fill in each sex's K, once L∞ and the cohorts' deviations are known. Returns the log prior.

    Unless K's prior has an upper bound, its coordinate is the log growth rate of the cohorts
    sampled, at the anchor length. That straightens the ridge between L∞ and K, and its Jacobian is
    one.

    The stated prior is that of K over `tie`, which moves it with L∞. For males `tie` also holds
    `link`, which moves it with the females' K.
    """
    total = constant(0.0, address)
    sampled_deviation = constant(0.0, address)
    weights = section(data, K_DEVIATION_WEIGHTS)
    start, _, _ = vector_places(data, K_DEVIATIONS)
    for i in range(len(weights)):
        sampled_deviation += weights[i] * get(p, start + i, address)
    link = constant(1.0, address)
    for which, which_linf, tie_linf, sampled_k in (
        (K, LINF, TIE_LINF, SAMPLED_K),
        (MALE_K, MALE_LINF, MALE_TIE_LINF, MALE_SAMPLED_K),
    ):
        linf = get(p, which_linf, address)
        prior = prior_row(data, which)
        if prior[PRIOR_PLACE] >= 0:
            u = coordinate(x, int(prior[PRIOR_PLACE]), address)
            if prior[PRIOR_HIGH] == np.inf:
                u += traced_anchor_age(data, linf) - log(linf) - sampled_deviation
            tie = (linf / number(data, tie_linf)) ** number(data, TIE_SLOPE) * link
            total += fill_scalar(data, p, which, u, constant(np.inf, address), tie)
            over_usual = get(p, which, address) / tie / number(data, USUAL_K)
            link = over_usual ** number(data, K_LINK)
        put(p, sampled_k, get(p, which, address) * exp(sampled_deviation))
    return total


@strict
def derive_anchor_age(data: Array, p: Array, address: int) -> None:
    """Fill in K times the age at the anchor length."""
    put(p, ANCHOR_AGE, traced_anchor_age(data, get(p, LINF, address)) * get(p, AGE_RATIO, address))


@strict
def cohort_k(p: Array, data: Array, k: Array) -> None:
    """Fill in each cohort's K, whose log deviation is interpolated between two knots."""
    basis = section(data, YEAR_CLASS_BASIS).reshape((-1, 3))
    deviations = vector(p, data, K_DEVIATIONS)
    for c in range(len(k)):
        k[c] = p[K]
        first = int(basis[c, 0])
        if len(deviations):
            k[c] *= math.exp(basis[c, 1] * deviations[first] + basis[c, 2] * deviations[first + 1])


@strict
def cohort_k_back(p: Array, d: Array, data: Array, k: Array, d_k: Array) -> None:
    basis = section(data, YEAR_CLASS_BASIS).reshape((-1, 3))
    d_deviations = vector(d, data, K_DEVIATIONS)
    for c in range(len(k)):
        d[K] += d_k[c] * k[c] / p[K]
        for i in range(2 if len(d_deviations) else 0):
            d_deviations[int(basis[c, 0]) + i] += d_k[c] * k[c] * basis[c, 1 + i]


@fast
def growth_clock(p: Array, data: Array) -> Array:
    """The time on the clock of growth at each of the model's times."""
    times = section(data, TIMES)
    waves = section(data, TIME_WAVES)
    clock = times.copy()
    for h in range(2 * SEASON_HARMONICS):
        weight = p[CLOCK_WEIGHTS + h]
        wave = waves[h * len(times) :]
        for i in range(len(clock)):
            clock[i] += weight * wave[i]
    return clock


@fast
def growth_clock_back(d: Array, data: Array, d_clock: Array) -> None:
    for h in range(2 * SEASON_HARMONICS):
        wave = section(data, TIME_WAVES)[h * len(d_clock) :]
        total = 0.0
        for i in range(len(d_clock)):
            total += d_clock[i] * wave[i]
        d[CLOCK_WEIGHTS + h] += total


@in_place
def grow(p: Array, data: Array, clock: Array, cohorts: Cohorts) -> None:
    """Fill in each cell's size. Its weight is filled in only where a stock is observed."""
    power = number(data, WEIGHT_POWER)
    log_linf_over_anchor = math.log(p[LINF] / number(data, ANCHOR))
    for time in range(len(clock)):
        first, cell, count = window(data, time)
        arrivals = section_in_lanes(data, ARRIVALS, first)
        k = in_lanes(cohorts.k, first)
        to_grow = in_lanes(cohorts.to_grow, cell)
        log_share = in_lanes(cohorts.log_share, cell)
        for i in range(count):
            to_grow[i] = vector_math.exp(k[i] * (arrivals[i] - clock[time]) - p[ANCHOR_AGE])
        if time < cohorts.fished.shape[1]:
            weight = in_lanes(cohorts.weight, cell)
            for i in range(count):
                log_share[i] = vector_math.log(1.0 - at_most(to_grow[i], MOST_TO_GROW_WEIGHED))
            for i in range(count if any_observed(data, cohorts, time) else 0):
                weight[i] = vector_math.exp(power * (log_share[i] + log_linf_over_anchor))


@in_place
def grow_back(
    p: Array,
    d: Array,
    data: Array,
    clock: Array,
    cohorts: Cohorts,
    d_cohorts: Cohorts,
    d_clock: Array,
) -> None:
    power = number(data, WEIGHT_POWER)
    d_log_weight = every(0.0)
    d_age = every(0.0)
    for time in range(len(clock)):
        first, cell, count = window(data, time)
        to_grow = in_lanes(cohorts.to_grow, cell)
        d_to_grow = in_lanes(d_cohorts.to_grow, cell)
        d_share = in_lanes(d_cohorts.log_share, cell)
        d_weight = in_lanes(d_cohorts.weight, cell)
        for i in range(count if time < cohorts.fished.shape[1] else 0):
            change = (d_share[i] + power * d_weight[i]) * to_grow[i] / (to_grow[i] - 1.0)
            d_to_grow[i] += if_less(to_grow[i], MOST_TO_GROW_WEIGHED, change, 0.0)
            d_log_weight += d_weight[i]
        arrivals = section_in_lanes(data, ARRIVALS, first)
        d_now = every(0.0)
        k = in_lanes(cohorts.k, first)
        d_k = in_lanes(d_cohorts.k, first)
        for i in range(count):
            d_k[i] += d_to_grow[i] * (arrivals[i] - clock[time])
            d_now -= d_to_grow[i] * k[i]
            d_age -= d_to_grow[i]
        d_clock[time] = sum_of(d_now)
    d[ANCHOR_AGE] += sum_of(d_age)
    d[LINF] += power * sum_of(d_log_weight) / p[LINF]
