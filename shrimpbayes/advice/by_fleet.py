"""What each scenario gives or takes from each fleet."""

from dataclasses import replace

import pandas as pd

from shrimpbayes.advice.scenarios import Scenario
from shrimpbayes.per_recruit.cohorts import per_recruit
from shrimpbayes.per_recruit.inputs import Draws
from shrimpbayes.per_recruit.status import sum_of_sexes
from shrimpbayes.results.intervals import interval_row
from shrimpbayes.samples.effort import Effort


def fleet_table(
    sexes: list[Draws], today: Effort, changes: list[Scenario], fleets: list[str], prob: float
) -> pd.DataFrame:
    """Each fleet's yield over today's. The first of the `changes` is `NO_CHANGE`."""
    rows = []
    for index, fleet in enumerate(fleets):
        by_sex = [
            per_recruit(
                draws,
                [replace(change.regime(draws["F"], today), landed_by=index) for change in changes],
            )
            for draws in sexes
        ]
        yields = sum_of_sexes(sexes, by_sex).yields
        for change, ratio in zip(changes[1:], (yields[:, 1:] / yields[:, :1]).T, strict=True):
            rows.append({"scenario": change.label, "fleet": fleet, **interval_row(ratio, prob)})
    return pd.DataFrame(rows)
