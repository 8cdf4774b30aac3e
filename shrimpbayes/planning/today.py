"""What is known before any plan is carried out: a fit's posterior, or a species' priors."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.per_recruit.cohorts import Regime, per_recruit
from shrimpbayes.per_recruit.inputs import draw_maturity
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.samples.records import Catches
from shrimpbayes.simulation.simulate import simulate
from shrimpbayes.simulation.stock import Stock
from shrimpbayes.stock import interface as stock
from shrimpbayes.stock.assess import FitSettings, prepare

_PRIOR_DRAWS = 4000
_QUANTITIES = ("Linf", "K", "Z", "M", "E", "L50", "SPR", "maturity")


@dataclass(frozen=True, eq=False)
class Today:
    design: stock.Design
    #: Draws by name, of the first group; and the same draws in the sampler's coordinates.
    values: dict[str, Array]
    points: pd.DataFrame
    #: The coordinates at the posterior's highest peak.
    peak: pd.Series
    maturity_assumed: bool
    #: Without data, the design's samples only show what a year's might look like.
    has_data: bool = True
    leans_on_m: bool = True

    @property
    def first_month(self) -> np.datetime64:
        """The first in which new samples could be taken."""
        return self.design.years.after_data if self.has_data else self.design.years.covered[0]


def of_fit(fit: Fit) -> Today:
    ((label, design),) = stock.stored_designs(fit).items()
    earlier = stock.earlier_draws(fit.record)[label]
    record = fit.record
    group = design.groups[0]
    judgement = judgement_of(record)
    return Today(
        design,
        {name: record.values(name, group) for name in _QUANTITIES if record.has(name, group)},
        pd.DataFrame(earlier.points.reshape(-1, len(earlier.names)), columns=earlier.names),
        pd.Series(earlier.peaks[0], earlier.names),
        judgement.maturity_assumed,
        leans_on_m=judgement.leans_on_m,
    )


def _prior_spr(design: stock.Design, values: dict[str, Array]) -> Array:
    """Draws of SPR from the prior, with even recruitment, no seasonal growth and no dome."""
    ones = np.ones(len(values["K"]))
    draws = {name: values[name] for name in ("Linf", "K", "M", "F", "L50", "selection_range")}
    draws |= {"maturity": values["maturity"], "weight_a": ones, "weight_b": 3 * ones}
    draws |= {"C": 0 * ones, "WP": 0 * ones, "recruitment": np.full((len(ones), 12), 1 / 12)}
    regimes = [Regime(factor * values["F"], design.fleet.season) for factor in (0, 1)]
    unfished, fished = per_recruit(draws, regimes).spawners.T
    return np.asarray(fished / unfished)


def of_species(species: str, temperature: float | None, seed: int) -> tuple[Today, list[str]]:
    """What a species' priors say before any data, and notes on those priors.

    The animals' size hardly matters to the widths, so the futures all have one size.
    """
    settings = FitSettings(species=species, temperature=temperature)
    published = settings.taxon.growth("", "carapace", "mm", None) if settings.taxon else None
    linf, k = (float(prior.quantile(0.5)) for prior in published) if published else (40.0, 1.5)
    usual = Stock(linf, k, M=1.5 * k, F=k, L50=0.45 * linf, selection_range=0.1 * linf)
    samples = simulate(usual, measure="carapace", unit="mm", animals=3600, class_width=linf / 35)
    (design,) = prepare(samples, settings, lambda stage: None)[0].values()
    design = design.changing(
        design.fleet, frequencies=replace(design.fleet.frequencies, hauls=None)
    )
    rng = np.random.default_rng(seed)
    values = design.priors.draw(rng, _PRIOR_DRAWS)
    sizes = {"Linf": linf, "L50": usual.L50, "selection_range": usual.selection_range}
    one_size = values | {name: np.full(_PRIOR_DRAWS, size) for name, size in sizes.items()}
    points = stock.prior_points(design, one_size, seed)
    values["L50"] = np.minimum(values["L50"], 0.8 * values["Linf"])
    values |= {"F": values["Z"] - values["M"], "E": 1 - values["M"] / values["Z"]}
    values["maturity"] = draw_maturity(None, values["Linf"], rng)
    values["SPR"] = _prior_spr(design, values)
    draws = {name: values[name] for name in _QUANTITIES}
    today = Today(design, draws, points, points.median(), maturity_assumed=True, has_data=False)
    return today, settings.species_notes


def ending_with(today: Today, record: Catches) -> Today:
    """A start with no data, with its year of samples moved to the end of the user's record."""
    fleet = today.design.fleet
    frequencies = today.design.fleet.frequencies
    after = record.table["end"].max().to_datetime64().astype("datetime64[M]")
    dates = (after - 12 + np.arange(12)).astype("datetime64[D]") + np.timedelta64(14, "D")
    design = today.design.changing(fleet, frequencies=replace(frequencies, dates=dates))
    return replace(today, design=design)
