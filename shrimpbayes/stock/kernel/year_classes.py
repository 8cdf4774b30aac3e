"""The spawners, and the prior that links each year's recruits to them, in native code."""

import numpy as np

from shrimpbayes.biology.maturity import MATURING
from shrimpbayes.biology.selectivity import QUARTILES
from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import in_place, strict
from shrimpbayes.native.lanes import in_lanes
from shrimpbayes.native.tape import constant, coordinate, exp, log, new_tape, sweep
from shrimpbayes.native.vector_math import sigmoid
from shrimpbayes.stock.kernel.cohorts import Cohorts, selects, window
from shrimpbayes.stock.kernel.sections import number, section, vector
from shrimpbayes.stock.spec.parts.males import IS_MALE
from shrimpbayes.stock.spec.parts.year_classes import (
    RELATIVE_MATURITY,
    SELF_SHARE,
    SPAWNER_ELASTICITY,
    SPAWNER_WEIGHTS,
    YEAR_CLASS_SD,
    YEAR_CORRELATION,
    YEAR_EFFECTS,
)

_OGIVE_SLOPE = QUARTILES / MATURING


@in_place
def maturity(p: Array, data: Array, cohorts: Cohorts) -> None:
    """Fill in what the last gear selects: the first sex's mature animals."""
    gear = len(cohorts.fished) - 1
    to_grow_at_maturity = 1 - number(data, RELATIVE_MATURITY)
    for j in range(cohorts.fished.shape[1]):
        _, cell, count = window(data, j)
        to_grow = in_lanes(cohorts.to_grow, cell)
        mature = in_lanes(cohorts.selected, gear, cell)
        for i in range(count if selects(data, cohorts, gear, j) else 0):
            mature[i] = (1.0 - p[IS_MALE]) * sigmoid(
                _OGIVE_SLOPE * (to_grow_at_maturity - to_grow[i])
            )


@in_place
def maturity_back(data: Array, cohorts: Cohorts, d_cohorts: Cohorts) -> None:
    gear = len(cohorts.fished) - 1
    for j in range(cohorts.fished.shape[1]):
        _, cell, count = window(data, j)
        to_grow = in_lanes(cohorts.to_grow, cell)
        d_to_grow = in_lanes(d_cohorts.to_grow, cell)
        mature = in_lanes(cohorts.selected, gear, cell)
        d_mature = in_lanes(d_cohorts.selected, gear, cell)
        for i in range(count if selects(data, cohorts, gear, j) else 0):
            d_to_grow[i] -= _OGIVE_SLOPE * d_mature[i] * (1.0 - mature[i]) * to_grow[i]


@strict
def follow_spawners(p: Array, d: Array, data: Array, spawners: Array, d_spawners: Array) -> float:
    """The year effects' log prior about the stock-recruit curve, less their log prior about zero.

    The density already has the second. The gradient is added to `d` and `d_spawners`.
    """
    rows = section(data, SPAWNER_WEIGHTS).reshape((-1, 3))
    effects = vector(p, data, YEAR_EFFECTS)
    years = len(effects)
    inputs = np.zeros(2 * years + 2)  # each year's spawners and effect, then the two scalars
    for row in rows:
        inputs[int(row[0])] += row[2] * spawners[int(row[1])]
    for year in range(years):
        inputs[years + year] = effects[year]
    inputs[-2] = p[YEAR_CLASS_SD]
    inputs[-1] = p[SPAWNER_ELASTICITY]

    storage, address = new_tape(len(inputs), 20 + 40 * years)
    sd = coordinate(inputs, 2 * years, address)
    elasticity = coordinate(inputs, 2 * years + 1, address)
    mean_log_spawners = squares = log_jacobian = last_effect = last_residual = constant(
        0.0, address
    )
    for year in range(years):
        mean_log_spawners += log(coordinate(inputs, year, address)) / years
    for year in range(years):
        scarcity = exp(mean_log_spawners) / coordinate(inputs, year, address)
        effect = coordinate(inputs, years + year, address)
        shortage = 1 - elasticity + elasticity * scarcity
        residual = effect + log(shortage)
        log_jacobian += log(1 - number(data, SELF_SHARE) * elasticity * scarcity / shortage)
        about_curve = residual - YEAR_CORRELATION * last_residual
        about_zero = effect - YEAR_CORRELATION * last_effect
        innovation_variance = 1 - YEAR_CORRELATION**2 if year else 1.0
        squares += (about_curve * about_curve - about_zero * about_zero) / innovation_variance
        last_effect = effect
        last_residual = residual
    total = log_jacobian - 0.5 * squares / (sd * sd)
    d_inputs = np.empty(len(inputs))
    sweep(storage, total, np.empty((2, 0)), np.empty(0), d_inputs)

    for row in rows:
        d_spawners[int(row[1])] += row[2] * d_inputs[int(row[0])]
    for year in range(years):
        vector(d, data, YEAR_EFFECTS)[year] += d_inputs[years + year]
    d[YEAR_CLASS_SD] += d_inputs[-2]
    d[SPAWNER_ELASTICITY] += d_inputs[-1]
    return float(total.value)
