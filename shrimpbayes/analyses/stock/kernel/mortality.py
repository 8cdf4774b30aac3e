"""M's prior and the smallest animals' excess, in native code. `population` applies the rates."""

from shrimpbayes.analyses.stock.parts.growth import LINF, K
from shrimpbayes.analyses.stock.parts.mortality import LOG_EXCESS, SMALL_EXCESS, M, Z
from shrimpbayes.biology.mortality import pauly_mortality, srinath_mortality
from shrimpbayes.biology.types import Array
from shrimpbayes.inference.lanes import Lanes
from shrimpbayes.inference.tape import Traced, get, log, log_normal_below, put
from shrimpbayes.native import exact, inlined

_pauly, _srinath = exact(pauly_mortality), exact(srinath_mortality)


@exact
def formula_prior(formula: Array, p: Array, address: int) -> Traced:
    """M, log-normal about `MortalityFormula.centre` and cut off at Z."""
    error, temperature, intercept, slope = formula[0], formula[1], formula[2], formula[3]
    k, log_m = get(p, K, address), log(get(p, M, address))
    centre = log(_srinath(k))
    if temperature > 0:
        length = intercept + slope * get(p, LINF, address)
        centre = (centre + log(_pauly(length, k, temperature))) / 2
    centre = formula[4] * centre + formula[5]
    score, room = (log_m - centre) / error, (log(get(p, Z, address)) - centre) / error
    return -0.5 * score * score - log_m - log_normal_below(room)


@exact
def derive_excess(p: Array, address: int) -> None:
    put(p, LOG_EXCESS, log(get(p, SMALL_EXCESS, address)))


@inlined
def youth(to_grow: Lanes) -> Lanes:
    """What the smallest animals' excess in numbers fades by."""
    return (to_grow * to_grow) * (to_grow * to_grow)
