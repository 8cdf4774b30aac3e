"""Growth and its adjoints, in native code."""

import math

import numpy as np

from shrimpbayes.analyses.stock.kernel.priors import fill_scalar
from shrimpbayes.analyses.stock.kernel.sections import (
    number,
    prior_row,
    section,
    vector,
    vector_places,
)
from shrimpbayes.analyses.stock.model.grid import ANCHOR_TERMS
from shrimpbayes.analyses.stock.model.layout import PRIOR_HIGH, PRIOR_LOW, PRIOR_PLACE
from shrimpbayes.analyses.stock.parts.growth import (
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
    WP,
    YEAR_CLASS_BASIS,
    C,
    K,
)
from shrimpbayes.analyses.stock.parts.males import (
    K_LINK,
    MALE_K,
    MALE_LINF,
    MALE_SAMPLED_K,
    MALE_TIE_LINF,
    USUAL_K,
)
from shrimpbayes.analyses.stock.parts.population import ARRIVALS, COHORT_K, LOG_TO_GROW, TIMES
from shrimpbayes.biology.growth import BURST_WAVES, TWO_PI
from shrimpbayes.biology.types import Array
from shrimpbayes.inference import vector_math
from shrimpbayes.inference.lanes import View, every, in_lanes, sum_of
from shrimpbayes.inference.tape import (
    Traced,
    arctan2,
    constant,
    coordinate,
    cos,
    exp,
    follow,
    get,
    log,
    put,
    sin,
)
from shrimpbayes.inference.terms import FIXED, bounded, log_prior
from shrimpbayes.native import exact, helper, inlined


@exact
def traced_anchor_age(data: Array, linf: Traced) -> Traced:
    """K times the age at the anchor length: `grid.anchor_age`."""
    ratio, total, moment, term = number(data, ANCHOR) / linf.value, 0.0, 0.0, 1.0
    for power in range(ANCHOR_TERMS):
        total, moment, term = total + term, moment + power * term, term * ratio
    return follow(linf, math.log(total), -moment / total / linf.value)


@exact
def fill_season(x: Array, data: Array, p: Array, address: int) -> Traced:
    """Fill in C, WP and the clock of growth, and return their log prior.

    Their coordinates are a standard normal vector whose direction is WP and whose length maps to
    a uniform C, so there is no seam at New Year. Other priors are weights on top of that.
    """
    c_prior, wp_prior, place = (
        prior_row(data, C),
        prior_row(data, WP),
        vector_places(data, SEASON)[2],
    )
    u, v = coordinate(x, place, address), coordinate(x, place + 1, address)
    low, high = c_prior[PRIOR_LOW], c_prior[PRIOR_HIGH]
    if wp_prior[0] == FIXED:
        c, total = bounded(u, low, constant(high, address))
        winter_point = constant(wp_prior[1], address)
        total -= 0.5 * v * v
    else:
        square = u * u + v * v + 1e-300
        c, total = low + (high - low) * (1 - exp(-0.5 * square)), -0.5 * square
        winter_point = arctan2(v, u) / TWO_PI
        winter_point += 1.0 if winter_point.value < 0 else 0.0
        if low == high:  # the vector's length is idle: keep it from zero, where WP is undefined
            total += 2 * log(square)
    put(p, C, c)
    put(p, WP, winter_point)
    for h in range(SEASON_HARMONICS):
        angle, plain = TWO_PI * (h + 1) * winter_point, -1.0 if h == 0 else 0.0
        size = c * (plain + get(p, BURST, address) * (BURST_WAVES[h] - plain))
        put(p, CLOCK_WEIGHTS + 2 * h, size * cos(angle))
        put(p, CLOCK_WEIGHTS + 2 * h + 1, -1.0 * size * sin(angle))
    return total + log_prior(c_prior, c) + log_prior(wp_prior, winter_point)


@exact
def fill_growth_rates(x: Array, data: Array, p: Array, address: int) -> Traced:
    """Fill in each sex's K, once L∞ and the cohorts' deviations are known.

    K's coordinate is the log growth rate of the cohorts sampled, at the anchor length. That shear
    leaves volumes alone, and straightens the ridge between L∞ and K.
    """
    total, sampled_deviation = constant(0.0, address), constant(0.0, address)
    weights, start = section(data, K_DEVIATION_WEIGHTS), vector_places(data, K_DEVIATIONS)[0]
    for i in range(len(weights)):
        sampled_deviation += weights[i] * get(p, start + i, address)
    link = constant(1.0, address)
    for which, own_linf, tie_linf, sampled_k in (
        (K, LINF, TIE_LINF, SAMPLED_K),
        (MALE_K, MALE_LINF, MALE_TIE_LINF, MALE_SAMPLED_K),
    ):
        linf, prior = get(p, own_linf, address), prior_row(data, which)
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


@exact
def derive_anchor_age(data: Array, p: Array, address: int) -> None:
    put(p, ANCHOR_AGE, traced_anchor_age(data, get(p, LINF, address)) * get(p, AGE_RATIO, address))


@exact
def cohort_growth(p: Array, data: Array, table: Array) -> None:
    """Fill in each cohort's K, and the log of what it has to grow when the clock reads zero."""
    arrivals, line = section(data, ARRIVALS), section(data, YEAR_CLASS_BASIS).reshape((-1, 3))
    deviations = vector(p, data, K_DEVIATIONS)
    for c in range(len(arrivals)):
        k, first = p[K], int(line[c, 0])
        if len(deviations):
            k *= math.exp(line[c, 1] * deviations[first] + line[c, 2] * deviations[first + 1])
        table[COHORT_K, c] = k
        table[LOG_TO_GROW, c] = k * arrivals[c] - p[ANCHOR_AGE]


@exact
def cohort_growth_back(p: Array, d: Array, data: Array, table: Array, d_table: Array) -> None:
    arrivals, line = section(data, ARRIVALS), section(data, YEAR_CLASS_BASIS).reshape((-1, 3))
    d_deviations = vector(d, data, K_DEVIATIONS)
    for c in range(len(arrivals)):
        d_log_k = table[COHORT_K, c] * (
            d_table[COHORT_K, c] + d_table[LOG_TO_GROW, c] * arrivals[c]
        )
        d[K] += d_log_k / p[K]
        d[ANCHOR_AGE] -= d_table[LOG_TO_GROW, c]
        if len(d_deviations):
            for i in range(2):
                d_deviations[int(line[c, 0]) + i] += d_log_k * line[c, 1 + i]


@helper
def growth_clock(p: Array, data: Array) -> Array:
    times, waves = section(data, TIMES), section(data, TIME_WAVES)
    clock = times.copy()
    for h in range(2 * SEASON_HARMONICS):
        weight, wave = p[CLOCK_WEIGHTS + h], waves[h * len(times) :]
        for i in range(len(clock)):
            clock[i] += weight * wave[i]
    return clock


@helper
def growth_clock_back(d: Array, data: Array, d_clock: Array) -> None:
    for h in range(2 * SEASON_HARMONICS):
        wave, total = section(data, TIME_WAVES)[h * len(d_clock) :], 0.0
        for i in range(len(d_clock)):
            total += d_clock[i] * wave[i]
        d[CLOCK_WEIGHTS + h] += total


@inlined
def grow(table: Array, first: int, count: int, now: float, to_grow: View) -> None:
    """The share of L∞ that is yet to grow, for `count` batches of cohorts from `first`."""
    start, k = in_lanes(table, LOG_TO_GROW, first), in_lanes(table, COHORT_K, first)
    for i in range(count):
        to_grow[i] = vector_math.exp(start[i] - k[i] * now)


@inlined
def grow_back(
    table: Array, d_table: Array, first: int, count: int, now: float, d_log_to_grow: View
) -> float:
    """Returns d(clock)."""
    d_start, d_k = in_lanes(d_table, LOG_TO_GROW, first), in_lanes(d_table, COHORT_K, first)
    k, d_now = in_lanes(table, COHORT_K, first), every(0.0)
    for i in range(count):
        change = d_log_to_grow[i]
        d_start[i] += change
        d_k[i] -= change * now
        d_now -= change * k[i]
    return float(sum_of(d_now))
