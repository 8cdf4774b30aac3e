"""One refit of a review, run on a worker and reduced to the numbers that its checks need."""

from typing import Any

import numpy as np

from shrimpbayes.advice.forecast.hindcast import Peel, Rows, hindcast
from shrimpbayes.biology.mortality import E_LIMIT
from shrimpbayes.biology.types import Array
from shrimpbayes.results.intervals import interval_row
from shrimpbayes.sampling.convergence import diagnose
from shrimpbayes.stock.interface import (
    Design,
    EarlierDraws,
    Posterior,
    refit,
)

#: Draws a chain. The checks need medians and rough intervals, not a paper's precision.
DRAWS = 100


def last_years(posterior: Posterior, months: Array, prob: float) -> Rows:
    """F, and with catches the biomass, over the twelve months before each of the `months`."""
    results = posterior.years_before(months)
    return [
        {"before": str(after), "parameter": name, **interval_row(values[:, place], prob)}
        for place, after in enumerate(months)
        for name, values in results.items()
    ]


def refit_summary(
    design: Design, earlier: EarlierDraws, peel: Peel | None, unit: str, prob: float, seed: int
) -> dict[str, Any]:
    """Refit a design, and return its E; and for a peel, its last year and its hindcast."""

    def finish(label: str, posterior: Posterior) -> dict[str, Any]:
        e = posterior.values(design.groups[0])["E"]
        summary: dict[str, Any] = {
            "E": interval_row(e.ravel(), prob)
            | {"p_above": float(np.mean(e > E_LIMIT)), "ess": diagnose(e).ess}
        }
        if peel:
            summary["retrospective"] = last_years(posterior, np.array([peel.after]), prob)
            summary["hindcast"] = hindcast(posterior, peel, unit, prob)
        return summary

    options = {"seed": seed, "size": DRAWS, "cores": 1, "earlier": {"all": earlier}, "rough": True}
    return refit({"all": design}, finish, **options)["all"]
