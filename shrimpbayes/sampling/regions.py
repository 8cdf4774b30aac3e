"""Dividing a posterior into regions through each of which a chain can move freely.

A boundary is a logistic step. Its two sides sum to one everywhere, so the regions' shares of the
posterior add up to the whole, and each share is still smooth enough for NUTS.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh
from scipy.special import expit, log_expit

from shrimpbayes.biology.types import Array

#: Draws are judged in runs of this many.
RUN = 50
#: A boundary is needed where more than this share of the variance lies between runs; and less is
#: enough once the chains have proved slow, as when they now and then stay in a small basin.
STUCK = 0.6
SLOW = 0.25
#: How much a boundary's logit changes over one SD of the draws beside it.
_STEEPNESS = 3.0


@dataclass(frozen=True, eq=False)
class Region:
    """A part of the posterior, inside soft boundaries.

    Each boundary is a row: its logit's slope in every coordinate, then its logit at zero.
    """

    boundaries: Array

    @classmethod
    def whole(cls, size: int) -> "Region":
        return cls(np.empty((0, size + 1)))

    def _depths(self, points: Array) -> Array:
        """The logit of each boundary at each point. It is positive inside the region."""
        return np.asarray(points @ self.boundaries[:, :-1].T + self.boundaries[:, -1])

    def log_share(self, points: Array) -> Array:
        """The log of this region's share of the density at each point."""
        return np.asarray(log_expit(self._depths(points)).sum(axis=-1))

    def slope(self, points: Array) -> Array:
        """The gradient of `log_share` at each point."""
        return np.asarray(expit(-self._depths(points)) @ self.boundaries[:, :-1])

    def split(self, boundary: Array) -> list["Region"]:
        return [Region(np.vstack([self.boundaries, side * boundary])) for side in (1, -1)]


def _best_cut(values: Array) -> int:
    """How many of the sorted values lie below the cut that best parts them into two normals."""
    below = np.arange(RUN // 2, len(values) - RUN // 2)
    above = len(values) - below
    centred = values - values.mean()
    sums = np.cumsum(centred)
    squares = np.cumsum(centred**2)
    cost = 0.0
    for count, total, square in (
        (below, sums[below - 1], squares[below - 1]),
        (above, sums[-1] - sums[below - 1], squares[-1] - squares[below - 1]),
    ):
        variance = square / count - (total / count) ** 2 + 0.01 * values.var()
        cost = cost + count * (np.log(variance) - np.log(count))
    return int(below[np.argmin(cost)])


def find_boundary(points: Array, mode_coordinates: Array, limit: float) -> Array | None:
    """A boundary across the direction in which chains are slowest, if they are stuck in it.

    `points` holds the draws of one chain after another, and only their `mode_coordinates` are used.
    The slowest direction has the largest share of its variance between runs of draws, as in a
    linear discriminant. The chains are stuck if that share reaches `limit`.
    """
    runs = len(points) // RUN
    if runs < 6:
        return None
    coordinates = points[: runs * RUN, mode_coordinates]
    between = np.cov(coordinates.reshape(runs, RUN, -1).mean(axis=1).T, bias=True)
    total = np.cov(coordinates.T, bias=True) + 1e-10 * np.eye(len(mode_coordinates))
    shares, directions = eigh(np.atleast_2d(between), total)
    if shares[-1] < limit:
        return None
    along = np.sort(coordinates @ directions[:, -1])
    low, high = np.split(along, [_best_cut(along)])
    boundary = np.zeros(points.shape[1] + 1)
    boundary[mode_coordinates] = directions[:, -1]
    boundary[-1] = -(low[-1] + high[0]) / 2
    return boundary * _STEEPNESS / max(np.sqrt(low.std() * high.std()), 0.05)
