"""What the advice, the checks, a comparison and a plan may use of the stock model.

They can project the fit, refit a variant of its design, and take a log likelihood. A variant is a
`Design` with other fleets or priors.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.sampling.search import approximate, maximise_along, most_steps
from shrimpbayes.stock.fitting.earlier_draws import EarlierDraws, earlier_draws
from shrimpbayes.stock.fitting.sampling import sample_stocks, target_of
from shrimpbayes.stock.fitting.stored_states import stored_population, stored_rows
from shrimpbayes.stock.inputs.saved_fits import (
    other_model,
    require_built_in,
    require_one_stock,
    stored_designs,
    stored_samples,
)
from shrimpbayes.stock.new_data.information import SimulatedFutures, prior_points, with_usual_noise
from shrimpbayes.stock.new_data.variants import Variant, variant
from shrimpbayes.stock.projection import abundance, draws, history, series
from shrimpbayes.stock.projection.closed_loop import Allowance, ClosedLoop, ControlRule, Trajectory
from shrimpbayes.stock.projection.future import (
    MONTHLY_SD,
    Future,
    coming_catches,
    future_of,
    future_with,
    project_stock,
    usual_effort,
)
from shrimpbayes.stock.projection.population import Abundance, Population
from shrimpbayes.stock.projection.predictions import draw_scale, predict_counts
from shrimpbayes.stock.projection.series import FittedSeries, amounts_name, mean_lengths, sizes_name
from shrimpbayes.stock.projection.several_fleets import as_reported
from shrimpbayes.stock.projection.stock_recruit import StockRecruit
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.years import YEAR, months_in_words, recorded_months

__all__ = [
    "MONTHLY_SD",
    "YEAR",
    "Allowance",
    "ClosedLoop",
    "ControlRule",
    "Design",
    "EarlierDraws",
    "FittedSeries",
    "Fleet",
    "Future",
    "Population",
    "Posterior",
    "Projection",
    "SimulatedFutures",
    "StockRecruit",
    "Trajectory",
    "Variant",
    "abundance",
    "amounts_name",
    "earlier_draws",
    "future_of",
    "future_with",
    "history",
    "mean_lengths",
    "months_in_words",
    "other_model",
    "peak_gains",
    "prior_points",
    "project",
    "recorded_months",
    "refit",
    "require_built_in",
    "require_one_stock",
    "sizes_name",
    "stored_designs",
    "stored_population",
    "stored_rows",
    "stored_samples",
    "usual_effort",
    "variant",
    "with_usual_noise",
]
Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Posterior:
    """Draws of the built-in model, in the sampler's coordinates (chain × draw × coordinate)."""

    design: Design
    points: Array

    def values(self, group: str) -> dict[str, Array]:
        both = as_reported(self.design, draws.scalars(self.design, self.points))
        return draws.of_sex(both, male=self.design.is_male(group))

    def log_likelihood(self, variant: Design) -> Array:
        """The log likelihood of each sample of a variant that has the same parameters."""
        return draws.log_likelihood(variant, self.points)

    def sources(self, unit: str, rng: np.random.Generator) -> list[FittedSeries]:
        states = draws.states(self.design, self.points, with_sizes=True)
        return series.predictions(self.design, states, unit, rng)[1]

    def population(self) -> Population:
        states = draws.states(self.design, self.points).in_one_row()
        return Population(states, states.scalars["Linf"])

    def years_before(self, months: Array) -> dict[str, Array]:
        """F, and with catches the biomass, in the twelve months before each (draw × month)."""
        design = self.design
        stock = self.population()
        overlap = history.overlap_of(design, months - YEAR, YEAR)
        results = {"F": history.mean_f(stock.states, overlap)}
        if design.fleet.landed:
            scale = draw_scale(design, stock.states[design.fleet], np.random.default_rng(0))
            selected = abundance.mean_stock(stock, stock.follow()[1], overlap)[0]
            results["biomass"] = (selected * scale).T
        return results


@dataclass(frozen=True, eq=False)
class Projection:
    """A fit's draws in one future. Fleets are named by their place among the design's."""

    future: Future
    past: Population
    coming: Population
    by_interval: Abundance

    def selected(self, fleet: int) -> Array:
        """The animals that a fleet selects (draw × sample × class)."""
        return np.asarray(
            np.maximum(self.coming.states[self.future.fleets[fleet]].selected[:, 0], 0)
        )

    def catches(self, fleet: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """A fleet's catches as they would be recorded (draw × period), and the factor from the
        model's stock to their unit.
        """
        old = self.future.past.fleets[fleet]
        new = self.future.fleets[fleet]
        return coming_catches(self.future, self.past.states[old], self.coming.states[new], rng)

    def mean_stock(self, only: Array | None = None) -> tuple[Array, Array]:
        """What the first fleet selects, and the spawners in units of W∞, as means over its periods.

        `only` picks the cohorts that count (cohort × draw).
        """
        time = self.future.time
        by_interval = self.by_interval
        if only is not None:
            _, by_interval = self.coming.follow(np.where(only, self.coming.recruits, -np.inf))
        overlap = time.overlap(*(self.future.fleet.bounds - time.origin).T)
        return abundance.mean_stock(self.coming, by_interval, overlap)

    def sources(self, fleet: int, unit: str, rng: np.random.Generator) -> Iterator[FittedSeries]:
        """A fleet's coming catches and sizes, of the kinds that it has had before."""
        old = self.future.past.fleets[fleet]
        new = self.future.fleets[fleet]
        if new.has_amounts and old.has_amounts:
            yield series.amounts(new, self.catches(fleet, rng)[0][None])
        if new.has_sizes and old.has_sizes:
            counts = predict_counts(self.future, self.coming.states[new], rng)
            yield series.sizes(new, counts[None], unit)


def project(stock: Population, future: Future, efforts: list[Array], seed: int) -> Projection:
    """Carry the stock into a future. One seed always gives the same future.

    `efforts` are each fleet's by interval, in years of its average effort.
    """
    return Projection(future, stock, *project_stock(future, stock, efforts, seed))


def refit(
    variants: Mapping[str, Design], finish: Callable[[str, Posterior], Result], **options: Any
) -> dict[str, Result]:
    """Fit each variant, and keep what `finish` makes of it. `options` are `sample_stocks`'s."""
    return sample_stocks(
        dict(variants),
        lambda label, design, run, _: finish(label, Posterior(design, run.mix(run.points))),
        **options,
    )


def peak_gains(
    design: Design, earlier: EarlierDraws
) -> Callable[[Iterable[Design]], Iterator[float]]:
    """A function that gives each variant's log posterior at its peak, less the design's.

    Each variant must be much like the one before, from whose peak its search starts.
    """
    target = target_of(design)
    point = np.array(earlier.peaks[0], dtype=float)
    target.maximise(point, most_steps(len(point)))
    peak = approximate(target, point, 0.0)
    level = maximise_along(target, point, peak.axes, most_steps(len(point)))[1]

    def gains(variants: Iterable[Design]) -> Iterator[float]:
        near = peak.point
        for changed in variants:
            near, height = maximise_along(target_of(changed), near, peak.axes, 60)
            yield height - level

    return gains
