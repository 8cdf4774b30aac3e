"""The males: their own growth and mating mortality, and the rest shrunk towards the females'."""

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.priors.presets import MATING_TOTAL
from shrimpbayes.stock.spec.declarations import (
    Series,
    derived,
    effects,
    lognormal,
    packed,
    parameter,
)
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.parts.fishing import F
from shrimpbayes.stock.spec.parts.growth import (
    ANCHOR_AGE,
    LINF,
    SAMPLED_K,
    K,
    year_class_places,
)
from shrimpbayes.stock.spec.parts.mortality import M
from shrimpbayes.stock.spec.parts.selectivity import D50, DOME_RANGE, L50, SELECTION_RANGE


def _of_males(name: str, prior: Prior) -> int:
    return parameter(name, prior, needs="two_sexes")


def mating_shares(design: Design) -> Array:
    """Each interval's share of a mating season."""
    breaks = design.time.breaks
    if design.mating is None:
        return np.zeros(len(breaks) - 1)
    return design.mating.between(breaks[:-1], breaks[1:])


def _deviation_count(design: Design, fleet: Fleet) -> int:
    return year_class_places(design).last + 2 if design.two_sexes else 0


#: These two take the priors that the males would have by themselves: `LengthPriors.with_males`.
MALE_LINF = parameter("male_Linf", None)
MALE_K = parameter("male_K", None)
MALE_M_RATIO = _of_males(
    "male_M_ratio", Prior("logt", 1, 0.07, "alike, unless the data say otherwise")
)
MALE_AGE_RATIO = _of_males("male_age_ratio", Prior("logt", 1, 0.07, "the sexes are born together"))
MALE_RATIO = _of_males(
    "male_ratio", Prior("logt", 1, 0.1, "about as many males as females are born")
)
MALE_RECRUITMENT_SD = _of_males(
    "male_recruitment_sd", lognormal(0.1, 0.7, "year classes are much alike by sex")
)
MALE_L50_RATIO = _of_males(
    "male_L50_ratio", Prior("logt", 1, 0.08, "the sexes are selected at about one length")
)
MALE_F_RATIO = _of_males(
    "male_F_ratio", lognormal(1, 0.06, "the sexes are about as open to the fishery")
)
M_M = parameter("M_m", MATING_TOTAL, needs="mating", off=0.0)
MATING_SHARE = parameter(
    "mating_share", lognormal(0.5, 0.2, "males mature at 36 to 70% of their L∞"), needs="mating"
)

# These three are zero for the females.
#: A sex's total mating mortality.
MATING = derived("mating")
#: The log of a sex's recruits over the females'.
LOG_SHARE = derived("log_share")
#: One for the males, who have deviations in recruitment of their own and are no spawners.
IS_MALE = derived("is_male")

#: The constant that becomes `IS_MALE` for the males.
ONE = derived("one")
MALE_M = derived("male_M")
MALE_ANCHOR_AGE = derived("male_anchor_age")
MALE_SAMPLED_K = derived("male_sampled_K")
MALE_LOG_SHARE = derived("male_log_share")
#: The kernel uses this only for Lee's phenomenon. Survival takes F times `male_F_ratio`.
MALE_F = derived("male_F")
MALE_L50 = derived("male_L50")
MALE_SELECTION_RANGE = derived("male_selection_range")
MALE_D50 = derived("male_D50")
MALE_DOME_RANGE = derived("male_dome_range")

#: Each length of selectivity, paired with the males', which is `male_L50_ratio` times as long.
MALES_SELECTIVITY = (
    (L50, MALE_L50),
    (SELECTION_RANGE, MALE_SELECTION_RANGE),
    (D50, MALE_D50),
    (DOME_RANGE, MALE_DOME_RANGE),
)
#: Pairs of a parameter and the males' version of it. The same functions follow both sexes, and for
#: the males take the second of each pair in place of the first.
MALES_REPLACE = (
    (LINF, MALE_LINF),
    (K, MALE_K),
    (M, MALE_M),
    (ANCHOR_AGE, MALE_ANCHOR_AGE),
    (SAMPLED_K, MALE_SAMPLED_K),
    (MATING, M_M),
    (LOG_SHARE, MALE_LOG_SHARE),
    (IS_MALE, ONE),
    (F, MALE_F),
    *MALES_SELECTIVITY,
)

#: The males' own deviations in log recruitment.
MALE_DEVIATIONS = effects(
    "male_knots", _deviation_count, Series(MALE_RECRUITMENT_SD, 0.0, information=10.0)
)

SEXES = packed(lambda design, _: len(design.groups))
MATING_SHARES = packed(lambda design, _: mating_shares(design))
#: The males' L∞ at which their K's prior is as stated.
MALE_TIE_LINF = packed(lambda design, _: design.priors.male_tie)
#: The slopes of the males' log L∞ and log K on the females', in their priors.
LINF_LINK = packed(lambda design, _: design.priors.links[0])
K_LINK = packed(lambda design, _: design.priors.links[1])
#: The females' values at which the males' priors are as stated.
USUAL_LINF = packed(lambda design, _: design.priors.centres[0])
USUAL_K = packed(lambda design, _: design.priors.centres[1])
