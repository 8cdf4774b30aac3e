"""The codes that a column has for a missing value, judged by its own cells."""

import re

import numpy as np

from shrimpbayes.reading.numerals import is_number
from shrimpbayes.reading.table import Column, Table

_NEGATIVE = re.compile(r"[-−](1|9+)([.,](0+|9+))?")
_NINES = re.compile(r"(99+|9{1,3}([, ]999)+)([.,](0+|9+))?")


def missing_codes(table: Table, column: Column) -> list[str]:
    """Such as -9, or a row of nines that stands above all else, or more often than any."""
    codes, times = np.unique(column.codes, return_counts=True)
    texts = table.grid.texts[codes]
    found = [text for text in texts if _NEGATIVE.fullmatch(text)]
    nines = {text: n for text, n in zip(texts, times, strict=True) if _NINES.fullmatch(text)}
    if not nines:
        return found
    numerals = table.numerals(column)
    others = [numerals.parse(text) for text in texts if text not in nines and is_number(text)]
    largest = max(filter(None, others), default=np.inf)
    for text, repeats in nines.items():
        value = numerals.parse(text) or 0
        stands_out = value > largest or (repeats > 1 and repeats == times.max())
        if value > 1.5 * largest or (value >= 999 and stands_out):
            found.append(text)
    return found
