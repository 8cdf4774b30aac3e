"""Units of length, weight and time, and dates as numbers."""

import numpy as np

from shrimpbayes.biology.types import Array

MEASURES = ("carapace", "total")
MILLIMETRES = {"mm": 1.0, "cm": 10.0}
GRAMS = {"mg": 1e-3, "g": 1.0, "kg": 1e3}
#: How many of each time unit make a year. Three ten-day periods make a month.
PER_YEAR = {"year": 1, "month": 12, "half-month": 24, "ten-days": 36}
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def per(time_unit: str) -> str:
    """A rate's unit in words."""
    return "per " + time_unit.replace("ten-days", "ten days")


def decimal_years(dates: object) -> Array:
    """Noon of each date as a year and its fraction."""
    days = np.asarray(dates, dtype="datetime64[D]")
    years = days.astype("datetime64[Y]")
    start = years.astype("datetime64[D]")
    end = (years + np.timedelta64(1, "Y")).astype("datetime64[D]")
    return (
        1970
        + years.astype(float)
        + ((days - start).astype(float) + 0.5) / (end - start).astype(float)
    )


def day_starts(dates: object) -> Array:
    """The start of each date as a year and its fraction. Whole days then add up to whole years."""
    days = np.asarray(dates, dtype="datetime64[D]")
    years = days.astype("datetime64[Y]")
    length = (years + np.timedelta64(1, "Y")).astype("datetime64[D]") - years
    return np.asarray(1970 + years.astype(float) + (days - years) / length)


def calendar_dates(years: object) -> Array:
    """The date in which each decimal year falls."""
    whole, fraction = np.divmod(np.asarray(years, dtype=float), 1)
    year = (whole - 1970).astype(int).astype("datetime64[Y]")
    start = year.astype("datetime64[D]")
    end = (year + np.timedelta64(1, "Y")).astype("datetime64[D]")
    return start + (fraction * (end - start).astype(float)).astype(int).astype("timedelta64[D]")
