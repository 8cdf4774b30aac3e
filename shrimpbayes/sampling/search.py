"""The search for the separate peaks of a posterior."""

import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from dataclasses import dataclass, replace

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.progress import Tell
from shrimpbayes.sampling import calls
from shrimpbayes.sampling.target import Target
from shrimpbayes.sampling.threads import Workers

#: Laplace's weights are rough, so peaks this far down in log weight still get a trial run.
LAPLACE_MARGIN = 6.0
#: A rival peak gets a trial run from this far down in log weight, since a slightly wrong model is
#: much too sure between rivals.
RIVAL_MARGIN = 20.0
MOST_PEAKS = 8
#: Solutions are rivals if they differ by this much in `Target.log_k`.
RIVAL_GAP = 0.3
#: A search that takes more seconds than this reports its progress.
_QUIET_SECONDS = 5


@dataclass(frozen=True, eq=False)
class Peak:
    """A local maximum, with the normal approximation point + z · axes and its log weight."""

    point: Array
    axes: Array
    log_weight: float


def approximate(target: Target, point: Array, value: float, pool: Workers | None = None) -> Peak:
    """Laplace's approximation at a maximum, with a Hessian from finite differences."""
    steps = 1e-3 * np.eye(len(point))
    below, above = (target.evaluate(near, pool)[1] for near in (point - steps, point + steps))
    hessian = (below - above) / 2e-3
    curvatures, directions = np.linalg.eigh(np.nan_to_num(hessian + hessian.T) / 2)
    # The priors curve by about one, so a flatter direction is a saddle or an unfinished search.
    curvatures = np.maximum(curvatures, 0.5)
    return Peak(point, (directions / np.sqrt(curvatures)).T, value - 0.5 * np.log(curvatures).sum())


def most_steps(size: int) -> int:
    """The most steps of the optimiser from a distant start, in this many coordinates."""
    return 150 + 3 * size


def maximise_along(target: Target, start: Array, axes: Array, steps: int) -> tuple[Array, float]:
    """The point and the log density after a short search along these axes.

    The search is quick if the axes suit the peak.
    """
    within = replace(target, address=calls.whitened.address, data=target.whitened(start, axes))
    move = np.zeros(len(start))
    value = within.maximise(move, steps)
    return start + move @ axes, value


def _same(peak: Peak, point: Array, mode_coordinates: Array) -> bool:
    """Whether a point is within a Mahalanobis distance of 2.5 of a peak."""
    axes = peak.axes[:, mode_coordinates]
    gap = (point - peak.point)[mode_coordinates]
    return bool(gap @ np.linalg.solve(axes.T @ axes, gap) < 2.5**2)


def start_search(
    target: Target, starts: Array, pool: Workers, tell: Tell = lambda stage: None
) -> Callable[[], list[Peak]]:
    """Start maximising from every point. The function returned waits, and gives the peaks."""
    points = np.array(starts, dtype=float, order="C")
    # Load the compiled code on this thread: Numba imports as it does so, and so may the caller.
    target.maximise(points[0], 0)
    steps = most_steps(target.size)
    futures = [pool.executor.submit(target.maximise, point, steps, pool.stop) for point in points]

    def peaks() -> list[Peak]:
        told = time.monotonic()
        for done, future in enumerate(futures, start=1):
            pool.gather([future])
            if time.monotonic() - told > _QUIET_SECONDS:
                tell(f"searched from {done} of {len(futures)} starting points")
                told = time.monotonic()
        return _distinct(target, points, np.array(pool.gather(futures)), pool)

    return peaks


def _distinct(target: Target, points: Array, values: Array, pool: Workers) -> list[Peak]:
    """The different peaks that might matter, best first."""
    if not np.isfinite(values).any():
        raise InputError(
            "No values that the priors allow can explain these lengths. Check that the priors "
            "are in the data's unit of length, and that rates are per year."
        )
    peaks: list[Peak] = []
    for index in np.argsort(-values):
        if values[index] < values.max() - 1.5 * RIVAL_MARGIN or len(peaks) == 3 * MOST_PEAKS:
            break
        if pool.stop.is_set():
            raise CancelledError
        if not any(_same(peak, points[index], target.mode_coordinates) for peak in peaks):
            peaks.append(approximate(target, points[index], values[index], pool))
    peaks.sort(key=lambda peak: -peak.log_weight)
    log_k = target.log_k(np.array([peak.point for peak in peaks]))
    behind = peaks[0].log_weight - np.array([peak.log_weight for peak in peaks])
    rivals: list[int] = []
    for index in np.flatnonzero(behind < RIVAL_MARGIN):
        if (np.abs(log_k[rivals] - log_k[index]) > RIVAL_GAP).all():
            rivals.append(int(index))
    chosen = dict.fromkeys([*rivals[:4], *np.flatnonzero(behind < LAPLACE_MARGIN)])
    return [peaks[index] for index in sorted(list(chosen)[:MOST_PEAKS])]
