"""The tables that a command's options name, each read with the options that are for it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from shrimpbayes.errors import InputError
from shrimpbayes.options import flag_of
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.blocks import HEADER_SEARCH_ROWS
from shrimpbayes.reading.layouts import class_of, dated_heading
from shrimpbayes.reading.lengths import read_lengths
from shrimpbayes.reading.matrices import matrix_role
from shrimpbayes.reading.options import READ_OPTIONS, ReadOptions
from shrimpbayes.reading.quantities import quantity_of
from shrimpbayes.reading.records.catches import read_catch, read_survey
from shrimpbayes.reading.records.options import (
    RECORD_READING,
    TABLES,
    in_own_flags,
    options_for,
    refusing_in_own_flags,
)
from shrimpbayes.reading.records.tag_headings import tag_part
from shrimpbayes.reading.records.tags import read_tags
from shrimpbayes.reading.sources import Source, open_source
from shrimpbayes.samples.lengths import LengthSamples
from shrimpbayes.samples.records import Catches, Tags
from shrimpbayes.sources import SOURCE_TABLES

Records = Catches | Tags | LengthSamples


def read_table(table: str, options: Mapping[str, Any], alone: bool = False) -> Records:
    """Read the table that an option names.

    With `alone` there are no lengths, so the options for reading lengths apply to this table.
    """
    source = options[table]
    if isinstance(source, Records):
        return source
    reading = {name: value for name, value in options.items() if alone and name in READ_OPTIONS}
    reading |= options_for(table, options)
    holds = SOURCE_TABLES[table].holds
    if holds == "tags":
        return read_tags(source, unit=options.get("unit"), **reading)
    if holds == "index":
        return read_survey(source, option=table, **reading)
    if holds == "lengths":
        shared = ("measure", "unit", "pool_sexes", "share_unsexed")
        reading |= {name: options[name] for name in shared if name in options}
        with refusing_in_own_flags(table):
            lengths = read_lengths(source, **reading)
        return replace(lengths, notes=tuple(in_own_flags(note, table) for note in lengths.notes))
    return read_catch(source, **reading)


def read_tables(options: Mapping[str, Any], alone: bool) -> dict[str, Records]:
    named = [table for table in TABLES if options.get(table) is not None]
    for option in RECORD_READING:
        if option.name in options and option.of not in named:
            raise InputError(f"{option.typed_as} needs {flag_of(option.of)}.")
    return {table: read_table(table, options, alone and table == named[0]) for table in named}


def table_kind(source: Source, sheet: str | None = None, encoding: str | None = None) -> str | None:
    """The kind of table, "catch" or "tags", if a file's headings are plainly not of lengths."""
    kinds = set[str | None]()
    for grid in open_source(source, ReadOptions(sheet=sheet, encoding=encoding), []):
        for index in range(min(len(grid.codes), HEADER_SEARCH_ROWS)):
            cells = [cell for cell in grid.row(index) if cell]
            if len(cells) < 2:
                continue
            if {("release", "length"), ("recapture", "length")} <= set(map(tag_part, cells)):
                kinds.add("tags")
            elif any(
                words.role(cell) in words.MEASURE_ROLES or words.sexed_length(cell)
                for cell in cells
            ):
                kinds.add(None)
            elif matrix_role(grid, index):
                kinds.add("catch")
            elif any(class_of(cell) or dated_heading(cell) for cell in cells):
                kinds.add(None)
            elif any(
                (
                    quantity_of(cell).kind in ("catch", "effort", "rate", "index")
                    and words.role(cell) != "count"
                )
                or words.key(cell) == "effort"
                or quantity_of(cell).unit.name in ("kg", "t", "lb")
                for cell in cells
            ):
                kinds.add("catch")
            else:
                continue
            break
    return kinds.pop() if len(kinds) == 1 else None
