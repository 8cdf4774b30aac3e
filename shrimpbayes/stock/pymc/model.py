"""The whole model: its priors, its cohorts, and what is observed of them."""

from dataclasses import replace
from typing import Any

import pymc as pm
import pytensor.tensor as pt

from shrimpbayes.biology.types import Array
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.priors.lengths import MOST
from shrimpbayes.stock.pymc.catches import observe_catches
from shrimpbayes.stock.pymc.custom_components import CustomComponents
from shrimpbayes.stock.pymc.distributions import variable
from shrimpbayes.stock.pymc.effects import ar1
from shrimpbayes.stock.pymc.fishing import add_f_effects, fishing
from shrimpbayes.stock.pymc.grades import grams_by_grade
from shrimpbayes.stock.pymc.growth import add_growth, add_growth_rates, add_season
from shrimpbayes.stock.pymc.length_classes import class_probabilities
from shrimpbayes.stock.pymc.length_grid import pooled
from shrimpbayes.stock.pymc.lengths import observe_lengths
from shrimpbayes.stock.pymc.males import as_males, derive_males
from shrimpbayes.stock.pymc.misfit import add_misfit
from shrimpbayes.stock.pymc.mortality import add_mortality
from shrimpbayes.stock.pymc.op import LogLikelihood
from shrimpbayes.stock.pymc.parameters import Parameters, Tensor
from shrimpbayes.stock.pymc.population import Survivors, survivors
from shrimpbayes.stock.pymc.recruitment import add_waves, follow_spawners
from shrimpbayes.stock.pymc.selectivity import add_dome, selectivity
from shrimpbayes.stock.pymc.sex_ratio import observe_sexes
from shrimpbayes.stock.pymc.tags import observe_tags, tag_slope
from shrimpbayes.stock.spec.declarations import SCALARS, VECTORS, along_the_cohorts
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.layout import full_name, layout_of, parameter_width
from shrimpbayes.stock.spec.parts.fishing import RELATIVE_F, F
from shrimpbayes.stock.spec.parts.growth import WP, C, K
from shrimpbayes.stock.spec.parts.males import (
    MALE_K,
    MALE_LINF,
)
from shrimpbayes.stock.spec.parts.mortality import M, Z
from shrimpbayes.stock.spec.parts.selectivity import class_points
from shrimpbayes.stock.spec.parts.tags import TAG_SLOPE

#: The parameters whose priors depend on others, and which `add_growth_rates` and the like add.
_DEPENDENT = (K, MALE_LINF, MALE_K, Z, M, C, WP)


def _add_scalars(design: Design, fleet: Fleet, p: Parameters, of_fleet: bool) -> None:
    for which, scalar in enumerate(SCALARS):
        name = full_name(scalar, fleet)
        if name in design.priors.named and scalar.of_fleet == of_fleet and which not in _DEPENDENT:
            p[which] = variable(name, design.priors[name], high=MOST.get(name))


def priors(design: Design) -> list[Parameters]:
    """Every parameter with its prior. Each fleet gets a copy of the stock's, with its own added."""
    p = Parameters.switched_off()
    _add_scalars(design, design.fleet, p, of_fleet=False)
    add_growth_rates(design, p)
    add_season(design, p)
    add_mortality(design, p)
    add_misfit(design, p)
    for which, (sd, correlation, information) in along_the_cohorts().items():
        count = VECTORS[which].size(design, design.fleet)
        p.vectors[which] = ar1(VECTORS[which].name, p[sd], information, correlation, count)
    add_growth(design, p)
    add_waves(design, p)
    p[TAG_SLOPE] = tag_slope(design, p)

    by_fleet = [p.copy() for _ in design.fleets]
    for fleet, of_fleet in zip(design.fleets, by_fleet, strict=True):
        _add_scalars(design, fleet, of_fleet, of_fleet=True)
        add_f_effects(design, fleet, of_fleet)
    all_relative = sum(of_fleet[RELATIVE_F] for of_fleet in by_fleet[: len(design.fishing_fleets)])
    for fleet, of_fleet in zip(design.fleets, by_fleet, strict=True):
        peak = add_dome(design, fleet, of_fleet)
        if not fleet.is_survey:
            of_fleet[F] = (p[Z] - p[M]) * of_fleet[RELATIVE_F] / all_relative / peak
        if design.two_sexes:
            derive_males(of_fleet)
    return by_fleet


def _observe_sizes(
    design: Design, index: int, by_sex: list[list[Parameters]], cohorts: list[Survivors]
) -> Tensor:
    """Observe one fleet's lengths or grades. Returns the model's, by kind, class and sample."""
    fleet = design.fleets[index]
    p = by_sex[0][index]
    selected = []
    for of_sex, alive in zip(by_sex, cohorts, strict=True):
        numbers = pooled(design, fleet, alive.density) @ class_probabilities(
            design, fleet, of_sex[0]
        )
        at_points = selectivity(design, fleet, of_sex[index], class_points(design, fleet))
        selected.append(numbers * at_points.mean(axis=1))
    if fleet.grades:
        selected = [animals @ grams_by_grade(design, fleet, p) for animals in selected]
    observe_lengths(design, fleet, p, selected)
    kinds = [pt.add(*selected)]
    if fleet.frequencies.sexed is not None:
        observe_sexes(design, fleet, p, *selected)
        kinds += selected
    return pt.stack(kinds).swapaxes(1, 2)


def observe(design: Design, by_fleet: list[Parameters], custom: CustomComponents) -> list[Tensor]:
    """Follow the cohorts, and observe every source of data.

    Returns the arrays of `draws.States`, from `fished` on.
    """
    by_sex = [by_fleet]
    if design.two_sexes:
        by_sex.append([as_males(p) for p in by_fleet])
    m_tables = custom.m_tables(design, [of_sex[0] for of_sex in by_sex])
    added_recruits = custom.added_recruits(design, by_fleet[0])
    cohorts = [
        survivors(design, of_sex, m_table, added_recruits)
        for of_sex, m_table in zip(by_sex, m_tables, strict=True)
    ]
    stocks = [sum(alive.stocks[index] for alive in cohorts) for index in range(len(by_fleet))]

    sizes = [
        _observe_sizes(design, index, by_sex, cohorts)
        for index, fleet in enumerate(design.fleets)
        if fleet.has_sizes
    ]
    observe_catches(design, by_fleet, stocks)
    follow_spawners(design, by_fleet[0], cohorts[0].spawners)
    if design.tags:
        observe_tags(design, by_fleet[0])

    fished = [
        pt.zeros_like(stock) if fleet.is_survey else fishing(design, fleet, p)
        for fleet, p, stock in zip(design.fleets, by_fleet, stocks, strict=True)
    ]
    components = zip(*(alive.components for alive in cohorts), strict=True)
    return [pt.stack(fished), pt.stack(stocks), *map(pt.stack, components), *sizes]


class _Starts(dict[Any, Any]):
    """Initial values that do not stop PyMC from copying the model.

    PyMC refuses to copy a model whose `values()` show an initial value, since the copy would lose
    it. But PyMC takes the log likelihood from a copy, which needs none. So this hides them from
    `values()`. Sampling reads them by key.
    """

    def values(self) -> Any:
        return [None] * len(self)


def start_at(model: pm.Model, values: dict[str, Array]) -> None:
    for free in model.free_RVs:
        if free.name in values:
            model.set_initval(free, values[free.name])
    model.rvs_to_initial_values = _Starts(model.rvs_to_initial_values)


def build_model(
    design: Design, native: bool = True, custom: CustomComponents | None = None
) -> tuple[pm.Model, list[Tensor]]:
    """The model of one stock, and what a fit needs of it: its parameters, and what `observe` gives.

    With `native` the likelihood is the fast kernel, as a Potential. Without, it is plain PyTensor
    and an observed `counts`, from which PyMC can also draw predictions.
    """
    if custom and custom.natural_mortality:  # the built-in slope is then no part of the model
        constant = {"M_size_ratio": Prior("fixed", 1)}
        design = replace(
            design, priors=replace(design.priors, named={**design.priors.named, **constant})
        )
    with pm.Model() as model:
        by_fleet = priors(design)
        flat = pt.concatenate([p.flat(parameter_width(design)) for p in by_fleet])
        if native:
            pm.Potential("counts", LogLikelihood()(flat, layout_of(design).packed)[0])
            return model, [flat]
        return model, [flat, *observe(design, by_fleet, custom or CustomComponents())]
