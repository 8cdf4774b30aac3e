"""How fishing effort is spread through time."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError, check_between
from shrimpbayes.wording import day_name

_DAYS = np.arange("2001-01-01", "2002-01-01", dtype="datetime64[D]")
MONTH_OF_DAY = _DAYS.astype("datetime64[M]").astype(int) % 12


@dataclass(frozen=True, eq=False)
class Effort:
    """Effort on each of the 365 days of a year, over that of today's average day.

    Today's has a mean of one, so F is the fishing mortality summed over a year.
    """

    daily: Array

    def between(self, start: Array, end: Array) -> Array:
        """Effort summed from `start` to `end`, in years of average fishing."""
        running = np.append(0, np.cumsum(self.daily)) / 365

        def until(time: Array) -> Array:
            within = np.interp(time % 1, np.linspace(0, 1, 366), running)
            return np.floor(time) * running[-1] + within

        return until(np.asarray(end)) - until(np.asarray(start))


def _day_of_year(text: str, is_last: bool) -> int | None:
    """The day, from zero, of "06-01"; or the first or last day of a month such as "6"."""
    match = re.fullmatch(r"\s*(\d{1,2})(?:-(\d{1,2}))?\s*", text)
    if not match or not 1 <= int(match[1]) <= 12:
        return None
    days = np.flatnonzero(int(match[1]) - 1 == MONTH_OF_DAY)
    if not match[2]:
        return int(days[-1] if is_last else days[0])
    day = int(match[2])
    if not 1 <= day <= max(len(days), 29):  # 29 February stands for the 28th
        return None
    return int(days[min(day, len(days)) - 1])


def closed_days(season: str, what: str = "closed season") -> Array:
    """Which days of the year are shut by "06-01:08-15" (month-day) or "6:8" (whole months)."""
    ends = season.split(":") if isinstance(season, str) else []
    if len(ends) == 2:
        first = _day_of_year(ends[0], is_last=False)
        last = _day_of_year(ends[1], is_last=True)
        if first is not None and last is not None:
            return (np.arange(365) - first) % 365 <= (last - first) % 365
    raise InputError(
        f'Cannot read the {what} "{season}". Give its first and last day as '
        "month-day (06-01:08-15), or its first and last month (6:8)."
    )


def effort_pattern(
    closed_season: str | None = None, monthly: Sequence[float] | None = None
) -> Effort:
    """Even effort, or effort by calendar month, with none in the closed seasons."""
    daily = np.ones(365)
    if monthly is not None:
        if isinstance(monthly, str | Mapping) or np.shape(monthly) != (12,):
            raise InputError("Monthly effort is twelve numbers, from January to December.")
        for value in monthly:
            check_between("Each month's effort", value, 0, 1e15)
        daily = (np.asarray(monthly, dtype=float) / np.bincount(MONTH_OF_DAY))[MONTH_OF_DAY]
    for season in str(closed_season).split(",") if closed_season else ():
        daily = np.where(closed_days(season), 0, daily)
    if not daily.any():
        raise InputError("The closed season and effort leave no day of fishing. Check both.")
    return Effort(daily / daily.mean())


def season_pattern(season: str) -> Effort:
    """A mating season, as one year's worth spread evenly over its days."""
    days = np.any([closed_days(span, "mating season") for span in str(season).split(",")], axis=0)
    return Effort(days / days.mean())


def day_label(day_of_year: int) -> str:
    """Month-day of a day counted from zero, as closed seasons are written."""
    return str(_DAYS[day_of_year % 365])[5:]


def season_in_words(season: str) -> str:
    """Such as "1 June to 31 August"."""
    parts = []
    for days in map(closed_days, season.split(",")):
        first, last = (np.argmax(days & ~np.roll(days, step)) for step in (1, -1))
        parts.append(f"{day_name(int(first))} to {day_name(int(last))}")
    return " and ".join(parts)
