"""One stock's draws as the quantities that users read, with the model's predictions."""

from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from shrimpbayes.biology import growth
from shrimpbayes.biology.allometry import total_length, weight_at
from shrimpbayes.biology.mortality import LENGTH_SHARES, critical_m, exploitation, small_excess
from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import MILLIMETRES, MONTHS
from shrimpbayes.per_recruit.inputs import draw_maturity
from shrimpbayes.per_recruit.status import SPAWNERS_PER_MEAN_RECRUIT
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.priors.lengths import LengthPriors
from shrimpbayes.priors.natural_mortality import total_length_line
from shrimpbayes.results.quantities import QUANTITIES, fleet_label
from shrimpbayes.samples.lengths import label_sex
from shrimpbayes.sampling.convergence import Mixture
from shrimpbayes.stock.inputs.record_checks import comparable_units
from shrimpbayes.stock.projection import abundance, draws, history, series, several_fleets
from shrimpbayes.stock.projection.draws import States
from shrimpbayes.stock.projection.population import Population
from shrimpbayes.stock.projection.predictions import (
    draw_scale,
    expected_shares,
)
from shrimpbayes.stock.projection.series import FittedSeries
from shrimpbayes.stock.projection.several_fleets import as_reported
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.layout import vector_spans
from shrimpbayes.stock.spec.parts.catches import log_unit
from shrimpbayes.stock.spec.parts.fishing import F_EFFECTS

Values = dict[str, Array]
#: Predictions are large, so with twice this many draws a chain, only some have one.
PREDICTIONS = 500


def with_derived(values: Values, unit: str) -> Values:
    """One sex's scalars, and what follows from them."""
    half = values["selection_range"] / 2
    more = {
        "F": values["Z"] - values["M"],
        "E": exploitation(values["Z"], values["M"]),
        "L25": values["L50"] - half,
        "L75": values["L50"] + half,
        "phi_prime": growth.phi_prime(values["Linf"] * MILLIMETRES[unit], values["K"]),
        "longevity": growth.longevity(values["K"]),
        "M_slope": np.log2(values["M_size_ratio"]),
        "M_over_K": values["M"] / values["K"],
    }
    if "dome_gap" in values:
        more["D50"] = values["L50"] + values["dome_gap"]
    if "mating_share" in values:
        more["mating_length"] = values["mating_share"] * values["Linf"]
    return more | values | ({} if values["C"].any() else {"WP": np.full_like(half, np.nan)})


def _sizes(values: Values, settings: dict[str, Any], conversions: Values) -> Values:
    """TL∞, t0, W∞ and Φ, where the conversions are known. `conversions` holds draws of those fitted."""
    stated = dict(zip(("weight_a", "weight_b"), settings["length_weight"] or (), strict=False))
    conversions = {name: np.resize(drawn, values["K"].shape) for name, drawn in conversions.items()}
    line_mm: Any = settings["total_length"] or (
        "tl_slope" in conversions and (conversions["tl_intercept"], conversions["tl_slope"])
    )
    sizes = {name: drawn for name, drawn in conversions.items() if name not in stated}
    if line := total_length_line(settings["measure"], settings["unit"], line_mm or None):
        sizes["TLinf"] = total_length(values["Linf"], *line)
        sizes["t0"] = growth.pauly_t0(sizes["TLinf"], values["K"])
    if "weight_b" in (weights := conversions | stated):
        sizes["Winf"] = weight_at(values["Linf"], weights["weight_a"], weights["weight_b"])
        sizes["phi"] = growth.phi(sizes["Winf"], values["K"])
    return sizes


def priors_of(design: Design, group: str) -> LengthPriors:
    return design.priors.of_males if group in design.groups[1:] else design.priors


@dataclass(frozen=True, eq=False)
class StockDraws:
    """`values` and `prior` are by group; the posterior's arrays are chain × draw."""

    design: Design
    #: None for a run of the user's own.
    mixture: Mixture | None
    states: States
    #: Whether each draw diverged, and its energy.
    stats: Array
    values: dict[str, Values]
    prior: dict[str, Values]
    #: The labels of each variable's own dimension.
    axes: dict[str, tuple[str, list[str]]]
    log_likelihood: Array
    #: Predictions for some of the draws: counts by kind, and any females and catches.
    predicted: Values
    expected: Array
    #: The effects on F. With effort, they are in their priors' SDs.
    effects: Array
    sources: list[FittedSeries]


def _through_time(design: Design, states: States, scalars: Values, own: Values) -> Values:
    """`scalars` are the first sex's, with the sampler's Z, and `own` those of the sex in hand."""
    if "F_sd" not in own:
        return {}
    own_f = own["male_F_ratio"][..., None] if "male_F_ratio" in own else 1
    rates = {"F_month": own_f * history.mean_f(design, states, scalars, history.months(design)[1])}
    if len(design.years.starts):
        f = own_f * history.mean_f(design, states, scalars, history.whole_years(design))
        z = f + (own["Z"] - own["F"])[..., None]
        rates |= {"F_year": f, "Z_year": z, "E_year": f / z}
    if len(design.fishing_fleets) > 1:
        own_length = own["male_L50_ratio"][..., None] if "male_L50_ratio" in own else 1
        for name, values in several_fleets.by_fleet(design, scalars).items():
            rates[name] = values * (own_f if name == "F_fleet" else own_length)
        rates["fleet_seasons"] = history.fleet_seasons(design, states, scalars)
    return rates


def _catchability(design: Design, states: States, rng: np.random.Generator) -> Array:
    """The survey's index over the stock that it selects, where it has no prior."""
    catch, survey = (
        draw_scale(design, states[fleet], rng) / np.exp(log_unit(design, fleet))
        for fleet in (design.fleet, design.fleets[-1])
    )
    return np.asarray(survey / catch)


def _axes(design: Design) -> dict[str, tuple[str, list[str]]]:
    yearly = ("F_year", "Z_year", "E_year", "biomass", "recruits", SPAWNERS_PER_MEAN_RECRUIT)
    axes = dict.fromkeys((*yearly, "spawners", "catchability"), ("year", design.years.labels))
    axes |= dict.fromkeys(("recruitment", "M_m_month"), ("month", list(MONTHS)))
    axes["M_at_length"] = "share_of_Linf", [f"{share:.3f}" for share in LENGTH_SHARES]
    axes["F_month"] = "time", history.months(design)[0]
    if len(design.fishing_fleets) > 1:
        names = [fleet_label(fleet.name) for fleet in design.fishing_fleets]
        axes |= {name: ("fleet", names) for name in QUANTITIES if name.endswith("_fleet")}
        axes["fleet_seasons"] = "fleet_month", [f"{n} {month}" for n in names for month in MONTHS]
    return axes


def stock_draws(
    design: Design,
    mixture: Mixture,
    settings: dict[str, Any],
    conversions: dict[str, Values],
    rng: np.random.Generator,
    threads: Executor,
) -> StockDraws:
    points = mixture.mix(mixture.points)
    step = max(1, points.shape[1] // PREDICTIONS)
    states = draws.states(design, points, step == 1, threads.map)
    some = states if step == 1 else draws.states(design, points[:, ::step], True, threads.map)
    part = results_of(states, some, settings, conversions, rng, threads)
    for own in part.values.values():
        own["solution"] = mixture.solution[mixture.source] + 1
    return replace(part, mixture=mixture, stats=mixture.mix(mixture.stats))


def results_of(
    states: States,
    some: States,
    settings: dict[str, Any],
    conversions: dict[str, Values],
    rng: np.random.Generator,
    threads: Executor,
) -> StockDraws:
    """`some` are the draws that get predictions, with the animals selected."""
    design = states.design
    scalars = states.scalars
    unit = settings["unit"]
    shape = scalars["K"].shape
    predicting = threads.submit(series.predictions, design, some, unit, rng.spawn(1)[0])
    reported = as_reported(design, scalars)
    before = as_reported(design, design.priors.draw(rng, 2000))
    stock = Population(states.in_one_row(), scalars["Linf"].ravel())
    births = abundance.births_by_month(stock).reshape(*shape, 12)
    shared = {
        "recruitment": births / births.sum(axis=-1, keepdims=True),
        "solution": np.ones(shape, dtype=int),
    }
    if design.fleet.has_effort and len(design.years.starts) > 1:
        trend = states.parameters[..., vector_spans(design, design.fleet)[F_EFFECTS].start]
        shared["catchability_trend"] = np.expm1(trend)
        shared["catchability"] = history.catchability(design, states)
    if comparable_units(design) and "survey_q" not in scalars:
        reported = reported | {"survey_q": _catchability(design, states, rng)}
    maturity = Prior(**settings["maturity"]) if settings["maturity"] else None
    values = dict[str, Values]()
    prior = dict[str, Values]()
    for male, group in enumerate(design.groups):
        own = with_derived(draws.of_sex(reported, bool(male)), unit)
        own |= shared | _sizes(own, settings, conversions.get(group, {}))
        own |= _through_time(design, states, scalars, own)
        own["M_at_length"] = own["M"][..., None] * states.components.m_factor[..., male, :]
        share = design.m_length / scalars["Linf"]
        own["M_length"] = share * own["Linf"]
        own["small_excess"] = small_excess(own["M_over_K"], np.minimum(share, 1), own["M_slope"])
        own["M_critical"] = critical_m(own["Z"], own.get("M_m", 0))
        own["E_classical"] = exploitation(
            own["Z"], design.priors.empirical.classical(own["Linf"], own["K"])
        )
        if label_sex(group) != "M":
            own["maturity"] = draw_maturity(maturity, own["Linf"], rng)
        if male:  # the stock's sizes are of both sexes
            first = values[design.groups[0]]
            own |= {name: first[name] for name in ("biomass", "recruits") if name in first}
        elif design.fleet.landed and len(design.years.starts):
            stock = replace(stock, maturity=own.get("maturity", own["Linf"]).ravel())
            own |= {n: v.reshape(*shape, -1) for n, v in abundance.stock_sizes(stock, rng).items()}
        if formula := design.priors.formula:
            own["M_error"] = np.log(own["M"] / formula.centre(reported["Linf"], reported["K"]))
        own["growth_allowance"] = np.log(scalars["Linf"] / stock.scalars["Linf"].reshape(shape))
        if design.mating and male:
            ends = np.arange(13) / 12
            own["M_m_month"] = own["M_m"][..., None] * design.mating.between(ends[:-1], ends[1:])
        values[group] = own
        prior[group] = with_derived(draws.of_sex(before, bool(male)), unit)

    predicted, fitted_series = predicting.result()
    expected = np.empty(0)
    if design.sampled.measured:
        chains = some[design.sampled].chains()
        shares = np.mean([expected_shares(own).mean(axis=0) for own in chains], axis=0)
        expected = shares * design.sampled.animals[..., None]
    return StockDraws(
        design=design,
        mixture=None,
        states=states,
        stats=np.zeros((*shape, 2)),
        values=values,
        prior=prior,
        axes=_axes(design),
        log_likelihood=states[design.sampled].samples,
        predicted=predicted,
        expected=expected,
        effects=states.parameters[..., vector_spans(design, design.fleet)[F_EFFECTS]],
        sources=fitted_series,
    )
