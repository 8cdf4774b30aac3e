"""One sex's cohorts through time, with the adjoint, in native code."""

from typing import NamedTuple

import numpy as np

from shrimpbayes.analyses.stock.kernel.growth import (
    cohort_growth,
    cohort_growth_back,
    grow,
    grow_back,
    growth_clock,
    growth_clock_back,
)
from shrimpbayes.analyses.stock.kernel.interval import fish, fish_back, state_rows
from shrimpbayes.analyses.stock.kernel.length_grid import ROOM, on_nodes, on_nodes_back
from shrimpbayes.analyses.stock.kernel.mortality import youth
from shrimpbayes.analyses.stock.kernel.recruitment import log_recruitment, log_recruitment_back
from shrimpbayes.analyses.stock.kernel.sections import element, number, section, section_in_lanes
from shrimpbayes.analyses.stock.parts.mortality import LOG_EXCESS, M
from shrimpbayes.analyses.stock.parts.population import (
    AGES,
    ARRIVALS,
    COHORT_K,
    COHORT_SPAN,
    INTERVALS_BEFORE,
    LOG_RECRUITS,
    MOST_TO_GROW,
    NODES,
    OLDEST_SAMPLED,
    TIMES,
)
from shrimpbayes.biology.types import Array
from shrimpbayes.inference.lanes import WIDTH, every, in_lanes, sum_of
from shrimpbayes.inference.vector_math import at_most, exp
from shrimpbayes.native import helper, in_place


class Cohorts(NamedTuple):
    """What the forward pass leaves. `p` and `fished` are the sex's own, by fleet."""

    p: Array
    fished: Array
    table: Array
    clock: Array
    #: The states in each interval; and at each time of sampling, the share of L∞ yet to grow, the
    #: numbers alive, and those on the nodes of length.
    kept: Array
    to_grow: Array
    alive: Array
    density: Array


@in_place
def _sample(cohorts: Cohorts, data: Array, s: int, deaths: Array, room: Array) -> None:
    """Fill in the stock at the time of sampling `s`."""
    p, table, here = cohorts.p, cohorts.table, cohorts.fished.shape[1] + s
    start, count = int(element(data, OLDEST_SAMPLED, s)), cohorts.alive.shape[1] // WIDTH
    to_grow, alive, dead = (
        in_lanes(cohorts.to_grow, s),
        in_lanes(cohorts.alive, s),
        in_lanes(deaths, start),
    )
    arrivals, recruits = (
        section_in_lanes(data, ARRIVALS, start),
        in_lanes(table, LOG_RECRUITS, start),
    )
    m, young, now = p[0, M], p[0, LOG_EXCESS], element(data, TIMES, here)
    grow(table, start, count, cohorts.clock[here], to_grow)
    for i in range(count):
        to_grow[i] = at_most(to_grow[i], MOST_TO_GROW)
        natural = m * (now - arrivals[i]) - young * youth(to_grow[i])
        alive[i] = exp(recruits[i] - natural - dead[i])
    k, span = in_lanes(table, COHORT_K, start), number(data, COHORT_SPAN)
    on_nodes(count, to_grow, alive, k, span, room, cohorts.density[s])


@helper
def populate(p: Array, data: Array, fished: Array, stock: Array) -> Cohorts:
    """Grow, fish and thin every cohort. The stock that each fleet selects is added to `stock`."""
    before = section(data, INTERVALS_BEFORE)
    intervals, samples, ages = fished.shape[1], len(before), int(number(data, AGES))
    table = np.empty((3, len(section(data, ARRIVALS))))
    log_recruitment(p[0], data, table[LOG_RECRUITS])
    cohort_growth(p[0], data, table)
    clock, deaths = growth_clock(p[0], data), np.zeros(table.shape[1])
    kept = np.empty((intervals, state_rows(len(p)), ages))
    to_grow, alive = np.empty((samples, ages)), np.empty((samples, ages))
    cohorts = Cohorts(p, fished, table, clock, kept, to_grow, alive, np.empty((samples, NODES)))
    work, room, done = np.empty((1, ages)), np.empty(ROOM), 0
    for s in range(samples + 1):
        until = int(before[s]) if s < samples else intervals
        for j in range(done, until):
            fish(p, data, table, j, clock[j], fished, kept, deaths, stock, work)
        if s < samples:
            _sample(cohorts, data, s, deaths, room)
        done = until
    return cohorts


@in_place
def _sample_back(
    cohorts: Cohorts,
    d: Array,
    data: Array,
    s: int,
    d_density: Array,
    d_deaths: Array,
    d_table: Array,
    work: Array,
    room: Array,
) -> float:
    """Returns d(clock)."""
    table, here, span = cohorts.table, cohorts.fished.shape[1] + s, number(data, COHORT_SPAN)
    start, count = int(element(data, OLDEST_SAMPLED, s)), cohorts.alive.shape[1] // WIDTH
    to_grow, alive = in_lanes(cohorts.to_grow, s), in_lanes(cohorts.alive, s)
    k, d_k = in_lanes(table, COHORT_K, start), in_lanes(d_table, COHORT_K, start)
    d_log_to_grow, d_log_alive = in_lanes(work, 0), in_lanes(work, 1)
    on_nodes_back(
        count, to_grow, alive, k, span, room, d_density[s], d_log_to_grow, d_log_alive, d_k
    )
    arrivals, now = section_in_lanes(data, ARRIVALS, start), element(data, TIMES, here)
    d_recruits, d_dead = in_lanes(d_table, LOG_RECRUITS, start), in_lanes(d_deaths, start)
    young = cohorts.p[0, LOG_EXCESS]
    d_m = d_young = every(0.0)
    for i in range(count):
        change = d_log_alive[i]
        d_recruits[i] += change
        d_dead[i] -= change
        d_log_to_grow[i] += 4 * young * change * youth(to_grow[i])
        d_young += change * youth(to_grow[i])
        d_m -= change * (now - arrivals[i])
    d[0, M] += sum_of(d_m)
    d[0, LOG_EXCESS] += sum_of(d_young)
    return grow_back(table, d_table, start, count, cohorts.clock[here], d_log_to_grow)


@helper
def populate_back(
    cohorts: Cohorts, d: Array, data: Array, d_density: Array, d_stock: Array
) -> Array:
    """Returns d(fished)."""
    p, fished, table, clock, kept, _, _, _ = cohorts
    before, intervals = section(data, INTERVALS_BEFORE), fished.shape[1]
    d_table, d_deaths = np.zeros(table.shape), np.zeros(table.shape[1])
    d_clock, d_fished = np.empty(len(clock)), np.zeros(fished.shape)
    work, room, done = np.empty((2, kept.shape[2])), np.empty(ROOM), intervals
    for s in range(len(before) - 1, -2, -1):
        since = int(before[s]) if s >= 0 else 0
        for j in range(done - 1, since - 1, -1):
            d_clock[j] = fish_back(
                p,
                d,
                data,
                table,
                j,
                clock[j],
                fished,
                kept,
                d_deaths,
                d_stock,
                d_fished,
                d_table,
                work,
            )
        if s >= 0:
            d_clock[intervals + s] = _sample_back(
                cohorts, d, data, s, d_density, d_deaths, d_table, work, room
            )
        done = since
    growth_clock_back(d[0], data, d_clock)
    log_recruitment_back(p[0], d[0], data, d_table[LOG_RECRUITS])
    cohort_growth_back(p[0], d[0], data, table, d_table)
    return d_fished
