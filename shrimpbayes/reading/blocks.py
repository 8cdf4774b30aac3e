"""Finding the tables of lengths in a sheet: below titles, one under another, or side by side."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from shrimpbayes.errors import InputError
from shrimpbayes.reading import layouts
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.context import add_context
from shrimpbayes.reading.dates import split_date
from shrimpbayes.reading.grid import Grid
from shrimpbayes.reading.layouts import BY_DATE, BY_LENGTH, LONG, class_of, dated_heading
from shrimpbayes.reading.numerals import is_number
from shrimpbayes.reading.options import ReadOptions
from shrimpbayes.reading.roles import confirm_roles
from shrimpbayes.reading.table import Notes, Table, is_empty
from shrimpbayes.wording import listed

HEADER_SEARCH_ROWS = 60


@dataclass(frozen=True)
class Block:
    """A table in long form, and the layout that it had."""

    table: Table
    layout: str


def _layout_of(row: list[str], options: ReadOptions) -> str | None:
    """The layout of the table that a row would head, or None if the row is no header."""
    cells = [cell for cell in row if cell]
    dates = [cell for cell in cells if dated_heading(cell)]
    labels = [cell for cell in row[:1] + cells[:1] + cells[-1:] if not dated_heading(cell)]
    if len(dates) == len(cells) >= 2 and not labels and not any(map(is_number, dates)):
        return BY_DATE
    if (
        dates
        and labels
        and class_of(labels[0]) is None
        and len(dates) >= max(1, len(cells) - 4, len(cells) / 2 - 1)
    ):
        title = next(filter(None, labels), "")
        named = words.key(title) == words.key(options.length_column or "?")
        if named or words.role(title) in words.LENGTH_ROLES:
            return BY_DATE
        if len(dates) >= 2 and all(class_of(c) is None for c in cells if c not in dates):
            return BY_DATE
    middles = [sum(np.clip(ends, 0, 1e3)) for ends in map(class_of, cells) if ends]
    if (
        len(middles) >= 2
        and not dates
        and class_of(row[0]) is None
        and (np.diff(middles) > 0).all()
    ):
        return BY_LENGTH
    roles = {words.role(cell) or ("length" if words.sexed_length(cell) else None) for cell in cells}
    named_here = options.length_column and words.key(options.length_column) in map(words.key, cells)
    dated = roles & {"date", "year", "month"} and len(cells) > 1
    return LONG if named_here or dated or roles & set(words.LENGTH_ROLES) else None


def _header(grid: Grid, options: ReadOptions) -> tuple[int, str] | None:
    """The index and layout of the last header-like row before the data. Earlier ones are titles."""
    header = 0
    header_layout = None
    for index in range(min(HEADER_SEARCH_ROWS, len(grid.codes))):
        row = grid.row(index)
        layout = _layout_of(row, options)
        has_numbers = any(class_of(cell) for cell in row)
        under_dates = header_layout == BY_DATE and header == index - 1
        if header_layout is None:
            is_better = True
        elif header_layout != BY_DATE and layout == BY_DATE and not has_numbers:
            is_better = True  # month numbers, or a title, stood above the dates
        elif has_numbers or (under_dates and layouts.names_sexes(row)):
            break
        else:
            is_better = sum(map(bool, row)) >= int(np.count_nonzero(grid.codes[header]))
        if layout and is_better:
            header = index
            header_layout = layout
    return (header, header_layout) if header_layout else None


def _panels(grid: Grid, header: int) -> list[Grid]:
    """The tables that stand side by side: each starts with the same heading, or after a gap."""
    names = grid.row(header)
    lead = next(words.key(name) for name in names if name)
    starts = [
        i for i, name in enumerate(names) if words.key(name) == lead and not dated_heading(name)
    ]
    gaps = np.flatnonzero(~grid.codes[header:, :-2].any(axis=0)) + 1
    starts += [
        int(i)
        for i in gaps
        if any(map(dated_heading, names[:i]))
        and dated_heading(names[i + 1])
        and not dated_heading(names[i])
        and grid.codes[header:, i].any()
    ]
    ends = sorted({0, *(start for start in starts if any(names[:start])), len(names)})
    return [replace(grid, codes=grid.codes[:, start:stop]) for start, stop in pairwise(ends)]


def _next_header(grid: Grid, header: int, options: ReadOptions) -> int | None:
    """The row at which a second wide table starts."""
    for index in range(header + 2, len(grid.codes)):
        cells = [cell for cell in grid.row(index)[:6] if cell]
        dated = any(split_date(c) and not is_number(c) and not class_of(c) for c in cells)
        if dated and _layout_of(grid.row(index), options) == BY_DATE:
            return index
    return None


def titles_above(grid: Grid, header: int, first: bool = True) -> list[str]:
    """The lines over a table, nearest first, and then its sheet's name."""
    lines = []
    for index in range(header - 1, -1 if first else max(header - 4, -1), -1):
        cells = [cell for cell in grid.row(index) if cell]
        if not first and sum(map(is_number, cells)) > 1:
            break
        if cells:
            lines.append(" ".join(cells))
    return [*lines, grid.sheet]


def _stacked_blocks(grid: Grid, options: ReadOptions, notes: Notes) -> list[Block]:
    """The tables of a grid that stand one under another, each in long form."""
    first_header = _header(grid, options)
    if first_header is None:
        return []
    header: int | None = first_header[0]
    layout = first_header[1]
    blocks = list[Block]()
    while header is not None:
        stop = _next_header(grid, header, options) if layout == BY_DATE else None
        table = Table.below(grid, header, stop, options, notes)
        titles = titles_above(grid, header, not blocks)
        if layout == BY_DATE:
            shape = layouts.dates_in_columns(table, header, [grid.row(header)[0], *titles])
        else:
            confirm_roles(table)
            add_context(table, titles, dated=False)
            if layout == LONG:
                layouts.classes_in_columns(table)
                layouts.stages_in_columns(table)
                shape = layouts.sexes_in_columns(table)
            else:
                shape = layouts.dates_in_rows(table)
        blocks.append(Block(table, shape))
        header = stop
    return blocks


def find_blocks(grid: Grid, options: ReadOptions, notes: Notes) -> list[Block]:
    header = _header(grid, options)
    panels = _panels(grid, header[0]) if header else []
    return [block for panel in panels for block in _stacked_blocks(panel, options, notes)]


def no_table(grid: Grid) -> InputError:
    first = next((grid.row(i) for i in range(min(len(grid.codes), 60)) if grid.codes[i].any()), [])
    return InputError(
        f"{grid.where} has no table of dates and lengths that can be recognised; it starts with:"
        f" {listed(cell[:30] for cell in first if not is_empty(cell))}. Head the columns date,"
        " length and count, or name them with --date-column, --length-column and --count-column."
    )
