"""The period of each row of records: a start and an end, of any length."""

import calendar
import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.date_columns import date_texts
from shrimpbayes.reading.dates import MID_MONTH, MONTH_RANGE, split_date
from shrimpbayes.reading.numerals import is_number
from shrimpbayes.reading.roles import distinct
from shrimpbayes.reading.table import Column, Table

DAY = np.timedelta64(1, "D")
MONTH = np.timedelta64(1, "M")
_STARTS = words.word_set(
    "start, starting, begin, beginning, from, first, departure, sailed, inicio, inicial, desde,"
    " salida, debut, depart, mulai, awal"
)
_ENDS = words.word_set(
    "end, ending, to, until, last, return, landing, landed, arrival, fin, final, hasta, fim,"
    " llegada, retour, akhir"
)
_QUARTER = re.compile(r"(\d{4}[\s/_-]*)?[qt]\s?[1-4]([\s/_-]+\d{4})?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Periods:
    """Each row's first day, the day after its last, and the date that it was written with."""

    start: Array
    end: Array
    date: Array
    #: Whether the rows are single trips, days or hauls, which were put into longer periods.
    gathered: bool = False


def _days(months: Array) -> Array:
    return np.asarray(months).astype("datetime64[M]").astype("datetime64[D]")


def _of_months(first: Array, size: Array | int, dates: Array) -> Periods:
    """Periods of `size` months, from their `first` months counted since 1970."""
    return Periods(_days(first), _days(first + size), dates)


def _month_numbers(dates: Array) -> Array:
    return dates.astype("datetime64[M]").astype(int)


def _even_step(values: Array) -> int:
    """The step of values that are evenly spaced but for gaps, or zero."""
    steps = np.diff(np.unique(values))
    if not len(steps):
        return 0
    step = int(np.gcd.reduce(steps))
    return step if np.mean(steps == step) >= 0.5 else 0


def _bounding_columns(table: Table) -> list[Column]:
    """The columns of first and last dates, if there are both."""
    bounds = []
    for names in (_STARTS, _ENDS):
        dated = [
            c
            for c in table.columns
            if names & set(words.tokens(c.header))
            and c.role in ("date", "lower", "upper", None)
            and any(split_date(text) and not is_number(text) for text in distinct(table, c)[:5])
        ]
        bounds += dated[:1]
    return bounds if len(set(bounds)) == 2 and not table.options.date_column else []


def _lacks_day(text: str) -> bool:
    date = split_date(text)
    return date is not None and date.day is None


def _between(table: Table) -> Periods:
    """The periods of a table that has columns of first and last dates."""
    columns = _bounding_columns(table)
    first, last = map(table.dates_in, columns)
    dayless = [table.test(column, _lacks_day) for column in columns]
    start = np.where(dayless[0], _days(first), first)
    end = np.where(dayless[1], _days(_month_numbers(last) + 1), last + DAY)
    if (back := end <= start).any():
        raise InputError(
            f"{table.at(np.argmax(back))}: the period ends before it starts. Correct it, or check"
            " --day-first or --month-first."
        )
    if np.isin(last, start).mean() > 0.5 and (last > start).all() and not dayless[1].any():
        end = last  # each ends on the day on which the next starts
    spans = np.unique(np.column_stack([start, end]), axis=0)
    if (spans[1:, 0] < spans[:-1, 1]).any() and np.median(end - start) < 28 * DAY:
        table.notes.append("Each trip was counted in the month in which it ended.")
        return _by_month(last)
    return Periods(start, end, start)


def _decimal_years(table: Table, texts: list[str], which: Array) -> Periods | None:
    if not all(re.fullmatch(r"\d{4}([.,]\d+)?", text) for text in texts):
        return None
    years = np.array([float(text.replace(",", ".")) for text in texts])
    if not (years % 1).any():
        return None
    half_months = np.round(24 * (years - 1970)).astype(int)
    size = _even_step(half_months) // 2
    if not size or np.abs(24 * (years - 1970) - half_months).max() > 0.15:
        return None
    middles = bool(np.all((half_months - size) % (2 * size) == 0))
    table.notes.append(
        f"Each decimal year was taken as the {'middle' if middles else 'start'} of a period of"
        f" {size} month(s)."
    )
    starts = half_months - size if middles else half_months
    first = (starts // 2)[which]
    return _of_months(first, size, _days(first))


def _named_span(text: str, table: Table) -> tuple[int, int] | None:
    """The first month since 1970, and the months, of a year, season, quarter or "Jan-Feb 2021"."""
    season = words.season_start(text)
    if season and table.date_columns()[0].role == "year":
        if not table.options.year_starts:
            raise InputError(
                f"{table.grid.where} has seasons such as {text}. Say in which month they start"
                " with --year-starts MONTH."
            )
        return 12 * (season - 1970) + table.options.year_starts - 1, 12
    if match := MONTH_RANGE.fullmatch(words.plain(text)):
        first, last = (words.MONTH_NUMBERS.get(match[group]) for group in (1, 3))
        if first and last:
            if first > last and not match[2]:
                raise InputError(
                    f'{table.grid.where}: "{text}" passes New Year, so its year is unclear. Write'
                    " it like Dec 2020-Feb 2021."
                )
            return 12 * (int(match[2] or match[4]) - 1970) + first - 1, (last - first) % 12 + 1
    date = split_date(text)
    if date and date.year and 1850 <= date.year <= 2100:
        if date.month is None:
            return 12 * (date.year - 1970), 12
        if _QUARTER.fullmatch(text):
            return 12 * (date.year - 1970) + date.month - 2, 3
    return None


def _by_month(dates: Array) -> Periods:
    """Calendar months for trips or days.

    Daily records that start or stop in a month cut it short.
    """
    months = _of_months(_month_numbers(dates), 1, dates)
    first, last = dates.min(), dates.max() + DAY
    if len(np.unique(dates)) * DAY > 0.9 * (last - first):
        return Periods(np.maximum(months.start, first), np.minimum(months.end, last), dates, True)
    return Periods(months.start, months.end, dates, True)


def _cruises(table: Table, dates: Array) -> Periods:
    """Cruises of hauls up to a week apart. Where the hauls never pause, the cruises are months."""
    days = np.unique(dates)
    cruise = np.append(0, np.cumsum(np.diff(days) > 7 * DAY))
    spans = pd.Series(days).groupby(cruise).agg(["min", "max"]).to_numpy().astype("datetime64[D]")
    months = len(np.unique(_month_numbers(days)))
    several_a_month = len(spans) > 1.5 * months and len(dates) > len(days)
    if (spans[:, 1] - spans[:, 0]).max() > 35 * DAY or several_a_month:
        return _by_month(dates)
    row_spans = spans[cruise[np.searchsorted(days, dates)]]
    table.notes.append("Each value stands for the days of its cruise.")
    return Periods(row_spans[:, 0], row_spans[:, 1] + DAY, dates, len(spans) < len(days))


def _in_steps_of_months(table: Table, dates: Array, dayless: bool, survey: bool) -> Periods | None:
    """The periods, if there is one date in each month, or in each second, third or twelfth."""
    months = _month_numbers(dates)
    days = np.unique(dates)
    if not dayless and len(days) > len(np.unique(months)):
        return None
    size = _even_step(months) or 1
    day = (days - _days(days)).astype(int) + 1
    at_end = bool(np.all(_days(days + DAY) == days + DAY))
    if size > 12 or (survey and dayless):
        size = 1
    if not dayless and not at_end and np.ptp(day) > 2:
        return None
    if size == 1:
        return _of_months(months, 1, dates)
    if survey and (day.max() > 1 or size == 12):
        return None
    if dayless or day.max() == 1:
        first = months
        which = "first"
    elif at_end:
        first = months + 1 - size
        which = "last"
    else:
        first = months // 12 * 12 if size == 12 else months - (size - 1) // 2
        which = "middle"
    table.notes.append(
        f"The rows are {size} months apart, so each was taken as a period of {size} months, the"
        f" first from {calendar.month_name[first.min() % 12 + 1]}, with its date at the period's"
        f" {which} month. Columns of start and end dates would say otherwise."
    )
    return _of_months(first, size, dates)


def _in_steps_of_days(table: Table, dates: Array) -> Periods | None:
    """The periods, if they are weeks, fortnights, half months or ten days."""
    days = np.unique(dates)
    months = _days(dates)
    step = _even_step(days.astype(int))
    if step in (7, 14, 28):
        table.notes.append(f"Each date was taken as the first of its period's {step} days.")
        return Periods(dates, dates + step * DAY, dates)
    if len(days) < 4 or np.median(np.diff(days)) > 17 * DAY:
        return None
    in_month = (dates - months).astype(int)
    for length, pieces in ((15, 2), (10, 3)):
        piece = np.minimum(in_month // length, pieces - 1)
        start = months + piece * length * DAY
        usual_days = len(np.unique(np.minimum(in_month, 27)))
        if (
            len(np.unique(start)) == len(days)
            and usual_days <= pieces + 1
            and len(np.unique(piece)) == pieces
        ):
            following = _days(_month_numbers(dates) + 1)
            return Periods(
                start, np.where(piece == pieces - 1, following, start + length * DAY), dates
            )
    return None


def _from_dates(table: Table, texts: list[str], which: Array, survey: bool) -> Periods:
    dates = table.dates_of(texts, which)[0]
    dayless = all(map(_lacks_day, texts))
    regular = _in_steps_of_months(table, dates, dayless, survey) or _in_steps_of_days(table, dates)
    return regular or (_cruises(table, dates) if survey else _by_month(dates))


def time_columns(table: Table) -> list[Column]:
    if columns := _bounding_columns(table) or table.date_columns():
        return columns
    raise InputError(
        f"{table.grid.where} has no dates. Add a date column, or name it with --date-column."
    )


def read_periods(table: Table, survey: bool) -> Periods:
    if _bounding_columns(table):
        periods = _between(table)
    else:
        texts, which = date_texts(table, table.date_columns())
        periods = _decimal_years(table, texts, which) or _from_texts(table, texts, which, survey)
    table.notes[:] = [note for note in table.notes if note != MID_MONTH]  # a row spans its month
    keys = periods.start.astype(int) * 2**20 + periods.end.astype(int)
    first_row = np.unique(keys, return_index=True)[1]
    if (overlap := periods.start[first_row][1:] < periods.end[first_row][:-1]).any():
        raise InputError(
            f"{table.at(first_row[1:][overlap][0])}: this row's period overlaps the one before."
            " Leave out totals, and give each day to one period."
        )
    return periods


def _from_texts(table: Table, texts: list[str], which: Array, survey: bool) -> Periods:
    """The periods of dates as written. Years, seasons and quarters may stand beside months."""
    spans = np.array([_named_span(text, table) or (0, 0) for text in texts])[which]
    named = spans[:, 1] > 0
    periods = _of_months(spans[:, 0], spans[:, 1], _days(spans[:, 0]))
    if named.all():
        return periods
    codes, used = pd.factorize(which[~named])
    from_dates = _from_dates(
        replace(table, rows=table.rows[~named]) if named.any() else table,
        [texts[i] for i in used],
        codes,
        survey,
    )
    periods.start[~named] = from_dates.start
    periods.end[~named] = from_dates.end
    periods.date[~named] = from_dates.date
    return replace(periods, gathered=from_dates.gathered)
