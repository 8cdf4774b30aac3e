"""The second stage: the species' means and spreads, and each stock's draws reweighed by them.

A stock's traits are normal about the species' means, unless it does not belong, when it keeps its
own prior. Its likelihood of the means and spreads is the average, over its draws, of that density
over the prior that the draws were made with. The six are sampled by adaptive importance sampling.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from operator import methodcaller
from typing import NamedTuple

import numpy as np
from scipy.special import expit, log_ndtr, logsumexp, softmax
from scipy.stats import multivariate_t

from shrimpbayes.biology.types import Array
from shrimpbayes.comparison.species.members import TRAITS, Member, from_traits_matrix
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.sampling.threads import Workers

#: Published estimates within one penaeid species scatter by this much in the logs of L∞ and K, and
#: measured M between species.
_PUBLISHED_SCATTER = (0.14, 0.34, 0.35)
#: The SD between stocks of the log of each trait. The estimates' own errors may be nearly all of
#: that scatter, so it is the 95th percentile of a gamma of shape two, which is 2.37 times its mean.
SPREADS = {
    trait: Prior("gamma", mean, mean / np.sqrt(2), "up to the scatter of published estimates")
    for trait, mean in zip(TRAITS, np.divide(_PUBLISHED_SCATTER, 2.372).tolist(), strict=True)
}
#: The prior probability that a stock is not like the others.
STRANGER = 0.02
_PROPOSALS = 4000
_MOST_ROUNDS = 12
_AT_ONCE = 500
#: Where the logs of the spreads are cut off.
_LOG_SPREADS = (-6, 2)
#: Quantiles that stand for a distribution of Z.
_LEVELS = (np.arange(50) + 0.5) / 50


class Joined(NamedTuple):
    #: By joint draw and trait.
    means: Array
    spreads: Array
    #: For each stock, which of its draws stands in each joint draw.
    rows: list[Array]
    #: For each stock: the probability that it belongs, and the effective number of its draws in
    #: use.
    belongs: Array
    effective: Array
    #: The effective number of draws of the means and spreads.
    effective_species: float


@dataclass(frozen=True, eq=False)
class _Stock:
    member: Member
    #: By draw and trait: the log of the priors that stay with the stock, over those of the draws.
    as_member: Array
    as_stranger: Array

    def log_weights(self, means: Array, spreads: Array, traits: int = 3) -> Array:
        """The log weight of each draw under each proposal, over the first few `traits`.

        Single precision halves the time.
        """
        centre = self.member.traits[:, :traits].mean(axis=0)
        x = self.member.traits[:, :traits] - centre
        mu = means[:, :traits] - centre
        sd = spreads[:, :traits]
        constant = -(0.5 * (mu / sd) ** 2 + np.log(sd * np.sqrt(2 * np.pi))).sum(axis=1)
        of_proposal = np.column_stack([-0.5 * sd**-2, mu / sd**2, constant, np.ones(len(mu))])
        of_draw = np.column_stack(
            [x**2, x, np.ones(len(x)), self.as_member[:, :traits].sum(axis=1)]
        )
        return np.asarray(of_proposal.astype(np.float32) @ of_draw.astype(np.float32).T)

    @cached_property
    def _prior_log_z(self) -> Array:
        return np.log(self.member.original_priors.priors["Z"].quantile(_LEVELS))

    @cached_property
    def _z_levels(self) -> tuple[Array, Array]:
        """Quantiles of Z on the scale of the trait M, and which is nearest each draw."""
        z = np.log(self.member.z) - self.member.traits[:, :2] @ from_traits_matrix()[2, :2]
        levels = np.quantile(z, _LEVELS)
        nearest = np.abs(z[:, None] - levels).argmin(axis=1)
        return levels, np.eye(len(levels), dtype=np.float32)[nearest]

    def _log_room_before(self, means: Array, spreads: Array) -> Array:
        """The log probability that M is below Z, by the stock's prior for Z."""
        log_z = self._prior_log_z
        to_log_m = from_traits_matrix()[2]
        spread = np.sqrt(log_z.var() + spreads**2 @ to_log_m**2)
        return np.asarray(log_ndtr((log_z.mean() - means @ to_log_m) / spread))

    def _growth_and_room(self, means: Array, spreads: Array) -> tuple[Array, Array]:
        """The log evidence of the stock's growth, and the log probability of M < Z."""
        levels, nearest = self._z_levels
        logs = self.log_weights(means, spreads, traits=2)
        top = logs.max(axis=1, keepdims=True)
        by_level = (np.exp(np.maximum(logs - top, -60)) @ nearest).astype(float) / len(nearest)
        total = by_level.sum(axis=1, keepdims=True)
        room = logsumexp(log_ndtr((levels - means[:, 2:]) / spreads[:, 2:]), 1, by_level / total)
        return (top + np.log(total))[:, 0], np.asarray(room)

    def log_evidence(self, means: Array, spreads: Array) -> tuple[Array, float]:
        """The stock's log marginal likelihood: by proposal if it belongs, and if it does not.

        A member's prior is cut to M < Z, and so is divided by the chance of that. Else every
        stock, even one with no data, would drag the species' M down. Where its data make that
        chance greater, it is divided by theirs. Else stocks that are all fished hard would raise
        the species' M, since an M just below their Zs would explain why those are alike.
        """
        growth, room = self._growth_and_room(means, spreads)
        possible = np.maximum(self._log_room_before(means, spreads), room)
        if self.member.knows_m:
            inside = _log_mean_exp(self.log_weights(means, spreads))
            traits = 3
        else:  # the stock's data say only that M is below its Z
            inside = growth + room
            traits = 2
        return inside - possible, float(_log_mean_exp(self.as_stranger[:, :traits].sum(axis=1)))


def _log_mean_exp(logs: Array) -> Array:
    top = logs.max(axis=-1, keepdims=True)
    return np.asarray(
        top[..., 0] + np.log(np.exp(np.maximum(logs - top, -60)).mean(axis=-1)), dtype=float
    )


def _species_shares(members: list[Member]) -> Array:
    """How much of each stock's prior of each trait becomes the species' (stock × trait).

    The defaults count once between them, and so does a user's prior that several stocks have. One
    that the user gave to a single stock is knowledge of that stock, and stays with it.
    """
    shares = np.empty((len(members), len(TRAITS)))
    for column, trait in enumerate(TRAITS):
        users_priors = [member.original_priors.users_prior(trait) for member in members]
        shares[:, column] = [
            0 if prior and users_priors.count(prior) == 1 else 1 / users_priors.count(prior)
            for prior in users_priors
        ]
    return shares


def _log_prior(
    members: list[Member], shares: Array, spread: Mapping[str, Prior], means: Array, spreads: Array
) -> Array:
    """The log prior density of each proposal of the means and the log spreads."""
    total = np.zeros(len(means))
    for member, share in zip(members, shares, strict=True):
        total += member.original_priors.log_densities(means)[:, share > 0] @ share[share > 0]
    for trait, values in zip(TRAITS, spreads.T, strict=True):
        if not spread[trait].fixed:
            total += spread[trait].log_density(values) + np.log(values)
    return total


def _effective(weights: Array) -> float:
    """Kish's effective number of weighted draws."""
    return float(weights.sum() ** 2 / (weights**2).sum())


def _tempered_weights(logs: Array) -> Array:
    """Weights flattened until enough proposals have a say in the next."""
    power = 1.0
    weights = softmax(power * logs)
    while _effective(weights) < 0.03 * np.isfinite(logs).sum():
        power *= 0.7
        weights = softmax(power * logs)
    return np.asarray(weights)


def _pick(
    stock: _Stock, means: Array, spreads: Array, belongs: Array, rng: np.random.Generator
) -> tuple[Array, float]:
    """A stock's draw for each joint draw, and the effective number of its draws in use."""
    rows = []
    total = np.zeros(len(stock.member.z))
    for batch in np.array_split(np.arange(len(means)), len(means) // _AT_ONCE + 1):
        logs = stock.log_weights(means[batch], spreads[batch])
        logs[rng.random(len(batch)) > belongs[batch]] = stock.as_stranger.sum(axis=1)
        weights = softmax(np.maximum(logs - logs.max(axis=1, keepdims=True), -60), axis=1)
        total += weights.sum(axis=0)
        rows.append((weights.cumsum(axis=1)[:, :-1] < rng.random((len(batch), 1))).sum(axis=1))
    return np.concatenate(rows), _effective(total)


class _Proposals(NamedTuple):
    """An importance sample of the species' means and spreads (proposal × trait)."""

    means: Array
    spreads: Array
    weights: Array
    #: For each stock, the probability that it belongs under each proposal.
    belongs: list[Array]


def _as_stock(member: Member, species_shares: Array) -> _Stock:
    original = member.original_priors.log_densities(member.traits, member.z)
    used = member.sampling_priors.log_densities(member.traits, member.z)
    return _Stock(member, np.where(species_shares > 0, 0, original) - used, original - used)


def _sample_species(
    stocks: list[_Stock],
    shares: Array,
    spread: Mapping[str, Prior],
    rng: np.random.Generator,
    pool: Workers,
) -> _Proposals:
    """Adaptive importance sampling of the means and the log spreads, from a multivariate t."""
    members = [stock.member for stock in stocks]
    centres = np.array([member.traits.mean(axis=0) for member in members])
    median_spreads = np.array([spread[trait].quantile(0.5) for trait in TRAITS])
    fixed = np.array([spread[trait].fixed for trait in TRAITS])
    centre = np.append(np.median(centres, axis=0), np.log(median_spreads))
    shape = np.diag(np.append(centres.var(axis=0) + (2 * median_spreads) ** 2, np.full(3, 0.25)))

    count = _PROPOSALS // 4
    for _ in range(_MOST_ROUNDS):
        proposal = multivariate_t(centre, shape, df=5)
        drawn = proposal.rvs(count, random_state=rng)
        log_spreads = np.clip(drawn[:, 3:], *_LOG_SPREADS)
        means = drawn[:, :3]
        spreads = np.where(fixed, median_spreads, np.exp(log_spreads))
        logs = _log_prior(members, shares, spread, means, spreads) - proposal.logpdf(drawn)
        logs[(log_spreads != drawn[:, 3:])[:, ~fixed].any(axis=1)] = -np.inf
        # The coordinate of a fixed spread is idle, and has a normal density of its own.
        logs -= 2 * ((drawn[:, 3:] - np.log(median_spreads))[:, fixed] ** 2).sum(axis=1)
        belongs = []
        for inside, outside in pool.map(methodcaller("log_evidence", means, spreads), stocks):
            inside = inside + np.log1p(-STRANGER)
            outside = outside + np.log(STRANGER)
            logs += np.logaddexp(inside, outside)
            belongs.append(expit(inside - outside))
        logs = np.nan_to_num(logs, nan=-np.inf, neginf=-np.inf)
        weights = softmax(logs)
        if count == _PROPOSALS and _effective(weights) > 0.1 * count:
            break
        if _effective(weights) > 0.15 * count:
            count = _PROPOSALS
        flatter = _tempered_weights(logs)
        centre = flatter @ drawn
        shape = np.cov(drawn.T, aweights=flatter) + 1e-8 * np.eye(6)

    return _Proposals(means, spreads, weights, belongs)


def join(
    members: list[Member], spread: Mapping[str, Prior], size: int, seed: int, pool: Workers
) -> Joined:
    """`size` joint draws of the species' means and spreads, and of a draw from each stock."""
    rng = np.random.default_rng(seed)
    shares = _species_shares(members)
    stocks = [_as_stock(member, share) for member, share in zip(members, shares, strict=True)]
    means, spreads, weights, belongs = _sample_species(stocks, shares, spread, rng, pool)
    chosen = rng.choice(len(weights), size, p=weights)

    def pick(job: tuple[_Stock, Array, np.random.Generator]) -> tuple[Array, float]:
        stock, p_belongs, stock_rng = job
        return _pick(stock, means[chosen], spreads[chosen], p_belongs[chosen], stock_rng)

    picks = pool.map(pick, zip(stocks, belongs, rng.spawn(len(stocks)), strict=True))
    return Joined(
        means=means[chosen],
        spreads=spreads[chosen],
        rows=[rows for rows, _ in picks],
        belongs=np.array(belongs) @ weights,
        effective=np.array([effective for _, effective in picks]),
        effective_species=_effective(weights),
    )
