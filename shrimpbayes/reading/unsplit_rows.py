"""Rows of a text file that were typed with another separator, and so would pass for notes."""

import re

import numpy as np

from shrimpbayes.errors import InputError
from shrimpbayes.reading.dates import split_date
from shrimpbayes.reading.grid import Grid
from shrimpbayes.reading.numerals import is_number

_NAMES = {"\t": "tabs", ",": "commas", ";": "semicolons", "|": "bars", " ": "spaces"}
_WIDE_GAP = re.compile(r"\s*[\t;|]\s*|\s{2,}")


def _hidden_cells(text: str) -> int:
    """How many cells a text seems to hold."""
    is_one = is_number(text) or split_date(text)
    separators = [_WIDE_GAP] if is_one else [_WIDE_GAP, re.compile(r"\s+"), re.compile(",")]
    for separator in separators:
        pieces = separator.split(text)
        if sum(bool(is_number(piece) or split_date(piece)) for piece in pieces) >= 2:
            return len(pieces)
    return 1


def refuse_unsplit_rows(grid: Grid, header: int, stop: int | None) -> None:
    if not grid.delimiter:
        return
    width = np.flatnonzero(grid.codes[header]).max() + 1
    body = grid.codes[header + 1 : stop]
    short = np.flatnonzero(body[:, 0].astype(bool) & ~body[:, width - 1 :].any(axis=1))
    for row in short[np.unique(body[short, 0], return_index=True)[1][:5000]]:
        text = grid.texts[body[row, 0]]
        cells = _hidden_cells(text) if len(text) < 20 * width else 1
        if cells > 1 and cells + np.count_nonzero(body[row, 1:]) == width:
            raise InputError(
                f'{grid.where}, row {header + row + 2}: "{text[:60]}" seems to be several cells.'
                f" Separate them with {_NAMES[grid.delimiter]}, as in the other rows."
            )
