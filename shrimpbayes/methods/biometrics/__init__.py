"""Length-weight, total length, maturity, size by sex, sex ratio and recruits."""

from functools import partial

from shrimpbayes import options as shared
from shrimpbayes.catalogue import Analysis, lazy
from shrimpbayes.options import Option
from shrimpbayes.reading.options import READING, WEIGHT_UNIT

_from_here = partial(lazy, __name__)

DESCRIPTION = Analysis(
    command="biometrics",
    title="Biometrics",
    help=__doc__,
    options=(
        shared.TABLE,
        shared.NAME,
        Option(
            "recruit_length",
            "texts",
            "Length of recruits",
            "Animals below this are recruits: 26, or M=26 and F=28.",
            metavar="[SEX=]LENGTH",
            basic=True,
        ),
        shared.MATURE_STAGES,
        *shared.UNITS,
        WEIGHT_UNIT,
        *shared.SAMPLING,
        *READING,
    ),
    run=_from_here("biometrics", "run"),
    preview=_from_here("preview", "preview"),
    kind="biometrics",
    pictures=_from_here("figures", "pictures"),
    methods=_from_here("words", "methods"),
    tables=(
        (
            "sex_ratio",
            "Each month's χ² test of an even ratio, beside the probability of more females.",
        ),
        ("sex_ratio_by_size", "The same test for each class of length."),
        ("samples_by_month", "The animals of each month and sex, and their lengths."),
    ),
    joint=True,
)
