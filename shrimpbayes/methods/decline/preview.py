"""What the page shows of the inputs, before they are fitted."""

from typing import Any

from shrimpbayes.reading.records.declines import read_decline
from shrimpbayes.report import previews
from shrimpbayes.report.preview import Preview


def preview(shown: Preview, options: dict[str, Any]) -> None:
    file = options["file"]
    reading = previews.reading_of(options)
    of_effort = {name: options.get(name) for name in ("effort_column", "repeats")}
    rows, what, notes = read_decline(file, reading | of_effort)
    previews.show_table(
        shown, rows, notes, "date" if "date" in rows else "period", "value", what.capitalize()
    )
