"""Numbers as people write them."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from shrimpbayes.errors import InputError
from shrimpbayes.typed import IN_THOUSANDS

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,2})?")
#: Most cells are like this, and need none of the care below.
_UNMISTAKABLE = re.compile(r"[0-9]+(\.[0-9]{1,2})?")
_SUFFIX = re.compile(r"\s*(mm|cm|%)$", re.IGNORECASE)
#: A raised mark after a number points to a footnote, unless it is a power of ten.
FOOTNOTE_MARK = re.compile(r"\s*⁽?[⁰¹²³⁴⁵⁶⁷⁸⁹]+[⁾)]?$")


def _bare(text: str) -> str:
    text = FOOTNOTE_MARK.sub(
        lambda mark: "^" if text[: mark.start()][-3:] in ("10", "×10", "x10") else "", text
    )
    return _SUFFIX.sub("", unicodedata.normalize("NFKC", text).replace("−", "-"))


def is_number(text: str) -> bool:
    bare = _bare(text)
    return bool(_PLAIN.fullmatch(bare) or IN_THOUSANDS.fullmatch(bare))


@dataclass(frozen=True)
class Numerals:
    """How a column writes numbers. `decimal` is its decimal mark, or "" if no cell tells."""

    decimal: str

    @classmethod
    def of(cls, texts: Iterable[str], separator: str, stated: str | None) -> "Numerals":
        if stated:
            return cls("." if stated == "point" else ",")
        marks = set()
        for text in texts:
            for number in re.split(r"[-–]", _bare(text[:40])):
                if grouped := IN_THOUSANDS.fullmatch(number):
                    if number.count(".") + number.count(",") > 1:  # 1,234,567 or 1,234.5
                        marks |= {".", ","} - {grouped[1]}
                elif _PLAIN.fullmatch(number):
                    marks |= {".", ","} & set(number)
        if not marks and separator == ",":
            return cls(".")
        return cls(marks.pop() if len(marks) == 1 else "")

    def parse(self, text: str) -> float | None:
        if _UNMISTAKABLE.fullmatch(text):
            return float(text)
        bare = _bare(text)
        if grouped := IN_THOUSANDS.fullmatch(bare):
            mark = grouped[1]
            if mark in ".," and bare.count(".") + bare.count(",") == 1:
                if not self.decimal:
                    raise InputError(
                        f'"{text}" could be {bare.replace(mark, "")} or {bare.replace(",", ".")}. '
                        "Name the decimal mark with --decimal point or --decimal comma."
                    )
                if mark == self.decimal:
                    return float(bare.replace(",", "."))
            return float(bare.replace(mark, "").replace(",", "."))
        return float(bare.replace(",", ".")) if _PLAIN.fullmatch(bare) else None
