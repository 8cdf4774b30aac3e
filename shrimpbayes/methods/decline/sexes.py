"""Pairing the sexes' values, and finding catches that were divided by one sex ratio."""

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array

#: Two years whose log sex ratios agree this closely in most periods were given the same ratios.
_SAME_RATIO = 0.003


def partners(rows: pd.DataFrame, keys: list[str]) -> Array:
    """For each row of males, the row of females that has the same keys; else −1."""
    labels = list(rows[keys].itertuples(index=False, name=None))
    females = {label: i for i, label in enumerate(labels) if rows["group"].iloc[i] == "F"}
    return np.where(rows["group"] == "M", [females.get(label, -1) for label in labels], -1)


def repeated_ratios(rows: pd.DataFrame, partner: Array) -> list[str]:
    """The series whose sex ratios, in three periods or more, are those of an earlier one."""
    logs = np.log(rows["value"].to_numpy())
    males = rows.assign(ratio=logs - logs[partner], time=rows["time"].round(6))[partner >= 0]
    ratios = males.pivot_table("ratio", "series", "time")
    repeated = []
    for place, (label, series_ratios) in enumerate(ratios.iterrows()):
        gaps = (ratios.iloc[:place] - series_ratios).abs()
        same = (gaps < _SAME_RATIO).sum(axis=1)
        if (same >= np.maximum(3, 0.7 * gaps.count(axis=1))).any():
            repeated.append(str(label))
    return repeated
