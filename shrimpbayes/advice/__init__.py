"""A catch limit, the best effort, mesh and season, forecasts, and the yearly update."""

from shrimpbayes.advice.options import AdviceOptions
from shrimpbayes.catalogue import Task, later
from shrimpbayes.options import options_of

ADVISE = Task(
    command="advise",
    title="Advice",
    help="Next year's catch limit, and the best effort, mesh or season that keeps enough spawners.",
    options=options_of(AdviceOptions),
    run=later(__name__, "advise", "run"),
    preview=later("shrimpbayes.report", "previews", "show_fits"),
)
