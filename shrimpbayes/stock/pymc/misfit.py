"""From the stock's growth to the cohorts'."""

import pytensor.tensor as pt

from shrimpbayes.biology.growth import LINF_MISFIT, RIDGE_SLOPE
from shrimpbayes.stock.pymc.effects import normals
from shrimpbayes.stock.pymc.parameters import Parameters
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.parts.growth import LINF, WP, C, K
from shrimpbayes.stock.spec.parts.males import MALE_K, MALE_LINF
from shrimpbayes.stock.spec.parts.misfit import (
    C_MISFIT,
    GROWTH,
    MISFIT,
    MISFITS,
    STOCK_GROWTH,
    WP_MISFIT,
)


def add_misfit(design: Design, p: Parameters) -> None:
    for place, which in enumerate(GROWTH):
        p[STOCK_GROWTH + place] = p[which]
    if "misfit" not in design.priors.named:
        return
    p.vectors[MISFITS] = normals("misfit_scores", 3)
    scores = p[MISFIT] * p.vectors[MISFITS]
    longer = pt.exp(LINF_MISFIT * scores[0])
    for which in (LINF, MALE_LINF):
        p[which] = p[which] * longer
    for which in (K, MALE_K):
        p[which] = p[which] * longer**RIDGE_SLOPE
    if design.priors["C"].support[1] > 0:
        p[C] = p[C] ** pt.exp(C_MISFIT * scores[1])
    p[WP] = p[WP] + WP_MISFIT * scores[2]
