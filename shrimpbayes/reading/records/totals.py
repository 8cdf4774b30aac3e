"""Adding rows of trips, ports, fleets or grades into periods, and averaging a survey's hauls."""

import numpy as np
import pandas as pd

PERIOD = ["start", "end"]


def sum_catch_and_effort(rows: pd.DataFrame, keys: list[str]) -> tuple[pd.DataFrame, int]:
    """Catch and effort by `keys`, and the number of rows for which one was filled in.

    A row that lacks one of the two gets it at the catch rate of its period's other rows. Where
    that cannot be done the period's total is unknown, since the known rows are only a part of it.
    """
    both = rows["catch"].notna() & rows["effort"].notna()
    groups = [rows[key] for key in keys]
    complete = rows[["catch", "effort"]].where(both).groupby(groups).transform("sum")
    rate = (complete["catch"] / complete["effort"]).where((complete > 0).all(axis=1))
    filled = pd.DataFrame(
        {
            "catch": rows["catch"].fillna(rows["effort"] * rate),
            "effort": rows["effort"].fillna(rows["catch"] / rate),
        }
    )
    guessed = int((filled.notna() & rows[["catch", "effort"]].isna()).any(axis=1).sum())
    totals = filled.groupby(groups).sum().mask(filled.isna().groupby(groups).any())
    return totals.reset_index(), guessed


def mean_index(rows: pd.DataFrame, keys: list[str] = PERIOD) -> pd.DataFrame:
    """A survey's index by period: the mean of the rows' `catch`, weighted by their `effort`."""
    rows = rows.dropna(subset="catch")
    weights = rows["effort"].fillna(1.0)
    parts = {
        "sum": rows["catch"] * weights,
        "weight": weights,
        "variance": (rows["cv"] * rows["catch"] * weights) ** 2,
    }
    totals = pd.DataFrame(parts).groupby([rows[key] for key in keys]).sum(min_count=1)
    index = pd.DataFrame({"catch": totals["sum"] / totals["weight"], "effort": np.nan})
    if rows["cv"].notna().any():
        index["cv"] = np.sqrt(totals["variance"]) / totals["sum"]
    return index.reset_index()
