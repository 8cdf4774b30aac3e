"""Medians and intervals of draws, and their rounding."""

import math

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import check_between
from shrimpbayes.results.cells import Cell, NumberCell, share_cell, significant_cell
from shrimpbayes.wording import number


def check_prob(prob: float) -> None:
    check_between("The intervals' probability (--prob)", prob, 0.5, 0.999)


def unwrap(fractions: Array) -> Array:
    """Fractions of a year moved by whole years to lie around their median, which is in 0–1."""
    centre = np.angle(np.exp(2j * np.pi * fractions).mean()) / (2 * np.pi)
    around = (fractions - centre + 0.5) % 1 + centre - 0.5
    return np.asarray(around - np.floor(np.median(around) + 1e-12))


def interval(draws: Array, prob: float, circular: bool = False) -> tuple[float, float, float]:
    """Median and equal-tailed interval. On the circle the ends may pass 0 or 1."""
    values = draws[np.isfinite(draws)]
    if not len(values):
        return math.nan, math.nan, math.nan
    median, lower, upper = np.quantile(
        unwrap(values) if circular else values, [0.5, (1 - prob) / 2, (1 + prob) / 2]
    )
    return float(median), float(lower), float(upper)


def interval_row(draws: Array, prob: float) -> dict[str, float]:
    median, lower, upper = interval(draws, prob)
    return {"median": median, "lower": lower, "upper": upper, "prob": prob}


def decimals(lower: float, upper: float) -> int:
    """The decimal place that shows an interval's width to two figures."""
    width = upper - lower
    if not width > 1e-9 * max(abs(lower), abs(upper)):
        width = abs(upper) / 10 or 1
    return 1 - math.floor(math.log10(width))


def rounded(median: float, lower: float, upper: float) -> str:
    """Such as "1.35 (1.21–1.50)"."""
    return str(interval_cell(median, lower, upper))


def interval_cell(median: float, lower: float, upper: float, if_fixed: str = " (fixed)") -> Cell:
    """The text of `rounded` with its numbers. `if_fixed` follows a value that has no interval."""
    if not np.isfinite([median, lower, upper]).all():
        return "none"
    if max(abs(lower), abs(upper)) < 1e-12:  # what is left of zero after rounding errors
        median = lower = upper = 0.0
    if not upper - lower > 1e-5 * abs(median):
        return significant_cell(median, 4, number(median, 4) + if_fixed)
    places = decimals(lower, upper)
    if places <= 0 and 0 < lower < 10**-places:  # a long upper tail must not hide the lower end
        places += 1
    if places < 0 and median > 0:  # nor leave the median a single figure
        places = min(0, max(places, 1 - math.floor(math.log10(median))))
    values = tuple(float(round(value, places)) + 0 for value in (median, lower, upper))
    places = max(places, 0)
    middle, low, high = (f"{value:.{places}f}".replace("-", "−") for value in values)
    text = f"{middle} ({low}{' to ' if low.startswith('−') else '–'}{high})"
    return NumberCell(text, values, places)


def percent(probability: float) -> str:
    """Such as "12%" or "over 99%": a few thousand draws cannot tell 99.5% from certainty."""
    return str(percent_cell(probability))


def percent_cell(probability: float) -> Cell:
    """The text of `percent`, with its number if it states one."""
    if probability < 0.01:
        return "under 1%"
    return "over 99%" if probability > 0.99 else share_cell(probability)


def about(share: float) -> str:
    """Such as "about 12%", or "under 1%"."""
    return f"about {percent(share)}" if 0.01 <= share <= 0.99 else percent(share)
