"""Cells of a rounded table that keep their numbers beside their text, for a spreadsheet."""

import math
from dataclasses import dataclass
from decimal import Context

from shrimpbayes.wording import number


@dataclass(frozen=True)
class NumberCell:
    """A rounded number, or a median with its interval. `str` gives its text.

    It is no subclass of `str`, since pandas would store that as plain text and lose the numbers.
    """

    text: str
    #: The numbers as they were rounded: one, or the median, the lower end and the upper end.
    values: tuple[float, ...]
    decimals: int
    #: Whether the values are shares, which the text gives in percent.
    in_percent: bool = False

    def __str__(self) -> str:
        return self.text


Cell = NumberCell | str


def decimal_cell(value: float, decimals: int, thousands: str = "") -> Cell:
    """A number to so many decimals, with any mark between its `thousands`."""
    text = f"{value:{thousands}.{decimals}f}"
    if not math.isfinite(value):
        return text
    return NumberCell(text, (round(float(value), decimals),), decimals)


def share_cell(share: float, decimals: int = 0) -> Cell:
    """A share in percent, such as "12%"."""
    text = f"{share:.{decimals}%}"
    if not math.isfinite(share):
        return text
    return NumberCell(text, (round(100 * float(share), decimals) / 100,), decimals, in_percent=True)


def significant_cell(value: float, figures: int = 3, text: str | None = None) -> Cell:
    """A number to so many significant figures, written as `text` or else as `number` writes it.

    A number that is not finite, or is written with an exponent, stays plain text.
    """
    text = text or number(value, figures)
    shown = Context(prec=figures).create_decimal_from_float(float(value)).normalize()
    if not shown.is_finite() or "e-" in text or "e+" in text:
        return text
    return NumberCell(text, (float(shown),), max(-int(shown.as_tuple().exponent), 0))
