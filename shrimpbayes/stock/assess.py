"""From length samples to a posterior for growth, mortality and exploitation."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from shrimpbayes.biology.growth import phi_prime
from shrimpbayes.biology.units import MILLIMETRES
from shrimpbayes.errors import InputError, check_between
from shrimpbayes.methods.biometrics.biometrics import conversions, has_stages, maturity_from_stages
from shrimpbayes.native import cache
from shrimpbayes.per_recruit.status import add_status
from shrimpbayes.processes import available_cores
from shrimpbayes.progress import Progress, Tell, reporter
from shrimpbayes.reading.lengths import read_lengths
from shrimpbayes.reading.records.options import TABLES, refusing_in_own_flags
from shrimpbayes.reading.sources import Source
from shrimpbayes.results.draft import Draft, start_draft
from shrimpbayes.results.fit import Fit
from shrimpbayes.samples.lengths import LengthSamples, measured, no_lengths
from shrimpbayes.samples.read_lines import read_line
from shrimpbayes.samples.records import Catches, Tags
from shrimpbayes.samples.stages import FROM_STAGES
from shrimpbayes.stock.inputs.designs import designs, reference_samples
from shrimpbayes.stock.inputs.earlier_tables import changed_records
from shrimpbayes.stock.inputs.fleet_choice import lengths_by_fleet
from shrimpbayes.stock.inputs.job import blank_samples, read_job
from shrimpbayes.stock.inputs.saved_fits import need_built_in, other_model, stored_samples
from shrimpbayes.stock.inputs.settings import FitSettings
from shrimpbayes.stock.inputs.updating import later_job
from shrimpbayes.stock.spec.design import Design

if TYPE_CHECKING:
    from shrimpbayes.stock.fitting.posterior import StockDraws

__all__ = [
    "FitSettings",
    "assess",
    "changed_records",
    "fit_again",
    "later_job",
    "prepare",
    "read_job",
    "run_assessment",
    "up_to_date",
]
#: What is slow to load, by the stage that needs it.
_SAMPLING = (
    "shrimpbayes.stock.fitting.sampling",
    "shrimpbayes.sampling.solutions",
)
_CHECKING = (
    "shrimpbayes.methods.elefan.elefan",
    "shrimpbayes.stock.fitting.fit_arrays",
    "shrimpbayes.per_recruit.survival",
    "scipy.interpolate",
    *(["dask.array"] if find_spec("dask") else []),  # xarray loads it if it can
)
_REPORTING = (
    "shrimpbayes.stock.figures.gallery",
    "shrimpbayes.stock.text.sections",
    "shrimpbayes.report.writing",
    "xlsxwriter",
    *(f"matplotlib.backends.backend_{name}" for name in ("agg", "svg", "pdf")),
)


def assess(
    samples: LengthSamples | None = None,
    *,
    catch: Source | Catches | None = None,
    survey: Source | Catches | None = None,
    survey_lengths: Source | LengthSamples | None = None,
    length_weight: tuple[float, float] | None = None,
    tags: Source | Tags | None = None,
    mating_season: str | None = None,
    separate_sexes: bool = False,
    changes_sex: bool | None = None,
    measure: str | None = None,
    unit: str | None = None,
    temperature: float | None = None,
    total_length: tuple[float, float] | None = None,
    species: str | None = None,
    broods: int | None = None,
    preset: str | None = None,
    priors: Mapping[str, Any] | None = None,
    seasonal: bool = True,
    varying_growth: bool | None = None,
    gear: str | None = None,
    closed_season: str | None = None,
    monthly_effort: Sequence[float] | None = None,
    length_range: tuple[float, float] | None = None,
    maturity: Any = None,
    year_starts: int | None = None,
    draws: int = 500,
    seed: int = 1,
    cores: int | None = None,
    progress: Progress = False,
    mature_stages: Sequence[Any] | None = None,
) -> Fit:
    """Fit growth, recruitment, mortality and selectivity to whatever is known of a stock.

    catch: a table of catch, effort or both, or what `read_catch` made of one.
        Its grades give the sizes caught. Its fleets are fitted apart if they have grades, or if
        the samples were read with `group_by` their column of fleets.
    survey: a table of a survey's biomass or index, with any CV.
    survey_lengths: a table of the survey's lengths, or what `read_lengths` made of one.
    length_weight: a and b of W = a L^b in grams, for a catch in weight.
    tags: a table of releases and recaptures, or what `read_tags` made of one.
    mating_season: such as "10:11", in which mature males die at an extra rate.
    separate_sexes: fit each sex by itself. changes_sex: by default the lengths or species tell.
    measure, unit: the kind of length in the priors, only where there are no samples.
    temperature: mean water temperature in °C, for Pauly's formula.
    total_length: intercept in mm and slope of total on carapace length, for the same.
    species: a scientific name, whose published growth becomes the prior for L∞ and K.
    broods: 1 or 2, if the pulses of recruits in a year are known.
    preset: "penaeid", "sergestid" or "cold-water". By default the species', or "penaeid".
    priors: for Linf, K, C, WP, Z, M, L50, survey_L50 or survey_q: a 90% range, a distribution or
        a fixed value.
    varying_growth: whether cohorts differ in K. By default they may; K is the usual cohort's.
    gear: "dome" if large animals leave or dodge the net, "logistic" if not. By default they may.
    closed_season: such as "06-01:08-15". monthly_effort: twelve numbers from January.
    length_range: the lengths that could be sampled, if small or large animals were left out.
    maturity: the length at which half of the females are mature, for SPR: a range or a value.
        By default it is estimated from any stages, of which `mature_stages` count as mature.
    year_starts: the month, 1 to 12, in which a fishing year starts.
    draws: kept from each of four chains. Chains run longer, and are thinned, where they must.
    progress: True prints each stage; a function is called with it.
    """
    if survey_lengths is not None and not isinstance(survey_lengths, LengthSamples):
        like = samples if isinstance(samples, LengthSamples) else no_lengths(measure, unit, "")
        with refusing_in_own_flags("survey_lengths"):
            survey_lengths = read_lengths(
                survey_lengths,
                measure=like.measure,
                unit=like.unit,
                pool_sexes=like.unsexed == "pool",
            )
    settings = FitSettings(
        temperature=temperature,
        total_length=total_length,
        preset=preset,
        priors=priors or {},
        seasonal=seasonal,
        gear=gear,
        closed_season=closed_season,
        monthly_effort=monthly_effort,
        length_range=length_range,
        draws=draws,
        seed=seed,
        varying_growth=varying_growth,
        species=species,
        broods=broods,
        catch=catch,  # type: ignore[arg-type]
        survey=survey,  # type: ignore[arg-type]
        survey_lengths=survey_lengths,
        tags=tags,  # type: ignore[arg-type]
        length_weight=length_weight,
        mating_season=mating_season,
        separate_sexes=separate_sexes,
        changes_sex=changes_sex,
        year_starts=year_starts,
        maturity=maturity,
        mature_stages=mature_stages,
    )
    if samples is None:
        samples = blank_samples(settings, measure=measure, unit=unit)
    elif measure or unit:
        raise InputError(
            "The samples carry their own measure and unit. Give those to read_lengths."
        )
    return run_assessment(samples, settings, cores, progress)


def add_classical(
    draft: Draft, stocks: dict[str, Design], samples: LengthSamples, settings: FitSettings
) -> None:
    """ELEFAN's and the catch curve's estimates, which need no draws."""
    if not measured(samples) or samples.only_years or lengths_by_fleet(samples, settings.catch):
        return
    from shrimpbayes.methods.elefan.elefan import point_estimates

    for design in stocks.values():
        k_range = design.priors["K"].quantile(np.array([0.05, 0.95]))
        formula = design.priors.empirical
        for index, group in enumerate(design.groups):
            counted = (
                design.sampled.frequencies.of_sex(index)
                if design.two_sexes
                else design.sampled.frequencies
            )
            found, notes = point_estimates(
                counted, k_range, settings.seasonal, settings.seed, formula
            )
            found["phi_prime"] = phi_prime(
                found["Linf"] * MILLIMETRES[draft.settings["unit"]], found["K"]
            )
            draft.note(group, notes)
            draft.add_rows(
                "classical",
                {"group": group, "parameter": list(found), "estimate": list(found.values())},
            )


def prepare(
    samples: LengthSamples, settings: FitSettings, tell: Tell
) -> tuple[dict[str, Design], dict[str, Any], list[str], list[str]]:
    """Each stock's design, each group's lines between measures, notes, and groups left out."""
    notes = [
        note for records in (settings.catch, settings.tags) if records for note in records.notes
    ]
    for survey in (settings.survey, settings.survey_lengths):
        if survey:
            notes += [f"{survey.name}: {note}" for note in survey.notes]
    known = samples.measure and samples.unit
    body = (
        conversions(reference_samples(samples, settings), settings.stored(), notes, tell)
        if known
        else {}
    )
    stocks, more, left_out = designs(samples, settings, body)
    return stocks, body, notes + more, left_out


def start_assessment(
    samples: LengthSamples, settings: FitSettings, tell: Tell
) -> tuple[Draft, dict[str, Design], dict[str, Any]]:
    """A draft that holds the data, each stock's design, and each group's lines between measures."""
    of_stages: list[str] = []
    staged = next(
        (own for own in (samples, settings.survey_lengths) if own and has_stages(own)), None
    )
    if settings.maturity is None and (staged or settings.mature_stages):
        named = settings.mature_stages or ()
        estimate = maturity_from_stages(staged or samples, named, settings.seed, of_stages)
        settings = replace(settings, maturity=estimate)
    elif staged and settings.maturity.source != FROM_STAGES:
        of_stages.append(
            "The stages of maturity were not used, as the length at maturity was given."
        )
    stocks, body, notes, left_out = prepare(samples, settings, tell)
    notes += of_stages
    mixed = any(design.two_sexes for design in stocks.values())
    draft = start_draft("lengths", samples, settings.stored(), mixed)
    draft.tables |= settings.tables
    for option in TABLES:
        if table := getattr(settings, option):
            draft.details.setdefault("read", []).append(read_line(table, option))
    draft.details["reading"] = dict(settings.reading)
    draft.warnings += left_out
    draft.notes += notes
    return draft, stocks, body


def run_assessment(
    samples: LengthSamples,
    settings: FitSettings,
    cores: int | None,
    progress: Progress,
    m_factor: float = 1.0,
    earlier: Mapping[str, "Earlier"] | None = None,
    reported: bool = False,
) -> Fit:
    """If the fit will be `reported`, what draws its figures is loaded while it is sampled."""
    tell: Callable[[str], None] = reporter(progress)
    if cores is not None:
        check_between("--cores", cores, 1, 1024)
    if not isinstance(samples, LengthSamples):
        raise InputError("Give the samples that read_lengths or simulate returns.")
    draft, stocks, body = start_assessment(samples, settings, tell)
    if m_factor != 1:
        stocks = {k: replace(own, priors=own.priors.m_times(m_factor)) for k, own in stocks.items()}
    first = (
        "Compiling the model. Only the first run after installing does this; it takes about two"
        " minutes"
    )
    tell("Loading the model" if cache.is_warm() else first)
    # Imported here, once the input is known to be good: they take seconds to load.
    from shrimpbayes.stock.fitting import posterior, sampling

    def finish(label: str, design: Design, mixture: Any, rng: np.random.Generator) -> Any:
        with ThreadPoolExecutor(cores or available_cores()) as threads:
            return posterior.stock_draws(design, mixture, draft.settings, body, rng, threads)

    parts = sampling.sample_stocks(
        stocks,
        finish,
        seed=settings.seed,
        size=settings.draws,
        cores=cores,
        tell=tell,
        earlier={label: replace(own, alike=False) for label, own in (earlier or {}).items()},
        modules=_CHECKING + _REPORTING if reported else _CHECKING,
        meanwhile=partial(add_classical, draft, stocks, samples, settings),
    )
    tell("Checking the fit")
    return finish_assessment(draft, parts)


def finish_assessment(draft: Draft, parts: "dict[str, StockDraws]") -> Fit:
    from shrimpbayes.stock.doubts import diagnosis
    from shrimpbayes.stock.fitting import fit_arrays

    fit_arrays.add_stocks(draft, parts)
    add_status(draft)
    diagnosis.judge_stocks(draft, parts)
    if draft.settings["gear"] == "logistic":
        draft.findings.append(
            "The gear was taken to catch all large animals. If they leave the ground or dodge the"
            " net, Z and E are too high."
        )
    return draft.finish()


def fit_again(
    fit: Fit, priors: Mapping[str, Any], progress: Progress = False, m_factor: float = 1.0
) -> Fit:
    """A fit's stored data and settings, with any further priors, and M's prior times a factor."""
    samples, settings = stored_samples(fit)
    settings = replace(settings, priors={**settings.priors, **priors})
    return run_assessment(samples, settings, None, progress, m_factor)


def up_to_date(fit: Fit, purpose: str, progress: Progress = False) -> tuple[Fit, list[str]]:
    """The fit, or a new one if its draws are of another model; and any note that says so."""
    if fit.kind != "lengths" or not other_model(fit):
        return fit, []
    need_built_in(fit, purpose)
    note = (
        f"{fit.name} was made with another version of the model. For {purpose}, its stored data"
        " were fitted again with its stored settings, so these results may differ from its own."
    )
    reporter(progress)(note)
    return fit_again(fit, {}, progress), [note]


def run(tell: Tell, file: Path | None = None, cores: int | None = None, **options: Any) -> Fit:
    return run_assessment(*read_job(file, options), cores, tell, reported=True)


def load_ahead(with_model: bool) -> None:
    """Import what a fit needs, for a process that has time to spare."""
    for module in _SAMPLING + _CHECKING + _REPORTING if with_model else _REPORTING:
        import_module(module)
