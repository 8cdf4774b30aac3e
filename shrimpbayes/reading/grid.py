"""A sheet of cells as text, stored once for each different text."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.reading import limits

#: What is stripped from a cell's ends: spaces of all kinds, and the apostrophe with which a
#: spreadsheet marks a number as text.
_PADDING = " \t\r\n\u00a0\u200b\ufeff\u3000'"


@dataclass(frozen=True, eq=False)
class Grid:
    """A sheet's cells. `codes` (row × column) index `texts`; code 0 is the empty cell."""

    #: How messages name the grid: the file, and the sheet if the file has several.
    where: str
    codes: Array
    texts: Array
    sheet: str = ""
    delimiter: str = ""
    #: The names of all the workbook's sheets.
    sheets: tuple[str, ...] = ()
    #: Whether the reader swapped the sheet's rows and columns, so that its dates run down.
    transposed: bool = False

    def row(self, index: int) -> list[str]:
        return list(self.texts[self.codes[index]])


def _numbering() -> defaultdict[str, int]:
    """A mapping that gives each new text the next code, from zero, when it is first looked up."""
    return defaultdict(count().__next__)


def make_grid(
    where: str, rows: Iterable[Sequence[str]], sheet: str = "", delimiter: str = ""
) -> Grid:
    """A grid of these rows, with short rows padded and each cell stripped."""
    index = _numbering()
    lookup = index.__getitem__
    flat = array("i")
    widths = array("i")
    lookup("")  # the empty cell takes code 0
    for row in rows:
        flat.extend(map(lookup, row))
        widths.append(len(row))
        if len(flat) > limits.CELLS or len(widths) > limits.ROWS:
            break
    row_widths = np.asarray(widths)
    width = int(row_widths.max(initial=1))
    limits.check_extent(where, len(row_widths), width)
    codes = np.zeros((len(row_widths), width), dtype=np.int32)
    codes[np.arange(width) < row_widths[:, None]] = flat
    cleaned = _numbering()
    recode = np.array([cleaned[text.strip(_PADDING)] for text in index], dtype=np.int32)
    return Grid(where, recode[codes], np.array(list(cleaned), dtype=object), sheet, delimiter)
