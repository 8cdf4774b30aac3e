"""What is said of this analysis in its report."""

from shrimpbayes.results.fit import Fit


def methods(fit: Fit) -> list[str]:
    text = (
        "Numbers of males were calculated backwards by cohort analysis (Pope 1972), with draws of "
        "mating mortality and of the final number. Females started at the estimated sex ratio and "
        "were calculated forwards."
    )
    return [text]
