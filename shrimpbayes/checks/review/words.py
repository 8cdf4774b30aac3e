"""The sentences of a review: its verdict, its warnings and its methods."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from shrimpbayes.checks.review.checks import FAIL, PASS, TOO_FEW, UNCLEAR, Check
from shrimpbayes.wording import counted

#: A refit with fewer effective draws of E is named in the verdict.
FEW_DRAWS = 50
FAILED_REVIEW = "it failed a check of its review"


BLIND = (
    "Passing is no proof. In simulated fisheries these checks sometimes missed a doubling of M,"
    " or half of the catch going unreported, which looks like poorer recruitment."
)


METHODS = (
    "The model was fitted again to the data up to each of the peels' ends. Mohn's rho is the mean"
    " of (peel − full) / full for the medians over each peel's last twelve months, and its limits"
    " are those of Hurtado-Ferro et al. 2015. Each peel was projected to the next peel's end, at"
    " the recorded effort. MASE is the mean absolute log error"
    " of those forecasts over that of the usual value for the season, or for yearly data the last"
    " value. Carvalho et al. (2021) always use the last value, which is easier to beat in a"
    " seasonal fishery. The runs test is exact and one-sided, on the signs of the residuals once"
    " the fitted AR(1) is taken out; lengths are judged by each sample's mean. The odds of a step"
    " are the height of the posterior's peak if recorded catch rates, or M, halved or doubled from"
    " some period on, averaged over the last 36"
    " periods, over its height with no step. Each refit has 400 draws and was not run on to"
    " convergence, so its interval is rough."
)


def _months_between_peels(table: pd.DataFrame) -> int:
    ends = np.unique(np.array(table["before"], "datetime64[M]"))
    return int(np.diff(ends).astype(int).min(initial=12))


def failure(check: Check) -> str:
    return (
        f"Failed in review: {check.check} ({check.of}) is {check.value:.3g}. To pass:"
        f" {check.passes_if}."
    )


def verdict(
    checks: pd.DataFrame, retrospective: pd.DataFrame, roughest: Sequence[str], fit_name: str
) -> list[str]:
    """How many checks passed, and what follows.

    `roughest` names the refits with few draws, and `fit_name` is what the sentences call the fit.
    """
    tally = Counter(checks["result"])
    counts = [f"{tally[PASS]} passed", f"{tally[FAIL]} failed"]
    if tally[UNCLEAR]:
        counts.append(f"{tally[UNCLEAR]} missed the limit by no more than chance could")
    if tally[TOO_FEW]:
        counts.append(f"{tally[TOO_FEW]} had too few data")
    lines = [f"Of {len(checks)} checks, {', '.join(counts[:-1])} and {counts[-1]}."]
    months = _months_between_peels(retrospective) if len(retrospective) else 12
    if months < 12:
        lines.append(
            f"The peels are {counted(months, 'month')} apart, and Mohn's limits were made for"
            " years. Short peels change a fit less, so passing says less."
        )
    if tally[FAIL]:
        lines.append(f"So nothing may be concluded from {fit_name}. See the warnings.")
    if roughest:
        lines.append(
            f"These refits have under {FEW_DRAWS} effective draws of E, so their checks may pass or"
            f" fail by chance: {'; '.join(roughest)}."
        )
    return [*lines, BLIND]
