"""Length classes: reading their labels, and finding or choosing their limits."""

import re

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.reading import limits
from shrimpbayes.reading.numerals import Numerals

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_MORE = "over|above|more|up|plus|larger|greater|m[aá]s|mais"
_LESS = "under|below|less|smaller|menos|moins"
_RANGE = re.compile(
    rf"[\[(]?{_NUMBER}\s*(?:[-–—~_;]\s*<?|\|-+|[⊢├]|to|a|à|至|,\s)\s*{_NUMBER}[\])]?", re.IGNORECASE
)
_BRACKETS = re.compile(r"[\[(](\d+\.?\d*),(\d+\.?\d*)[\])]")  # as R's cut() writes them
_ABOVE = re.compile(
    rf"(?:>=?|≥)\s*{_NUMBER}|{_NUMBER}\s*(?:\+|以上|(?:and|&|or|y|o|et|ou|e)? ?(?:{_MORE}))"
    rf"|(?:{_MORE})(?: than| de)? {_NUMBER}",
    re.IGNORECASE,
)
_ONWARDS = re.compile(rf"{_NUMBER}\s*[-–—~]")
_BELOW = re.compile(
    rf"(?:<=?|≤|(?:{_LESS})(?: than| de)?)\s*{_NUMBER}"
    rf"|{_NUMBER}\s*(?:以下|(?:and|&|or|y|o|et|ou|e) (?:{_LESS}))",
    re.IGNORECASE,
)


def read_class(text: str, numerals: Numerals) -> tuple[float, float] | None:
    """A length as (x, x), a range, or an open class with an infinite end."""
    bare = re.sub(r"^[XxLl]_?(?=\d)|\s*(mm|cm)\b", "", text[:40])

    def number(digits: str) -> float:
        return float(digits.replace(",", "."))

    if match := _BRACKETS.fullmatch(bare) or _RANGE.fullmatch(bare):
        low, high = map(number, match.groups())
        return (low, high) if low < high else None
    if match := _ABOVE.fullmatch(bare):
        return number(match[1] or match[2] or match[3]), np.inf
    if match := _BELOW.fullmatch(bare):
        return -np.inf, number(match[1] or match[2])
    if match := _ONWARDS.fullmatch(bare):
        return number(match[1]), number(match[1])
    value = numerals.parse(bare)
    return None if value is None else (value, value)


def is_lower_bound(text: str) -> bool:
    """Whether a class is written as "18-", which runs up to the next."""
    return bool(_ONWARDS.fullmatch(text[:40]))


def _lattice(values: Array) -> float:
    """The largest step of which all differences are multiples, down to 0.001."""
    return float(np.gcd.reduce(np.round((values - values[0]) * 1000).astype(np.int64))) / 1000


def _even(start: float, stop: float, width: float) -> Array:
    count = np.floor((stop - start) / width + 1e-9) + 1
    limits.check_limit(
        "The file",
        "length classes",
        count,
        limits.CLASSES,
        "Look for a mistyped length, or give --class-width.",
    )
    return np.asarray(np.round(start + width * np.arange(count + 1), 9))


def class_width(values: Array) -> float | None:
    """The one width of classes that may have gaps, or None if the widths are uneven."""
    if len(values) < 2:
        return 1.0
    steps = np.diff(values)
    ratios = steps / steps.min()
    width = float(np.ptp(values) / np.round(ratios).sum())
    multiples = np.round(steps / width)
    # Several equal, longer steps that end the list are wider classes, not skipped ones.
    widened = len(steps) >= 7 and multiples[-1] > 1 and (multiples[-5:] == multiples[-1]).all()
    return width if np.abs(steps / width - multiples).max() < 0.12 and not widened else None


def edges_from_midpoints(values: Array) -> Array:
    if width := class_width(values):
        return _even(values[0] - width / 2, values[-1], width)
    edges = [values[0] - (values[1] - values[0]) / 2]
    for middle in values:
        edges.append(2 * middle - edges[-1])
    widths = np.diff(edges)
    if widths.min() > 0 and (np.diff(widths) > -1e-9).all():
        return np.array(edges)
    # They are not the midpoints of any steadily widening classes, so cut halfway between them.
    halfway = (values[1:] + values[:-1]) / 2
    return np.concatenate([[2 * values[0] - halfway[0]], halfway, [2 * values[-1] - halfway[-1]]])


def edges_from_lower_bounds(values: Array) -> Array:
    if width := class_width(values):
        return _even(values[0], values[-1] + width / 2, width)
    return np.append(values, 2 * values[-1] - values[-2])


def edges_from_ranges(ranges: Array) -> Array:
    """Class limits from ordered (low, high) rows: "10-11, 12-13" gives 9.5, 11.5 and 13.5."""
    low, high = ranges.T
    gaps = low[1:] - high[:-1]
    if (gaps < -1e-9).any():
        at = int(np.argmin(gaps))
        raise InputError(
            f"The classes {low[at]:g}-{high[at]:g} and {low[at + 1]:g}-{high[at + 1]:g} overlap. "
            "Use one set of classes throughout."
        )
    if np.ptp(high - low) < 1e-9 and len(low) > 1 and class_width(low):
        return edges_from_midpoints((low + high) / 2)
    rounding = gaps.min() if len(gaps) and gaps.min() <= 1 + 1e-9 else 0
    return np.unique(np.round([low - rounding / 2, high + rounding / 2], 9))


def edges_for_measurements(lengths: Array, counts: Array, width: float | None) -> Array:
    """The limits of about 30 classes, each a whole number of the steps in which lengths were read.

    Otherwise some classes would hold more possible readings than others, and make a comb. A
    measurer's liking for round numbers counts as such a step.
    """
    distinct = np.unique(lengths)
    fine = _lattice(distinct) or 0.001
    step = fine
    origin = distinct[0]
    for coarse in (0.05, 0.1, 0.5, 1.0, 5.0):
        if fine * 1.5 < coarse <= np.ptp(distinct) / 10:
            share = np.average(
                np.abs(lengths / coarse - np.round(lengths / coarse)) < 1e-6, weights=counts
            )
            if share > step / coarse + 0.1 + 1.5 / np.sqrt(counts.sum()):
                step = coarse
                origin = 0.0
    if width is None:
        ideal = max(np.ptp(distinct) / 30, step)
        options = step * np.outer(10.0 ** np.arange(7), [1, 2, 5]).ravel()
        width = float(options[np.argmin(np.abs(np.log(options / ideal)))])
    elif abs(width / fine - round(width / fine)) > 1e-6 and width < 20 * fine:
        raise InputError(
            f"Lengths were read in steps of {fine:g}, so classes {width:g} wide would make a comb. "
            f"Give --class-width a multiple of {fine:g}."
        )
    start = origin - step / 2
    if abs((start - distinct[0]) / fine - round((start - distinct[0]) / fine)) < 1e-6:
        start -= fine / 2  # no reading may lie on a limit
    return _even(start + np.floor((distinct[0] - start) / width) * width, distinct[-1], width)


def probable_slips(lengths: Array, counts: Array) -> Array:
    """Which lengths stand far beyond all the others, as 235 or 2.35 do among 23.5s."""
    distinct, place = np.unique(lengths[counts > 0], return_inverse=True)
    if len(distinct) < 3:
        return np.zeros(len(lengths), dtype=bool)
    animals = np.bincount(place, counts[counts > 0])
    below = (np.cumsum(animals) / animals.sum())[:-1]
    ratio = distinct[1:] / np.maximum(distinct[:-1], 1e-9)
    steps = np.diff(distinct)
    apart = steps > 3 * np.sort(steps)[(len(steps) - 1) // 2]
    high = apart & (((ratio > 1.5) & (below >= 0.98)) | ((ratio > 3) & (below >= 0.7)))
    low = apart & (((ratio > 2.5) & (below <= 0.02)) | ((ratio > 4) & (below <= 0.1)))
    top = distinct[:-1][high].min(initial=np.inf)
    return np.asarray(
        ((lengths > top) | (lengths < distinct[1:][low].max(initial=0))) & (counts > 0)
    )
