"""The weights of separate solutions against tempered sequential Monte Carlo.

SMC starts from the prior and knows nothing of the search, the chains or the bridge. It gives
plain marginal likelihoods, so ours are taken here without the bootstrap over samples.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import logsumexp

from benchmarks import accuracy, common
from shrimpbayes.sampling.solutions import sample_solutions
from shrimpbayes.sampling.threads import workers
from shrimpbayes.stock.fitting.sampling import covering, search, target_of
from shrimpbayes.stock.inputs.designs import designs
from shrimpbayes.stock.inputs.settings import FitSettings
from shrimpbayes.stock.projection import draws
from shrimpbayes.stock.spec.coordinates import coordinates
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.layout import layout_of


def tempered_smc(design: Design, particles: int, rng: np.random.Generator) -> np.ndarray:
    """Particles of the posterior, moved at each temperature by Hamiltonian Monte Carlo."""
    full = target_of(design)
    # With no animals the likelihood is one, which leaves the prior in the same coordinates.
    nothing = replace(design.fleet.frequencies, counts=0 * design.fleet.counts)
    prior = target_of(design.changing(design.fleet, frequencies=nothing))

    def parts(x: np.ndarray) -> tuple[np.ndarray, ...]:
        whole, whole_slope = full.evaluate(x)
        base, base_slope = prior.evaluate(x)
        return (
            base,
            np.where(np.isfinite(whole), whole - np.nan_to_num(base), -np.inf),
            base_slope,
            whole_slope - base_slope,
        )

    x = coordinates(design, design.priors.draw(rng, particles), rng)
    heat = 0.0
    step = 0.2
    state = parts(x)
    while heat < 1:
        logs = np.maximum(state[1], -1e7)

        def excess(rise: float, logs: np.ndarray = logs) -> float:
            return float(
                2 * logsumexp(rise * logs) - logsumexp(2 * rise * logs) - np.log(0.7 * particles)
            )

        rise = 1 - heat if excess(1 - heat) > 0 else brentq(excess, 0, 1 - heat)
        heat = heat + rise
        weights = np.exp(rise * logs - logsumexp(rise * logs))
        picks = np.minimum(
            np.searchsorted(np.cumsum(weights), (np.arange(particles) + rng.random()) / particles),
            particles - 1,
        )
        x = x[picks]
        state = tuple(part[picks] for part in state)
        values, vectors = np.linalg.eigh(
            np.cov((state[2] + heat * state[3]).T) + 0.1 * np.eye(layout_of(design).size)
        )
        axes = (vectors / np.sqrt(values)).T
        for _ in range(2):
            momentum = rng.normal(size=x.shape)
            sizes = step * rng.uniform(0.4, 1.4, (particles, 1))
            energy = (momentum**2).sum(axis=1) / 2 - state[0] - heat * state[1]
            y = x
            new = state
            for _ in range(8):
                momentum = momentum + sizes / 2 * (new[2] + heat * new[3]) @ axes.T
                y = np.nan_to_num(y + sizes * momentum @ axes).clip(-50, 50)
                new = parts(y)
                momentum = momentum + sizes / 2 * (new[2] + heat * new[3]) @ axes.T
            taken = np.log(rng.random(particles)) < energy - (
                (momentum**2).sum(axis=1) / 2 - new[0] - heat * new[1]
            )
            x = np.where(taken[:, None], y, x)
            state = tuple(
                np.where(taken.reshape(-1, *[1] * (old.ndim - 1)), fresh, old)
                for fresh, old in zip(new, state, strict=True)
            )
            step *= np.exp(taken.mean() - 0.7)
    return x


def check(number: int, particles: int, seed: int) -> dict[str, Any]:
    samples = accuracy.simulated_stock(number)[1]
    rng = np.random.default_rng(seed)
    design = designs(samples, FitSettings(**common.CONDITIONS))[0]["all"]
    with workers(1) as pool:
        peaks = search(design, rng, pool)()
        design = covering(design, peaks)
        plain = replace(target_of(design), by_part=lambda points: np.empty((len(points), 0)))
        mixture = sample_solutions(plain, peaks, pool, rng, 500, lambda _: None)
    with np.errstate(all="ignore"):
        found = tempered_smc(design, particles, np.random.default_rng([number, seed]))
    ours, theirs = (draws.scalars(design, x)["K"] for x in (mixture.mix(mixture.points), found))
    labels = mixture.solution[mixture.source]
    k = np.array([np.median(ours[labels == label]) for label in np.unique(labels)])

    def shares(values: np.ndarray) -> list[float]:
        nearest = np.abs(np.log(values.reshape(-1, 1) / k)).argmin(axis=1)
        return list((np.bincount(nearest, minlength=len(k)) / len(nearest)).round(2))

    # The shares agree whenever we find one solution, so K's quantiles are compared as well.
    row = {"K": k.round(2).tolist(), "ours": shares(ours), "SMC": shares(theirs)}
    return row | {
        f"{who}: K at 5, 50, 95%": np.quantile(values, [0.05, 0.5, 0.95]).round(2).tolist()
        for who, values in (("ours", ours), ("SMC", theirs))
    }


def main() -> None:
    parser = common.arguments(__doc__, particles=1000, seeds=1)
    parser.add_argument(
        "stocks", type=int, nargs="+", help="numbers of the accuracy benchmark's simulated stocks"
    )
    options = parser.parse_args()
    jobs = {
        f"s{n} seed {seed}": (n, options.particles, seed)
        for n in options.stocks
        for seed in range(1, options.seeds + 1)
    }
    print(common.run_all(check, jobs, options.out / "weights.jsonl").to_string(index=False))


if __name__ == "__main__":
    main()
