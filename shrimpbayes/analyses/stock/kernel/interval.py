"""What happens to the cohorts in one interval, with its adjoint, in native code.

`p` and `d` have a row for each fleet, and `fished` and `stock` are by fleet and interval. Loops
run over the cohorts, a batch at a time.
"""

from shrimpbayes.analyses.stock.kernel.growth import grow, grow_back
from shrimpbayes.analyses.stock.kernel.mortality import youth
from shrimpbayes.analyses.stock.kernel.sections import element, number, section_in_lanes
from shrimpbayes.analyses.stock.kernel.selectivity import (
    cohort_selectivity,
    cohort_selectivity_back,
)
from shrimpbayes.analyses.stock.parts.catches import OBSERVED, WEIGHT_POWERS
from shrimpbayes.analyses.stock.parts.growth import ANCHOR, LINF
from shrimpbayes.analyses.stock.parts.males import (
    MALES_MATURING,
    MATING,
    MATING_SHARE,
    MATING_SHARES,
)
from shrimpbayes.analyses.stock.parts.mortality import FURTHER_YEARS, LOG_EXCESS, M
from shrimpbayes.analyses.stock.parts.population import (
    ARRIVALS,
    FISHED_COHORTS,
    LEAST_WEIGHED,
    LOG_RECRUITS,
    TIMES,
)
from shrimpbayes.analyses.stock.parts.selectivity import DOMES
from shrimpbayes.biology.selectivity import QUARTILES
from shrimpbayes.biology.types import Array
from shrimpbayes.inference.lanes import WIDTH, View, every, if_less, in_lanes, sum_of
from shrimpbayes.inference.vector_math import at_most, exp, log, sigmoid
from shrimpbayes.native import in_place, inlined

#: The rows kept of an interval: the share of L∞ yet to grow, and the share of males that are
#: mature.
_TO_GROW, _MATURE, _SHARED_ROWS = 0, 1, 2
#: Then for each fleet: its two arms of selectivity, and each cohort's part of its stock.
_RISING, _FALLING, _STOCK, _FLEET_ROWS = 2, 3, 4, 3
_MATURING = QUARTILES / MALES_MATURING


@inlined
def state_rows(fleets: int) -> int:
    return _SHARED_ROWS + _FLEET_ROWS * fleets


@inlined
def _cohorts(data: Array, j: int) -> tuple[int, int]:
    """The first that the interval touches, and how many batches."""
    start = int(element(data, FISHED_COHORTS, 2 * j))
    return start, (int(element(data, FISHED_COHORTS, 2 * j + 1)) - start) // WIDTH


@inlined
def _of_fleet(kept: Array, j: int, fleet: int) -> tuple[View, View, View]:
    rows = _FLEET_ROWS * fleet
    rising, falling = in_lanes(kept, j, _RISING + rows), in_lanes(kept, j, _FALLING + rows)
    return rising, falling, in_lanes(kept, j, _STOCK + rows)


@inlined
def _observed(data: Array, fished: Array, fleet: int, j: int) -> bool:
    return element(data, OBSERVED, fleet * fished.shape[1] + j) > 0


@in_place
def fish(
    p: Array,
    data: Array,
    table: Array,
    j: int,
    now: float,
    fished: Array,
    kept: Array,
    deaths: Array,
    stock: Array,
    work: Array,
) -> None:
    """Add interval j's deaths by fishing and mating, and the stock of each fleet observed in it."""
    start, count = _cohorts(data, j)
    to_grow, dead, dead_before = (
        in_lanes(kept, j, _TO_GROW),
        in_lanes(deaths, start),
        in_lanes(work, 0),
    )
    grow(table, start, count, now, to_grow)
    further = p[0, M] * element(data, FURTHER_YEARS, j)
    for i in range(count):
        dead_before[i] = dead[i]
        dead[i] += further
    for fleet in range(len(p)):
        f = fished[fleet, j]
        if f > 0 or _observed(data, fished, fleet, j):
            rising, falling, _ = _of_fleet(kept, j, fleet)
            dome = element(data, DOMES, fleet) > 0
            cohort_selectivity(p[fleet], dome, count, to_grow, rising, falling)
            for i in range(count):
                dead[i] += f * rising[i] * falling[i]
    mating = p[0, MATING] * element(data, MATING_SHARES, j)
    if mating > 0:
        middle, mature = 1 - p[0, MATING_SHARE], in_lanes(kept, j, _MATURE)
        for i in range(count):
            mature[i] = sigmoid(_MATURING * (middle - to_grow[i]))
            dead[i] += mating * mature[i]
    for fleet in range(len(p)):
        if _observed(data, fished, fleet, j):
            (rising, falling, part), total = _of_fleet(kept, j, fleet), every(0.0)
            arrivals = section_in_lanes(data, ARRIVALS, start)
            recruits = in_lanes(table, LOG_RECRUITS, start)
            time, power = element(data, TIMES, j), element(data, WEIGHT_POWERS, fleet)
            m, young, size = p[0, M], p[0, LOG_EXCESS], p[0, LINF] / number(data, ANCHOR)
            for i in range(count):
                weighed = at_most(to_grow[i], LEAST_WEIGHED)
                part[i] = young * youth(weighed) + power * log(size * (1.0 - weighed))
            for i in range(count):
                logs = recruits[i] - m * (time - arrivals[i]) - 0.5 * (dead_before[i] + dead[i])
                part[i] = exp(logs + part[i]) * rising[i] * falling[i]
                total += part[i]
            stock[fleet, j] += sum_of(total)


@inlined
def _stock_back(
    p: Array,
    d: Array,
    data: Array,
    j: int,
    power: float,
    to_grow: View,
    d_log_part: View,
    d_log_to_grow: View,
    d_recruits: View,
) -> None:
    start, count = _cohorts(data, j)
    arrivals, time = section_in_lanes(data, ARRIVALS, start), element(data, TIMES, j)
    young = p[0, LOG_EXCESS]
    d_m = d_young = total = every(0.0)
    for i in range(count):
        weighed, change = at_most(to_grow[i], LEAST_WEIGHED), d_log_part[i]
        slope = 4 * young * youth(weighed) - power * weighed / (1.0 - weighed)
        d_log_to_grow[i] += if_less(weighed, LEAST_WEIGHED, change * slope, 0.0)
        d_recruits[i] += change
        d_m -= change * (time - arrivals[i])
        d_young += change * youth(weighed)
        total += change
    d[0, M] += sum_of(d_m)
    d[0, LOG_EXCESS] += sum_of(d_young)
    d[0, LINF] += sum_of(total) * power / p[0, LINF]


@in_place
def fish_back(
    p: Array,
    d: Array,
    data: Array,
    table: Array,
    j: int,
    now: float,
    fished: Array,
    kept: Array,
    d_deaths: Array,
    d_stock: Array,
    d_fished: Array,
    d_table: Array,
    work: Array,
) -> float:
    """Returns d(clock). `work` has room for two rows of cohorts."""
    start, count = _cohorts(data, j)
    to_grow, d_dead = in_lanes(kept, j, _TO_GROW), in_lanes(d_deaths, start)
    d_log_to_grow, d_log_selectivity = in_lanes(work, 0), in_lanes(work, 1)
    for i in range(count):
        d_log_to_grow[i] = 0.0
    # A stock is that half way through the interval's deaths: half now, and half at the end.
    for fleet in range(len(p)):
        if _observed(data, fished, fleet, j):
            part, factor = _of_fleet(kept, j, fleet)[2], d_stock[fleet, j]
            for i in range(count):
                part[i] *= factor  # now d(log part)
                d_dead[i] -= 0.5 * part[i]
    for fleet in range(len(p)):
        f, observed = fished[fleet, j], _observed(data, fished, fleet, j)
        if f > 0 or observed:
            (rising, falling, part), d_f = _of_fleet(kept, j, fleet), every(0.0)
            for i in range(count):
                by_f = d_dead[i] * rising[i] * falling[i]
                d_f += by_f
                d_log_selectivity[i] = f * by_f + part[i] if observed else f * by_f
            d_fished[fleet, j] += sum_of(d_f)
            cohort_selectivity_back(
                p[fleet],
                d[fleet],
                count,
                to_grow,
                rising,
                falling,
                d_log_selectivity,
                d_log_to_grow,
            )
    further = element(data, FURTHER_YEARS, j)
    if further != 0:
        d_further = every(0.0)
        for i in range(count):
            d_further += d_dead[i]
        d[0, M] += further * sum_of(d_further)
    share = element(data, MATING_SHARES, j)
    if p[0, MATING] * share > 0:
        slope, mature = p[0, MATING] * share * _MATURING, in_lanes(kept, j, _MATURE)
        d_mating = d_middle = every(0.0)
        for i in range(count):
            by_middle = slope * d_dead[i] * mature[i] * (1.0 - mature[i])
            d_mating += d_dead[i] * mature[i]
            d_middle += by_middle
            d_log_to_grow[i] -= by_middle * to_grow[i]
        d[0, MATING] += share * sum_of(d_mating)
        d[0, MATING_SHARE] -= sum_of(d_middle)
    for fleet in range(len(p)):
        if _observed(data, fished, fleet, j):
            part, power = _of_fleet(kept, j, fleet)[2], element(data, WEIGHT_POWERS, fleet)
            d_recruits = in_lanes(d_table, LOG_RECRUITS, start)
            _stock_back(p, d, data, j, power, to_grow, part, d_log_to_grow, d_recruits)
            for i in range(count):
                d_dead[i] -= 0.5 * part[i]
    return grow_back(table, d_table, start, count, now, d_log_to_grow)
