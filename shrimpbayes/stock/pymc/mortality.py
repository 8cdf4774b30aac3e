"""Mortality."""

import pymc as pm
import pytensor.tensor as pt

from shrimpbayes.biology.mortality import exploitation, lorenzen_factor
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.priors.natural_mortality import MortalityFormula
from shrimpbayes.stock.pymc.distributions import distribution, variable
from shrimpbayes.stock.pymc.parameters import Parameters, Tensor
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.parts.growth import LINF, K
from shrimpbayes.stock.spec.parts.mortality import (
    LOG_M_SHARE,
    M_SIZE_RATIO,
    M_SLOPE,
    M,
    Z,
)


def _z_and_m(
    z_prior: Prior, m_prior: Prior | MortalityFormula, centre: Tensor = None
) -> tuple[Tensor, Tensor]:
    """Z, and M below it. `centre` is the formula's M.

    The formula's M is cut off at each Z and leaves Z's prior as it is. A user's M is knowledge
    about Z as well, so there the two priors are multiplied.
    """
    if isinstance(m_prior, MortalityFormula):
        z = variable("Z", z_prior)
        return z, pm.Truncated(
            "M", pm.LogNormal.dist(pt.log(centre), m_prior.error), lower=0.0, upper=z
        )
    z = variable("Z", z_prior, low=m_prior.support[0])
    if not m_prior.fixed:
        log_cdf = pm.logcdf(distribution(m_prior), z)
        if m_prior.family == "normal":
            log_cdf = pm.math.logdiffexp(log_cdf, pm.logcdf(distribution(m_prior), 0.0))
        pm.Potential("Z_above_M", log_cdf)
    return z, variable("M", m_prior, high=z)


def add_mortality(design: Design, p: Parameters) -> None:
    """Add Z, M and M's dependence on length to `p`, and F and E to the model."""
    priors = design.priors
    centre = priors.formula.centre(p[LINF], p[K]) if priors.formula else None
    p[Z], p[M] = _z_and_m(priors["Z"], priors.formula or priors["M"], centre)
    pm.Deterministic("F", p[Z] - p[M])
    pm.Deterministic("E", exploitation(p[Z], p[M]))
    p[M_SLOPE] = pm.Deterministic("M_slope", pt.log2(p[M_SIZE_RATIO]))
    p[LOG_M_SHARE] = pt.log(design.m_length / p[LINF])


def m_factor(p: Parameters, share: Tensor) -> Tensor:
    """M at this length / L∞, over M at the reference length."""
    return lorenzen_factor(share, pt.exp(p[LOG_M_SHARE]), p[M_SLOPE])
