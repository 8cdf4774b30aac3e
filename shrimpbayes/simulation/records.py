"""A simulated fishery's records, as the tables that people keep."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import day_starts, decimal_years
from shrimpbayes.errors import InputError, check_between
from shrimpbayes.samples.effort import effort_pattern
from shrimpbayes.simulation.fishery import Plan, simulate_fishery
from shrimpbayes.simulation.stock import Gear, Stock

#: The name of the fleet that has the stock's own F and selectivity, where there are others.
MAIN = "main"
#: No simulated animal is born more years than this before the records start.
_YEARS_BEFORE = 16
Lengths = dict[str, list[Array]]


@dataclass(frozen=True)
class Fishery:
    """How a simulated fishery is fished and recorded. `simulate` describes each field."""

    effort: Sequence[float]
    fleets: Mapping[str, Gear]
    survey: Gear | None
    grades: Sequence[int]
    yearly: bool
    length_weight: tuple[float, float] | None
    catch_sd: float


class Recorded(NamedTuple):
    #: By fleet: the lengths by sex and sample.
    lengths: dict[str, Lengths]
    catch: pd.DataFrame
    #: The survey's index, with its dates, and its lengths.
    survey: pd.DataFrame | None
    survey_lengths: Lengths


def _closed_season(stocks: Mapping[str, Stock]) -> str | None:
    if any(stock.monthly_effort is not None for stock in stocks.values()):
        raise InputError(
            "`effort` gives each month's effort. Leave out the stock's monthly_effort."
        )
    seasons = {stock.closed_season for stock in stocks.values()}
    if len(seasons) > 1:
        raise InputError("The sexes are fished together. Give both the same closed_season.")
    return seasons.pop()


def _is_open(closed_season: str | None, days: Array) -> Array:
    dates = pd.DatetimeIndex(days)
    after_leap_day = dates.is_leap_year & (dates.day_of_year > 59)
    day_of_year = dates.day_of_year.to_numpy() - 1 - after_leap_day
    return np.asarray(effort_pattern(closed_season).daily[day_of_year] > 0)


def _closures(closed_season: str | None, months: Array) -> Array:
    """The times at which fishing closes and opens again, since before the oldest animal's birth."""
    first = months[0] - np.timedelta64(_YEARS_BEFORE, "Y")
    days = np.arange(first, months[-1], dtype="datetime64[D]")
    changes = np.diff(_is_open(closed_season, days), prepend=True)
    return day_starts(days[changes])


def _open_shares(closed_season: str | None, months: Array) -> Array:
    """The share of each month's days on which there is fishing."""
    days = np.arange(months[0], months[-1], dtype="datetime64[D]")
    month = (days.astype("datetime64[M]") - months[0]).astype(int)
    return np.bincount(month, _is_open(closed_season, days)) / np.bincount(month)


def _rates(
    effort: Sequence[float], months: Array, days: Array, power: Array, open_shares: Array
) -> Array:
    """Effort a year on open days times the fleet's `power`, over its mean in the months sampled."""
    for value in effort:
        check_between("Each month's effort", value, 0, 1e15)
    sampled = months[:-1] >= days.min().astype("datetime64[M]")
    widths = np.diff(day_starts(months))
    if len(effort) != len(widths):
        raise InputError("Give every fleet's effort for the same months.")
    rate = np.array(effort, float) * power / widths
    spent = rate * open_shares
    if days.min() < months[0] or not spent[sampled].any() or (np.diff(days).astype(int) <= 0).any():
        raise InputError(
            "Give the dates in order, and effort for every month from the first to the last."
        )
    return np.asarray(rate / np.average(spent[sampled], weights=widths[sampled]))


def _check(fishery: Fishery) -> None:
    if MAIN in fishery.fleets or not all(gear.F > 0 for gear in fishery.fleets.values()):
        raise InputError(f'Give each further fleet an F, and a name other than "{MAIN}".')
    if len(fishery.grades) and not fishery.length_weight:
        raise InputError("Grades are counts per kg, so they need length_weight.")
    if len(fishery.grades) == 1 or (np.diff([0, *fishery.grades]) < 2).any():
        raise InputError(
            "Give two or more rising counts per kg at which grades end, as (40, 60, 90)."
        )


def _catch_table(
    fishery: Fishery, months: Array, efforts: dict[str, Array], catches: Array
) -> pd.DataFrame:
    name = "catch (kg)" if fishery.length_weight else "catch (numbers)"
    counts = fishery.grades
    labels = [""]
    if len(counts):
        labels = [
            f"U{counts[0]}",
            *(f"{low + 1}/{high}" for low, high in pairwise(counts)),
            f"{counts[-1] + 1}+",
        ]
    rows = []
    for (fleet, effort), fleet_catches in zip(efforts.items(), catches, strict=True):
        for label, catch in zip(labels, fleet_catches.T[::-1], strict=True):
            columns = {"month": months.astype(str), "fleet": fleet, "count per kg": label}
            rows.append(pd.DataFrame(columns | {name: catch.round(), "effort": effort}))
    table = pd.concat(rows, ignore_index=True)
    keys = [key for key in ("fleet", "count per kg") if table[key].nunique() > 1]
    if not fishery.yearly:
        return table[["month", *keys, name, "effort"]]
    table["year"] = table["month"].str[:4].astype(int)
    whole = table[table.groupby("year")["month"].transform("nunique") == 12]
    return whole.groupby(["year", *keys], as_index=False)[[name]].sum()


def record_fishery(
    stocks: Mapping[str, Stock],
    fishery: Fishery,
    days: Array,
    sizes: Array,
    effect_sds: tuple[float, float],
    rng: np.random.Generator,
) -> Recorded:
    _check(fishery)
    steps = np.arange(1 - len(fishery.effort), 2).astype("timedelta64[M]")
    months = days.max().astype("datetime64[M]") + steps
    survey = fishery.survey
    efforts = {MAIN: fishery.effort}
    efforts |= {
        name: fishery.effort if gear.effort is None else gear.effort
        for name, gear in fishery.fleets.items()
    }
    samples = [(decimal_years(days), sizes)] * len(efforts)
    cruises = months[:-1][months[:-1].astype(int) % 3 == 1] + np.timedelta64(14, "D")
    if survey:
        samples.append((decimal_years(cruises), np.full(len(cruises), sizes.max())))
    a, b = fishery.length_weight or (1e3, 0)
    power = np.exp(next(iter(stocks.values())).creep * np.arange(len(fishery.effort)) / 12)
    closed_season = _closed_season(stocks)
    open_shares = _open_shares(closed_season, months)
    rates = [_rates(effort, months, days, power, open_shares) for effort in efforts.values()]
    plan = Plan(
        months=day_starts(months),
        efforts=np.array(rates),
        closures=_closures(closed_season, months),
        gears=[*fishery.fleets.values(), *([survey] if survey else [])],
        samples=samples,
        effect_sds=effect_sds,
        power=b,
        grade_limits=1e3 / a / (np.array(fishery.grades[::-1]) + 0.5),
    )
    simulated = simulate_fishery(stocks, plan, rng)
    errors = rng.lognormal(0, fishery.catch_sd, simulated.catches.shape[:2])[..., None]
    spent = {name: np.array(effort, float) * open_shares for name, effort in efforts.items()}
    catch = _catch_table(fishery, months[:-1], spent, simulated.catches * a / 1e3 * errors)
    by_sex = [
        {sex: [sample[sex] for sample in gear_samples] for sex in stocks}
        for gear_samples in simulated.lengths
    ]
    lengths = dict(zip(efforts, by_sex, strict=False))
    if not survey:
        return Recorded(lengths, catch, None, {})
    index = survey.q * np.array(simulated.selected[-1]) * a / 1e3
    index *= rng.lognormal(0, np.sqrt(np.log1p(survey.cv**2)), len(index))
    name = "biomass (kg)" if fishery.length_weight else "abundance (numbers)"
    table = pd.DataFrame({"date": cruises.astype(str), name: index.round(), "cv": survey.cv})
    return Recorded(lengths, catch, table, by_sex[-1])
