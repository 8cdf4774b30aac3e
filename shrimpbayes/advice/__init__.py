"""A catch limit, the best effort, mesh and season, forecasts, and the yearly update."""

from dataclasses import replace

from shrimpbayes.catalogue import Task, later
from shrimpbayes.options import CORES as CORES
from shrimpbayes.options import (
    LENGTH_WEIGHT,
    MATURITY,
    PROB,
    SAVED,
    SEED,
    Option,
)
from shrimpbayes.options import STOCK_FIT as STOCK_FIT
from shrimpbayes.options import UNITS as UNITS

#: For a fit with five years of catches.
_OUTLOOK = (
    Option(
        "risk",
        "number",
        "Risk of the limit",
        "The probability that the catch limit passes the target F.  [default: 0.35]",
        metavar="SHARE",
        limits=(0.01, 0.5),
        basic=True,
    ),
    Option(
        "steepness",
        "text",
        "Steepness",
        "The share of the recruits left when a fifth of the spawners are: a range or a value.",
        metavar="LOW:HIGH",
    ),
    Option(
        "trigger",
        "number",
        "Spawners that lower the limit",
        "The limit is lowered under this multiple of the spawners' reference point."
        "  [default: 0.5]",
        limits=(0, 3),
    ),
    Option(
        "catch_options",
        "numbers",
        "Your options of catch",
        "A yearly catch, in the fit's unit, for the table of options; may be repeated.",
        "--catch-option",
        limits=(0, 1e18),
        size=0,
    ),
    Option(
        "effort_options",
        "numbers",
        "Your options of effort",
        "A multiple of today's effort for the table of options; may be repeated.",
        "--effort-option",
        limits=(0, 10),
        size=0,
    ),
    Option(
        "steady_effort",
        "number",
        "Rule of steady effort",
        "Its effort, and that of the rule that closes the season, over today's.  [default: 1]",
        limits=(0, 10),
    ),
    Option(
        "steady_catch",
        "number",
        "Rule of steady catch",
        "Its yearly quota, in the fit's unit.  [default: today's catch]",
        limits=(1e-9, 1e18),
    ),
    Option(
        "close_at",
        "number",
        "Rule of closing the season",
        "It closes under this share of the usual catch rate.  [default: 0.6]",
        metavar="SHARE",
        limits=(0, 2),
    ),
)
ADVISE = Task(
    command="advise",
    title="Advice",
    help="Next year's catch limit, and the best effort, mesh or season that keeps enough spawners.",
    options=(
        replace(SAVED, kinds=("lengths", "split"), needs=("L50",)),
        MATURITY,
        Option(
            "spr_limit",
            "number",
            "Limit on SPR",
            "The share of the unfished spawners per recruit to keep.  [default: 0.3]",
            metavar="SHARE",
            limits=(0.01, 0.99),
            basic=True,
        ),
        LENGTH_WEIGHT,
        Option(
            "prices",
            "pairs",
            "Prices",
            "The price by weight of the grade that starts at this length.",
            "--price",
            "LENGTH=PRICE",
        ),
        Option(
            "effort",
            "numbers",
            "Efforts to try",
            "A multiple of today's effort to try; may be repeated.",
            size=0,
        ),
        Option(
            "l50",
            "numbers",
            "L50s to try",
            "A multiple of today's L50 to try; may be repeated.",
            limits=(0, 10),
            size=0,
        ),
        Option(
            "first_capture",
            "number",
            "Length at first capture to try",
            "The length at which half are caught, in the unit of the lengths.",
            metavar="LENGTH",
            limits=(1e-3, 1e4),
            basic=True,
        ),
        Option(
            "mesh",
            "numbers",
            "Mesh to try (mm)",
            "Today's mesh, and another. The length at first capture moves in proportion.",
            metavar="TODAY NEW",
            limits=(0.1, 1000),
            size=2,
            basic=True,
        ),
        Option(
            "closed_seasons",
            "texts",
            "Closed seasons to try",
            "A closed season to try in place of today's.",
            "--closed-season",
            "MM-DD:MM-DD",
            basic=True,
        ),
        *_OUTLOOK,
        PROB,
        SEED,
    ),
    run=later(__name__, "advise", "run"),
    preview=later("shrimpbayes.report", "previews", "show_fits"),
)
