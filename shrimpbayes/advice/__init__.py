"""A catch limit, the best effort, mesh and season, forecasts, and the yearly update."""

from shrimpbayes.advice.options import AdviceOptions
from shrimpbayes.catalogue import Task, lazy
from shrimpbayes.options import options_of

ADVISE = Task(
    command="advise",
    title="Advice",
    help="Next year's catch limit, and the best effort, mesh or season that keeps enough spawners.",
    options=options_of(AdviceOptions),
    run=lazy(__name__, "advise", "run"),
    preview=lazy("shrimpbayes.report", "previews", "show_fits"),
)
