"""Whether a fit's rates are of a whole year."""

import calendar

import numpy as np

from shrimpbayes.biology.units import PER_YEAR
from shrimpbayes.results.details import DeclineDetails, SplitDetails
from shrimpbayes.results.record import Record

#: A series that covers less of a year than this gives the rate of a season.
_NEARLY_A_YEAR = 0.8


def part_of_year(record: Record) -> str:
    """The season of a fit's rates, such as "from September to December"; empty for a year."""
    about = record.about
    rows = record.tables.get("data")
    kind = about["settings"].get("split_of", about["kind"])
    if rows is None or kind not in ("decline", "cohort"):
        return ""
    in_year = PER_YEAR[about["settings"]["time_unit"]]
    if kind == "cohort":
        first, last = rows["period"].iloc[[0, -1]]
        return f"from {first} to {last}" if len(rows) < _NEARLY_A_YEAR * in_year else ""
    times = (rows["time"] / in_year).groupby(rows["series"])
    span = float((times.max() - times.min()).median())
    if span >= _NEARLY_A_YEAR:
        return ""
    if not (isinstance(record.details, DeclineDetails | SplitDetails) and record.details.dated):
        return f"over {365 * span:.0f} days"
    ends = np.array([times.min().median(), times.max().median()])
    start, end = (calendar.month_name[int(12 * time) % 12 + 1] for time in ends)
    return f"in {start}" if start == end else f"from {start} to {end}"
