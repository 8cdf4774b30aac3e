"""What the page shows of the inputs, before they are fitted."""

from typing import Any

from shrimpbayes.reading import small_tables
from shrimpbayes.report import previews
from shrimpbayes.report.preview import Preview


def preview(shown: Preview, options: dict[str, Any]) -> None:
    file = options["file"]
    reading = previews.reading_of(options)
    previews.show_sexes(shown, *small_tables.read_catch_by_sex(file, reading), "Catch")
