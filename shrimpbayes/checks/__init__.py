"""Whether a fit can be trusted: its review, its sensitivity, and rival models."""

from dataclasses import replace

from shrimpbayes.catalogue import Task, lazy
from shrimpbayes.options import (
    CORES,
    PROB,
    SAVED,
    Option,
)
from shrimpbayes.options import LENGTH_WEIGHT as LENGTH_WEIGHT
from shrimpbayes.options import MATURITY as MATURITY
from shrimpbayes.options import SEED as SEED
from shrimpbayes.options import STOCK_FIT as STOCK_FIT
from shrimpbayes.options import UNITS as UNITS

SENSITIVITY = Task(
    command="sensitivity",
    title="Sensitivity",
    help="How E and the verdict move with the priors and the ends of the data.\n\nFor several"
    " stocks use `compare --sensitivity`.",
    options=(replace(SAVED, needs=("E", "M_m")), PROB, CORES),
    writes=("sensitivity.csv",),
    adds_to_folder=True,
    run=lazy(__name__, "single_tables", "run_sensitivity"),
    preview=lazy("shrimpbayes.report", "previews", "show_fits"),
)
COMPARE_MODELS = Task(
    command="compare-models",
    title="Compare models",
    help="Rank rival models of the same samples by leave-one-out.",
    options=(
        Option(
            "files",
            "folders",
            "Rival fits",
            "Two or more fits of the same lengths.",
            "",
            "A.nc B.nc ...",
            required=True,
            kinds=("lengths",),
        ),
        Option(
            "no_refit",
            "switch",
            "No refit",
            "Do not refit where importance sampling is unreliable.",
        ),
    ),
    writes=("loo.csv",),
    adds_to_folder=True,
    run=lazy(__name__, "single_tables", "run_compare_models"),
)
