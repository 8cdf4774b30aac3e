"""What is said of this analysis in its report."""

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import per
from shrimpbayes.results.details import DeclineDetails
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import interval, rounded
from shrimpbayes.wording import listed

#: By the kind of index, what its decline assumes.
CAVEATS = {
    "count": "Catches fall at the rate Z only if effort is steady and no recruits arrive.",
    "cpue": "CPUE falls at the rate Z only if catchability is steady and no recruits arrive.",
    "recaptured": (
        "Deaths from tagging, lost tags and emigration all count as Z here, so it is an upper"
        " bound."
    ),
}


def methods(fit: Fit) -> list[str]:
    details = DeclineDetails.of(fit.record)
    errors = "negative binomial counts" if details.counts else "log-normal errors"
    also = "" if details.counts else ", and correlated errors in each period"
    return [
        f"Z {per(fit.settings['time_unit'])} was estimated as minus the slope of the log index"
        f" against time, with {errors}.",
        "Years or releases were partly pooled." if "Z_sd" in fit.record.posterior else "",
        f"The sexes of one year had correlated slopes{also}." if details.paired else "",
    ]


def repeated_ratios(series: list[str]) -> str:
    return (
        f"The sex ratios of {listed(series)} repeat those of another year, so the catch was"
        " probably divided by one set of ratios. That set was counted once: the males of those"
        " years follow from their females."
    )


def no_clear_fall(p_rising: float) -> str:
    return (
        "The index does not clearly fall (the probability that it rises is"
        f" {p_rising:.0%}), so this is no estimate of Z. Use only the periods after"
        " recruitment has ended."
    )


def gap_between_sexes(males_less_females: Array, time_unit: str) -> str:
    gap = rounded(*interval(males_less_females, 0.95))
    return f"The males' Z less the females' is {gap} {per(time_unit)}, at 95%."
