"""The likelihood of the sexes in each class and sample, in native code."""

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import fast
from shrimpbayes.stock.kernel.laplace import effect_precisions, score_counts, sd_back
from shrimpbayes.stock.kernel.sections import section
from shrimpbayes.stock.spec.parts.lengths import CLUSTERING
from shrimpbayes.stock.spec.parts.sex_ratio import (
    MISSEXED,
    SCHOOLING,
    SEX_FLOOR,
    SEX_LUMPINESS,
    SEX_SHAPE_COUNT,
    SEX_SHAPE_PAIRS,
    SEX_SHAPES,
    SEXED,
)


@fast
def observe_sexes(
    p: Array,
    d: Array,
    data: Array,
    selected: Array,
    d_selected: Array,
    values: Array,
    tolerance: float,
) -> None:
    """Add to `values` each sample's log likelihood of its females, among the animals sexed."""
    _, classes, samples = selected.shape
    sexed = section(data, SEXED).reshape((2, classes, samples))
    both = selected[0]
    females = selected[1]
    males = selected[2]
    floor = np.full(samples, 1e-300)
    d_floor = np.zeros(samples)
    odds = np.empty((classes, samples))
    for c in range(classes):
        for s in range(samples):
            floor[s] += SEX_FLOOR * both[c, s]
    for c in range(classes):
        for s in range(samples):
            either = MISSEXED * both[c, s] + floor[s]
            odds[c, s] = (females[c, s] + either) / (males[c, s] + either)
    clustering = section(data, CLUSTERING)
    level = np.empty(samples)
    for s in range(samples):
        level[s] = 1 / (p[SCHOOLING] ** 2 * clustering[s])
    precision = effect_precisions(level, np.full(SEX_SHAPE_COUNT - 1, p[SEX_LUMPINESS]), clustering)
    shapes = section(data, SEX_SHAPES).reshape((classes, -1))
    pairs = section(data, SEX_SHAPE_PAIRS).reshape((classes, -1))
    binomial = np.bool_(True)  # not a literal, for which Numba would compile a second copy
    log_likelihoods, d_log_odds, d_log_variance, _ = score_counts(
        odds, sexed[0], sexed[1], shapes, pairs, precision, 1.0, binomial, tolerance
    )
    sd_back(p, d, SCHOOLING, d_log_variance[:1])
    sd_back(p, d, SEX_LUMPINESS, d_log_variance[1:])
    for c in range(classes):
        for s in range(samples):
            either = MISSEXED * both[c, s] + floor[s]
            up = d_log_odds[c, s] / (females[c, s] + either)
            down = d_log_odds[c, s] / (males[c, s] + either)
            d_selected[0, c, s] += MISSEXED * (up - down)
            d_selected[1, c, s] += up
            d_selected[2, c, s] -= down
            d_floor[s] += up - down
    for c in range(classes):
        for s in range(samples):
            d_selected[0, c, s] += SEX_FLOOR * d_floor[s]
    for s in range(samples):
        values[s] += log_likelihoods[s]
