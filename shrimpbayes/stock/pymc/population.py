"""One sex's cohorts, grown and thinned by M, F and mating."""

from dataclasses import dataclass

import numpy as np
import pytensor.tensor as pt

from shrimpbayes.biology.maturity import share_mature
from shrimpbayes.biology.mortality import LENGTH_SHARES
from shrimpbayes.biology.types import Array
from shrimpbayes.stock.pymc.custom_components import interpolated
from shrimpbayes.stock.pymc.fishing import fishing
from shrimpbayes.stock.pymc.growth import cohort_k, share_to_grow
from shrimpbayes.stock.pymc.length_grid import on_nodes
from shrimpbayes.stock.pymc.mortality import m_factor
from shrimpbayes.stock.pymc.parameters import Parameters, Tensor
from shrimpbayes.stock.pymc.recruitment import log_recruitment
from shrimpbayes.stock.pymc.selectivity import selectivity
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.parts.catches import weight_power
from shrimpbayes.stock.spec.parts.growth import LINF
from shrimpbayes.stock.spec.parts.males import (
    MATING,
    MATING_SHARE,
    mating_shares,
)
from shrimpbayes.stock.spec.parts.mortality import M, further_years
from shrimpbayes.stock.spec.parts.population import MOST_TO_GROW, MOST_TO_GROW_WEIGHED
from shrimpbayes.stock.spec.parts.year_classes import relative_maturity


@dataclass(frozen=True)
class Survivors:
    #: The animals by time of sampling and node of length.
    density: Tensor
    #: By fleet and interval, the stock that is selected, in weight or in numbers.
    stocks: list[Tensor]
    #: By interval, the weight of the mature.
    spawners: Tensor
    #: The fields of `draws.Components`.
    components: list[Tensor]


def survivors(
    design: Design, by_fleet: list[Parameters], m_table: Tensor, added: Tensor
) -> Survivors:
    """One sex's cohorts through time. `by_fleet` are that sex's parameters.

    `m_table` is a user's own M by length, or None. `added` is what a user's own function adds to
    the log recruits.
    """
    p = by_fleet[0]
    time = design.time
    recruits = log_recruitment(design, p) + added

    def factor(share: Tensor) -> Tensor:
        return m_factor(p, share) if m_table is None else interpolated(m_table, share)

    def alive(times: Array, cohorts: Array, deaths: Tensor) -> Tensor:
        return pt.exp(recruits[cohorts] - p[M] * (times - time.arrivals[cohorts]) - deaths)

    # Arrays run by interval and age, and `cohorts` says which cohort that is.
    first, stop = time.fished
    middles = time.middles[:, None]
    cohorts = first[:, None] + np.arange(time.ages)
    steps = np.arange(len(middles))[:, None]
    to_grow = share_to_grow(design, p, middles, cohorts)
    followed = cohorts < stop[:, None]
    mature = share_mature(1 - to_grow, p[MATING_SHARE]) * followed
    dying = p[MATING] * mating_shares(design)[:, None] * mature
    dying += p[M] * further_years(design)[:, None] * followed
    weighed = pt.minimum(to_grow, MOST_TO_GROW_WEIGHED)
    beyond_m = p[M] * (factor(1 - weighed) - 1) * followed
    starts, ends = time.breaks[:-1, None], time.breaks[1:, None]
    dying += beyond_m * (ends - starts)
    selected = []
    for fleet, of_fleet in zip(design.fleets, by_fleet, strict=True):
        selected.append(selectivity(design, fleet, of_fleet, p[LINF] * (1 - to_grow)) * followed)
        if not fleet.is_survey:
            dying += fishing(design, fleet, of_fleet)[:, None] * selected[-1]
    dead = pt.zeros((len(middles) + 1, len(time.arrivals)))
    # Recruits are counted at the anchor length, so the deaths before that are given back.
    before_anchor = np.clip(time.arrivals[cohorts], starts, ends) - starts
    dead = pt.inc_subtensor(dead[0 * steps, cohorts], -beyond_m * before_anchor)
    dead = pt.cumsum(pt.inc_subtensor(dead[steps + 1, cohorts], dying), axis=0)

    numbers = alive(middles, cohorts, dead[steps, cohorts] + dying / 2)
    size = p[LINF] * (1 - weighed) / design.median
    stocks = [
        (numbers * share * size ** weight_power(design, fleet)).sum(axis=1)
        for fleet, share in zip(design.fleets, selected, strict=True)
    ]
    mature = share_mature(1 - to_grow, relative_maturity(design)) * followed
    spawners = (numbers * mature * size ** design.length_weight[1]).sum(axis=1)

    # Now they run by time of sampling and age.
    cohorts = time.oldest(time.samples)[:, None] + np.arange(time.ages)
    times = time.samples[:, None]
    to_grow = pt.minimum(share_to_grow(design, p, times, cohorts), MOST_TO_GROW)
    numbers = alive(times, cohorts, dead[time.before[:, None], cohorts])
    k = cohort_k(design, p)
    components = [recruits, k, factor(pt.as_tensor(LENGTH_SHARES)), added]
    return Survivors(on_nodes(design, numbers, to_grow, k[cohorts]), stocks, spawners, components)
