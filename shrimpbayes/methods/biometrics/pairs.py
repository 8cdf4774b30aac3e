"""Length-weight and carapace to total length, from animals that were measured both ways."""

import numpy as np
import pandas as pd

from shrimpbayes.biology.allometry import CONDITION
from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import GRAMS, MILLIMETRES
from shrimpbayes.methods.biometrics.lines import sample_sums
from shrimpbayes.samples.lengths import LengthSamples, entries_of, groups_of
from shrimpbayes.wording import listed

FEWEST = 10
Pairs = dict[tuple[str, str], pd.DataFrame]


def _grams(samples: LengthSamples, rows: pd.DataFrame, notes: list[str]) -> pd.Series | None:
    if "weight_g" in rows or "weight" not in rows:
        return rows.get("weight_g")
    # The three units are a thousandfold apart, and shrimp of one length are not.
    everyone = entries_of(samples)
    cubes = (everyone["length"] * MILLIMETRES[str(samples.unit)]) ** 3
    condition = (everyone["weight"] / cubes).median() / CONDITION[str(samples.measure)]
    for unit, grams in GRAMS.items():
        if 0.1 < condition * grams < 10:
            notes.append(
                f"The weights have no unit; only {unit} suits such lengths. --weight-unit says"
                " otherwise."
            )
            return rows["weight"] * grams
    notes.append(
        "The weights were not used: they have no unit, and none suits the lengths. Give"
        " --weight-unit."
    )
    return None


def _without_slips(pairs: pd.DataFrame, what: str, notes: list[str]) -> pd.DataFrame:
    """Drop pairs more than twelve robust SDs from the line: a misplaced decimal point."""
    lower, upper = (
        pairs[side].median(numeric_only=True)
        for side in (pairs["x"] <= pairs["x"].median(), pairs["x"] >= pairs["x"].median())
    )
    slope = (upper["y"] - lower["y"]) / ((upper["x"] - lower["x"]) or 1)
    residual = pairs["y"] - slope * pairs["x"]
    distance = (residual - residual.median()).abs()
    far = distance > max(12 * 1.48 * distance.median(), 0.5 * pairs["y"].std())
    if far.any():
        notes.append(
            f"{far.sum()} {what} far from the others of their length were set aside, at lengths"
            f" {listed(pairs['length'][far])}."
        )
    return pairs[~far]


def measured_pairs(samples: LengthSamples, notes: list[str]) -> Pairs:
    """Date, x and y for each group's "weight" (on logs) and "total" (in mm)."""
    by_line: Pairs = {}
    for group, rows in groups_of(samples).items():
        grams = _grams(samples, rows, notes)
        total = rows.get("total_mm") if samples.measure == "carapace" else None
        candidates = {
            "weight": (
                None if grams is None else (np.log(rows["length"]), np.log(grams.where(grams > 0)))
            ),
            "total": (
                None
                if total is None
                else (rows["length"] * MILLIMETRES[str(samples.unit)], total.where(total > 0))
            ),
        }
        for kind, axes in candidates.items():
            if axes is not None:
                pairs = rows[["date", "length"]].assign(x=axes[0], y=axes[1]).dropna()
                what = "weights" if kind == "weight" else "total lengths"
                if len(pairs) >= FEWEST and pairs["x"].nunique() > 2 and pairs["y"].nunique() > 2:
                    by_line[group, kind] = _without_slips(pairs, what, notes)
                else:
                    notes.append(
                        f"The group {group} has too few {what} for a line; it needs {FEWEST}."
                    )
    return by_line


def line_sums(pairs: Pairs) -> list[pd.DataFrame]:
    return [
        sample_sums(p["date"].to_numpy(), p["x"].to_numpy(), p["y"].to_numpy(), np.ones(len(p)))
        for p in pairs.values()
    ]


def named_lines(pairs: Pairs, values: dict[str, Array]) -> dict[str, dict[str, Array]]:
    groups: dict[str, dict[str, Array]] = {}
    for index, (group, kind) in enumerate(pairs):
        intercept = values["intercept"][..., index]
        slope = values["slope"][..., index]
        named = (
            {"weight_a": np.exp(intercept), "weight_b": slope}
            if kind == "weight"
            else {"tl_intercept": intercept, "tl_slope": slope}
        )
        groups.setdefault(group, {}).update(named)
    return groups
