"""What is said of this analysis in its report."""

from collections.abc import Mapping

from shrimpbayes.priors.distributions import Prior
from shrimpbayes.results.fit import Fit
from shrimpbayes.wording import number

NO_RAW_DATA = "These draws rest on printed estimates and no raw data."
NARROW_INTERVAL = (
    "A catch curve's printed interval leaves out the error in growth, so it is usually too narrow."
)
FIXED_M = "M was fixed, so E's interval is too narrow. Give M a range."
WITH_Z = NO_RAW_DATA + " M, F and E lean on the prior for M."
WITHOUT_Z = NO_RAW_DATA + " There is no Z, so they are only of growth."


def methods(fit: Fit) -> list[str]:
    if "Z" not in fit.record.posterior:
        return ["No raw data were used. Printed L∞ and K were given independent log-normal errors."]
    text = (
        "No raw data were used. Printed L∞, K and Z were given independent log-normal errors, M "
        "was drawn below Z, and F = Z − M and E = F / Z followed."
    )
    return [text]


def unusual_linf(linf: float, unit: str, taxon: str, low: float, high: float) -> str:
    return (
        f"An L∞ of {linf:g} {unit} is far from those published for {taxon}"
        f" ({number(low, 2)} to {number(high, 2)}). Check the kind of length and its unit."
    )


def default_errors(points: Mapping[str, Prior]) -> list[str]:
    return [
        f"{name} has no printed interval, so it was given a log-normal error of SD {prior.b:g}."
        for name, prior in points.items()
        if "default" in prior.source
    ]
