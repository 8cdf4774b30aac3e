"""The options of the tables beside the lengths. Each has its own, under its own flags."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from shrimpbayes.errors import InputError, Message
from shrimpbayes.options import Option, flag_of
from shrimpbayes.reading.options import READING
from shrimpbayes.sources import SOURCE_TABLES, SURVEYS, Survey

#: The options that name the tables.
TABLES = {
    name: Option(name, "file", table.label, table.help, metavar="FILE")
    for name, table in SOURCE_TABLES.items()
}
#: What holds for all the tables of one fit.
SHARED = ("date_order", "decimal", "encoding", "year_starts", "sex_codes")
_FOR_EACH_TABLE = ("sheet", "year", "date_column", "ignore_columns", "where")
REPEATS = Option(
    "repeats",
    "text",
    "A value that stands again",
    "Whether a catch or an effort that is the same in several rows counts once, or is added.",
    choices=("once", "add"),
)


def _column(name: str, what: str, of: str, may_be_none: bool = False) -> Option:
    ending = ", or none." if may_be_none else "."
    return Option(
        name, "text", f"Column of {what}", f"The column of {what}{ending}", metavar="HEADER", of=of
    )


def _for_table(table: str, words: str, names: tuple[str, ...]) -> list[Option]:
    """Copies of the reader's options, under the names and flags of one table."""
    return [
        replace(
            option,
            name=f"{table}_{option.name}",
            flag=f"{flag_of(table)}-{option.typed_as[2:]}",
            label=f"{option.label} ({words})",
            help=option.help if option is REPEATS else f"As {option.typed_as}, for the {words}.",
            of=table,
        )
        for option in (*READING, REPEATS)
        if option.name in names
    ]


CATCH_READING = (
    Option(
        "catch_unit",
        "text",
        "Unit of the catch",
        "If its heading does not say: kg, t, g, lb or numbers, with any multiplier; or index.",
        metavar="UNIT",
        suggestions=lambda: ["kg", "t", "g", "lb", "numbers", "index", "1000 lb", "25 kg"],
        of="catch",
    ),
    Option(
        "heads_off",
        "number",
        "Whole weight over tails'",
        "For a catch weighed without heads: the whole weight over that.",
        metavar="FACTOR",
        limits=(1, 4),
        of="catch",
    ),
    Option(
        "catch_column",
        "text",
        "Column of catches",
        'The column of catches, or none. Several are added up if named as "A + B".',
        metavar="HEADER",
        of="catch",
    ),
    _column("effort_column", "effort", "catch", may_be_none=True),
    _column("fleet_column", "fleets", "catch", may_be_none=True),
    *_for_table("catch", "catches", (*_FOR_EACH_TABLE, REPEATS.name)),
)
TAG_READING = (
    _column("tag_column", "tag numbers", "tags", may_be_none=True),
    _column("release_date_column", "release dates", "tags"),
    _column("release_length_column", "release lengths", "tags"),
    _column("recapture_date_column", "recapture dates", "tags"),
    _column("recapture_length_column", "recapture lengths", "tags"),
    _column("days_column", "days at liberty", "tags"),
    *_for_table("tags", "tags", (*_FOR_EACH_TABLE, "length_column", "sex_column")),
)


def _of_survey(survey: Survey) -> list[Option]:
    index = survey.index.option
    not_for_surveys = (*SHARED, "group_by", "pool_sexes", "share_unsexed")
    for_lengths = tuple(option.name for option in READING if option.name not in not_for_surveys)
    return [
        _column(f"{index}_column", "the index", index),
        _column(f"{index}_effort_column", f"the {survey.name}'s effort", index, may_be_none=True),
        *_for_table(index, survey.name, (*_FOR_EACH_TABLE, REPEATS.name)),
        *_for_table(survey.lengths.option, survey.lengths.rows, for_lengths),
    ]


SURVEY_READING = tuple(option for survey in SURVEYS for option in _of_survey(survey))
RECORD_READING = (*CATCH_READING, *SURVEY_READING, *TAG_READING)


def options_for(table: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that are for one table, under the names that its reader knows."""
    generic = {option.name for option in (*READING, REPEATS)}
    reading = {name: options[name] for name in SHARED if name in options}
    for option in RECORD_READING:
        if option.of == table and option.name in options:
            bare = option.name.removeprefix(f"{table}_")
            is_bare = bare in generic or SOURCE_TABLES[table].holds == "index"
            reading[bare if is_bare else option.name] = options[option.name]
    return reading


def _flags_of(table: str) -> dict[str, str]:
    """For each flag that the common reader may name, the flag that reaches this table."""
    prefix = f"{flag_of(table)}-"
    flags = {}
    for option in RECORD_READING:
        if option.of == table and option.typed_as.startswith(prefix):
            ending = option.typed_as.removeprefix(prefix)
            flags[f"--{ending}"] = flags[f"--catch-{ending}"] = option.typed_as
    return flags


def in_own_flags(note: str, table: str) -> str:
    return Message.of(note).worded(_flags_of(table))


@contextmanager
def refusing_in_own_flags(table: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.worded(_flags_of(table))) from None
