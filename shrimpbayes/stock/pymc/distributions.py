"""Priors as PyMC distributions."""

from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from shrimpbayes.priors.distributions import TAIL_DEGREES, Prior


def _log_t(centre: Any, scale: Any, size: Any) -> Any:
    return pt.exp(pm.StudentT.dist(nu=TAIL_DEGREES, mu=centre, sigma=scale, size=size))


def distribution(prior: Prior) -> Any:
    """The prior as an unnamed distribution. A normal one is not yet cut off at zero."""
    a, b = prior.a, prior.b
    makers = {
        "lognormal": lambda: pm.LogNormal.dist(np.log(a), b),
        "logt": lambda: pm.CustomDist.dist(np.log(a), b, dist=_log_t),
        "normal": lambda: pm.Normal.dist(a, b),
        "gamma": lambda: pm.Gamma.dist(mu=a, sigma=b),
        "uniform": lambda: pm.Uniform.dist(a, b),
        "beta": lambda: pm.Beta.dist(a, b),
    }
    return makers[prior.family]()


def variable(name: str, prior: Prior, low: float = 0.0, high: Any = None) -> Any:
    """A named positive scalar with this prior, cut off at `low` and `high`."""
    if prior.fixed:
        return pm.Deterministic(name, pt.constant(prior.a, dtype="float64"))
    if prior.family == "uniform":
        top = prior.b if high is None else pt.maximum(pt.minimum(prior.b, high), prior.a)
        return pm.Uniform(name, max(prior.a, low), top)
    if low == 0 and high is None and prior.family != "normal":
        return pm.modelcontext(None).register_rv(distribution(prior), name)
    return pm.Truncated(name, distribution(prior), lower=low, upper=high)
