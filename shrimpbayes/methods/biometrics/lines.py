"""Straight lines between two measures of animals that were caught in samples.

Animals from one haul resemble one another, so each sample has a random effect on level and
slope. These effects are integrated out, which leaves a few sums for each sample.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array


def sample_sums(sample: Array, x: Array, y: Array, weight: Array) -> pd.DataFrame:
    """For each sample: animals, means, and sums of squares and products about those means."""
    index = pd.factorize(sample)[0]
    animals = np.bincount(index, weight)
    mean_x, mean_y = (np.bincount(index, weight * v) / animals for v in (x, y))
    dx = x - mean_x[index]
    dy = y - mean_y[index]
    sums = {
        name: np.bincount(index, weight * v)
        for name, v in (("xx", dx * dx), ("xy", dx * dy), ("yy", dy * dy))
    }
    return pd.DataFrame({"animals": animals, "x": mean_x, "y": mean_y, **sums})


class Lines:
    """What the model needs of each line's `sample_sums`. The priors are in units of y's SD."""

    def __init__(self, tables: Sequence[pd.DataFrame]) -> None:
        sums = pd.concat(tables)
        line = np.repeat(np.arange(len(tables)), list(map(len, tables)))
        n, x, y, xx, xy, yy = (
            sums[name].to_numpy() for name in ("animals", "x", "y", "xx", "xy", "yy")
        )

        def mean(values: Array) -> Array:
            return np.asarray(np.bincount(line, n * values) / np.bincount(line, n))

        gap_x = x - mean(x)[line]
        gap_y = y - mean(y)[line]
        var_x = mean(xx / n + gap_x**2)
        var_y = mean(yy / n + gap_y**2)
        product = mean(xy / n + gap_x * gap_y)

        # For each line. The priors of its level at the mean x, and of its slope, are mean and SD.
        self.mean_x = mean(x)
        self.sd_x = np.sqrt(np.where(var_x > 0, var_x, 1))
        self.scatter = np.sqrt(np.maximum(var_y - (product / self.sd_x) ** 2, 1e-6 * var_y))
        self.level_prior = mean(y), 3 * np.sqrt(var_y)
        self.slope_prior = product / self.sd_x**2, 3 * np.sqrt(var_y) / self.sd_x

        # For each sample. One whose animals all have the same x has no slope of its own.
        self.line = line
        self.animals = n
        self.gap_x = gap_x
        self.y = y
        self.sloped = xx > 1e-12 * n * self.sd_x[line] ** 2
        self.spread = np.where(self.sloped, xx, 1)
        self.sample_slope = np.where(self.sloped, xy / self.spread, 0)
        self.residual = np.maximum(yy - self.sample_slope * xy, 0)
        self.freedom = np.maximum(n - 1 - self.sloped, 0)
