"""Leave-one-out comparison of rival models of the same data."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from shrimpbayes.errors import InputError
from shrimpbayes.results.details import StockDetails
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.loo import PARETO_LIMIT, leave_one_out, ranking
from shrimpbayes.results.record import is_users_run
from shrimpbayes.stock.interface import (
    Posterior,
    earlier_draws,
    other_model,
    stored_designs,
)
from shrimpbayes.stock.interface import refit as refit_variants


def _refit_unreliable(fit: Fit, points: pd.DataFrame) -> pd.DataFrame:
    """Replace each unreliable estimate by a fit in which that sample has no animals."""
    designs = stored_designs(fit)
    samples = fit.tables["samples"]
    places = samples.groupby("group").cumcount()
    jobs = {}
    for row in np.flatnonzero(~(points["k"] <= PARETO_LIMIT)):
        design = designs[samples["group"][row]]
        jobs[str(row)] = design.changing(
            design.sampled, frequencies=design.sampled.frequencies.emptied(places[row])
        )

    def score(row: str, posterior: Posterior) -> float:
        design = posterior.design
        full = design.changing(
            design.sampled, frequencies=designs[samples["group"][int(row)]].sampled.frequencies
        )
        logs = posterior.log_likelihood(full)[..., places[int(row)]]
        return float(logsumexp(logs) - np.log(logs.size))

    stored_draws = earlier_draws(fit.record)
    earlier = {row: stored_draws.get(samples["group"][int(row)]) for row in jobs}
    if not jobs:
        return points
    scores = refit_variants(
        jobs, score, seed=fit.settings["seed"], size=fit.settings["draws"], earlier=earlier
    )
    for label, elpd in scores.items():
        points.loc[int(label), ["elpd", "refitted"]] = [elpd, True]
    return points


def _can_refit(fit: Fit) -> bool:
    return not other_model(fit) and not is_users_run(fit.record)


def _check_comparable(fits: Mapping[str, Fit]) -> None:
    """Refuse fits whose likelihoods are not of the same samples, weighed in the same way."""
    if len(fits) < 2 or any(
        not isinstance(fit, Fit) or "cells" not in fit.record.tables for fit in fits.values()
    ):
        raise InputError("Give two or more fits of length samples, by name.")
    for fit in fits.values():
        if "log_likelihood" not in fit.record.arrays:
            raise InputError(
                f"{fit.name} is a run of your own PyMC model, with no likelihood for a whole"
                " sample. Compare its trace with others in ArviZ."
            )
    sample_counts = {len(fit.record.tables["samples"]) for fit in fits.values()}
    group_counts = {len(fit.groups) for fit in fits.values()}
    if len(sample_counts) > 1 and len(group_counts) == 1:
        raise InputError(
            "These fits do not leave out the same samples: they are of different data, or only some"
            " have the sexes together. Use `compare` for stocks."
        )
    observed = [fit.tables["cells"].drop(columns="expected") for fit in fits.values()]
    if not all(table.equals(observed[0]) for table in observed):
        raise InputError(
            "These fits are of different data, and LOO can compare only models of the same samples."
            " Use `compare` for stocks."
        )
    weighings = [StockDetails.of(fit.record).earlier_methods.get("counts") for fit in fits.values()]
    if any(weighing != weighings[0] for weighing in weighings):
        raise InputError(
            "These fits come from versions of shrimpbayes that weigh samples differently, so"
            " LOO cannot compare them. Fit the older ones again."
        )


def compare_models(fits: Mapping[str, Fit], *, refit: bool = True) -> pd.DataFrame:
    """Rank length fits of the same samples by how well each predicts a whole sample left out.

    Where the Pareto k of a sample shows that importance sampling fails, the model is fitted again
    without it (a few seconds each), unless `refit` is false or the fit is of another model than
    today's; then it counts as `unreliable`.
    """
    _check_comparable(fits)
    points = {
        name: leave_one_out(
            fit.record.arrays["log_likelihood"]["counts"].values, fit.record.posterior
        )
        for name, fit in fits.items()
    }
    return ranking(
        {
            name: _refit_unreliable(fits[name], table)
            if refit and _can_refit(fits[name])
            else table
            for name, table in points.items()
        }
    )
