"""Growth, mortality and exploitation from lengths, and any catches, surveys and tags."""

from dataclasses import replace
from functools import partial

from shrimpbayes import options as shared
from shrimpbayes.catalogue import Analysis, lazy
from shrimpbayes.reading.options import READING, WEIGHT_UNIT
from shrimpbayes.reading.records.options import RECORD_READING
from shrimpbayes.stock.inputs.options import MODEL_OPTIONS, PRIOR_FROM, UPDATE

_from_here = partial(lazy, __name__)

DESCRIPTION = Analysis(
    command="fit",
    title="Growth, mortality and exploitation",
    help=f"{__doc__}\n\n"
    "FILE holds the lengths, or is a settings file (.toml) that names them. With --catch or "
    "--survey-lengths it may be left out.",
    options=(
        replace(shared.TABLE, label="Lengths", help="The lengths by date.", required=False),
        shared.NAME,
        *shared.UNITS,
        *MODEL_OPTIONS,
        PRIOR_FROM,
        UPDATE,
        shared.CORES,
        *RECORD_READING,
        WEIGHT_UNIT,
        *READING,
    ),
    run=_from_here("assess", "run"),
    preview=_from_here("preview", "preview"),
    kind="lengths",
    tables=(
        ("changes", "This fit beside the earlier one, with 95% intervals."),
        ("last_forecast", "The earlier fit's forecast at the recorded effort, and what came."),
    ),
    prior_predictions=_from_here("fitting.fit_arrays", "prior_predictions"),
    pictures=_from_here("figures.gallery", "pictures"),
    methods=_from_here("text.sections", "methods"),
    computation_notes=_from_here("text.sections", "search"),
)
