"""Vectors of effects, and splines of them along the cohorts."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from shrimpbayes.biology.types import Array
from shrimpbayes.stock.pymc.parameters import Tensor
from shrimpbayes.stock.spec.coordinates import ar1_matrix
from shrimpbayes.stock.spec.fleets import Fleet

#: What release 0.4 called these variables. Programs may still ask for them so.
_OLD_NAMES = {
    "K_deviations": "paces",
    "sample_effects": "departures",
    "sample_sex_effects": "sex_departures",
}


def numbered(dim: str, size: int) -> str:
    """A dimension of the model, counted from zero."""
    pm.modelcontext(None).add_coord(dim, np.arange(size))
    return dim


def _normal(name: str, sd: Tensor, dims: tuple[str, ...]) -> Tensor:
    values = pm.Normal(name, 0, sd, dims=dims)
    for new, old in _OLD_NAMES.items():
        if name.endswith(new):
            pm.Deterministic(name.removesuffix(new) + old, values.copy(), dims=dims)
    return values


def ar1(name: str, sd: Tensor, information: float, correlation: float, size: int) -> Tensor:
    """AR(1) effects, sampled in units of about their posterior SD to avoid a funnel."""
    if not size:
        return np.empty(0)
    stretch = pt.sqrt(1 + information * sd**2)
    innovations = sd / stretch * _normal(name, stretch, (numbered(f"{name}_knot", size),))
    return ar1_matrix(size, correlation) @ innovations


def normals(name: str, size: int) -> Tensor:
    return _normal(name, 1, (numbered(f"{name}_term", size),)) if size else np.empty(0)


def along_cohorts(basis: Array, deviations: Tensor) -> Tensor:
    """A spline's value for each cohort."""
    near = basis[:, :1].astype(int) + np.arange(basis.shape[1] - 1)
    return (basis[:, 1:] * deviations[near]).sum(axis=1)


def random_effects(fleet: Fleet, name: str, shapes: Array, sds: Tensor) -> Tensor:
    """What each sample's effects add in each class. `sds` are by sample and shape."""
    dims = fleet.prefix + "sample", numbered(f"{fleet.prefix}{name}_shape", shapes.shape[1])
    return _normal(fleet.prefix + name, sds, dims) @ shapes.T
