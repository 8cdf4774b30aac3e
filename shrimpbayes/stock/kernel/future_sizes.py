"""The sizes that a fleet would sample from given numbers, in native code."""

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import from_python
from shrimpbayes.stock.kernel.grades import grams_by_grade
from shrimpbayes.stock.kernel.length_grid import SCRATCH_SIZE, on_nodes
from shrimpbayes.stock.kernel.males import each_sex
from shrimpbayes.stock.kernel.sections import fleet_count, number, section
from shrimpbayes.stock.kernel.sizes import select
from shrimpbayes.stock.spec.parts.grades import LOG_GRADE_LIMITS
from shrimpbayes.stock.spec.parts.population import COHORT_SPAN, NODES


@from_python("f8[::1], f8[::1], i8, f8[:, :, :, ::1]")
def sizes_of(parameters: Array, packed: Array, fleet: int, cohorts: Array) -> Array:
    """The animals selected, or their weight by grade (kind × class × sample).

    `cohorts` has the share to grow, the numbers and K (sex × time of sampling × 3 × cohort).
    """
    data = section(packed, fleet)
    scratch = np.empty(SCRATCH_SIZE)
    p = each_sex(parameters.reshape((fleet_count(packed), -1)), data)
    density = [np.empty((cohorts.shape[1], NODES)) for _ in p]
    for sex in range(len(p)):
        for s in range(cohorts.shape[1]):
            cells = cohorts[sex, s, 0], cohorts[sex, s, 1], cohorts[sex, s, 2]
            on_nodes(cells, number(data, COHORT_SPAN), scratch, density[sex][s])
    selected = select(p, data, fleet, density)[0]
    if not len(section(data, LOG_GRADE_LIMITS)):
        return selected
    grams = grams_by_grade(p[0][fleet], data)[0]
    return np.asarray(np.dot(grams, selected[0])).reshape((1, len(grams), -1))
