"""What is said of this analysis in its report."""

from shrimpbayes.results.details import CatchCurveDetails
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.quantities import symbol
from shrimpbayes.wording import number

AGES_IN_YEARS = "The ages were taken to be in years; if not, M and E are wrong. Give --time-unit."
ONE_CURVE = (
    "Both sexes were given the same growth curve. Male shrimp are most often smaller, and"
    " their Z then comes out too high. Fit each sex by itself, with --where and its own"
    " growth."
)
STEADY_STATE = (
    "M, F and E lean on the prior for M. A catch curve assumes a steady state, which pulses of"
    " recruits break unless whole years are pooled."
)


def _assumed_errors(fit: Fit) -> list[str]:
    return [
        f"{symbol(name)} was given with no error, and was taken as log-normal with an SD of {sd:g}."
        for name, sd in CatchCurveDetails.of(fit.record).assumed_errors.items()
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


def poor_fit(scatter: float, outside: int, classes: int) -> str:
    return (
        f"The curve explains the counts poorly: they scatter about it by {scatter:.0%}, and"
        f" {outside} of {classes} classes lie outside its 99% predictions."
        " Recruitment may be far from steady, or the gear may miss large animals."
    )


def default_error(name: str, low: float, high: float) -> str:
    return (
        f"{name} has no stated error, so it was given the usual one of a published"
        f" estimate: a 90% range of {number(low)} to {number(high)}. Give your own range"
        " if you know it better."
    )
