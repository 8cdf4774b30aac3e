"""What is said of this analysis in its report."""

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.results import small as small_models
from shrimpbayes.results.details import SplitDetails
from shrimpbayes.results.doubts import Doubt
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import interval, rounded
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.results.record import Record
from shrimpbayes.results.verdicts import estimate, estimate_clause, usual_verdict
from shrimpbayes.wording import group_name

ZERO_M = "M was taken as zero"


LEANS_ON_M = (
    "M, and so F and E, lean on the prior for M, which here stands for natural deaths other"
    " than mating."
)
NO_TEST = (
    " That is no test if the catches were divided between the sexes by the ratios that gave M_m."
)
#: An M that is under this share of Z is as good as zero.
_NO_M = 0.002


def verdict(record: Record, prob: float) -> list[str]:
    """The parts of Z and then the usual verdict. Any doubt but an M of zero withholds the parts."""
    judgement = judgement_of(record)
    lines = []
    for group in record.groups:
        if set(judgement.faults([group])) <= {ZERO_M}:
            parts = [
                f"{words} {estimate(record, name, group, prob)}"
                for name, words in (("F", "F is"), ("M", "M"), ("M_m_rate", "M_m"))
                if record.has(name, group)
            ]
            total = estimate_clause(record, "Z", group, prob)
            lines.append(f"{group_name(group)}: {total}, of which {', '.join(parts)}.")
    return lines + usual_verdict(record, prob)


def methods(fit: Fit) -> list[str]:
    text = (
        "Males' total mortality was split as Z = F + M + M_m, by pairing draws of Z with draws of "
        "mating mortality from a separate fit. Pairs that left no room for fishing were dropped."
    )
    if not SplitDetails.of(fit.record).one_m:
        return [text]
    whose = "" if fit.settings["split_of"] == "decline" else ", that of the females"
    return [
        text,
        f"The sexes had one M in each draw{whose}. Their F was left free to differ, as a check of"
        " the assumption on which M_m rests.",
    ]


def data(fit: Fit) -> pd.DataFrame:
    """An empty table, since the data stand in the reports of the two fits."""
    return pd.DataFrame()


def unequal_fishing(females: Array, males: Array, unit: str) -> tuple[str, list[Doubt]]:
    """The gap between the sexes' F in words, and a doubt if its 95% interval leaves out zero.

    The draws are never made to agree. Catches are often divided between the sexes by the very
    ratios that gave M_m, which would then count twice.
    """
    median, lower, upper = interval(males - females, 0.95)
    gap = f"The males' F less the females' is {rounded(median, lower, upper)} {unit}, at 95%"
    if lower <= 0 <= upper:
        return f"{gap}, which does not speak against their sharing F and M.", []
    cause = "less" if median > 0 else "more"
    warning = (
        f"M_m assumes that the sexes share F and M, but mating explains {cause} than the gap"
        " between their Z. Check that the two fits are of one stock and season. If they are, the"
        " sexes differ in F or M, or in where they live, and M_m is wrong."
    )
    return f"{gap}.", [Doubt(warning, "the sexes' F differ, against what M_m assumes")]


def m_doubts(prior: Prior, z: Array, time_unit: str) -> list[Doubt]:
    if prior.quantile(0.95) < _NO_M * np.median(z):
        text = (
            "M was taken as zero, so all deaths but those of mating count as fishing. F is then an"
            " upper limit, and E says nothing of exploitation. Give M a range to judge that."
        )
        return [Doubt(text, ZERO_M)]
    doubts = small_models.natural_mortality_doubts(prior, time_unit)
    if not prior.fixed:
        return doubts
    text = "M was fixed, so the intervals of F and E are too narrow. Give it a range instead."
    return [Doubt(text), *doubts]


def dropped_draws(share: float) -> str:
    return (
        f"In {share:.0%} of the draws natural and mating deaths exceeded Z. They were"
        " dropped, which lowers M. Check M's prior."
    )
