"""The sentences of a forecast: its verdict, its headings and what it assumes."""

import numpy as np
import pandas as pd

from shrimpbayes.advice.forecast.effort import Plan
from shrimpbayes.advice.forecast.months import MOST_EFFORT, Pulse
from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import calendar_dates
from shrimpbayes.results.intervals import about, interval, percent, rounded
from shrimpbayes.results.judgement import Judgement
from shrimpbayes.stock.interface import MONTHLY_SD, Design, Future, months_in_words
from shrimpbayes.wording import number

METHODS = (
    "Each of {draws:,} posterior draws was projected with the fitted model. Deviations in"
    " recruitment, growth and catchability were continued as AR(1) series, and later year classes"
    " followed the spawners if several years of catches were fitted. Catches include the error"
    " of a recorded catch; sizes are those of all the animals"
    " selected, without the error of one sample. Intervals are equal-tailed."
)

USERS_RECRUITMENT = (
    "Your own effect on recruitment is taken to repeat its last year. The intervals leave out any"
    " doubt of that."
)


def _date(time: float) -> str:
    return f"{pd.Timestamp(calendar_dates(np.array([time]))[0]):%d %B %Y}".lstrip("0")


def pulse_date(pulse: Pulse | None, target: str, sexed: bool, unit: str, prob: float) -> str:
    """When a pulse reaches the target size, and which pulse that is.

    Another target may be met first by another pulse, so the pulse is described.
    """
    who = "females" if sexed else "animals"
    if pulse is None or not np.isfinite(np.median(pulse.reaches)):
        return f"The {who} will probably not average {target} within two years, if ever."
    shares = [0.5, (1 - prob) / 2, (1 + prob) / 2]
    median, early, late = np.quantile(pulse.reaches, shares, method="nearest")
    span = f"{_date(early)} to {_date(late) if np.isfinite(late) else 'beyond two years'}"
    lengths = np.median(pulse.lengths, axis=1)
    which = f"average {number(lengths[0], 2)} {unit} on {_date(pulse.days[0])}"
    if lengths[0] < 0.05 * lengths[-1]:
        born = _date(pulse.days[np.argmax(lengths > 0.05 * lengths[-1])]).partition(" ")[2]
        which = f"are yet to be born, about {born}"
    text = (
        f"The strongest pulse that has yet to reach {target} is the one whose {who} {which}. They"
        f" will average {target} about {_date(median)} ({span})."
    )
    if pulse.follows_stronger:
        text += " A stronger pulse has passed that size already."
    return text


def assumptions(design: Design, future: Future) -> list[str]:
    notes = []
    if len(future.fishing_fleets) > 1:
        notes.append(
            "The catch is that of all fleets. The sizes and the biomass are those of"
            f" {design.fleet.name}."
        )
    if design.fleet.yearly_landings:
        notes.append(
            "Only years' landings were fitted, so a month's catch was given an error of"
            f" {MONTHLY_SD:.0%}."
        )
    if np.ptp(design.time.span) < 1.9:
        notes.append(
            "The data span under two years, so how years differ comes mostly from the priors."
        )
    return [
        *notes,
        "Effort or a planned catch is taken to be exactly as stated; the intervals leave out any"
        " doubt of that.",
    ]


def catch_unit(design: Design) -> str:
    catches = design.fleet.catches
    return catches.unit if catches and catches.unit else "in the catches' unit"


def headings(length_unit: str, amount_unit: str) -> dict[str, str]:
    return {
        "mean_length": f"Mean length ({length_unit})",
        "count_per_kg": "Count per kg",
        "catch": f"Catch ({amount_unit})",
        "biomass": f"Biomass ({amount_unit})",
        "spawners": f"Spawners ({amount_unit})",
    }


def opening(
    months: Array, plan: Plan, planned_catch: float | None, p_short: float, unit: str
) -> list[str]:
    """Sentences on the months and their effort.

    `p_short` is the probability that the planned catch is not taken.
    """
    text = f"{months_in_words((months[0], months[-1] + 1))}, with {plan}"
    if planned_catch:
        text += f" scaled to take {planned_catch:,g} {unit}"
    lines = [f"{text}."]
    if p_short > 0.01:
        lines.append(
            f"The probability that even {MOST_EFFORT} times that effort cannot take it is"
            f" {percent(p_short)}."
        )
    return lines


def faults(judgement: Judgement) -> list[str]:
    """A sentence that the forecast is not to be relied on, if the fit has faults."""
    if not judgement.faults():
        return []
    return [
        f"This forecast is not to be relied on, because {judgement.because()}. See the warnings."
    ]


def total_catch(
    results: dict[str, Array], usual: dict[str, Array] | None, unit: str, prob: float
) -> list[str]:
    """The catch of all the months, and how it compares with the `usual` effort's."""
    if "catch" not in results:
        return []
    total = results["catch"].sum(axis=1)
    text = f"The catch in all is {rounded(*interval(total, prob))} {unit}."
    if usual:
        usual_total = usual["catch"].sum(axis=1)
        if usual_total.all():
            text += (
                f" That is {rounded(*interval(100 * total / usual_total, prob))} percent of what"
                " the usual effort would give."
            )
    return [text]


def unseen_animals(unseen: Array, design: Design) -> str:
    """How much of the forecast rests on recruits that no data have shown."""
    first, last = (about(float(share)) for share in np.median(unseen, axis=0)[[0, -1]])
    text = (
        f"Animals not yet seen are {first} of the weight within the fleet's reach in the first"
        f" month, and {last} in the last. Their numbers follow the usual pattern of recruitment,"
    )
    if "spawner_elasticity" in design.priors.named:
        return f"{text} and in later years the spawners."
    return f"{text} which is taken not to depend on the spawners."


def caveat(judgement: Judgement, results: dict[str, Array]) -> str:
    """What the forecast's tables and figures must say of themselves."""
    text = judgement.caveat()
    if judgement.uninformed and not judgement.faults():
        text += f" Mortality is largely assumed, because {judgement.because()}."
    if "biomass" in results and judgement.leans("biomass"):
        text += " The biomass and the spawners lean on the prior for M."
    if "spawners" in results and judgement.maturity_assumed:
        text += " The length at maturity is assumed."
    return text.strip()
