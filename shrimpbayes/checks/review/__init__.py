"""The checks that a reviewer asks for, in one report."""

from shrimpbayes.catalogue import Task, lazy
from shrimpbayes.options import CORES, PROB, STOCK_FIT, Option

SCHEDULER = Option(
    "scheduler",
    "text",
    "Scheduler",
    "Run on this Dask cluster.  [default: this machine]",
    metavar="ADDRESS",
)
REVIEW = Task(
    command="review",
    title="Review",
    help="Check a fit as a reviewer would: refit it without its last years and with other priors.",
    options=(STOCK_FIT, PROB, CORES),
    writes=("fit.nc", "report.html", "checks.csv"),
    run=lazy(__name__, "review", "run"),
    preview=lazy("shrimpbayes.report", "previews", "show_fits"),
)
