"""The likelihood of the length samples, in native code. Arrays run by class and sample."""

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import fast
from shrimpbayes.stock.kernel.laplace import effect_precisions, score_counts, sd_back
from shrimpbayes.stock.kernel.sections import number, section
from shrimpbayes.stock.spec.parts.lengths import (
    ANIMALS,
    CLASS_SHARE,
    CLUSTERING,
    COUNTS,
    LEVEL_SD,
    LUMP_PLACES,
    LUMPINESS,
    LUMPINESS_RATIO,
    PATCHINESS,
    PRECISION,
    SHAPE_COUNT,
    SHAPE_PAIRS,
    SHAPES,
    STRAYS,
)


@fast
def _share_out(selected: Array, animals: Array, expected: Array) -> Array:
    """Add to `expected` each sample's `animals`, shared among the classes. Returns the totals."""
    classes, samples = selected.shape
    totals = np.full(samples, 1e-300)
    for c in range(classes):
        for s in range(samples):
            totals[s] += selected[c, s]
    for c in range(classes):
        for s in range(samples):
            share = selected[c, s] / totals[s]
            expected[c, s] += animals[s] * (share * (1 - STRAYS) + STRAYS / classes)
    return totals


@fast
def _share_out_back(
    selected: Array, animals: Array, totals: Array, d_expected: Array, d_selected: Array
) -> None:
    classes, samples = selected.shape
    mean = np.zeros(samples)
    for c in range(classes):
        for s in range(samples):
            mean[s] += d_expected[c, s] * selected[c, s] / totals[s]
    for c in range(classes):
        for s in range(samples):
            d_selected[c, s] += (d_expected[c, s] - mean[s]) * animals[s] * (1 - STRAYS) / totals[s]


@fast
def observe_lengths(
    p: Array,
    d: Array,
    data: Array,
    selected: Array,
    d_selected: Array,
    values: Array,
    tolerance: float,
) -> None:
    """Add each sample's log likelihood to `values`.

    `selected` is the animals that the gear takes, by kind, class and sample. The first kind is both
    sexes together, for the unsexed. With two sexes, the females and the males follow.
    """
    kinds, classes, samples = selected.shape
    counts = section(data, COUNTS).reshape((classes, samples))
    animals = section(data, ANIMALS).reshape((kinds, samples))
    expected = np.full((classes, samples), 1e-300)
    totals = np.empty((kinds, samples))
    for kind in range(kinds):
        of_kind = _share_out(selected[kind], animals[kind], expected)
        for s in range(samples):
            totals[kind, s] = of_kind[s]
    trials = np.empty((classes, samples))
    # The negative binomial's size: a count's variance is mean + mean² / size.
    size = p[PRECISION] * number(data, CLASS_SHARE)
    for c in range(classes):
        for s in range(samples):
            trials[c, s] = counts[c, s] + size
    # The SDs of a sample's effects after its level: the patchiness, and then each lump.
    sds = np.full(SHAPE_COUNT - 1, p[PATCHINESS])
    places = section(data, LUMP_PLACES)
    for j in range(len(places)):
        sds[1 + j] = p[LUMPINESS] * p[LUMPINESS_RATIO] ** places[j]
    precision = effect_precisions(np.full(samples, LEVEL_SD**-2), sds, section(data, CLUSTERING))
    shapes = section(data, SHAPES).reshape((classes, -1))
    pairs = section(data, SHAPE_PAIRS).reshape((classes, -1))
    binomial = np.bool_(False)  # not a literal, for which Numba would compile a second copy
    log_likelihoods, d_expected, d_log_variance, d_size = score_counts(
        expected, counts, trials, shapes, pairs, precision, size, binomial, tolerance
    )
    d[PRECISION] += d_size * number(data, CLASS_SHARE)
    sd_back(p, d, PATCHINESS, d_log_variance[1:2])
    sd_back(p, d, LUMPINESS, d_log_variance[2:])
    for j in range(len(places)):
        for s in range(samples):
            d[LUMPINESS_RATIO] += 2 * places[j] * d_log_variance[2 + j, s] / p[LUMPINESS_RATIO]
    for c in range(classes):
        for s in range(samples):
            d_expected[c, s] /= expected[c, s]
    for kind in range(kinds):
        _share_out_back(selected[kind], animals[kind], totals[kind], d_expected, d_selected[kind])
    for s in range(samples):
        values[s] += log_likelihoods[s]
