"""What is said of this analysis in its report."""

from shrimpbayes.results.fit import Fit


def methods(fit: Fit) -> list[str]:
    if "Z" not in fit.record.posterior:
        return ["No raw data were used. Printed L∞ and K were given independent log-normal errors."]
    text = (
        "No raw data were used. Printed L∞, K and Z were given independent log-normal errors, M "
        "was drawn below Z, and F = Z − M and E = F / Z followed."
    )
    return [text]
