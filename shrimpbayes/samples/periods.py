"""Dates as periods of the year: months, half months or ten days."""

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import MONTHS, PER_YEAR


def calendar_time(dates: Array) -> Array:
    """Years since 1970, with months of 30 days so that equal periods are equally far apart."""
    days = np.asarray(dates, dtype="datetime64[D]")
    months = days.astype("datetime64[M]")
    return (months.astype(int) + np.minimum((days - months).astype(int) + 0.5, 29.5) / 30) / 12


def usual_unit(dates: Array) -> str:
    """The time unit nearest to the usual step between dates."""
    steps = np.diff(np.unique(np.asarray(dates, dtype="datetime64[D]")).astype(int))
    step = np.median(steps) if len(steps) else 30
    if step < 13:
        return "ten-days"
    return "half-month" if step < 22 else "month"


def period_label(period: int, time_unit: str) -> str:
    """The name of a period counted from New Year."""
    in_month = PER_YEAR[time_unit] // 12
    month, within_month = divmod(period % PER_YEAR[time_unit], in_month)
    prefixes = {1: [""], 2: ["early ", "late "], 3: ["early ", "mid ", "late "]}[in_month]
    return prefixes[within_month] + MONTHS[month]


def seasons(dates: Array, time_unit: str) -> tuple[Array, Array]:
    """Each date's season (the year in which it starts) and period, counted from that New Year.

    A season starts after the longest part of the year that has no samples, so it may run past
    December. If the sampled periods are never more than two months apart, it starts at the first
    sample.
    """
    in_year = PER_YEAR[time_unit]
    periods = np.floor(calendar_time(dates) * in_year).astype(int)
    sampled = np.unique(periods % in_year)
    gaps = np.diff(sampled, prepend=sampled[-1] - in_year)
    start = sampled[np.argmax(gaps)] if gaps.max() > in_year / 6 else periods.min() % in_year
    year, offset = np.divmod(periods - start, in_year)
    return 1970 + year, start + offset
