"""The stocks' data as they were fitted, and the facts of their designs, for a fit to keep."""

from dataclasses import asdict
from typing import NamedTuple

import numpy as np

from shrimpbayes.results.details import FleetFacts, GrowthPriors, StockDetails
from shrimpbayes.results.draft import Draft
from shrimpbayes.samples.frequencies import Frequencies
from shrimpbayes.samples.lengths import UNSEXED
from shrimpbayes.stock.fitting.posterior import StockDraws
from shrimpbayes.stock.inputs.saved_fits import MODEL_VERSION
from shrimpbayes.stock.projection.abundance import spawners_unit
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.years import MONTH


class Kind(NamedTuple):
    """The females, the males or the unsexed animals of a stock's samples."""

    group: str
    #: The group's place on the axis of kinds in the model's predictions, where the unsexed come
    #: first.
    place: int
    frequencies: Frequencies

    @property
    def sampled(self) -> np.ndarray:
        """Which samples have any of these animals."""
        return np.asarray(self.frequencies.counts.sum(axis=1) > 0)


def kinds_of(design: Design) -> list[Kind]:
    frequencies = design.sampled.frequencies
    if not design.two_sexes:
        return [Kind(design.groups[0], 0, frequencies)]
    females, males = design.groups
    return [
        Kind(females, 1, frequencies.of_sex(0)),
        Kind(males, 2, frequencies.of_sex(1)),
        Kind(females.removesuffix("F") + UNSEXED, 0, frequencies.of_sex(2)),
    ]


def has_several_sources(design: Design) -> bool:
    """Whether there is a survey, grades or several fleets, so that each source is shown apart."""
    return len(design.fleets) > 1 or bool(design.fleet.grades)


def _add_cells(draft: Draft, stock: StockDraws) -> None:
    """Add a row for each sample and length class, as prepared."""
    for kind in kinds_of(stock.design):
        frequencies = kind.frequencies
        classes = frequencies.counts.shape[1]
        rows = {
            "group": kind.group,
            "date": np.repeat(frequencies.dates[kind.sampled], classes),
            "lower": np.tile(frequencies.edges[:-1], kind.sampled.sum()),
            "upper": np.tile(frequencies.edges[1:], kind.sampled.sum()),
            "count": frequencies.counts[kind.sampled].ravel().astype(int),
            "expected": stock.expected[kind.place, kind.sampled].ravel(),
        }
        draft.add_rows("cells", rows)


def add_tables(draft: Draft, label: str, stock: StockDraws) -> None:
    design = stock.design
    dates = design.sampled.frequencies.dates
    if design.sampled.measured:
        _add_cells(draft, stock)
        draft.add_rows("samples", {"group": label, "date": dates})
    if design.fleet.has_amounts:
        draft.tables["periods"] = design.fleet.periods[["start", "end", "catch", "effort"]]
    if design.two_sexes:
        females, males = design.sampled.animals[1:].astype(int)
        draft.add_rows("sexes", {"group": label, "date": dates, "F": females, "M": males})


def add_sources(draft: Draft, stock: StockDraws) -> None:
    """Add a row for each value of each source, and what is known of each fleet."""
    for series in stock.series:
        rows = {
            "source": series.name,
            "axis": series.axis,
            "date": series.dates,
            "observed": series.observed,
            "residual": series.residuals,
        }
        draft.add_rows("sources", rows)
    design = stock.design
    StockDetails.of(draft).fleets = [_fleet_facts(design, fleet) for fleet in design.fleets]


def _fleet_facts(design: Design, fleet: Fleet) -> FleetFacts:
    facts = FleetFacts(
        name=fleet.name, survey=fleet.is_survey, sizes="", sampled=fleet is design.sampled
    )
    if fleet.grades:
        facts["sizes"] = "grades"
    elif fleet.measured:
        facts["sizes"] = "lengths"
    return facts


def _growth_priors(design: Design) -> GrowthPriors:
    priors = design.priors
    names = [name for name in ("Linf", "K", "M", "Z") if name in priors.named]
    return GrowthPriors(
        named={name: asdict(priors[name]) for name in names},
        empirical=asdict(priors.empirical),
        tie=priors.tie,
    )


def add_details(draft: Draft, designs: dict[str, Design]) -> None:
    details = StockDetails.of(draft)
    with_sizes = [
        fleet for design in designs.values() for fleet in design.fleets if fleet.has_sizes
    ]
    details.model = MODEL_VERSION
    details.sizes_seen = bool(with_sizes)
    details.raised = any(fleet.frequencies.raised for fleet in with_sizes)
    for label, design in designs.items():
        details.together.append(list(design.groups))
        details.cohort_grids[label] = asdict(design.grid)
        details.growth_priors[label] = _growth_priors(design)
        if "misfit" in design.priors.named:
            details.misfit = float(design.priors["misfit"].quantile(0.5))
        if "F_sd" in design.priors.named:
            first, after = design.years.headline
            for group in design.groups:
                details.headline_months[group] = str(first), str(after - MONTH)
        if len(designs) == 1:
            details.years_of_catches = design.years_of_catches
        if design.fleet.landed:
            details.spawners_unit = spawners_unit(design)
    details.season_months = details.headline_months.get(details.together[0][0])
