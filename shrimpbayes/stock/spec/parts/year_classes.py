"""Over several years: an effect on each year's recruits, which persists and follows the spawners.

The effects are free, and the link to the spawners is their prior, so nothing feeds back while the
model is fitted. Spawners are known only where there are catches; elsewhere the effects just
persist.
"""

import numpy as np

from shrimpbayes.biology.growth import share_to_grow
from shrimpbayes.biology.maturity import share_mature
from shrimpbayes.biology.types import Array, Number
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.stock.spec.declarations import (
    Series,
    effects,
    lognormal,
    packed,
    parameter,
)
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.grid import anchor_age

#: The AR(1) correlation of one year's departure from the curve with the next.
YEAR_CORRELATION = 0.6
#: A year's spawners are the mean of this many counts.
_COUNTS_A_YEAR = 6
#: With no sizes, spawners are counted at least this many years before their recruits arrive.
#: Otherwise a fit can shorten the animals' lives until each year class explains itself.
_LEAST_LAG = 1.25


def beverton_holt(log_spawners: Number, elasticity: Number) -> Number:
    """Log recruits, with spawners and recruits each over their usual level.

    `elasticity` is the curve's slope on these logs at that level: zero if recruits do not depend
    on the spawners, and one if they are in proportion.
    """
    return -np.log(1 - elasticity + elasticity * np.exp(-log_spawners))


def log_jacobian(log_spawners: Number, elasticity: Number, self_share: float) -> Number:
    """The log derivative of a year's residual from the curve by that year's effect.

    A short-lived year class is part of its own spawners, by `self_share`. Without this term a
    strong class would seem to be explained by its spawners, and elasticity would come out too high.
    """
    slope = elasticity / (elasticity + (1 - elasticity) * np.exp(log_spawners))
    return np.log(1 - self_share * slope)


def recruit_age(design: Design) -> float:
    """The years from birth to the anchor length, by the priors of growth."""
    linf, k = design.priors.centres
    return float(anchor_age(design.median, linf) / k)


def year_count(design: Design) -> int:
    return design.time.spline_places(1).last + 2 if "year_class_sd" in design.priors.named else 0


def year_basis(design: Design) -> Array:
    """For each cohort, the first of the two effects that reach it, and their weights."""
    first, along, _ = design.time.spline_places(1)
    return np.column_stack([first, 1 - along, along])


def spawner_weights(design: Design) -> Array:
    """Each interval's share in the spawners of each year's effect (effect × interval).

    A year class's spawners are the mean over the year about its birth, at an age that the priors of
    growth fix. Before and after the data, the nearest year of the data stands in. The result is
    empty if recruits do not follow the spawners.
    """
    time = design.time
    if "spawner_elasticity" not in design.priors.named:
        return np.empty((0, len(time.middles)))
    age = max(recruit_age(design), 0 if design.has_sizes else _LEAST_LAG)
    born = time.span[0] - design.grid.history - age
    starts = np.clip(born - 0.5 + np.arange(year_count(design)), time.span[0], time.span[1] - 1)
    counts = starts[:, None] + (np.arange(_COUNTS_A_YEAR) + 0.5) / _COUNTS_A_YEAR
    intervals = np.searchsorted(time.breaks, counts) - 1
    return np.asarray(np.equal.outer(intervals, np.arange(len(time.middles))).mean(axis=1))


def relative_maturity(design: Design) -> float:
    """Length at maturity over L∞. Only the spawners' trend is used, which hardly depends on it."""
    return design.maturity / design.priors.centres[0] if design.maturity else 0.6


def self_share(design: Design) -> float:
    """How far a year class is part of its own spawners.

    This is the mean slope of a year's log spawners, over their usual level, on that year's effect.
    It is taken in a steady stock with the priors' growth and Z.
    """
    weights = spawner_weights(design)
    if not len(weights):
        return 0.0
    time = design.time
    basis = year_basis(design)
    ages = np.maximum(time.middles[:, None] - time.arrivals + recruit_age(design), 0)
    grown = 1 - share_to_grow(ages, design.priors.centres[1])
    mature = grown ** design.length_weight[1] * share_mature(grown, relative_maturity(design))
    by_cohort = weights @ (mature * np.exp(-design.priors["Z"].quantile(0.5) * ages))
    reach = np.maximum(1 - np.abs(basis[:, [0]] + basis[:, [2]] - np.arange(len(weights))), 0)
    slopes = by_cohort / by_cohort.sum(axis=1, keepdims=True) @ reach
    return float(np.mean(np.diag(slopes - slopes.mean(axis=0))))


YEAR_CLASS_SD = parameter(
    "year_class_sd",
    lognormal(0.25, 0.5, "weak: lasting departures of a year's log recruits"),
    needs="several_years",
)
SPAWNER_ELASTICITY = parameter(
    "spawner_elasticity",
    Prior("beta", 1.5, 3, "weak: recruits may follow the spawners little or closely"),
    needs="years_of_catches",
    off=0.0,
)

YEAR_EFFECTS = effects(
    "year_classes",
    lambda design, _: year_count(design),
    Series(YEAR_CLASS_SD, YEAR_CORRELATION, information=40.0),
)

YEAR_BASIS = packed(lambda design, _: year_basis(design))
#: Each row has an effect, an interval and its weight.
SPAWNER_WEIGHTS = packed(
    lambda design, _: [
        (*place, weight) for place, weight in np.ndenumerate(spawner_weights(design)) if weight
    ]
)
RELATIVE_MATURITY = packed(lambda design, _: relative_maturity(design))
SELF_SHARE = packed(lambda design, _: self_share(design))
