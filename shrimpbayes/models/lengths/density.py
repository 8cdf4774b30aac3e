"""The log posterior of the length model on the sampler's unbounded coordinates, in native code.

It adds the priors of `graph.build_model` to the kernel's likelihood. Two shears, which leave
volumes alone, straighten the posterior's ridges: K's coordinate is the growth rate at the anchor
length, and the two variations between animals are moved as their total and their ratio.
"""

import math
from typing import Any

import numba
import numpy as np

from shrimpbayes.biology.mortality import pauly_mortality, srinath_mortality
from shrimpbayes.biology.types import Array
from shrimpbayes.models.lengths import layout as at
from shrimpbayes.models.lengths.kernel import log_likelihood
from shrimpbayes.models.lengths.recruits import (
    anchor,
    pace,
    pace_back,
    pace_knots,
    recruit,
    recruit_back,
)
from shrimpbayes.models.lengths.sections import section, sizes
from shrimpbayes.native import density, entry, exact
from shrimpbayes.priors.distributions import FAMILIES

_FIXED, _LOGNORMAL, _NORMAL, _GAMMA, _UNIFORM, _BETA, _VONMISES = range(len(FAMILIES))
_LINF, _K, _Z, _M, _L50, _RANGE, _GAP, _DOME, _LINF_CV, _K_CV = range(10)
_PRECISION, _PATCH, _SD, _COHORT_CV = range(10, at.SEASON)
_C, _WP = at.SEASON, at.SEASON + 1
_pauly, _srinath = exact(pauly_mortality), exact(srinath_mortality)


@exact
def _log_prior(row: Array, x: float) -> tuple[float, float]:
    """A prior's log density, less its constant, and its slope. `row` is family, a, b, low, high."""
    family, a, b = row[0], row[1], row[2]
    if family == _LOGNORMAL:
        score = math.log(x / a) / b
        return -0.5 * score**2 - math.log(x), -(score / b + 1) / x
    if family == _NORMAL:
        return -0.5 * ((x - a) / b) ** 2, -(x - a) / b**2
    if family == _GAMMA:
        shape, rate = (a / b) ** 2, a / b**2
        return (shape - 1) * math.log(x) - rate * x, (shape - 1) / x - rate
    if family == _BETA:
        return (a - 1) * math.log(x) + (b - 1) * math.log(1 - x), (a - 1) / x - (b - 1) / (1 - x)
    if family == _VONMISES:
        angle = 2 * math.pi * (x - a)
        return b * math.cos(angle), -2 * math.pi * b * math.sin(angle)
    return 0.0, 0.0


@exact
def _bounded(u: float, low: float, high: float) -> tuple[float, float, float, float]:
    """A value between its bounds, its slope in `u`, and the log Jacobian with its slope.

    A fixed value keeps its coordinate, as an idle standard normal, so the layout never changes.
    """
    if low == high:
        return low, 0.0, -0.5 * u * u, -u
    if high == np.inf:
        return low + math.exp(u), math.exp(u), u, 1.0
    share = 1 / (1 + math.exp(-u))
    slope = (high - low) * share * (1 - share)
    return low + (high - low) * share, slope, math.log(slope), 1 - 2 * share


@exact
def _season(x: Array, priors: Array, out: Array) -> float:
    """C and WP from two coordinates. `out` gets each with its slopes in them, then d(log prior).

    The coordinates are a standard normal vector whose direction is WP and whose length maps to
    a uniform C, so there is no seam at New Year. Other priors are weights on top of that.
    """
    u, v, c_prior, wp_prior = x[_C], x[_WP], priors[_C], priors[_WP]
    low, width = c_prior[3], c_prior[4] - c_prior[3]
    if wp_prior[0] == _FIXED:
        c, slope, value, d_u = _bounded(u, low, low + width)
        out[0, 0], out[0, 1], out[1, 0] = c, slope, wp_prior[1]
        value, d_v = value - 0.5 * v * v, -v
    else:
        square = u * u + v * v + 1e-300
        bell = math.exp(-0.5 * square)
        out[0, 0], out[0, 1], out[0, 2] = (
            low + width * (1 - bell),
            width * bell * u,
            width * bell * v,
        )
        turn = 2 * math.pi * square
        out[1, 0], out[1, 1], out[1, 2] = math.atan2(v, u) / (2 * math.pi) % 1, -v / turn, u / turn
        value, d_u, d_v = -0.5 * square, -u, -v
        if width == 0:  # the vector's length is idle: keep it from zero, where WP is undefined
            value, d_u, d_v = (
                value + 2 * math.log(square),
                d_u + 4 * u / square,
                d_v + 4 * v / square,
            )
    for i in range(2):
        weight, slope = _log_prior(priors[_C + i], out[i, 0])
        value, d_u, d_v = value + weight, d_u + slope * out[i, 1], d_v + slope * out[i, 2]
    out[2, 1], out[2, 2] = d_u, d_v
    return value


@exact
def _formula_prior(formula: Array, values: Array, d: Array) -> float:
    """M, log-normal about the empirical formulas and cut off at Z."""
    error, temperature, intercept, slope = formula[0], formula[1], formula[2], formula[3]
    k, step = values[_K], 1 + 1e-6
    centre = math.log(_srinath(k))
    by_k, by_linf = (_srinath(1.0) - _srinath(0.0)) / _srinath(k), 0.0
    if temperature > 0:
        length = intercept + slope * values[_LINF]
        pauly = _pauly(length, k, temperature)
        # Pauly's formula is a power law, so a ratio gives each exponent exactly.
        k_power = math.log(_pauly(length, k * step, temperature) / pauly) / math.log(step)
        length_power = math.log(_pauly(length * step, k, temperature) / pauly) / math.log(step)
        centre = (centre + math.log(pauly)) / 2
        by_k, by_linf = (by_k + k_power / k) / 2, length_power * slope / length / 2
    centre += math.log(formula[4])
    score, room = (math.log(values[_M]) - centre) / error, (math.log(values[_Z]) - centre) / error
    below = 0.5 * math.erfc(-room / math.sqrt(2))
    hazard = math.exp(-0.5 * room**2) / math.sqrt(2 * math.pi) / below
    d[_M] -= (score / error + 1) / values[_M]
    d[_Z] -= hazard / error / values[_Z]
    d[_K] += (score + hazard) / error * by_k
    d[_LINF] += (score + hazard) / error * by_linf
    return -0.5 * score**2 - math.log(values[_M]) - math.log(below)


@exact
def _half_centred(raw: Array, sd: float, information: float) -> tuple[float, float]:
    """The factor from `raw` to effects that are normal with `sd`, and the log prior of `raw`.

    The factor is about the effects' posterior SD, so that neither a small `sd` nor strong data
    make a funnel.
    """
    squeeze, total = 1 / (1 + information * sd**2), 0.0
    for value in raw:
        total += value**2
    return sd * math.sqrt(squeeze), 0.5 * (len(raw) * math.log(squeeze) - squeeze * total)


@exact
def _half_centred_back(raw: Array, gradient: Array, sd: float, information: float) -> float:
    """Turn `gradient` from d(effects) to d(raw), and return d(sd)."""
    squeeze, d_sd = 1 / (1 + information * sd**2), 0.0
    for i in range(len(raw)):
        change = gradient[i] * math.sqrt(squeeze)
        gradient[i] = change * sd - squeeze * raw[i]
        d_sd += squeeze * (change * raw[i] + information * sd * (squeeze * raw[i] ** 2 - 1))
    return d_sd


@exact
def _blocks(x: Array, data: Array) -> tuple[int, int, int]:
    """Where the paces, the deviations and the tilts start in `x`."""
    first_pace = _WP + 1 + 2 * len(section(data, at.WAVES))
    return first_pace, first_pace + pace_knots(data), len(x) - sizes(data)[2]


@exact
def _kernel_size(data: Array) -> int:
    cohorts, _, samples = sizes(data)
    return at.N_SCALARS + cohorts + len(section(data, at.PACES)) // 3 + samples


@exact
def _constrain(x: Array, data: Array, gradient: Array) -> tuple[float, Array, Array, Array, Array]:
    """The kernel's parameters at `x`, with the log prior and what the adjoint needs."""
    priors = section(data, at.PRIORS).reshape((-1, 5))
    scalars, season = np.zeros((3, at.SEASON)), np.zeros((3, 3))
    values, slopes, d = scalars[0], scalars[1], scalars[2]
    total = _season(x, priors, season)
    for i in range(at.SEASON):
        low, high = priors[i, 3], priors[i, 4]
        if i == _M and low < high:
            high = min(high, values[_Z])
        u = x[i]
        if i == _K and high == np.inf:
            u += anchor(data, values[_LINF])[0] - math.log(values[_LINF])
        elif i in (_LINF_CV, _K_CV):
            u = x[_LINF_CV] - 0.5 * math.log1p(at.K_CV_WEIGHT * math.exp(2 * x[_K_CV]))
            u += x[_K_CV] if i == _K_CV else 0.0
        values[i], slopes[i], jacobian, gradient[i] = _bounded(u, low, high)
        weight, d[i] = _log_prior(priors[i], values[i])
        total += jacobian + weight
    if section(data, at.FORMULA)[0] > 0:
        total += _formula_prior(section(data, at.FORMULA), values, d)

    p, information = np.zeros(_kernel_size(data)), section(data, at.INFORMATION)
    p[at.LINF], p[at.K], p[at.M], p[at.F] = (
        values[_LINF],
        values[_K],
        values[_M],
        values[_Z] - values[_M],
    )
    p[at.SEASON_SIN] = -season[0, 0] * math.cos(2 * math.pi * season[1, 0])
    p[at.SEASON_COS] = season[0, 0] * math.sin(2 * math.pi * season[1, 0])
    p[at.L50], p[at.RANGE] = values[_L50], values[_RANGE]
    p[at.D50], p[at.DOME_RANGE] = values[_L50] + values[_GAP], values[_DOME]
    p[at.LINF_CV], p[at.K_CV], p[at.PRECISION] = values[_LINF_CV], values[_K_CV], values[_PRECISION]

    first_pace, first_knot, first_tilt = _blocks(x, data)
    for i in range(_WP + 1, first_pace):
        total -= 0.5 * x[i] ** 2
        gradient[i] = -x[i]
    scale, weight = _half_centred(x[first_pace:first_knot], values[_COHORT_CV], at.PACE_INFORMATION)
    pace(p, data, x[first_pace:first_knot], scale)
    total += weight
    scale, weight = _half_centred(x[first_knot:first_tilt], values[_SD], at.KNOT_INFORMATION)
    kept = recruit(p, data, x[_WP + 1 : first_pace], x[first_knot:first_tilt], scale)
    total += weight
    for i in range(first_tilt, len(x)):
        scale, weight = _half_centred(x[i : i + 1], values[_PATCH], information[i - first_tilt])
        p[len(p) - len(x) + i] = scale * x[i]
        total += weight
    return total, p, scalars, season, kept


@exact
def _pull_back(
    x: Array,
    data: Array,
    gradient: Array,
    p: Array,
    d_p: Array,
    scalars: Array,
    season: Array,
    kept: Array,
) -> None:
    """Add the likelihood's gradient `d_p`, and the priors', to the gradient in `x`."""
    values, slopes, d = scalars[0], scalars[1], scalars[2]
    information = section(data, at.INFORMATION)
    first_pace, first_knot, first_tilt = _blocks(x, data)
    for s in range(len(information)):
        i = first_tilt + s
        gradient[i] = d_p[len(p) - len(x) + i]
        d[_PATCH] += _half_centred_back(x[i : i + 1], gradient[i:], values[_PATCH], information[s])
    d_paces, d_steps = gradient[first_pace:first_knot], gradient[first_knot:first_tilt]
    pace_back(p, d_p, data, d_paces)
    d[_COHORT_CV] += _half_centred_back(
        x[first_pace:first_knot], d_paces, values[_COHORT_CV], at.PACE_INFORMATION
    )
    recruit_back(p, d_p, data, kept, gradient[_WP + 1 : first_pace], d_steps)
    d[_SD] += _half_centred_back(
        x[first_knot:first_tilt], d_steps, values[_SD], at.KNOT_INFORMATION
    )

    cosine, sine = math.cos(2 * math.pi * season[1, 0]), math.sin(2 * math.pi * season[1, 0])
    d_c = sine * d_p[at.SEASON_COS] - cosine * d_p[at.SEASON_SIN]
    d_wp = 2 * math.pi * season[0, 0] * (sine * d_p[at.SEASON_SIN] + cosine * d_p[at.SEASON_COS])
    for i in range(1, 3):
        gradient[_C + i - 1] = season[2, i] + d_c * season[0, i] + d_wp * season[1, i]

    d[_LINF] += d_p[at.LINF]
    d[_K] += d_p[at.K]
    d[_Z] += d_p[at.F]
    d[_M] += d_p[at.M] - d_p[at.F]
    d[_L50] += d_p[at.L50] + d_p[at.D50]
    d[_RANGE] += d_p[at.RANGE]
    d[_GAP] += d_p[at.D50]
    d[_DOME] += d_p[at.DOME_RANGE]
    d[_LINF_CV] += d_p[at.LINF_CV]
    d[_K_CV] += d_p[at.K_CV]
    d[_PRECISION] += d_p[at.PRECISION]
    priors = section(data, at.PRIORS)
    low, high = priors[5 * _M + 3], priors[5 * _M + 4]
    if low < high and values[_Z] < high:  # Z is M's upper bound
        d[_Z] += (d[_M] * (values[_M] - low) + 1) / (values[_Z] - low)
    for i in range(at.SEASON):
        gradient[i] += d[i] * slopes[i]
    if priors[5 * _K + 4] == np.inf:
        shear = anchor(data, values[_LINF])[1] - 1 / values[_LINF]
        gradient[_LINF] += gradient[_K] * shear * slopes[_LINF]
    gradient[_LINF_CV] += gradient[_K_CV]
    gradient[_K_CV] -= gradient[_LINF_CV] / (1 + math.exp(-2 * x[_K_CV]) / at.K_CV_WEIGHT)


@density
def log_density(size: int, position: Any, slope: Any, value: Any, packed: Any) -> int:
    x, gradient = numba.carray(position, size), numba.carray(slope, size)
    data = numba.carray(packed, int(packed[at.INFORMATION + 1]))
    prior, p, scalars, season, kept = _constrain(x, data, gradient)
    likelihood, d_p = log_likelihood(p, data)
    _pull_back(x, data, gradient, p, d_p, scalars, season, kept)
    value[0] = check = prior + likelihood
    for i in range(len(gradient)):
        check += gradient[i]
    # Past a precision of 1e10 differences of log-gamma are mostly rounding.
    return 0 if math.isfinite(check) and p[at.PRECISION] < 1e10 else 1


@entry
def constrain(points: Array, data: Array) -> tuple[Array, Array]:
    """For each point: its named scalars followed by C and WP, and the kernel's parameters."""
    named, full = np.empty((len(points), _WP + 1)), np.empty((len(points), _kernel_size(data)))
    unused = np.empty(points.shape[1])
    for row in range(len(points)):
        _, p, scalars, season, _ = _constrain(points[row], data, unused)
        for i in range(at.SEASON):
            named[row, i] = scalars[0, i]
        named[row, _C], named[row, _WP] = season[0, 0], season[1, 0]
        for i in range(len(p)):
            full[row, i] = p[i]
    return named, full
