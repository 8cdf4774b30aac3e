"""From the animals on the nodes to a fleet's samples, with the adjoint, in native code.

A node is a point of the grid of length / L∞. `p`, `d` and the densities are by sex.
"""

from typing import NamedTuple

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import fast
from shrimpbayes.stock.kernel.grades import grams_by_grade, grams_by_grade_back
from shrimpbayes.stock.kernel.length_classes import (
    class_probabilities,
    class_probabilities_back,
    numbers_by_class,
    numbers_by_class_back,
)
from shrimpbayes.stock.kernel.length_grid import pool, pool_back
from shrimpbayes.stock.kernel.lengths import observe_lengths
from shrimpbayes.stock.kernel.sections import section
from shrimpbayes.stock.kernel.selectivity import class_selectivity, class_selectivity_back
from shrimpbayes.stock.kernel.sex_ratio import observe_sexes
from shrimpbayes.stock.spec.parts.grades import LOG_GRADE_LIMITS
from shrimpbayes.stock.spec.parts.lengths import CLUSTERING, LOG_EDGES, POOLING
from shrimpbayes.stock.spec.parts.sex_ratio import SEXED


class _Classes(NamedTuple):
    """One sex's way from the nodes to the animals that a fleet selects in each class."""

    pooled: Array
    probability: Array
    pdf: Array
    nodes: Array
    numbers: Array
    selectivity: Array
    arms: Array


@fast
def _score_sizes(
    p: Array, d: Array, data: Array, selected: Array, values: Array, tolerance: float
) -> tuple[Array, Array]:
    """Fill in each sample's log likelihood. Returns what it was compared with, and d(selected)."""
    d_selected = np.zeros(selected.shape)
    if len(section(data, LOG_GRADE_LIMITS)):
        grams = grams_by_grade(p, data)
        graded = np.dot(grams[0], selected[0]).reshape((1, grams.shape[1], -1))
        d_graded = np.zeros(graded.shape)
        observe_lengths(p, d, data, graded, d_graded, values, tolerance)
        grams_by_grade_back(d, grams, selected[0], d_graded[0])
        return graded, np.dot(grams[0].T, d_graded[0]).reshape(selected.shape)
    observe_lengths(p, d, data, selected, d_selected, values, tolerance)
    if len(selected) > 1:
        observe_sexes(p, d, data, selected, d_selected, values, tolerance)
    return selected, d_selected


@fast
def select(
    p: list[Array], data: Array, fleet: int, density: list[Array]
) -> tuple[Array, list[_Classes]]:
    """The animals selected by kind (all, then any sexes), class and sample."""
    samples = len(section(data, CLUSTERING))
    classes = len(section(data, LOG_EDGES)) - 1
    sexed = len(section(data, SEXED)) > 0
    selected = np.zeros((3 if sexed else 1, classes, samples))
    steps = []
    for sex in range(len(p)):
        pooled = pool(density[sex], section(data, POOLING), samples)
        probability, pdf, nodes = class_probabilities(p[sex][0], data)
        numbers = numbers_by_class(pooled, probability)
        selectivity, arms = class_selectivity(p[sex][fleet], data)
        steps.append(_Classes(pooled, probability, pdf, nodes, numbers, selectivity, arms))
        for c in range(classes):
            for s in range(samples):
                selected[0, c, s] += numbers[c, s] * selectivity[c]
                if sexed:
                    selected[1 + sex, c, s] = numbers[c, s] * selectivity[c]
    return selected, steps


@fast
def observe_sizes(
    p: list[Array],
    d: Array,
    data: Array,
    fleet: int,
    density: list[Array],
    d_density: Array,
    values: Array,
    tolerance: float,
) -> Array:
    """One fleet's samples, forwards and back. Returns what they were compared with."""
    selected, steps = select(p, data, fleet, density)
    kinds, classes, samples = selected.shape
    compared, d_selected = _score_sizes(p[0][fleet], d[0, fleet], data, selected, values, tolerance)
    for sex, of_sex in enumerate(steps):
        d_numbers = np.empty((classes, samples))
        d_selectivity = np.zeros(classes)
        for c in range(classes):
            for s in range(samples):
                change = d_selected[0, c, s] + (d_selected[1 + sex, c, s] if kinds > 1 else 0.0)
                d_selectivity[c] += change * of_sex.numbers[c, s]
                d_numbers[c, s] = change * of_sex.selectivity[c]
        class_selectivity_back(p[sex][fleet], d[sex, fleet], data, of_sex.arms, d_selectivity)
        d_pooled, d_cdf = numbers_by_class_back(of_sex.pooled, of_sex.probability, d_numbers)
        class_probabilities_back(p[sex][0], d[sex, 0], data, of_sex.pdf, of_sex.nodes, d_cdf)
        pool_back(d_density[sex], section(data, POOLING), d_pooled)
    return compared
