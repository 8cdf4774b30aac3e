"""The numbers from which a stock's fit is judged: its priors, its solutions and its convergence."""

from typing import Any

import numpy as np
import xarray as xr

from shrimpbayes.biology.types import Array
from shrimpbayes.priors.natural_mortality import draw_below
from shrimpbayes.results.doubts import movement, share_narrowed
from shrimpbayes.results.draft import prior_row
from shrimpbayes.results.intervals import interval, unwrap
from shrimpbayes.results.quantities import QUANTITIES
from shrimpbayes.results.record import parameters
from shrimpbayes.sampling.convergence import diagnose
from shrimpbayes.sampling.mixture import allocate, mixed
from shrimpbayes.sampling.strata import shortfalls
from shrimpbayes.stock.fitting.monitoring import JUDGED, monitored_values
from shrimpbayes.stock.fitting.posterior import StockDraws, priors_of
from shrimpbayes.stock.projection import draws
from shrimpbayes.stock.projection.several_fleets import as_reported

Rows = list[dict[str, Any]]
#: M leans on its prior while the data have narrowed it by less than this share.
_LEANING = 0.5


def movement_of_m(stock: StockDraws) -> dict[str, float]:
    """How M's posterior differs from its prior, given the fitted growth and Z.

    Moving the formula's centre with K, and cutting M off at Z, are not learning about M.
    """
    priors = stock.design.priors
    values = stock.first_sex
    rng = np.random.default_rng(0)
    if priors.formula:
        centre = priors.formula.centre(values["Linf"], values["K"])
        by_prior = draw_below(rng, centre, priors.formula.error, values["Z"]).ravel()
    else:
        candidates = np.sort(priors["M"].draw(rng, 20_000))
        count_below_z = np.maximum(np.searchsorted(candidates, values["Z"].ravel()), 1)
        by_prior = candidates[rng.integers(count_below_z)]
    return movement(by_prior, values["M"].ravel())


def leans_on_m(stock: StockDraws) -> bool:
    """Whether the split of Z comes from the prior for M, and not from the data."""
    design = stock.design
    has_index = any(survey.has_amounts for survey in design.surveys)
    if not (design.fleet.has_effort or (has_index and design.fleet.has_amounts)):
        return True
    return share_narrowed(movement_of_m(stock)["kept"]) < _LEANING


def prior_rows(stock: StockDraws, group: str) -> Rows:
    """Each of the group's priors, and how far the data moved it."""
    priors = priors_of(stock.design, group)
    descriptions = priors.describe()
    values = stock.values[group]
    male = stock.design.is_male(group)
    names = [name for name in QUANTITIES if name in descriptions and name in values]
    if male:  # the priors that the sexes share stand under the females
        names = [name for name in names if name in ("Linf", "K") or name not in stock.first_sex]
    rows = {
        name: prior_row(group, name, descriptions[name], stock.prior[group][name], values[name])
        for name in names
        if np.isfinite(values[name]).all()
    }
    if not male:
        rows["M"]["kept"] = movement_of_m(stock)["kept"]
        if priors.formula:
            rows["M"]["conflict"] = np.nan
    return list(rows.values())


def _medians(values: dict[str, Array]) -> dict[str, float]:
    return {name: interval(drawn, 0.9, name == "WP")[0] for name, drawn in values.items()}


def solution_rows(stock: StockDraws, group: str) -> Rows:
    """Each solution's weight and medians, and whether all its regions have draws enough."""
    design = stock.design
    mixture = stock.mixture
    scalars = draws.scalars(design, mixture.points) if mixture else stock.states.scalars
    of_sex = draws.of_sex(as_reported(design, scalars), design.is_male(group))
    values = {name: of_sex[name] for name in JUDGED if name != "M_m"}
    if mixture is None:
        return [
            {"group": group, "solution": 1, "weight": 1.0, **_medians(values), "converged": True}
        ]
    shortfall_by_region = shortfalls(mixture, monitored_values(design, mixture.points))
    rows = []
    for solution in np.unique(mixture.solution):
        regions = np.flatnonzero(mixture.solution == solution)
        weights = mixture.weights[regions]
        region_of_draw = regions[allocate(weights / weights.sum(), mixture.source.shape[1])]
        drawn = {name: mixed(by_region, region_of_draw) for name, by_region in values.items()}
        rows.append(
            {
                "group": group,
                "solution": solution + 1,
                "weight": weights.sum(),
                **_medians(drawn),
                "converged": bool((shortfall_by_region[regions] < 1).all()),
            }
        )
    return rows


def diagnostic_rows(posterior: xr.Dataset, group: str) -> Rows:
    """The ESS and R-hat of each of the group's parameters."""
    rows = []
    for name, values in parameters(posterior, group):
        diagnosis = diagnose(unwrap(values) if name == "WP" else values)
        rows.append({"group": group, "parameter": name, **diagnosis._asdict()})
    return rows


def diverging_share(stock: StockDraws) -> float:
    return float(stock.stats[..., 0].mean())
