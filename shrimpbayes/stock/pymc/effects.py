"""Vectors of effects, and splines of them along the cohorts."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from shrimpbayes.biology.types import Array
from shrimpbayes.stock.pymc.parameters import Tensor
from shrimpbayes.stock.spec.coordinates import ar1_matrix
from shrimpbayes.stock.spec.fleets import Fleet


def numbered_dimension(dim: str, size: int) -> str:
    """A dimension of the model, counted from zero."""
    pm.modelcontext(None).add_coord(dim, np.arange(size))
    return dim


def ar1(name: str, sd: Tensor, information: float, correlation: float, size: int) -> Tensor:
    """AR(1) effects, sampled in units of about their posterior SD to avoid a funnel."""
    if not size:
        return np.empty(0)
    stretch = pt.sqrt(1 + information * sd**2)
    stretched = pm.Normal(name, 0, stretch, dims=numbered_dimension(f"{name}_knot", size))
    innovations = sd / stretch * stretched
    return ar1_matrix(size, correlation) @ innovations


def normals(name: str, size: int) -> Tensor:
    return (
        pm.Normal(name, 0, 1, dims=numbered_dimension(f"{name}_term", size))
        if size
        else np.empty(0)
    )


def along_cohorts(basis: Array, deviations: Tensor) -> Tensor:
    """A spline's value for each cohort."""
    near = basis[:, :1].astype(int) + np.arange(basis.shape[1] - 1)
    return (basis[:, 1:] * deviations[near]).sum(axis=1)


def random_effects(fleet: Fleet, name: str, shapes: Array, sds: Tensor) -> Tensor:
    """What each sample's effects add in each class. `sds` are by sample and shape."""
    dims = (
        fleet.prefix + "sample",
        numbered_dimension(f"{fleet.prefix}{name}_shape", shapes.shape[1]),
    )
    return pm.Normal(fleet.prefix + name, 0, sds, dims=dims) @ shapes.T
