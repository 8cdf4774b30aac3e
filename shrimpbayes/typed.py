"""A number as a user types it into a field or a flag."""

import math
import re
import unicodedata

IN_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")


def typed_number(text: str, large: bool = False) -> float:
    """The number in a text. Raises `ValueError` for anything but a finite number.

    A comma is a decimal mark. In a `large` number, such as a count, 1,000 and 1.000 are 1000.
    """
    text = unicodedata.normalize("NFKC", text).replace("−", "-").strip()
    if grouped := IN_THOUSANDS.fullmatch(text):
        lone_mark = grouped[1] in ".," and text.count(".") + text.count(",") == 1
        if large or not lone_mark:
            text = text.replace(grouped[1], "")
    value = float(text.replace(",", "."))
    if not math.isfinite(value):
        raise ValueError(text)
    return value
