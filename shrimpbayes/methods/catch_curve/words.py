"""What is said of this analysis in its report."""

from shrimpbayes.results.fit import Fit
from shrimpbayes.results.quantities import symbol


def _assumed_errors(fit: Fit) -> list[str]:
    return [
        f"{symbol(name)} was given with no error, and was taken as log-normal with an SD of {sd:g}."
        for name, sd in fit.record.details.get("assumed_errors", {}).items()
    ]


def methods(fit: Fit) -> list[str]:
    settings = fit.settings
    converted = "measure" in settings
    return [
        "Z was estimated from a"
        f" {'length-converted catch curve' if converted else 'catch curve by age'} with negative"
        " binomial counts"
        + (
            ", sliced along the seasonal growth curve (Pauly 1990)."
            if converted and settings["seasonal"]
            else "."
        ),
        (
            f"Animals were taken as fully caught from {settings['cut']:g} onwards."
            if settings["cut"] is not None
            else "The rising arm was modelled by logistic selectivity."
        ),
        *_assumed_errors(fit),
        "The curve was fitted for many draws of growth, and the results were pooled."
        if converted
        else "",
        "An error was allowed for departures from a steady state.",
    ]
