"""Lines between measures, mean sizes and the sex ratio, allowing for differences among samples."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pymc as pm
import pytensor.tensor as pt

from shrimpbayes.biology.types import Array
from shrimpbayes.models.distributions import sexed
from shrimpbayes.models.lines import SCATTERS, Lines


def _lines(data: Lines) -> None:
    """y = intercept + slope · x for each line."""
    size, line = len(data.scatter), data.line
    level = data.level_prior[0] + data.level_prior[1] * pm.Normal("level", shape=size)
    slope = pm.Deterministic(
        "slope", data.slope_prior[0] + data.slope_prior[1] * pm.Normal("slope_score", shape=size)
    )
    pm.Deterministic("intercept", level - slope * data.mean_x)
    noise, level_sd, slope_sd = (
        (data.scatter * pm.LogNormal(name, np.log(median), 1, shape=size))[line]
        for name, median in SCATTERS.items()
    )

    pm.Normal(
        "means",
        level[line] + slope[line] * data.gap_x,
        pt.sqrt(noise**2 / data.animals + level_sd**2),
        observed=data.y,
    )
    own_sd = pt.sqrt(noise**2 / data.spread + (slope_sd / data.sd_x[line]) ** 2)
    slopes = data.sloped * pm.logp(pm.Normal.dist(slope[line], own_sd), data.own_slope)
    pm.Potential(
        "within", (slopes - data.freedom * pt.log(noise) - data.residual / (2 * noise**2)).sum()
    )


def biometrics_model(
    lines: Sequence[pd.DataFrame], females: Array | None = None, animals: Array | None = None
) -> pm.Model:
    """Any lines, and the monthly numbers of females among the animals sexed."""
    with pm.Model() as model:
        if lines:
            _lines(Lines(lines))
        if females is not None:
            share = pm.Beta("female_share", 2, 2)
            precision = pm.LogNormal("precision", np.log(50), 1.5)
            sexed(females, animals, share, precision)
    return model
