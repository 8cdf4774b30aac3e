"""The weights of separate solutions against tempered sequential Monte Carlo.

SMC starts from the prior and knows nothing of the search, the chains or the bridge. It gives
plain marginal likelihoods, so ours are taken here without the bootstrap over samples.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import logsumexp

from benchmarks import accuracy, common
from shrimpbayes.sampling.solutions import sample_solutions
from shrimpbayes.sampling.threads import workers
from shrimpbayes.stock.fitting.sampling import design_covering_peaks, search, target_of
from shrimpbayes.stock.inputs.designs import designs
from shrimpbayes.stock.inputs.settings import FitSettings
from shrimpbayes.stock.projection import draws
from shrimpbayes.stock.spec.coordinates import coordinates
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.layout import layout_of


class Densities(NamedTuple):
    """Each particle's log prior and log likelihood, and their gradients."""

    prior: np.ndarray
    likelihood: np.ndarray
    prior_slope: np.ndarray
    likelihood_slope: np.ndarray

    def slope(self, heat: float) -> np.ndarray:
        return self.prior_slope + heat * self.likelihood_slope

    def energy(self, momentum: np.ndarray, heat: float) -> np.ndarray:
        return (momentum**2).sum(axis=1) / 2 - self.prior - heat * self.likelihood


def next_rise(log_likelihoods: np.ndarray, most: float) -> float:
    """The rise in the likelihood's power that leaves 70% of the particles effective."""

    def excess(rise: float) -> float:
        log_ess = 2 * logsumexp(rise * log_likelihoods) - logsumexp(2 * rise * log_likelihoods)
        return float(log_ess - np.log(0.7 * len(log_likelihoods)))

    return most if excess(most) > 0 else brentq(excess, 0, most)


def tempered_smc(design: Design, particles: int, rng: np.random.Generator) -> np.ndarray:
    """Particles of the posterior, moved at each temperature by Hamiltonian Monte Carlo."""
    full = target_of(design)
    # With no animals the likelihood is one, which leaves the prior in the same coordinates.
    nothing = replace(design.fleet.frequencies, counts=0 * design.fleet.counts)
    prior = target_of(design.changing(design.fleet, frequencies=nothing))

    def evaluate(x: np.ndarray) -> Densities:
        posterior, posterior_slope = full.evaluate(x)
        log_prior, prior_slope = prior.evaluate(x)
        likelihood = np.where(np.isfinite(posterior), posterior - np.nan_to_num(log_prior), -np.inf)
        return Densities(log_prior, likelihood, prior_slope, posterior_slope - prior_slope)

    x = coordinates(design, design.priors.draw(rng, particles), rng)
    heat = 0.0
    step = 0.2
    state = evaluate(x)
    while heat < 1:
        logs = np.maximum(state.likelihood, -1e7)
        rise = next_rise(logs, 1 - heat)
        heat = heat + rise
        weights = np.exp(rise * logs - logsumexp(rise * logs))
        places = (np.arange(particles) + rng.random()) / particles
        picks = np.minimum(np.searchsorted(np.cumsum(weights), places), particles - 1)
        x = x[picks]
        state = Densities(*(values[picks] for values in state))
        curvatures, directions = np.linalg.eigh(
            np.cov(state.slope(heat).T) + 0.1 * np.eye(layout_of(design).size)
        )
        axes = (directions / np.sqrt(curvatures)).T
        for _ in range(2):
            momentum = rng.normal(size=x.shape)
            sizes = step * rng.uniform(0.4, 1.4, (particles, 1))
            energy = state.energy(momentum, heat)
            y = x
            new = state
            for _ in range(8):  # leapfrog steps
                momentum = momentum + sizes / 2 * new.slope(heat) @ axes.T
                y = np.nan_to_num(y + sizes * momentum @ axes).clip(-50, 50)
                new = evaluate(y)
                momentum = momentum + sizes / 2 * new.slope(heat) @ axes.T
            accepted = np.log(rng.random(particles)) < energy - new.energy(momentum, heat)
            x = np.where(accepted[:, None], y, x)
            state = Densities(
                *(
                    np.where(accepted.reshape(-1, *[1] * (old.ndim - 1)), fresh, old)
                    for fresh, old in zip(new, state, strict=True)
                )
            )
            step *= np.exp(accepted.mean() - 0.7)
    return x


def check(number: int, particles: int, seed: int) -> dict[str, Any]:
    samples = accuracy.simulated_stock(number)[1]
    rng = np.random.default_rng(seed)
    design = designs(samples, FitSettings(**common.CONDITIONS))[0]["all"]
    with workers(1) as pool:
        peaks = search(design, rng, pool)()
        design = design_covering_peaks(design, peaks)
        plain = replace(target_of(design), by_part=lambda points: np.empty((len(points), 0)))
        mixture = sample_solutions(plain, peaks, pool, rng, 500, lambda _: None)
    with np.errstate(all="ignore"):
        smc_points = tempered_smc(design, particles, np.random.default_rng([number, seed]))
    ours, theirs = (
        draws.scalars(design, x)["K"] for x in (mixture.mix(mixture.points), smc_points)
    )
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
        f"s{number} seed {seed}": (number, options.particles, seed)
        for number in options.stocks
        for seed in range(1, options.seeds + 1)
    }
    print(common.run_all(check, jobs, options.out / "weights.jsonl").to_string(index=False))


if __name__ == "__main__":
    main()
