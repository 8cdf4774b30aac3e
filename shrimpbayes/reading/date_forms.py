"""The one form of a column of dates, settled from all its cells and its heading.

"2021.12" is December among year.month, and mid-February among decimal years. Here each such cell
is written again in a form that `split_date` cannot mistake.
"""

import re
from collections.abc import Callable, Collection, Sequence
from itertools import pairwise

from shrimpbayes.errors import InputError
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.numerals import FOOTNOTE_MARK

Where = Callable[[int], str]
_WITH_A_POINT = re.compile(r"(\d{4})(?:[.,](\d+))?")
_YEAR_AND_NUMBER = re.compile(r"(\d{4})[\s./,_-]?(\d{1,2})")
_NUMBER_AND_YEAR = re.compile(r"(\d{1,2})[\s./_-](\d{4})")
_MONTH_AND_NUMBER = re.compile(r"([^\W\d_]+)\.?[\s./_-]*(\d\d)")
_ROMAN = ("I", "II", "III", "IV")
#: A spreadsheet's count of days on 1 January 1970. Five digits below it are far likelier a code.
_SERIAL_OF_1970 = 25569


def _period_in(heading: str) -> str | None:
    """The period of which a heading speaks: "week", "quarter", "month" or None."""
    roles = {words.role(word) for word in (heading, *words.tokens(heading))}
    return next((period for period in ("week", "quarter", "month") if period in roles), None)


def _year_and_number(text: str) -> tuple[str, str] | None:
    if match := _YEAR_AND_NUMBER.fullmatch(text):
        return (match[1], match[2]) if text[:2] in ("19", "20", "25") else None
    match = _NUMBER_AND_YEAR.fullmatch(text)
    return (match[2], match[1]) if match else None


def _are_decimal_years(texts: Sequence[str], heading: str, where: Where) -> bool:
    matches = list(filter(None, map(_WITH_A_POINT.fullmatch, texts)))
    fractions = {match[2] for match in matches if match[2]}
    if not any(map(int, fractions)):
        return False
    if "decimal" in words.key(heading) or any(len(digits) > 2 for digits in fractions):
        return True
    most = {"week": 53, "quarter": 4}.get(_period_in(heading) or "", 12)
    if any(not 1 <= int(digits) <= most for digits in fractions):
        return True
    single = {digits for digits in fractions if len(digits) == 1}
    padded = any(digits.startswith("0") for digits in fractions)
    if padded:  # a spreadsheet shortens October's 2021.10 to 2021.1, and no other month's
        return bool(single - {"1"})
    if not single or "10" in fractions or _period_in(heading):
        return False
    if any(match[2] is None for match in matches):
        return True
    index = next(i for i, text in enumerate(texts) if text[5:] in single)
    others = '"month" or "quarter"' if max(single) <= "4" else 'or "month"'
    raise InputError(
        f'{where(index)}: "{texts[index]}" could be a decimal year, or a year and its part. Head'
        f' the column "decimal year", {others}.'
    )


def _as_decimal_year(text: str) -> str:
    match = _WITH_A_POINT.fullmatch(text)
    return f"{match[1]}.{match[2] or '':0<3}" if match else text


def _refuse_unnamed_periods(texts: Sequence[str], where: Where) -> None:
    """Ask about numbers after a year that may not be months, if the heading does not say."""
    pairs = {index: pair for index, pair in enumerate(map(_year_and_number, texts)) if pair}
    numbers = {number for _, number in pairs.values()}
    several_years = len({year for year, _ in pairs.values()}) > 1
    for index, text in enumerate(texts):
        joined = re.fullmatch(r"\d{5}", text) and int(text) < _SERIAL_OF_1970
        few = index in pairs and several_years and numbers <= set("1234") and len(numbers) > 1
        if few or (joined and not numbers & {"10", "11", "12"}):
            raise InputError(
                f'{where(index)}: "{text}" could be a quarter, a month or another part of a year.'
                ' Head the column "quarter" or "month", or write dates like 2022-11-20.'
            )


def _with_periods(texts: Sequence[str], period: str) -> list[str]:
    """The texts, with the number after each year marked as a week, a quarter or a month."""
    padded = any(re.fullmatch(r"\d{4}[.,]0\d", text) for text in texts)
    written = []
    for text in texts:
        if (pair := _year_and_number(text)) is None:
            written.append(text)
            continue
        year, number = pair
        if padded and re.fullmatch(r"\d{4}[.,]\d", text):
            number += "0"
        mark = {"quarter": " q", "week": " w", "month": "-"}[period]
        written.append(f"{year}{mark}{number}")
    return written


def _with_days(texts: Sequence[str], years: Collection[int]) -> list[str]:
    """The texts, with "Mar 14" written as "14 Mar" if such numbers are days and not years.

    Years follow one another, and days are scattered.
    """
    matches = [_MONTH_AND_NUMBER.fullmatch(text) for text in texts]
    months = [m if m and words.plain(m[1]) in words.MONTH_NUMBERS else None for m in matches]
    numbers = sorted({int(match[2]) for match in months if match})
    if not numbers or numbers[0] == 0 or numbers[-1] > 31:
        return list(texts)
    in_a_row = numbers[-1] - numbers[0] <= len(numbers)
    of_one_digit = any(re.fullmatch(r"[^\W\d_]+\W*\d", text) for text in texts)
    stated = years and numbers[0] not in {year % 100 for year in years}
    if in_a_row and not of_one_digit and not stated:
        return list(texts)
    return [f"{m[2]} {m[1]}" if m else text for m, text in zip(months, texts, strict=True)]


def _plainly(text: str, heading: str) -> str:
    """The text without a footnote's mark, with 2020M01 as 2020-01, and a quarter's IV as 4."""
    text = re.sub(r"^(\d{4})\s?M(\d\d)$", r"\1-\2", FOOTNOTE_MARK.sub("", text).rstrip("* "))
    if text in _ROMAN and words.role(heading) == "quarter":
        return str(_ROMAN.index(text) + 1)
    return text


def in_one_form(
    texts: Sequence[str], heading: str, where: Where, years: Collection[int]
) -> list[str]:
    """A column's dates, written in a form that `split_date` cannot mistake.

    `years` are any that the user or a column of years gives for these dates.
    """
    texts = [_plainly(text, heading) for text in texts]
    if _are_decimal_years(texts, heading, where):
        return [_as_decimal_year(text) for text in texts]
    texts = [re.sub(r"^(\d{4,6})[.,]0+$", r"\1", text) for text in texts]
    if words.role(heading) == "year" and any(map(words.season_start, texts)):
        return texts
    period = _period_in(heading)
    if period is None:
        _refuse_unnamed_periods(texts, where)
    return _with_days(_with_periods(texts, period or "month"), years)


def _wraps(months: Sequence[int]) -> bool:
    """Whether months are listed in their order, but across New Year."""
    order = sorted(set(months))
    months = list(dict.fromkeys(months))
    start = order.index(months[0])
    return start > 0 and months == order[start:] + order[:start]


def refuse_past_new_year(months: Sequence[int], where: str) -> None:
    """Refuse months that are listed under one year, such as a title's, but run past its end."""
    order = sorted(set(months))
    if list(dict.fromkeys(months)) == order:
        return
    widest_gap = max(later - earlier for earlier, later in pairwise(order))
    if _wraps(months) or widest_gap > 12 - order[-1] + order[0]:
        raise InputError(
            f"{where}: the months seem to run past New Year, and only one year is stated. Give the"
            " first sample's year with --year, or write each month's year."
        )


def refuse_fishing_years(months_by_year: Sequence[Sequence[int]], where: str) -> None:
    if any(len(set(months)) >= 8 and _wraps(months) for months in months_by_year):
        raise InputError(
            f"{where}: the months of one year are listed past New Year, as those of a fishing year"
            " are. Write such a year like 2020/21, or give each month its calendar year."
        )
