"""Numbers, lists and groups, as people read them."""

import datetime
import math
import sys
from collections.abc import Iterable

_SMALL_NUMBERS = (
    "no",
    "one",
    "two",
    "three",
    "four",
    "five",
    "six",
    "seven",
    "eight",
    "nine",
    "ten",
)
_GROUPS = {"F": "Females", "M": "Males", "all": "All animals", "unsexed": "Unsexed animals"}


_PLAIN = {
    "−": "-",
    "–": "-",
    "∞": "inf",
    "Φ": "Phi",
    "′": "'",
    "χ": "chi",
    "²": "2",
    "×": "x",
    "°": " ",
}


def printable(text: object) -> str:
    """Text that the console can show, even if it has only an old code page such as cp1252."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    plain = "".join(c if c.encode(encoding, "ignore") else _PLAIN.get(c, c) for c in str(text))
    return plain.encode(encoding, "backslashreplace").decode(encoding)


def whole_text(text: str) -> str:
    """A file's name or an argument as text that can be saved.

    Where the system's bytes are not UTF-8, they are most often Windows' Western code page.
    """
    try:
        text.encode("utf-8")
    except UnicodeError:
        return text.encode("utf-8", "surrogateescape").decode("cp1252", "replace")
    return text


def number(value: float, figures: int = 3) -> str:
    """A number to so many figures, with no exponent unless it is tiny: 4,900 and not 4.9e+03."""
    text = f"{value:.{figures}g}"
    if "e" not in text or not math.isfinite(value) or abs(value) < 1e-7:
        return text
    return f"{float(text):,.0f}" if abs(value) >= 1 else f"{float(text):.12f}".rstrip("0")


def p_in_words(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.2g}"


def spelt_out(count: int) -> str:
    """A count in words up to ten, and in figures above."""
    return _SMALL_NUMBERS[count] if count < len(_SMALL_NUMBERS) else str(count)


def counted(count: int, noun: str) -> str:
    """Such as "1 gap" or "1,200 gaps"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[object], most: int = 8) -> str:
    """Such as "a, b, c", or "a, b and 5 more" past `most` items."""
    texts = [str(item) for item in items]
    return ", ".join(texts[:most]) + (
        f" and {len(texts) - most:,} more" if len(texts) > most else ""
    )


def month_name(month: object) -> str:
    """ "March 2021" for "2021-03"."""
    return f"{datetime.date.fromisoformat(f'{month}-01'):%B %Y}"


def span_of_years(years: Iterable[int]) -> str:
    """Such as "1973–1975"."""
    first, *later = sorted(set(years))
    return f"{first}–{later[-1]}" if later else str(first)


def day_name(day_of_year: float) -> str:
    """ "1 January" for day zero."""
    date = datetime.date(2001, 1, 1) + datetime.timedelta(round(day_of_year) % 365)
    return f"{date.day} {date:%B}"


def group_name(group: str) -> str:
    return _GROUPS.get(group, group)
