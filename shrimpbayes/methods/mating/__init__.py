"""Males' mating mortality from the sex ratio through the season."""

from functools import partial

from shrimpbayes import options as shared
from shrimpbayes.catalogue import Analysis, lazy
from shrimpbayes.options import Option
from shrimpbayes.reading.options import TABLE_READING

_from_here = partial(lazy, __name__)

DESCRIPTION = Analysis(
    command="mating",
    title="Mating mortality",
    help=__doc__,
    options=(
        shared.TABLE,
        shared.NAME,
        Option(
            "time_unit",
            "text",
            "Unit of time",
            "The length of a period.  [default: from the dates]",
            choices=shared.TIME_UNITS[1:],
            basic=True,
        ),
        shared.priors("M_m"),
        *shared.SAMPLING,
        *TABLE_READING,
    ),
    run=_from_here("mating", "run"),
    preview=_from_here("preview", "preview"),
    kind="mating",
    pictures=_from_here("figures", "pictures"),
    methods=_from_here("words", "methods"),
    verdict=_from_here("words", "verdict"),
    data=_from_here("words", "data"),
    joint=True,
)
