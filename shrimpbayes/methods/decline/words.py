"""What is said of this analysis in its report."""

from shrimpbayes.biology.units import per
from shrimpbayes.results.fit import Fit


def methods(fit: Fit) -> list[str]:
    details = fit.record.details
    errors = "negative binomial counts" if details["counts"] else "log-normal errors"
    also = "" if details["counts"] else ", and correlated errors in each period"
    return [
        f"Z {per(fit.settings['time_unit'])} was estimated as minus the slope of the log index"
        f" against time, with {errors}.",
        "Years or releases were partly pooled." if "Z_sd" in fit.record.posterior else "",
        f"The sexes of one year had correlated slopes{also}." if "paired" in details else "",
    ]
