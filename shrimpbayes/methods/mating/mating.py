"""Mating mortality from the numbers of each sex through the season."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import PER_YEAR
from shrimpbayes.errors import InputError, check_choice
from shrimpbayes.methods.mating import words
from shrimpbayes.methods.mating.words import assumptions_of
from shrimpbayes.options import check_sampling
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.priors.lengths import parse_priors
from shrimpbayes.priors.presets import MATING_TOTAL
from shrimpbayes.progress import Tell
from shrimpbayes.reading.lengths import read_lengths
from shrimpbayes.reading.small_tables import has_lengths, read_sex_counts
from shrimpbayes.reading.sources import Source, source_name
from shrimpbayes.results import small as small_models
from shrimpbayes.results.details import MatingDetails
from shrimpbayes.results.draft import Draft, by_group
from shrimpbayes.results.fit import Fit
from shrimpbayes.samples.lengths import LengthSamples
from shrimpbayes.samples.periods import period_label, seasons, usual_unit
from shrimpbayes.samples.read_lines import read_line
from shrimpbayes.samples.sexes import sex_counts

__all__ = ["assumptions_of", "mating", "mating_again", "mating_so_far", "run"]


def _read(source: Source | LengthSamples, options: dict[str, Any], draft: Draft) -> pd.DataFrame:
    if isinstance(source, LengthSamples) or has_lengths(source, options):
        samples = source if isinstance(source, LengthSamples) else read_lengths(source, **options)
        counts = sex_counts(samples)
        draft.notes += samples.notes
        draft.details.read = [read_line(samples)]
        draft.warnings.append(words.FROM_LENGTHS)
    else:
        counts, notes = read_sex_counts(source, options)
        draft.add_reading(notes)
    for sex, animals in (("M", "males"), ("F", "females")):
        if not counts[sex].sum():
            raise InputError(
                f"{draft.name} has no {animals}. Mating mortality needs the numbers of both sexes;"
                " check the column of sexes."
            )
    return counts[counts["F"] + counts["M"] > 0]


def _results(steps: Array, days: Array) -> dict[str, Array]:
    """The reported quantities, from the mortality in each step between samples."""
    so_far = np.concatenate([np.zeros_like(steps[..., :1]), np.cumsum(steps, axis=-1)], axis=-1)
    half = [np.interp(row[-1] / 2, row, days) for row in so_far.reshape(-1, len(days))]
    return {
        "M_m": so_far[..., -1],
        "M_m_period": np.concatenate([np.full_like(steps[..., :1], np.nan), steps], axis=-1),
        "M_m_cumulative": so_far,
        "half_time": np.reshape(half, steps.shape[:2]),
    }


def _by_year(values: dict[str, Array], years: Array, days: Array) -> dict[str, dict[str, Array]]:
    """The results by group: one for each year, and "all" for a usual year."""
    shared = {key: values[key] for key in ("female_share_before", "precision")}
    groups = {"all": _results(values["M_m_period"], days) | shared}
    for index, year in enumerate(years if len(years) > 1 else ()):
        groups[str(year)] = _results(values["M_m_by_year"][:, :, index], days)
    return groups


def _model(table: pd.DataFrame, prior: Prior) -> Any:
    from shrimpbayes.methods.mating.model import mating_model

    year = np.unique(table["year"], return_inverse=True)[1]
    period = np.unique(table["period"], return_inverse=True)[1]
    animals = table["F"] + table["M"]
    return mating_model(year, period, table["F"].to_numpy(int), animals.to_numpy(int), prior)


def mating(
    source: Source | LengthSamples,
    *,
    time_unit: str | None = None,
    priors: Mapping[str, Any] | None = None,
    name: str | None = None,
    draws: int = small_models.DRAWS,
    seed: int = 1,
    **options: Any,
) -> Fit:
    """Males' mating mortality M_m, by period and cumulative, overall (group "all") and by year.

    `source` has dates and counts of each sex, percentages with a `sample_size`, or lengths of both
    sexes. `time_unit` is "month", "half-month" or "ten-days"; by default it follows the dates.
    `priors` may set M_m, and `options` are the reader's.
    """
    check_sampling(seed, draws)
    chosen = {"M_m": MATING_TOTAL} | parse_priors(priors or {}, ("M_m",))
    draft = Draft(
        "mating",
        name or (source.name if isinstance(source, LengthSamples) else source_name(source)),
        {},
    )
    counts = _read(source, options, draft)
    time_unit = time_unit or usual_unit(counts["date"].to_numpy())
    check_choice("time unit", time_unit, list(PER_YEAR)[1:])
    draft.settings = {
        "time_unit": time_unit,
        "priors": small_models.stored_priors(chosen),
        "draws": draws,
        "seed": seed,
        **options,
    }

    year, period = seasons(counts["date"].to_numpy(), time_unit)
    table = (
        counts.assign(year=year, period=period)
        .groupby(["year", "period"], as_index=False)[["F", "M"]]
        .sum()
    )
    if table.groupby("year").size().max() < 2:
        raise InputError(
            f"{draft.name} has only one period in a season. M_m is a change in the sex ratio: add"
            " samples from before and after mating."
        )

    years = np.unique(table["year"])
    periods = np.unique(table["period"])
    days = (periods + 0.5) / PER_YEAR[time_unit] * 365
    model = _model(table, chosen["M_m"])
    values = small_models.sample(draft, model, ["M_m"])
    unaided = (
        small_models.draws_under_defaults(draft, _model(table, MATING_TOTAL), ["M_m"])
        if priors
        else None
    )
    if len(years) == 1:
        draft.notes.append(words.ONE_SEASON)
    axis = ("period", [period_label(number, time_unit) for number in periods])
    axes = {"M_m_period": axis, "M_m_cumulative": axis}
    small_models.add_posterior(draft, _by_year(values, years, days), axes, ("M_m",))
    before = small_models.before_data(draft, model)
    draft.arrays["prior"] = by_group(_by_year(before, years, days), axes)
    small_models.add_priors(draft, "all", chosen, values, without_them=unaided)
    draft.warnings += words.warnings(table, values)
    draft.tables["data"] = table
    MatingDetails.of(draft).periods = periods.tolist()
    return draft.finish()


def mating_again(fit: Fit, prior: Prior, share_of_animals: float = 1.0) -> Array:
    """Draws of M_m with another prior, or were its samples worth fewer animals."""
    from shrimpbayes.sampling.small import sample_small

    table = fit.tables["data"]
    table[["F", "M"]] = (share_of_animals * table[["F", "M"]]).round()
    values = sample_small(_model(table, prior), ["M_m"], small_models.DRAWS, fit.settings["seed"])
    return values[0]["M_m"].ravel()


def mating_so_far(fit: Fit, times_of_year: Array) -> Array:
    """Draws of cumulative M_m at times in years, counting the seasons that have passed."""
    so_far = fit.record.values("M_m_cumulative", "all")
    sampled = (np.array(MatingDetails.of(fit.record).periods) + 0.5) / PER_YEAR[
        fit.settings["time_unit"]
    ]
    passed, within = np.divmod(times_of_year - sampled[0] + 1e-9, 1)
    weights = np.array(
        [np.interp(within, sampled - sampled[0], unit) for unit in np.eye(len(sampled))]
    )
    return np.asarray(so_far @ weights + passed * so_far[:, -1:])


def run(tell: Tell, file: Source, **options: Any) -> Fit:
    tell("Fitting")
    return mating(file, **options)
