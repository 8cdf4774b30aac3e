"""The arrays by which the components speak to the projection, in native code."""

from typing import NamedTuple

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import fast, inlined
from shrimpbayes.native.lanes import WIDTH
from shrimpbayes.stock.kernel.sections import element, number, section
from shrimpbayes.stock.spec.parts.catches import OBSERVED
from shrimpbayes.stock.spec.parts.population import ARRIVALS, CELLS, WINDOWS


class Cohorts(NamedTuple):
    """One sex's values. A second `Cohorts` holds the derivatives of the log likelihood.

    Each derivative is by the log of the value, except those for `k`, `other_deaths` and `fished`.
    """

    #: By cohort: its numbers at the anchor length if none were fished, and its K.
    log_recruits: Array
    k: Array
    #: By cell, which is one cohort at one time. From growth: the share of L∞ that is yet to grow,
    #: the log of the share reached, and weight over that at the anchor length.
    to_grow: Array
    log_share: Array
    weight: Array
    #: From mortality: M over that at the reference length, and deaths besides M and F.
    m_factor: Array
    other_deaths: Array
    #: From the projection.
    numbers: Array
    #: By gear and cell: selectivity, and its two arms. The gears are the fleets, and last one that
    #: selects the spawners and takes nothing.
    selected: Array
    rising: Array
    falling: Array
    #: By gear and interval: F summed over it.
    fished: Array


@fast
def new_cells(data: Array, sexes: int, gears: int) -> Array:
    """Room for the cells of each sex's `Cohorts`, and of their derivatives.

    It is one block, which the allocator keeps between calls. Several would be mapped afresh each
    time, and that triples the cost of a long fishery.
    """
    return np.empty((sexes, 2, 6 + 3 * gears, int(number(data, CELLS))))


@fast
def new_cohorts(data: Array, cells: Array, fished: Array) -> Cohorts:
    """A `Cohorts` whose arrays are views of `cells`, with nothing filled in but `fished`."""
    by_cohort = np.zeros((2, len(section(data, ARRIVALS))))
    by_fleet = cells[6:].reshape((3, len(fished), -1))
    return Cohorts(
        by_cohort[0],
        by_cohort[1],
        cells[0],
        cells[1],
        cells[2],
        cells[3],
        cells[4],
        cells[5],
        by_fleet[0],
        by_fleet[1],
        by_fleet[2],
        fished,
    )


@inlined
def window(data: Array, time: int) -> tuple[int, int, int]:
    """The first cohort that is followed at a time, its cell, and the number of batches."""
    first = element(data, WINDOWS, 3 * time)
    cell = element(data, WINDOWS, 3 * time + 1)
    return int(first), int(cell), int(element(data, WINDOWS, 3 * time + 2)) // WIDTH


@inlined
def is_observed(data: Array, cohorts: Cohorts, fleet: int, j: int) -> bool:
    """Whether the fleet's stock in interval j is compared with a catch or an index."""
    return element(data, OBSERVED, fleet * cohorts.fished.shape[1] + j) > 0


@inlined
def any_observed(data: Array, cohorts: Cohorts, j: int) -> bool:
    observed = False
    for fleet in range(len(cohorts.fished)):
        observed |= is_observed(data, cohorts, fleet, j)
    return observed


@inlined
def selects(data: Array, cohorts: Cohorts, fleet: int, j: int) -> bool:
    """Whether the fleet's selectivity is needed in interval j."""
    return cohorts.fished[fleet, j] > 0 or is_observed(data, cohorts, fleet, j)
