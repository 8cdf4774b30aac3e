"""What is said of this analysis in its report."""

from shrimpbayes.biology.units import per
from shrimpbayes.results.fit import Fit

FIXED_FINAL = (
    "The final number of males was fixed, so these intervals are too narrow. Give it a range."
)


def methods(fit: Fit) -> list[str]:
    text = (
        "Numbers of males were calculated backwards by cohort analysis (Pope 1972), with draws of "
        "mating mortality and of the final number. Females started at the estimated sex ratio and "
        "were calculated forwards."
    )
    return [text]


def dropped_draws(share: float) -> str:
    return (
        f"In {share:.0%} of the draws the catch of females was larger than the stock. Those"
        " draws were dropped, and the last periods' F is very uncertain."
    )


def fixed_natural_mortality(rate: float, time_unit: str) -> str:
    return (
        f"Natural mortality besides mating was taken as exactly {rate:g} {per(time_unit)};"
        " more would mean more animals and a lower F."
    )
