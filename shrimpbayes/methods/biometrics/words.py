"""What is said of this analysis in its report."""

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.classical.sex_ratio import chi_square
from shrimpbayes.report.document import Block, Equation
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import interval, percent, rounded
from shrimpbayes.wording import group_name, p_in_words

UNDATED = (
    "The animals have no dates, and were taken as one sample. How much another would differ"
    " comes from a prior."
)
MONTHLY_SHARES = (
    "A month's share is that of the animals sampled; another haul may differ by more than"
    " its interval."
)


def methods(fit: Fit) -> list[Block]:
    has = fit.record.posterior
    blocks = list[Block]()
    lines = {
        "weight_b": "log weight on log length (W = a L^b)",
        "tl_slope": "total length on carapace length",
    }
    if fitted := [words for name, words in lines.items() if name in has]:
        blocks.append(
            f"Normal regressions of {' and of '.join(fitted)} were fitted with random effects of"
            " the samples on level and slope."
        )
    if "mean_length" in has:
        blocks.append("Mean length was estimated with a random effect of each month.")
    if "female_share" in has:
        blocks.append(
            "The females among the sexed animals of each month were beta-binomial. An even sex"
            " ratio was also tested by χ², on one degree of freedom."
        )
    if "maturity" in has:
        blocks += [
            "The animals in the mature stages were binomial, with the share",
            Equation(r"P(L) = \frac{1}{1 + 9^{(L_m - L)/w}}"),
            "at length L, where Lm is the length at which half are mature, and w the range from a"
            " quarter to three quarters. Lm had a log-normal random effect of each month.",
        ]
    return blocks


def findings(groups: dict[str, dict[str, Array]]) -> list[str]:
    """Sentences on whether b is below 3, and on how the sexes differ in b and in mean length."""
    sentences = [
        f"{group_name(group)}: the probability that b is below 3 is"
        f" {percent(float(np.mean(values['weight_b'] < 3)))}."
        for group, values in groups.items()
        if "weight_b" in values
    ]
    for key, label in (("weight_b", "b"), ("mean_length", "mean length")):
        if all(key in groups.get(sex, {}) for sex in "FM"):
            gap = groups["F"][key] - groups["M"][key]
            sentences.append(
                f"Females' {label} less males' is {rounded(*interval(gap, 0.95))}, at 95%; the"
                f" probability that females' is larger is {percent(float(np.mean(gap > 0)))}."
            )
    return sentences


def sex_ratio_finding(females: int, males: int) -> str:
    statistic, p_value = chi_square(females, males)
    return (
        f"In all there are {females:,} females and {males:,} males"
        f" (χ² = {statistic:.2f}, {p_in_words(p_value)}). That test takes no account of how"
        " samples differ."
    )
