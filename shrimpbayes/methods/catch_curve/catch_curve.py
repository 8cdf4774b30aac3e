"""Catch curves for counts: by age, and length-converted with the uncertainty of growth."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from shrimpbayes.biology.mortality import critical_m, exploitation
from shrimpbayes.biology.selectivity import logistic
from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import MILLIMETRES, PER_YEAR
from shrimpbayes.errors import InputError, check_between, check_choice
from shrimpbayes.methods.catch_curve import words
from shrimpbayes.options import check_sampling
from shrimpbayes.priors.distributions import Prior, soft_range
from shrimpbayes.priors.lengths import draw_ordered, parse_priors
from shrimpbayes.priors.natural_mortality import check_conditions, choose_formula, total_length_line
from shrimpbayes.priors.presets import DEFAULT_ERRORS, PRESETS
from shrimpbayes.progress import Tell
from shrimpbayes.reading.lengths import read_lengths
from shrimpbayes.reading.options import take_reading
from shrimpbayes.reading.small_tables import read_ages
from shrimpbayes.reading.sources import Source, source_name
from shrimpbayes.results import small as small_models
from shrimpbayes.results.details import CatchCurveDetails
from shrimpbayes.results.draft import Draft, by_group, sample_stats, start_draft
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.learning import learnt_from
from shrimpbayes.samples.adequacy import FEWEST_ANIMALS, check_units
from shrimpbayes.samples.frequencies import Frequencies
from shrimpbayes.samples.lengths import (
    LengthSamples,
    bin_rows,
    entries_of,
    frequencies_of,
    label_sex,
)
from shrimpbayes.samples.preparation import as_animals
from shrimpbayes.streams import stream
from shrimpbayes.wording import number

#: The draws of growth for which the curve is fitted, in each group.
GROWTH_DRAWS = 250
_ENDS = np.array([0.05, 0.95])
_GROWTH = ("Linf", "K", "C", "WP", "Linf_cv", "K_cv")


def _growth_from_fit(
    fit: Fit, samples: LengthSamples, group: str, count: int, rng: np.random.Generator
) -> dict[str, Array]:
    """Draws of a fit's growth for one group, with L∞ in the samples' unit."""
    source = group if group in fit.groups else fit.groups[0]
    if (
        not fit.record.has("K", source)
        or (group not in fit.groups and len(fit.groups) > 1)
        or {source, group} == {"F", "M"}
    ):
        raise InputError(
            f"{fit.name} has no growth for the group {group}. Read the samples as they were"
            " for that fit."
        )
    if fit.settings["measure"] != samples.measure:
        raise InputError(
            f"{fit.name} is of {fit.settings['measure']} lengths, and these are"
            f" {samples.measure} lengths."
        )
    available = len(fit.record.values("K", source))
    picks = rng.permutation(available)[np.arange(count) % available]
    drawn = {
        name: fit.record.values(name, source)[picks]
        for name in _GROWTH
        if fit.record.has(name, source)
    }
    drawn["Linf"] *= MILLIMETRES[fit.settings["unit"]] / MILLIMETRES[str(samples.unit)]
    return drawn


def _growth_draws(
    growth: Any,
    samples: LengthSamples,
    group: str,
    count: int,
    draft: Draft,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """Draws of one group's growth, from a fit or from published values."""
    typical = {name: Prior("lognormal", 0.07, 0.3).draw(rng, count) for name in _GROWTH[4:]} | {
        "C": np.zeros(count),
        "WP": np.zeros(count),
    }
    if isinstance(growth, Fit):
        return pd.DataFrame(typical | _growth_from_fit(growth, samples, group, count, rng))
    if (
        not isinstance(growth, Mapping)
        or not {"Linf", "K"} <= growth.keys()
        or ("C" in growth) != ("WP" in growth)
    ):
        raise InputError(
            "A length-converted catch curve needs growth: a saved fit, or Linf and K (and C with"
            " WP), each as a 90% range or a value."
        )
    for name, prior in parse_priors(growth, _GROWTH[:4]).items():
        if prior.fixed and name in DEFAULT_ERRORS:
            CatchCurveDetails.of(draft).assumed_errors[name] = DEFAULT_ERRORS[name]
            prior = Prior("lognormal", prior.a, DEFAULT_ERRORS[name])
            draft.notes.append(words.default_error(name, *prior.quantile(_ENDS)))
        typical[name] = prior.draw(rng, count)
    return pd.DataFrame(typical).assign(C=lambda table: table["C"].clip(upper=1))


def _is_one_curve(growth: Fit | Mapping[str, Any] | None) -> bool:
    return len(growth.groups) == 1 if isinstance(growth, Fit) else growth is not None


def _check_arm(name: str, sizes: Array, counts: Array, cut: float | None) -> None:
    used = sizes >= (cut if cut is not None else sizes[np.argmax(counts)])
    if (counts[used] > 0).sum() < 3 or counts.sum() < FEWEST_ANIMALS:
        raise InputError(
            f"{name} has too little of a falling arm: it needs {FEWEST_ANIMALS} animals, in three"
            " classes from the peak or from --cut onwards."
        )


def _by_age(source: Source, draft: Draft, options: dict[str, Any]) -> dict[str, list[Any]]:
    from shrimpbayes.methods.catch_curve.model import by_age

    rows, notes = read_ages(source, options)
    draft.add_reading(notes)
    observed_ages = np.unique(rows["age"])
    step = np.diff(observed_ages).min() if len(observed_ages) > 1 else 1
    places = (rows["age"] - observed_ages[0]) / step
    if not np.allclose(places, places.round(), atol=0.05) or places.max() > 500:
        raise InputError(
            f"{draft.name}: the ages must be evenly spaced, in at most 500 steps. Round them to"
            " whole months or years."
        )
    ages = observed_ages[0] + step * np.arange(round(places.max()) + 1)
    batches = {}
    for group, group_rows in rows.groupby("group"):
        counts = np.bincount(
            places[group_rows.index].round().astype(int), group_rows["count"], len(ages)
        ).round()
        _check_arm(draft.name, ages, counts, draft.settings["cut"])
        batches[str(group)] = [by_age(ages, counts, 1.0)]
    draft.tables["data"] = rows
    return batches


def _by_length(
    samples: LengthSamples, growth: Any, draft: Draft, rng: np.random.Generator
) -> tuple[dict[str, list[Any]], dict[str, pd.DataFrame], Any]:
    from shrimpbayes.methods.catch_curve.model import by_length

    settings = draft.settings
    groups = frequencies_of(samples)
    line = total_length_line(*check_units(samples), settings["total_length"])
    everything = bin_rows(samples, entries_of(samples))
    formula = choose_formula(
        everything.quantile(0.999), line, settings["temperature"], settings["preset"]
    )
    filled = everything.trimmed().edges
    batches = {}
    curves = {}
    for group, counted in groups.items():
        animals: Frequencies = (
            as_animals(samples, counted, draft.notes)
            .between(filled[0], filled[-1])
            .coarsened()
            .pooled(25)
        )
        _check_arm(draft.name, animals.middles, animals.counts.sum(axis=0), settings["cut"])
        curves[group] = _growth_draws(growth, samples, group, GROWTH_DRAWS, draft, rng)
        curves[group]["C"] *= settings["seasonal"]
        if not 0.75 < curves[group]["Linf"].median() / animals.quantile(0.99) < 4:
            raise InputError(
                f"L∞ of {number(curves[group]['Linf'].median())} does not suit animals of up to"
                f" {number(animals.quantile(0.99))} {samples.unit}. Check its unit."
            )
        batches[group] = [
            by_length(
                animals, {str(k): v for k, v in row.items()}, formula.centre(row["Linf"], row["K"])
            )
            for row in curves[group].to_dict("records")
        ]
    return batches, curves, formula


def _results(
    values: dict[str, Array], slices: list[Any], by_length: bool, cut: float | None
) -> dict[str, Array]:
    sizes = slices[0].bin_sizes
    reported = ("Z", "M", "M_error", "dispersion", "expected")
    results = {key: values[key] for key in reported if key in values}
    results |= {"F": values["Z"] - values["M"], "E": exploitation(values["Z"], values["M"])}
    results["M_critical"] = critical_m(values["Z"])
    if cut is None:
        results["capture"] = logistic(
            sizes, values["size50"][..., None], values["size_range"][..., None]
        )
        quartiles = [values["size50"] + share * values["size_range"] for share in (-0.5, 0, 0.5)]
    else:  # the catch below the cut, over the curve extended backwards
        counts = np.mean([curve.counts for curve in slices], axis=0)
        rng = np.random.default_rng(stream(0, values["Z"]))
        noisy = rng.gamma(counts + 0.5, size=values["expected"].shape)
        noisy *= rng.lognormal(0, values["dispersion"][..., None], noisy.shape)
        results["capture"] = np.where(
            sizes >= cut, 1, np.minimum(noisy / values["fully_caught"], 1)
        )
        rising = np.maximum.accumulate(results["capture"], axis=-1).reshape(-1, len(sizes))
        quartiles = [
            np.reshape([np.interp(share, row, sizes) for row in rising], values["Z"].shape)
            for share in (0.25, 0.5, 0.75)
        ]
    return results | (
        dict(zip(("L25", "L50", "L75"), quartiles, strict=True))
        if by_length
        else {"age50": quartiles[1]}
    )


def _add_prior(draft: Draft, models: dict[str, list[Any]], rng: np.random.Generator) -> None:
    """Add draws and predictions from the prior. Each group has a model for each draw of growth."""
    groups = {}
    predicted = []
    for group, all_models in models.items():
        thinned = all_models[::10]
        drawn = [
            model.prior_values(small_models.PRIOR_DRAWS // len(thinned), rng) for model in thinned
        ]
        values = {
            name: np.concatenate([draws[name] for draws in drawn], axis=1) for name in drawn[0]
        }
        z = values["Z"]
        m = values["M"]
        groups[group] = {"Z": z, "M": m, "F": z - m, "E": exploitation(z, m)}
        predicted.append(thinned[0].observed(values)["counts"].predictions(rng))
    draft.arrays["prior"] = by_group(groups)
    counts = {"counts": np.concatenate(predicted, axis=-1)}
    draft.arrays["prior_predictive"] = small_models.by_point(counts, "bin")


def _add_predictions(draft: Draft, observed: dict[str, Any], rng: np.random.Generator) -> None:
    """Store the predictions for the bins that were fitted, and warn where the counts defy them."""
    log_likelihoods = []
    predictions = []
    counts = []
    for group, observation in observed.items():
        predicted = observation.predictions(rng)
        log_likelihoods.append(observation.log_likelihood())
        predictions.append(predicted)
        counts.append(observation.values.mean(axis=(0, 1)).round())
        below = (predicted <= observation.values).mean(axis=(0, 1))
        above = (predicted >= observation.values).mean(axis=(0, 1))
        outside = np.minimum(below, above) < 0.005
        scatter = np.median(observation.distribution.args[0]) ** -0.5
        if outside.sum() > 1 or scatter > 0.6:
            draft.warn(group, [words.poor_fit(scatter, outside.sum(), len(outside))])
    for kind, by_sex in (
        ("log_likelihood", log_likelihoods),
        ("posterior_predictive", predictions),
        ("observed_data", counts),
    ):
        draft.arrays[kind] = small_models.by_point(
            {"counts": np.concatenate(by_sex, axis=-1)}, "bin"
        )


def _add_posterior(
    draft: Draft,
    batches: dict[str, list[Any]],
    priors: tuple[Prior, Any],
    default_priors: tuple[Prior, Any] | None,
    by_length: bool,
    rng: np.random.Generator,
) -> dict[str, list[Any]]:
    """Sample each group's curves into the draft, and return their models.

    `priors` are those of Z and M. With `default_priors` the curves are sampled under those too, to
    show what the user's prior for Z changed.
    """
    from shrimpbayes.methods.catch_curve.model import catch_curve_model
    from shrimpbayes.sampling.small import sample_each, sample_small

    cut = draft.settings["cut"]
    draws = draft.settings["draws"]
    seed = draft.settings["seed"]
    z_prior, m_prior = priors
    models = {}
    groups = {}
    stats = []
    observed = {}
    unaided = {}
    for group, slices in batches.items():
        models[group] = [catch_curve_model(curve, *priors, cut) for curve in slices]
        if by_length:
            drawn, chain_stats = sample_each(models[group], draws, seed)
        else:
            drawn, chain_stats = sample_small(models[group][0], ["Z", "M"], draws, seed)
        groups[group] = _results(drawn, slices, by_length, cut)
        observed[group] = models[group][0].observed(drawn)["counts"]
        stats.append(chain_stats)
        if default_priors:
            defaults = [catch_curve_model(curve, *default_priors, cut) for curve in slices[::5]]
            unaided[group] = {"Z": sample_each(defaults, small_models.DRAWS // 2, seed)[0]["Z"]}
    _add_predictions(draft, observed, rng)
    sizes = next(iter(batches.values()))[0].bin_sizes
    named = {"Z": z_prior} | ({"M": m_prior} if isinstance(m_prior, Prior) else {})
    for group, values in groups.items():
        counts = np.mean([curve.counts for curve in batches[group]], axis=0)
        draft.add_rows("bins", {"group": group, "size": sizes, "count": counts})
        small_models.add_priors(draft, group, named, values, without_them=unaided.get(group))
    draft.arrays["sample_stats"] = sample_stats(stats)
    axis = ("size", [f"{size:.4g}" for size in sizes])
    small_models.add_posterior(
        draft, groups, {"capture": axis, "expected": axis}, () if by_length else ("Z", "E")
    )
    if by_length:  # the draws are of many short chains, each for its own growth curve
        draft.tables["diagnostics"][["ess", "r_hat", "ess_tail"]] = np.nan
    return models


def _add_caveats(
    draft: Draft, growth: Any, groups: list[str], m_prior: Any, m_is_users: bool
) -> None:
    """Add what the results rest on: the growth, the prior for M and the steady state."""
    if isinstance(growth, Fit):
        draft.inherit(growth, "the growth fit", groups, mortality=False)
    if {"F", "M"} <= set(map(label_sex, groups)) and _is_one_curve(growth):
        draft.warnings.append(words.ONE_CURVE)
    if isinstance(m_prior, Prior):
        origin = "the user's" if m_is_users else f"centred on {m_prior.source}"
        draft.notes.append(f"M's prior is {origin}.")
    else:
        draft.add_formula(m_prior)
    draft.findings.append(words.STEADY_STATE)


def _check_options(by_length: bool, growth: Any, cut: float | None, time_unit: str | None) -> None:
    if cut is not None:
        check_between("--cut", cut, 0, 1e4)
    suits_lengths = time_unit in (None, "year")
    suits_ages = time_unit is not None and not growth
    if not (suits_lengths if by_length else suits_ages):
        raise InputError(
            "Counts by age need --time-unit, the unit of the ages, and no growth. Lengths need"
            " growth, and give rates per year."
        )
    check_choice("time unit", time_unit or "year", PER_YEAR)


def _preset_z(preset: str, time_unit: str) -> Prior:
    """The preset's prior for Z, per unit of time."""
    yearly = PRESETS[preset].z
    return Prior("lognormal", yearly.a / PER_YEAR[time_unit], yearly.b, yearly.source)


class _Start(NamedTuple):
    """A catch curve that is ready to be fitted."""

    draft: Draft
    #: By group, the counts for each draw of growth; or the one table of ages.
    batches: dict[str, list[Any]]
    #: The default for M: an empirical formula, or a prior.
    usual_m: Any
    rng: np.random.Generator


def _start_by_length(samples: LengthSamples, growth: Any, settings: dict[str, Any]) -> _Start:
    check_conditions(samples.measure, settings["temperature"], settings["total_length"])
    draft = start_draft("catch curve", samples, settings)
    rng = np.random.default_rng(stream(settings["seed"], entries_of(samples)[["length", "count"]]))
    batches, curves, formula = _by_length(samples, growth, draft, rng)
    draft.settings["seasonal"] = any(table["C"].any() for table in curves.values())
    return _Start(draft, batches, formula, rng)


def _start_by_age(
    source: Source, name: str | None, settings: dict[str, Any], options: dict[str, Any]
) -> _Start:
    draft = Draft("catch curve", name or source_name(source), settings)
    batches = _by_age(source, draft, options)
    rng = np.random.default_rng(stream(settings["seed"], draft.tables["data"][["age", "count"]]))
    preset = settings["preset"]
    low, high = PRESETS[preset].m
    in_year = PER_YEAR[settings["time_unit"] or "year"]
    usual_m = soft_range(low / in_year, high / in_year, f"the range of the {preset} preset")
    return _Start(draft, batches, usual_m, rng)


def catch_curve(
    source: LengthSamples | Source,
    *,
    growth: Fit | Mapping[str, Any] | None = None,
    seasonal: bool = True,
    cut: float | None = None,
    time_unit: str | None = None,
    temperature: float | None = None,
    total_length: tuple[float, float] | None = None,
    preset: str = "penaeid",
    priors: Mapping[str, Any] | None = None,
    name: str | None = None,
    draws: int = small_models.DRAWS,
    seed: int = 1,
    **options: Any,
) -> Fit:
    """Z, the probability of capture, and F and E through the prior for M.

    `source` is length samples with `growth` (a fit, or ranges for Linf and K, and perhaps C and
    WP), or a table of counts by age in `time_unit`. The rising arm is modelled, unless `cut` gives
    the length or age from which animals are fully caught. `priors` may set Z and M.
    """
    check_sampling(seed, draws)
    check_choice("preset", preset, PRESETS)
    if growth is not None and not isinstance(source, LengthSamples) and "measure" in options:
        source = read_lengths(source, undated=True, name=name, **options)
        options = {}
    by_length = isinstance(source, LengthSamples)
    years_assumed = not by_length and time_unit is None and not growth
    if years_assumed:
        time_unit = "year"
    if isinstance(source, LengthSamples) and source.only_years:
        seasonal = False  # without dates, the season in which animals were measured is unknown
    _check_options(by_length, growth, cut, time_unit)
    user_priors = parse_priors(priors or {}, ("Z", "M"))
    usual_z = _preset_z(preset, time_unit or "year")
    z_prior = user_priors.get("Z", usual_z)
    settings = {
        "seasonal": seasonal,
        "cut": cut,
        "temperature": temperature,
        "total_length": total_length,
        "preset": preset,
        "draws": draws,
        "seed": seed,
        **options,
        "priors": small_models.stored_priors(user_priors),
        "growth": growth.name if isinstance(growth, Fit) else growth,
    }
    if "M" in user_priors:  # refuses priors that leave Z no room above M
        draw_ordered(np.random.default_rng(0), z_prior, user_priors["M"], 1)
    if isinstance(source, LengthSamples):
        draft, batches, usual_m, rng = _start_by_length(source, growth, settings)
    else:
        settings["time_unit"] = time_unit
        draft, batches, usual_m, rng = _start_by_age(source, name, settings, options)
    m_prior = user_priors.get("M", usual_m)
    if isinstance(m_prior, Prior):
        draft.details.m_prior = vars(m_prior)

    default_priors = (usual_z, usual_m) if "Z" in user_priors else None
    all_models = _add_posterior(draft, batches, (z_prior, m_prior), default_priors, by_length, rng)
    draft.leaning += ["M", "F", "E"]
    if years_assumed:
        draft.warnings.append(words.AGES_IN_YEARS)
    draft.details.learnt = learnt_from(draft.arrays, draft.tables)
    _add_prior(draft, all_models, rng)
    _add_caveats(draft, growth, list(batches), m_prior, m_is_users="M" in user_priors)
    return draft.finish()


def run(tell: Tell, file: Source, growth_fit: Fit | None = None, **options: Any) -> Fit:
    tell("Fitting the catch curve")
    if growth_fit:
        if "growth" in options:
            raise InputError("Give --growth-fit or --growth, not both.")
        options["growth"] = growth_fit
    if "growth" in options or "measure" in options:
        return catch_curve(read_lengths(file, undated=True, **take_reading(options)), **options)
    return catch_curve(file, **options)
