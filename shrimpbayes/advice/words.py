"""The sentences of the long-run advice: its verdict, and what it assumes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.advice.choice import SAFE, Choice
from shrimpbayes.advice.long_run import LongRun
from shrimpbayes.advice.options import LongRunOptions
from shrimpbayes.biology.types import Array
from shrimpbayes.per_recruit import inputs
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import interval, percent, rounded
from shrimpbayes.results.judgement import ASSUMED_MATURITY, Judgement
from shrimpbayes.samples.lengths import label_sex

_LONG_RUN = (
    "These are long-run results per recruit: they leave out any gain in recruits from more"
    " spawners."
)


def _in_percent(choice: Choice, shares: Array) -> str:
    return f"{rounded(*interval(100 * shares, choice.prob))} percent"


def _effect(choice: Choice, index: int) -> str:
    """One scenario's yield or value, and its spawners, against today's."""
    gain = _in_percent(choice, choice.ratios[choice.aim][:, index])
    spawners = _in_percent(choice, choice.ratios["spawners"][:, index])
    return f"{gain} of today's {choice.aim} and {spawners} of today's spawners"


def _effort_alone(choice: Choice) -> list[str]:
    """The safe cut in effort, where something else is advised."""
    cuts = np.array([change.kind == "effort" for change in choice.changes])
    cut = choice.best(cuts & (choice.p_above_limit >= SAFE))
    if cut is None or cut == choice.chosen or choice.p_above_limit[0] >= SAFE:
        return []
    return [
        f"To keep the limit by effort alone, {choice.changes[cut].action}, which gives"
        f" {_effect(choice, cut)}."
    ]


def _todays_status(choice: Choice) -> str:
    first_sex = choice.sexes[0]

    def probability_past(f_over_m: Array) -> str:
        return percent(float(np.mean(first_sex["F"] > f_over_m * first_sex["M"])))

    spr = _in_percent(choice, choice.ratios["SPR"][:, 0])
    return (
        f"Today the spawners are {spr} of what they would be unfished (the spawning potential"
        " ratio, SPR), and the probability that this is over the limit is"
        f" {percent(choice.p_above_limit[0])}. The probability that effort is past F0.1, beyond"
        f" which more adds little yield, is {probability_past(choice.curves.f_01())}; and past"
        f" Fmax, beyond which it lowers yield, {probability_past(choice.curves.f_max())}."
    )


def _cost_of_limit(choice: Choice) -> list[str]:
    """What the limit costs, against the scenario that gives most without it."""
    highest = choice.best(np.ones(len(choice.changes), bool))
    if highest is None or highest in (choice.chosen, 0):
        return []
    gain = _in_percent(choice, choice.ratios[choice.aim][:, highest])
    return [
        f'"{choice.changes[highest].label}" would give more {choice.aim}, {gain} of today\'s, but'
        f" the probability that it keeps the limit is {percent(choice.p_above_limit[highest])}."
    ]


def _of_choice(choice: Choice, judgement: Judgement) -> list[str]:
    """The advice for one stock, and then its grounds."""
    assert choice.chosen is not None  # some cut in effort is always safe
    advice = f"{judgement.conditional(choice.changes[choice.chosen].action)}."
    grounds = (
        f"Of the {len(choice.changes)} scenarios tried, it has the most {choice.aim} among those"
        f" that keep the spawners over {choice.spr_limit * 100:g}% of the unfished with a"
        f" probability of {SAFE:.0%} or more."
    )
    if choice.chosen != 0:
        grounds = f"That gives {_effect(choice, choice.chosen)}. {grounds}"
    return [
        advice,
        grounds,
        *_cost_of_limit(choice),
        *_effort_alone(choice),
        _todays_status(choice),
    ]


def assumptions(fit: Fit, options: LongRunOptions) -> list[str]:
    notes = []
    if options.prices and min(options.prices) > 0:
        notes.append(
            f"Animals under {min(options.prices):g} {fit.settings['unit']} are in no grade, and are"
            " worth nothing."
        )
    if inputs.fleets_of(fit.record):
        notes.append("A change of mesh or season is made in all the fleets.")
    if inputs.follows_records(fit.record):
        notes.append("Today's fishing is spread over the year as the fitted F was.")
    if not (options.length_weight or inputs.has_weights(fit.record, fit.groups)):
        notes.append(
            "No weights are known, so weight is the cube of length, in units of W∞;"
            " --length-weight gives grams."
        )
    if "M" in map(label_sex, fit.groups) and "M_m_month" not in fit.record.posterior:
        notes.append("Males have no mating mortality here; fit with --mating-season to add it.")
    if "F" not in map(label_sex, fit.groups):
        notes.append(
            "The fit does not tell females apart, so all mature animals count as spawners."
        )
    notes.append(
        "Effort that a closure takes away is lost. If boats move it to the open days, a closure"
        " does less."
    )
    return notes


def row_asked_for(what: str, factor: float, todays_l50: float, unit: str) -> str:
    return (
        f"{what} that you asked for is the row L50 × {factor:g}: {factor * todays_l50:.3g} {unit},"
        f" for today's {todays_l50:.3g}."
    )


def _of_stock(long_run: LongRun, stock: str, judgement: Judgement, beside_limit: bool) -> list[str]:
    groups = long_run.stocks[stock]
    whose = "" if stock == "all" else f" for {stock}"
    if because := judgement.because(groups):
        remedy = "See the warnings, mend the fit" if judgement.faults(groups) else "Add data"
        return [f"No advice{whose}, because {because}. {remedy}, and ask again."]
    choice = long_run.choices[stock]
    action, *grounds = _of_choice(choice, judgement)
    if "L50" in judgement.mostly_prior:
        grounds.append(
            "The fishery's selectivity comes mostly from a prior, so what a change of mesh would"
            " do is largely assumed."
        )
    if len(long_run.by_fleet) and choice.chosen:
        grounds.append(who_gains(long_run.by_fleet, long_run.scenarios[choice.chosen].label))
    opening = "For the long run, apart from next year's limit" if beside_limit else "Advice"
    return [f"{opening}{whose}: {action}", *grounds]


def verdict(long_run: LongRun, judgement: Judgement, beside_limit: bool) -> list[str]:
    """What to do with each stock and why, or why there is no advice."""
    lines = []
    for stock in long_run.stocks:
        lines += _of_stock(long_run, stock, judgement, beside_limit)
    if not all(judgement.reasons(groups) for groups in long_run.stocks.values()):
        lines.append(f"{_LONG_RUN} {ASSUMED_MATURITY}" if judgement.maturity_assumed else _LONG_RUN)
    return lines


def _fleet_percent(row: Mapping[Any, Any]) -> str:
    return rounded(100 * row["median"], 100 * row["lower"], 100 * row["upper"])


def who_gains(table: pd.DataFrame, scenario: str) -> str:
    rows = table[table["scenario"] == scenario].to_dict("records")
    shares = ", ".join(f"{row['fleet']} {_fleet_percent(row)}" for row in rows)
    return f"With \"{scenario}\" the fleets' yields, in percent of today's, are: {shares}."


def readable_fleets(table: pd.DataFrame) -> pd.DataFrame:
    """The fleets' yields as text, with a row for each scenario and a column for each fleet."""
    texts = table.assign(text=list(map(_fleet_percent, table.to_dict("records"))))
    wide = texts.pivot(index="scenario", columns="fleet", values="text").reindex(
        table["scenario"].unique()
    )
    return wide.rename_axis(index="Scenario", columns=None).reset_index(allow_duplicates=True)
