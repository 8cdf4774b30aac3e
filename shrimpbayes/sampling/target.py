"""What the search and the sampler need to know about a model."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.sampling import calls
from shrimpbayes.sampling.threads import Stop, Workers


@dataclass(frozen=True, eq=False)
class Target:
    """A compiled log density on unbounded coordinates."""

    address: int
    data: Array
    #: The number of coordinates. Native code trusts every vector to have as many.
    size: int
    #: The coordinates in which separate solutions differ.
    mode_coordinates: Array
    #: From points to the quantities whose convergence decides when to stop.
    monitor: Callable[[Array], list[Array]]
    #: From points to log K, in which rival solutions differ.
    log_k: Callable[[Array], Array]
    #: From points to the log likelihood of each independent part of the data (point × part).
    by_part: Callable[[Array], Array]
    #: The coordinate, if any, along which the posterior is likely to bend.
    ridge: int | None = None
    #: Whether gradients cost so little that steps can be short and chains long.
    cheap: bool = False
    #: Maps the sampler's coordinates to the model's, which the three functions above take.
    restore: Callable[[Array], Array] = np.asarray
    #: Maps the model's coordinates to the sampler's.
    enter: Callable[[Array], Array] = np.asarray

    def _check(self, *arrays: Array) -> None:
        for array in arrays:
            if array.shape[-1] != self.size:
                raise ValueError(f"The density has {self.size} coordinates, not {array.shape[-1]}.")

    def whitened(self, centre: Array, axes: Array, boundaries: Array | None = None) -> Array:
        """The data with which `calls.whitened` is this density at centre + position · axes."""
        self._check(centre, axes, axes.T)
        if boundaries is not None and boundaries.size:
            self._check(boundaries[:, 1:])  # each has a constant besides
        addresses = np.array([self.address, self.data.ctypes.data], dtype=np.int64).view(float)
        boundaries = np.empty(0) if boundaries is None else boundaries
        return np.concatenate(
            [addresses, centre, axes.ravel(), [len(boundaries)], boundaries.ravel()]
        )

    def evaluate(self, points: Array, pool: Workers | None = None) -> tuple[Array, Array]:
        """Log density and gradient at each point. A job that runs in `pool` must not pass it."""
        if pool:
            values, gradients = zip(
                *pool.map(self.evaluate, np.array_split(points, 8)), strict=True
            )
            return np.concatenate(values), np.concatenate(gradients)
        points = np.ascontiguousarray(points, dtype=float)
        self._check(points)
        return calls.evaluate(self.address, self.data.ctypes.data, points)

    def maximise(self, point: Array, steps: int, stop: Stop | None = None) -> float:
        """Move `point` towards a local maximum, and return the log density there."""
        self._check(point)
        flag = (stop or Stop()).flag
        return float(calls.maximise(self.address, self.data.ctypes.data, point, steps, flag))
