"""Z against effort, as a line and as a curve that levels off."""

from functools import partial

from shrimpbayes import options as shared
from shrimpbayes.catalogue import Analysis, lazy
from shrimpbayes.options import Option
from shrimpbayes.reading.options import TABLE_READING

_from_here = partial(lazy, __name__)

DESCRIPTION = Analysis(
    command="effort",
    title="Z against effort",
    help=__doc__,
    options=(
        shared.TABLE,
        shared.NAME,
        Option(
            "time_unit",
            "text",
            "Unit of time",
            "The table's Z is per this.  [default: year]",
            choices=shared.TIME_UNITS,
            basic=True,
        ),
        shared.priors("M", "q", "A", "b"),
        *shared.SAMPLING,
        *TABLE_READING,
    ),
    run=_from_here("effort_curve", "run"),
    preview=_from_here("preview", "preview"),
    kind="effort",
    pictures=_from_here("figures", "pictures"),
    methods=_from_here("words", "methods"),
    tables=(("loo", "Leave-one-out comparison."),),
)
