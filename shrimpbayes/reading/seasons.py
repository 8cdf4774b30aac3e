"""Months that are listed under a season such as "2020/21", which runs past New Year."""

import calendar
from itertools import pairwise

from shrimpbayes.errors import InputError
from shrimpbayes.reading.dates import split_date
from shrimpbayes.reading.vocabulary import season_start

#: A date's day, month and year, as they stand in their columns.
Parts = tuple[str, str, str]


def _first_month(orders: list[list[int]]) -> int | None:
    """The month in which seasons start, if their months pass New Year and agree on that."""
    firsts = set[int]()
    seconds = set[int]()
    for months in orders:
        wraps = [place for place, pair in enumerate(pairwise(months), start=1) if pair[1] < pair[0]]
        if len(wraps) > 1:
            return None
        if wraps:
            firsts.update(months[: wraps[0]])
            seconds.update(months[wraps[0] :])
    if not firsts or max(seconds) >= min(firsts):
        return None
    between = {month for months in orders for month in months} - firsts - seconds
    return None if any(max(seconds) < month < min(firsts) for month in between) else min(firsts)


def in_calendar_years(
    written: list[Parts], where: str, year_starts: int | None, notes: list[str]
) -> list[Parts]:
    """The dates, with each season replaced by the calendar year in which the month falls."""
    months = []
    orders = dict[str, list[int]]()
    for _, lead, season in written:
        date = split_date(lead)
        if season_start(season) and not (date and date.month):
            raise InputError(
                f'{where}: "{lead}" of the season {season} is not a month. Give each row its month,'
                " or its first and last date."
            )
        months.append(date.month if date and date.month else 0)
        if months[-1] not in orders.setdefault(season, []):
            orders[season].append(months[-1])
    first = year_starts or _first_month(list(orders.values()))
    if first is None:
        raise InputError(
            f"{where} has seasons such as {next(filter(season_start, orders))}, and the order of"
            " its rows does not show in which month a season starts. Give --year-starts MONTH."
        )
    notes.append(
        f"Each season was taken to start in {calendar.month_name[first]} of its first year."
    )
    dates = []
    for (day, lead, season), month in zip(written, months, strict=True):
        year = season
        if start := season_start(season):
            year = str(start + 1 if month < first else start)
        dates.append((day, lead, year))
    return dates
