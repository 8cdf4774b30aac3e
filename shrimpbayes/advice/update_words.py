"""The sentences that set an updated fit beside the earlier one."""

import numpy as np
import pandas as pd

from shrimpbayes.advice.outlook.limit import Limit
from shrimpbayes.advice.outlook.words import amount
from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import interval, rounded
from shrimpbayes.results.last_year import in_year
from shrimpbayes.wording import counted

OTHER_FLEETS = "The fits have other fleets or surveys, so no forecast was tried."
NO_NEW_DATA = "There are no data after the earlier fit's, so no forecast was tried."
ONE_LIMIT = "Only one of the two fits gives a catch limit."
OTHER_MODEL = (
    "The earlier fit is of another version of the model, so changes may come from that. Its"
    " forecast and its advice were not compared."
)
OTHER_GROUPS = (
    "This fit does not divide the animals into the same groups as the earlier one, so the two were"
    " not compared."
)


def forecast_skill(source: str, rows: pd.DataFrame) -> str:
    """How one source's new values compare with the earlier fit's forecast of them."""
    inside = rows["observed"].between(rows["lower"], rows["upper"]).sum()
    ratio = rows["observed"].sum() / rows["median"].sum()
    return (
        f"Of {source}, {inside} of {counted(len(rows), 'new value')} lay inside the earlier fit's"
        f" {DEFAULT_PROB:.0%} forecast intervals, and they were {ratio:.0%} of its medians."
    )


def limit_moved(before: Limit, now: Limit, ratios: dict[str, float]) -> str:
    """How the catch limit moved. `ratios` has the change in each of its factors."""
    largest_first = sorted(ratios, key=lambda name: -abs(np.log(ratios[name])))
    changes = ", ".join(f"{name} (× {ratios[name]:.2f})" for name in largest_first)
    text = (
        f"With the default advice, the catch limit moves from {amount(before.catch)} for"
        f" {before.year_label(0)} to {amount(now.catch)} for {now.year_label(0)}. That is the"
        f" product of changes in {changes}."
    )
    if before.reference.names != now.reference.names:
        text += f" The target was {before.reference.names[0]}, and is now {now.reference.names[0]}."
    return text


def revised_f(year: str, earlier: Fit, fit: Fit) -> str:
    def estimate(source: Fit) -> str:
        f = in_year(source.record, "F_year", source.groups[0], year)
        return rounded(*interval(f, DEFAULT_PROB))

    return (
        f"The earlier fit put F in {year} at {estimate(earlier)}, and this one at {estimate(fit)}."
    )
