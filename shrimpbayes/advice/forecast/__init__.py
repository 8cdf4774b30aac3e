"""The coming months: sizes, catches and the stock."""

from shrimpbayes.catalogue import Task, lazy
from shrimpbayes.options import CORES as CORES
from shrimpbayes.options import LENGTH_WEIGHT as LENGTH_WEIGHT
from shrimpbayes.options import MATURITY as MATURITY
from shrimpbayes.options import (
    PROB,
    SEED,
    STOCK_FIT,
    Option,
)
from shrimpbayes.options import SAVED as SAVED
from shrimpbayes.options import UNITS as UNITS

FORECAST = Task(
    command="forecast",
    title="Forecast",
    help="Sizes, catches and the stock in the coming months.",
    options=(
        STOCK_FIT,
        Option(
            "months",
            "whole",
            "Months",
            "How many to forecast.  [default: 6]",
            limits=(1, 24),
            basic=True,
        ),
        Option(
            "planned_effort",
            "file",
            "Planned effort",
            "Effort by month, in the fit's unit.  [default: each month's usual]",
            metavar="FILE",
        ),
        Option(
            "planned_catch",
            "number",
            "Planned catch",
            "The catch of all these months, in the fit's unit. Effort is set so as to take it.",
            limits=(1e-9, 1e18),
        ),
        Option(
            "effort_factor",
            "number",
            "Factor on effort",
            "Multiplies the effort.  [default: 1]",
            limits=(0, 10),
            basic=True,
        ),
        Option(
            "closed_season",
            "text",
            "Closed season",
            "A closed season in place of today's.",
            metavar="MM-DD:MM-DD",
            basic=True,
        ),
        Option(
            "target_length",
            "number",
            "Target length",
            "Give the date on which the next strong pulse of recruits reaches this length.",
            basic=True,
        ),
        Option(
            "target_count",
            "number",
            "Target count",
            "The same for a count of whole shrimp per kg.",
            basic=True,
        ),
        PROB,
        SEED,
    ),
    writes=("report.html", "summary.csv"),
    run=lazy(__name__, "forecast", "run"),
    preview=lazy("shrimpbayes.report", "previews", "show_fits"),
)
