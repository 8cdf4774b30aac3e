"""Leave-one-out estimates, and the ranking of models by them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import logsumexp

from shrimpbayes.biology.types import Array
from shrimpbayes.results.for_arviz import without_gaps

#: Past this Pareto k an importance-sampling estimate cannot be trusted (Vehtari et al. 2017).
PARETO_LIMIT = 0.7


def leave_one_out(log_likelihood: Array, posterior: xr.Dataset) -> pd.DataFrame:
    """Each point's log predictive density by Pareto-smoothed importance sampling, and its k."""
    from shrimpbayes.sampling.compat import relative_efficiency, smooth_weights

    rows = []
    efficiency = relative_efficiency(without_gaps(posterior, flat=True))
    for column in log_likelihood.reshape(-1, log_likelihood.shape[-1]).T:
        weights, k = smooth_weights(-column, efficiency)
        rows.append({"elpd": float(logsumexp(column, b=weights)), "k": k, "refitted": False})
    return pd.DataFrame(rows)


def ranking(points: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Models from best to worst, with each one's difference from the best and its SE."""
    order = sorted(points, key=lambda name: -points[name]["elpd"].sum())
    rows = []
    for name in order:
        pointwise = points[name]
        gaps = pointwise["elpd"] - points[order[0]]["elpd"]
        rows.append(
            {
                "model": name,
                "elpd": pointwise["elpd"].sum(),
                "difference": gaps.sum(),
                "se": float(np.sqrt(len(gaps)) * gaps.std()),
                "points": len(pointwise),
                "refitted": int(pointwise["refitted"].sum()),
                "unreliable": int(
                    (~(pointwise["k"] <= PARETO_LIMIT) & ~pointwise["refitted"]).sum()
                ),
            }
        )
    return pd.DataFrame(rows)


def findings(table: pd.DataFrame) -> list[str]:
    """Sentences on which model predicts left-out data best, from their `ranking`."""
    best = table.iloc[0]
    second = table.iloc[1]
    gap = f"{-second['difference']:.1f} ± {second['se']:.1f} in log predictive density"
    clear = -second["difference"] > max(2 * second["se"], 4)
    winner, rival = best["model"], second["model"]
    if clear:
        lines = [f'"{winner}" predicts left-out data clearly better than "{rival}" (by {gap}).']
    else:
        lines = [f'Leaving data out cannot tell "{winner}" from "{rival}" ({gap}).']
    if unreliable := table["unreliable"].sum():
        lines.append(
            f"{unreliable} of these leave-one-out estimates are unreliable (Pareto k above"
            f" {PARETO_LIMIT}), so treat the comparison as rough."
        )
    return lines
