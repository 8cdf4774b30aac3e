"""Allowances in growth and in F for the error of the model itself.

Animals vary, and are selected, in ways that the model only approximates, so the growth that fits
best is a little off the stock's however many are measured. That error lies along the ridge between
L∞ and K. And where F is taken as steady, it is the F that the sampled cohorts met, which differs
from the year's when effort has a season or has changed.

Each error is added to the draws by one Metropolis step that leaves their prior unchanged: a fixed
value stays fixed, and no posterior grows wider than its prior.
"""

import numpy as np
from scipy.special import log_ndtr

from shrimpbayes.biology.mortality import exploitation
from shrimpbayes.biology.types import Array
from shrimpbayes.priors.lengths import LengthPriors

#: The SD of the error in log L∞, and the slope on it of that in log K. Both are from the errors on
#: individual-based simulations: see docs/models.md.
LINF_ERROR, K_SLOPE = 0.025, -2.4
#: The SD of the error in log F, where F is taken as steady.
STEADY_F_ERROR = 0.2
_SLOPES = {"Linf": 1.0, "K": K_SLOPE, "male_Linf": 1.0, "male_K": K_SLOPE}


def _log_prior(priors: LengthPriors, values: dict[str, Array], free: list[str]) -> Array:
    """Of the logs of the `free` parameters, and of M, whose prior may follow them."""
    total = np.zeros(values["Linf"].shape)
    for name in free:
        untied = values[name] / priors.factor(name, values)
        total += priors[name].log_density(untied) + np.log(untied)
    if formula := priors.formula:
        centre = formula.centre(values["Linf"], values["K"])
        total -= 0.5 * (np.log(values["M"] / centre) / formula.error) ** 2
        total -= log_ndtr(np.log(values["Z"] / centre) / formula.error)
    return total


def stock_growth(
    priors: LengthPriors, values: dict[str, Array], rng: np.random.Generator
) -> dict[str, Array]:
    """Draws of each free L∞ and K of the stock, from draws of those that the model fits."""
    free = [name for name in _SLOPES if name in priors.named and not priors[name].fixed]
    error = rng.normal(0, LINF_ERROR, values["Linf"].shape)
    moved = values | {name: values[name] * np.exp(_SLOPES[name] * error) for name in free}
    log_ratio = _log_prior(priors, moved, free) - _log_prior(priors, values, free)
    accepted = np.log(rng.random(error.shape)) < log_ratio
    return {name: np.where(accepted, moved[name], values[name]) for name in free}


def stock_fishing(
    priors: LengthPriors, values: dict[str, Array], rng: np.random.Generator
) -> dict[str, Array]:
    """Draws of the year's Z, F and E, from draws of those of a steady F."""
    if priors["Z"].fixed:
        return {}
    z, m = values["Z"], values["M"]
    error = rng.normal(0, STEADY_F_ERROR, z.shape)
    moved = m + (z - m) * np.exp(error)
    log_ratio = _log_prior(priors, values | {"Z": moved}, ["Z"]) - _log_prior(priors, values, ["Z"])
    log_ratio += error - np.log(moved / z)  # the step is in log F, and that prior is of log Z
    z = np.where(np.log(rng.random(z.shape)) < log_ratio, moved, z)
    return {"Z": z, "F": z - m, "E": exploitation(z, m)}
