"""Sample every solution that matters until it converges, weigh them, and mix their draws."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.inference.chains import Chain, Plan, refined_axes, run_chain
from shrimpbayes.inference.convergence import MINOR, Mixture, converged, thin
from shrimpbayes.inference.evidence import log_evidence
from shrimpbayes.inference.regions import Regions, linked, overlapping
from shrimpbayes.inference.search import Peak
from shrimpbayes.inference.target import Target, Workers
from shrimpbayes.standards import CHAINS

#: A trial run's weights can be out severalfold, so it drops only what is far below the final cut.
_DROP_AFTER_TRIAL, _DROP = 0.001, 0.003
#: Chains that cross between two regions this often weigh them better than a bridge would.
_CROSSINGS = 20
_MOST_ROUNDS = 6


@dataclass(eq=False)
class _Solution:
    regions: list[int]
    trial: Array
    axes: Array
    chains: list[Chain] = field(default_factory=list)
    weight: float = 1.0


@dataclass
class _Run:
    target: Target
    crew: Workers
    rng: np.random.Generator
    draws: int
    regions: Regions = field(init=False)
    solutions: list[_Solution] = field(init=False)

    def _sample(self, jobs: list[tuple[Array, Array, int, int, float]]) -> list[Chain]:
        plans = [Plan(*job, seed=int(self.rng.integers(2**62))) for job in jobs]
        return self.crew.map(lambda plan: run_chain(self.target, plan, self.crew.stop), plans)

    def try_peaks(self, peaks: list[Peak]) -> None:
        """Short chains show which peaks share a basin, and what shape each basin has."""
        starts = [peaks[0], *peaks]
        length = 100 + len(peaks[0].point)
        chains = self._sample([(peak.point, peak.axes, 80, length, 0.75) for peak in starts])
        telling = self.target.telling
        self.solutions = []
        for index, members in enumerate(overlapping([c.points[:, telling] for c in chains])):
            points = np.concatenate([chains[member].points for member in members])
            axes = refined_axes(self.target, points, starts[members[0]].axes)
            self.solutions.append(_Solution([index], points, axes))
        self.regions = Regions([s.trial[:, telling] for s in self.solutions], telling)

    def _inside(self, solution: _Solution, points: Array) -> Array:
        return np.isin(self.regions.label(points), solution.regions)

    def own(self, solution: _Solution) -> Chain:
        """The solution's draws, chain after chain, without those that strayed into another."""
        chains = solution.chains or [Chain(solution.trial, np.zeros(len(solution.trial), bool))]
        points = np.concatenate([chain.points for chain in chains])
        inside = self._inside(solution, points)
        if inside.sum() < 50:  # the chains left at once, so the trial is all that is known of it
            return Chain(solution.trial, np.zeros(len(solution.trial), bool))
        return Chain(points[inside], np.concatenate([chain.diverging for chain in chains])[inside])

    def weigh(self, least: float) -> None:
        def evidence(job: tuple[_Solution, np.random.Generator]) -> float:
            solution, rng = job

            def log_density(x: Array) -> Array:
                return np.where(self._inside(solution, x), self.target.evaluate(x)[0], -np.inf)

            points = self.own(solution).points
            inside = points[self._inside(solution, points)]
            return (
                log_evidence(log_density, inside, solution.axes, rng)
                if len(inside) > 20
                else -np.inf
            )

        logs = np.zeros(1)
        if len(self.solutions) > 1:
            jobs = zip(self.solutions, self.rng.spawn(len(self.solutions)), strict=True)
            logs = np.array(self.crew.map(evidence, jobs))
        weights = np.exp(logs - np.logaddexp.reduce(logs))
        for solution, weight in zip(self.solutions, weights, strict=True):
            solution.weight = float(weight / weights[weights >= least].sum())
        order = np.argsort(-weights)
        self.solutions = [self.solutions[index] for index in order if weights[index] >= least]

    def extend(self, solution: _Solution) -> None:
        """Start the solution's chains, or run them for as long again."""
        own = self.own(solution)
        starts = list(thin(own.points, 1)[:, 0])
        length, accept = self.draws, 0.72
        if solution.chains:
            solution.axes = refined_axes(self.target, own.points, solution.axes)
            length = len(solution.chains[0].points)
            accept = 0.9 if own.diverging.mean() > 0.01 else 0.78
            ends = np.array([chain.points[-1] for chain in solution.chains])
            starts = list(np.where(self._inside(solution, ends)[:, None], ends, starts))
        new = self._sample([(start, solution.axes, 100, length, accept) for start in starts])
        solution.chains = [
            Chain(np.vstack([a.points, b.points]), np.append(a.diverging, b.diverging))
            for a, b in zip(solution.chains, new, strict=False)
        ] or new

    def merge_crossed(self) -> None:
        """Make one solution of any two between which chains pass freely."""
        owner = np.full(len(self.regions.clouds), -1)
        for index, solution in enumerate(self.solutions):
            owner[solution.regions] = index
        # A region that the trial run dropped belongs to whichever chains wander into it most.
        labels = [[self.regions.label(c.points) for c in s.chains] for s in self.solutions]
        for region in np.flatnonzero(owner < 0):
            visits = [float(np.mean(np.equal(own, region))) if own else 0.0 for own in labels]
            owner[region] = np.argmax(visits)
            self.solutions[owner[region]].regions.append(int(region))
        crossings = np.zeros((len(self.solutions), len(self.solutions)))
        for chain in (owner[label] for own in labels for label in own):
            np.add.at(crossings, (chain[:-1], chain[1:]), 1)
        merged = []
        for members in linked(np.minimum(crossings, crossings.T) >= _CROSSINGS / 2):
            heaviest = self.solutions[members[0]]
            heaviest.regions = [r for member in members for r in self.solutions[member].regions]
            merged.append(heaviest)
        self.solutions = merged

    def unfinished(self, solution: _Solution) -> bool:
        own = self.own(solution)
        if solution.weight < MINOR:
            return False
        monitored = self.target.monitor(thin(own.points, self.draws))
        return own.diverging.mean() > 0.02 or not converged(monitored, solution.weight)


def sample_solutions(
    target: Target,
    peaks: list[Peak],
    crew: Workers,
    rng: np.random.Generator,
    draws: int,
    tell: Callable[[str], None],
) -> Mixture:
    """`CHAINS` × `draws` draws of the whole posterior. Longer runs are thinned to that size."""
    run = _Run(target, crew, rng, draws)
    run.try_peaks(peaks)
    run.weigh(_DROP_AFTER_TRIAL)
    pending = run.solutions
    for round_ in range(_MOST_ROUNDS):
        several = f" {len(run.solutions)} solutions" if len(run.solutions) > 1 else ""
        tell(f"sampling longer ({2**round_}×), to converge" if round_ else f"sampling{several}")
        for solution in pending:
            run.extend(solution)
        run.merge_crossed()
        run.weigh(_DROP)
        pending = [solution for solution in run.solutions if run.unfinished(solution)]
        if not pending:
            break
    own = [run.own(solution) for solution in run.solutions]
    weights = np.array([solution.weight for solution in run.solutions])
    return Mixture(
        points=np.array([thin(chain.points, draws) for chain in own]),
        weights=weights,
        source=_allocate(weights, draws, rng),
        diverging=np.array([thin(chain.diverging, draws) for chain in own]),
        peaks=np.array([peak.point for peak in peaks]),
    )


def _allocate(weights: Array, draws: int, rng: np.random.Generator) -> Array:
    """The solution from which each stored draw comes, in proportion and evenly spread."""
    total = CHAINS * draws
    source = np.searchsorted(np.cumsum(weights), (np.arange(total) + 0.5) / total)
    by_chain = np.minimum(source, len(weights) - 1).reshape(draws, CHAINS).T
    return rng.permuted(by_chain, axis=1)
