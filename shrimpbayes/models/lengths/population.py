"""The growth and survival of every cohort, with their adjoints, in native code.

This is `graph.survivors` and `graph.on_nodes`. See `kernel` for the conventions.
"""

import numpy as np

from shrimpbayes.biology.gear import QUARTILES
from shrimpbayes.biology.types import Array
from shrimpbayes.models.lengths import layout as at
from shrimpbayes.models.lengths.capture import arm_back, gear_arms
from shrimpbayes.models.lengths.sections import section, sizes
from shrimpbayes.models.lengths.vector_math import exp
from shrimpbayes.native import helper, inlined


@helper
def _fishing_back(
    p: Array,
    d: Array,
    dome: bool,
    effort: float,
    decay: float,
    growth: Array,
    rising: Array,
    falling: Array,
    d_exposure: Array,
    d_log_growth: Array,
) -> float:
    """One fishing interval's adjoint; returns d(log decay)."""
    linf, d_log_decay = p[at.LINF], 0.0
    for arm in range(1 + dome):
        middle, width = (at.D50, at.DOME_RANGE) if arm else (at.L50, at.RANGE)
        signed, curve = (-effort, falling) if arm else (effort, rising)
        pull, total, lost = linf * QUARTILES / p[width], 0.0, 0.0
        for i in range(len(growth)):
            change = signed * d_exposure[i] * rising[i] * (1 - curve[i])
            if dome:
                change *= falling[i]
            left = change * decay * growth[i]
            total += change
            lost += left
            d_log_growth[i] -= pull * left
        d[at.LINF] += arm_back(p, d, middle, width, total, linf * (total - lost)) * (total - lost)
        d_log_decay -= pull * lost
    return d_log_decay


@inlined
def _spline(share: float) -> tuple[int, float]:
    """The first of the three nodes around a length / L∞, and the offset from the middle one."""
    position = share / at.NODE_STEP
    position = position if position > 0 else 0.0  # written so that NaN gives a valid index
    position = position if position < at.NODES - 3 else at.NODES - 3.0
    nearest = int(position + 0.5)
    return nearest, position - nearest


@helper
def _pace(faster: Array, clock: Array, now: int, start: int, stop: int, growth: Array) -> None:
    """Fill in these cohorts' `growth` as it must be at the time `now` to give each its own K."""
    own, born, out, elapsed = faster[start:stop], clock[start:stop], growth[start:stop], clock[now]
    for i in range(len(out)):
        out[i] = exp(born[i] + own[i] * (born[i] - elapsed))


@helper
def _pace_back(
    faster: Array,
    d_faster: Array,
    clock: Array,
    d_log_decay: Array,
    now: int,
    start: int,
    stop: int,
    d_log_growth: Array,
) -> None:
    """Empty `d_log_growth` into the cohorts' K and the two times."""
    own, d_own, born = faster[start:stop], d_faster[start:stop], clock[start:stop]
    change, d_born, elapsed, total = d_log_growth[start:stop], d_log_decay[start:], clock[now], 0.0
    for i in range(len(change)):
        d_own[i] += change[i] * (born[i] - elapsed)
        d_born[i] += change[i] * (1 + own[i])
        total += change[i] * own[i]
        change[i] = 0.0
    d_log_decay[now] += total


@helper
def populate(p: Array, data: Array) -> tuple[Array, Array, Array, Array]:
    """Grow, fish and thin every cohort, and spread each sample's animals on the nodes."""
    cohorts, intervals, samples = sizes(data)
    times, effort = section(data, at.TIMES), section(data, at.EFFORT)
    sines, cosines = section(data, at.SINES), section(data, at.COSINES)
    fished, sampled = section(data, at.FISHED), section(data, at.SAMPLED)
    dome, ages = section(data, at.DOME)[0] > 0, int(sampled[1] - sampled[0])

    # The share of L∞ still to grow is decay[now] · growth[birth]; the second is 1 / decay, unless
    # cohorts have their own K.
    clocks = np.empty((2, len(times)))
    clock, decay = clocks[0], clocks[1]
    k, by_sine, by_cosine = p[at.K], p[at.SEASON_SIN], p[at.SEASON_COS]
    for i in range(len(times)):
        clock[i] = k * (times[i] + by_sine * sines[i] + by_cosine * cosines[i])
    for i in range(len(times)):
        decay[i] = exp(clock[i] if i < cohorts else -clock[i])
    faster = p[at.N_SCALARS + cohorts : len(p) - samples]

    arms = np.empty((2, intervals, ages))
    exposure, seen = np.zeros(cohorts), np.empty((2, samples, ages))
    density = np.zeros((samples, at.NODES))
    m, f, done = p[at.M], p[at.F], 0
    for s in range(samples):
        for j in range(done, int(sampled[3 * s + 2])):
            start, stop = int(fished[2 * j]), int(fished[2 * j + 1])
            rising, falling, exposed, dose = arms[0, j], arms[1, j], exposure[start:stop], effort[j]
            if len(faster):
                _pace(faster, clock, cohorts + j, start, stop, decay)
            gear_arms(p, dome, p[at.LINF] * decay[cohorts + j], decay[start:stop], rising, falling)
            for i in range(len(exposed)):
                exposed[i] += dose * rising[i] * (falling[i] if dome else 1.0)
        done = int(sampled[3 * s + 2])

        start, now = int(sampled[3 * s]), times[cohorts + intervals + s]
        births, exposed, recruits = times[start:], exposure[start:], p[at.N_SCALARS + start :]
        alive, kept = seen[0, s], seen[1, s]
        for i in range(ages):
            alive[i] = exp(recruits[i] - m * (now - births[i]) - f * exposed[i])
        for i in range(ages):
            kept[i] = exposed[i]
        if len(faster):
            _pace(faster, clock, cohorts + intervals + s, start, start + ages, decay)
        growth, row, left = decay[start:], density[s], decay[cohorts + intervals + s]
        for i in range(ages):
            node, offset = _spline(1 - left * growth[i])
            row[np.uint64(node)] += alive[i] * 0.5 * (0.5 - offset) ** 2
            row[np.uint64(node + 1)] += alive[i] * (0.75 - offset**2)
            row[np.uint64(node + 2)] += alive[i] * 0.5 * (0.5 + offset) ** 2
    return density, clocks, arms, seen


@helper
def populate_back(
    p: Array, d: Array, data: Array, clocks: Array, arms: Array, seen: Array, d_density: Array
) -> None:
    cohorts, intervals, samples = sizes(data)
    times, effort = section(data, at.TIMES), section(data, at.EFFORT)
    fished, sampled = section(data, at.FISHED), section(data, at.SAMPLED)
    dome, ages = section(data, at.DOME)[0] > 0, seen.shape[2]
    d_log_decay, d_exposure = np.zeros(len(times)), np.zeros(cohorts)
    clock, decay, first, last = clocks[0], clocks[1], at.N_SCALARS + cohorts, len(p) - samples
    faster, d_faster = p[first:last], d[first:last]
    d_log_growth = np.zeros(cohorts) if len(faster) else d_log_decay
    f, d_m, d_f = p[at.F], 0.0, 0.0
    for s in range(samples - 1, -1, -1):
        start, here = int(sampled[3 * s]), cohorts + intervals + s
        births, growth, alive, exposed = times[start:], decay[start:], seen[0, s], seen[1, s]
        d_recruits, d_exposed = d[at.N_SCALARS + start :], d_exposure[start:]
        d_growth, row, d_left = d_log_growth[start:], d_density[s], 0.0
        now, decay_now = times[here], decay[here]
        if len(faster):
            _pace(faster, clock, here, start, start + ages, decay)
        for i in range(ages):
            left = decay_now * growth[i]
            node, offset = _spline(1 - left)
            low, high = row[np.uint64(node)], row[np.uint64(node + 2)]
            middle = row[np.uint64(node + 1)]
            slope, bend = 0.5 * (high - low), low - 2 * middle + high
            d_log = alive[i] * (middle + slope * offset + bend * (0.125 + 0.5 * offset**2))
            moved = -alive[i] * (slope + bend * offset) * left / at.NODE_STEP
            d_recruits[i] += d_log
            d_exposed[i] -= f * d_log
            d_growth[i] += moved
            d_left += moved
            d_m -= d_log * (now - births[i])
            d_f -= d_log * exposed[i]
        d_log_decay[here] = d_left
        if len(faster):
            _pace_back(
                faster, d_faster, clock, d_log_decay, here, start, start + ages, d_log_growth
            )
        for j in range(int(sampled[3 * s - 1]) if s else 0, int(sampled[3 * s + 2])):
            start, stop = int(fished[2 * j]), int(fished[2 * j + 1])
            if len(faster):
                _pace(faster, clock, cohorts + j, start, stop, decay)
            d_log_decay[cohorts + j] = _fishing_back(
                p, d, dome, effort[j], decay[cohorts + j], decay[start:stop],
                arms[0, j], arms[1, j], d_exposure[start:stop], d_log_growth[start:stop],
            )  # fmt: skip
            if len(faster):
                _pace_back(
                    faster, d_faster, clock, d_log_decay, cohorts + j, start, stop, d_log_growth
                )
    sines, cosines = section(data, at.SINES), section(data, at.COSINES)
    by_time, by_sine, by_cosine = 0.0, 0.0, 0.0
    for i in range(len(times)):
        d_clock = d_log_decay[i] if i < cohorts else -d_log_decay[i]
        by_time += d_clock * times[i]
        by_sine += d_clock * sines[i]
        by_cosine += d_clock * cosines[i]
    d[at.K] += by_time + p[at.SEASON_SIN] * by_sine + p[at.SEASON_COS] * by_cosine
    d[at.SEASON_SIN] += p[at.K] * by_sine
    d[at.SEASON_COS] += p[at.K] * by_cosine
    d[at.M] += d_m
    d[at.F] += d_f
