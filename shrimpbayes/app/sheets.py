"""The head of an uploaded table, as the user would see it in a spreadsheet."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from shrimpbayes.errors import InputError
from shrimpbayes.reading import vocabulary
from shrimpbayes.reading.numerals import is_number
from shrimpbayes.reading.options import ReadOptions
from shrimpbayes.reading.sources import open_source

_ROWS = 5
_COLUMNS = 40
_FEW = 30


@dataclass(frozen=True)
class Sheet:
    name: str
    #: The names of all the file's sheets.
    names: list[str]
    headers: list[str]
    rows: list[list[str]]
    #: By heading, the values of each column that has only a few.
    values: dict[str, list[str]]
    #: The rows and columns that are not shown.
    more: tuple[int, int]

    def sex_codes(self, named: str | None) -> list[str]:
        """What stands in the column of sexes."""
        header = named or next((h for h in self.headers if vocabulary.role(h) == "sex"), "")
        return self.values.get(header, [])


@lru_cache(maxsize=16)
def _head(path: Path, changed: int, sheet: str | None, encoding: str | None) -> Sheet | None:
    try:
        grids = open_source(path, ReadOptions(encoding=encoding), [])
    except InputError:  # the reader itself says why
        return None
    grids = [grid for grid in grids if grid.codes.any()]
    if not grids:
        return None
    grid = max(grids, key=lambda grid: (grid.sheet == sheet, np.count_nonzero(grid.codes)))
    filled = np.flatnonzero(grid.codes.any(axis=1))
    words = [
        sum(bool(text) and not is_number(text) for text in grid.row(row)) for row in filled[:20]
    ]
    cells = np.count_nonzero(grid.codes[filled[:20]], axis=1)
    top = int(np.argmax((cells >= 0.6 * cells.max()) & (np.array(words) >= min(2, max(words)))))
    headers = grid.row(filled[top])
    body = grid.codes[filled[top + 1 :]]
    values = {}
    for header, column in zip(headers[:_COLUMNS], body.T, strict=False):
        codes = np.unique(column)
        if header and len(codes) <= _FEW:
            values[header] = [text for text in grid.texts[codes] if text]
    return Sheet(
        grid.sheet,
        [other.sheet for other in grids if other.sheet],
        headers[:_COLUMNS],
        [[text[:40] for text in grid.texts[row[:_COLUMNS]]] for row in body[:_ROWS]],
        values,
        (max(len(body) - _ROWS, 0), max(len(headers) - _COLUMNS, 0)),
    )


def head_of(path: Path, sheet: str | None, encoding: str | None) -> Sheet | None:
    """The head of the sheet named, or else of the fullest. None if the file cannot be opened."""
    return _head(path, path.stat().st_mtime_ns, sheet, encoding)
