"""The length at maturity and the share ripe by month, from staged animals."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.samples.lengths import LengthSamples, entries_of, groups_of
from shrimpbayes.samples.stages import is_mature
from shrimpbayes.wording import group_name, listed

#: The fewest mature animals, and immature ones, that give a curve.
_FEWEST = 5
_CLASSES = 30


def has_stages(samples: LengthSamples) -> bool:
    return bool(entries_of(samples).get("stage", pd.Series(dtype=object)).any())


def mature_labels(samples: LengthSamples, named: Sequence[object]) -> list[str]:
    stages = entries_of(samples)["stage"]
    stages = stages[stages != ""].drop_duplicates().sort_values()
    return list(stages[is_mature(stages, named)])


def staged_cells(
    samples: LengthSamples, named: Sequence[object], notes: list[str]
) -> dict[str, pd.DataFrame]:
    """The month, length, mature and animals of each group that has enough of both kinds."""
    if not has_stages(samples):
        if named:
            raise InputError(
                f"--mature-stage was given, but {samples.name} has no stages. Name their column"
                " with --stage-column."
            )
        return {}
    labels = mature_labels(samples, named)
    by_group = {}
    notes.append(f"These stages count as mature: {listed(labels)}.")
    for group, rows in groups_of(samples).items():
        rows = rows[rows["stage"] != ""]
        mature = rows["count"] * rows["stage"].isin(labels)
        if min(mature.sum(), (rows["count"] - mature).sum()) < _FEWEST:
            notes.append(
                f"{group_name(group)}: no length at maturity, as that needs {_FEWEST} mature and"
                f" {_FEWEST} immature animals."
            )
            continue
        month = rows["date"].to_numpy().astype("datetime64[M]").astype(str)
        sums = (
            pd.DataFrame(
                {
                    "mature": mature,
                    "animals": rows["count"],
                    "length": rows["count"] * rows["length"],
                }
            )
            .groupby([month, pd.cut(rows["length"], _CLASSES, labels=False).to_numpy()])
            .sum()
        )
        sums["length"] /= sums["animals"]
        cells = (
            sums.rename_axis(["month", "class"]).reset_index().round({"mature": 0, "animals": 0})
        )
        by_group[group] = cells[cells["animals"] > 0].drop(columns="class")
    return by_group


def ripe_shares(
    cells: pd.DataFrame, months: list[str], shape: tuple[int, ...], rng: np.random.Generator
) -> Array:
    """Each month's share in the mature stages, with Jeffreys' prior."""
    sums = cells.groupby("month")[["mature", "animals"]].sum().reindex(months, fill_value=0)
    mature, animals = sums.to_numpy().T
    drawn = rng.beta(mature + 0.5, animals - mature + 0.5, (*shape, len(months)))
    return np.where(animals > 0, drawn, np.nan)


def model_of(cells: pd.DataFrame) -> Any:
    from shrimpbayes.methods.biometrics.ogive import ogive_model

    return ogive_model(cells)
