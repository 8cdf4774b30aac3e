"""Draws from a small model whose log density is written on the tape."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.convergence_limits import CHAINS
from shrimpbayes.sampling.chains import Plan, tuned_chain
from shrimpbayes.sampling.regions import Region
from shrimpbayes.sampling.search import approximate, start_search
from shrimpbayes.sampling.solutions import sample_solutions
from shrimpbayes.sampling.target import Target
from shrimpbayes.sampling.threads import workers
from shrimpbayes.streams import stream

Values = dict[str, Array]


@dataclass(frozen=True, eq=False)
class Observed:
    """An observed variable, with its distribution for every draw, frozen as SciPy does it."""

    values: Array
    distribution: Any
    #: What new values are drawn from, if `distribution` is given other observed values.
    marginal: Any = None

    def log_likelihood(self) -> Array:
        name = "logpmf" if hasattr(self.distribution.dist, "pmf") else "logpdf"
        return np.asarray(getattr(self.distribution, name)(self.values))

    def predictions(self, rng: np.random.Generator) -> Array:
        distribution = self.marginal or self.distribution
        shape = np.broadcast_shapes(
            *map(np.shape, (*distribution.args, *distribution.kwds.values()))
        )
        return np.asarray(distribution.rvs(shape, random_state=rng))


@dataclass(frozen=True, eq=False)
class SmallModel:
    #: A `native.density`, and the array that it reads.
    density: Any
    data: Array
    #: A point near the middle of the posterior.
    start: Array
    #: From points, with any leading axes, to the model's quantities.
    values: Callable[[Array], Values]
    observed: Callable[[Values], dict[str, Observed]]
    #: Turns standard normal points into draws of the prior, in place.
    to_prior: Callable[[Array, np.random.Generator], None]

    def prior_values(self, draws: int, rng: np.random.Generator) -> Values:
        """Draws of the model's quantities from the prior, shaped as one chain."""
        points = rng.normal(size=(draws, len(self.start)))
        self.to_prior(points, rng)
        return self.values(points[None])

    def target(self, judged: list[str]) -> Target:
        """The model as the sampler takes it. Convergence is checked for the `judged` names."""

        def monitor(points: Array) -> list[Array]:
            values = self.values(points)
            return [
                column
                for name in judged
                for column in np.moveaxis(values[name].reshape(*points.shape[:-1], -1), -1, 0)
            ]

        def nothing(points: Array) -> Array:
            return np.empty((len(points), 0))

        mode_coordinates = np.arange(min(len(self.start), 3))
        return Target(
            address=self.density.address,
            data=self.data,
            size=len(self.start),
            mode_coordinates=mode_coordinates,
            monitor=monitor,
            log_k=lambda points: 0 * points[:, 0],
            by_part=nothing,
            cheap=True,
        )


def sample_small(
    model: SmallModel, judged: list[str], draws: int, seed: int
) -> tuple[Values, Array]:
    """Values by chain × draw, and each draw's divergence and energy."""
    rng = np.random.default_rng(stream(seed, model.data))
    target = model.target(judged)
    with workers() as pool:
        starts = model.start + rng.normal(0, 0.3, (4, len(model.start)))
        wait_for_peaks = start_search(target, starts, pool)
        peaks = wait_for_peaks()
        mixture = sample_solutions(target, peaks[:1], pool, rng, draws, lambda stage: None)
    return model.values(mixture.mix(mixture.points)), mixture.mix(mixture.stats)


def sample_each(models: list[SmallModel], draws: int, seed: int) -> tuple[Values, Array]:
    """Pool the posteriors for many versions of a model's data, without letting the data pick one.

    This is multiple imputation: each version has a short chain of its own.
    """
    draws_per_model = -(-CHAINS * draws // len(models))
    thinning = 3
    seed = stream(seed, models[0].data)

    def run(job: tuple[int, SmallModel]) -> tuple[Values, Array]:
        index, model = job
        target = model.target([])
        point = model.start.copy()
        peak = approximate(target, point, target.maximise(point, 200))
        chain_seed = (seed + index) % 2**62
        plan = Plan(
            Region.whole(len(point)), peak.point, peak.axes, draws_per_model * thinning, chain_seed
        )
        chain = tuned_chain(target, plan, pool.stop, tune=40, accept=0.85)
        return model.values(chain.points[::thinning]), chain.stats[::thinning]

    with workers() as pool:
        runs = pool.map(run, enumerate(models))
    order = (
        np.random.default_rng(seed)
        .permutation(draws_per_model * len(models))[: CHAINS * draws]
        .reshape(CHAINS, draws)
    )
    values = {
        name: np.concatenate([run_values[name] for run_values, _ in runs])[order]
        for name in runs[0][0]
    }
    return values, np.concatenate([stats for _, stats in runs])[order]
