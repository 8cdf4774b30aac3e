"""Opening any small table by the steps that lengths go through."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.blocks import HEADER_SEARCH_ROWS, titles_above
from shrimpbayes.reading.context import add_context, date_in
from shrimpbayes.reading.dates import split_date
from shrimpbayes.reading.grid import Grid
from shrimpbayes.reading.matrices import matrix_role, unfold
from shrimpbayes.reading.numerals import is_number
from shrimpbayes.reading.options import ReadOptions
from shrimpbayes.reading.roles import confirm_roles, fill_down, refuse_mixed_stocks
from shrimpbayes.reading.sources import Source, open_source
from shrimpbayes.reading.table import Column, Notes, Table
from shrimpbayes.reading.totals import drop_totals, text_columns
from shrimpbayes.wording import listed


def _transpose(grid: Grid, index: int) -> Grid:
    """A table with its dates across the top, turned so that they run down."""
    codes = grid.codes[index:].T.copy()
    texts = np.append(grid.texts, "date")
    codes = codes[codes.any(axis=1)]
    if words.role(texts[codes[0, 0]]) not in ("quarter", "week", "month"):
        codes[0, 0] = len(texts) - 1
    where = f"{grid.where} (with rows and columns turned)"
    return replace(grid, where=where, codes=codes, texts=texts, transposed=True)


def _dated_cells(cells: list[str]) -> list[str]:
    return [
        c for c in cells if (split_date(c) or words.season_start(c)) and not words.is_summary(c)
    ]


def _heads(cells: list[str], is_header: Callable[[str], Any]) -> bool:
    return any(map(is_header, cells)) and not any(is_number(c) or split_date(c) for c in cells)


def _is_title(grid: Grid, index: int) -> bool:
    """Whether a row of several cells is only a title with a comma, above the true header."""
    if any(map(words.is_time, grid.row(index))) and grid.codes[index].all():
        return False
    for later in range(index + 1, min(len(grid.codes), HEADER_SEARCH_ROWS)):
        cells = [cell for cell in grid.row(later) if cell]
        if len(cells) >= 2 and (words.is_time(cells[0]) or _heads(cells, words.is_time)):
            return len(cells) >= sum(map(bool, grid.row(index)))
        if len(cells) >= 2 and (is_number(cells[0]) or split_date(cells[0])):
            break
    return False


def _find_table(
    grid: Grid, is_header: Callable[[str], Any], fewest: int, options: ReadOptions, notes: Notes
) -> Table | None:
    for index in range(min(len(grid.codes), HEADER_SEARCH_ROWS)):
        cells = [cell for cell in grid.row(index) if cell]
        across = matrix_role(grid, index) if is_header("date") else None
        if across:
            table = Table.below(grid, index, None, options, notes)
            unfold(table, across, [*titles_above(grid, index), grid.row(index)[0]])
            return table
        enough = max(2, min(len(cells) - 2, 0.7 * len(cells)))
        dated_across = len(_dated_cells(cells[1:])) >= enough and not is_number(cells[0])
        if (
            dated_across
            and not (_dated_cells(cells[:1]) and grid.codes[index, 0])
            and is_header("date")
            and not grid.transposed
        ):
            turned = _find_table(_transpose(grid, index), is_header, fewest, options, notes)
            if turned:
                turned.titles += titles_above(grid, index)[:-1]
            return turned
        if len(cells) >= fewest and _heads(cells, is_header) and not _is_title(grid, index):
            table = Table.below(grid, index, None, options, notes)
            confirm_roles(table)
            add_context(table, titles_above(grid, index), dated=False)
            fill_down(table)
            return table
    return None


def open_table(
    source: Source,
    options: Mapping[str, Any],
    is_header: Callable[[str], Any],
    needs: str,
    fewest: int = 2,
) -> Table:
    """The table under the first row that has a cell for which `is_header` holds.

    Sheets that are named for their year, month or sex are joined.
    """
    chosen = ReadOptions.of(options)
    notes = Notes()
    grids = open_source(source, chosen, notes)
    named = {words.key(name) for name in (chosen.date_column, chosen.count_column) if name}

    def heads(cell: str) -> Any:
        return is_header(cell) or words.key(cell) in named

    tables = list(filter(None, (_find_table(grid, heads, fewest, chosen, notes) for grid in grids)))
    if not tables:
        raise InputError(f"{grids[0].where} has no table with {needs}. Head the columns so.")
    sheets = [table.grid.sheet for table in tables]
    if unused := [grid.sheet for grid in grids if grid.sheet not in sheets and grid.codes.any()]:
        notes.append(f"Sheets set aside, as not such a table: {listed(unused)}.")
    if len(tables) == 1:
        return tables[0]
    alike = len({tuple(column.header for column in table.columns) for table in tables}) == 1
    named_apart = all(date_in(name) or words.sex_titled(name) for name in sheets)
    if not (alike and (chosen.sheet == "all" or named_apart)):
        raise InputError(
            f"Several sheets hold such a table: {listed(sheets)}. Choose one with --sheet."
        )
    return Table.joined(tables)


def _first_numbers(table: Table, besides: list[Column]) -> Array:
    timing = (*words.CALENDAR_ROLES, "serial", "period", "haul", "ignored")
    columns = [c for c in table.columns if c not in besides and c.role not in timing]
    columns.sort(key=lambda column: column.role not in ("count", "bulk", "cpue", "recaptured"))
    return table.peek(columns[0]) if columns else np.full(len(table.rows), np.nan)


def tidy(
    table: Table, keys: Callable[[], list[Column]], amounts: Callable[[], Array] | None = None
) -> None:
    """Keep the rows of data that were asked for. Totals are known by their `amounts`."""
    table.drop_asides(keys)
    table.select()
    if not len(table.rows):
        raise InputError(f"{table.grid.where} has no rows of data under its header.")
    labels = [column for column in text_columns(table) if column not in keys()]
    if labels:
        values = amounts() if amounts else _first_numbers(table, [*labels, *keys()])
        drop_totals(table, table.groups(keys()), labels, values)
    refuse_mixed_stocks(table)


def keep_dated_rows(table: Table) -> Array:
    """Keep the rows of data, and return their dates."""
    if not table.date_columns():
        raise InputError(
            f"{table.grid.where} has no dates. Add a date column, or name it with --date-column."
        )
    tidy(table, table.date_columns)
    dates, only_years = table.dates()
    if only_years:
        raise InputError(
            f"{table.grid.where} is dated by year alone. Give each row's month or date."
        )
    return dates


def required_numbers(table: Table, column: Column, what: str) -> Array:
    """A column's numbers, of which none may be missing."""
    values = table.numbers(column, what)
    if np.isnan(values).any():
        raise InputError(
            f"{table.at(np.argmax(np.isnan(values)))}: the {what} is missing. Fill it in, or"
            " delete the row."
        )
    return values
