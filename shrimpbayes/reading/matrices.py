"""A table of months by years, or of years by months, as one with a row for each month."""

import re
from dataclasses import replace

import numpy as np

from shrimpbayes.errors import InputError
from shrimpbayes.reading import limits
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.grid import Grid
from shrimpbayes.reading.layouts import melt
from shrimpbayes.reading.numerals import is_number
from shrimpbayes.reading.quantities import quantity_of
from shrimpbayes.reading.roles import confirm_roles, fill_down
from shrimpbayes.reading.table import Column, Table, is_empty

#: The heading of the cells, where no title says what they are.
UNTITLED = "the cells"
_NUMBERED_MONTH = re.compile(r"[a-z]*(?:month|mes|mois|bulan)0?([1-9]|1[012])")


def _period_kind(text: str) -> str | None:
    """What a label names: a "year", a "month", a "quarter" or None."""
    bare = words.key(text).removeprefix("x").removesuffix("月")
    if words.season_start(text) or (
        len(bare) == 4
        and bare.isdecimal()
        and limits.YEARS[0] <= int(bare) <= limits.YEARS[1]
        and not is_number(text.replace(bare, "", 1))
        and bare in text
    ):
        return "year"
    if (
        _NUMBERED_MONTH.fullmatch(bare)
        or bare in words.MONTH_NUMBERS
        or (bare.isdecimal() and bare in text and 1 <= int(bare) <= 12)
    ):
        return "month"
    return "quarter" if bare in ("q1", "q2", "q3", "q4", "t1", "t2", "t3", "t4") else None


def _labels_down(grid: Grid, header: int, column: int) -> str | None:
    """The kind of period that most labels in a column name, if any."""
    texts = [
        text
        for text in grid.texts[grid.codes[header + 1 : header + 40, column]]
        if text and not words.is_summary(text)
    ]
    kinds = [_period_kind(text) for text in texts]
    first = next(filter(None, kinds[:3]), None)  # a row that names the fleets may come before it
    return first if kinds.count(first) > 0.6 * len(kinds) else None


def matrix_role(grid: Grid, header: int) -> str | None:
    """The kind of period across the top, if this row heads a table of months and years."""
    kinds = [_period_kind(cell) for cell in grid.row(header)]
    across = next(filter(None, kinds), None)
    if (
        across is None
        or set(kinds) - {None, across}
        or kinds.count(across) < (1 if across == "year" else 3)
    ):
        return None
    down = {_labels_down(grid, header, column) for column in range(kinds.index(across))}
    others = sum(bool(cell) for cell in grid.row(header)) - kinds.count(across)
    wanted_down = {"month", "quarter"} if across == "year" else {"year"}
    return across if others <= 4 and down & wanted_down else None


def _month_number(text: str) -> str:
    match = _NUMBERED_MONTH.fullmatch(words.key(text))
    return match[1] if match else text


def _further_headings(table: Table) -> dict[str, list[str]]:
    """Take out a first row that gives each column's fleet."""
    first = [
        table.grid.texts[column.codes[0]] for column in table.columns if column.role == "sample"
    ]
    label = table.grid.texts[table.columns[0].codes[0]]
    named = all(text and not is_number(text) and not words.is_closure(text) for text in first)
    if _period_kind(label) or not named or len(set(first)) < 2:
        return {}
    table.keep(table.rows != table.rows[0])
    return {"fleet": first}


def unfold(table: Table, across: str, titles: list[str]) -> None:
    """Give the table a row for each cell. The cells are headed by a title that names a quantity."""
    first = next(place for place, column in enumerate(table.columns) if _period_kind(column.header))
    header = int(table.rows[0]) - 2
    for place, column in enumerate(table.columns):
        down = _labels_down(table.grid, header, place) if place < first else None
        if down not in (None, across):
            named = column.role if column.role in ("quarter", "week") else down
            table.columns[place] = replace(column, role=named)
        elif _period_kind(column.header):
            table.columns[place] = replace(column, role="sample")
        elif place > first and column.codes.any():
            if not words.is_summary(column.header) and table.test(column, is_number).any():
                raise InputError(
                    f'{table.grid.where}: "{column.header}" stands among the {across}s, and is not'
                    " one. Correct the heading, or call it Total."
                )
            table.recast(column, "ignored", "totals or notes")
    further = _further_headings(table)
    for column in (other for other in table.columns if other.role == "month"):
        table.retext(column, _month_number)
    confirm_roles(table)
    fill_down(table)
    cells = [column for column in table.columns if column.role == "sample"]
    labels = [
        words.key(c.header).removeprefix("x") if not words.season_start(c.header) else c.header
        for c in cells
    ]
    melt(table, cells, {across: labels, **further}, into="value")
    of_a_kind = [text for text in titles if quantity_of(text).kind]
    with_a_unit = [text for text in of_a_kind if quantity_of(text).unit.name]
    title = next(iter(with_a_unit or of_a_kind), UNTITLED)
    table.columns = [  # a title in the corner also heads the column of labels
        replace(other, header=str(other.role)) if other.header == title else other
        for other in table.columns
    ]
    table.columns[-1] = Column(title, table.columns[-1].codes, None)
    table.made.add(title)
    # The order of the months stays, since it shows where a season starts.
    filled = ~table.test(table.columns[-1], is_empty)
    if not np.any(
        [
            table.test(c, lambda text: bool(words.season_start(text))).any()
            for c in table.columns[:-1]
        ]
    ):
        table.keep(filled)
