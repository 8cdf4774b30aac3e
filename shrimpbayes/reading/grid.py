"""A sheet of cells as text, stored once for each different text."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.reading import limits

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


def make_grid(
    where: str, rows: Iterable[Sequence[str]], sheet: str = "", delimiter: str = ""
) -> Grid:
    index: defaultdict[str, int] = defaultdict(count().__next__)
    lookup = index.__getitem__
    flat = array("i")
    widths = array("i")
    lookup("")
    for row in rows:
        flat.extend(map(lookup, row))
        widths.append(len(row))
        if len(flat) > limits.CELLS or len(widths) > limits.ROWS:
            break
    lengths = np.asarray(widths)
    width = int(lengths.max(initial=1))
    limits.check_extent(where, len(lengths), width)
    codes = np.zeros((len(lengths), width), dtype=np.int32)
    codes[np.arange(width) < lengths[:, None]] = flat
    cleaned: defaultdict[str, int] = defaultdict(count().__next__)
    recode = np.array([cleaned[text.strip(_PADDING)] for text in index], dtype=np.int32)
    return Grid(where, recode[codes], np.array(list(cleaned), dtype=object), sheet, delimiter)
