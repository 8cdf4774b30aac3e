"""What is said of this analysis in its report."""

from shrimpbayes.report.document import Block, Equation
from shrimpbayes.results.fit import Fit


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
