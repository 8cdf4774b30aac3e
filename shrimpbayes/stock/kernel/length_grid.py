"""Cohorts spread on nodes of length / L∞, with the adjoint, in native code.

A node is a point of the grid of length / L∞. Cohorts are placed on it in steps between nodes.

Each cohort fills the band of lengths half way to its neighbours, so that fast growth leaves no gaps
for a fit to lock on to. Only a band's two ends are written, as steps of a cubic B-spline; a running
sum from the largest node then fills it, smoothed by a quadratic B-spline.
"""

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import fast, in_place, inlined
from shrimpbayes.native.lanes import (
    WIDTH,
    Lanes,
    View,
    add_to_runs,
    floor,
    if_less,
    in_lanes,
    read_runs,
)
from shrimpbayes.native.vector_math import at_most
from shrimpbayes.stock.kernel.cohorts import Cohorts, window
from shrimpbayes.stock.kernel.sections import number, section
from shrimpbayes.stock.spec.parts.population import (
    COHORT_SPAN,
    INTERVALS_BEFORE,
    LEAST_BAND,
    MOST_TO_GROW,
    NODE_STEP,
    NODES,
)

#: The length of the scratch array of `on_nodes` and its adjoint. In `on_nodes` it is a table with
#: four columns. A band's end writes its four spline weights into one row, from 1 to NODES + 1, and
#: node n gathers a diagonal: column 3 of row n, column 2 of row n + 1, and so on. Those are the
#: offsets 3, 6, 9 and 12 from 4n. The running sum starts at n = NODES + 1, so it reads up to row
#: NODES + 4.
SCRATCH_SIZE = 4 * (NODES + 5)
#: Added to a band's end, in steps, to give its place in the scratch array.
_TO_INDEX = 1.5
#: A band whose upper end is below this, in steps, is of a cohort not yet born, and is left out.
_LOWEST_END = -0.5


@inlined
def _band(to_grow: Lanes, k: Lanes, span: float) -> tuple[Lanes, Lanes]:
    """A cohort's middle and half-width, in steps between nodes."""
    to_grow = at_most(to_grow, MOST_TO_GROW)
    return (1.0 - to_grow) * (1 / NODE_STEP), 0.5 * span / NODE_STEP * k * to_grow + LEAST_BAND


@inlined
def _place(end: Lanes) -> tuple[Lanes, Lanes]:
    """The first of the four steps that an end touches, and how far it lies past the second."""
    place = end + _TO_INDEX
    place = at_most(if_less(0.0, place, place, 0.0), float(NODES))  # NaN gives a valid index
    return floor(place), place - floor(place)


@inlined
def _write(parts: View, end: Lanes, height: Lanes) -> None:
    """`parts` has four numbers for each step: what it adds to itself and to the next three."""
    first, u = _place(end)
    v = 1.0 - u
    spline = (
        height * v * v * v * (1 / 6),
        height * (2 / 3 + u * u * (0.5 * u - 1.0)),
        height * (2 / 3 + v * v * (0.5 * v - 1.0)),
        height * u * u * u * (1 / 6),
    )
    add_to_runs(parts, 4.0 * first, spline)


@inlined
def _read(d_steps: View, end: Lanes) -> tuple[Lanes, Lanes]:
    """What `_write` of height one adds to the log likelihood, and its slope in `end`."""
    first, u = _place(end)
    a, b, c, d = read_runs(d_steps, first)
    # The spline is a cubic in u, with these coefficients.
    slope = 0.5 * (c - a)
    quadratic = 0.5 * (a + c) - b
    cubic = (d - a) * (1 / 6) + 0.5 * (b - c)
    value = (a + 4.0 * b + c) * (1 / 6) + u * (slope + u * (quadratic + u * cubic))
    return value, slope + u * (2.0 * quadratic + 3.0 * u * cubic)


@in_place
def on_nodes(
    cells: tuple[Array, Array, Array], span: float, scratch: Array, density: Array
) -> None:
    """Fill in the density at one time, from its cohorts' share to grow, numbers and K."""
    to_grow = in_lanes(cells[0])
    alive = in_lanes(cells[1])
    k = in_lanes(cells[2])
    count = len(cells[0]) // WIDTH
    for n in range(SCRATCH_SIZE):
        scratch[n] = 0.0
    parts = in_lanes(scratch, 4)
    total = 0.0
    for i in range(count):
        middle, half = _band(to_grow[i], k[i], span)
        height = if_less(_LOWEST_END, middle + half, 0.5 * alive[i] / half, 0.0)
        _write(parts, middle + half, height)
        _write(parts, middle - half, -1.0 * height)
    for n in range(NODES + 1, -1, -1):
        total += (scratch[4 * n + 3] + scratch[4 * n + 6]) + (
            scratch[4 * n + 9] + scratch[4 * n + 12]
        )
        if n < NODES:
            density[n] = max(total, 0.0)


@in_place
def _on_nodes_back(
    data: Array, cohorts: Cohorts, d_cohorts: Cohorts, time: int, scratch: Array, d_density: Array
) -> None:
    """Fills in d(log to grow) and d(log numbers), and adds to d(K)."""
    first, cell, count = window(data, time)
    span = number(data, COHORT_SPAN)
    to_grow = in_lanes(cohorts.to_grow, cell)
    d_log_to_grow = in_lanes(d_cohorts.to_grow, cell)
    alive = in_lanes(cohorts.numbers, cell)
    d_log_alive = in_lanes(d_cohorts.numbers, cell)
    k = in_lanes(cohorts.k, first)
    d_k = in_lanes(d_cohorts.k, first)
    scratch[0] = scratch[1] = total = 0.0
    for n in range(NODES + 2):
        total += d_density[n] if n < NODES else 0.0
        scratch[n + 2] = total
    d_steps = in_lanes(scratch, 0)
    for i in range(count):
        middle, half = _band(to_grow[i], k[i], span)
        upper, by_upper = _read(d_steps, middle + half)
        lower, by_lower = _read(d_steps, middle - half)
        inverse_half = 1.0 / half
        steps_left = at_most(to_grow[i], MOST_TO_GROW) * (1 / NODE_STEP)
        height = 0.5 * alive[i] * inverse_half
        d_half = height * (by_upper + by_lower - (upper - lower) * inverse_half)
        by_k = d_half * 0.5 * span * steps_left
        d_log_alive[i] = height * (upper - lower)
        d_log_to_grow[i] = by_k * k[i] - height * (by_upper - by_lower) * steps_left
        d_k[i] += by_k


@fast
def at_samples(data: Array, cohorts: Cohorts) -> Array:
    """The animals by time of sampling and node."""
    density = np.empty((len(section(data, INTERVALS_BEFORE)), NODES))
    scratch = np.empty(SCRATCH_SIZE)
    for s in range(len(density)):
        first, cell, count = window(data, cohorts.fished.shape[1] + s)
        cells = (
            cohorts.to_grow[cell : cell + count * WIDTH],
            cohorts.numbers[cell:],
            cohorts.k[first:],
        )
        on_nodes(cells, number(data, COHORT_SPAN), scratch, density[s])
    return density


@fast
def at_samples_back(data: Array, cohorts: Cohorts, d_cohorts: Cohorts, d_density: Array) -> None:
    scratch = np.empty(SCRATCH_SIZE)
    for s in range(len(d_density)):
        _on_nodes_back(data, cohorts, d_cohorts, cohorts.fished.shape[1] + s, scratch, d_density[s])


@fast
def pool(density: Array, pooling: Array, samples: int) -> Array:
    """A fleet's samples on the nodes, from the times that each is drawn from.

    `pooling` is flat triples: a sample, a time of sampling, and that time's weight in the sample.
    """
    pooled = np.zeros((samples, NODES))
    for row in range(0, len(pooling), 3):
        sample = pooled[int(pooling[row])]
        at_time = density[int(pooling[row + 1])]
        weight = pooling[row + 2]
        for n in range(NODES):
            sample[n] += weight * at_time[n]
    return pooled


@in_place
def pool_back(d_density: Array, pooling: Array, d_pooled: Array) -> None:
    for row in range(0, len(pooling), 3):
        d_sample = d_pooled[int(pooling[row])]
        d_at_time = d_density[int(pooling[row + 1])]
        weight = pooling[row + 2]
        for n in range(NODES):
            d_at_time[n] += weight * d_sample[n]
