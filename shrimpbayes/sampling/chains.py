"""One chain of nutpie's NUTS, run in coordinates in which the posterior is about round."""

from dataclasses import dataclass
from threading import Event
from typing import Any

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.sampling import calls, compat
from shrimpbayes.sampling.regions import Region
from shrimpbayes.sampling.target import Target


@dataclass(frozen=True, eq=False)
class Chain:
    points: Array
    #: For each draw: whether it diverged, its energy, and the mean acceptance of its steps.
    stats: Array

    def then(self, later: "Chain") -> "Chain":
        """This chain followed by a later one."""
        return Chain(np.vstack([self.points, later.points]), np.vstack([self.stats, later.stats]))


@dataclass(frozen=True, eq=False)
class Plan:
    """A chain's region, its start, the axes along which it moves, and how long it runs."""

    region: Region
    start: Array
    axes: Array
    draws: int
    seed: int


def _run(
    target: Target, plan: Plan, scales: Array, offset: Array, stop: Event, **options: Any
) -> Chain:
    packed = target.whitened(plan.start, plan.axes * scales[:, None], plan.region.boundaries)
    model = compat.native_model(calls.whitened.address, calls.unwhitened.address, packed, offset)
    return Chain(*compat.run_nutpie(model, stop, seed=plan.seed, draws=plan.draws, **options))


def tuned_chain(
    target: Target, plan: Plan, stop: Event, tune: int, accept: float, depth: int = 7
) -> Chain:
    """A chain for which nutpie first tunes the step and the length of each axis."""
    # nutpie refuses a start where a gradient is exactly zero, as it may be at a peak.
    offset = np.random.default_rng(plan.seed).normal(0, 0.02, len(plan.start))
    options = {"tune": tune, "target_accept": accept, "maxdepth": depth}
    return _run(target, plan, np.ones(len(offset)), offset, stop, **options)


def steady_chain(target: Target, plan: Plan, stop: Event, step: float) -> Chain:
    """A chain with the axes as they are, and steps of about this length. It must start at a draw.

    A short tuning spoils good axes, and costs about a quarter of the effective draws. nutpie takes
    no metric from outside, but starts with variances of one over each slope. So the axes are
    stretched by their slopes, which cancels that.
    """
    slope = target.evaluate(plan.start[None])[1][0] + plan.region.slope(plan.start)
    options = {"step_size_adapt_method": str(float(step)), "step_size_jitter": 0.25, "maxdepth": 7}
    return _run(target, plan, np.abs(plan.axes @ slope), 0 * slope, stop, tune=1, **options)
