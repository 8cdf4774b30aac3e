"""Natural mortality and its adjoint, in native code."""

import math

from shrimpbayes.biology.maturity import MATURING
from shrimpbayes.biology.mortality import LEAST_SHARE, pauly_mortality, srinath_mortality
from shrimpbayes.biology.selectivity import QUARTILES
from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import in_place, inlined, strict
from shrimpbayes.native.lanes import WIDTH, Lanes, every, if_less, in_lanes, sum_of
from shrimpbayes.native.tape import Traced, get, log, log_normal_cdf, put
from shrimpbayes.native.vector_math import at_least, exp, sigmoid
from shrimpbayes.stock.kernel.cohorts import Cohorts, window
from shrimpbayes.stock.kernel.sections import element, number
from shrimpbayes.stock.spec.parts.growth import LINF, K
from shrimpbayes.stock.spec.parts.males import (
    MATING,
    MATING_SHARE,
    MATING_SHARES,
)
from shrimpbayes.stock.spec.parts.mortality import (
    FURTHER_YEARS,
    LOG_M_SHARE,
    M_LENGTH,
    M_SIZE_RATIO,
    M_SLOPE,
    M,
    Z,
)
from shrimpbayes.stock.spec.parts.population import INTERVAL_CELLS

_pauly = strict(pauly_mortality)
_srinath = strict(srinath_mortality)
_LOG_LEAST = math.log(LEAST_SHARE)
_OGIVE_SLOPE = QUARTILES / MATURING


@strict
def formula_prior(formula: Array, p: Array, address: int) -> Traced:
    """M, log-normal about `MortalityFormula.centre` and cut off at Z.

    `formula` is `MortalityFormula.numbers`.
    """
    error = formula[0]
    temperature = formula[1]
    intercept = formula[2]
    slope = formula[3]
    weight = formula[4]
    log_offset = formula[5]
    k = get(p, K, address)
    log_m = log(get(p, M, address))
    centre = log(_srinath(k))
    if temperature > 0:
        length = intercept + slope * get(p, LINF, address)
        centre = (centre + log(_pauly(length, k, temperature))) / 2
    centre = weight * centre + log_offset
    score = (log_m - centre) / error
    score_of_z = (log(get(p, Z, address)) - centre) / error
    return -0.5 * score * score - log_m - log_normal_cdf(score_of_z)


@strict
def derive_m_slope(data: Array, p: Array, address: int) -> None:
    """Fill in the power of length in M, and the log of M's reference length over L∞."""
    put(p, M_SLOPE, log(get(p, M_SIZE_RATIO, address)) / math.log(2))
    put(p, LOG_M_SHARE, math.log(number(data, M_LENGTH)) - log(get(p, LINF, address)))


@inlined
def m_factor(p: Array, log_share: Lanes) -> Lanes:
    """M at this log of length / L∞, over M at the reference length: `lorenzen_factor`."""
    return exp(p[M_SLOPE] * (p[LOG_M_SHARE] - at_least(log_share, _LOG_LEAST)))


@in_place
def mortality(p: Array, data: Array, cohorts: Cohorts) -> None:
    """Fill in the factor on M, and the deaths of mating and of any step in M."""
    log_share = in_lanes(cohorts.log_share)
    factor = in_lanes(cohorts.m_factor)
    for i in range(int(number(data, INTERVAL_CELLS)) // WIDTH):
        factor[i] = m_factor(p, log_share[i])
    for j in range(cohorts.fished.shape[1]):
        _, cell, count = window(data, j)
        to_grow = in_lanes(cohorts.to_grow, cell)
        deaths = in_lanes(cohorts.other_deaths, cell)
        mating = p[MATING] * element(data, MATING_SHARES, j)
        further = p[M] * element(data, FURTHER_YEARS, j)
        for i in range(count):
            deaths[i] = further
        for i in range(count if mating > 0 else 0):
            deaths[i] += mating * _mature(p, to_grow[i])


@in_place
def mortality_back(p: Array, d: Array, data: Array, cohorts: Cohorts, d_cohorts: Cohorts) -> None:
    log_share = in_lanes(cohorts.log_share)
    d_share = in_lanes(d_cohorts.log_share)
    d_factor = in_lanes(d_cohorts.m_factor)
    slope = p[M_SLOPE]
    total = moment = every(0.0)
    for i in range(int(number(data, INTERVAL_CELLS)) // WIDTH):
        d_share[i] = if_less(_LOG_LEAST, log_share[i], -slope * d_factor[i], 0.0)
        total += d_factor[i]
        moment += d_factor[i] * at_least(log_share[i], _LOG_LEAST)
    d[M_SLOPE] += p[LOG_M_SHARE] * sum_of(total) - sum_of(moment)
    d[LOG_M_SHARE] += slope * sum_of(total)
    d_m = d_mating = d_middle = every(0.0)
    for j in range(cohorts.fished.shape[1]):
        _, cell, count = window(data, j)
        to_grow = in_lanes(cohorts.to_grow, cell)
        d_to_grow = in_lanes(d_cohorts.to_grow, cell)
        d_deaths = in_lanes(d_cohorts.other_deaths, cell)
        further = element(data, FURTHER_YEARS, j)
        for i in range(count if further != 0 else 0):
            d_m += further * d_deaths[i]
        share = element(data, MATING_SHARES, j)
        for i in range(count if p[MATING] * share > 0 else 0):
            mature = _mature(p, to_grow[i])
            by_middle = p[MATING] * share * _OGIVE_SLOPE * d_deaths[i] * mature * (1.0 - mature)
            d_mating += share * d_deaths[i] * mature
            d_middle -= by_middle
            d_to_grow[i] -= by_middle * to_grow[i]
    d[M] += sum_of(d_m)
    d[MATING] += sum_of(d_mating)
    d[MATING_SHARE] += sum_of(d_middle)


@inlined
def _mature(p: Array, to_grow: Lanes) -> Lanes:
    """The share of males that mate."""
    return sigmoid(_OGIVE_SLOPE * (1 - p[MATING_SHARE] - to_grow))
