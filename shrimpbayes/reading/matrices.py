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


def _part(text: str) -> str | None:
    """Whether a label is a "year", a "month" or a "quarter"."""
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
    texts = [
        t
        for t in grid.texts[grid.codes[header + 1 : header + 40, column]]
        if t and not words.is_summary(t)
    ]
    parts = [_part(text) for text in texts]
    first = next(filter(None, parts[:3]), None)  # a row that names the fleets may come before it
    return first if parts.count(first) > 0.6 * len(parts) else None


def matrix_role(grid: Grid, header: int) -> str | None:
    """What runs across the top, if this row heads such a table."""
    parts = [_part(cell) for cell in grid.row(header)]
    across = next(filter(None, parts), None)
    if (
        across is None
        or set(parts) - {None, across}
        or parts.count(across) < (1 if across == "year" else 3)
    ):
        return None
    down = {_labels_down(grid, header, column) for column in range(parts.index(across))}
    others = sum(bool(cell) for cell in grid.row(header)) - parts.count(across)
    return (
        across
        if others <= 4 and down & ({"month", "quarter"} if across == "year" else {"year"})
        else None
    )


def _month_number(text: str) -> str:
    return match[1] if (match := _NUMBERED_MONTH.fullmatch(words.key(text))) else text


def _further_headings(table: Table) -> dict[str, list[str]]:
    """Take out a first row that gives each column's fleet."""
    first = [table.grid.texts[own.codes[0]] for own in table.columns if own.role == "sample"]
    label = table.grid.texts[table.columns[0].codes[0]]
    named = all(text and not is_number(text) and not words.is_closure(text) for text in first)
    if _part(label) or not named or len(set(first)) < 2:
        return {}
    table.keep(table.rows != table.rows[0])
    return {"fleet": first}


def unfold(table: Table, across: str, titles: list[str]) -> None:
    """The cells take the heading of the first of the `titles` that names a quantity."""
    first = next(place for place, column in enumerate(table.columns) if _part(column.header))
    header = int(table.rows[0]) - 2
    for place, column in enumerate(table.columns):
        if place < first and (down := _labels_down(table.grid, header, place)) not in (
            None,
            across,
        ):
            named = column.role if column.role in ("quarter", "week") else down
            table.columns[place] = replace(column, role=named)
        elif _part(column.header):
            table.columns[place] = replace(column, role="sample")
        elif place > first and column.codes.any():
            if not words.is_summary(column.header) and table.test(column, is_number).any():
                raise InputError(
                    f'{table.grid.where}: "{column.header}" stands among the {across}s, and is not'
                    " one. Correct the heading, or call it Total."
                )
            table.recast(column, "ignored", "totals or notes")
    further = _further_headings(table)
    for column in (own for own in table.columns if own.role == "month"):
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
        replace(own, header=str(own.role)) if own.header == title else own for own in table.columns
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
