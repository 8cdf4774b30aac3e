"""Allowances for the error of the model itself, which no number of animals would average away.

Animals vary, recruit and are selected in ways that the model only approximates. So the growth that
fits best is a little off the stock's, along the ridge between L∞ and K, and so are its season and
L50. And where F is taken as steady, it is the F that the sampled cohorts met, which differs from
the year's when effort has a season or has changed.

Each error is added to the draws by one Metropolis step that leaves their prior unchanged: a fixed
value stays fixed, and no posterior grows wider than its prior. The SDs are from the errors on
individual-based simulations: see docs/models.md.
"""

import numpy as np
from scipy.special import log_ndtr

from shrimpbayes.biology.mortality import exploitation
from shrimpbayes.biology.types import Array, Number
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.priors.lengths import LengthPriors

#: The usual SD of the error in log L∞, and the slope on it of that in log K.
LINF_ERROR, K_SLOPE = 0.025, -2.4
#: Where animals die far short of L∞, a small misfit moves it more. Between these values of Z / K
#: the SD rises to its most.
SHORT_LIVED, MOST_LINF_ERROR = (4.5, 8.0), 0.075
#: The SDs of the errors in C, in WP (a week) and in log L50.
C_ERROR, WP_ERROR, L50_ERROR = 0.07, 0.02, 0.01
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


def linf_error(values: dict[str, Array]) -> float:
    """The SD of the error in log L∞, for a stock with these draws."""
    z_over_k = np.median(values["Z"] / values["K"])
    return float(np.interp(z_over_k, SHORT_LIVED, (LINF_ERROR, MOST_LINF_ERROR)))


def stock_growth(
    priors: LengthPriors, values: dict[str, Array], rng: np.random.Generator
) -> dict[str, Array]:
    """Draws of each free L∞ and K of the stock, from draws of those that the model fits."""
    free = [name for name in _SLOPES if name in priors.named and not priors[name].fixed]
    error = rng.normal(0, linf_error(values), values["Linf"].shape)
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


def _stepped(
    prior: Prior, value: Array, moved: Array, rng: np.random.Generator, log_step: Number = 0.0
) -> Array:
    """`log_step` is the log of the Jacobian, for a step on another scale than the prior's."""
    if prior.fixed:
        return value
    log_ratio = prior.log_density(moved) - prior.log_density(value) + log_step
    return np.where(np.log(rng.random(value.shape)) < log_ratio, moved, value)


def stock_season(
    priors: LengthPriors, values: dict[str, Array], rng: np.random.Generator
) -> dict[str, Array]:
    """Draws of the stock's C and WP. C is reflected at its limits, and WP goes round the year."""
    c, winter_point = values["C"], values["WP"]
    moved_c = 1 - np.abs(1 - np.abs(rng.normal(c, C_ERROR)))
    moved_point = rng.normal(winter_point, WP_ERROR) % 1
    return {
        "C": _stepped(priors["C"], c, moved_c, rng),
        "WP": _stepped(priors["WP"], winter_point % 1, moved_point, rng),
    }


def stock_selectivity(
    priors: LengthPriors, values: dict[str, Array], rng: np.random.Generator
) -> dict[str, Array]:
    """Draws of the L50 of each fleet and any survey."""
    moved = {}
    for name in priors.named:
        if name.endswith("L50"):
            error = rng.normal(0, L50_ERROR, values[name].shape)
            stepped = values[name] * np.exp(error)
            moved[name] = _stepped(priors[name], values[name], stepped, rng, error)
    return moved
