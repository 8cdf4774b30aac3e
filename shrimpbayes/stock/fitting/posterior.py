"""One stock's draws as the quantities that users read, with the model's predictions."""

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from shrimpbayes.biology import growth
from shrimpbayes.biology.allometry import total_length, weight_at
from shrimpbayes.biology.mortality import LENGTH_SHARES, critical_m, exploitation
from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import MILLIMETRES, MONTHS
from shrimpbayes.per_recruit.inputs import draw_maturity
from shrimpbayes.per_recruit.status import SPAWNERS_PER_MEAN_RECRUIT
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.priors.lengths import LengthPriors
from shrimpbayes.priors.natural_mortality import total_length_line
from shrimpbayes.results.quantities import QUANTITIES, fleet_label
from shrimpbayes.samples.lengths import label_sex
from shrimpbayes.sampling.mixture import Mixture
from shrimpbayes.stock.inputs.designs import Conversions
from shrimpbayes.stock.inputs.record_checks import comparable_units
from shrimpbayes.stock.projection import abundance, draws, history, series, several_fleets
from shrimpbayes.stock.projection.draws import States
from shrimpbayes.stock.projection.population import Population
from shrimpbayes.stock.projection.predictions import draw_scale, expected_shares
from shrimpbayes.stock.projection.series import FittedSeries
from shrimpbayes.stock.projection.several_fleets import as_reported
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.layout import vector_spans
from shrimpbayes.stock.spec.parts.catches import log_unit
from shrimpbayes.stock.spec.parts.fishing import F_EFFECTS

#: Draws by the quantity's name.
Values = dict[str, Array]
#: Predictions are large. From twice this many draws a chain on, only some draws get one.
PREDICTIONS = 500
_PRIOR_DRAWS = 2000


@dataclass(frozen=True, eq=False)
class StockDraws:
    """All that was drawn for one stock. The posterior's arrays run by chain and draw."""

    design: Design
    #: The sampler's regions and their weights, or None if a user sampled the PyMC model.
    mixture: Mixture | None
    states: States
    #: Whether each draw diverged, and its energy.
    stats: Array
    #: By group.
    values: dict[str, Values]
    prior: dict[str, Values]
    #: For each quantity that has a further dimension: its name and its labels.
    axes: dict[str, tuple[str, list[str]]]
    #: By sample of `Design.sampled`.
    log_likelihood: Array
    #: Predictions for some of the draws: counts by kind, and any females and catches.
    predicted: Values
    #: The mean counts by kind, sample and class.
    expected: Array
    #: The first fleet's effects on F. With effort, they are in their priors' SDs.
    effects: Array
    series: list[FittedSeries]

    @property
    def first_sex(self) -> Values:
        """The values of the first group, which hold those of the whole stock too."""
        return self.values[self.design.groups[0]]


def with_derived(values: Values, unit: str) -> Values:
    """One sex's scalars, and what follows from them."""
    half_range = values["selection_range"] / 2
    derived = {
        "F": values["Z"] - values["M"],
        "E": exploitation(values["Z"], values["M"]),
        "L25": values["L50"] - half_range,
        "L75": values["L50"] + half_range,
        "phi_prime": growth.phi_prime(values["Linf"] * MILLIMETRES[unit], values["K"]),
        "longevity": growth.longevity(values["K"]),
        "M_slope": np.log2(values["M_size_ratio"]),
        "M_over_K": values["M"] / values["K"],
    }
    if "dome_gap" in values:
        derived["D50"] = values["L50"] + values["dome_gap"]
    if "mating_share" in values:
        derived["mating_length"] = values["mating_share"] * values["Linf"]
    everything = derived | values
    if not values["C"].any():  # without seasons there is no winter point
        everything["WP"] = np.full_like(half_range, np.nan)
    return everything


def _other_measures(
    values: Values, settings: dict[str, Any], conversions: Mapping[str, Array]
) -> Values:
    """TL∞, t0, W∞ and Φ, where a line to total length or to weight was stated or fitted."""
    stated = dict(zip(("weight_a", "weight_b"), settings["length_weight"] or (), strict=False))
    fitted = {name: np.resize(drawn, values["K"].shape) for name, drawn in conversions.items()}
    measures = {name: drawn for name, drawn in fitted.items() if name not in stated}
    line_mm: Any = settings["total_length"]
    if not line_mm and "tl_slope" in fitted:
        line_mm = fitted["tl_intercept"], fitted["tl_slope"]
    if line := total_length_line(settings["measure"], settings["unit"], line_mm):
        measures["TLinf"] = total_length(values["Linf"], *line)
        measures["t0"] = growth.pauly_t0(measures["TLinf"], values["K"])
    weights = fitted | stated
    if "weight_b" in weights:
        measures["Winf"] = weight_at(values["Linf"], weights["weight_a"], weights["weight_b"])
        measures["phi"] = growth.phi(measures["Winf"], values["K"])
    return measures


def priors_of(design: Design, group: str) -> LengthPriors:
    return design.priors.of_males if design.is_male(group) else design.priors


def _rates_through_time(states: States, values: Values) -> Values:
    """One sex's F by month, year and fleet, where F may vary. `values` are that sex's scalars."""
    if "F_sd" not in values:
        return {}
    design = states.design
    f_ratio = values["male_F_ratio"][..., None] if "male_F_ratio" in values else 1
    _, months = history.months(design)
    rates = {"F_month": f_ratio * history.mean_f(states, months)}
    if len(design.years.starts):
        f = f_ratio * history.mean_f(states, history.whole_years(design))
        z = f + (values["Z"] - values["F"])[..., None]
        rates |= {"F_year": f, "Z_year": z, "E_year": f / z}
    if len(design.fishing_fleets) > 1:
        l50_ratio = values["male_L50_ratio"][..., None] if "male_L50_ratio" in values else 1
        for name, by_fleet in several_fleets.by_fleet(design, states.scalars).items():
            rates[name] = by_fleet * (f_ratio if name == "F_fleet" else l50_ratio)
        rates["fleet_seasons"] = history.fleet_seasons(states)
    return rates


def _survey_catchabilities(states: States, rng: np.random.Generator) -> Values:
    """Each survey's index over the stock that it selects, where that was not a parameter."""
    design = states.design

    def animals_for_one_in_the_model(fleet: Fleet) -> Array:
        return np.asarray(draw_scale(design, states[fleet], rng) / np.exp(log_unit(design, fleet)))

    catchabilities = {}
    for survey in design.surveys:
        if comparable_units(design, survey) and not design.has("q", survey):
            by_catches = animals_for_one_in_the_model(design.fleet)
            catchabilities[f"{survey.prefix}q"] = animals_for_one_in_the_model(survey) / by_catches
    return catchabilities


def _shared_by_the_sexes(states: States, population: Population) -> Values:
    """The season of recruitment, and the change in the first fleet's catchability."""
    design = states.design
    shape = states.scalars["K"].shape
    births = abundance.births_by_month(population).reshape(*shape, 12)
    shared = {
        "recruitment": births / births.sum(axis=-1, keepdims=True),
        "solution": np.ones(shape, dtype=int),
    }
    if design.fleet.has_effort and len(design.years.starts) > 1:
        shared["catchability_trend"] = np.expm1(_effects_on_f(states)[..., 0])
        shared["catchability"] = history.catchability(states)
    return shared


def _effects_on_f(states: States) -> Array:
    """The first fleet's trend, then its season, then its effects of missing effort."""
    return states.parameters[..., vector_spans(states.design, states.design.fleet)[F_EFFECTS]]


def _about_m(states: States, values: Values, sex: int) -> Values:
    """One sex's M by length, the M at which E is 0.5, and E with the formula's M."""
    design = states.design
    reference_share = design.m_length / states.scalars["Linf"]
    formula_m = design.priors.empirical.classical(values["Linf"], values["K"])
    return {
        "M_at_length": values["M"][..., None] * states.components.m_factor[..., sex, :],
        "M_length": reference_share * values["Linf"],
        "M_critical": critical_m(values["Z"], values.get("M_m", 0)),
        "E_classical": exploitation(values["Z"], formula_m),
    }


def _values_by_group(
    states: States, settings: dict[str, Any], conversions: Conversions, rng: np.random.Generator
) -> dict[str, Values]:
    design = states.design
    linf = states.scalars["Linf"]
    population = Population(states.in_one_row(), linf.ravel())
    shared = _shared_by_the_sexes(states, population)
    scalars = as_reported(design, states.scalars) | _survey_catchabilities(states, rng)
    maturity = Prior(**settings["maturity"]) if settings["maturity"] else None
    by_group: dict[str, Values] = {}
    for sex, group in enumerate(design.groups):
        male = design.is_male(group)
        values = with_derived(draws.of_sex(scalars, male), settings["unit"]) | shared
        values |= _other_measures(values, settings, conversions.get(group, {}))
        values |= _rates_through_time(states, values)
        values |= _about_m(states, values, sex)
        if label_sex(group) != "M":
            values["maturity"] = draw_maturity(maturity, values["Linf"], rng)
        if male:  # the biomass and the recruits are of both sexes
            females = by_group[design.groups[0]]
            values |= {name: females[name] for name in ("biomass", "recruits") if name in females}
        elif design.fleet.landed and len(design.years.starts):
            mature_at = values.get("maturity", values["Linf"]).ravel()
            sizes = abundance.stock_sizes(replace(population, maturity=mature_at), rng)
            values |= {name: by_year.reshape(*linf.shape, -1) for name, by_year in sizes.items()}
        if formula := design.priors.formula:
            values["M_error"] = np.log(values["M"] / formula.centre(scalars["Linf"], scalars["K"]))
        values["growth_allowance"] = np.log(linf / population.scalars["Linf"].reshape(linf.shape))
        if design.mating and male:
            ends = np.arange(13) / 12
            by_month = design.mating.between(ends[:-1], ends[1:])
            values["M_m_month"] = values["M_m"][..., None] * by_month
        by_group[group] = values
    return by_group


def _prior_by_group(design: Design, unit: str, rng: np.random.Generator) -> dict[str, Values]:
    scalars = as_reported(design, design.priors.draw(rng, _PRIOR_DRAWS))
    return {
        group: with_derived(draws.of_sex(scalars, design.is_male(group)), unit)
        for group in design.groups
    }


def _expected_counts(states: States) -> Array:
    design = states.design
    if not design.sampled.measured:
        return np.empty(0)
    by_chain = [expected_shares(chain).mean(axis=0) for chain in states[design.sampled].chains()]
    return np.asarray(np.mean(by_chain, axis=0) * design.sampled.animals[..., None])


def _axes(design: Design) -> dict[str, tuple[str, list[str]]]:
    yearly = ("F_year", "Z_year", "E_year", "biomass", "recruits", SPAWNERS_PER_MEAN_RECRUIT)
    axes = dict.fromkeys((*yearly, "spawners", "catchability"), ("year", design.years.labels))
    axes |= dict.fromkeys(("recruitment", "M_m_month"), ("month", list(MONTHS)))
    axes["M_at_length"] = "share_of_Linf", [f"{share:.3f}" for share in LENGTH_SHARES]
    axes["F_month"] = "time", history.months(design)[0]
    if len(design.fishing_fleets) > 1:
        fleets = [fleet_label(fleet.name) for fleet in design.fishing_fleets]
        axes |= {name: ("fleet", fleets) for name in QUANTITIES if name.endswith("_fleet")}
        fleet_months = [f"{fleet} {month}" for fleet in fleets for month in MONTHS]
        axes["fleet_seasons"] = "fleet_month", fleet_months
    return axes


def results_of(
    states: States,
    thinned: States,
    settings: dict[str, Any],
    conversions: Conversions,
    rng: np.random.Generator,
    threads: Executor,
) -> StockDraws:
    """A stock's results from its states, with no statistics of the sampler yet.

    `thinned` are the draws that get predictions. They must hold the animals selected.
    """
    design = states.design
    unit = settings["unit"]
    predicting = threads.submit(series.predictions, design, thinned, unit, rng.spawn(1)[0])
    prior = _prior_by_group(design, unit, rng)
    values = _values_by_group(states, settings, conversions, rng)
    predicted, fitted_series = predicting.result()
    return StockDraws(
        design=design,
        mixture=None,
        states=states,
        stats=np.zeros((*states.scalars["K"].shape, 2)),
        values=values,
        prior=prior,
        axes=_axes(design),
        log_likelihood=states[design.sampled].samples,
        predicted=predicted,
        expected=_expected_counts(thinned),
        effects=_effects_on_f(states),
        series=fitted_series,
    )


def stock_draws(
    design: Design,
    mixture: Mixture,
    settings: dict[str, Any],
    conversions: Conversions,
    rng: np.random.Generator,
    threads: Executor,
) -> StockDraws:
    """A stock's results from a run of the built-in sampler."""
    points = mixture.mix(mixture.points)
    step = max(1, points.shape[1] // PREDICTIONS)
    states = draws.states(design, points, with_sizes=step == 1, mapping=threads.map)
    thinned = states
    if step > 1:
        thinned = draws.states(design, points[:, ::step], with_sizes=True, mapping=threads.map)
    stock = results_of(states, thinned, settings, conversions, rng, threads)
    for values in stock.values.values():
        values["solution"] = mixture.solution[mixture.source] + 1
    return replace(stock, mixture=mixture, stats=mixture.mix(mixture.stats))
