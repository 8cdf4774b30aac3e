"""The rows of a fit's table of sensitivity."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.biology.mortality import E_LIMIT
from shrimpbayes.biology.types import Array
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.results.verdicts import exploitation_words

#: The prior for M is multiplied by these, and also centred on each end of its 90% range.
M_FACTORS = (0.7, 1.4)


def weighed_interval(values: Array, prob: float, weights: Array | None = None) -> dict[str, float]:
    shares = [0.5, (1 - prob) / 2, (1 + prob) / 2]
    median, lower, upper = np.quantile(values, shares, weights=weights, method="inverted_cdf")
    return {"median": median, "lower": lower, "upper": upper, "prob": prob}


def e_row(
    group: str,
    change: str,
    e: Array,
    z: Array,
    prob: float,
    weights: Array | None = None,
    trouble: str = "",
) -> dict[str, Any]:
    """One row of the table: E, P(E > 0.5) and Z under one change."""
    return {
        "group": group,
        "change": change,
        **weighed_interval(e, prob, weights),
        "p_above": float(np.average(e > E_LIMIT, weights=weights)),
        "Z": np.quantile(z, 0.5, weights=weights, method="inverted_cdf"),
        "verdict": "",
        "trouble": trouble,
    }


def table_with_verdicts(fit: Fit, rows: list[dict[str, Any]]) -> pd.DataFrame:
    """The rows as a table, with a verdict for each that has no trouble."""
    judgement = judgement_of(fit.record)
    for row in rows:
        row["trouble"] = row["trouble"] or judgement.because([row["group"]])
        row["verdict"] = "none"
        if not row["trouble"]:
            # Only the fit itself has F40% to set against its E.
            row_judgement = (
                judgement if row["change"] == "as fitted" else replace(judgement, past_f40={})
            )
            row["verdict"] = exploitation_words(row["p_above"], row_judgement, row["group"])
    return pd.DataFrame(rows).sort_values("group", kind="stable", ignore_index=True)
