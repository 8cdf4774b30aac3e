"""The shape of a posterior, from its draws and their gradients."""

from typing import NamedTuple

import numpy as np

from shrimpbayes.biology.types import Array


class Shape(NamedTuple):
    #: In centre + z · axes, the posterior of z is about round.
    centre: Array
    axes: Array
    #: The variances of z along its principal directions. They equal the mean curvatures there, and
    #: are one for a normal posterior.
    variances: Array

    @property
    def step(self) -> float:
        """About the step of NUTS that the axes allow."""
        return float(max(np.sum(self.variances**2), len(self.axes)) ** -0.25)


def _power(matrix: Array, exponent: float) -> Array:
    values, vectors = np.linalg.eigh(matrix)
    return np.asarray((vectors * np.maximum(values, 1e-12) ** exponent) @ vectors.T)


def fitted_shape(points: Array, gradients: Array, axes: Array) -> Shape:
    """The centre and axes that suit these draws, shrunk towards the earlier `axes`.

    The covariance is the geometric mean of the draws' and the inverse of the gradients', as in
    nutpie's own adaptation, but here it is dense and all chains contribute. The mean gradient
    should be zero, and so shows how far the draws' mean is off.
    """
    shrinkage = 5 / len(points) * np.eye(len(axes))
    spread = np.cov(np.linalg.solve(axes.T, points.T)) + shrinkage
    curvature = np.cov(axes @ gradients.T) + shrinkage
    root = _power(curvature, 0.5)
    inverse_root = _power(curvature, -0.5)
    balanced = _power(root @ spread @ root, 0.5)
    axes = _power(inverse_root @ balanced @ inverse_root, 0.5) @ axes
    centre = points.mean(axis=0) + axes @ gradients.mean(axis=0) @ axes
    return Shape(centre, axes, np.linalg.eigvalsh(balanced))
