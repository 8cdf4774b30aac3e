"""From one table in long form to typed entries: date, group, sex, length and count."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.reading import counts, measures
from shrimpbayes.reading.account import Read, close_account
from shrimpbayes.reading.blocks import Block
from shrimpbayes.reading.classes import is_lower_bound, read_class
from shrimpbayes.reading.dates import ONLY_YEARS
from shrimpbayes.reading.layouts import LONG, RAGGED
from shrimpbayes.reading.missing import missing_codes
from shrimpbayes.reading.roles import fill_down, refuse_mixed_stocks
from shrimpbayes.reading.table import Column, Table, is_empty
from shrimpbayes.reading.totals import drop_statistics, drop_totals, text_columns
from shrimpbayes.samples.adequacy import UNDATED
from shrimpbayes.wording import listed

#: What stands for the date of an undated sample.
NO_DATE = "2000"


@dataclass(frozen=True, eq=False)
class Entries:
    """The animals of one table.

    `rows` has date, group, sex, low, high, count and place, and any weight_g and total_mm. The sex
    "both" may be a total of the other two.
    """

    rows: pd.DataFrame
    layout: str
    counted: bool
    #: What plain numbers are of their classes: "midpoints", "lower-bounds" or "upper-bounds".
    labels: str
    only_years: bool
    dated: bool
    sized: bool
    #: The headings of the lengths and the counts, where the file has them.
    headers: tuple[str, ...]


def _hauls(table: Table) -> Array | None:
    """Each row's haul as a number. A station and its tow together name one haul."""
    named = table.options.haul_column
    columns = [column for column in table.columns if column.role == "haul"]
    if named:
        columns = [] if named == "none" else [table.named(named, "--haul-column")]
    if not columns:
        return None
    for column in columns:
        table.enter(column.header, "haul")
    table.notes.append(
        f"Hauls were told apart by {listed(column.header for column in columns)}; --haul-column"
        " names another column, or none."
    )
    return np.unique([column.codes for column in columns], axis=1, return_inverse=True)[1].ravel()


def _stages(table: Table) -> Array | None:
    columns = [column for column in table.columns if column.role == "stage"]
    if table.options.stage_column:
        columns = [table.named(table.options.stage_column, "--stage-column")]
    if len(columns) != 1:
        return None
    table.enter(columns[0].header, "stage of maturity")
    return np.where(table.test(columns[0], is_empty), "", table.texts(columns[0])).astype(object)


def _drop_incomplete(table: Table, column: Column, what: str) -> None:
    empty = table.test(column, is_empty)
    if what == "date" and empty.sum() > 0.2 * len(empty):
        raise InputError(
            f"{table.at(np.argmax(empty))}: this row and {empty.sum() - 1:,} more have no date."
            " Fill the dates down."
        )
    table.keep(~empty, f"with no {what}")


def _keep_animals(block: Block, measure: str | None, undated: bool) -> None:
    """Set aside the rows that are no animals of the samples that were asked for."""
    table = block.table

    def length() -> Column:
        return measures.find_length(table, measure)

    length()  # a table with no lengths is refused for that, before its dates are looked at
    if undated and not table.date_columns():
        table.add("no date", "date", [NO_DATE], np.zeros(len(table.rows), dtype=int))
    if not table.date_columns():
        raise InputError(
            f"{table.grid.where} has no dates. One undated sample {UNDATED}. Add a date column, or"
            " name it with --date-column."
        )
    if block.layout == LONG:
        table.drop_asides(
            lambda: [length(), *(c for c in table.date_columns() if c.header not in table.made)]
        )
        fill_down(table, length() if counts.count_column(table) else None)
    _drop_incomplete(table, table.date_columns()[0], "date")
    table.select()
    _drop_incomplete(table, length(), "length")
    # A length of -1 may be the lowest class, where measuring error has put a stray animal.
    if codes := [code for code in missing_codes(table, length()) if not code.startswith("-1")]:
        coded = np.isin(table.texts(length()), codes)
        table.keep(~coded, f"as {listed(codes)} stands for a missing length")
    if not len(table.rows):
        raise InputError(
            f"{table.grid.where} has no animals: there are no rows of data under its header."
        )
    if block.layout == LONG:
        counts.take_total_as_count(table, length())
    count = None if block.layout == RAGGED else counts.count_column(table)
    sexes = [column for column in table.columns if column.role == "sex"]
    if count:
        labels = [column for column in text_columns(table) if column not in (*sexes, count)]
        classes = table.groups([*table.date_columns(), *sexes, length()])
        drop_totals(table, classes, labels, table.peek(count))
    else:
        if sexes:
            by_sex = [*table.date_columns(), *(c for c in table.columns if c.role == "sex")]
            drop_statistics(table, table.groups(by_sex), table.peek(length()))
        drop_statistics(table, table.groups(table.date_columns()), table.peek(length()))
    refuse_mixed_stocks(table)


def _bounds(table: Table, length: Column, unit: str | None) -> Array:
    """Each row's lowest and highest length."""
    measures.check_units_in_cells(table, length, unit)
    table.enter(length.header, "length")
    numerals = table.numerals(length)
    bounds = table.parse(
        length,
        lambda text: read_class(text, numerals),
        "a length or a class. Correct it, or empty the cell",
    )
    upper = table.find("upper") if length.role == "lower" else None
    if upper:
        bounds[:, 1] = np.nan_to_num(table.numbers(upper, "upper bound"), nan=np.inf)
    factor = measures.length_factor(table, length, unit, bool(table.options.length_column))
    return np.round(bounds * factor, 9) if factor != 1 else bounds


def _rows(table: Table, dates: Array, sexes: Array, bounds: Array) -> pd.DataFrame:
    """The table's entries, each counted as one animal, with any haul and stage."""
    group_by = table.options.group_by
    rows = pd.DataFrame(
        {
            "date": dates,
            "group": table.labels(group_by, "--group-by") if group_by else "",
            "sex": sexes,
            "low": bounds[:, 0],
            "high": bounds[:, 1],
            "count": 1.0,
            "row": table.rows,
            "place": table.grid.where,
        }
    )
    hauls = _hauls(table)
    if hauls is not None:
        rows["haul"] = hauls
    stages = _stages(table)
    if stages is not None:
        rows["stage"] = stages
    return rows


def read_entries(
    block: Block, measure: str | None, unit: str | None, weight_unit: str | None, undated: bool
) -> Entries:
    _keep_animals(block, measure, undated)
    table = block.table
    options = block.table.options
    where = table.grid.where
    length = measures.find_length(table, measure)
    sexes = table.sexes()
    dates, only_years = table.dates()
    if "no date" in table.made:
        table.notes[:] = [note for note in table.notes if not note.endswith(ONLY_YEARS)]
    bounds = _bounds(table, length, unit)
    rows = _rows(table, dates, sexes, bounds)
    samples = rows.groupby(["date", "group", "sex"]).ngroup().to_numpy()
    count = None if block.layout == RAGGED else counts.count_column(table)
    if count and counts.counts_of_samples(table, rows, count):
        count = None
    sized = False
    if count:
        rows["count"] = counts.read_counts(table, count)
        counts.check_counts(table, rows, count, samples)
        sized = counts.scale_to_animals(table, rows, count)
    else:
        rows = rows.assign(
            **measures.weights(table, weight_unit), **measures.total_lengths(table, length, unit)
        )
    if not count and options.count_column != "none" and block.layout != RAGGED:
        counts.refuse_unread_counts(table, rows, samples)
    measures.refuse_likelier_length(table, length, samples)
    if factors := table.find("raising"):
        counts.raise_counts(table, rows, factors)
        sized = True
    layout = block.layout
    if layout == LONG:
        layout = "long, a row for each date and length" if count else "a row for each animal"
        layout += f' (lengths from "{length.header}")'
    animals = rows["count"].to_numpy() if count else None
    close_account(
        table, Read("lengths", bounds[:, 0], samples, animals, only_years and not undated)
    )
    rows_read = f"{len(np.unique(table.rows)):,} rows from row {table.rows.min()}"
    table.notes.account[where, rows_read] = "read"
    ends = "lower" if table.test(length, is_lower_bound).any() else length.role
    labels = options.classes or (f"{ends}-bounds" if ends in ("lower", "upper") else "midpoints")
    headers = tuple(c.header for c in (length, count) if c and c.header not in {"", *table.made})
    return Entries(
        rows,
        layout,
        counted=count is not None,
        labels=labels,
        only_years=only_years,
        dated="no date" not in table.made,
        sized=sized,
        headers=headers,
    )
