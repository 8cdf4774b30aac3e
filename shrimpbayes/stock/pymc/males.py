"""The males have their own growth and mating. In the rest they are much like the females."""

import pytensor.tensor as pt

from shrimpbayes.stock.pymc.parameters import Parameters
from shrimpbayes.stock.spec.parts.fishing import F
from shrimpbayes.stock.spec.parts.growth import ANCHOR_AGE, SAMPLED_K, K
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
    MALE_SAMPLED_K,
    MALES_REPLACE,
    MALES_SELECTIVITY,
    ONE,
)
from shrimpbayes.stock.spec.parts.mortality import M


def derive_males(p: Parameters) -> None:
    k_ratio = p[MALE_K] / p[K]
    p[ONE] = 1.0
    p[MALE_M] = p[M] * p[MALE_M_RATIO]
    p[MALE_ANCHOR_AGE] = p[ANCHOR_AGE] * k_ratio * p[MALE_AGE_RATIO]  # the sexes are born together
    p[MALE_SAMPLED_K] = p[SAMPLED_K] * k_ratio
    # Only selected animals are ever seen, so the two ratios act as one.
    p[MALE_LOG_SHARE] = pt.log(p[MALE_RATIO] * p[MALE_F_RATIO])
    p[MALE_F] = p[F] * p[MALE_F_RATIO]
    for of_females, of_males in MALES_SELECTIVITY:
        p[of_males] = p[of_females] * p[MALE_L50_RATIO]


def as_males(p: Parameters) -> Parameters:
    """The parameters with the males' own in place of the females'."""
    males = p.copy()
    for of_females, of_males in MALES_REPLACE:
        males[of_females] = p[of_males]
    return males
