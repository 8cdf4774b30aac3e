"""From the nodes of the grid of length / L∞ to a fleet's length classes."""

import numpy as np
import pytensor.tensor as pt

from shrimpbayes.biology.growth import length_spread
from shrimpbayes.biology.selectivity import logistic
from shrimpbayes.stock.pymc.parameters import Parameters, Tensor
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.parts.fishing import F
from shrimpbayes.stock.spec.parts.growth import K_CV, LINF, LINF_CV, SAMPLED_K
from shrimpbayes.stock.spec.parts.lengths import log_edges
from shrimpbayes.stock.spec.parts.mortality import M_SLOPE, M
from shrimpbayes.stock.spec.parts.population import (
    LEAST_SPREAD,
    LEE_CAP,
    NODE_AGES,
    NODE_SHARES,
)
from shrimpbayes.stock.spec.parts.selectivity import L50, SELECTION_RANGE


def class_probabilities(design: Design, fleet: Fleet, p: Parameters) -> Tensor:
    """The probability that an animal on each node is in each length class.

    Lengths at one age are log-normal, since animals differ in L∞ and in K. The faster growers are
    selected sooner and are fished for longer, so those that are left are on average slower. That is
    Lee's phenomenon, here to first order and by the first fleet, whose parameters `p` are. Where M
    falls with size the larger outlive the smaller, which works the other way.
    """
    share = NODE_SHARES
    to_grow = np.clip(1 - share, 1e-9, 1)
    at_l50 = pt.minimum(p[L50] / p[LINF], LEE_CAP)
    shift = p[LINF_CV] ** 2 * at_l50 / (1 - at_l50)
    shift += p[K_CV] ** 2 * pt.log(1 - at_l50) * to_grow * np.log(to_grow) / share
    shift *= logistic(p[LINF] * share, p[L50], p[SELECTION_RANGE]) * p[F] / p[SAMPLED_K]
    shift -= p[M_SLOPE] * p[LINF_CV] ** 2 * p[M] / p[SAMPLED_K] * NODE_AGES
    variance = (length_spread(share, p[LINF_CV], p[K_CV]) ** 2 + LEAST_SPREAD**2) / share**2
    mean = pt.log(p[LINF] * share) - shift - variance / 2
    # The normal CDF less a half, which cancels in the differences.
    centred_cdf = (
        pt.erf((log_edges(design, fleet) - mean[:, None]) / pt.sqrt(2 * variance[:, None])) / 2
    )
    return centred_cdf[:, 1:] - centred_cdf[:, :-1]
