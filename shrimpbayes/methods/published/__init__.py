"""M, F and E with intervals, from a paper's L∞, K and Z."""

from dataclasses import replace
from functools import partial

from shrimpbayes import options as shared
from shrimpbayes.catalogue import Analysis, lazy
from shrimpbayes.options import Option

_from_here = partial(lazy, __name__)
_PRINTED = [
    Option(
        name,
        "text",
        label,
        f"{label}, with any 95% interval.",
        f"--{name.lower()}",
        "X[:LOWER:UPPER]",
        required=name != "Z",
        basic=True,
    )
    for name, label in (("Linf", "L∞"), ("K", "K per year"), ("Z", "Z per year"))
]

DESCRIPTION = Analysis(
    command="published",
    title="Published estimates",
    help=__doc__,
    options=(
        shared.NAME,
        *_PRINTED,
        *(replace(option, required=True) for option in shared.UNITS),
        *shared.CONDITIONS,
        Option(
            "species",
            "text",
            "Species",
            "Scientific name, for the default prior of M and a check of L∞.",
            metavar="NAME",
            suggestions=lazy("shrimpbayes.priors", "species", "known_species"),
        ),
        shared.priors("M"),
        *shared.SAMPLING,
    ),
    run=_from_here("published", "run"),
    preview=_from_here("preview", "preview"),
    kind="published",
    pictures=lambda fit, prob: (),
    methods=_from_here("words", "methods"),
    from_raw_data=False,
)
