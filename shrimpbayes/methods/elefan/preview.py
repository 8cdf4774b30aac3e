"""What the page shows of the inputs, before they are fitted."""

from typing import Any

from shrimpbayes.report import previews
from shrimpbayes.report.preview import Preview


def preview(shown: Preview, options: dict[str, Any]) -> None:
    previews.show_lengths(shown, options)
