"""From the stock's growth to the cohorts', in native code."""

from shrimpbayes.biology.growth import LINF_MISFIT, RIDGE_SLOPE
from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import strict
from shrimpbayes.native.tape import Traced, exp, get, log, put
from shrimpbayes.stock.kernel.priors import add_normals
from shrimpbayes.stock.kernel.sections import vector_places
from shrimpbayes.stock.spec.parts.growth import LINF, SAMPLED_K, WP, C, K
from shrimpbayes.stock.spec.parts.males import MALE_K, MALE_LINF, MALE_SAMPLED_K
from shrimpbayes.stock.spec.parts.misfit import (
    C_MISFIT,
    GROWTH,
    MISFIT,
    MISFITS,
    STOCK_GROWTH,
    WP_MISFIT,
)


@strict
def add_misfit(total: Traced, x: Array, data: Array, p: Array) -> Traced:
    """Move the growth in `p`, and add the misfit's log prior to `total`."""
    address = total.tape
    for place, which in enumerate(GROWTH):
        put(p, STOCK_GROWTH + place, get(p, which, address))
    first, stop, _ = vector_places(data, MISFITS)
    if first == stop:
        return total
    total = add_normals(total, x, data, p, MISFITS)
    size = get(p, MISFIT, address)
    longer = exp(LINF_MISFIT * size * get(p, first, address))
    for which in (LINF, MALE_LINF):
        put(p, which, get(p, which, address) * longer)
    for which in (K, SAMPLED_K, MALE_K, MALE_SAMPLED_K):
        put(p, which, get(p, which, address) * longer**RIDGE_SLOPE)
    if p[0, C] > 0:
        power = exp(C_MISFIT * size * get(p, first + 1, address))
        put(p, C, exp(power * log(get(p, C, address))))
    put(p, WP, get(p, WP, address) + WP_MISFIT * size * get(p, first + 2, address))
    return total
