"""The likelihood of counts with random effects for each sample, in native code.

A sample's log expected counts are the stock's plus a few shapes with normal weights, and its counts
are negative binomial about them. The weights are integrated out by Laplace's method, so they are no
coordinates of the sampler and make no funnel. Each lane solves one sample.

This also serves binomial counts, whose log odds have such effects. Either way a count y of `trials`
n has the log likelihood y log s + (n − y) log(1 − s), where s = mean / (r + mean).
"""

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import fast, in_place, strict
from shrimpbayes.native.lanes import WIDTH, every, if_less, in_lanes, magnitude, sum_of
from shrimpbayes.native.vector_math import at_least, at_most, exp, log, log_gamma
from shrimpbayes.stock.kernel.curvature import factor, invert, multiply, pair, solve

_MOST_STEPS = 60
# A batch of samples is solved in the rows of one array, `scratch`.
#: By class: the data; the effects' sum on the log scale; the log likelihood's slope and curvature
#: in that sum; and the last Newton step's change in that sum.
_EXPECTED, _COUNTS, _TRIALS, _LOG_EFFECT, _SLOPES, _CURVATURES, _MOVES = range(7)
#: By shape: the prior's precision, the effect, and its Newton step.
_PRECISION, _WEIGHTS, _STEP = range(7, 10)
#: By pair of shapes: the Hessian and its factors. Then the log likelihood and its slope in r.
_HESSIAN, _LOWER, _SUMS, _ROWS = range(10, 14)


@in_place
def _first_slopes(scratch: Array, classes: int, r: float, binomial: bool) -> None:
    """Fill in the slopes and curvatures for the first Newton step.

    They are taken between the counts and the stock, so that the step cannot overshoot far.
    """
    expected = in_lanes(scratch, _EXPECTED)
    y = in_lanes(scratch, _COUNTS)
    n = in_lanes(scratch, _TRIALS)
    slope = in_lanes(scratch, _SLOPES)
    curvature = in_lanes(scratch, _CURVATURES)
    for c in range(classes):
        if binomial:
            start = (y[c] + expected[c] / (1.0 + expected[c])) / (n[c] + 1.0)
            curvature[c] = n[c] * start * (1.0 - start)
            slope[c] = (
                curvature[c] * log(start / ((1.0 - start) * expected[c])) + y[c] - n[c] * start
            )
        else:
            start = 0.7 * y[c] + 0.3 * at_most(expected[c], y[c] + 1.0) + 1e-300
            rest = r / (r + start)
            curvature[c] = start * rest
            slope[c] = rest * (start * log(start / (expected[c] + 1e-300)) + y[c] - start)


@in_place
def _find_mode(
    scratch: Array, shapes: Array, pairs: Array, r: float, binomial: bool, tolerance: float
) -> None:
    """Find the likeliest weights by Newton's method, and factor the curvature near them."""
    classes, size = shapes.shape
    expected = in_lanes(scratch, _EXPECTED)
    y = in_lanes(scratch, _COUNTS)
    n = in_lanes(scratch, _TRIALS)
    slope = in_lanes(scratch, _SLOPES)
    curvature = in_lanes(scratch, _CURVATURES)
    log_effect = in_lanes(scratch, _LOG_EFFECT)
    moves = in_lanes(scratch, _MOVES)
    precision = in_lanes(scratch, _PRECISION)
    weights = in_lanes(scratch, _WEIGHTS)
    step = in_lanes(scratch, _STEP)
    hessian = in_lanes(scratch, _HESSIAN)
    lower = in_lanes(scratch, _LOWER)
    for c in range(classes):
        log_effect[c] = 0.0
    for j in range(size):
        weights[j] = 0.0
    _first_slopes(scratch, classes, r, binomial)
    for iteration in range(_MOST_STEPS):
        multiply(pairs.T, curvature, hessian)
        multiply(shapes.T, slope, step)
        for j in range(size):
            hessian[pair(j, j)] += precision[j]
            step[j] -= precision[j] * weights[j]
        factor(hessian, size, lower)
        solve(lower, size, step)
        multiply(shapes, step, moves)
        largest_move = every(1e-300)
        for c in range(classes):
            largest_move = at_least(largest_move, magnitude(moves[c]))
        # After the first step, a move of more than one on the log scale is damped.
        step_share = (
            if_less(1.0, largest_move, (1.0 + log(largest_move)) / largest_move, 1.0)
            if iteration
            else every(1.0)
        )
        for j in range(size):
            weights[j] += step_share * step[j]
        for c in range(classes):
            log_effect[c] += step_share * moves[c]
        if iteration and not sum_of(if_less(tolerance, largest_move, 1.0, 0.0)):
            break
        for c in range(classes):
            mean = expected[c] * exp(log_effect[c])
            share = mean / (r + mean)
            slope[c], curvature[c] = y[c] - n[c] * share, n[c] * share * (1.0 - share)


@in_place
def _score(scratch: Array, shapes: Array, pairs: Array, r: float, binomial: bool) -> None:
    """At the mode, fill in the `_SUMS`: the log likelihood and its derivative by r.

    The row `_SLOPES` becomes the derivatives by log expected, and `_PRECISION` those by log
    variance.
    """
    classes, size = shapes.shape
    expected = in_lanes(scratch, _EXPECTED)
    y = in_lanes(scratch, _COUNTS)
    n = in_lanes(scratch, _TRIALS)
    d_log_mean = in_lanes(scratch, _SLOPES)
    curvatures = in_lanes(scratch, _CURVATURES)
    log_effect = in_lanes(scratch, _LOG_EFFECT)
    precision = in_lanes(scratch, _PRECISION)
    weights = in_lanes(scratch, _WEIGHTS)
    shifts = in_lanes(scratch, _STEP)
    inverse = in_lanes(scratch, _HESSIAN)
    lower = in_lanes(scratch, _LOWER)
    leverage = drift = in_lanes(scratch, _MOVES)
    invert(lower, size, inverse)
    multiply(pairs, inverse, leverage)
    value = d_r = every(0.0)
    if not binomial:
        gamma_r, digamma_r = log_gamma(every(r))
        for c in range(classes):
            gamma, digamma = log_gamma(y[c] + r)
            value += gamma - gamma_r
            d_r += digamma - digamma_r
    shares = log_effect
    for c in range(classes):
        mean = expected[c] * exp(log_effect[c])
        share = mean / (r + mean)
        rest = r / (r + mean)
        curvature = n[c] * share * rest
        log_rest = log(rest + 1e-300)
        # The curvature was taken one short step away, which the last term makes up for.
        value += y[c] * log(share + 1e-300) + (n[c] - y[c]) * log_rest
        value -= 0.5 * leverage[c] * (curvature - curvatures[c])
        by_curvature = -0.5 * leverage[c] * curvature * (rest - share)
        shares[c] = share
        curvatures[c] = curvature
        d_log_mean[c] = by_curvature
        d_r += (
            log_rest
            + 1.0
            - 0.5 * leverage[c] * share * rest
            - (n[c] * rest + d_log_mean[c]) * (1 / r)
        )

    # The curvature moves with the mode, and the mode with everything else.
    multiply(shapes.T, d_log_mean, shifts)
    solve(lower, size, shifts)
    multiply(shapes, shifts, drift)
    for c in range(classes):
        d_log_mean[c] += y[c] - n[c] * shares[c] - curvatures[c] * drift[c]
        d_r += drift[c] * (curvatures[c] * (1 / r) - shares[c])
    for j in range(size):
        prior_precision = precision[j]
        weight = weights[j]
        value += 0.5 * (
            log(prior_precision * lower[pair(j, j)]) - prior_precision * weight * weight
        )
        second_moment = weight * weight + inverse[pair(j, j)] + 2.0 * shifts[j] * weight
        precision[j] = 0.5 * (prior_precision * second_moment - 1.0)
    sums = in_lanes(scratch, _SUMS)
    sums[0] = value
    sums[1] = d_r


@in_place
def _copy_batch(source: Array, first: int, row: Array) -> None:
    """Copy the batch of samples from `first` into a row. If too few are left, the last repeats."""
    for k in range(WIDTH):
        sample = min(first + k, source.shape[1] - 1)
        for i in range(len(source)):
            row[WIDTH * i + k] = source[i, sample]


@fast
def score_counts(
    expected: Array,
    counts: Array,
    trials: Array,
    shapes: Array,
    pairs: Array,
    precision: Array,
    r: float,
    binomial: bool,
    tolerance: float,
) -> tuple[Array, Array, Array, float]:
    """Each sample's log likelihood, less the factorials of its counts.

    `expected` and `counts` are class × sample. `precision` (shape × sample) is one over each
    weight's variance, and `r` is the negative binomial's size. Also returns the total's derivatives
    by log expected, log variance and r. With `binomial`, `expected` is the odds and `r` is one.
    `tolerance` is `Design.laplace_tolerance`.
    """
    classes, samples = counts.shape
    size = len(precision)
    scratch = np.empty((_ROWS, WIDTH * max(classes, pairs.shape[1])))
    values = np.empty(samples)
    d_r = 0.0
    d_log_expected = np.empty((classes, samples))
    d_log_variance = np.empty((size, samples))
    for first in range(0, samples, WIDTH):
        _copy_batch(expected, first, scratch[_EXPECTED])
        _copy_batch(counts, first, scratch[_COUNTS])
        _copy_batch(trials, first, scratch[_TRIALS])
        _copy_batch(precision, first, scratch[_PRECISION])
        _find_mode(scratch, shapes, pairs, r, binomial, tolerance)
        _score(scratch, shapes, pairs, r, binomial)
        for k in range(min(WIDTH, samples - first)):
            values[first + k] = scratch[_SUMS, k]
            d_r += scratch[_SUMS, WIDTH + k]
            for c in range(classes):
                d_log_expected[c, first + k] = scratch[_SLOPES, WIDTH * c + k]
            for j in range(size):
                d_log_variance[j, first + k] = scratch[_PRECISION, WIDTH * j + k]
    return values, d_log_expected, d_log_variance, d_r


@fast
def effect_precisions(level: Array, sds: Array, clustering: Array) -> Array:
    """One over each effect's variance (shape × sample), from the level's and the others' SDs."""
    precision = np.empty((1 + len(sds), len(clustering)))
    for s in range(len(clustering)):
        precision[0, s] = level[s]
    for j in range(len(sds)):
        for s in range(len(clustering)):
            precision[1 + j, s] = 1 / (sds[j] ** 2 * clustering[s])
    return precision


@strict
def sd_back(p: Array, d: Array, which: int, d_log_variance: Array) -> None:
    """Add to d(an SD) from d(log variance) of the effects that have it (shape × sample)."""
    for j in range(len(d_log_variance)):
        for s in range(d_log_variance.shape[1]):
            d[which] += 2 * d_log_variance[j, s] / p[which]
