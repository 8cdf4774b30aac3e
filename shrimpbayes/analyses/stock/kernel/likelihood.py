"""The log likelihood of the stock model and its gradient, in native code.

Each step of `graph` stands in a module beside this one as a forward function and its adjoint
(`_back`). `d_x` is the derivative of the log likelihood by x.
"""

from typing import NamedTuple

import numpy as np

from shrimpbayes.analyses.stock.kernel.catches import observe_catches
from shrimpbayes.analyses.stock.kernel.fishing import fishing, fishing_back
from shrimpbayes.analyses.stock.kernel.grades import sorting, sorting_back
from shrimpbayes.analyses.stock.kernel.length_classes import (
    class_chances,
    class_chances_back,
    mix,
    mix_back,
)
from shrimpbayes.analyses.stock.kernel.length_grid import pool, pool_back
from shrimpbayes.analyses.stock.kernel.lengths import observe_lengths
from shrimpbayes.analyses.stock.kernel.males import as_males, as_males_back
from shrimpbayes.analyses.stock.kernel.population import Cohorts, populate, populate_back
from shrimpbayes.analyses.stock.kernel.sections import fleet_count, number, section
from shrimpbayes.analyses.stock.kernel.selectivity import class_selectivity, class_selectivity_back
from shrimpbayes.analyses.stock.kernel.sex_ratio import observe_sexes
from shrimpbayes.analyses.stock.kernel.tags import observe_tags
from shrimpbayes.analyses.stock.parts.catches import LOG_CATCHES
from shrimpbayes.analyses.stock.parts.fishing import EFFORT, FISHING_FLEETS
from shrimpbayes.analyses.stock.parts.grades import LOG_GRADE_LIMITS
from shrimpbayes.analyses.stock.parts.lengths import CLUSTERING, LOG_EDGES, POOLING
from shrimpbayes.analyses.stock.parts.males import MALE_F_RATIO, SEXES
from shrimpbayes.analyses.stock.parts.population import NODES
from shrimpbayes.analyses.stock.parts.sex_ratio import SEXED
from shrimpbayes.analyses.stock.parts.tags import TAG_ENDS
from shrimpbayes.biology.types import Array
from shrimpbayes.native import entry, exact, helper


class _Classes(NamedTuple):
    """One sex's way from the nodes to the animals that a fleet selects in each class."""

    pooled: Array
    chance: Array
    bell: Array
    nodes: Array
    numbers: Array
    selectivity: Array
    arms: Array


@helper
def _score_sizes(
    p: Array, d: Array, data: Array, selected: Array, values: Array
) -> tuple[Array, Array]:
    """Fill in each sample's log likelihood. Returns what it was compared with, and d(selected)."""
    d_selected = np.zeros(selected.shape)
    if len(section(data, LOG_GRADE_LIMITS)):
        grams = sorting(p, data)
        graded = np.dot(grams[0], selected[0]).reshape((1, grams.shape[1], -1))
        d_graded = np.zeros(graded.shape)
        observe_lengths(p, d, data, graded, d_graded, values)
        sorting_back(d, grams, selected[0], d_graded[0])
        return graded, np.dot(grams[0].T, d_graded[0]).reshape(selected.shape)
    observe_lengths(p, d, data, selected, d_selected, values)
    if len(selected) > 1:
        observe_sexes(p, d, data, selected, d_selected, values)
    return selected, d_selected


@helper
def _observe_sizes(
    sexes: list[Cohorts], d: Array, data: Array, fleet: int, d_density: Array, values: Array
) -> Array:
    """One fleet's samples, forwards and back. `d` and `d_density` are by sex.

    Returns the animals selected by kind (all, then any sexes), class and sample.
    """
    samples, classes = len(section(data, CLUSTERING)), len(section(data, LOG_EDGES)) - 1
    sexed, pooling = len(section(data, SEXED)) > 0, section(data, POOLING)
    selected, steps = np.zeros((3 if sexed else 1, classes, samples)), []
    for sex, cohorts in enumerate(sexes):
        pooled = pool(cohorts.density, pooling, samples)
        chance, bell, nodes = class_chances(cohorts.p[0], data)
        numbers = mix(pooled, chance)
        selectivity, arms = class_selectivity(cohorts.p[fleet], data)
        steps.append(_Classes(pooled, chance, bell, nodes, numbers, selectivity, arms))
        for c in range(classes):
            for s in range(samples):
                selected[0, c, s] += numbers[c, s] * selectivity[c]
                if sexed:
                    selected[1 + sex, c, s] = numbers[c, s] * selectivity[c]

    compared, d_selected = _score_sizes(sexes[0].p[fleet], d[0, fleet], data, selected, values)

    for sex, cohorts in enumerate(sexes):
        own, d_numbers, d_selectivity = steps[sex], np.empty((classes, samples)), np.zeros(classes)
        for c in range(classes):
            for s in range(samples):
                change = d_selected[0, c, s] + (d_selected[1 + sex, c, s] if sexed else 0.0)
                d_selectivity[c] += change * own.numbers[c, s]
                d_numbers[c, s] = change * own.selectivity[c]
        class_selectivity_back(cohorts.p[fleet], d[sex, fleet], data, own.arms, d_selectivity)
        d_pooled, d_cdf = mix_back(own.pooled, own.chance, d_numbers)
        class_chances_back(cohorts.p[0], d[sex, 0], data, own.bell, own.nodes, d_cdf)
        pool_back(d_density[sex], pooling, d_pooled)
    return compared


@exact
def _times(rates: Array, factor: float) -> Array:
    product = np.empty(rates.shape)
    for fleet in range(len(rates)):
        for j in range(rates.shape[1]):
            product[fleet, j] = rates[fleet, j] * factor
    return product


@entry("f8[::1], f8[::1]")
def evaluate(parameters: Array, whole: Array) -> tuple[Array, Array, list[Array], Array, Array]:
    """The model at these parameters, which are each fleet's in turn.

    Returns the log likelihood (less its constant) of each fleet's samples, then of each fleet's
    catches, then of each tagged animal; its gradient; for each fleet with samples, the animals
    selected or their weight by grade; and by fleet and interval, F and the stock selected.
    """
    data, fleets = section(whole, 0), fleet_count(whole)
    p, shape = parameters.reshape((fleets, -1)), (fleets, len(section(data, EFFORT)))
    samples, periods, tagged = 0, 0, len(section(data, TAG_ENDS))
    for fleet in range(fleets):
        samples += len(section(section(whole, fleet), CLUSTERING))
        periods += len(section(section(whole, fleet), LOG_CATCHES))
    values = np.zeros(samples + periods + tagged)

    fished, mean_shares, stock = np.zeros(shape), np.empty(shape), np.zeros(shape)
    for fleet in range(int(number(data, FISHING_FLEETS))):
        fishing(p[fleet], section(whole, fleet), fished[fleet], mean_shares[fleet])
    sexes = [populate(p, data, fished, stock)]
    if number(data, SEXES) > 1:
        sexes.append(populate(as_males(p), data, _times(fished, p[0, MALE_F_RATIO]), stock))

    d, d_fished, d_stock = (
        np.zeros((len(sexes), fleets, p.shape[1])),
        np.zeros(shape),
        np.zeros(shape),
    )
    d_density, compared, done = np.zeros((len(sexes), len(sexes[0].density), NODES)), [], 0
    for fleet in range(fleets):
        own = section(whole, fleet)
        if len(section(own, CLUSTERING)):
            compared.append(_observe_sizes(sexes, d, own, fleet, d_density, values[done:]))
            done += len(section(own, CLUSTERING))
    if periods:
        observe_catches(
            p, d[0], whole, fished, stock, d_fished, d_stock, values[samples : samples + periods]
        )
    if tagged:
        observe_tags(p[0], d[0, 0], data, values[samples + periods :])

    for sex, cohorts in enumerate(sexes):
        d_own = populate_back(cohorts, d[sex], data, d_density[sex], d_stock)
        for fleet in range(fleets):
            for j in range(shape[1]):
                d_fished[fleet, j] += d_own[fleet, j] * (p[0, MALE_F_RATIO] if sex else 1.0)
                if sex:
                    d[0, 0, MALE_F_RATIO] += d_own[fleet, j] * fished[fleet, j]
        if sex:
            as_males_back(d[0], d[sex])
    for fleet in range(int(number(data, FISHING_FLEETS))):
        own = section(whole, fleet)
        fishing_back(p[fleet], d[0, fleet], own, fished[fleet], mean_shares[fleet], d_fished[fleet])
    return values, d[0].ravel(), compared, fished, stock
