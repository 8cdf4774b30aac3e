"""Z from a catch curve, by age or converted from lengths."""

from functools import partial

from shrimpbayes import options as shared
from shrimpbayes.catalogue import Analysis, lazy
from shrimpbayes.options import Option
from shrimpbayes.reading.options import READING

_from_here = partial(lazy, __name__)

DESCRIPTION = Analysis(
    command="catch-curve",
    title="Catch curve",
    help=__doc__,
    options=(
        shared.TABLE,
        shared.NAME,
        Option(
            "growth_fit",
            "fit",
            "Growth from a fit",
            "Take growth from a saved fit.",
            metavar="FIT.nc",
            needs=("Linf",),
            basic=True,
        ),
        Option(
            "growth",
            "pairs",
            "Published growth",
            "Published Linf and K, and perhaps C and WP: Linf=48:52.",
            metavar="NAME=RANGE",
            ranges=("Linf", "K", "C", "WP"),
            equal_ends="With equal ends, L∞ or K gets the usual error of a published estimate.",
            basic=True,
        ),
        Option(
            "cut",
            "number",
            "Fully caught from",
            "The length or age of full capture.  [default: model the rising arm]",
        ),
        Option(
            "time_unit",
            "text",
            "Unit of time",
            "The unit of ages, for counts by age.",
            choices=shared.TIME_UNITS,
            basic=True,
        ),
        shared.SEASONAL,
        *shared.UNITS,
        *shared.CONDITIONS,
        shared.PRESET,
        shared.priors("M", "Z"),
        *shared.SAMPLING,
        *READING,
    ),
    run=_from_here("catch_curve", "run"),
    preview=_from_here("preview", "preview"),
    kind="catch curve",
    pictures=_from_here("figures", "pictures"),
    methods=_from_here("words", "methods"),
)
