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
from shrimpbayes.sampling.ridge import far_along, straighten_ridge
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
class _Stratum:
    """A region with its chains. Its `trial` draws lay in it before it had chains."""

    region: Region
    trial: Array
    axes: Array
    chains: list[Chain] = field(default_factory=list)
    weight: float = 1.0
    solution: int = 0
    #: The log evidence and the mean log likelihood of each sample, once the draws are weighed.
    scores: tuple[float, Array] | None = None
    #: The step size that the axes suggest, and a factor on it that is tuned by the acceptance rate.
    step: float = 0.0
    step_factor: float = 1.0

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
class _Sampler:
    """The state of one posterior's sampling: its strata, and the work spent on them."""

    target: Target
    pool: Workers
    rng: np.random.Generator
    draws: int
    strata: list[_Stratum] = field(default_factory=list)
    #: The draws that all chains have made so far.
    spent: int = 0
    #: As measured on the latest chains.
    seconds_per_draw: float = 0.0

    def _plan(self, region: Region, start: Array, axes: Array, draws: int) -> Plan:
        return Plan(region, start, axes, draws, int(self.rng.integers(2**62)))

    def _sample(self, jobs: list[Callable[[], Chain]]) -> list[Chain]:
        began = time.monotonic()
        chains = self.pool.map(lambda job: job(), jobs)
        draws = sum(len(chain.points) for chain in chains)
        self.spent += draws
        self.seconds_per_draw = (time.monotonic() - began) / draws
        return chains

    def time_left(self, lengths: dict[_Stratum, int]) -> str:
        seconds = self.seconds_per_draw * CHAINS * sum(lengths.values())
        words = (
            f"{5 * max(1, round(seconds / 5))} s"
            if seconds < 100
            else f"{seconds / 60:.0f} minutes"
        )
        return f"about {words}, and longer if it has not then converged"

    def _divided(self, stratum: _Stratum, room: int, limit: float = STUCK) -> list[_Stratum]:
        """Divide a stratum into at most `room` strata, in none of which the draws look stuck."""
        points = stratum.points
        boundary = find_boundary(points, self.target.mode_coordinates, limit) if room > 1 else None
        if boundary is None:
            return [stratum]
        # Each draw goes to a side with that side's share of the density there, so none is wasted.
        above = np.log(self.rng.random(len(points))) < Region(boundary[None]).log_share(points)
        strata: list[_Stratum] = []
        sides = zip((1, 0), stratum.region.split(boundary), (above, ~above), strict=True)
        for waiting, region, inside in sides:
            side = _Stratum(region, points[inside], stratum.axes, step_factor=stratum.step_factor)
            if stratum.chains and inside.sum() >= CHAINS * RUN:
                rows = np.flatnonzero(inside)[inside.sum() % CHAINS :].reshape(CHAINS, -1)
                side.chains = [
                    Chain(points[chain_rows], stratum.stats[chain_rows]) for chain_rows in rows
                ]
            strata += self._divided(side, room - len(strata) - waiting)
        return strata

    def try_peaks(self, peaks: list[Peak], further: Array) -> None:
        """Run short chains, which show which peaks share a basin and what shape each basin has.

        One more chain starts from the point `further`, in the basin of the first peak.
        """
        undivided = Region.whole(len(further))
        starts = [replace(peaks[0], point=further), *peaks]
        for_the_metric = len(peaks[0].point) // 15 // len(starts) + 1
        length = RUN * max(2 if len(starts) > 3 else 3, for_the_metric)
        plans = [self._plan(undivided, peak.point, peak.axes, length) for peak in starts]
        tuned = partial(
            tuned_chain, self.target, stop=self.pool.stop, tune=40, accept=0.75, depth=5
        )
        chains = self._sample([partial(tuned, plan) for plan in plans])
        everything = _Stratum(
            undivided, np.concatenate([chain.points for chain in chains]), peaks[0].axes
        )
        self.strata = self._divided(everything, _MOST_REGIONS - 2)
        for stratum in self.strata:
            nearest = max(
                peaks, key=lambda peak: peak.log_weight + 9 * stratum.region.log_share(peak.point)
            )
            stratum.axes = nearest.axes

    def adopt(self, trial: Array, axes: Array) -> bool:
        """Take another posterior's draws for a trial run. Returns whether they suit this one.

        Draws that lie off it meet steep slopes, and would give axes that allow only short steps.
        """
        self.strata = [_Stratum(Region.whole(len(axes)), trial, axes)]
        self.weigh()
        return bool(self.strata[0].step > _SUITED * len(axes) ** -0.25)

    def divide_stuck(self, factors: dict[_Stratum, float]) -> None:
        """Divide the strata that need more draws, where their chains are stuck or slow."""
        for stratum, factor in factors.items():
            others = [other for other in self.strata if other is not stratum]
            slow = factor * stratum.length > 2 * self.first_length(stratum)
            room = min(3, _MOST_REGIONS - len(others))
            limit = SLOW if slow else STUCK
            self.strata = others + self._divided(stratum, room, limit)

    def _score(self, job: tuple[_Stratum, np.random.Generator]) -> None:
        """Fit a stratum's axes and step to its draws, and estimate its marginal likelihood."""
        stratum, rng = job

        def log_density(x: Array) -> Array:
            return np.asarray(self.target.evaluate(x, self.pool)[0] + stratum.region.log_share(x))

        points = stratum.points
        points = points[np.unique(np.linspace(0, len(points) - 1, _SCORED).astype(int))]
        values, gradients = self.target.evaluate(points, self.pool)
        values += stratum.region.log_share(points)
        gradients += stratum.region.slope(points)
        shape = fitted_shape(points, gradients, stratum.axes)
        stratum.axes = shape.axes
        stratum.step = shape.step
        stratum.scores = (0.0, np.zeros(1))
        if len(stratum.region.boundaries):
            thinned = self.target.restore(points[:: 1 + len(points) // 200])
            evidence = log_evidence(log_density, (points, values, gradients), stratum.axes, rng)
            stratum.scores = (evidence, self.target.by_part(thinned).mean(axis=0))

    def weigh(self) -> None:
        """Give each stratum its weight and its solution, and drop those with too little weight."""
        unscored = [stratum for stratum in self.strata if stratum.scores is None]
        self.pool.side_by_side(
            self._score, list(zip(unscored, self.rng.spawn(len(unscored)), strict=True))
        )
        logs, by_part = map(
            np.array, zip(*(stratum.scores for stratum in self.strata), strict=True)
        )  # type: ignore[misc]
        labels = group_rivals(
            [self.target.log_k(self.target.restore(stratum.points[::5])) for stratum in self.strata]
        )
        weights = robust_weights(logs, by_part, labels, self.rng)
        weights *= weights >= [
            _DROP if stratum.chains else _DROP_AFTER_TRIAL for stratum in self.strata
        ]
        ranks = np.argsort(np.argsort(-np.bincount(labels, weights)))
        for stratum, weight, label in zip(
            self.strata, weights / weights.sum(), labels, strict=True
        ):
            stratum.weight = float(weight)
            stratum.solution = int(ranks[label])
        self.strata = sorted(
            (stratum for stratum in self.strata if stratum.weight),
            key=lambda stratum: -stratum.weight,
        )

    def _advance(
        self, starts: dict[_Stratum, Array], lengths: dict[_Stratum, int]
    ) -> list[list[Chain]]:
        """Run each stratum's chains from these starts, and tune its step by their acceptance."""
        steady = partial(steady_chain, self.target, stop=self.pool.stop)
        jobs: list[Callable[[], Chain]] = [
            partial(
                steady,
                self._plan(stratum.region, start, stratum.axes, lengths[stratum]),
                step=stratum.step_factor * stratum.step,
            )
            for stratum in starts
            for start in starts[stratum]
        ]
        chains = iter(self._sample(jobs))
        runs = [[next(chains) for _ in range(CHAINS)] for _ in starts]
        for stratum, stratum_chains in zip(starts, runs, strict=True):
            diverging, _, accepted = np.concatenate([chain.stats for chain in stratum_chains]).mean(
                axis=0
            )
            rejections = _REJECTIONS
            if self.target.cheap:
                rejections /= 4
            elif diverging > 0.01:
                rejections /= 2
            stratum.step_factor *= float(
                np.clip(np.sqrt(rejections / (1.001 - accepted)), 0.4, 1.3)
            )
        return runs

    def extend(self, lengths: dict[_Stratum, int]) -> None:
        """Start each stratum's chains, or run them on, for this many draws."""

        def ends(chains: list[Chain]) -> Array:
            return np.array([chain.points[-1] for chain in chains])

        starts = {
            stratum: ends(stratum.chains) if stratum.chains else thin(stratum.trial, 1)[:, 0]
            for stratum in lengths
        }
        unsettled = [stratum for stratum in lengths if not stratum.chains]
        for _ in range(6):
            if not unsettled:
                break
            runs = self._advance(
                {stratum: starts[stratum] for stratum in unsettled},
                dict.fromkeys(unsettled, _PROBE),
            )
            starts |= dict(zip(unsettled, map(ends, runs), strict=True))
            unsettled = [
                stratum
                for stratum, stratum_chains in zip(unsettled, runs, strict=True)
                if self.target.cheap
                or min(chain.stats[:, 2].mean() for chain in stratum_chains) < 0.5
            ]
        for stratum, stratum_chains in zip(lengths, self._advance(starts, lengths), strict=True):
            stratum.chains = list(map(Chain.then, stratum.chains, stratum_chains)) or stratum_chains
            stratum.scores = None

    def first_length(self, stratum: _Stratum) -> int:
        """The draws a chain needs for the stratum's share, with room for its weight to rise."""
        draws = self.draws * (3 if self.target.cheap else 1) * min(1, 0.1 + 1.5 * stratum.weight)
        return RUN * int(np.ceil(draws / RUN))

    def next_lengths(self, factors: dict[_Stratum, float]) -> dict[_Stratum, int]:
        """The draws that each stratum's chains are to add in the next round.

        Strata far short of their first length come first. The others grow by their `factors`, as
        far as the budget allows.
        """
        firsts = {stratum: self.first_length(stratum) for stratum in self.strata}
        lengths = {
            stratum: max(RUN, first - stratum.length)
            for stratum, first in firsts.items()
            if stratum.length < 0.7 * first
        }
        extensions = {
            stratum: (factor - 1) * stratum.length
            for stratum, factor in factors.items()
            if stratum not in lengths
        }
        budget_left = _BUDGET * self.draws - self.spent / CHAINS - sum(lengths.values())
        share = min(1.0, budget_left / max(sum(extensions.values()), 1))
        return lengths | {
            stratum: int(share * draws)
            for stratum, draws in extensions.items()
            if share * draws >= _PROBE
        }

    def mixture(self, peaks: list[Peak]) -> Mixture:
        weights = np.array([stratum.weight for stratum in self.strata])
        return Mixture(
            points=self.target.restore(
                np.array([thin(stratum.points, self.draws) for stratum in self.strata])
            ),
            weights=weights,
            source=allocate(weights, self.draws),
            stats=np.array([thin(stratum.stats, self.draws) for stratum in self.strata]),
            solution=np.array([stratum.solution for stratum in self.strata]),
            peaks=np.array([peak.point for peak in peaks]),
        )

    def growth_factors(self, mixture: Mixture) -> dict[_Stratum, float]:
        """The factor by which each stratum's chains should grow; empty once all has converged."""
        monitored = self.target.monitor(mixture.points)
        # The stored draws are judged too, since their mix decides where a circular quantity is cut.
        stored = self.target.monitor(mixture.mix(mixture.points))
        usual = [diagnose(values).shortfall for values in stored]
        needs = shortfalls(mixture, monitored, usual)
        if mixture.diverging > 0.02:
            needs = np.maximum(needs, 1.5 * (mixture.stats[..., 0].mean(axis=(1, 2)) > 0.02))
        return {
            stratum: float(np.clip(1.15 * need, 1.3, 2.5))
            for stratum, need in zip(self.strata, needs, strict=True)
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
    # `straight` holds the address of `target`'s data, so `target` must stay alive while it is used.
    straight, starts = straighten_ridge(target, peaks, pool)
    sampler = _Sampler(straight, pool, rng, draws)
    if trial is None or not sampler.adopt(straight.enter(trial), starts[0].axes):
        sampler.try_peaks(starts, starts[0].point if straight is target else far_along(target))
        sampler.weigh()
    factors: dict[_Stratum, float] = {}
    for round_ in range(_MOST_ROUNDS):
        lengths = sampler.next_lengths(factors)
        if not lengths:
            break
        stage = "sampling further, to converge" if round_ else "sampling"
        tell(f"{stage} ({sampler.time_left(lengths)})")
        sampler.extend(lengths)
        if len(sampler.strata) > 1:
            sampler.weigh()
        if rough:
            break
        factors = sampler.growth_factors(sampler.mixture(peaks))
        if factors and sampler.strata[0].scores is None:  # a lone region needs only new axes
            sampler.weigh()
        if factors and round_ < _MOST_ROUNDS - 2 and sampler.spent < 0.6 * _BUDGET * CHAINS * draws:
            sampler.divide_stuck(factors)
            if any(stratum.scores is None for stratum in sampler.strata):
                sampler.weigh()
                to_judge = all(stratum.chains for stratum in sampler.strata)
                factors = sampler.growth_factors(sampler.mixture(peaks)) if to_judge else {}
    return sampler.mixture(peaks)
