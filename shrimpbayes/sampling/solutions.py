"""Sample every region of a posterior that matters, weigh them, and mix their draws."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.convergence_limits import CHAINS
from shrimpbayes.sampling.chains import Chain, Plan, steady_chain, tuned_chain
from shrimpbayes.sampling.convergence import diagnose
from shrimpbayes.sampling.evidence import log_evidence
from shrimpbayes.sampling.metric import fitted_shape
from shrimpbayes.sampling.mixture import Mixture, allocate, thin
from shrimpbayes.sampling.regions import RUN, SLOW, STUCK, Region, find_boundary
from shrimpbayes.sampling.ridge import far_along, straightened
from shrimpbayes.sampling.search import Peak
from shrimpbayes.sampling.strata import shortfalls
from shrimpbayes.sampling.target import Target
from shrimpbayes.sampling.threads import Workers
from shrimpbayes.sampling.weights import group_rivals, robust_weights

#: A trial run's weights can be out severalfold, so it drops only what is far below the final cut.
_DROP_AFTER_TRIAL = 0.002
_DROP = 0.004
_MOST_REGIONS = 10
_MOST_ROUNDS = 9
#: All the steps of all chains together are at most this many times the draws asked for.
_BUDGET = 14
#: The draws with which a region's step is tried, before any are kept.
_PROBE = 20
#: The share of steps that may be rejected, which grows as about the square of their length. It is
#: less where draws diverge, or gradients are cheap.
_REJECTIONS = 0.17
#: The least step, over a normal posterior's, with which earlier draws are taken for a trial run.
_SUITED = 0.55
#: The most draws that give a region its shape and its weight.
_SCORED = 1200


@dataclass(eq=False)
class _Part:
    """A region, with `trial` draws that lay in it before it had chains of its own."""

    region: Region
    trial: Array
    axes: Array
    chains: list[Chain] = field(default_factory=list)
    weight: float = 1.0
    solution: int = 0
    #: The log evidence and the mean log likelihood of each sample, once the draws are weighed.
    scores: tuple[float, Array] | None = None
    #: The step that its axes suggest, and the factor on that which its chains have shown they need.
    step: float = 0.0
    pace: float = 1.0

    @property
    def points(self) -> Array:
        return np.concatenate([chain.points for chain in self.chains] or [self.trial])

    @property
    def length(self) -> int:
        return len(self.chains[0].points) if self.chains else 0

    @property
    def stats(self) -> Array:
        return np.concatenate([chain.stats for chain in self.chains])


@dataclass
class _Run:
    target: Target
    pool: Workers
    rng: np.random.Generator
    draws: int
    parts: list[_Part] = field(default_factory=list)
    spent: int = 0
    #: What the chains run last took for each iteration.
    seconds_each: float = 0.0

    def _plan(self, region: Region, start: Array, axes: Array, draws: int) -> Plan:
        return Plan(region, start, axes, draws, int(self.rng.integers(2**62)))

    def _sample(self, jobs: list[Callable[[], Chain]]) -> list[Chain]:
        began = time.monotonic()
        chains = self.pool.map(lambda job: job(), jobs)
        draws = sum(len(chain.points) for chain in chains)
        self.spent += draws
        self.seconds_each = (time.monotonic() - began) / draws
        return chains

    def time_left(self, lengths: dict[_Part, int]) -> str:
        seconds = self.seconds_each * CHAINS * sum(lengths.values())
        words = (
            f"{5 * max(1, round(seconds / 5))} s"
            if seconds < 100
            else f"{seconds / 60:.0f} minutes"
        )
        return f"about {words}, and longer if it has not then converged"

    def _divided(self, part: _Part, room: int, limit: float = STUCK) -> list[_Part]:
        """The part as at most `room` parts, in none of which its draws look stuck."""
        points = part.points
        boundary = find_boundary(points, self.target.mode_coordinates, limit) if room > 1 else None
        if boundary is None:
            return [part]
        # A draw is of each side with the chance that is its share there, so none is wasted.
        above = np.log(self.rng.random(len(points))) < Region(boundary[None]).log_share(points)
        parts: list[_Part] = []
        sides = zip((1, 0), part.region.split(boundary), (above, ~above), strict=True)
        for waiting, region, inside in sides:
            side = _Part(region, points[inside], part.axes, pace=part.pace)
            if part.chains and inside.sum() >= CHAINS * RUN:
                rows = np.flatnonzero(inside)[inside.sum() % CHAINS :].reshape(CHAINS, -1)
                side.chains = [Chain(points[own], part.stats[own]) for own in rows]
            parts += self._divided(side, room - len(parts) - waiting)
        return parts

    def try_peaks(self, peaks: list[Peak], further: Array) -> None:
        """Short chains show which peaks share a basin, and what shape each basin has.

        One more starts from the point `further`, in the basin of the first.
        """
        whole = Region.whole(len(further))
        starts = [replace(peaks[0], point=further), *peaks]
        for_the_metric = len(peaks[0].point) // 15 // len(starts) + 1
        length = RUN * max(2 if len(starts) > 3 else 3, for_the_metric)
        plans = [self._plan(whole, peak.point, peak.axes, length) for peak in starts]
        tuned = partial(
            tuned_chain, self.target, stop=self.pool.stop, tune=40, accept=0.75, depth=5
        )
        chains = self._sample([partial(tuned, plan) for plan in plans])
        everything = _Part(whole, np.concatenate([chain.points for chain in chains]), peaks[0].axes)
        self.parts = self._divided(everything, _MOST_REGIONS - 2)
        for part in self.parts:
            nearest = max(
                peaks, key=lambda peak: peak.log_weight + 9 * part.region.log_share(peak.point)
            )
            part.axes = nearest.axes

    def adopt(self, trial: Array, axes: Array) -> bool:
        """Take another posterior's draws for a trial run. Returns whether they suit this one.

        Draws that lie off it meet steep slopes, and would give axes that allow only short steps.
        """
        self.parts = [_Part(Region.whole(len(axes)), trial, axes)]
        self.weigh()
        return bool(self.parts[0].step > _SUITED * len(axes) ** -0.25)

    def divide_stuck(self, factors: dict[_Part, float]) -> None:
        for part, factor in factors.items():
            others = [other for other in self.parts if other is not part]
            slow = factor * part.length > 2 * self.first_length(part)
            room = min(3, _MOST_REGIONS - len(others))
            limit = SLOW if slow else STUCK
            self.parts = others + self._divided(part, room, limit)

    def _score(self, job: tuple[_Part, np.random.Generator]) -> None:
        part, rng = job

        def log_density(x: Array) -> Array:
            return np.asarray(self.target.evaluate(x, self.pool)[0] + part.region.log_share(x))

        points = part.points
        points = points[np.unique(np.linspace(0, len(points) - 1, _SCORED).astype(int))]
        values, gradients = self.target.evaluate(points, self.pool)
        values += part.region.log_share(points)
        gradients += part.region.slope(points)
        shape = fitted_shape(points, gradients, part.axes)
        part.axes = shape.axes
        part.step = shape.step
        part.scores = (0.0, np.zeros(1))
        if len(part.region.boundaries):
            some = self.target.restore(points[:: 1 + len(points) // 200])
            evidence = log_evidence(log_density, (points, values, gradients), part.axes, rng)
            part.scores = (evidence, self.target.by_part(some).mean(axis=0))

    def weigh(self) -> None:
        new = [part for part in self.parts if part.scores is None]
        self.pool.side_by_side(self._score, list(zip(new, self.rng.spawn(len(new)), strict=True)))
        logs, by_part = map(np.array, zip(*(part.scores for part in self.parts), strict=True))  # type: ignore[misc]
        labels = group_rivals(
            [self.target.log_k(self.target.restore(part.points[::5])) for part in self.parts]
        )
        weights = robust_weights(logs, by_part, labels, self.rng)
        weights *= weights >= [_DROP if p.chains else _DROP_AFTER_TRIAL for p in self.parts]
        ranks = np.argsort(np.argsort(-np.bincount(labels, weights)))
        for part, weight, label in zip(self.parts, weights / weights.sum(), labels, strict=True):
            part.weight = float(weight)
            part.solution = int(ranks[label])
        self.parts = sorted((p for p in self.parts if p.weight), key=lambda part: -part.weight)

    def _advance(self, starts: dict[_Part, Array], lengths: dict[_Part, int]) -> list[list[Chain]]:
        """Run each part's chains from these starts, and mend its pace by how they fared."""
        steady = partial(steady_chain, self.target, stop=self.pool.stop)
        jobs: list[Callable[[], Chain]] = [
            partial(steady, self._plan(p.region, x, p.axes, lengths[p]), step=p.pace * p.step)
            for p in starts
            for x in starts[p]
        ]
        chains = iter(self._sample(jobs))
        runs = [[next(chains) for _ in range(CHAINS)] for _ in starts]
        for part, run in zip(starts, runs, strict=True):
            diverging, _, accepted = np.concatenate([chain.stats for chain in run]).mean(axis=0)
            rejections = _REJECTIONS / (4 if self.target.cheap else 2 if diverging > 0.01 else 1)
            part.pace *= float(np.clip(np.sqrt(rejections / (1.001 - accepted)), 0.4, 1.3))
        return runs

    def extend(self, lengths: dict[_Part, int]) -> None:
        """Start each part's chains, or run them on, for this many draws."""

        def ends(chains: list[Chain]) -> Array:
            return np.array([chain.points[-1] for chain in chains])

        starts = {p: ends(p.chains) if p.chains else thin(p.trial, 1)[:, 0] for p in lengths}
        unsettled = [part for part in lengths if not part.chains]
        for _ in range(6):
            if not unsettled:
                break
            runs = self._advance(
                {p: starts[p] for p in unsettled}, dict.fromkeys(unsettled, _PROBE)
            )
            starts |= dict(zip(unsettled, map(ends, runs), strict=True))
            unsettled = [
                part
                for part, run in zip(unsettled, runs, strict=True)
                if self.target.cheap or min(chain.stats[:, 2].mean() for chain in run) < 0.5
            ]
        for part, run in zip(lengths, self._advance(starts, lengths), strict=True):
            part.chains = list(map(Chain.then, part.chains, run)) or run
            part.scores = None

    def first_length(self, part: _Part) -> int:
        """Enough for the part's share of the stored draws, with room for its weight to rise."""
        draws = self.draws * (3 if self.target.cheap else 1) * min(1, 0.1 + 1.5 * part.weight)
        return RUN * int(np.ceil(draws / RUN))

    def mixture(self, peaks: list[Peak]) -> Mixture:
        weights = np.array([part.weight for part in self.parts])
        return Mixture(
            points=self.target.restore(np.array([thin(p.points, self.draws) for p in self.parts])),
            weights=weights,
            source=allocate(weights, self.draws),
            stats=np.array([thin(part.stats, self.draws) for part in self.parts]),
            solution=np.array([part.solution for part in self.parts]),
            peaks=np.array([peak.point for peak in peaks]),
        )

    def wanted(self, mixture: Mixture) -> dict[_Part, float]:
        """By what factor each part's chains should grow; nothing once the whole has converged."""
        monitored = self.target.monitor(mixture.points)
        # Of the draws as they are stored. Where a circular quantity is cut depends on their mix.
        stored = self.target.monitor(mixture.mix(mixture.points))
        usual = [diagnose(values).shortfall for values in stored]
        needs = shortfalls(mixture, monitored, usual)
        if mixture.diverging > 0.02:
            needs = np.maximum(needs, 1.5 * (mixture.stats[..., 0].mean(axis=(1, 2)) > 0.02))
        return {
            part: float(np.clip(1.15 * need, 1.3, 2.5))
            for part, need in zip(self.parts, needs, strict=True)
            if need >= 1
        }


def sample_solutions(
    target: Target,
    peaks: list[Peak],
    pool: Workers,
    rng: np.random.Generator,
    draws: int,
    tell: Callable[[str], None],
    rough: bool = False,
    trial: Array | None = None,
) -> Mixture:
    """`CHAINS` × `draws` draws of the whole posterior. Longer runs are thinned to that size.

    Where chains are stuck the region is divided, and only where they are merely slow do they run
    on. The work is bounded in steps and not by the clock, so a seed always gives the same draws.
    With `rough` they run only once, however few their effective draws. `trial` has draws of a
    posterior much like this one, which give the starts and the metric if they suit it.
    """
    # This points into `target`, which must live on.
    straight, starts = straightened(target, peaks, pool)
    run = _Run(straight, pool, rng, draws)
    if trial is None or not run.adopt(straight.enter(trial), starts[0].axes):
        run.try_peaks(starts, starts[0].point if straight is target else far_along(target))
        run.weigh()
    factors: dict[_Part, float] = {}
    for round_ in range(_MOST_ROUNDS):
        firsts = {part: run.first_length(part) for part in run.parts}
        lengths = {p: max(RUN, n - p.length) for p, n in firsts.items() if p.length < 0.7 * n}
        more = {p: (factor - 1) * p.length for p, factor in factors.items() if p not in lengths}
        left = _BUDGET * draws - run.spent / CHAINS - sum(lengths.values())
        share = min(1.0, left / max(sum(more.values()), 1))
        lengths |= {p: int(share * n) for p, n in more.items() if share * n >= _PROBE}
        if not lengths:
            break
        stage = "sampling further, to converge" if round_ else "sampling"
        tell(f"{stage} ({run.time_left(lengths)})")
        run.extend(lengths)
        if len(run.parts) > 1:
            run.weigh()
        if rough:
            break
        factors = run.wanted(run.mixture(peaks))
        if factors and run.parts[0].scores is None:  # a lone region needs only new axes
            run.weigh()
        if factors and round_ < _MOST_ROUNDS - 2 and run.spent < 0.6 * _BUDGET * CHAINS * draws:
            run.divide_stuck(factors)
            if any(part.scores is None for part in run.parts):
                run.weigh()
                to_judge = all(part.chains for part in run.parts)
                factors = run.wanted(run.mixture(peaks)) if to_judge else {}
    return run.mixture(peaks)
