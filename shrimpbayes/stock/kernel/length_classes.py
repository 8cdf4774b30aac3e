"""From nodes to length classes, with the adjoint, in native code."""

import math

import numpy as np

from shrimpbayes.biology.selectivity import QUARTILES
from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import fast, in_place, inlined
from shrimpbayes.native.lanes import WIDTH, in_lanes
from shrimpbayes.native.vector_math import normal, sigmoid
from shrimpbayes.stock.kernel.sections import section
from shrimpbayes.stock.kernel.selectivity import arm_back
from shrimpbayes.stock.spec.parts.fishing import F
from shrimpbayes.stock.spec.parts.growth import K_CV, LINF, LINF_CV, SAMPLED_K
from shrimpbayes.stock.spec.parts.lengths import LOG_EDGES
from shrimpbayes.stock.spec.parts.mortality import M_SLOPE, M
from shrimpbayes.stock.spec.parts.population import (
    LEAST_SPREAD,
    LEE_CAP,
    NODE_AGES,
    NODE_SHARES,
    NODES,
    UNBORN_NODES,
)
from shrimpbayes.stock.spec.parts.selectivity import L50, SELECTION_RANGE

_SHARES = NODE_SHARES
_LOG_SHARES = np.log(_SHARES)
_TO_GROW = np.clip(1 - _SHARES, 1e-9, 1)
_K_EFFECT = -_TO_GROW * np.log(_TO_GROW) / _SHARES  # change of log length with log K


@inlined
def _lee(p: Array) -> tuple[float, float, float]:
    """L50 / L∞, and the falls in mean log L∞ and log K of the animals that are selected."""
    share = min(p[L50] / p[LINF], LEE_CAP)
    pressure = p[F] / p[SAMPLED_K]
    by_linf = pressure * p[LINF_CV] ** 2 * share / (1 - share)
    return share, by_linf, -pressure * p[K_CV] ** 2 * math.log(1 - share)


@inlined
def _outliving(p: Array) -> float:
    """The rise in the survivors' mean log L∞ for each unit of c and of K · age."""
    return float(p[LINF_CV] ** 2 * p[M] / p[SAMPLED_K])


@in_place
def _fill_chances(edges: Array, nodes: Array, chance: Array, bell: Array) -> None:
    """From the mean log length on each node, and one over its SD."""
    mean = in_lanes(nodes, 1)
    sharpness = in_lanes(nodes, 2)
    for e in range(len(edges)):
        edge = edges[e]
        below = in_lanes(chance, e)
        height = in_lanes(bell, e)
        for n in range(NODES // WIDTH):
            below[n], height[n] = normal((edge - mean[n]) * sharpness[n])
    for e in range(len(edges)):
        for n in range(UNBORN_NODES):
            chance[e, n] = 0.0
            bell[e, n] = 0.0
    for e in range(len(edges) - 1):
        below = in_lanes(chance, e)
        above = in_lanes(chance, e + 1)
        for n in range(NODES // WIDTH):
            below[n] = above[n] - below[n]


@fast
def class_chances(p: Array, data: Array) -> tuple[Array, Array, Array]:
    """The chance that an animal on each node is in each class (class × node)."""
    edges = section(data, LOG_EDGES)
    linf = p[LINF]
    nodes = np.empty((3, NODES))
    passed = nodes[0]
    mean = nodes[1]
    sharpness = nodes[2]
    _, by_linf, by_k = _lee(p)
    log_linf = math.log(linf)
    slope = QUARTILES / p[SELECTION_RANGE]
    l50 = p[L50]
    linf_cv = p[LINF_CV]
    k_cv = p[K_CV]
    larger = p[M_SLOPE] * _outliving(p)
    for n in range(NODES):
        passed[n] = sigmoid(slope * (linf * _SHARES[n] - l50))
        variance = linf_cv**2 + (k_cv * _K_EFFECT[n]) ** 2 + (LEAST_SPREAD / _SHARES[n]) ** 2
        slower = passed[n] * (by_linf + by_k * _K_EFFECT[n])
        mean[n] = log_linf + _LOG_SHARES[n] + larger * NODE_AGES[n] - slower - variance / 2
        sharpness[n] = 1 / np.sqrt(variance)
    chance = np.empty((len(edges), NODES))
    bell = np.empty((len(edges), NODES))
    _fill_chances(edges, nodes, chance, bell)
    return chance, bell, nodes


@fast
def class_chances_back(
    p: Array, d: Array, data: Array, bell: Array, nodes: Array, d_cdf: Array
) -> None:
    edges = section(data, LOG_EDGES)
    linf = p[LINF]
    passed = nodes[0]
    mean = nodes[1]
    sharpness = nodes[2]
    totals = np.zeros(NODES)
    moments = np.zeros(NODES)
    for e in range(len(edges)):
        edge = edges[e]
        height = bell[e]
        change = d_cdf[e]
        for n in range(NODES):
            totals[n] += height[n] * change[n]
            moments[n] += height[n] * change[n] * (edge - mean[n])
    share, by_linf, by_k = _lee(p)
    d_by_linf = d_by_k = d_larger = total = moment = 0.0
    for n in range(NODES):
        d_log_mean = -totals[n] * sharpness[n]
        d_variance = -moments[n] * sharpness[n] ** 3 - d_log_mean  # twice over
        d[LINF] += d_log_mean / linf
        d[LINF_CV] += d_variance * p[LINF_CV]
        d[K_CV] += d_variance * p[K_CV] * _K_EFFECT[n] ** 2
        d_larger += d_log_mean * NODE_AGES[n]
        d_by_linf -= d_log_mean * passed[n]
        d_by_k -= d_log_mean * passed[n] * _K_EFFECT[n]
        change = -d_log_mean * (by_linf + by_k * _K_EFFECT[n]) * passed[n] * (1 - passed[n])
        total += change
        moment += change * linf * _SHARES[n]
    d[LINF] += arm_back(p, d, L50, SELECTION_RANGE, total, moment) * moment / linf
    first, second = d_by_linf * by_linf, d_by_k * by_k
    d[F] += (first + second) / p[F]
    third = d_larger * p[M_SLOPE] * _outliving(p)
    d[M_SLOPE] += d_larger * _outliving(p)
    d[M] += third / p[M]
    d[SAMPLED_K] -= (first + second + third) / p[SAMPLED_K]
    d[LINF_CV] += 2 * (first + third) / p[LINF_CV]
    d[K_CV] += 2 * second / p[K_CV]
    if share < LEE_CAP:
        d_log_share = (first - second * share / math.log(1 - share)) / (1 - share)
        d[L50] += d_log_share / p[L50]
        d[LINF] -= d_log_share / linf


@fast
def mix(density: Array, chance: Array) -> Array:
    """Animals on the ground by class and sample."""
    return np.dot(chance[:-1], density.T)


@fast
def mix_back(density: Array, chance: Array, d_present: Array) -> tuple[Array, Array]:
    classes, samples = d_present.shape
    d_edges = np.zeros((classes + 1, samples))
    for c in range(classes):
        for s in range(samples):
            d_edges[c, s] -= d_present[c, s]
            d_edges[c + 1, s] = d_present[c, s]
    return np.dot(d_present.T, chance[:-1]), np.dot(d_edges, density)
