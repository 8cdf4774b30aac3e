"""Stocks side by side, and stocks of one species joined."""

from dataclasses import replace

from shrimpbayes.catalogue import Task as Task
from shrimpbayes.catalogue import lazy as lazy
from shrimpbayes.options import CORES as CORES
from shrimpbayes.options import LENGTH_WEIGHT as LENGTH_WEIGHT
from shrimpbayes.options import MATURITY as MATURITY
from shrimpbayes.options import PROB as PROB
from shrimpbayes.options import SAVED as SAVED
from shrimpbayes.options import (
    SEED,
    UNITS,
    Option,
)
from shrimpbayes.options import STOCK_FIT as STOCK_FIT

SHARED_M = Option(
    "shared_m",
    "switch",
    "Shared error in M",
    "Whether all stocks share the error of the M formula.  [default: only the sexes of a fit]",
    flags={
        "--shared-m": (
            True,
            "Pair the draws by their error in M. This is too sure: use --one-species.",
        ),
        "--independent-m": (False, "Not even sexes that were fitted apart share it."),
    },
)
ONE_SPECIES = (
    Option(
        "one_species",
        "switch",
        "One species",
        "Let the stocks share what they know of growth and M.",
    ),
    Option(
        "spread",
        "pairs",
        "Spread between stocks",
        "With --one-species, a prior for the SD between stocks of log Linf, K or M, such as"
        " K=0.1:0.3.",
        "--spread",
        "NAME=PRIOR",
    ),
)
COMPARING = (
    Option(
        "parameter", "text", "Compare on", "What to compare, as summary.csv names it.  [default: E]"
    ),
    Option(
        "above",
        "number",
        "Threshold",
        "Give the probability of exceeding this.  [default: 0.5 for E]",
    ),
    *ONE_SPECIES,
    SHARED_M,
    Option(
        "names",
        "texts",
        "Names",
        "Each stock's name, in their order; may be repeated.  [default: their own]",
        "--name",
        "NAME",
    ),
    Option(
        "sensitivity", "switch", "Sensitivity", "Add how the order moves with the priors for M."
    ),
    replace(UNITS[0], help="The kind of length in a published table that does not say."),
    SEED,
)
