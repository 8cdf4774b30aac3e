"""A fleet's catches, or an index: log-normal with AR(1) errors, and a scale integrated out."""

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.samples.records import CATCH_GRAMS
from shrimpbayes.stock.spec.declarations import Known, lognormal, packed, parameter
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.parts.year_classes import spawner_weights

#: Added to catches over their mean before the log is taken, so that tiny ones weigh little.
CATCH_FLOOR = 0.02


def period_of(design: Design, fleet: Fleet) -> Array:
    """The fleet's period in which each interval lies, or −1."""
    return design.time.period_of(fleet.bounds - design.time.origin)


def index_shares(design: Design, fleet: Fleet) -> Array:
    """For an index, which is a mean and not a sum: each interval's share of its period."""
    if not fleet.is_index:
        return np.empty(0)
    lengths = np.append(np.diff(fleet.bounds - design.time.origin), np.inf)
    return np.asarray(np.diff(design.time.breaks) / lengths[period_of(design, fleet)])


def log_catches(design: Design, fleet: Fleet) -> Array:
    """The log of each period's value over their mean, with the floor added."""
    catch = fleet.periods["catch"].to_numpy()
    return np.log(catch / catch.mean() + CATCH_FLOOR) if len(catch) else catch


def catch_gaps(design: Design, fleet: Fleet) -> Array:
    """For each period, the months since the one before. The first has none before it."""
    return np.diff((fleet.bounds - design.time.origin).mean(axis=1), prepend=-1e3) * 12


def weight_power(design: Design, fleet: Fleet) -> float:
    """b of weight on length, or zero for catches in numbers."""
    return 0.0 if fleet.catches and fleet.catches.in_numbers else design.length_weight[1]


def known_errors(design: Design, fleet: Fleet) -> Array:
    """The SD of each log value that its stated CV implies. A value with no CV gets the mean CV."""
    if "cv" not in fleet.periods:
        return np.zeros(len(fleet.periods))
    cv = fleet.periods["cv"]
    return np.asarray(np.sqrt(np.log1p(cv.fillna(cv.mean()).fillna(0).to_numpy() ** 2)))


def log_unit(design: Design, fleet: Fleet) -> float:
    """The log of an animal of the anchor length, in the unit of the fleet's values."""
    assert fleet.catches is not None
    if fleet.catches.in_numbers:
        return 0.0
    a, b = design.length_weight
    grams = CATCH_GRAMS.get(str(fleet.catches.value_unit), 1.0)
    return float(np.log((a or 1.0) * design.median**b / grams))


def shares_the_scale(design: Design, fleet: Fleet) -> bool:
    """Whether a fleet's values give the stock's absolute size.

    Catches do, and so does an index whose catchability has a prior.
    """
    return fleet.has_amounts and (not fleet.is_index or design.has("q", fleet))


def scale_offset(design: Design, fleet: Fleet) -> list[float]:
    """The log of the fleet's mean value, in animals of the anchor length.

    It is empty unless this fleet and another must agree on the stock's size.
    """
    if sum(shares_the_scale(design, each) for each in design.fleets) < 2:
        return []
    if not shares_the_scale(design, fleet):
        return []
    return [float(np.log(fleet.periods["catch"].mean())) - log_unit(design, fleet)]


def _catch_sd(known: Known) -> Prior:
    if known.has_cv:
        return lognormal(0.1, 0.7, "weak: error of the log index, beyond its stated CV")
    if known.yearly_landings:
        # Each year has its own deviation in F, from which no data could tell this error.
        return Prior("fixed", 0.1, source="a year's landings are known to about a tenth")
    return lognormal(0.25, 0.6, "weak: error of the log catch or index")


CATCH_SD = parameter("catch_sd", _catch_sd, needs="has_catch", of_fleet=True)
#: An index over the stock that its gear selects. It is in the model only if the user gives a prior.
Q = parameter("q", None, of_fleet=True)
CATCH_CORRELATION = parameter(
    "catch_memory",
    Prior("beta", 2, 3, "weak: how alike the errors of two months are"),
    needs="has_catch",
    of_fleet=True,
)

PERIOD_OF = packed(period_of)
INDEX_SHARES = packed(index_shares)
LOG_CATCHES = packed(log_catches)
CATCH_GAPS = packed(catch_gaps)
KNOWN_ERRORS = packed(known_errors)
SCALE_OFFSET = packed(scale_offset)
#: `weight_power` of every fleet, and then of the spawners.
WEIGHT_POWERS = packed(
    lambda design, _: [*(weight_power(design, f) for f in design.fleets), design.length_weight[1]]
)
#: For every fleet, and then for the spawners: whether the stock is needed in each interval.
OBSERVED = packed(
    lambda design, _: [
        *(period_of(design, fleet) >= 0 for fleet in design.fleets),
        spawner_weights(design).any(axis=0),
    ]
)
