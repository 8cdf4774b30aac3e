"""The sensitivity of any fit that has an E or an M_m, and of a comparison."""

import numpy as np
import pandas as pd

from shrimpbayes.checks.sensitivity.of_stock import of_stock
from shrimpbayes.checks.sensitivity.rows import (
    M_FACTORS,
    e_row,
    table_with_verdicts,
    weighed_interval,
)
from shrimpbayes.comparison.moving_m import FEWEST, priors_of_m, with_m_moved
from shrimpbayes.comparison.result import Comparison
from shrimpbayes.comparison.sensitivity import of_comparison
from shrimpbayes.errors import InputError
from shrimpbayes.methods.mating.mating import mating_again
from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.progress import Progress
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import check_prob
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.results.loo import PARETO_LIMIT


def _of_rates(fit: Fit, prob: float) -> pd.DataFrame:
    """The table for a small model's E, with the prior for M moved."""
    ends = [float(f"{priors_of_m(fit)[0].factor_at(share):.2g}") for share in (0.05, 0.95)]
    variants = {"as fitted": (fit, "")} | {
        f"M's prior × {factor:g}": with_m_moved(fit, factor=factor)
        for factor in sorted({*M_FACTORS, *ends} - {1})
    }
    rows = [
        e_row(group, change, moved.draws("E", group), moved.draws("Z", group), prob, None, trouble)
        for change, (moved, trouble) in variants.items()
        for group in fit.groups
    ]
    return table_with_verdicts(fit, rows)


def _of_mating(fit: Fit, prob: float) -> pd.DataFrame:
    """The table for a mating fit's M_m, under other priors and with fewer animals."""
    from shrimpbayes.sampling.compat import smooth_weights

    prior = Prior(**fit.settings["priors"]["M_m"])
    total = fit.draws("M_m", "all")
    intervals = {"as fitted": weighed_interval(total, prob)}
    for factor in (0.5, 2):
        moved = prior.times(factor)
        logs = np.maximum(moved.log_density(total) - prior.log_density(total), -700)
        weights, k = smooth_weights(logs)
        enough = k <= PARETO_LIMIT and 1 / (weights**2).sum() >= FEWEST
        intervals[f"M_m's prior × {factor:g}"] = (
            weighed_interval(total, prob, weights)
            if enough and prior.support[1] == np.inf
            else weighed_interval(mating_again(fit, moved), prob)
        )
    for share, words in ((1 / 3, "a third"), (0.1, "a tenth")):
        intervals[f"{words} of the animals"] = weighed_interval(
            mating_again(fit, prior, share), prob
        )
    trouble = judgement_of(fit.record).because(["all"])
    return pd.DataFrame(
        {"group": "all", "change": change, "parameter": "M_m", **row, "trouble": trouble}
        for change, row in intervals.items()
    )


def sensitivity(
    fit: Fit | Comparison,
    *,
    prob: float = DEFAULT_PROB,
    cores: int | None = None,
    progress: Progress = False,
) -> pd.DataFrame:
    """E, P(E > 0.5) and the verdict as fitted and under each change, one to a row.

    M's prior is moved. A stock is also fitted without its small or its large animals, and each
    prior's strength is changed by power scaling (Kallioinen et al. 2024). A mating fit gives M_m
    under other priors, and with fewer animals. A comparison gives each stock's estimate and rank,
    and in `attrs["verdict"]` the orders that hold. `trouble` says where a row cannot be trusted.
    """
    check_prob(prob)
    if isinstance(fit, Comparison):
        return of_comparison(fit, progress)
    if not isinstance(fit, Fit):
        raise InputError(f"sensitivity takes a fit or a comparison, not a {type(fit).__name__}.")
    if fit.kind == "lengths":
        return of_stock(fit, prob, cores, progress)
    return _of_mating(fit, prob) if fit.kind == "mating" else _of_rates(fit, prob)
