"""What the page shows of the inputs, before they are fitted."""

from typing import Any

from shrimpbayes.methods.published.published import run
from shrimpbayes.report.preview import Preview
from shrimpbayes.results.quantities import symbol
from shrimpbayes.wording import number


def preview(shown: Preview, options: dict[str, Any]) -> None:
    fit = run(lambda stage: None, **options)
    priors = fit.tables["priors"].to_dict("records")
    shown.facts["file"] = [
        (
            symbol(row["parameter"]),
            f"taken as {number(row['lower'])} to {number(row['upper'])}, with a probability of 90%",
        )
        for row in priors
    ]
    shown.notes += fit.notes
