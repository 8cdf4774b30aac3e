"""What each scenario gives or takes from each fleet."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from shrimpbayes.advice.scenarios import Scenario
from shrimpbayes.per_recruit.cohorts import per_recruit
from shrimpbayes.per_recruit.inputs import Draws
from shrimpbayes.per_recruit.status import summed
from shrimpbayes.results.intervals import interval_row, rounded
from shrimpbayes.samples.effort import Effort


def fleet_table(
    sexes: list[Draws], today: Effort, changes: list[Scenario], fleets: list[str], prob: float
) -> pd.DataFrame:
    """Each fleet's yield over today's. The first of the `changes` is none."""
    rows = []
    for index, fleet in enumerate(fleets):
        each = [
            per_recruit(
                own,
                [replace(change.regime(own["F"], today), landed_by=index) for change in changes],
            )
            for own in sexes
        ]
        yields = summed(sexes, each).yields
        for change, ratio in zip(changes[1:], (yields[:, 1:] / yields[:, :1]).T, strict=True):
            rows.append({"scenario": change.label, "fleet": fleet, **interval_row(ratio, prob)})
    return pd.DataFrame(rows)


def _percent(row: Mapping[Any, Any]) -> str:
    return rounded(100 * row["median"], 100 * row["lower"], 100 * row["upper"])


def who_gains(table: pd.DataFrame, scenario: str) -> str:
    rows = table[table["scenario"] == scenario].to_dict("records")
    shares = ", ".join(f"{row['fleet']} {_percent(row)}" for row in rows)
    return f"With \"{scenario}\" the fleets' yields, in percent of today's, are: {shares}."


def readable_fleets(table: pd.DataFrame) -> pd.DataFrame:
    texts = table.assign(text=list(map(_percent, table.to_dict("records"))))
    wide = texts.pivot(index="scenario", columns="fleet", values="text").reindex(
        table["scenario"].unique()
    )
    return wide.rename_axis(index="Scenario", columns=None).reset_index(allow_duplicates=True)
