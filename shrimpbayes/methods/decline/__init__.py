"""Z from the decline of catches, CPUE or tag recaptures."""

from functools import partial

from shrimpbayes import options as shared
from shrimpbayes.catalogue import Analysis, lazy
from shrimpbayes.options import Option
from shrimpbayes.reading.options import GROUPING, TABLE_READING
from shrimpbayes.reading.records.options import REPEATS

_from_here = partial(lazy, __name__)

DESCRIPTION = Analysis(
    command="decline",
    title="Z from a decline",
    help=__doc__,
    options=(
        shared.TABLE,
        shared.NAME,
        Option(
            "time_unit",
            "text",
            "Unit of time",
            "Z is given per this.  [default: year]",
            choices=shared.TIME_UNITS,
            basic=True,
        ),
        Option(
            "period_unit",
            "text",
            "Length of a period",
            "The length of the table's numbered periods.",
            choices=shared.TIME_UNITS,
            basic=True,
        ),
        Option(
            "effort_column",
            "text",
            "Column of effort",
            "The heading of the column of effort, or none.",
            metavar="HEADER",
        ),
        REPEATS,
        *shared.SAMPLING,
        *GROUPING,
        *TABLE_READING,
    ),
    run=_from_here("decline", "run"),
    preview=_from_here("preview", "preview"),
    kind="decline",
    pictures=_from_here("figures", "pictures"),
    methods=_from_here("words", "methods"),
    joint=True,
)
