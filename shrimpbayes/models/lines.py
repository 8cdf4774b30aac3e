"""Straight lines between two measures of animals that were caught in samples.

Animals from one haul resemble one another, so each sample has its own departure in level and
slope. These departures are integrated out, which leaves a few sums for each sample.
`biometrics.biometrics_model` is the model in PyMC; `line_draws` solves it with nothing to compile.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array

#: Medians of the log-normal priors, of SD 1, for the scatter of animals about their sample's line
#: and of the samples' levels and slopes. They are in units of the scatter about one line for all.
SCATTERS = {"noise": 1.0, "level_sd": 0.3, "slope_sd": 0.15}
#: The grid's widest range in prior SDs, its points a side, and the log density that it may ignore.
_REACH, _POINTS, _NEGLIGIBLE = (-12, 8), 33, 16.0
_ZOOMS = 8


def sample_sums(sample: Array, x: Array, y: Array, weight: Array) -> pd.DataFrame:
    """For each sample: animals, means, and sums of squares and products about those means."""
    index = pd.factorize(sample)[0]
    animals = np.bincount(index, weight)
    mean_x, mean_y = (np.bincount(index, weight * v) / animals for v in (x, y))
    dx, dy = x - mean_x[index], y - mean_y[index]
    sums = {
        name: np.bincount(index, weight * v)
        for name, v in (("xx", dx * dx), ("xy", dx * dy), ("yy", dy * dy))
    }
    return pd.DataFrame({"animals": animals, "x": mean_x, "y": mean_y, **sums})


class Lines:
    """What the model needs of each line's `sample_sums`. Its priors are in units of y's SD."""

    def __init__(self, tables: Sequence[pd.DataFrame]) -> None:
        sums = pd.concat(tables)
        line = np.repeat(np.arange(len(tables)), list(map(len, tables)))
        n, x, y, xx, xy, yy = (
            sums[name].to_numpy() for name in ("animals", "x", "y", "xx", "xy", "yy")
        )

        def mean(values: Array) -> Array:
            return np.asarray(np.bincount(line, n * values) / np.bincount(line, n))

        gap_x, gap_y = x - mean(x)[line], y - mean(y)[line]
        var_x, var_y = mean(xx / n + gap_x**2), mean(yy / n + gap_y**2)
        product = mean(xy / n + gap_x * gap_y)

        # For each line. The priors of its level at the mean x, and of its slope, are mean and SD.
        self.mean_x, self.sd_x = mean(x), np.sqrt(np.where(var_x > 0, var_x, 1))
        self.scatter = np.sqrt(np.maximum(var_y - (product / self.sd_x) ** 2, 1e-6 * var_y))
        self.level_prior = mean(y), 3 * np.sqrt(var_y)
        self.slope_prior = product / self.sd_x**2, 3 * np.sqrt(var_y) / self.sd_x

        # For each sample. One whose animals all have the same x has no slope of its own.
        self.line, self.animals, self.gap_x, self.y = line, n, gap_x, y
        self.sloped = xx > 1e-12 * n * self.sd_x[line] ** 2
        self.spread = np.where(self.sloped, xx, 1)
        self.own_slope = np.where(self.sloped, xy / self.spread, 0)
        self.residual = np.maximum(yy - self.own_slope * xy, 0)
        self.freedom = np.maximum(n - 1 - self.sloped, 0)


def _given_scatters(data: Lines, scores: list[Array]) -> tuple[Array, Array, Array]:
    """One line's posterior on a grid of the three scatters, given in their priors' SDs.

    Level and slope are normal there. Returns the log density with them integrated out, and their
    mean and precision matrix, in their own priors' SDs.
    """
    grid = np.meshgrid(*scores, indexing="ij", sparse=True)
    noise, level_sd, slope_sd = (
        (data.scatter * median * np.exp(score))[..., None]
        for median, score in zip(SCATTERS.values(), grid, strict=True)
    )
    (level, level_unit), (slope, slope_unit) = data.level_prior, data.slope_prior
    ones = np.ones(len(data.y))
    # Each sample's mean, and its own slope, is a normal observation of level and slope.
    observations = (
        (
            data.y - level - slope * data.gap_x,
            np.column_stack([level_unit * ones, slope_unit * data.gap_x]),
            noise**2 / data.animals + level_sd**2,
            ones,
        ),
        (
            data.own_slope - slope,
            np.column_stack([0 * ones, slope_unit * ones]),
            noise**2 / data.spread + (slope_sd / data.sd_x) ** 2,
            data.sloped,
        ),
    )
    logs = -0.5 * sum(score**2 for score in grid)
    logs = logs - (data.freedom * np.log(noise) + data.residual / (2 * noise**2)).sum(axis=-1)
    precision, pull = np.eye(2), np.zeros(2)
    for gap, effects, variance, present in observations:
        weight = present / variance
        logs = logs - 0.5 * (present * np.log(variance) + weight * gap**2).sum(axis=-1)
        precision = precision + np.einsum("...s,si,sj->...ij", weight, effects, effects)
        pull = pull + (weight * gap) @ effects
    mean = np.linalg.solve(precision, pull[..., None])[..., 0]
    logs = logs + 0.5 * ((mean * pull).sum(axis=-1) - np.linalg.slogdet(precision)[1])
    return logs, mean, precision


def _around(axis: Array, likely: Array) -> Array:
    """A new axis that just holds the `likely` places, and reaches out where they touch an end."""
    wider = np.r_[axis[0] - np.ptp(axis), axis, axis[-1] + np.ptp(axis)]
    low, high = np.clip(wider[[likely.min(), likely.max() + 2]], *_REACH)
    return np.linspace(low, high, _POINTS)


def line_draws(
    sums: pd.DataFrame, shape: tuple[int, ...], rng: np.random.Generator
) -> tuple[Array, Array]:
    """Independent draws of one line's intercept and slope.

    The scatters are summed over on a grid, which closes in on where their posterior lies.
    """
    data, scores = Lines([sums]), [np.linspace(*_REACH, _POINTS)] * len(SCATTERS)
    for _ in range(_ZOOMS):
        logs, mean, precision = _given_scatters(data, scores)
        likely = np.nonzero(logs > logs.max() - _NEGLIGIBLE)
        scores = [_around(axis, at) for axis, at in zip(scores, likely, strict=True)]
    chances = np.exp(logs - logs.max()).ravel()
    cells = np.unravel_index(rng.choice(logs.size, shape, p=chances / chances.sum()), logs.shape)
    root = np.linalg.cholesky(np.linalg.inv(precision[cells]))
    drawn = mean[cells] + (root @ rng.normal(size=(*shape, 2, 1)))[..., 0]
    level, slope = (
        centre + unit * drawn[..., index]
        for index, (centre, unit) in enumerate((data.level_prior, data.slope_prior))
    )
    return level - slope * data.mean_x, slope
