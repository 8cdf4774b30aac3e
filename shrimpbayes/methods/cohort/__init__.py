"""Numbers and F by period, by Pope's cohort analysis."""

from dataclasses import replace
from functools import partial

from shrimpbayes import options as shared
from shrimpbayes.catalogue import Analysis, lazy
from shrimpbayes.options import Option
from shrimpbayes.reading.options import TABLE_READING

_from_here = partial(lazy, __name__)

DESCRIPTION = Analysis(
    command="cohort",
    title="Cohort analysis",
    help=__doc__,
    options=(
        shared.TABLE,
        shared.NAME,
        replace(shared.MATING_FIT, required=False, help="A fit from `mating`.  [required]"),
        Option(
            "harvest_rate",
            "text",
            "Last harvest rate",
            "The last catch of males over the males left, such as 0.15:0.3.",
            metavar="PRIOR",
            basic=True,
        ),
        Option(
            "final_males",
            "text",
            "Males left",
            "Or the males left, in the catches' unit.",
            metavar="PRIOR",
            basic=True,
        ),
        shared.NATURAL,
        *shared.SAMPLING,
        *TABLE_READING,
    ),
    run=_from_here("cohort_analysis", "run"),
    preview=_from_here("preview", "preview"),
    kind="cohort",
    pictures=lambda fit, prob: (),
    methods=_from_here("words", "methods"),
    joint=True,
)
