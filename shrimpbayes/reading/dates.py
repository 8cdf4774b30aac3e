"""Dates as people write them, with the order of day and month settled from the whole column."""

import calendar
import datetime
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import calendar_dates
from shrimpbayes.errors import InputError
from shrimpbayes.reading import limits
from shrimpbayes.reading.options import ReadOptions
from shrimpbayes.reading.vocabulary import MONTH_NUMBERS, plain

ONLY_YEARS = "The dates are only years, and stand at 1 July."
MID_MONTH = "A month with no day stands at its 15th."
#: A time of day, with any zone.
_CLOCK = re.compile(
    r"[t\s,]+\d{1,2}:\d{2}(:\d{2}(\.\d+)?)?\s*([ap]\.?m\.?)?"
    r"\s*(\(?[a-z]{1,5}\)?|[a-z]+/[a-z_]+)?\s*([+-]\d{1,2}(:?\d{2})?)?(?=$| \d{4}$)",
    re.IGNORECASE,
)
_PART_OF_YEAR = re.compile(r"(?:(\d{4})[\s/_-]*)?([qtw])\s?(\d{1,2})(?:[\s/_-]+(\d{4}))?")
#: Such as "Jan-Feb 2021", which is a period and no date.
MONTH_RANGE = re.compile(r"([^\W\d]+)\.?\s*(\d{4})?\s*(?:[-–/]|to|a)\s*([^\W\d]+)\.?[\s,-]*(\d{4})")
_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday".split()  # noqa: SIM905
_IGNORED = {"de", "del", "of", "st", "nd", "rd", "th", "er", "年", "月", "日", "号"}
_IGNORED |= {*_WEEKDAYS, *(day[:3] for day in _WEEKDAYS)}


@dataclass(frozen=True)
class Written:
    """A date's parts.

    In the forms "year-last" and "year-first", `day` and `month` may be swapped.
    """

    year: int | None
    month: int | None
    day: int | None
    form: str = "settled"
    short_year: bool = False


def _full_year(digits: str) -> int:
    year = int(digits)
    if len(digits) > 2:
        return year
    return 2000 + year if 2000 + year <= datetime.date.today().year + 10 else 1900 + year


def _from_number(text: str) -> Written | None:
    whole, _, fraction = text.replace(",", ".").partition(".")
    if len(whole) == 5:  # days as spreadsheets count them
        day = datetime.date(1899, 12, 30) + datetime.timedelta(int(whole))
        return Written(day.year, day.month, day.day)
    if len(whole) == 4 and (len(fraction) > 2 or (fraction and whole[:2] in ("19", "20"))):
        day = calendar_dates(float(f"{whole}.{fraction}")).item()
        return Written(day.year, day.month, day.day) if isinstance(day, datetime.date) else None
    if whole[:2] not in ("18", "19", "20", "25") or fraction:
        is_month = (len(whole), len(fraction)) == (4, 2)
        return Written(int(whole), int(fraction), None) if is_month else None
    parts = [int(digits) if digits else None for digits in (whole[:4], whole[4:6], whole[6:])]
    return Written(parts[0], parts[1], parts[2]) if len(whole) in (4, 6, 8) else None


def _with_month_name(month: int, numbers: list[str], month_first: bool) -> Written | None:
    if not numbers:
        return Written(None, month, None)
    if len(numbers) == 1:
        if len(numbers[0]) > 2 or (month_first and len(numbers[0]) == 2):
            return Written(_full_year(numbers[0]), month, None, short_year=len(numbers[0]) == 2)
        return Written(None, month, int(numbers[0]))
    if len(numbers) > 2:
        return None
    year, day = numbers if len(numbers[0]) > 2 else numbers[::-1]
    return Written(_full_year(year), month, int(day), short_year=len(year) == 2)


def _from_part(year: int, kind: str, number: int) -> Written | None:
    """The middle of a quarter, or the Monday of an ISO week."""
    if kind != "w":
        return Written(year, 3 * number - 1, 15) if 1 <= number <= 4 else None
    if not (1 <= number <= 53 and year > 0):
        return None
    day = datetime.date.fromisocalendar(year, 1, 1) + datetime.timedelta(7 * number - 7)
    return Written(day.year, day.month, day.day)


def without_clock(text: str) -> str:
    return _CLOCK.sub("", text)


def split_date(text: str) -> Written | None:
    """The parts of anything shaped like a date, not yet checked against the calendar.

    A column's cells go through `date_forms.in_one_form` before they are believed.
    """
    cleaned = re.sub(r"^x(?=\d)", "", _CLOCK.sub("", plain(text[:60])))
    cleaned = re.sub(
        r"^(\d{4}(?:[._]\d\d){2})(?:[._t]\d\d){2,3}(?:[._]?(?:utc|gmt))?$", r"\1", cleaned
    )  # R's date-times
    if re.fullmatch(r"\d{4,8}([.,]\d+)?", cleaned):
        return _from_number(cleaned)
    if match := _PART_OF_YEAR.fullmatch(cleaned):
        year_before, kind, number, year_after = match.groups()
        if bool(year_before) == bool(year_after):
            return None
        return _from_part(int(year_before or year_after), kind, int(number))
    pieces = [piece for piece in re.findall(r"[0-9]+|[^\W\d_]+", cleaned) if piece not in _IGNORED]
    numbers = [piece for piece in pieces if piece.isascii() and piece.isdigit()]
    names = [piece for piece in pieces if piece not in numbers]
    if any(len(number) > 5 for number in numbers) or len(names) > 1:
        return None
    if names:
        month = MONTH_NUMBERS.get(names[0])
        return _with_month_name(month, numbers, pieces[0] == names[0]) if month else None
    if len(numbers) == 1 and cleaned.endswith("月"):
        return Written(None, int(numbers[0]), None)
    if len(numbers) == 2 and sorted(map(len, numbers)) in ([1, 4], [2, 4]):
        month_digits, year = sorted(numbers, key=len)
        return Written(int(year), int(month_digits), None)
    if len(numbers) != 3 or len(numbers[1]) > 2:
        return None
    if len(numbers[0]) > 2:
        return Written(int(numbers[0]), int(numbers[1]), int(numbers[2]), "year-first")
    year = numbers[2]
    return Written(_full_year(year), int(numbers[1]), int(numbers[0]), "year-last", len(year) <= 2)


@dataclass
class _Column:
    texts: Sequence[str]
    parts: list[Written]
    where: Callable[[int], str]
    #: Whether the dates are expected to span months, as samples do and a release of tags does not.
    span_months: bool

    def refuse(self, index: int, reason: str) -> InputError:
        return InputError(f'{self.where(index)}: "{self.texts[index]}" {reason}')

    def swapped(self, form: str, order: str | None) -> bool:
        """Whether the dates of one form have their day and month the other way round."""
        day_months = {
            i: (p.day or 0, p.month or 0) for i, p in enumerate(self.parts) if p.form == form
        }
        as_is = [i for i, (day, _) in day_months.items() if day > 12]
        other = [i for i, (_, month) in day_months.items() if month > 12]
        if form == "year-first":  # one slip among ISO dates must not turn all the others
            if not (as_is or other) and self.span_months and self._one_month(day_months):
                return self._settled(next(i for i, (d, m) in day_months.items() if d != m), order)
            return not as_is and (len(other) > 1 or (bool(other) and order == "day-first"))
        if order:
            return order == "month-first"
        if as_is and other:
            raise self.refuse(
                other[0],
                f'has its month first, but "{self.texts[as_is[0]]}" has its day first. '
                "Write all the dates in one order.",
            )
        self._refuse_if_year_may_lead(list(day_months))
        differing = [i for i, (day, month) in day_months.items() if day != month and day and month]
        if differing and not (as_is or other):
            day, month = day_months[differing[0]]
            raise self.refuse(
                differing[0],
                f"could be {day} {calendar.month_name[month]} or {month}"
                f" {calendar.month_name[day]}, and no other date settles it. Say which with"
                " --day-first or --month-first.",
            )
        return bool(other)

    @staticmethod
    def _one_month(day_months: dict[int, tuple[int, int]]) -> bool:
        """Whether the dates are the first days of one month, as monthly ones are when swapped."""
        days = {day for day, _ in day_months.values()}
        months = {month for _, month in day_months.values()}
        return len(months) == 1 and len(days) >= 5

    def _settled(self, index: int, order: str | None) -> bool:
        if order is None:
            raise self.refuse(
                index,
                "and all the other dates fall in the first days of one month, so day and month may"
                " be swapped. Give --day-first if they are, or --month-first if they are right.",
            )
        return order == "day-first"

    def refuse_half_swapped(self) -> None:
        """Refuse dates of which a spreadsheet may have swapped some.

        A spreadsheet that is set to the other order swaps what it can, and leaves the rest as text.
        """
        typed = {i: written for i, written in enumerate(self.parts) if written.form == "year-first"}
        as_text = [written for written in self.parts if written.form == "year-last"]
        if (
            not as_text
            or any(max(written.day or 0, written.month or 0) <= 12 for written in as_text)
            or any((written.day or 0) > 12 for written in typed.values())
        ):
            return
        in_order = [
            (
                written.year,
                min(written.day or 0, written.month or 0)
                if written.form == "year-last"
                else written.month,
            )
            for written in self.parts
        ]
        doubtful = [index for index, date in typed.items() if date.day != date.month]
        if doubtful and in_order != sorted(in_order):
            raise self.refuse(
                doubtful[0],
                "stands among dates written as text, so the spreadsheet may have swapped its day"
                " and month. Check such dates, and write them all like 2022-11-20.",
            )

    def _refuse_if_year_may_lead(self, indices: list[int]) -> None:
        parts = [self.parts[index] for index in indices]
        if not parts or not all(date.short_year and (date.month or 0) <= 12 for date in parts):
            return
        firsts = [date.day or 0 for date in parts]
        lasts = [(date.year or 0) % 100 for date in parts]
        if (
            min(lasts) >= 1
            and max(lasts) <= 31
            and np.ptp(firsts) < np.ptp(lasts)
            and np.ptp(firsts) <= 10
        ):
            raise self.refuse(
                indices[0],
                "could have its year first or last. Write years with four digits, or say "
                "--day-first or --month-first if the year is last.",
            )


def _yearless(column: _Column, year: int | None) -> dict[int, int]:
    """Years for dates that lack one: they start in `year` and move on when the months wrap."""
    years = {}
    previous = 0
    for index, date in enumerate(column.parts):
        if date.year is None:
            if year is None:
                raise column.refuse(index, "has no year. Give the first sample's year with --year.")
            if (date.month or 0) < previous:
                year += 1
            years[index] = year
            previous = date.month or 0
    if len(set(years.values())) > 2:
        raise column.refuse(
            max(years), "has no year, and the months are out of order. Add a column of years."
        )
    return years


def _calendar_date(
    column: _Column, index: int, year: int, swapped: bool, options: ReadOptions
) -> datetime.date:
    """One cell's date. A year alone stands at 1 July, and a month alone at its 15th."""
    written = column.parts[index]
    month, day = (written.day, written.month) if swapped else (written.month, written.day)
    if not limits.YEARS[0] <= year <= limits.YEARS[1]:
        raise column.refuse(index, f"is in the year {year}, which must be a slip. Correct it.")
    if month is None:
        return datetime.date(year, 7, 1)
    try:
        return datetime.date(year, month, 15 if day is None else day)
    except ValueError:
        hint = " Check --day-first or --month-first." if options.date_order else " Correct it."
        raise column.refuse(index, "is not a day of the calendar." + hint) from None


def parse_dates(
    texts: Sequence[str],
    where: Callable[[int], str],
    options: ReadOptions,
    notes: list[str],
    span_months: bool,
) -> tuple[Array, bool]:
    """The dates of distinct `texts` in order of appearance, and whether they are only years."""
    column = _Column(texts, [], where, span_months)
    for index, text in enumerate(texts):
        if (written := split_date(text)) is None:
            raise column.refuse(index, "is not a date. Write it like 2022-11-20, or empty the row.")
        if written.year and 1300 <= written.year <= 1500:
            raise column.refuse(
                index,
                "may be of the Persian or the Hijri calendar. Convert the dates to the Gregorian.",
            )
        if written.year and 2400 <= written.year <= 2650:
            written = replace(written, year=written.year - 543)
            notes.append("The years were read as Buddhist ones, 543 ahead.")
        column.parts.append(written)
    column.refuse_half_swapped()
    swapped = {
        form: column.swapped(form, options.date_order) for form in ("year-last", "year-first")
    }
    years = _yearless(column, options.year)
    dates = []
    for index, written in enumerate(column.parts):
        year = years.get(index, written.year) or 0
        dates.append(_calendar_date(column, index, year, swapped.get(written.form, False), options))
    if options.year and not years:
        notes.append("--year was not needed: the dates have their own years.")
    only_years = bool(dates) and all(written.month is None for written in column.parts)
    if swapped["year-first"]:
        notes.append("Dates were read as year, day, month.")
    if only_years:
        notes.append(ONLY_YEARS)
    if any(written.day is None and written.month for written in column.parts):
        notes.append(MID_MONTH)
    if any(written.short_year for written in column.parts):
        notes.append(f"Two-digit years were read as {min(dates).year} onwards.")
    if years:
        notes.append(f"Months with no year were taken in order, starting in {options.year}.")
    parsed = np.array(dates, dtype="datetime64[D]")
    _check_span(column, parsed, notes)
    return parsed, only_years


def _check_span(column: _Column, dates: Array, notes: list[str]) -> None:
    """Refuse, or note, a date so far from the others that its year may be a slip."""
    days = np.unique(dates).astype(int)
    if len(days) < 2 or (len(days) == 2 and np.ptp(days) <= 3650):
        return
    gaps = np.diff(days) / 365.25
    widest = int(np.argmax(gaps))
    lonely = days[widest + 1] if widest + 1 >= len(days) / 2 else days[widest]
    index = int(np.argmax(dates.astype(int) == lonely))
    few = min(widest + 1, len(days) - widest - 1) <= max(1, len(days) / 10)
    # Several months after a long gap are a survey taken up again; one is a slip.
    alone = few and min(np.ptp(days[: widest + 1]), np.ptp(days[widest + 1 :])) < 25
    if gaps.sum() > limits.SPAN_YEARS or (alone and gaps[widest] > max(8, 4 * np.median(gaps))):
        raise column.refuse(
            index,
            f"is {gaps[widest]:.0f} years from the other dates, which would stretch the samples"
            f" over {gaps.sum():.0f} years (the limit is {limits.SPAN_YEARS}, and 8 for a lone"
            " date). Correct the year, or take that sample out.",
        )
    if (
        few
        and gaps[widest] > 1.5
        and gaps[widest] > 6 * np.median(gaps)
        and widest in (0, len(gaps) - 1)
    ):
        doubt = column.refuse(
            index, f"is {gaps[widest]:.1f} years from the other dates. Check its year."
        )
        notes.append(str(doubt))
