"""What is said of this analysis in its report."""

from shrimpbayes.results.fit import Fit

LONG_EXTRAPOLATION = (
    "Effort never fell below half of its highest, so M is a long extrapolation to no"
    " effort. Add years of light fishing."
)


def methods(fit: Fit) -> list[str]:
    text = (
        "Z was fitted against effort f as M + q f and as M + A exp(−b / f), with log-normal "
        "errors, and the two were compared by leave-one-out cross-validation."
    )
    return [text]
