"""Signs that the sources of data tell of different stocks."""

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.results.doubts import Doubt
from shrimpbayes.stock.fitting.posterior import StockDraws
from shrimpbayes.stock.projection.series import FittedSeries, source_name
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fishing_plan import CATCHABILITY_SEASON
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.wording import listed


def _doubt(names: list[str], signs: list[str]) -> Doubt:
    who = f"{' and '.join(names)} disagree"
    text = (
        f"{who[0].upper()}{who[1:]}: {' and '.join(signs)}. Check that they are of one stock, and"
        " that the dates and the effort are right."
    )
    return Doubt(text, who)


def rates_apart(design: Design, fleet: Fleet) -> list[Doubt]:
    """Whether a catch rate and the survey have trends that the sizes each selects cannot
    explain.
    """
    survey = design.fleets[-1]
    if not (survey.is_survey and len(survey.periods) and len(fleet.periods)):
        return []
    if not (fleet.has_effort or fleet.is_index):
        return []
    rate = fleet.periods["catch"] / (1 if fleet.is_index else fleet.periods["effort"])
    times = survey.bounds.mean(axis=1)
    index = survey.periods["catch"].to_numpy()
    place = np.maximum(np.searchsorted(fleet.bounds[:, 0], times, side="right") - 1, 0)
    rates = rate.to_numpy()[place]
    both = (
        (times >= fleet.bounds[place, 0])
        & (times <= fleet.bounds[place, 1])
        & (rates > 0)
        & (index > 0)
    )
    if both.sum() < 5 or np.ptp(times[both]) < 3:
        return []
    from scipy.stats import linregress

    years = np.ptp(times[both])
    trend = linregress(times[both], np.log(rates[both] / index[both]))
    if abs(trend.slope) * years < np.log(2) or trend.pvalue > 0.01:
        return []
    own, other = (
        np.exp(years * linregress(times[both], np.log(v[both])).slope) for v in (rates, index)
    )
    sign = (
        f"over {years:.0f} years the trend of the first is a factor of {own:.2g}, and that of the"
        f" second {other:.2g}"
    )
    return [
        _doubt([source_name(fleet, "catch rate"), source_name(design.fleets[-1], "index")], [sign])
    ]


def impossible_catchability(q: Array | None) -> list[Doubt]:
    """Herding may take a net a little past the animals in its path, but not to twice as many."""
    if q is None or np.quantile(q, 0.05) < 2:
        return []
    text = (
        f"The survey finds about {np.median(q):.2g} times the stock that the catches and sizes"
        " imply."
        " If it is a swept-area biomass, F is too high and the biomass too low: check both units,"
        " and give --prior survey_q=LOW:HIGH. If it is only an index, divide it by a thousand."
    )
    return [Doubt(text, "the survey finds far more than the fitted stock")]


def _misfit(part: StockDraws, source: FittedSeries) -> list[str]:
    """How the stock that fits the other sources fails to give this one."""
    fleet = source.fleet
    own = part.values[part.design.groups[0]]
    signs = []
    if not source.is_amount:
        if (
            len(part.design.fleets) > 1
            and len(source.dates) > 3
            and abs(bias := source.residuals.mean()) > 1.5
        ):
            signs.append(f"the animals are {'larger' if bias > 0 else 'smaller'} than the model's")
        return signs
    error = float(np.median(own[fleet.prefix + "catch_sd"]))
    rows = fleet.periods[fleet.periods["catch"] > 0]
    rate = np.log(rows["catch"] / (rows["effort"] if fleet.has_effort else 1))
    if error > 0.4 and error > 0.9 * rate.std():
        signs.append(f"the model misses by about {error:.0%}, no better than an average")
    if fleet.has_effort and fleet.catches:
        season = part.effects[..., 1 : 1 + 2 * len(CATCHABILITY_SEASON)].mean(axis=(0, 1))
        strained = (
            fleet is part.design.fleet and not fleet.catches.by_year and np.sum(season**2) > 16
        )
        if strained or np.median(own[fleet.prefix + "F_sd"]) > 0.45:
            signs.append("F must stray far from the effort to fit")
    return signs


def disagreements(part: StockDraws) -> list[Doubt]:
    doubts = [
        doubt for fleet in part.design.fishing_fleets for doubt in rates_apart(part.design, fleet)
    ]
    if "survey_q" not in part.design.priors.named:
        doubts += impossible_catchability(part.values[part.design.groups[0]].get("survey_q"))
    for source in part.sources:
        if signs := _misfit(part, source):
            others = [each.name for each in part.sources if each is not source]
            other = others[0] if len(others) == 1 else f"the rest ({listed(others, 6)})"
            doubts.append(_doubt([source.name, other if others else "the stated growth"], signs))
    return doubts
