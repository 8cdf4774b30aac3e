"""The log likelihood of the length model and its gradient, in native code.

Each step of `graph.expected_shares` stands here, in `population` or in `capture` as a forward
function and its adjoint (`_back`). `d_x` is the derivative of the log likelihood by x. Inner loops
run from zero over slices, which is the form that LLVM vectorises.
"""

import math

import numpy as np

from shrimpbayes.biology.gear import QUARTILES
from shrimpbayes.biology.types import Array
from shrimpbayes.models.lengths import layout as at
from shrimpbayes.models.lengths.capture import arm_back, capture, capture_back
from shrimpbayes.models.lengths.population import populate, populate_back
from shrimpbayes.models.lengths.sections import section, sizes
from shrimpbayes.models.lengths.vector_math import exp, log_gamma, normal, sigmoid
from shrimpbayes.native import entry, helper, inlined

_SHARES = at.NODE_SHARES
_LOG_SHARES = np.log(_SHARES)
_LEFT = np.clip(1 - _SHARES, 1e-9, 1)
_K_EFFECT = -_LEFT * np.log(_LEFT) / _SHARES  # change of log length with log K


@inlined
def _lee(p: Array) -> tuple[float, float, float]:
    """L50 / L∞, and the falls in mean log L∞ and log K of the animals that pass the gear."""
    share = min(p[at.L50] / p[at.LINF], at.LEE_CAP)
    pressure = p[at.F] / p[at.K]
    by_linf = pressure * p[at.LINF_CV] ** 2 * share / (1 - share)
    return share, by_linf, -pressure * p[at.K_CV] ** 2 * math.log(1 - share)


@helper
def _spread(p: Array, data: Array) -> tuple[Array, Array, Array]:
    """The chance that an animal on each node is in each class (class × node)."""
    edges, linf = section(data, at.LOG_EDGES), p[at.LINF]
    nodes = np.empty((3, at.NODES))
    passed, mean, sharpness = nodes[0], nodes[1], nodes[2]
    (_, by_linf, by_k), log_linf = _lee(p), math.log(linf)
    slope, l50, linf_cv, k_cv = QUARTILES / p[at.RANGE], p[at.L50], p[at.LINF_CV], p[at.K_CV]
    for n in range(at.NODES):
        passed[n] = sigmoid(slope * (linf * _SHARES[n] - l50))
        variance = linf_cv**2 + (k_cv * _K_EFFECT[n]) ** 2 + (at.LEAST_SPREAD / _SHARES[n]) ** 2
        slower = passed[n] * (by_linf + by_k * _K_EFFECT[n])
        mean[n] = log_linf + _LOG_SHARES[n] - slower - variance / 2
        sharpness[n] = 1 / np.sqrt(variance)
    chance, bell = np.empty((len(edges), at.NODES)), np.empty((len(edges), at.NODES))
    for e in range(len(edges)):
        edge, below, height = edges[e], chance[e], bell[e]
        for n in range(at.NODES):
            below[n], height[n] = normal((edge - mean[n]) * sharpness[n])
    for e in range(len(edges) - 1):
        below, above = chance[e], chance[e + 1]
        for n in range(at.NODES):
            below[n] = above[n] - below[n]
    return chance, bell, nodes


@helper
def _spread_back(p: Array, d: Array, data: Array, bell: Array, nodes: Array, d_cdf: Array) -> None:
    edges, linf = section(data, at.LOG_EDGES), p[at.LINF]
    passed, mean, sharpness = nodes[0], nodes[1], nodes[2]
    totals, moments = np.zeros(at.NODES), np.zeros(at.NODES)
    for e in range(len(edges)):
        edge, height, change = edges[e], bell[e], d_cdf[e]
        for n in range(at.NODES):
            totals[n] += height[n] * change[n]
            moments[n] += height[n] * change[n] * (edge - mean[n])
    share, by_linf, by_k = _lee(p)
    d_by_linf, d_by_k, total, moment = 0.0, 0.0, 0.0, 0.0
    for n in range(at.NODES):
        d_log_mean = -totals[n] * sharpness[n]
        d_variance = -moments[n] * sharpness[n] ** 3 - d_log_mean  # twice over
        d[at.LINF] += d_log_mean / linf
        d[at.LINF_CV] += d_variance * p[at.LINF_CV]
        d[at.K_CV] += d_variance * p[at.K_CV] * _K_EFFECT[n] ** 2
        d_by_linf -= d_log_mean * passed[n]
        d_by_k -= d_log_mean * passed[n] * _K_EFFECT[n]
        change = -d_log_mean * (by_linf + by_k * _K_EFFECT[n]) * passed[n] * (1 - passed[n])
        total += change
        moment += change * linf * _SHARES[n]
    d[at.LINF] += arm_back(p, d, at.L50, at.RANGE, total, moment) * moment / linf
    first, second = d_by_linf * by_linf, d_by_k * by_k
    d[at.F] += (first + second) / p[at.F]
    d[at.K] -= (first + second) / p[at.K]
    d[at.LINF_CV] += 2 * first / p[at.LINF_CV]
    d[at.K_CV] += 2 * second / p[at.K_CV]
    if share < at.LEE_CAP:
        d_log_share = (first - second * share / math.log(1 - share)) / (1 - share)
        d[at.L50] += d_log_share / p[at.L50]
        d[at.LINF] -= d_log_share / linf


@helper
def _mix(density: Array, chance: Array) -> Array:
    """Animals on the ground by sample and class."""
    return np.dot(density, chance[:-1].T)


@helper
def _mix_back(density: Array, chance: Array, d_present: Array) -> tuple[Array, Array]:
    samples, classes = d_present.shape
    d_edges = np.zeros((samples, classes + 1))
    for s in range(samples):
        for c in range(classes):
            d_edges[s, c] -= d_present[s, c]
            d_edges[s, c + 1] = d_present[s, c]
    return np.dot(d_present, chance[:-1]), np.dot(d_edges.T, density)


@helper
def _observe(
    p: Array, d: Array, data: Array, present: Array, caught: Array
) -> tuple[float, Array, Array]:
    """Tilt each sample and score its counts: the Dirichlet-multinomial, with its adjoint."""
    samples, classes = present.shape
    counts, lean, precision = section(data, at.COUNTS), section(data, at.LEAN), p[at.PRECISION]
    tilts, d_tilts = p[len(p) - samples :], d[len(p) - samples :]
    tilted, sums = np.empty((samples, classes)), np.empty(samples)
    alpha, d_alpha = np.empty(len(counts)), np.empty(len(counts))
    floor, value, d_precision = precision * at.STRAYS / classes, 0.0, 0.0
    for s in range(samples):
        factor, row, here, tilt, total = tilted[s], alpha[s * classes :], present[s], tilts[s], 0.0
        for c in range(classes):
            factor[c] = exp(tilt * lean[c])
        for c in range(classes):
            total += here[c] * caught[c] * factor[c]
        sums[s] = precision * (1 - at.STRAYS) / total
        for c in range(classes):
            row[c] = here[c] * caught[c] * factor[c] * sums[s] + floor
    for i in range(len(counts)):
        after, d_after = log_gamma(alpha[i] + counts[i])
        before, d_before = log_gamma(alpha[i])
        value += after - before
        d_alpha[i] = d_after - d_before

    d_present, d_caught = np.empty((samples, classes)), np.zeros(classes)
    before, d_before = log_gamma(precision)
    for s in range(samples):
        row, change, counted = alpha[s * classes :], d_alpha[s * classes :], counts[s * classes :]
        animals, mean, d_tilt = 0.0, 0.0, 0.0
        for c in range(classes):
            animals += counted[c]
            mean += change[c] * (row[c] - floor) / (precision * (1 - at.STRAYS))
            d_precision += change[c] * row[c] / precision
        factor, here, d_here = tilted[s], present[s], d_present[s]
        for c in range(classes):
            d_product = (change[c] - mean) * sums[s] * factor[c]
            d_here[c] = d_product * caught[c]
            d_caught[c] += d_product * here[c]
            d_tilt += d_product * caught[c] * here[c] * lean[c]
        d_tilts[s] = d_tilt
        after, d_after = log_gamma(precision + animals)
        value += before - after
        d_precision += d_before - d_after
    d[at.PRECISION] += d_precision
    return value, d_present, d_caught


@entry
def log_likelihood(p: Array, data: Array) -> tuple[float, Array]:
    """The log likelihood, less its constant, and its gradient. See `layout` for `p`."""
    d = np.zeros(len(p))
    density, clocks, arms, seen = populate(p, data)
    chance, bell, nodes = _spread(p, data)
    caught, class_arms = capture(p, data)
    value, d_present, d_caught = _observe(p, d, data, _mix(density, chance), caught)
    d_density, d_cdf = _mix_back(density, chance, d_present)
    capture_back(p, d, data, class_arms, d_caught)
    _spread_back(p, d, data, bell, nodes, d_cdf)
    populate_back(p, d, data, clocks, arms, seen, d_density)
    return value, d


@entry
def untilted_catch(draws: Array, data: Array) -> Array:
    """The catch by draw, sample and class, before each sample's tilt, on an arbitrary scale."""
    catch = np.empty((len(draws), sizes(data)[2], len(section(data, at.LEAN))))
    for i in range(len(draws)):
        present = _mix(populate(draws[i], data)[0], _spread(draws[i], data)[0])
        caught = capture(draws[i], data)[0]
        for s in range(present.shape[0]):
            for c in range(present.shape[1]):
                catch[i, s, c] = present[s, c] * caught[c]
    return catch
