"""One sex's population from its components, forwards and back, in native code."""

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import fast
from shrimpbayes.stock.kernel.cohorts import Cohorts, new_cohorts
from shrimpbayes.stock.kernel.growth import (
    cohort_k,
    cohort_k_back,
    grow,
    grow_back,
    growth_clock,
    growth_clock_back,
)
from shrimpbayes.stock.kernel.length_grid import at_samples_back
from shrimpbayes.stock.kernel.mortality import mortality, mortality_back
from shrimpbayes.stock.kernel.projection import project, project_back
from shrimpbayes.stock.kernel.recruitment import log_recruitment, log_recruitment_back
from shrimpbayes.stock.kernel.selectivity import selectivity, selectivity_back
from shrimpbayes.stock.kernel.year_classes import maturity, maturity_back


@fast
def populate(p: Array, data: Array, cells: Array, fished: Array, stock: Array) -> Cohorts:
    """One sex's cohorts through time. What each fleet selects is added to `stock`.

    `p` and `fished` are that sex's, by fleet.
    """
    cohorts = new_cohorts(data, cells, fished)
    log_recruitment(p[0], data, cohorts.log_recruits)
    cohort_k(p[0], data, cohorts.k)
    grow(p[0], data, growth_clock(p[0], data), cohorts)
    mortality(p[0], data, cohorts)
    for fleet in range(len(p)):
        selectivity(p[fleet], data, cohorts, fleet)
    maturity(p[0], data, cohorts)
    project(p[0], data, cohorts, cohorts.log_recruits.copy(), np.empty(len(cohorts.k)), stock)
    return cohorts


@fast
def populate_back(
    p: Array,
    d: Array,
    data: Array,
    cohorts: Cohorts,
    d_cells: Array,
    d_density: Array,
    d_stock: Array,
) -> Array:
    """The adjoint of `populate`. Returns d(fished)."""
    d_cohorts = new_cohorts(data, d_cells, np.zeros(cohorts.fished.shape))
    at_samples_back(data, cohorts, d_cohorts, d_density)
    project_back(p[0], d[0], data, cohorts, d_cohorts, d_stock)
    for fleet in range(len(p)):
        selectivity_back(p[fleet], d[fleet], data, cohorts, d_cohorts, fleet)
    maturity_back(data, cohorts, d_cohorts)
    mortality_back(p[0], d[0], data, cohorts, d_cohorts)
    clock = growth_clock(p[0], data)
    d_clock = np.empty(len(clock))
    grow_back(p[0], d[0], data, clock, cohorts, d_cohorts, d_clock)
    growth_clock_back(d[0], data, d_clock)
    cohort_k_back(p[0], d[0], data, cohorts.k, d_cohorts.k)
    log_recruitment_back(p[0], d[0], data, d_cohorts.log_recruits)
    return d_cohorts.fished
