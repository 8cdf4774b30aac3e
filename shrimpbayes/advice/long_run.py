"""Every scenario followed per recruit: each stock's choice, and the tables by sex and by fleet."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from shrimpbayes.advice.by_fleet import fleet_table
from shrimpbayes.advice.by_sex import sex_tables
from shrimpbayes.advice.choice import Choice, further
from shrimpbayes.advice.options import AdviceOptions
from shrimpbayes.advice.scenarios import Scenario
from shrimpbayes.per_recruit.cohorts import PerRecruit
from shrimpbayes.per_recruit.inputs import Draws, stocks_of
from shrimpbayes.samples.effort import Effort


@dataclass(frozen=True, eq=False)
class LongRun:
    #: The groups of each stock, and its choice.
    stocks: dict[str, list[str]]
    choices: dict[str, Choice]
    #: The scenarios that the user asked for, and then any that a choice led to.
    scenarios: list[Scenario]
    #: By the name of a field of `Advice`, its table of all the groups.
    by_sex: dict[str, pd.DataFrame]
    #: Empty unless there are several fleets.
    by_fleet: pd.DataFrame


def stack_tables(tables: Mapping[str, pd.DataFrame], column: str) -> pd.DataFrame:
    """The tables one under another, with their keys in a first column."""
    return pd.concat(tables, names=[column]).reset_index(level=0).reset_index(drop=True)


def _by_fleet(
    choice: Choice, scenarios: list[Scenario], today: Effort, fleets: list[str], prob: float
) -> pd.DataFrame:
    """Each fleet's yield today, under the choice, and as one fleet changes its effort."""
    shown = [
        scenario
        for place, scenario in enumerate(scenarios)
        if scenario.fleet or place in (0, choice.chosen)
    ]
    return fleet_table(choice.sexes, today, shown, fleets, prob)


def long_run(
    draws: dict[str, Draws],
    today: Effort,
    asked_for: list[Scenario],
    fleets: list[str],
    options: AdviceOptions,
) -> LongRun:
    """Try the scenarios on each group's `draws`. `today` is how fishing is spread over the year."""
    stocks = stocks_of(list(draws))

    def choice_of(groups: list[str], scenarios: list[Scenario]) -> Choice:
        sexes = [draws[group] for group in groups]
        return Choice(sexes, today, scenarios, options.prices, options.spr_limit, options.prob)

    labels = {scenario.label for scenario in asked_for}
    added = {
        scenario.label: scenario
        for groups in stocks.values()
        for scenario in further(choice_of(groups, asked_for))
        if scenario.label not in labels
    }
    scenarios = [*asked_for, *added.values()]
    choices = {stock: choice_of(groups, scenarios) for stock, groups in stocks.items()}

    per_recruit: dict[str, PerRecruit] = {}
    for stock, groups in stocks.items():
        per_recruit |= dict(zip(groups, choices[stock].of_each_sex, strict=True))
    tables = {}
    for group in draws:
        # Unsexed animals that were fitted beside the sexes are in no stock.
        results = per_recruit.get(group) or choice_of([group], scenarios).results
        tables[group] = sex_tables(
            draws[group], today, scenarios, results, options.prices, options.prob
        )
    by_sex = {
        name: stack_tables({group: tables[group][name] for group in draws}, "group")
        for name in next(iter(tables.values()))
    }

    by_fleet = pd.DataFrame()
    if fleets:
        (choice,) = choices.values()  # several fleets serve only one stock
        by_fleet = _by_fleet(choice, scenarios, today, fleets, options.prob)
    return LongRun(stocks, choices, scenarios, by_sex, by_fleet)
