"""Signs that the sources of data tell of different stocks."""

import numpy as np
from scipy.stats import linregress

from shrimpbayes.biology.types import Array
from shrimpbayes.results.doubts import Doubt
from shrimpbayes.stock.fitting.posterior import StockDraws
from shrimpbayes.stock.projection.series import FittedSeries, source_name
from shrimpbayes.stock.spec.fishing_plan import CATCHABILITY_SEASON
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.wording import listed


def _doubt(first: str, second: str, signs: list[str]) -> Doubt:
    who = f"{first} and {second} disagree"
    text = (
        f"{who[0].upper()}{who[1:]}: {' and '.join(signs)}. Check that they are of one stock, and"
        " that the dates and the effort are right."
    )
    return Doubt(text, who)


def _rates_beside_index(fishery: Fleet, survey: Fleet) -> tuple[Array, Array, Array]:
    """The times at which both are known, the fishery's catch rate, and the survey's index."""
    rate = fishery.periods["catch"] / (1 if fishery.is_index else fishery.periods["effort"])
    times = survey.bounds.mean(axis=1)
    index = survey.periods["catch"].to_numpy()
    period = np.maximum(np.searchsorted(fishery.bounds[:, 0], times, side="right") - 1, 0)
    rates = rate.to_numpy()[period]
    starts, ends = fishery.bounds[period].T
    known = (times >= starts) & (times <= ends) & (rates > 0) & (index > 0)
    return times[known], rates[known], index[known]


def rates_apart(fishery: Fleet, survey: Fleet) -> list[Doubt]:
    """A doubt if the trends of a catch rate and an index differ by a factor of two or more.

    The sizes that each gear selects cannot explain so much.
    """
    has_rate = fishery.has_amounts and (fishery.has_effort or fishery.is_index)
    if not (has_rate and survey.has_amounts):
        return []
    times, rates, index = _rates_beside_index(fishery, survey)
    if len(times) < 5 or np.ptp(times) < 3:
        return []
    years = np.ptp(times)
    trend = linregress(times, np.log(rates / index))
    if abs(trend.slope) * years < np.log(2) or trend.pvalue > 0.01:
        return []
    change_in_rate = np.exp(years * linregress(times, np.log(rates)).slope)
    change_in_index = np.exp(years * linregress(times, np.log(index)).slope)
    sign = (
        f"over {years:.0f} years the trend of the first is a factor of {change_in_rate:.2g}, and"
        f" that of the second {change_in_index:.2g}"
    )
    return [_doubt(source_name(fishery, "catch rate"), source_name(survey, "index"), [sign])]


def impossible_catchability(survey: Fleet, q: Array | None) -> list[Doubt]:
    """A doubt if q is over two. Herding may take a net's q a little past one, but not so far."""
    if q is None or np.quantile(q, 0.05) < 2:
        return []
    text = (
        f"The {survey.name} finds about {np.median(q):.2g} times the stock that the catches and"
        " sizes imply. If it is a swept-area biomass, F is too high and the biomass too low: check"
        f" both units, and give --prior {survey.prefix}q=LOW:HIGH. If it is only an index, divide"
        " it by a thousand."
    )
    return [Doubt(text, f"the {survey.name} finds far more than the fitted stock")]


def _misfit_of_sizes(stock: StockDraws, series: FittedSeries) -> list[str]:
    bias = series.residuals.mean()
    if len(stock.design.fleets) > 1 and len(series.dates) > 3 and abs(bias) > 1.5:
        return [f"the animals are {'larger' if bias > 0 else 'smaller'} than the model's"]
    return []


def _misfit_of_amounts(stock: StockDraws, series: FittedSeries) -> list[str]:
    fleet = series.fleet
    values = stock.first_sex
    signs = []
    error = float(np.median(values[fleet.prefix + "catch_sd"]))
    rows = fleet.periods[fleet.periods["catch"] > 0]
    log_rates = np.log(rows["catch"] / (rows["effort"] if fleet.has_effort else 1))
    if error > 0.4 and error > 0.9 * log_rates.std():
        signs.append(f"the model misses by about {error:.0%}, no better than an average")
    if fleet.has_effort and fleet.catches:
        # The season of catchability is strained if it lies four of its prior's SDs from none.
        season = stock.effects[..., 1 : 1 + 2 * len(CATCHABILITY_SEASON)].mean(axis=(0, 1))
        has_that_season = fleet is stock.design.fleet and not fleet.catches.by_year
        strained = has_that_season and np.sum(season**2) > 16
        if strained or np.median(values[fleet.prefix + "F_sd"]) > 0.45:
            signs.append("F must stray far from the effort to fit")
    return signs


def _the_others(stock: StockDraws, series: FittedSeries) -> str:
    others = [other.name for other in stock.series if other is not series]
    if not others:
        return "the stated growth"
    return others[0] if len(others) == 1 else f"the rest ({listed(others, 6)})"


def disagreements(stock: StockDraws) -> list[Doubt]:
    """Doubts where a stock's sources of data disagree with each other or with the fit."""
    design = stock.design
    doubts = []
    for survey in design.surveys:
        for fishery in design.fishing_fleets:
            doubts += rates_apart(fishery, survey)
        if not design.has("q", survey):
            doubts += impossible_catchability(survey, stock.first_sex.get(f"{survey.prefix}q"))
    for series in stock.series:
        misfit = _misfit_of_amounts if series.is_amount else _misfit_of_sizes
        if signs := misfit(stock, series):
            doubts.append(_doubt(series.name, _the_others(stock, series), signs))
    return doubts
