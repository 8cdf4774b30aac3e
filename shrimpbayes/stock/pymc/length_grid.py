"""Cohorts spread on nodes of length / L∞."""

import numpy as np
import pytensor.tensor as pt

from shrimpbayes.stock.pymc.parameters import Tensor
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.parts.lengths import pooling
from shrimpbayes.stock.spec.parts.population import LEAST_BAND, NODE_STEP, NODES, UNBORN_NODES


def on_nodes(design: Design, alive: Tensor, to_grow: Tensor, k: Tensor) -> Tensor:
    """Animals by sample and node of length / L∞.

    Each cohort fills the band half way to its neighbours, smoothed by a quadratic B-spline.
    """

    def spline_cdf(x: Tensor) -> Tensor:
        x = pt.clip(x, -1.5, 1.5)
        return sum(w * pt.maximum(x + 1.5 - i, 0) ** 3 for i, w in enumerate((1, -3, 3))) / 6

    middle = ((1 - to_grow) / NODE_STEP)[..., None] + 1 - np.arange(NODES)
    half = (0.5 * k * to_grow / design.grid.per_year / NODE_STEP + LEAST_BAND)[..., None]
    spread = (spline_cdf(middle + half) - spline_cdf(middle - half)) / (2 * half)
    return (alive[..., None] * spread).sum(axis=1) * (np.arange(NODES) >= UNBORN_NODES)


def pooled(design: Design, fleet: Fleet, density: Tensor) -> Tensor:
    """A fleet's samples on the nodes, from the times that each is drawn from."""
    samples, times, weights = pooling(design, fleet).T
    matrix = np.zeros((len(fleet.counts), len(design.time.samples)))
    np.add.at(matrix, (samples.astype(int), times.astype(int)), weights)
    return pt.dot(matrix, density)
