"""The command that says what is understood of a file."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

import shrimpbayes as sb
from shrimpbayes.cli import console, flags
from shrimpbayes.errors import InputError
from shrimpbayes.options import TABLE, UNITS, Option
from shrimpbayes.reading.options import READING
from shrimpbayes.reading.records.options import RECORD_READING, TABLES
from shrimpbayes.sources import SOURCE_TABLES

#: A survey's lengths are inspected as any others are.
_TABLES = {
    name: option for name, option in TABLES.items() if SOURCE_TABLES[name].holds != "lengths"
}
_OPTIONS = (
    replace(TABLE, required=False),
    *_TABLES.values(),
    Option("tidy", "switch", "Tidy", "Print only the table as it was read, as CSV."),
    Option("wide", "switch", "Wide", "Print only the table for TropFishR: midlength by date."),
    Option(
        "group",
        "text",
        "Group",
        "With --wide, the one sex or group to print.  [default: all together]",
    ),
    *UNITS,
    *READING,
    *(option for option in RECORD_READING if option.of in _TABLES),
)


def _inspect_records(table: str, tidy: bool, typed: dict[str, Any]) -> None:
    from shrimpbayes.reading.records.given import read_table
    from shrimpbayes.report.readable import readable
    from shrimpbayes.report.table_formats import csv
    from shrimpbayes.samples.adequacy import account_table
    from shrimpbayes.samples.lengths import LengthSamples
    from shrimpbayes.samples.read_lines import read_line
    from shrimpbayes.samples.record_facts import describe_records

    records = read_table(table, typed, alone=True)
    assert not isinstance(records, LengthSamples)
    if tidy:
        click.echo(csv(records.table), nl=False)
        console.say(records.notes, "Note: ", err=True)
        return
    console.say([read_line(records), ""])
    console.say([*(f"{heading}: {text}" for heading, text in describe_records(records)), ""])
    if table != "tags":
        rows = records.table.dropna(axis=1, how="all").rename(columns={"end": "day after"})
        if getattr(records, "unit", None) == "index":
            rows = rows.rename(columns={"catch": "index"})
        console.table(readable(rows.astype({"start": str, "day after": str})))
        console.say([""])
    console.table(account_table(records.account))
    console.say([""])
    console.say(records.notes, "Note: ")


def _inspect_lengths(
    file: Path, tidy: bool, wide: bool, group: str | None, typed: dict[str, Any]
) -> None:
    from shrimpbayes.reading.dates import MID_MONTH
    from shrimpbayes.report.table_formats import csv
    from shrimpbayes.samples import adequacy
    from shrimpbayes.samples.read_lines import read_line

    samples = sb.read_lengths(file, **typed)
    if tidy or wide:
        click.echo(csv(samples.tidy() if tidy else samples.wide(group).reset_index()), nl=False)
        console.say([note for note in samples.notes if note != MID_MONTH], "Note: ", err=True)
        return
    console.say([read_line(samples), ""])
    console.say([*(f"{heading}: {text}" for heading, text in adequacy.describe(samples)), ""])
    console.table(adequacy.animals_by_month(samples).map("{:,.0f}".format).reset_index())
    console.say([""])
    console.table(adequacy.account_table(samples.account))
    console.say([""])
    console.say(adequacy.data_notes(samples), "Note: ")


def _inspect(
    tidy: bool = False, wide: bool = False, group: str | None = None, **typed: Any
) -> None:
    from shrimpbayes.reading.records.given import table_kind

    if (tidy and wide) or (group and not wide):
        raise InputError("Give --tidy or --wide, not both; --group goes with --wide.")
    named = [name for name in ("file", *_TABLES) if name in typed]
    if len(named) != 1:
        raise InputError(
            f"Give one table: a file, or {' or '.join(f'--{name} FILE' for name in _TABLES)}."
        )
    file = typed.pop(named[0])
    table = named[0]
    if table == "file" and not wide and "length_column" not in typed:
        meant = [option.of for option in RECORD_READING if option.name in typed]
        if meant:
            table = meant[0]
        else:
            table = table_kind(file, typed.get("sheet"), typed.get("encoding")) or table
    if stray := [o for o in RECORD_READING if o.name in typed and o.of != table]:
        raise InputError(f"{stray[0].typed_as} is for a table given with --{stray[0].of}.")
    if table == "file":
        _inspect_lengths(file, tidy, wide, group, typed)
    elif wide:
        raise InputError("--wide is for lengths. Give --tidy for the table as it was read.")
    else:
        _inspect_records(table, tidy, typed | {table: file})


inspect = flags.command(
    "inspect", "Say what is understood of a file of lengths, catches or tags.", _OPTIONS, _inspect
)
