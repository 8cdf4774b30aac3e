"""From a stock's fit to a forecast of the coming months."""

from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.advice.forecast import FORECAST
from shrimpbayes.advice.forecast.effort import Plan
from shrimpbayes.advice.forecast.months import MOST_EFFORT, MOST_MONTHS, Outlook, Pulse
from shrimpbayes.advice.forecast.result import Forecast
from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import calendar_dates
from shrimpbayes.errors import InputError, check_between
from shrimpbayes.options import DEFAULT_PROB, check_all, check_sampling
from shrimpbayes.progress import Tell
from shrimpbayes.reading.records.catches import read_catch
from shrimpbayes.reading.sources import Source
from shrimpbayes.results.details import StockDetails
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import (
    about,
    check_prob,
    interval,
    interval_row,
    percent,
    rounded,
)
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.samples.effort import effort_pattern
from shrimpbayes.samples.read_lines import read_line
from shrimpbayes.samples.records import Catches
from shrimpbayes.stock.assess import up_to_date
from shrimpbayes.stock.interface import (
    MONTHLY_SD,
    Design,
    Future,
    future_of,
    months_in_words,
    need_one_stock,
    stored_designs,
    stored_population,
)
from shrimpbayes.wording import number


def _outlook(fit: Fit, seed: int) -> Outlook:
    (design,) = stored_designs(fit).values()
    return Outlook(design, stored_population(fit.record, design), seed)


def _target(
    outlook: Outlook, length: float | None, count: float | None, unit: str
) -> tuple[float, str]:
    a, b = outlook.design.length_weight
    largest = outlook.design.largest
    if length is not None and count is not None:
        raise InputError("Give --target-length or --target-count, not both.")
    words = f"{length:g} {unit}" if length is not None else f"{count:g} to the kg"
    if count is not None:
        check_between("--target-count", count, 1, 1e6)
        if a is None:
            raise InputError(
                "--target-count needs weights. Fit again with --length-weight, or give"
                " --target-length."
            )
        length = (1000 / count / a) ** (1 / b)
    if length is None or not 0.1 * largest < length < 1.1 * largest:
        raise InputError(
            f"A target of {words} does not suit animals of up to {largest:.3g} {unit}. Give one"
            " that they reach."
        )
    return length, words


def _date(time: float) -> str:
    return f"{pd.Timestamp(calendar_dates(np.array([time]))[0]):%d %B %Y}".lstrip("0")


def _when(pulse: Pulse | None, words: str, sexed: bool, unit: str, prob: float) -> str:
    """Another target may be met first by another pulse, so this says which one it follows."""
    who = "females" if sexed else "animals"
    if pulse is None or not np.isfinite(np.median(pulse.reaches)):
        return f"The {who} will probably not average {words} within two years, if ever."
    shares = [0.5, (1 - prob) / 2, (1 + prob) / 2]
    median, early, late = np.quantile(pulse.reaches, shares, method="nearest")
    span = f"{_date(early)} to {_date(late) if np.isfinite(late) else 'beyond two years'}"
    lengths = np.median(pulse.lengths, axis=1)
    which = f"average {number(lengths[0], 2)} {unit} on {_date(pulse.days[0])}"
    if lengths[0] < 0.05 * lengths[-1]:
        born = _date(pulse.days[np.argmax(lengths > 0.05 * lengths[-1])]).partition(" ")[2]
        which = f"are yet to be born, about {born}"
    text = (
        f"The strongest pulse that has yet to reach {words} is the one whose {who} {which}. They"
        f" will average {words} about {_date(median)} ({span})."
    )
    if pulse.follows_stronger:
        text += " A stronger pulse has passed that size already."
    return text


def _pulse_table(pulse: Pulse, target: float, prob: float) -> pd.DataFrame:
    lower, median, upper = np.quantile(pulse.lengths[::7], [(1 - prob) / 2, 0.5, (1 + prob) / 2], 1)
    columns = {"median": median, "lower": lower, "upper": upper, "prob": prob, "target": target}
    return pd.DataFrame({"date": calendar_dates(pulse.days[::7])} | columns)


def _columns(results: dict[str, Array], months: Array) -> pd.DataFrame:
    return pd.DataFrame(
        {
            f"{name}[{month}]": values
            for name, each in results.items()
            for month, values in zip(months, each.T, strict=True)
        }
    )


def _yearly_catches(results: dict[str, Array], months: Array, design: Design) -> dict[str, Array]:
    """For each fishing year that the months hold whole."""
    firsts = np.flatnonzero(
        months[: len(months) - 11].astype(int) % 12 + 1 == design.years.first_month
    )
    return {
        f"yearly_catch[{design.years.label(months[first])}]": results["catch"][
            :, first : first + 12
        ].sum(axis=1)
        for first in (firsts if "catch" in results and len(months) >= 12 else ())
    }


def _sentences(
    results: dict[str, Array],
    usual: dict[str, Array] | None,
    unseen: Array,
    unit: str,
    prob: float,
    linked: bool,
) -> list[str]:
    lines = []
    if "catch" in results:
        total = results["catch"].sum(axis=1)
        lines.append(
            f"The catch in all is {rounded(*interval(total, prob))} {unit}".removesuffix(
                " (fixed)"
            ).strip()
            + "."
        )
        if usual and (base := usual["catch"].sum(axis=1)).all():
            lines[-1] += (
                f" That is {rounded(*interval(100 * total / base, prob))} percent of what the"
                " usual effort would give."
            )
    first, last = (about(float(share)) for share in np.median(unseen, axis=0)[[0, -1]])
    lines.append(
        f"Animals not yet seen are {first} of the weight within the fleet's reach in the"
        " first month,"
        f" and {last} in the last. Their numbers follow the usual pattern of recruitment,"
        + (
            " and in later years the spawners."
            if linked
            else " which is taken not to depend on the spawners."
        )
    )
    return lines


def _assumptions(outlook: Outlook, future: Future) -> list[str]:
    design = outlook.design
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


def forecast(
    fit: Fit,
    *,
    months: int = 6,
    planned_effort: Source | Catches | None = None,
    effort_factor: float = 1.0,
    closed_season: str | None = None,
    target_length: float | None = None,
    target_count: float | None = None,
    prob: float = DEFAULT_PROB,
    seed: int = 1,
    planned_catch: float | None = None,
) -> Forecast:
    """Sizes, catches and the stock in each of the months after a fit's data.

    planned_effort: a table of effort in the fit's unit. By default each month has its usual.
    effort_factor: multiplies the effort. closed_season: such as "06-01:08-15", in place of today's.
    target_length, target_count: a length, or a count per kg, whose date is wanted.
    planned_catch: that of all the months. Each draw's effort is scaled so as to take it.
    """
    check_prob(prob)
    check_sampling(seed)
    check_all(
        FORECAST.options,
        {"months": months, "effort_factor": effort_factor, "planned_catch": planned_catch},
    )
    if planned_catch and effort_factor != 1:
        raise InputError("--planned-catch sets the effort. Leave out --effort-factor.")
    effort_pattern(closed_season)
    if planned_effort is not None and closed_season:
        raise InputError("--planned-effort gives the closures too. Leave out --closed-season.")
    if not isinstance(planned_effort, Catches | None):
        planned_effort = read_catch(planned_effort, catch_column="none")
    need_one_stock(fit, "a forecast")
    fit, refitted = up_to_date(fit, "this forecast")
    outlook = _outlook(fit, seed)
    plan = Plan(planned_effort, effort_factor, closed_season)
    design = outlook.design
    judgement = judgement_of(fit.record)
    unit = fit.settings["unit"]
    coming = design.years.after_data + np.arange(MOST_MONTHS + 1)
    future = future_of(design, coming[:months])
    notes = refitted + _assumptions(outlook, future)
    if planned_effort is not None:
        notes.append(f"{planned_effort.name}: {read_line(planned_effort)}")
    if "recruitment" in (StockDetails.of(fit.record).own_model or ()):
        notes.append(
            "Your own effect on recruitment is taken to repeat its last year. The intervals leave"
            " out any doubt of that."
        )
    efforts = plan.efforts(future, notes)
    short = 0.0
    if planned_catch:
        if not design.fleet.landed:
            raise InputError("--planned-catch needs a fit with catches. Give --effort-factor.")
        efforts, short = outlook.taking(planned_catch, future, efforts)
    results, unseen = outlook.by_month(future, efforts)
    table = _columns(results, coming[:months])
    usual = None
    differences = pd.DataFrame()
    if plan != Plan() or planned_catch:
        usual = outlook.by_month(future, Plan().efforts(future, notes))[0]
        ratios = (table / _columns(usual, coming[:months])).replace(np.inf, np.nan)
        differences = pd.DataFrame(
            {"parameter": name, **interval_row(ratio.to_numpy(), prob)}
            for name, ratio in ratios.items()
            if ratio.notna().mean() > 0.95
        )

    amount = (design.fleet.catches.unit if design.fleet.catches else None) or "in the catches' unit"
    lines = [f"{months_in_words((coming[0], coming[months]))}, with {plan}."]
    if planned_catch:
        lines[0] = f"{lines[0][:-1]} scaled to take {planned_catch:,g} {amount}."
    if short > 0.01:
        lines.append(
            f"The probability that even {MOST_EFFORT} times that effort cannot take it is"
            f" {percent(short)}."
        )
    if judgement.faults():
        because = judgement.because()
        lines.append(f"This forecast is not to be relied on, because {because}. See the warnings.")
    lines += _sentences(
        results, usual, unseen, amount, prob, "spawner_elasticity" in design.priors.named
    )
    growth = pd.DataFrame()
    if target_length is not None or target_count is not None:
        length, words = _target(outlook, target_length, target_count, unit)
        far = future_of(design, coming[:MOST_MONTHS])
        pulse = outlook.next_pulse(far, Plan().efforts(far, []), length)
        lines.append(_when(pulse, words, design.two_sexes, unit, prob))
        growth = _pulse_table(pulse, length, prob) if pulse else growth
    headings = {
        "mean_length": f"Mean length ({unit})",
        "count_per_kg": "Count per kg",
        "catch": f"Catch ({amount})",
        "biomass": f"Biomass ({amount})",
        "spawners": f"Spawners ({amount})",
    }
    caveat = judgement.caveat()
    if judgement.uninformed and not judgement.faults():
        caveat += f" Mortality is largely assumed, because {judgement.because()}."
    if "biomass" in results and judgement.leans("biomass"):
        caveat += " The biomass and the spawners lean on the prior for M."
    if "spawners" in results and judgement.maturity_assumed:
        caveat += " The length at maturity is assumed."
    return Forecast(
        name=fit.name,
        prob=prob,
        draws=table.assign(**_yearly_catches(results, coming[:months], design)),
        differences=differences,
        warnings=judgement.warnings,
        notes=tuple(dict.fromkeys(notes)),
        _summary=tuple(lines),
        _headings={name: headings[name] for name in results},
        _caveat=caveat.strip(),
        _pulse=growth,
    )


def run(tell: Tell, fit: Fit, **options: Any) -> Forecast:
    tell("Carrying each draw forward")
    return forecast(fit, **options)
