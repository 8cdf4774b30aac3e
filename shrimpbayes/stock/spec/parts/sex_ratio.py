"""The females among the animals sexed in each class: binomial, with random effects by sample."""

from shrimpbayes.biology.types import Array
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.stock.spec.declarations import Known, lognormal, packed, parameter
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.parts.lengths import broad_shapes, shape_pairs

#: The log odds of being female have the first few of the lengths' shapes.
SEX_SHAPE_COUNT = 5
#: The share of animals that are given the wrong sex.
MISSEXED = 0.003
#: What keeps the odds even where there are no animals.
SEX_FLOOR = 1e-6


def _schooling(known: Known) -> Prior:
    if known.quotas:
        return Prior("fixed", 3, source="the numbers of each sex look set in advance")
    return lognormal(0.2, 1, "weak: sexes that school apart")


def sex_shapes(design: Design, fleet: Fleet) -> Array:
    return broad_shapes(design, fleet)[:, :SEX_SHAPE_COUNT]


def _sexed(design: Design, fleet: Fleet) -> list[Array]:
    sexed = fleet.frequencies.sexed
    return [] if sexed is None else [sexed[0].T, sexed.sum(axis=0).T]


#: The SDs of the level, and of the other shapes.
SCHOOLING = parameter("schooling", _schooling, needs="sexed", root_scale=0.04, of_fleet=True)
SEX_LUMPINESS = parameter(
    "sex_lumpiness",
    lognormal(0.1, 1, "weak: sexes that school apart by size"),
    needs="sexed",
    root_scale=0.04,
    of_fleet=True,
)

#: The females, and then all animals sexed (2 × class × sample).
SEXED = packed(_sexed)
SEX_SHAPES = packed(sex_shapes)
SEX_SHAPE_PAIRS = packed(lambda design, fleet: shape_pairs(sex_shapes(design, fleet)))
