"""Selectivity and its adjoints, in native code."""

import numpy as np

from shrimpbayes.biology.selectivity import QUARTILES, peak_length
from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import fast, in_place, inlined, strict
from shrimpbayes.native.lanes import every, in_lanes, sum_of
from shrimpbayes.native.tape import Traced, constant, exp, get, put
from shrimpbayes.native.vector_math import sigmoid
from shrimpbayes.stock.kernel.cohorts import Cohorts, selects, window
from shrimpbayes.stock.kernel.sections import element, number, section
from shrimpbayes.stock.spec.parts.growth import LINF
from shrimpbayes.stock.spec.parts.selectivity import (
    CLASS_POINTS,
    D50,
    DOME_GAP,
    DOME_RANGE,
    DOMES,
    HAS_DOME,
    L50,
    SELECTION_RANGE,
)

_peak_length = strict(peak_length)


@strict
def _peak(p: Array, address: int) -> Traced:
    """`selectivity.peak_selection`. Where the peak lies drops out of its gradient."""
    length = _peak_length(p[0, L50], p[0, SELECTION_RANGE], p[0, D50], p[0, DOME_RANGE])
    rising = exp(QUARTILES * (get(p, L50, address) - length) / get(p, SELECTION_RANGE, address))
    falling = exp(QUARTILES * (length - get(p, D50, address)) / get(p, DOME_RANGE, address))
    return 1 / ((1 + rising) * (1 + falling))


@strict
def derive_dome(data: Array, p: Array, address: int) -> Traced:
    """Fill in D50, and return the height of the two arms' product."""
    put(p, D50, get(p, L50, address) + get(p, DOME_GAP, address))
    return _peak(p, address) if number(data, HAS_DOME) > 0 else constant(1.0, address)


@inlined
def arm_back(p: Array, d: Array, middle: int, width: int, total: float, moment: float) -> float:
    """One logistic arm's adjoint, from the sums of d(argument) and d(argument) · length.

    `middle` and `width` are the places of the arm's parameters in `p`. Returns the arm's slope.
    """
    slope = QUARTILES / p[width]
    d[middle] -= slope * total
    d[width] -= slope * (moment - p[middle] * total) / p[width]
    return slope


@fast
def class_selectivity(p: Array, data: Array) -> tuple[Array, Array]:
    """Selectivity averaged over two points in each class, and both logistic arms at the points."""
    points = section(data, CLASS_POINTS)
    arms = np.ones((2, len(points)))
    selectivity = np.zeros(len(points) // 2)
    for i in range(len(points)):
        arms[0, i] = sigmoid(QUARTILES / p[SELECTION_RANGE] * (points[i] - p[L50]))
    for i in range(len(points) if number(data, HAS_DOME) > 0 else 0):
        arms[1, i] = sigmoid(QUARTILES / p[DOME_RANGE] * (p[D50] - points[i]))
    for i in range(len(points)):
        selectivity[i // 2] += 0.5 * arms[0, i] * arms[1, i]
    return selectivity, arms


@fast
def class_selectivity_back(
    p: Array, d: Array, data: Array, arms: Array, d_selectivity: Array
) -> None:
    points = section(data, CLASS_POINTS)
    for arm in range(2):
        middle, width = (D50, DOME_RANGE) if arm else (L50, SELECTION_RANGE)
        total = 0.0
        moment = 0.0
        for i in range(len(points)):
            change = (
                (0.5 - arm) * d_selectivity[i // 2] * arms[0, i] * arms[1, i] * (1 - arms[arm, i])
            )
            total += change
            moment += change * points[i]
        arm_back(p, d, middle, width, total, moment)


@in_place
def selectivity(p: Array, data: Array, cohorts: Cohorts, fleet: int) -> None:
    """Fill in the fleet's selectivity, in the intervals that need it."""
    up = QUARTILES / p[SELECTION_RANGE]
    down = QUARTILES / p[DOME_RANGE]
    linf = p[LINF]
    dome = element(data, DOMES, fleet) > 0
    for j in range(cohorts.fished.shape[1]):
        _, cell, count = window(data, j)
        to_grow = in_lanes(cohorts.to_grow, cell)
        selected = in_lanes(cohorts.selected, fleet, cell)
        rising = in_lanes(cohorts.rising, fleet, cell)
        falling = in_lanes(cohorts.falling, fleet, cell)
        for i in range(count if selects(data, cohorts, fleet, j) else 0):
            length = linf - linf * to_grow[i]
            rising[i] = sigmoid(up * (length - p[L50]))
            falling[i] = sigmoid(down * (p[D50] - length)) if dome else every(1.0)
            selected[i] = rising[i] * falling[i]


@in_place
def selectivity_back(
    p: Array, d: Array, data: Array, cohorts: Cohorts, d_cohorts: Cohorts, fleet: int
) -> None:
    linf = p[LINF]
    up = linf * QUARTILES / p[SELECTION_RANGE]
    down = linf * QUARTILES / p[DOME_RANGE]
    total_up = lost_up = total_down = lost_down = every(0.0)
    for j in range(cohorts.fished.shape[1]):
        _, cell, count = window(data, j)
        to_grow = in_lanes(cohorts.to_grow, cell)
        d_to_grow = in_lanes(d_cohorts.to_grow, cell)
        rising = in_lanes(cohorts.rising, fleet, cell)
        falling = in_lanes(cohorts.falling, fleet, cell)
        d_selected = in_lanes(d_cohorts.selected, fleet, cell)
        for i in range(count if selects(data, cohorts, fleet, j) else 0):
            by_up = d_selected[i] * (1.0 - rising[i])
            by_down = d_selected[i] * (falling[i] - 1.0)
            total_up += by_up
            lost_up += by_up * to_grow[i]
            total_down += by_down
            lost_down += by_down * to_grow[i]
            d_to_grow[i] -= (up * by_up + down * by_down) * to_grow[i]
    grown = sum_of(total_up - lost_up)
    d[LINF] += arm_back(p, d, L50, SELECTION_RANGE, sum_of(total_up), linf * grown) * grown
    grown = sum_of(total_down - lost_down)
    d[LINF] += arm_back(p, d, D50, DOME_RANGE, sum_of(total_down), linf * grown) * grown
