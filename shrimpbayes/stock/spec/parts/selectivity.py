"""A fleet's selectivity by length: a rising logistic arm, perhaps times a falling one."""

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.stock.spec.declarations import (
    Known,
    derived,
    lognormal,
    packed,
    parameter,
)
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet

_SIZED = "weak, scaled to the largest animals"


def _l50(known: Known) -> Prior:
    low, high = known.l50_span
    spread = max(0.3, float(np.log(high / low)) / 2)
    source = "weak, from the smallest lengths to the median"
    if not known.has_sizes or known.graded:
        source = "assumed, as a share of the largest animals' length"
    if not known.has_sizes:  # nothing will narrow it, so it must hold what real gears select
        spread = max(spread, 0.4)
    return lognormal(float(np.sqrt(low * high)), spread, source)


def _dome_gap(known: Known) -> Prior | None:
    if known.selectivity is None:
        source = "shrunk towards none: most often past the largest animals"
        return lognormal(0.7 * known.largest, 0.7, source)
    if known.selectivity == "dome":
        return lognormal(0.4 * known.largest, 0.5, _SIZED)
    return None


def _dome_range(known: Known) -> Prior | None:
    if known.selectivity is None:
        # Left free, the arm would flatten until it could mend any misfit, and would take Z with it.
        return Prior("fixed", 0.18 * known.largest, source="scaled to the largest animals")
    if known.selectivity == "dome":
        return lognormal(0.2 * known.largest, 0.5, _SIZED)
    return None


def class_points(design: Design, fleet: Fleet) -> Array:
    """The two Gauss points over which selectivity is averaged in a class (class × point)."""
    edges = fleet.class_edges
    offsets = np.outer(np.diff(edges), [-0.5, 0.5]) / np.sqrt(3)
    return np.asarray((edges[1:] + edges[:-1])[:, None] / 2 + offsets)


L50 = parameter("L50", _l50, of_fleet=True)
SELECTION_RANGE = parameter(
    "selection_range", lambda known: lognormal(0.1 * known.largest, 0.6, _SIZED), of_fleet=True
)
DOME_GAP = parameter("dome_gap", _dome_gap, of_fleet=True)
DOME_RANGE = parameter("dome_range", _dome_range, of_fleet=True)

D50 = derived("D50")

HAS_DOME = packed(lambda design, fleet: design.has("dome_gap", fleet))
#: For every fleet, whether it has a dome.
DOMES = packed(lambda design, _: [design.has("dome_gap", fleet) for fleet in design.fleets])
CLASS_POINTS = packed(class_points)
