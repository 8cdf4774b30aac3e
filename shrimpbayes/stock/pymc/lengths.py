"""The length samples."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from shrimpbayes.stock.pymc.effects import random_effects
from shrimpbayes.stock.pymc.parameters import Parameters, Tensor
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.parts.lengths import (
    LEVEL_SD,
    LUMPINESS,
    LUMPINESS_RATIO,
    PATCHINESS,
    PRECISION,
    STRAYS,
    class_share,
    clustering,
    effect_shapes,
    lump_places,
)


def observe_lengths(design: Design, fleet: Fleet, p: Parameters, by_sex: list[Tensor]) -> None:
    """Given how many of each sex a sample holds, its counts are negative binomial."""
    model = pm.modelcontext(None)
    frequencies = fleet.frequencies
    model.add_coord(fleet.prefix + "sample", frequencies.dates.astype(str))
    model.add_coord(fleet.prefix + "length", frequencies.middles)
    expected = 0
    everyone = pt.add(*by_sex)
    # The unsexed come from both sexes. A fleet without sexed animals has only that first row.
    for selected, animals in zip([everyone, *by_sex], fleet.animals, strict=False):
        shares = selected / selected.sum(axis=1, keepdims=True)
        expected += animals[:, None] * (shares * (1 - STRAYS) + STRAYS / fleet.counts.shape[1])
    haul_factor = np.sqrt(clustering(design, fleet))[:, None]
    lumps = p[LUMPINESS] * p[LUMPINESS_RATIO] ** lump_places(design, fleet)
    sds = pt.concatenate(
        [np.full_like(haul_factor, LEVEL_SD), haul_factor * p[PATCHINESS], haul_factor * lumps], 1
    )
    effects = random_effects(fleet, "sample_effects", effect_shapes(design, fleet), sds)
    pm.NegativeBinomial(
        fleet.prefix + "counts",
        mu=expected * pt.exp(effects),
        alpha=p[PRECISION] * class_share(design, fleet),
        observed=fleet.counts.astype(int),
        dims=(fleet.prefix + "sample", fleet.prefix + "length"),
    )
