"""Each cohort's log recruitment and own K, with their adjoints, in native code.

See `graph.log_recruitment` and `graph.cohort_k`.
"""

import math

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.models.lengths import layout as at
from shrimpbayes.models.lengths.sections import section, sizes
from shrimpbayes.native import exact

_INNOVATION = math.sqrt(1 - at.PERSISTENCE**2)


@exact
def anchor(data: Array, linf: float) -> tuple[float, float]:
    """K times the age at the anchor length, and its slope in L∞."""
    ratio, total, moment, term = section(data, at.RECRUITS)[0] / linf, 0.0, 0.0, 1.0
    for power in range(at.ANCHOR_TERMS):
        total, moment, term = total + term, moment + power * term, term * ratio
    return math.log(total), -moment / total / linf


@exact
def recruit(p: Array, data: Array, waves: Array, innovations: Array, scale: float) -> Array:
    """Fill in `p`'s log recruitment. Returns, by cohort, what `recruit_back` needs."""
    cohorts, wave_sd = sizes(data)[0], section(data, at.WAVES)
    times, grid = section(data, at.TIMES), section(data, at.RECRUITS)
    sines, cosines = section(data, at.SINES), section(data, at.COSINES)
    knots, lag = np.empty(len(innovations)), anchor(data, p[at.LINF])[0] / p[at.K]
    knots[0] = scale * innovations[0]
    for i in range(1, len(knots)):
        knots[i] = at.PERSISTENCE * knots[i - 1] + _INNOVATION * scale * innovations[i]
    kept = np.empty((cohorts, 6 + len(waves)))  # slope, first knot, four weights, the waves
    for c in range(cohorts):
        phase = times[c] + p[at.SEASON_SIN] * sines[c] + p[at.SEASON_COS] * cosines[c] + lag
        base_sine, base_cosine = math.sin(2 * math.pi * phase), math.cos(2 * math.pi * phase)
        sine, cosine, value, slope = base_sine, base_cosine, 0.0, 0.0
        for h in range(len(wave_sd)):
            a, b = wave_sd[h] * waves[2 * h], wave_sd[h] * waves[2 * h + 1]
            value += a * sine + b * cosine
            slope += 2 * math.pi * (h + 1) * (a * cosine - b * sine)
            kept[c, 6 + 2 * h], kept[c, 7 + 2 * h] = wave_sd[h] * sine, wave_sd[h] * cosine
            sine, cosine = (
                sine * base_cosine + cosine * base_sine,
                cosine * base_cosine - sine * base_sine,
            )
        position, last = (phase - grid[1]) * grid[2], len(knots) - 3 - 1e-9
        inside = 0 < position < last
        position = position if inside else last if position > 0 else 0.0
        first = int(position)
        u, v = position - first, 1 - (position - first)
        kept[c, 2], kept[c, 3] = v**3 / 6, 2 / 3 - u * u + u**3 / 2
        kept[c, 4], kept[c, 5] = 2 / 3 - v * v + v**3 / 2, u**3 / 6
        for i in range(4):
            value += kept[c, 2 + i] * knots[first + i]
        if inside:
            slope += grid[2] * (u * u * knots[first + 3] - v * v * knots[first]) / 2
            slope += grid[2] * u * (1.5 * u - 2) * knots[first + 1]
            slope -= grid[2] * v * (1.5 * v - 2) * knots[first + 2]
        p[at.N_SCALARS + c], kept[c, 0], kept[c, 1] = value, slope, first
    return kept


@exact
def recruit_back(
    p: Array, d: Array, data: Array, kept: Array, d_waves: Array, d_steps: Array
) -> None:
    """Carry d(log recruitment) to the waves, the scaled innovations, and growth in `d`."""
    sines, cosines, d_lag = section(data, at.SINES), section(data, at.COSINES), 0.0
    for i in range(len(d_steps)):
        d_steps[i] = 0.0
    for c in range(len(kept)):
        change = d[at.N_SCALARS + c]
        d_lag += change * kept[c, 0]
        d[at.SEASON_SIN] += change * kept[c, 0] * sines[c]
        d[at.SEASON_COS] += change * kept[c, 0] * cosines[c]
        for i in range(4):
            d_steps[int(kept[c, 1]) + i] += change * kept[c, 2 + i]
        for i in range(len(d_waves)):
            d_waves[i] += change * kept[c, 6 + i]
    carried = 0.0
    for i in range(len(d_steps) - 1, -1, -1):
        carried = at.PERSISTENCE * carried + d_steps[i]
        d_steps[i] = carried * (_INNOVATION if i else 1.0)
    age, by_linf = anchor(data, p[at.LINF])
    d[at.LINF] += d_lag * by_linf / p[at.K]
    d[at.K] -= d_lag * age / p[at.K] ** 2


@exact
def pace_knots(data: Array) -> int:
    basis = section(data, at.PACES)
    return int(basis[-3]) + 2 if len(basis) else 0


@exact
def pace(p: Array, data: Array, knots: Array, scale: float) -> None:
    """Fill in `p` with how much faster each cohort grows than the stock."""
    basis, faster = section(data, at.PACES), p[at.N_SCALARS + sizes(data)[0] :]
    for c in range(len(basis) // 3):
        first = int(basis[3 * c])
        blend = basis[3 * c + 1] * knots[first] + basis[3 * c + 2] * knots[first + 1]
        faster[c] = math.expm1(scale * blend)


@exact
def pace_back(p: Array, d: Array, data: Array, d_knots: Array) -> None:
    basis, offset = section(data, at.PACES), at.N_SCALARS + sizes(data)[0]
    for i in range(len(d_knots)):
        d_knots[i] = 0.0
    for c in range(len(basis) // 3):
        for i in range(2):
            change = d[offset + c] * (1 + p[offset + c])
            d_knots[int(basis[3 * c]) + i] += change * basis[3 * c + 1 + i]
