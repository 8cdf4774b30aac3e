"""Take mating mortality out of the males' F and E."""

from functools import partial

from shrimpbayes import options as shared
from shrimpbayes.catalogue import Analysis, lazy
from shrimpbayes.options import Option

_from_here = partial(lazy, __name__)

DESCRIPTION = Analysis(
    command="split",
    title="Mortality by sex",
    help=__doc__,
    options=(
        Option(
            "fit",
            "fit",
            "Fit",
            "A fit of both sexes.",
            "",
            "FIT.nc",
            required=True,
            basic=True,
            kinds=("lengths", "catch curve", "decline"),
        ),
        shared.MATING_FIT,
        shared.NATURAL,
        shared.SEED,
    ),
    run=_from_here("split_mortality", "run"),
    preview=lazy("shrimpbayes.report", "previews", "show_fits"),
    kind="split",
    pictures=_from_here("figures", "pictures"),
    verdict=_from_here("words", "verdict"),
    methods=_from_here("words", "methods"),
    data=_from_here("words", "data"),
)
