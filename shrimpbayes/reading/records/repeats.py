"""A catch or an effort that stands again in several rows, and may be one and not several."""

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.table import Column, Table

_ANSWER = "Give --repeats once to count it once, or --repeats add if each row has its own."


def _repeats_within(values: Array, groups: Array, fewest: int) -> bool:
    """Whether each group of several rows has one value, with at least `fewest` different ones.

    A value that is the same throughout, such as one day for each trip, shows nothing.
    """
    by_group = pd.Series(values).groupby(groups)
    several = by_group.count() > 1
    in_groups = by_group.count()[several].sum() >= 0.5 * by_group.count().sum()
    if not in_groups or by_group.max().nunique() < fewest:
        return False
    return bool((by_group.nunique()[several] == 1).mean() >= 0.95)


def first_of_each_catch(
    table: Table, header: str, dates: Array, labels: list[Column], answer: str | None
) -> Array:
    """Which rows to keep, where a trip's catch may stand again beside each animal measured."""
    catch = table.peek(table.column(header))
    everyone = np.ones(len(dates), dtype=bool)
    if answer == "add" or len(np.unique(dates)) == len(dates):
        return everyone
    of_animals = any(column.role in words.LENGTH_ROLES for column in table.columns)
    labels = [column for column in labels if column.role not in words.LENGTH_ROLES]
    trips = [[], *([label] for label in labels), labels]
    if of_animals:  # with no column of trips, only the catch itself tells them apart
        trips.append([table.column(header)])
    fewest = 2 if of_animals else 3
    if answer:
        fewest = 1
    for columns in trips:
        groups = table.groups(columns, within=dates)
        if _repeats_within(np.where(catch > 0, catch, np.nan), groups, fewest):
            if answer is None:
                raise InputError(
                    f'{table.grid.where}: "{header}" is the same in the rows of each date or trip,'
                    f" as if one catch stood again beside each animal. {_ANSWER}"
                )
            table.notes.append(f'"{header}" stands again in several rows, and was counted once.')
            return ~pd.Series(groups).duplicated().to_numpy()
    return everyone


def shared_effort(
    table: Table,
    effort: Array,
    dates: Array,
    labels: list[Column],
    parts: set[str],
    answer: str | None,
) -> Array:
    """Each row's share of an effort that stands again for each part of one catch.

    `parts` are the headings of such parts: grades or sexes. Two boats or gears may each have fished
    the same days, so the user is asked about other labels.
    """
    if answer == "add":
        return effort
    labels = [label for label in labels if len(np.unique(label.codes)) > 1]
    ordered = sorted(labels, key=lambda label: label.header not in parts)
    for label in (candidate for candidate in ordered if len(np.unique(candidate.codes)) <= 50):
        # A port's code goes with its name, so it tells no more rows apart.
        others = [
            c
            for c in labels
            if len(np.unique(table.groups([c, label]))) > len(np.unique(label.codes))
        ]
        groups = table.groups(others, within=dates)
        if not _repeats_within(effort, groups, 1 if answer else 3):
            continue
        if answer is None and label.header not in parts:
            raise InputError(
                f'{table.grid.where}: the effort is the same for each "{label.header}" of a period,'
                f" so it may be their total. {_ANSWER}"
            )
        table.notes.append(
            "The effort stands again in each row of one catch, and was counted once."
        )
        by_group = pd.Series(effort).groupby(groups)
        return np.asarray(by_group.transform("mean") / by_group.transform("size"))
    return effort
