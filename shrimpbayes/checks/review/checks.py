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
    return TOO_FEW if not enough else FAIL if failed else PASS


def retrospective(table: pd.DataFrame) -> list[Check]:
    """`table` has each peel's `median`, and the whole fit's `full` with its interval."""
    limits = "−0.22 to 0.30, the limits for yearly peels of biomass (Hurtado-Ferro et al. 2015)"
    if not len(table):
        return [Check("Mohn's rho", "F", np.nan, limits, TOO_FEW)]
    checks = []
    for name, own in table.groupby("parameter", sort=False):
        rho = float((own["median"] / own["full"] - 1).mean())
        enough = len(own) >= 3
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
    """A handful of values often gives a MASE over one by chance, which is then no failure."""
    if not len(table):
        return [Check("MASE", "all sources", np.nan, "under 1", TOO_FEW)]
    checks = []
    for source, own in table.groupby("source", sort=False):
        ours, naive = (np.abs(np.log(own[name] / own["observed"])) for name in ("median", "naive"))
        mase = float(ours.mean() / naive.mean())
        enough = len(own) >= 5
        result = _result(mase >= 1, enough)
        if result == FAIL and stats.ttest_rel(ours, naive, alternative="greater").pvalue >= 0.05:
            result = UNCLEAR
        passes = "under 1, against the usual value for the season; it fails if over 1 with p < 0.05"
        checks.append(Check("MASE", str(source), mase, passes, result))
        inside = own["observed"].between(own["lower"], own["upper"])
        few = stats.binom.cdf(inside.sum(), len(own), prob) < 0.01
        checks.append(
            Check(
                "Share inside the forecasts' intervals",
                str(source),
                float(inside.mean()),
                f"near {prob:g} or more; it fails if less with p < 0.01",
                _result(few, enough),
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
        more = (runs + 1) // 2 - 1
        fewer = runs // 2 - 1
        ways += comb(up - 1, more) * comb(down - 1, fewer) + comb(up - 1, fewer) * comb(
            down - 1, more
        )
    return ways / comb(up + down, up)


def residuals(sources: list[FittedSeries]) -> list[Check]:
    """The level of the tests is shared among the sources (Bonferroni)."""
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


def steps(found: list[Step]) -> list[Check]:
    """Where there is no step, a Bayes factor passes 20 at most one time in 20."""
    return [
        Check(
            f"Odds of a step in {step.what}",
            f"{step.source}, likeliest {step.likeliest}" if step.likeliest else step.source,
            step.ratio,
            "under 20, which chance passes about one time in 20 at most",
            _result(step.ratio >= 20, bool(step.likeliest)),
        )
        for step in found
    ]


def refits(table: pd.DataFrame) -> list[Check]:
    """`table` has E as fitted, in its first row, and then in each refit."""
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
        side = np.sign(fitted["p_above"] - 0.5) * (abs(fitted["p_above"] - 0.5) >= 0.3)
        reversed_ = (side * (changed["p_above"] - 0.5) <= -0.3).any()
        most = float((changed["median"] - fitted["median"]).abs().max())
        checks.append(
            Check(
                "The most that E moves",
                "the prior for M and the ends of the lengths",
                most,
                "no change reverses a verdict",
                _result(reversed_),
            )
        )
    return checks
