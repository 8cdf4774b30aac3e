"""A stock's reference points for each stored draw, in the units of its own model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import softmax

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.per_recruit.inputs import Draws
from shrimpbayes.per_recruit.reference_points import MSY, Curves, elasticity_of
from shrimpbayes.per_recruit.status import stock_curves
from shrimpbayes.priors.distributions import Prior, parse_prior
from shrimpbayes.results.doubts import MOSTLY_PRIOR, movement
from shrimpbayes.samples.effort import Effort
from shrimpbayes.stock.interface import Design, StockRecruit, abundance, history

#: This prior has 90% between 0.37 and 0.95. It is our own judgement: see docs/advice.md.
STEEPNESS = Prior("beta", 3.8, 1.6, "wide, as no synthesis for penaeids is known")
_LEAST_STEEPNESS = 0.2
_MOST_ELASTIC = 0.98
_CANDIDATES = 100


def steepness_prior(stated: object) -> Prior:
    """The user's prior for steepness, or the default."""
    prior = STEEPNESS if stated is None else parse_prior("steepness", stated)
    if not _LEAST_STEEPNESS < prior.quantile(0.5) <= 1:
        raise InputError("Steepness lies between 0.2 and 1. Give --steepness such as 0.5:0.9.")
    return prior


@dataclass(frozen=True, eq=False)
class Reference:
    """F and B at MSY and at an SPR of 40%, by draw, from a stock-recruit curve."""

    curve: StockRecruit
    #: Each sex's draws for results per recruit, and how fishing is spread over the year.
    sexes: list[Draws]
    season: Effort
    prior: Prior
    seed: int

    @property
    def design(self) -> Design:
        return self.curve.stock.states.design

    def _curves_with(self, power: float) -> Curves:
        """The per-recruit curves for a weight that is this power of length.

        They use the cohorts' own growth, and an animal of the anchor length weighs one.
        """
        sexes = []
        for draws, sex in zip(self.sexes, self.curve.stock.sexes, strict=True):
            growth = {name: sex.values[name].astype(float) for name in ("Linf", "K", "C", "WP")}
            ones = np.ones(len(draws["M"]))
            weights = {"weight_a": ones * self.design.median**-power, "weight_b": ones * power}
            sexes.append(draws | growth | weights | {"share": sex.values.get("male_ratio", ones)})
        return stock_curves(sexes, self.season)

    @cached_property
    def _curves(self) -> Curves:
        """The per-recruit curves, with yield as the catches were recorded and spawners in W∞."""
        design = self.design
        power = self.design.length_weight[1]
        results = self._curves_with(power).results
        winf = (self.curve.stock.scalars["Linf"] / design.median) ** power
        if design.fleet.catches and design.fleet.catches.in_numbers:
            results = results._replace(yields=self._curves_with(0).results.yields)
        return Curves(results._replace(spawners=results.spawners / winf[:, None]))

    @cached_property
    def _spawners_per_recruit(self) -> Array:
        """The spawners for each recruit, at the curve's usual level."""
        return np.asarray(np.exp(self.curve.log_usual) / self.curve.usual_births)

    @cached_property
    def _usual_spr(self) -> Array:
        return np.asarray(self._spawners_per_recruit / self._curves.results.spawners[:, 0])

    @cached_property
    def _candidates(self) -> Array:
        """Equally likely values of steepness by its prior (candidate × draw)."""
        low, high = self.prior.share_below(np.array([_LEAST_STEEPNESS, 1 + 1e-9]))
        jitter = np.random.default_rng([self.seed, 3]).random(len(self._spawners_per_recruit))
        shares = (np.arange(_CANDIDATES)[:, None] + jitter) / _CANDIDATES
        grid = (np.arange(999) + 0.5) / 999
        return np.interp(shares, grid, self.prior.quantile(low + (high - low) * grid))

    @cached_property
    def steepness(self) -> Array:
        """A steepness for each draw, sampled given that draw's recruits and spawners."""
        slopes = elasticity_of(self._candidates, self._usual_spr)
        logs = self.curve.log_likelihood(np.minimum(slopes, _MOST_ELASTIC))
        weights = softmax(np.where(slopes < _MOST_ELASTIC, logs, -1e30), axis=0)
        uniform = np.random.default_rng([self.seed, 4]).random(len(self._spawners_per_recruit))
        picks = (weights.cumsum(axis=0)[:-1] < uniform).sum(axis=0)
        return np.asarray(np.take_along_axis(self._candidates, picks[None], 0)[0])

    @cached_property
    def elasticity(self) -> Array:
        """The slope of log recruits on log spawners at their usual level, by draw."""
        return np.clip(elasticity_of(self.steepness, self._usual_spr), 1e-9, _MOST_ELASTIC)

    @property
    def too_low(self) -> float:
        """The share of draws in which no steepness of the prior could have sustained the stock."""
        return float(np.mean(self.elasticity >= _MOST_ELASTIC))

    @cached_property
    def narrowed(self) -> bool:
        """Whether the data narrowed steepness, so that MSY's points are more than its prior."""
        return bool(movement(self._candidates.ravel(), self.steepness)["kept"] <= MOSTLY_PRIOR)

    @cached_property
    def _msy(self) -> MSY:
        return self._curves.msy(self.elasticity, self._spawners_per_recruit)

    @property
    def msy(self) -> Array:
        return np.asarray(self._msy.yields * self.curve.usual_births)

    @property
    def f_msy(self) -> Array:
        return np.asarray(self._msy.f_over_m * self.sexes[0]["M"])

    @property
    def b_msy(self) -> Array:
        return np.asarray(self._msy.spawners * self.curve.usual_births)

    @cached_property
    def f40(self) -> Array:
        return self._curves.f40(self.sexes[0]["M"])

    @cached_property
    def b40(self) -> Array:
        return np.asarray(self._curves.spawners_at_f40 * abundance.mean_births(self.curve.stock))

    @property
    def names(self) -> tuple[str, str]:
        """The names of the reference points in use, for F and for the spawners."""
        return ("F at MSY", "B at MSY") if self.narrowed else ("F40%", "B40%")

    @property
    def target_f(self) -> Array:
        return self.f_msy if self.narrowed else self.f40

    @property
    def threshold(self) -> Array:
        """The spawners' reference point in use: B at MSY or B40%."""
        return self.b_msy if self.narrowed else self.b40

    @cached_property
    def spawners(self) -> Array:
        """The mean spawning biomass, by whole year and draw."""
        years = history.whole_years(self.design)
        return abundance.mean_stock(self.curve.stock, self.curve.abundance, years)[1]
