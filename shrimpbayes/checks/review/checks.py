"""Each check's figure of merit, its threshold, and pass, fail or too few data."""

from math import comb
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from shrimpbayes.biology.types import Array
from shrimpbayes.checks.review.steps import Step
from shrimpbayes.stock.interface import FittedSeries

PASS = "pass"
FAIL = "fail"
TOO_FEW = "too few data"
#: Past its limit, but by no more than chance often gives.
UNCLEAR = "unclear"
RHO_LIMITS = (-0.22, 0.30)


class Check(NamedTuple):
    check: str
    of: str
    value: float
    passes_if: str
    result: str


def _result(failed: bool, enough: bool = True) -> str:
    if not enough:
        return TOO_FEW
    return FAIL if failed else PASS


def retrospective(table: pd.DataFrame) -> list[Check]:
    """Mohn's rho for each parameter.

    `table` has each peel's `median`, and the whole fit's in `full`.
    """
    limits = "−0.22 to 0.30, the limits for yearly peels of biomass (Hurtado-Ferro et al. 2015)"
    if not len(table):
        return [Check("Mohn's rho", "F", np.nan, limits, TOO_FEW)]
    checks = []
    for name, peels in table.groupby("parameter", sort=False):
        rho = float((peels["median"] / peels["full"] - 1).mean())
        enough = len(peels) >= 3
        checks.append(
            Check(
                "Mohn's rho",
                str(name),
                rho,
                limits,
                _result(not RHO_LIMITS[0] <= rho <= RHO_LIMITS[1], enough),
            )
        )
    return checks


def hindcast(table: pd.DataFrame, prob: float) -> list[Check]:
    """Each source's MASE, and the share of its values inside the forecasts' intervals.

    A handful of values often gives a MASE over one by chance, which is then no failure.
    """
    if not len(table):
        return [Check("MASE", "all sources", np.nan, "under 1", TOO_FEW)]
    checks = []
    for source, rows in table.groupby("source", sort=False):
        errors = np.abs(np.log(rows["median"] / rows["observed"]))
        naive_errors = np.abs(np.log(rows["naive"] / rows["observed"]))
        mase = float(errors.mean() / naive_errors.mean())
        enough = len(rows) >= 5
        result = _result(mase >= 1, enough)
        if (
            result == FAIL
            and stats.ttest_rel(errors, naive_errors, alternative="greater").pvalue >= 0.05
        ):
            result = UNCLEAR
        passes = "under 1, against the usual value for the season; it fails if over 1 with p < 0.05"
        checks.append(Check("MASE", str(source), mase, passes, result))
        inside = rows["observed"].between(rows["lower"], rows["upper"])
        too_few_inside = stats.binom.cdf(inside.sum(), len(rows), prob) < 0.01
        checks.append(
            Check(
                "Share inside the forecasts' intervals",
                str(source),
                float(inside.mean()),
                f"near {prob:g} or more; it fails if less with p < 0.01",
                _result(too_few_inside, enough),
            )
        )
    return checks


def runs_probability(positive: Array) -> float:
    """The exact probability of so few runs, if the signs came in a random order."""
    up = int(positive.sum())
    down = int((~positive).sum())
    if not (up and down):
        return 0.5 ** (len(positive) - 1)
    ways = 0
    for runs in range(2, int((positive[1:] != positive[:-1]).sum()) + 2):
        # The runs of one sign are split at `most_cuts` places, and the other's at `fewest_cuts`.
        most_cuts = (runs + 1) // 2 - 1
        fewest_cuts = runs // 2 - 1
        ways += comb(up - 1, most_cuts) * comb(down - 1, fewest_cuts)
        ways += comb(up - 1, fewest_cuts) * comb(down - 1, most_cuts)
    return ways / comb(up + down, up)


def residuals(sources: list[FittedSeries]) -> list[Check]:
    """A runs test and a posterior predictive check of each source.

    The level of the tests is shared among the sources (Bonferroni).
    """
    checks = []
    level = 0.05 / len(sources)
    for source in sources:
        enough = len(source.dates) >= 8
        runs = runs_probability(source.innovations > 0)
        checks.append(
            Check(
                "Runs test, p",
                source.name,
                runs,
                f"at least {level:.3g}, which is 0.05 over the number of sources",
                _result(runs < level, enough),
            )
        )
        replicated = (source.standardised(source.predicted) ** 2).sum(axis=-1)
        worse = float(np.mean(replicated >= (source.residuals**2).sum()))
        checks.append(
            Check(
                "Posterior predictive p of the squared residuals",
                source.name,
                worse,
                f"at least {level:.3g}",
                _result(worse < level, enough),
            )
        )
    return checks


def steps(tried: list[Step]) -> list[Check]:
    """The check of each step. Where there is none, its odds pass 20 at most one time in 20."""
    return [
        Check(
            f"Odds of a step in {step.what}",
            f"{step.source}, likeliest {step.likeliest}" if step.likeliest else step.source,
            step.ratio,
            "under 20, which chance passes about one time in 20 at most",
            _result(step.ratio >= 20, bool(step.likeliest)),
        )
        for step in tried
    ]


def refits(table: pd.DataFrame) -> list[Check]:
    """Whether E holds with each source left out, and under each change of the priors or data.

    `table` has E as fitted in its first row, and then in each refit.
    """
    fitted = table.iloc[0]
    checks = []
    for row in table[table["kind"] == "left out"].to_dict("records"):
        apart = row["lower"] > fitted["upper"] or row["upper"] < fitted["lower"]
        checks.append(
            Check(
                "E with one source left out",
                row["change"],
                row["median"],
                "its interval meets the fit's",
                _result(apart),
            )
        )
    changed = table[table["kind"] == "sensitivity"]
    if len(changed):
        leaning = fitted["p_above"] - 0.5
        side = np.sign(leaning) if abs(leaning) >= 0.3 else 0  # an undecided fit has no side
        reversed_ = (side * (changed["p_above"] - 0.5) <= -0.3).any()
        largest_move = float((changed["median"] - fitted["median"]).abs().max())
        checks.append(
            Check(
                "The most that E moves",
                "the prior for M and the ends of the lengths",
                largest_move,
                "no change reverses a verdict",
                _result(reversed_),
            )
        )
    return checks
