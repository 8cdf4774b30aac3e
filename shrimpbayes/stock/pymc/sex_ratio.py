"""The sexes in each length class."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from shrimpbayes.stock.pymc.effects import random_effects
from shrimpbayes.stock.pymc.parameters import Parameters, Tensor
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.parts.lengths import clustering
from shrimpbayes.stock.spec.parts.sex_ratio import (
    MISSEXED,
    SCHOOLING,
    SEX_FLOOR,
    SEX_LUMPINESS,
    SEX_SHAPE_COUNT,
    sex_shapes,
)


def observe_sexes(
    design: Design, fleet: Fleet, p: Parameters, females: Tensor, males: Tensor
) -> None:
    """The females among the animals sexed in each class are binomial."""
    assert fleet.frequencies.sexed is not None
    sexed = fleet.frequencies.sexed.astype(int)
    both = females + males
    either = MISSEXED * both + SEX_FLOOR * both.sum(axis=1, keepdims=True)
    haul_factor = np.sqrt(clustering(design, fleet))[:, None]
    sds = haul_factor * pt.stack([p[SCHOOLING], *[p[SEX_LUMPINESS]] * (SEX_SHAPE_COUNT - 1)])
    effects = random_effects(fleet, "sample_sex_effects", sex_shapes(design, fleet), sds)
    logit = pt.log((females + either) / (males + either)) + effects
    pm.Binomial(
        fleet.prefix + "females",
        n=sexed.sum(axis=0),
        logit_p=logit,
        observed=sexed[0],
        dims=(fleet.prefix + "sample", fleet.prefix + "length"),
    )
