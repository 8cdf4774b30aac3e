"""Simulated length samples, for examples and for testing the method."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import decimal_years
from shrimpbayes.errors import InputError, check_between, check_choice
from shrimpbayes.reading.lengths import read_lengths
from shrimpbayes.samples.lengths import LengthSamples
from shrimpbayes.simulation.records import MAIN, Fishery, Lengths, record_fishery
from shrimpbayes.simulation.samples import simulate_lengths
from shrimpbayes.simulation.stock import Gear, Stock


def _tallied(drawn: Lengths, days: Sequence[object], class_width: float) -> pd.DataFrame:
    parts = []
    for sex, samples in drawn.items():
        for day, lengths in zip(days, samples, strict=True):
            middles, counts = np.unique(
                (lengths // class_width + 0.5) * class_width, return_counts=True
            )
            parts.append(
                pd.DataFrame({"date": day, "sex": sex, "length": middles.round(9), "count": counts})
            )
    return pd.concat(parts, ignore_index=True)


def _needs_a_fishery(stock: Stock) -> bool:
    return bool(stock.M_m or stock.M_slope or stock.creep or stock.steepness < 1)


def _sampling_days(dates: Sequence[object] | int) -> Array:
    """The dates as days; or for a number of months, the 15th of each from January 2021."""
    if isinstance(dates, int):
        check_between("The number of months", dates, 1, 600)
        months = np.datetime64("2021-01") + np.arange(dates).astype("timedelta64[M]")
        return months + np.timedelta64(14, "D")
    days = pd.to_datetime(pd.Series(list(dates))).to_numpy().astype("datetime64[D]")
    if not len(days):
        raise InputError("Give at least one sampling date.")
    return days


def _sample_sizes(total: int, days: Array) -> Array:
    """The animals to measure on each day, as evenly as whole numbers allow."""
    check_between("animals", total, 1, 1e6)
    return np.diff(np.linspace(0, total, len(days) + 1).round()).astype(int)


def _lengths_alone(
    stocks: dict[str, Stock],
    days: Array,
    sizes: dict[str, Array],
    patchiness: float,
    lumpiness: float,
    rng: np.random.Generator,
) -> Lengths:
    """Each sex's samples, simulated apart and with no records of a fishery."""
    times = decimal_years(days)
    return {
        sex: simulate_lengths(stock, times, sizes[sex], patchiness, rng, lumpiness)
        for sex, stock in stocks.items()
    }


def _as_samples(
    drawn: Mapping[str, Lengths],
    days: Array,
    class_width: float,
    measure: str,
    unit: str,
    by_fleet: bool,
) -> LengthSamples:
    """Each fleet's lengths, tallied into classes and read as a user's table would be."""
    tallies = [
        _tallied(lengths, list(days), class_width).assign(fleet=name)
        for name, lengths in drawn.items()
    ]
    rows = pd.concat(tallies, ignore_index=True)
    return read_lengths(
        rows if by_fleet else rows.drop(columns="fleet"),
        measure=measure,
        unit=unit,
        name="simulated stock",
        classes="midpoints",
        keep_outliers=True,
        group_by="fleet" if by_fleet else None,
    )


def simulate(
    stock: Stock | Mapping[str, Stock],
    *,
    measure: str,
    unit: str,
    dates: Sequence[object] | int = 12,
    animals: int | Mapping[str, int] = 3000,
    class_width: float = 1.0,
    patchiness: float = 0.0,
    lumpiness: float = 0.0,
    effort: Sequence[float] | None = None,
    length_weight: tuple[float, float] | None = None,
    catch_sd: float = 0.15,
    fleets: Mapping[str, Gear] | None = None,
    survey: Gear | None = None,
    grades: Sequence[int] = (),
    yearly: bool = False,
    seed: int = 1,
) -> LengthSamples:
    """Length samples from an individual-based simulation of a stock, or of {"F": ..., "M": ...}.

    `dates` are the sampling dates, or a number of months from January 2021. `animals` is the total
    for each sex. With `patchiness` (0.3 is rough ground) samples lean to small or large animals.
    With `lumpiness` (0.5 is one haul of a schooling shrimp) they favour bands of sizes.

    With `effort`, a number for each month up to that of the last sample, a whole fishery is
    simulated: the sexes share their recruitment and are sampled in their true ratio, F is the mean
    over the months sampled, and the result's `catch` is a table for `assess`. That is in kg with
    `length_weight`, and else in numbers, with a log-normal error of `catch_sd`. In the stock's
    `closed_season` no fleet fishes, and each month's effort loses the share of its closed days.
    A fishery may have:

    fleets: further fleets by name, beside the stock's own, which is "main". All are sampled.
    survey: a net that is towed each quarter, for the result's `survey` and `survey_lengths`.
    grades: the counts per kg at which commercial grades end, by which the catch is then given.
    yearly: give the catch by calendar year, and no effort.
    """
    stocks = dict(stock) if isinstance(stock, Mapping) else {"": stock}
    days = _sampling_days(dates)
    check_between("class_width", class_width, 1e-3, 1e3)
    check_between("patchiness", patchiness, 0, 3)
    check_between("lumpiness", lumpiness, 0, 3)
    check_between("catch_sd", catch_sd, 0, 3)
    rng = np.random.default_rng(seed)
    sizes = {}
    for sex in stocks:
        if isinstance(stock, Mapping):
            check_choice("sex", sex, ("F", "M"))
        sizes[sex] = _sample_sizes(animals[sex] if isinstance(animals, Mapping) else animals, days)
    tables: dict[str, Any] = {}
    if effort is None:
        asks_for_records = length_weight or fleets or survey or len(grades) or yearly
        if asks_for_records or any(map(_needs_a_fishery, stocks.values())):
            raise InputError(
                "Catches, surveys, mating mortality, M_slope, steepness and creep need a whole"
                " fishery. Give `effort`."
            )
        drawn = {MAIN: _lengths_alone(stocks, days, sizes, patchiness, lumpiness, rng)}
    else:
        fishery = Fishery(effort, fleets or {}, survey, grades, yearly, length_weight, catch_sd)
        both_sexes = np.sum(list(sizes.values()), axis=0)
        recorded = record_fishery(stocks, fishery, days, both_sexes, (patchiness, lumpiness), rng)
        drawn = recorded.lengths
        tables = {"catch": recorded.catch, "survey": recorded.survey}
        if recorded.survey is not None:
            cruises = list(recorded.survey["date"])
            tables["survey_lengths"] = _tallied(recorded.survey_lengths, cruises, class_width)
    samples = _as_samples(drawn, days, class_width, measure, unit, by_fleet=bool(fleets))
    return replace(samples, layout="simulated", notes=("These lengths are simulated.",), **tables)
