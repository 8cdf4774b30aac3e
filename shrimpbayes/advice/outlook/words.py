"""The outlook's sentences."""

import numpy as np
import pandas as pd

from shrimpbayes.advice.outlook.limit import YEARS
from shrimpbayes.advice.outlook.reference import Reference
from shrimpbayes.advice.outlook.trials import (
    CLOSING,
    LOW,
    MOST_EFFORT,
    STEADY_CATCH,
    Trials,
)
from shrimpbayes.results.intervals import percent, rounded
from shrimpbayes.results.judgement import Judgement
from shrimpbayes.wording import number, spelt_out


def amount(value: float) -> str:
    """A catch or an effort to three figures, with commas."""
    return f"{float(f'{value:.3g}'):,.0f}" if value >= 100 else number(value)


def with_interval(median: float, lower: float, upper: float) -> str:
    """A median with its interval, with commas if it is large.

    A quota that nearly every draw takes in full is given as one number.
    """
    if not upper - lower > 0.01 * median:
        return amount(median)
    if upper < 1000:
        return rounded(median, lower, upper)
    place = min(0, 2 - int(np.log10(upper)))
    return "{:,.0f} ({:,.0f}–{:,.0f})".format(*np.round([median, lower, upper], place))


def of_limit(trials: Trials, effort: float, unit: str, judgement: Judgement) -> list[str]:
    """The catch limit and its grounds. `effort` is that of the last whole year, or NaN."""
    limit = trials.limit
    f_point, b_point = trials.limit.reference.names
    as_effort = f"{limit.effort:.0%} of the effort of {limit.year}"
    if effort > 0:
        as_effort += f" ({amount(limit.effort * effort)} in the table's unit)"
    claim = f"The catch limit for {limit.year_label(0)} is {amount(limit.catch)} {unit}"
    grounds = f"has a probability of {limit.risk:.0%} of passing {f_point}"
    factor = float(limit.lowering(limit.status))
    if factor < 0.995:
        grounds = (
            f"A catch of {amount(limit.before_lowering)} {unit} {grounds}. The limit is"
            f" {factor:.0%} of that, because the spawners' median was {limit.status:.0%} of"
            f" {b_point}, and the limit falls in proportion below {limit.trigger:.0%}."
        )
    else:
        grounds = f"That catch {grounds}."
        if limit.status < 1 and limit.trigger:
            grounds += (
                f" The spawners' median was {limit.status:.0%} of {b_point}, and the limit is"
                f" lowered only below {limit.trigger:.0%}. A rule that lowers it below 100% would"
                f" give {amount(limit.catch * limit.status)} {unit}."
            )
    lines = [
        f"{judgement.conditional(claim)}. The catch of {limit.year} was"
        f" {amount(trials.todays_catch)} {unit}. A limit on effort in its place is {as_effort}.",
        grounds,
    ]
    years_seen = limit.reference.curve.stock.states.design.years.labels.index(limit.year) + 1
    if limit.effort > 1.5:
        lines[-1] += (
            f" That is far more fishing than in {limit.year}, and rests on the model more than on"
            f" the {years_seen} years seen. Raise it in steps."
        )
    return lines


def of_msy(trials: Trials, rows: pd.DataFrame, unit: str) -> str:
    """MSY, and which reference points are used."""
    msy = with_interval(*rows.set_index("parameter").loc["MSY", ["median", "lower", "upper"]])
    text = f"The maximum sustainable yield (MSY) is {msy} {unit} a year"
    if not trials.advised:
        text += ", with the same doubt"
    limit = trials.limit
    reference = trials.limit.reference
    if reference.narrowed:
        text += ". The data narrowed how recruits follow the spawners, so MSY's points are used."
        if not trials.advised:
            return text
        over = limit.f_today > reference.f40
        under = reference.spawners[limit.place] < reference.b40
        return (
            f"{text} The fit's own report uses F40% and B40%, so its verdict may differ. The"
            f" probability that F was above F40% is {percent(over.mean())}, and that the spawners"
            f" were below B40% is {percent(under.mean())}."
        )
    return (
        f"{text}. It rests on the prior for how recruits follow the spawners (steepness), which the"
        " data hardly narrowed. So the reference points used are F40% and B40%."
    )


def of_rules(trials: Trials, rules: pd.DataFrame, unit: str) -> list[str]:
    """What the harvest control rules are, and how a closure compares with a fixed quota."""
    settings = trials.settings
    year = trials.limit.year
    table = rules.set_index("rule")
    catch = settings.steady_catch or trials.todays_catch
    effort = "" if settings.steady_effort == 1 else f"{settings.steady_effort:g} times "
    closing = table.loc[CLOSING]
    fixed = table.loc[STEADY_CATCH]
    return [
        f"Steady effort is {effort}that of {year}, and steady catch a fixed quota of"
        f" {amount(catch)} {unit}. Closing the season is steady effort, ended for the year when the"
        f" catch rate of two months falls under {settings.close_at:.0%} of the usual.",
        f"Against the fixed quota, closing the season gives {closing['over_steady_catch']:.0%} of"
        f" the catch. Its risk of low spawners is {percent(closing['p_low'])}, and the quota's"
        f" {percent(fixed['p_low'])}. Its catch changes by {closing['variation']:.0%} from year to"
        f" year, and the quota's by {fixed['variation']:.0%}.",
    ]


def doubts(reference: Reference) -> list[str]:
    """A warning if the steepness is too low for the fitted years in a tenth of the draws."""
    if reference.too_low < 0.1:
        return []
    return [
        f"In {reference.too_low:.0%} of the draws a stock of that steepness could not have lasted"
        f" through the fitted years, so MSY's rows and the {spelt_out(YEARS)} years ahead are not"
        " to be relied on. Give a higher or a wider --steepness."
    ]


def methods(trials: Trials) -> list[str]:
    limit = trials.limit
    reference = trials.limit.reference
    low, high = reference.prior.quantile(np.array([0.05, 0.95]))
    stated = (
        f"fixed at {low:g}"
        if reference.prior.fixed
        else f"given 90% between {low:.2f} and {high:.2f}"
    )
    f_point, b_point = reference.names
    paragraphs = [
        f"Reference points were worked out for each of {len(limit.f_today):,} posterior draws, with"
        " the fitted selectivity and season of fishing. F40% leaves 40% of the unfished spawners"
        " per recruit, and B40% is those spawners at the mean recruitment of the fitted years. MSY"
        " is the highest long-run yield when recruits follow Beverton and Holt's curve. Its"
        f" steepness was {stated}, and then drawn given each draw's year classes and spawners,"
        " which were left as fitted. MSY's points are used only where the data took away over 40%"
        " of that prior's variance.",
        f"Each draw was projected by month for {YEARS} years, with new deviations in recruitment,"
        " growth and catchability, and with recruits following the spawners. All options and rules"
        " met the same deviations. A quota was taken with the usual season of effort, and at"
        f" most {MOST_EFFORT:g} times the effort of {limit.year} or of the target. Spawners count"
        f" as low under {LOW:.0%} of {b_point}.",
    ]
    if trials.advised:
        years = "years" if limit.delay > 1 else "year"
        paragraphs.append(
            f"The limit is the {limit.risk:.0%} quantile of the catch at {f_point} in"
            f" {limit.year_label(0)}, lowered in proportion where the spawners' median is under"
            f" {limit.trigger:.0%} of {b_point}. The limit on effort is the same quantile of the"
            " effort that gives that F."
            " In the loop, later limits were not set by fitting again. They followed an estimate of"
            f" the spawners that was {limit.delay} {years} old, kept this"
            " fit's error in the stock's level, and had a new error each year as large as this"
            " fit's in the trend."
        )
    return paragraphs


def no_limit(judgement: Judgement) -> str:
    return f"No limit and no verdict on the stock, because {judgement.because()}."
