"""New coordinates in which one bent ridge of a posterior is straight.

A part of a model that is shrunk towards none does nothing over half of its prior, and over the rest
drags other parameters with it. NUTS crawls round such a corner. So the ridge is traced, by
maximising with that one coordinate held at each of many values. The new coordinates are the
distance along the ridge, scaled to be about standard normal, and the offsets from it. The posterior
is unchanged.
"""

from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import ndtri

from shrimpbayes.biology.types import Array
from shrimpbayes.sampling import calls
from shrimpbayes.sampling.search import Peak, approximate, maximise_along
from shrimpbayes.sampling.target import Target
from shrimpbayes.sampling.threads import Workers

_STEP = 0.08
_MOST_STEPS = 45
_DEPTH = 9.0
#: Where the ridge's control points stand, in standard normal units.
_PLACES = np.arange(-12, 13) * calls.RIDGE_SPACING


def _trace(target: Target, peak: Peak, index: int, pool: Workers) -> tuple[Array, Array]:
    """The best point for each value of one coordinate, and the log density there."""
    along = peak.axes[:, index] / np.linalg.norm(peak.axes[:, index])
    across = peak.axes - np.outer(along, along @ peak.axes)
    top = peak.point, float(target.evaluate(peak.point[None])[0][0])

    def walk(step: float) -> list[tuple[Array, float]]:
        passed = [top]
        for _ in range(_MOST_STEPS):
            start = passed[-1][0] + step * (np.arange(len(along)) == index)
            point, value = maximise_along(target, start, across, 25)
            if not value > max(height for _, height in passed) - _DEPTH:
                break
            passed.append((point, value))
        return passed[1:]

    upwards, downwards = pool.map(walk, (_STEP, -_STEP))
    path = [*reversed(downwards), top, *upwards]
    points, values = map(np.array, zip(*path, strict=True))
    return points, values


def straighten_ridge(target: Target, peaks: list[Peak], pool: Workers) -> tuple[Target, list[Peak]]:
    """The target and its peaks in the new coordinates, if it has a ridge that is worth it."""
    index = target.ridge
    if index is None:
        return target, peaks
    points, values = _trace(target, peaks[0], index, pool)
    if len(points) < 12:
        return target, peaks
    # Tempered, since the height of a ridge is only a rough guide to the mass on it.
    mass = gaussian_filter1d(np.exp(0.6 * (values - values.max())), 1, mode="nearest")
    scores = ndtri((np.cumsum(mass) - mass / 2) / mass.sum())
    curve = np.column_stack([np.interp(_PLACES, scores, column) for column in points.T])
    beyond = _PLACES - np.clip(_PLACES, scores[0], scores[-1])
    curve[:, index] += beyond * 3 * _STEP
    head = np.array([target.address, target.data.ctypes.data, index, len(curve)], dtype=np.int64)
    data = np.concatenate([head.view(float), curve.ravel()])

    def restore(z: Array) -> Array:
        rows = np.array(z.reshape(-1, z.shape[-1]), order="C")
        return np.asarray(target.restore(calls.unbend(rows, data).reshape(z.shape)))

    line = np.linspace(-40, 40, 4001)[:, None] * (np.arange(curve.shape[1]) == index)
    ridge = calls.unbend(line, data)

    def enter(x: Array) -> Array:
        nearest = np.searchsorted(ridge[:-1, index], x[:, index])
        z = x - ridge[nearest]
        z[:, index] = line[nearest, index]
        return np.asarray(z)

    straight = replace(
        target, address=calls.bent.address, data=data, restore=restore, enter=enter, ridge=None
    )

    def moved(peak: Peak) -> Peak:
        z = enter(peak.point[None])[0]
        straight.maximise(z, 30, pool.stop)
        return replace(approximate(straight, z, 0.0), log_weight=peak.log_weight)

    return straight, pool.map(moved, peaks)


def far_along(target: Target) -> Array:
    """In the new coordinates, a point towards the ridge's low end, where the shrunk part acts.

    Chains from the peak may never find that end, and their intervals would be too narrow.
    """
    return np.where(np.arange(target.size) == target.ridge, -2.0, 0.0)
