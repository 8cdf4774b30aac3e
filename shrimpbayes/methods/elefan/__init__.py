"""The classical point estimates: ELEFAN and the regression catch curve."""

from functools import partial

from shrimpbayes import options as shared
from shrimpbayes.catalogue import Task, lazy
from shrimpbayes.options import Option
from shrimpbayes.reading.options import READING

_from_here = partial(lazy, __name__)

DESCRIPTION = Task(
    command="elefan",
    title="Classical estimates",
    help=__doc__,
    options=(
        shared.TABLE,
        shared.NAME,
        *shared.UNITS,
        *shared.CONDITIONS,
        shared.PRESET,
        shared.SEASONAL,
        Option(
            "k_range",
            "numbers",
            "Range of K",
            "K to search.  [default: the preset's range]",
            metavar="LOW HIGH",
            size=2,
        ),
        Option(
            "moving_average",
            "whole",
            "Moving average",
            "Classes in the moving average.  [default: 5]",
        ),
        Option(
            "catch_curve_lengths",
            "numbers",
            "Points of the catch curve",
            "The lengths of its first and last point.  [default: from past the highest]",
            metavar="LOW HIGH",
            size=2,
            basic=True,
        ),
        shared.SEED,
        *READING,
    ),
    run=_from_here("elefan", "run"),
    writes=("elefan.csv", "response_surface.csv", "catch_curve.csv", "recruitment.csv"),
    preview=_from_here("preview", "preview"),
)
