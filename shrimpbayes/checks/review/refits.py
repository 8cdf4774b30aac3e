"""One refit of a review, reduced to the plain numbers that its checks need. This runs on a
worker.
"""

from typing import Any

import numpy as np

from shrimpbayes.advice.forecast.hindcast import Peel, Rows, hindcast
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
    """F, and with catches the biomass, over the twelve months before each of these."""
    results = posterior.years_before(months)
    return [
        {"before": str(after), "parameter": name, **interval_row(values[:, place], prob)}
        for place, after in enumerate(months)
        for name, values in results.items()
    ]


def summed_up(
    design: Design, earlier: EarlierDraws, peel: Peel | None, unit: str, prob: float, seed: int
) -> dict[str, Any]:
    def finish(label: str, posterior: Posterior) -> dict[str, Any]:
        e = posterior.values(design.groups[0])["E"]
        found: dict[str, Any] = {
            "E": interval_row(e.ravel(), prob)
            | {"p_above": float(np.mean(e > 0.5)), "ess": diagnose(e).ess}
        }
        if peel:
            found["retrospective"] = last_years(posterior, np.array([peel.after]), prob)
            found["hindcast"] = hindcast(posterior, peel, unit, prob)
        return found

    options = {"seed": seed, "size": DRAWS, "cores": 1, "earlier": {"all": earlier}, "rough": True}
    return refit({"all": design}, finish, **options)["all"]
