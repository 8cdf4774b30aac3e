"""The samples and settings of a fit that follows an earlier one."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from shrimpbayes.errors import InputError
from shrimpbayes.options import TABLE
from shrimpbayes.priors.from_species import priors_from
from shrimpbayes.reading.options import READING, WEIGHT_UNIT
from shrimpbayes.reading.records.options import RECORD_READING, SHARED, TABLES
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.storage import as_stored
from shrimpbayes.samples.lengths import LengthSamples, is_measured
from shrimpbayes.samples.stages import FROM_STAGES
from shrimpbayes.stock.inputs.earlier_tables import Job, require_whole_tables
from shrimpbayes.stock.inputs.job import READING_OPTIONS, read_job
from shrimpbayes.stock.inputs.options import PRIOR_FROM
from shrimpbayes.stock.inputs.saved_fits import stored_samples
from shrimpbayes.stock.inputs.settings import OPTION_NAMES, FitSettings
from shrimpbayes.wording import listed

_READING = {option.name: option for option in (*READING, WEIGHT_UNIT, *RECORD_READING)}
#: By each value of the samples' `unsexed`, the reading option that chooses it. The default,
#: "apart", has none.
_SEXES = {"pool": "pool_sexes", "share": "share_unsexed"}


def _earlier_settings(old: Job, options: Mapping[str, Any]) -> dict[str, Any]:
    samples, settings = old
    kept = {name: getattr(settings, name) for name in OPTION_NAMES}
    if settings.maturity and settings.maturity.source == FROM_STAGES:
        del kept["maturity"]  # it is estimated again
    if PRIOR_FROM.name in options:
        species = priors_from(Path(options[PRIOR_FROM.name]), samples.measure, samples.unit)
        kept["priors"] = {**settings.priors, **species}
    kept |= {"measure": samples.measure, "unit": samples.unit}
    return {name: value for name, value in kept.items() if value is not None}


def _earlier_reading(old: Job, has_lengths: bool) -> dict[str, Any]:
    """The options with which the earlier files were read, as far as the fit recorded them."""
    samples, settings = old
    reading = dict(settings.reading)
    if has_lengths and not is_measured(samples):  # the lengths' options were then another table's
        for option in READING:
            if option.name not in SHARED:
                reading.pop(option.name, None)
    lengths = samples if is_measured(samples) else next(iter(settings.survey_samples), None)
    if lengths and lengths.unsexed in _SEXES:
        reading[_SEXES[lengths.unsexed]] = True
    if settings.catch and settings.catch.heads_off:
        reading.setdefault("heads_off", settings.catch.heads_off)
    return reading


def _require_their_files(
    options: Mapping[str, Any], reading: Mapping[str, Any], read_again: set[str]
) -> None:
    """Refuse a new option for reading a table that is not read again: it would do nothing."""
    for name in READING_OPTIONS:
        option = _READING[name]
        if name not in options or name in (*SHARED, *_SEXES.values()):
            continue
        is_new = as_stored({name: options[name]}) != {name: reading.get(name)}
        if is_new and option.of not in read_again:
            raise InputError(
                f"{option.typed_as} says how a file is read, and that file was not given. Give it"
                " too, or leave out the option."
            )


def _with_sexes(
    samples: LengthSamples, before: LengthSamples | None, options: Mapping[str, Any]
) -> LengthSamples:
    """Samples that are already read, with their sexes as the options say, or else as before."""
    if options.keys() & _SEXES.values():
        chosen = [unsexed for unsexed, name in _SEXES.items() if options.get(name)]
        return replace(samples, unsexed=chosen[0] if chosen else "apart")
    if before and samples.unsexed == "apart":
        return replace(samples, unsexed=before.unsexed)
    return samples


def _require_same_units(old: Job, new: Job, name: str) -> None:
    old_samples, old_settings = old
    samples, settings = new
    if (samples.measure, samples.unit) != (old_samples.measure, old_samples.unit):
        raise InputError(
            f"{name} is of {old_samples.measure} length in {old_samples.unit}, and so are"
            " its priors. Give the lengths in that, or make a new fit."
        )
    before = old_settings.catch
    now = settings.catch
    if before and now and now.unit != before.unit:
        raise InputError(
            f"The earlier catches are in {before.unit or 'no stated unit'}, and these in"
            f" {now.unit or 'none'}. Give them in the same, or make a new fit."
        )


def updated_inputs(
    earlier: Fit, lengths: Path | LengthSamples | None, options: Mapping[str, Any]
) -> tuple[LengthSamples, FitSettings, list[str]]:
    """The samples and settings of an update, and notes on what it takes from the earlier fit.

    Whatever `lengths` and `options` do not give is taken from the earlier fit.
    """
    old = stored_samples(earlier)
    old_samples, old_settings = old
    read_again = options.keys() & TABLES.keys()
    if lengths is None and not read_again:
        raise InputError("An update needs a longer table: the lengths, --catch or --survey.")
    has_lengths = lengths is not None or is_measured(old_samples)
    tables = [name for name in TABLES if getattr(old_settings, name) or name in options]
    # With no lengths, the options that would be for their file are for the first table.
    if isinstance(lengths, Path) or (not has_lengths and tables[0] in read_again):
        read_again.add(TABLE.name)
    kept = _earlier_settings(old, options)
    reading = _earlier_reading(old, has_lengths)
    _require_their_files(options, reading, read_again)
    if options.keys() & _SEXES.values():
        reading = {name: value for name, value in reading.items() if name not in _SEXES.values()}
    given = {"name": earlier.name} | kept | reading | dict(options)
    given["priors"] = {**kept["priors"], **options.get("priors", {})}

    if isinstance(lengths, Path):
        samples, settings = read_job(lengths, given)
    elif has_lengths:
        samples = _with_sexes(lengths or old_samples, old_samples, options)
        samples, settings = read_job(None, given, samples)
    else:
        samples, settings = read_job(None, given)
    for survey, _, survey_lengths in settings.surveys:
        if survey_lengths:
            option = survey.lengths.option
            survey_lengths = _with_sexes(survey_lengths, getattr(old_settings, option), options)
            changes: dict[str, Any] = {option: survey_lengths}
            settings = replace(settings, **changes)
    _require_same_units(old, (samples, settings), earlier.name)
    require_whole_tables(old, (samples, settings))

    notes = [f"The settings are those of the earlier fit, {earlier.name}, unless they were given."]
    if inherited := [_READING[name].label for name in reading if name not in options]:
        notes.append(f"So are these options for reading: {listed(inherited, len(inherited))}.")
    same = [name for name in tables if name not in options]
    if lengths is None and has_lengths:
        same.append("lengths")
    if same:
        notes.append(
            f"These tables were not given again, and are the earlier fit's: {listed(same)}."
        )
    return replace(samples, name=str(given["name"])), settings, notes
