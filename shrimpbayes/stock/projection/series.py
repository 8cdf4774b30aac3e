"""Each source of data as one series, beside what the model predicts of it."""

from dataclasses import dataclass, replace

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.results.for_arviz import PER_SAMPLE
from shrimpbayes.stock.projection.draws import States
from shrimpbayes.stock.projection.predictions import (
    catch_errors,
    fitted_catches,
    predict_counts,
    predict_females,
)
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.parts.catches import CATCH_CORRELATION, CATCH_FLOOR, catch_gaps


@dataclass(frozen=True, eq=False)
class FittedSeries:
    #: Such as "the survey's index", and the label of its axis.
    name: str
    axis: str
    fleet: Fleet
    dates: Array
    observed: Array
    #: New values (chain × draw × date).
    predicted: Array
    #: Whether the values are catches or an index, whose errors are on the log scale.
    is_amount: bool
    #: The model's correlation of each value's error with that of the one before.
    correlations: Array | float = 0.0

    def standardised(self, values: Array) -> Array:
        """The distance of these values from the mean prediction, in SDs of the predictions."""
        predicted = self.predicted
        if self.is_amount:
            floor = CATCH_FLOOR * self.observed.mean()
            values = np.log(values + floor)
            predicted = np.log(predicted + floor)
        return np.asarray(
            (values - predicted.mean(axis=(0, 1))) / (predicted.std(axis=(0, 1)) + 1e-12)
        )

    @property
    def residuals(self) -> Array:
        return self.standardised(self.observed)

    @property
    def innovations(self) -> Array:
        """The residuals, less what the model expects from the one before. These are independent."""
        residuals = self.residuals
        return np.asarray(residuals - self.correlations * np.append(0, residuals[:-1]))


def source_name(fleet: Fleet, what: str) -> str:
    if fleet.is_survey:
        return f"the {fleet.name}'s {what}"
    return f"the {what} of {fleet.name}" if fleet.name else f"the {what}"


def amounts_name(fleet: Fleet) -> str:
    return source_name(fleet, "index" if fleet.is_index else "catches")


def sizes_name(fleet: Fleet) -> str:
    return source_name(fleet, "grades" if fleet.grades else "lengths")


def mean_lengths(fleet: Fleet, counts: Array) -> Array:
    return np.asarray(counts @ fleet.frequencies.middles / np.maximum(counts.sum(axis=-1), 1))


def amounts(fleet: Fleet, predicted: Array) -> FittedSeries:
    """A fleet's catches or index by period, as observed and as predicted."""
    rows = fleet.periods
    assert fleet.catches is not None
    unit = fleet.catches.value_unit
    axis = "Index" if fleet.is_index else "Catch"
    return FittedSeries(
        amounts_name(fleet),
        f"{axis} ({unit})" if unit else axis,
        fleet,
        (rows["start"] + (rows["end"] - rows["start"]) / 2).to_numpy("datetime64[D]"),
        rows["catch"].to_numpy(),
        predicted,
        is_amount=True,
    )


def sizes(fleet: Fleet, predicted_counts: Array, unit: str) -> FittedSeries:
    """A fleet's mean length by sample, as observed and as predicted."""
    return FittedSeries(
        sizes_name(fleet),
        f"Mean length{' by weight' if fleet.grades else ''} ({unit})",
        fleet,
        fleet.frequencies.dates,
        mean_lengths(fleet, fleet.counts),
        mean_lengths(fleet, predicted_counts.sum(axis=2)),
        is_amount=False,
    )


def predictions(
    design: Design, states: States, unit: str, rng: np.random.Generator
) -> tuple[dict[str, Array], list[FittedSeries]]:
    """New data drawn for each draw: as the arrays that a fit stores, and as a series for each
    source.

    The arrays are of `Design.sampled` and of the first fleet's catches.
    """
    predicted = {}
    series = []
    for fleet in design.fleets:
        if fleet.has_amounts:
            fitted = fitted_catches(design, states[fleet])[0]
            source = amounts(fleet, fitted * rng.lognormal(0, catch_errors(design, states[fleet])))
            monthly = np.median(states[fleet].parameters[..., CATCH_CORRELATION])
            series.append(replace(source, correlations=monthly ** catch_gaps(design, fleet)))
            if fleet is design.fleet:
                predicted["catch"] = series[-1].predicted
                predicted["fitted_catch"] = fitted
        if fleet.has_sizes:
            counts = np.array(
                [predict_counts(design, chain, rng) for chain in states[fleet].chains()]
            )
            series.append(sizes(fleet, counts, unit))
            if fleet is design.sampled and fleet.measured:
                predicted |= {"counts": counts, PER_SAMPLE: series[-1].predicted}
    if design.two_sexes:
        predicted["females"] = predict_females(design, states[design.sampled], rng)
    return predicted, series
