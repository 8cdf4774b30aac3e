"""Selectivity."""

import pymc as pm

from shrimpbayes.biology.selectivity import peak_selection, selection
from shrimpbayes.stock.pymc.parameters import Parameters, Tensor
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.parts.selectivity import (
    D50,
    DOME_GAP,
    DOME_RANGE,
    L50,
    SELECTION_RANGE,
)


def add_dome(design: Design, fleet: Fleet, p: Parameters) -> Tensor:
    """Add D50 to `p`, and return the height of the two arms' product."""
    p[D50] = p[L50] + p[DOME_GAP]
    if not design.has("dome_gap", fleet):
        return 1.0
    pm.Deterministic(fleet.prefix + "D50", p[D50])
    return peak_selection(p[L50], p[SELECTION_RANGE], p[D50], p[DOME_RANGE])


def selectivity(design: Design, fleet: Fleet, p: Parameters, length: Tensor) -> Tensor:
    if design.has("dome_gap", fleet):
        return selection(length, p[L50], p[SELECTION_RANGE], p[D50], p[DOME_RANGE])
    return selection(length, p[L50], p[SELECTION_RANGE])
