"""Vectors of effects, and splines of them along the cohorts."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from shrimpbayes.analyses.stock.graph.parameters import Tensor
from shrimpbayes.analyses.stock.model.coordinates import ar1_matrix
from shrimpbayes.biology.types import Array


def ar1(name: str, sd: Tensor, information: float, correlation: float, size: int) -> Tensor:
    """AR(1) effects, sampled in units of about their posterior SD to avoid a funnel."""
    if not size:
        return np.empty(0)
    stretch = pt.sqrt(1 + information * sd**2)
    innovations = sd / stretch * pm.Normal(name, 0, stretch, shape=size)
    return ar1_matrix(size, correlation) @ innovations


def normals(name: str, size: int) -> Tensor:
    return pm.Normal(name, shape=size) if size else np.empty(0)


def along_cohorts(basis: Array, deviations: Tensor) -> Tensor:
    """A spline's value for each cohort."""
    near = basis[:, :1].astype(int) + np.arange(basis.shape[1] - 1)
    return (basis[:, 1:] * deviations[near]).sum(axis=1)


def random_effects(name: str, shapes: Array, sds: Tensor) -> Tensor:
    """What each sample's effects add in each class. `sds` are by sample and shape."""
    return pm.Normal(name, 0, sds) @ shapes.T
