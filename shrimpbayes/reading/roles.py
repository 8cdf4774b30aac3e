"""Confirming by its values what a column's heading claims, and finding what it does not say."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.errors import InputError
from shrimpbayes.reading import limits
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.dates import split_date, without_clock
from shrimpbayes.reading.headings import AMOUNTS, split_heading
from shrimpbayes.reading.numerals import is_number
from shrimpbayes.reading.table import Column, Table, is_empty
from shrimpbayes.wording import listed

_CLOCK = re.compile(
    r"\d{1,2}[:h]\d{2}(:\d{2})?\s*([ap]\.?m\.?)?|0?\.\d+|1899-12-3[01]", re.IGNORECASE
)
_BINOMIAL = re.compile(
    r"[A-Z](\.\s?|[a-z]*(aeus|opsis|cetes|andalus|aemon|rangon|ocera|chium|isteus)[ _])[a-z]{3,}.*"
)
_CALENDAR = ("year", "quarter", "month", "week", "day")
#: Columns that say something of a whole sample, and so may be written only in its first row.
_OF_SAMPLES = ("date", "year", "month", "day", "stock", "haul", "sample_size")


def distinct(table: Table, column: Column) -> list[str]:
    """A column's different texts that are not empty, from among its first 2,000."""
    codes = pd.unique(column.codes)[:2000]
    return [text for text in table.grid.texts[codes] if not is_empty(text)]


def _share(texts: Sequence[Any], check: Callable[[Any], object]) -> float:
    return float(np.mean([bool(check(text)) for text in texts])) if texts else 0.0


def is_serial(table: Table, column: Column) -> bool:
    """Whether a column numbers the rows, throughout or afresh for each sample, in any order.

    Then no number is skipped, the first few stand equally often, and no later one more often.
    """
    values = table.test(column, lambda text: float(text) if text.isdecimal() else np.nan)
    numbers, times = np.unique(values[np.isfinite(values)], return_counts=True)
    if len(numbers) < 4 or np.ptp(numbers) + 1 > len(numbers) + len(numbers) // 20:
        return False
    throughout = times.mean() < 1.03 and (numbers[0] <= 1 or len(numbers) >= 20)
    afresh = numbers[0] <= 1 and times[2] >= 0.8 * times[0]
    return bool(throughout or (afresh and np.diff(times).clip(0).sum() <= 0.02 * times.sum()))


def _confirm_count(table: Table, column: Column) -> None:
    heading = None if column.header.isalpha() else split_heading(column.header, AMOUNTS)
    if heading and heading.unit and heading.unit.family == "weight":
        table.recast(column, "bulk", "a weight, not a number of animals")
    elif heading and heading.unclear:  # "Number (eggs)" may be asked about, or be of one sex
        table.recast(column, None)
    elif is_serial(table, column):
        if words.may_number_rows(column.header):
            table.recast(column, "serial", "a running number, not a count")
        elif len(table.rows) > 8:
            raise InputError(
                f'{table.grid.where}: "{column.header}" runs 1, 2, 3 like a row\'s number. If it'
                " does hold counts, name it with --count-column; if not, give --count-column none."
            )


def _find_longitude(table: Table) -> None:
    """Take a "longitud" as a position if a latitude points to that.

    In Spanish it is also a length.
    """
    keys = [words.key(column.header) for column in table.columns]
    latitude = next((place for place, key in enumerate(keys) if key.startswith("lat")), None)
    if latitude is None:
        return
    for place, column in enumerate(table.columns):
        may_be_either = column.role == "length" and keys[place] == "longitud"
        if may_be_either and (abs(place - latitude) == 1 or (table.peek(column) < 0).any()):
            table.recast(column, "position")


def _confirm_length(table: Table) -> None:
    """If no heading is plainly a length's, look for one that names a measure and its unit."""
    if any(column.role in words.LENGTH_ROLES for column in table.columns):
        return
    by_sex = {words.sexed_length(column.header) for column in table.columns} >= {"F", "M"}
    for column in (candidate for candidate in table.columns if candidate.role is None):
        role = words.measure_in(column.header)
        if role and split_heading(column.header, ("length",)).unit and not by_sex:
            table.recast(column, role)


def _holds_dates(table: Table, column: Column) -> bool:
    dates = [
        None if is_number(text) else split_date(text) for text in distinct(table, column)[:200]
    ]
    return _share(dates, lambda date: date and date.month) > 0.7


def _holds_seasons(table: Table, column: Column) -> bool:
    """Whether a column names fishing years, such as "2020/21". A lone "2010-11" may be a month."""
    texts = [text for text in distinct(table, column)[:200] if not words.is_summary(text)]
    is_month = len(texts) == 1 and column.role == "date"
    return _share(texts, words.season_start) == 1 and not is_month


def _by_values(table: Table, column: Column) -> str | None:
    """The role of a column whose heading says nothing that is known."""
    texts = distinct(table, column)
    taken = {other.role for other in table.columns}
    if not texts:
        return None
    if sum(bool(_BINOMIAL.fullmatch(text)) for text in texts) >= max(2, len(texts) / 2):
        return "stock"
    sexes = [words.sex_of(text) for text in texts]
    if "sex" not in taken and {"F", "M"} <= set(sexes) and sexes.count(None) <= len(sexes) // 3:
        return "sex"
    says_year = "year" in map(words.role, words.tokens(column.header))
    if says_year and "year" not in taken and _share(texts, words.YEAR.fullmatch) == 1:
        return "year"
    # Beside "Date entered", the dates under "Collected" are as likely the samples'.
    rivals = [words.tokens(other.header) for other in table.columns if other.role == "date"]
    if rivals and all(len(rival) > 1 for rival in rivals) and _holds_dates(table, column):
        return "date"
    if taken & {"date", "month", "quarter", "week"}:
        return None
    numbered = _share(texts, re.compile(r"(19|20)\d\d\.?\d\d?").fullmatch) == 1  # "ISO week"
    if _holds_dates(table, column) or (
        numbered and any(map(words.is_time, words.tokens(column.header)))
    ):
        return "date"
    return None


def _tidy_calendar(table: Table) -> None:
    """Mend what databases write: the year 2020 as 2020.0, and a quarter's month as 0."""
    for column in (candidate for candidate in table.columns if candidate.role in _CALENDAR):
        if _share(distinct(table, column), re.compile(r"\d+[.,]0").fullmatch) == 1:
            table.retext(column, lambda text: re.sub(r"[.,]0$", "", text))
    months = [column for column in table.columns if column.role == "month"]
    quarters = [column for column in table.columns if column.role == "quarter"]
    if len(months) == len(quarters) == 1:
        none = table.test(months[0], lambda text: is_empty(text) or text in ("0", "-1", "-9"))
        none &= table.test(quarters[0], lambda text: text[-1:] in ("1", "2", "3", "4"))
        if none.any():
            named = "q" + table.test(quarters[0], lambda text: text[-1:]).astype(object)
            which, texts = pd.factorize(np.where(none, named, table.texts(months[0])))
            table.refill(months[0], list(texts), which)
            table.enter(quarters[0].header, "date")


def _refuse_other_dates(table: Table) -> None:
    """Ask about dates that the years or months beside them contradict, as dates of entry would."""
    dates = [column for column in table.columns if column.role == "date"]
    if table.options.date_column or len(dates) != 1 or dates[0].header in table.made:
        return

    def parts(text: str) -> tuple[int, int, int]:
        written = split_date(text)
        return (written.year or 0, written.month or 0, written.day or 0) if written else (0, 0, 0)

    def number(text: str) -> int:
        return int(text) if text.isdecimal() else words.MONTH_NUMBERS.get(words.key(text), 0)

    beside = [
        c for c in table.columns if c.role in ("year", "month") and c.header not in table.made
    ]
    if not beside or not len(table.rows):
        return
    year, month, day = table.test(dates[0], parts).T
    for column in beside:
        numbers = table.test(column, number)
        comparable = (numbers > 0) & (year > 0)
        # The order of day and month is not settled yet.
        agree = (
            numbers % 100 == year % 100
            if column.role == "year"
            else (numbers == month) | (numbers == day)
        )
        if comparable.any() and agree[comparable].mean() < 0.25:
            raise InputError(
                f'{table.grid.where}: "{dates[0].header}" and "{column.header}" give different'
                f" dates. Confirm the first with --date-column, or leave it out with"
                f' --ignore-column "{dates[0].header}".'
            )


def confirm_roles(table: Table) -> None:
    options = table.options
    for name in options.ignore_columns:
        table.recast(table.named(name, "--ignore-column"), "ignored", "as asked")
    for holds, header in (("weight", options.weight_column), ("stage", options.stage_column)):
        if header:
            table.recast(table.named(header, f"--{holds}-column"), holds)
    _tidy_calendar(table)
    _find_longitude(table)
    _confirm_length(table)
    for column in table.columns:
        if column.role == "date" and _share(distinct(table, column), _CLOCK.fullmatch) > 0.7:
            table.recast(column, "clock", "the time of day", quietly=True)
        elif column.role in (None, "date", "period") and _holds_seasons(table, column):
            table.recast(column, "year")
        elif column.role == "period" and _holds_dates(table, column):
            table.recast(column, "date")
    for column in table.columns:
        if column.role is None and not split_date(column.header):
            role = _by_values(table, column)
            if role:
                table.recast(column, role)
    for column in table.columns:
        if column.role == "count" and not options.count_column:
            _confirm_count(table, column)
    for column in table.columns:  # a logbook may have a million times, but only thousands of days
        if column.role == "date" and len(pd.unique(column.codes)) > limits.DATES:
            table.retext(column, without_clock)
    _refuse_other_dates(table)


def fill_down(table: Table, lengths: Column | None = None) -> None:
    """Repeat what was written only at the head of each block of rows."""
    for column in table.columns:
        blank = table.test(column, lambda text: text in ("", '"', "〃", "''"))
        if not blank.any() or blank[0]:
            continue
        written = column.codes[~blank]
        if column.role in _OF_SAMPLES or column.header == table.options.date_column:
            once = (np.diff(written) != 0).all() and blank.mean() > 0.2
            heads = once or (blank.mean() >= 0.5 and (blank[1:] | blank[:-1]).all())
        elif column.role == "sex" and lengths:
            # Blanks may be unsexed animals, unless the sex stands just where the classes restart.
            sizes = table.test(lengths, lambda text: float((re.findall(r"\d+", text) or [0])[0]))
            heads = blank.mean() > 0.5 and (np.append(True, np.diff(sizes) < 0) == ~blank).all()
        else:
            continue
        if heads:
            table.rewrite(column, written[np.cumsum(~blank) - 1])
            table.notes.append(
                f'In {table.grid.where}, each blank under "{column.header}" was read as the cell'
                " above."
            )


def refuse_mixed_stocks(table: Table) -> None:
    chosen = [(table.options.group_by, "--group-by")]
    chosen += [(name, "--where") for name in table.options.where]
    picked = {
        table.named(name, flag).header
        for name, flag in chosen
        if name and words.role(name) != "year"
    }
    if any(column.role == "stock" and column.header in picked for column in table.columns):
        return
    for column in table.columns:
        kinds = distinct(table, column) if column.role == "stock" else []
        if len(kinds) > 1:
            apart = (
                f', or keep them apart with --group-by "{column.header}"' if table.groupable else ""
            )
            raise InputError(
                f'{table.grid.where} holds more than one "{column.header}": {listed(kinds)}. Pick'
                f' with --where "{column.header}={kinds[0]}"{apart}.'
            )
