"""From length samples to a posterior for growth, mortality and exploitation."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, replace
from functools import partial
from typing import Any

import numpy as np

from shrimpbayes import native
from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError, check_between
from shrimpbayes.models.lengths.design import Design
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.length_checks import lifespan
from shrimpbayes.samples.adequacy import data_notes, describe
from shrimpbayes.samples.lengths import LengthSamples
from shrimpbayes.workflows.assembly import Draft
from shrimpbayes.workflows.length_settings import LengthSettings, designs
from shrimpbayes.workflows.progress import Progress, reporter

LEANS_ON_M = (
    "Lengths tell Z but hardly split it, so M, F and E lean on the prior for M. "
    "A local estimate (--prior M=LOW:HIGH), a closed season or tags would narrow them."
)


def assess(
    samples: LengthSamples,
    *,
    temperature: float | None = None,
    total_length: tuple[float, float] | None = None,
    preset: str = "penaeid",
    priors: Mapping[str, Any] | None = None,
    seasonal: bool = True,
    varying_growth: bool = False,
    gear: str = "logistic",
    closed_season: str | None = None,
    monthly_effort: Sequence[float] | None = None,
    length_range: tuple[float, float] | None = None,
    draws: int = 500,
    seed: int = 1,
    cores: int | None = None,
    progress: Progress = False,
) -> Fit:
    """Fit growth, recruitment, mortality and the gear to each sex's length samples.

    temperature: mean water temperature in °C, for Pauly's formula.
    total_length: intercept in mm and slope of total on carapace length, for the same.
    preset: "penaeid", "sergestid" or "cold-water".
    priors: for Linf, K, C, WP, Z, M or L50: a 90% range, a distribution or a fixed value.
    varying_growth: cohorts may differ in K, as from year to year. K is then the usual cohort's.
    gear: "logistic", or "dome" where large animals leave the ground or dodge the net.
    closed_season: such as "06-01:08-15". monthly_effort: twelve numbers from January.
    length_range: the lengths that could be sampled, if small or large animals were left out.
    draws: kept from each of four chains. Chains run longer, and are thinned, where they must.
    progress: True prints each stage; a function is called with it.
    """
    settings = LengthSettings(
        temperature, total_length, preset, priors or {}, seasonal, gear,
        closed_season, monthly_effort, length_range, draws, seed, varying_growth,
    )  # fmt: skip
    return run_assessment(samples, settings, cores, progress)


def start_draft(kind: str, samples: LengthSamples, settings: dict[str, Any]) -> Draft:
    """A draft that holds the samples and their account."""
    draft = Draft(
        kind,
        samples.name,
        settings | {"measure": samples.measure, "unit": samples.unit, "time_unit": "year"},
    )
    draft.notes += data_notes(samples)
    rows = samples._entries()
    keys = ["date", "group", "sex", "length"]
    draft.tables["data"] = (
        rows if len(rows.columns) > 5 else rows.groupby(keys, as_index=False)[["count"]].sum()
    )
    draft.details["samples"] = {
        f.name: getattr(samples, f.name) for f in fields(samples) if f.name != "_rows"
    }
    draft.details["account"] = describe(samples)
    return draft


def stored_samples(fit: Fit) -> tuple[LengthSamples, LengthSettings]:
    """The samples and settings from which a length fit was made."""
    if fit.kind != "lengths":
        raise InputError(
            f"This needs a fit of length samples, from `fit`; {fit.name} is a {fit.kind} fit."
        )
    return LengthSamples(
        fit.tables["data"], **fit._about["details"]["samples"]
    ), LengthSettings.restored(fit.settings)


def fitted_lines(body: Mapping[str, Mapping[str, Array]]) -> dict[str, tuple[float, float]]:
    """Each group's median line from carapace to total length."""
    return {
        group: (float(np.median(values["tl_intercept"])), float(np.median(values["tl_slope"])))
        for group, values in body.items()
        if "tl_slope" in values
    }


def stored_limit(fit: Fit) -> float:
    """The most animals that a length fit took a sample for. Version 0.1 set no limit."""
    return float(fit._about["details"].get("most_animals", np.inf))


def stored_designs(fit: Fit) -> dict[str, Design]:
    """A length fit's designs again."""
    samples, own = stored_samples(fit)
    names = ("tl_intercept", "tl_slope")
    body = {
        group: {name: fit._values(name, group) for name in names}
        for group in fit.groups
        if fit._has(names[0], group)
    }
    grids = fit._about["details"]["grids"]
    made = designs(samples, own, fitted_lines(body))[0]
    return {
        group: replace(design, max_age=grids[group][1], most_animals=stored_limit(fit))
        for group, design in made.items()
    }


def run_assessment(
    samples: LengthSamples, settings: LengthSettings, cores: int | None, progress: Progress
) -> Fit:
    tell: Callable[[str], None] = reporter(progress)
    if cores is not None:
        check_between("--cores", cores, 1, 1024)
    groups, notes, left_out = designs(samples, settings)
    draft = start_draft("lengths", samples, settings.stored())
    draft.warnings += left_out
    tell(
        "Loading the model"
        if native.is_warm()
        else (
            "Compiling the model. Only the first run after installing does this, for up to a minute"
        )
    )
    # Imported here, once the input is known to be good: they take seconds to load.
    from shrimpbayes.workflows import body_size, classical, length_results, length_sampling

    body = body_size.conversions(samples, draft, tell)
    if lines := fitted_lines(body):
        groups = designs(samples, settings, lines)[0]
    draft.notes += notes

    def finish(group: str, mixture: Any, rng: np.random.Generator) -> length_results.GroupDraws:
        return length_results.group_draws(
            groups[group], mixture, draft.settings, body.get(group, {}), rng
        )

    sample = partial(
        length_sampling.sample_groups,
        finish=finish,
        seed=settings.seed,
        size=settings.draws,
        cores=cores,
        tell=tell,
    )
    parts = sample(groups)
    # The priors set the oldest age. If a stock outlives it, K comes out far too low.
    lives = {
        group: lifespan({name: v[0] for name, v in part.values.items()})
        for group, part in parts.items()
    }
    if longer := {
        group: replace(groups[group], max_age=min(1.25 * life, 2 * groups[group].max_age))
        for group, life in lives.items()
        if life > groups[group].max_age
    }:
        tell("The animals live longer than the priors expected: fitting again")
        groups |= longer
        parts |= sample(longer)
    tell("Checking the fit")
    length_results.add_groups(draft, parts)
    classical.add_estimates(draft, groups, settings)
    draft.leaning += ["M", "F", "E"]
    draft.findings.append(LEANS_ON_M)
    if settings.gear == "logistic":
        draft.findings.append(
            "If large animals leave the ground or dodge the net, Z and E are too high: try --gear"
            " dome."
        )
    return draft.finish()
