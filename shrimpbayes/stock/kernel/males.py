"""The males' parameters and their adjoint, in native code."""

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import strict
from shrimpbayes.native.tape import constant, get, log, put
from shrimpbayes.stock.kernel.sections import number
from shrimpbayes.stock.spec.parts.fishing import F
from shrimpbayes.stock.spec.parts.growth import ANCHOR_AGE, K
from shrimpbayes.stock.spec.parts.males import (
    MALE_AGE_RATIO,
    MALE_ANCHOR_AGE,
    MALE_F,
    MALE_F_RATIO,
    MALE_K,
    MALE_L50_RATIO,
    MALE_LOG_SHARE,
    MALE_M,
    MALE_M_RATIO,
    MALE_RATIO,
    MALES_REPLACE,
    MALES_SELECTIVITY,
    ONE,
    SEXES,
)
from shrimpbayes.stock.spec.parts.mortality import M

_REPLACED = np.array(MALES_REPLACE)


@strict
def derive_males(p: Array, address: int) -> None:
    """Fill in the males' parameters that follow from the females' and the ratios."""
    put(p, ONE, constant(1.0, address))
    put(p, MALE_M, get(p, M, address) * get(p, MALE_M_RATIO, address))
    k_ratio = get(p, MALE_K, address) / get(p, K, address)  # both sexes are born together
    put(p, MALE_ANCHOR_AGE, get(p, ANCHOR_AGE, address) * k_ratio * get(p, MALE_AGE_RATIO, address))
    # Only selected animals are ever seen, so the two ratios act as one.
    put(p, MALE_LOG_SHARE, log(get(p, MALE_RATIO, address) * get(p, MALE_F_RATIO, address)))
    put(p, MALE_F, get(p, F, address) * get(p, MALE_F_RATIO, address))
    for of_females, of_males in MALES_SELECTIVITY:
        put(p, of_males, get(p, of_females, address) * get(p, MALE_L50_RATIO, address))


@strict
def each_sex(p: Array, data: Array) -> list[Array]:
    """The parameters by fleet, and for any males a copy with their values in place."""
    if number(data, SEXES) < 2:
        return [p]
    males = p.copy()
    for fleet in range(len(p)):
        for i in range(len(_REPLACED)):
            males[fleet, _REPLACED[i, 0]] = p[fleet, _REPLACED[i, 1]]
    return [p, males]


@strict
def as_males_back(d: Array, d_males: Array) -> None:
    """Add the derivatives by the males' copy of the parameters to `d`."""
    for fleet in range(len(d)):
        for i in range(len(_REPLACED)):
            d[fleet, _REPLACED[i, 1]] += d_males[fleet, _REPLACED[i, 0]]
            d_males[fleet, _REPLACED[i, 0]] = 0.0
        for i in range(d.shape[1]):
            d[fleet, i] += d_males[fleet, i]
