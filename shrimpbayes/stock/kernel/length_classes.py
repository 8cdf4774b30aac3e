"""From nodes to length classes, with the adjoint, in native code.

A node is a point of the grid of length / L∞. Lengths on a node are log-normal.
"""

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
def _lee_shifts(p: Array) -> tuple[float, float, float]:
    """Lee's phenomenon: L50 / L∞, and the falls in selected animals' mean log L∞ and log K."""
    share = min(p[L50] / p[LINF], LEE_CAP)
    f_over_k = p[F] / p[SAMPLED_K]
    by_linf = f_over_k * p[LINF_CV] ** 2 * share / (1 - share)
    return share, by_linf, -f_over_k * p[K_CV] ** 2 * math.log(1 - share)


@inlined
def _survivor_shift(p: Array) -> float:
    """The rise in the survivors' mean log L∞, per unit of `M_slope` and of K · age.

    Where M falls with length, the animals with a larger L∞ outlive the others.
    """
    return float(p[LINF_CV] ** 2 * p[M] / p[SAMPLED_K])


@in_place
def _fill_probabilities(edges: Array, nodes: Array, probability: Array, pdf: Array) -> None:
    """Fill in `probability` (class × node), and the standard normal `pdf` (edge × node).

    Rows 1 and 2 of `nodes` are the mean log length and one over its SD. `probability` first holds
    the CDF at each edge, and its last row still does at the end.
    """
    mean = in_lanes(nodes, 1)
    inverse_sd = in_lanes(nodes, 2)
    for e in range(len(edges)):
        edge = edges[e]
        below = in_lanes(probability, e)
        edge_pdf = in_lanes(pdf, e)
        for n in range(NODES // WIDTH):
            below[n], edge_pdf[n] = normal((edge - mean[n]) * inverse_sd[n])
    for e in range(len(edges)):
        for n in range(UNBORN_NODES):
            probability[e, n] = 0.0
            pdf[e, n] = 0.0
    for e in range(len(edges) - 1):
        below = in_lanes(probability, e)
        above = in_lanes(probability, e + 1)
        for n in range(NODES // WIDTH):
            below[n] = above[n] - below[n]


@fast
def class_probabilities(p: Array, data: Array) -> tuple[Array, Array, Array]:
    """The probability that an animal on each node is in each class (class × node).

    The array has a spare last row. Also returns, for the adjoint, the pdf at each edge and three
    rows by node: the first fleet's rising selectivity, the mean log length, and one over its SD.
    """
    edges = section(data, LOG_EDGES)
    linf = p[LINF]
    nodes = np.empty((3, NODES))
    selected = nodes[0]
    mean = nodes[1]
    inverse_sd = nodes[2]
    _, by_linf, by_k = _lee_shifts(p)
    log_linf = math.log(linf)
    slope = QUARTILES / p[SELECTION_RANGE]
    l50 = p[L50]
    linf_cv = p[LINF_CV]
    k_cv = p[K_CV]
    survivor_shift = p[M_SLOPE] * _survivor_shift(p)
    for n in range(NODES):
        selected[n] = sigmoid(slope * (linf * _SHARES[n] - l50))
        variance = linf_cv**2 + (k_cv * _K_EFFECT[n]) ** 2 + (LEAST_SPREAD / _SHARES[n]) ** 2
        lee_shift = selected[n] * (by_linf + by_k * _K_EFFECT[n])
        mean[n] = (
            log_linf + _LOG_SHARES[n] + survivor_shift * NODE_AGES[n] - lee_shift - variance / 2
        )
        inverse_sd[n] = 1 / np.sqrt(variance)
    probability = np.empty((len(edges), NODES))
    pdf = np.empty((len(edges), NODES))
    _fill_probabilities(edges, nodes, probability, pdf)
    return probability, pdf, nodes


@fast
def class_probabilities_back(
    p: Array, d: Array, data: Array, pdf: Array, nodes: Array, d_cdf: Array
) -> None:
    """Add to `d`, from the derivatives by the CDF at each edge (edge × node)."""
    edges = section(data, LOG_EDGES)
    linf = p[LINF]
    selected = nodes[0]
    mean = nodes[1]
    inverse_sd = nodes[2]
    totals = np.zeros(NODES)
    moments = np.zeros(NODES)
    for e in range(len(edges)):
        edge = edges[e]
        edge_pdf = pdf[e]
        change = d_cdf[e]
        for n in range(NODES):
            totals[n] += edge_pdf[n] * change[n]
            moments[n] += edge_pdf[n] * change[n] * (edge - mean[n])
    share, by_linf, by_k = _lee_shifts(p)
    d_by_linf = d_by_k = d_survivor_shift = total = moment = 0.0
    for n in range(NODES):
        d_log_mean = -totals[n] * inverse_sd[n]
        twice_d_variance = -moments[n] * inverse_sd[n] ** 3 - d_log_mean
        d[LINF] += d_log_mean / linf
        d[LINF_CV] += twice_d_variance * p[LINF_CV]
        d[K_CV] += twice_d_variance * p[K_CV] * _K_EFFECT[n] ** 2
        d_survivor_shift += d_log_mean * NODE_AGES[n]
        d_by_linf -= d_log_mean * selected[n]
        d_by_k -= d_log_mean * selected[n] * _K_EFFECT[n]
        change = -d_log_mean * (by_linf + by_k * _K_EFFECT[n]) * selected[n] * (1 - selected[n])
        total += change
        moment += change * linf * _SHARES[n]
    d[LINF] += arm_back(p, d, L50, SELECTION_RANGE, total, moment) * moment / linf
    # The three shifts are products, so each `via_` is the derivative by the log of one shift.
    via_linf, via_k = d_by_linf * by_linf, d_by_k * by_k
    d[F] += (via_linf + via_k) / p[F]
    via_survivors = d_survivor_shift * p[M_SLOPE] * _survivor_shift(p)
    d[M_SLOPE] += d_survivor_shift * _survivor_shift(p)
    d[M] += via_survivors / p[M]
    d[SAMPLED_K] -= (via_linf + via_k + via_survivors) / p[SAMPLED_K]
    d[LINF_CV] += 2 * (via_linf + via_survivors) / p[LINF_CV]
    d[K_CV] += 2 * via_k / p[K_CV]
    if share < LEE_CAP:
        d_log_share = (via_linf - via_k * share / math.log(1 - share)) / (1 - share)
        d[L50] += d_log_share / p[L50]
        d[LINF] -= d_log_share / linf


@fast
def numbers_by_class(density: Array, probability: Array) -> Array:
    """Animals on the ground by class and sample."""
    return np.dot(probability[:-1], density.T)


@fast
def numbers_by_class_back(
    density: Array, probability: Array, d_present: Array
) -> tuple[Array, Array]:
    """Returns the derivatives by `density`, and by the CDF at each edge (edge × node)."""
    classes, samples = d_present.shape
    d_edges = np.zeros((classes + 1, samples))
    for c in range(classes):
        for s in range(samples):
            d_edges[c, s] -= d_present[c, s]
            d_edges[c + 1, s] = d_present[c, s]
    return np.dot(d_present.T, probability[:-1]), np.dot(d_edges, density)
