"""The components' values as a fit stores them, in native code."""

import numpy as np

from shrimpbayes.biology.mortality import LENGTH_SHARES
from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import from_python
from shrimpbayes.stock.kernel.growth import cohort_k
from shrimpbayes.stock.kernel.males import each_sex
from shrimpbayes.stock.kernel.mortality import m_factor
from shrimpbayes.stock.kernel.recruitment import log_recruitment
from shrimpbayes.stock.kernel.sections import fleet_count, number, section
from shrimpbayes.stock.spec.parts.males import SEXES
from shrimpbayes.stock.spec.parts.population import ARRIVALS, MOST_TO_GROW_WEIGHED

_LOG_SHARES = np.log(np.maximum(LENGTH_SHARES, 1 - MOST_TO_GROW_WEIGHED))


@from_python("f8[:, ::1], f8[::1]")
def components(parameters: Array, packed: Array) -> tuple[Array, Array, Array]:
    """By draw and sex: the cohorts' log recruits and K, and the factor on M by length."""
    data = section(packed, 0)
    shape = len(parameters), int(number(data, SEXES)), len(section(data, ARRIVALS))
    log_recruits = np.empty(shape)
    k = np.empty(shape)
    factors = np.empty((shape[0], shape[1], len(_LOG_SHARES)))
    for draw in range(len(parameters)):
        for sex, p in enumerate(
            each_sex(parameters[draw].reshape((fleet_count(packed), -1)), data)
        ):
            log_recruitment(p[0], data, log_recruits[draw, sex])
            cohort_k(p[0], data, k[draw, sex])
            for node in range(len(_LOG_SHARES)):
                factors[draw, sex, node] = m_factor(p[0], _LOG_SHARES[node])
    return log_recruits, k, factors
