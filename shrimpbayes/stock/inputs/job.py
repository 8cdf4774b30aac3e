"""One flat set of options, as a command or a settings file gives it, split for reader and model."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from shrimpbayes.biology.units import MEASURES, MILLIMETRES
from shrimpbayes.errors import InputError, check_choice
from shrimpbayes.options import names
from shrimpbayes.priors.from_species import priors_from
from shrimpbayes.reading.account import PoolingError
from shrimpbayes.reading.lengths import read_lengths
from shrimpbayes.reading.options import SAMPLE_OPTIONS
from shrimpbayes.reading.records.columns import heads_fleets
from shrimpbayes.reading.records.given import read_tables
from shrimpbayes.reading.records.options import RECORD_READING
from shrimpbayes.samples.lengths import LengthSamples, no_lengths
from shrimpbayes.stock.inputs.fleet_choice import fleet_names, lengths_by_fleet
from shrimpbayes.stock.inputs.options import PRIOR_FROM
from shrimpbayes.stock.inputs.settings import OPTION_NAMES, FitSettings

#: Everything that a job may state.
JOB_OPTIONS = (*SAMPLE_OPTIONS, *OPTION_NAMES, *names(RECORD_READING), PRIOR_FROM.name)
#: The options that say how a file is read, and that neither the samples nor the settings keep.
READING_OPTIONS = tuple(
    name
    for name in (*SAMPLE_OPTIONS, *names(RECORD_READING))
    if name not in ("measure", "unit", "name", *OPTION_NAMES)
)


def blank_samples(
    settings: FitSettings,
    measure: str | None = None,
    unit: str | None = None,
    name: str | None = None,
) -> LengthSamples:
    """What stands in for lengths in a fit that has none of the fishery."""
    if settings.survey_samples:
        survey = settings.survey_samples[0]
        return no_lengths(survey.measure, survey.unit, name or (settings.catch or survey).name)
    if not settings.catch:
        raise InputError(
            "Give a file of lengths, --survey-lengths, or a table of catches with --catch."
        )
    if not ({"Linf", "L50"} & settings.priors.keys() or settings.length_weight or settings.tags):
        # No input is a length, so the measure and the unit matter only for the results.
        measure = measure or "carapace"
        unit = unit or "mm"
    for what, value, choices in (("measure", measure, MEASURES), ("unit", unit, MILLIMETRES)):
        if value is not None:
            check_choice(what, value, choices)
    return no_lengths(measure, unit, name or settings.catch.name)


def read_job(
    file: Path | None, options: dict[str, Any], samples: LengthSamples | None = None
) -> tuple[LengthSamples, FitSettings]:
    """Read the files that a job names. Give `samples` if the lengths are already read."""
    for name in options:
        check_choice("setting", name, JOB_OPTIONS)

    def among(wanted: Any) -> dict[str, Any]:
        return {name: value for name, value in options.items() if name in wanted}

    alone = file is None and samples is None
    given: dict[str, Any] = among(OPTION_NAMES) | read_tables(options, alone)
    if PRIOR_FROM.name in options:
        earlier = priors_from(
            Path(options[PRIOR_FROM.name]), options.get("measure"), options.get("unit")
        )
        given["priors"] = earlier | dict(given.get("priors") or {})
    settings = replace(FitSettings.of(given), reading=among(READING_OPTIONS))
    if file is None:
        samples = samples or blank_samples(settings, **among(("measure", "unit", "name")))
        return samples, settings
    return _read_lengths(file, among(SAMPLE_OPTIONS), settings, samples), settings


def _read_lengths(
    file: Path, options: dict[str, Any], settings: FitSettings, samples: LengthSamples | None
) -> LengthSamples:
    """The fishery's lengths, grouped by fleet if a column of theirs names the catches' fleets."""

    def by_fleet(header: str) -> LengthSamples | None:
        if "group_by" in options or len(fleet_names(settings.catch)) < 2:
            return None
        grouped = read_lengths(file, **options, group_by=header)
        return grouped if lengths_by_fleet(grouped, settings.catch) else None

    try:
        samples = samples or read_lengths(file, **options)
    except PoolingError as error:
        grouped = by_fleet(error.header) if heads_fleets(error.header) else None
        if grouped is None:
            raise
        return grouped
    columns = [what for _, what, _ in samples.account if what.startswith('column "')]
    headers = [what.removeprefix('column "').removesuffix('"') for what in columns]
    if header := next(filter(heads_fleets, headers), None):
        return by_fleet(header) or samples
    return samples
