"""The codes that a column has for a missing value, judged by its own cells."""

import re

import numpy as np

from shrimpbayes.reading.numerals import is_number
from shrimpbayes.reading.table import Column, Table

_NEGATIVE = re.compile(r"[-−](1|9+)([.,](0+|9+))?")
_NINES = re.compile(r"(99+|9{1,3}([, ]999)+)([.,](0+|9+))?")


def missing_codes(table: Table, column: Column) -> list[str]:
    """The texts that stand for a missing value, such as -9, or a 999 that stands out."""
    codes, times = np.unique(column.codes, return_counts=True)
    texts = table.grid.texts[codes]
    missing = [text for text in texts if _NEGATIVE.fullmatch(text)]
    nines = {text: n for text, n in zip(texts, times, strict=True) if _NINES.fullmatch(text)}
    if not nines:
        return missing
    numerals = table.numerals(column)
    others = [numerals.parse(text) for text in texts if text not in nines and is_number(text)]
    largest = max(filter(None, others), default=np.inf)
    for text, repeats in nines.items():
        value = numerals.parse(text) or 0
        stands_out = value > largest or (repeats > 1 and repeats == times.max())
        if value > 1.5 * largest or (value >= 999 and stands_out):
            missing.append(text)
    return missing
