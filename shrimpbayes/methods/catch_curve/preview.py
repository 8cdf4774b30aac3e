"""What the page shows of the inputs, before they are fitted."""

from typing import Any

from shrimpbayes.reading import small_tables
from shrimpbayes.report import previews
from shrimpbayes.report.preview import Preview


def preview(shown: Preview, options: dict[str, Any]) -> None:
    file = options["file"]
    reading = previews.reading_of(options)
    if options.keys() & {"growth", "growth_fit", "measure"} or not small_tables.has_ages(
        file, reading
    ):
        previews.show_lengths(shown, options, undated=True)
    else:
        previews.show_table(
            shown, *small_tables.read_ages(file, reading), "age", "count", "Animals"
        )
