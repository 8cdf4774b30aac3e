"""From length samples to a posterior for growth, mortality and exploitation.

Read `run_assessment` first: it prepares the data, samples each stock, and judges the draws.
"""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np

from shrimpbayes.errors import InputError, check_between
from shrimpbayes.native import cache
from shrimpbayes.options import CORES
from shrimpbayes.per_recruit.status import add_status
from shrimpbayes.processes import available_cores
from shrimpbayes.progress import Progress, Tell, reporter
from shrimpbayes.reading.lengths import read_lengths
from shrimpbayes.reading.records.options import refusing_in_own_flags
from shrimpbayes.reading.sources import Source  # noqa: F401  (for the signature of `assess`)
from shrimpbayes.results.draft import Draft
from shrimpbayes.results.fit import Fit
from shrimpbayes.samples.lengths import LengthSamples, no_lengths
from shrimpbayes.samples.records import Catches, Tags  # noqa: F401  (the same)
from shrimpbayes.signatures import arguments_from
from shrimpbayes.sources import SURVEYS
from shrimpbayes.stock.fitting.classical import add_classical
from shrimpbayes.stock.inputs.earlier_tables import changed_records
from shrimpbayes.stock.inputs.job import blank_samples, read_job
from shrimpbayes.stock.inputs.options import FitOptions
from shrimpbayes.stock.inputs.preparation import prepare, start_assessment
from shrimpbayes.stock.inputs.saved_fits import other_model, require_built_in, stored_samples
from shrimpbayes.stock.inputs.settings import OPTION_NAMES, FitSettings
from shrimpbayes.stock.inputs.updating import updated_inputs
from shrimpbayes.stock.spec.design import Design

if TYPE_CHECKING:
    from shrimpbayes.sampling.mixture import Mixture
    from shrimpbayes.stock.fitting.earlier_draws import EarlierDraws
    from shrimpbayes.stock.fitting.posterior import StockDraws

__all__ = [
    "FitSettings",
    "assess",
    "changed_records",
    "fit_again",
    "prepare",
    "read_job",
    "run_assessment",
    "up_to_date",
    "updated_inputs",
]
#: The modules that are slow to load, by the stage that needs them.
_SAMPLING = (
    "shrimpbayes.stock.fitting.sampling",
    "shrimpbayes.sampling.solutions",
)
_CHECKING = (
    "shrimpbayes.methods.elefan.elefan",
    "shrimpbayes.stock.doubts.diagnosis",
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
_FIRST_RUN = (
    "Compiling the model. Only the first run after installing does this; it takes about two minutes"
)


@dataclass(frozen=True, kw_only=True)
class _Arguments(FitOptions):
    """The arguments of `assess`: the options, and what a saved fit's settings do not keep."""

    samples: Annotated[
        LengthSamples | None, "From `read_lengths` or `simulate`. Other data may stand alone."
    ] = field(default=None, kw_only=False)
    measure: Annotated[str | None, "The kind of length in the priors, if there are no samples."] = (
        None
    )
    unit: Annotated[str | None, "The unit of that length."] = None
    cores: Annotated[int | None, CORES] = None
    progress: Annotated[Progress, "True prints each stage; a function is called with it."] = False


@arguments_from(_Arguments)
def assess(arguments: _Arguments) -> Fit:
    """Fit growth, recruitment, mortality and selectivity to whatever is known of a stock."""
    options = {name: getattr(arguments, name) for name in OPTION_NAMES}
    options |= _read_survey_lengths(arguments)
    settings = FitSettings(**options)
    samples = arguments.samples
    if samples is None:
        samples = blank_samples(settings, measure=arguments.measure, unit=arguments.unit)
    elif arguments.measure or arguments.unit:
        raise InputError(
            "The samples carry their own measure and unit. Give those to read_lengths."
        )
    return run_assessment(samples, settings, arguments.cores, arguments.progress)


def _read_survey_lengths(arguments: _Arguments) -> dict[str, LengthSamples]:
    """By option, each survey's lengths that came as a table, read as the fishery's were."""
    fishery = arguments.samples
    if not isinstance(fishery, LengthSamples):
        fishery = no_lengths(arguments.measure, arguments.unit, "")
    lengths = {}
    for option in (survey.lengths.option for survey in SURVEYS):
        table = getattr(arguments, option)
        if not isinstance(table, LengthSamples | None):
            with refusing_in_own_flags(option):
                lengths[option] = read_lengths(
                    table,
                    measure=fishery.measure,
                    unit=fishery.unit,
                    pool_sexes=fishery.unsexed == "pool",
                )
    return lengths


def run_assessment(
    samples: LengthSamples,
    settings: FitSettings,
    cores: int | None,
    progress: Progress,
    m_factor: float = 1.0,
    earlier: Mapping[str, "EarlierDraws"] | None = None,
    reported: bool = False,
) -> Fit:
    """Fit each stock in the samples.

    `m_factor` multiplies the prior for M. The search starts from any `earlier` draws of a stock.
    If the fit will be `reported`, the code for its figures is loaded during the search.
    """
    tell = reporter(progress)
    if cores is not None:
        check_between("--cores", cores, 1, 1024)
    if not isinstance(samples, LengthSamples):
        raise InputError("Give the samples that read_lengths or simulate returns.")
    draft, designs, conversions = start_assessment(samples, settings, tell)
    if m_factor != 1:
        designs = {
            label: replace(design, priors=design.priors.m_times(m_factor))
            for label, design in designs.items()
        }
    tell("Loading the model" if cache.is_warm() else _FIRST_RUN)
    # Imported here, once the input is known to be good: they take seconds to load.
    from shrimpbayes.stock.fitting import posterior, sampling

    def results(
        label: str, design: Design, mixture: "Mixture", rng: np.random.Generator
    ) -> "StockDraws":
        with ThreadPoolExecutor(cores or available_cores()) as threads:
            return posterior.stock_draws(design, mixture, draft.settings, conversions, rng, threads)

    stocks = sampling.sample_stocks(
        designs,
        results,
        seed=settings.seed,
        size=settings.draws,
        cores=cores,
        tell=tell,
        earlier={label: replace(draws, alike=False) for label, draws in (earlier or {}).items()},
        modules=_CHECKING + _REPORTING if reported else _CHECKING,
        meanwhile=partial(add_classical, draft, designs, samples, settings),
    )
    tell("Checking the fit")
    return finish_assessment(draft, stocks)


def finish_assessment(draft: Draft, stocks: "dict[str, StockDraws]") -> Fit:
    """Add the stocks' draws, their status and the doubts about them to the draft."""
    from shrimpbayes.stock.doubts import diagnosis
    from shrimpbayes.stock.fitting import fit_arrays

    fit_arrays.add_stocks(draft, stocks)
    add_status(draft)
    diagnosis.judge_stocks(draft, stocks)
    return draft.finish()


def fit_again(
    fit: Fit, priors: Mapping[str, Any], progress: Progress = False, m_factor: float = 1.0
) -> Fit:
    """Refit a fit's stored data and settings, with further priors and M's prior times a factor."""
    samples, settings = stored_samples(fit)
    settings = replace(settings, priors={**settings.priors, **priors})
    return run_assessment(samples, settings, None, progress, m_factor)


def up_to_date(fit: Fit, purpose: str, progress: Progress = False) -> tuple[Fit, list[str]]:
    """The fit, or a refit if its draws are of another model; and any note that says so."""
    if fit.kind != "lengths" or not other_model(fit):
        return fit, []
    require_built_in(fit, purpose)
    note = (
        f"{fit.name} was made with another version of the model. For {purpose}, its stored data"
        " were fitted again with its stored settings, so these results may differ from its own."
    )
    reporter(progress)(note)
    return fit_again(fit, {}, progress), [note]


def run(tell: Tell, file: Path | None = None, cores: int | None = None, **options: Any) -> Fit:
    """The command `fit`."""
    samples, settings = read_job(file, options)
    return run_assessment(samples, settings, cores, tell, reported=True)


def load_ahead(with_model: bool) -> None:
    """Import what a fit needs, for a process that has time to spare."""
    modules = _SAMPLING + _CHECKING + _REPORTING if with_model else _REPORTING
    for module in modules:
        import_module(module)
