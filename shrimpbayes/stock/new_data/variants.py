"""A design with data that are yet to be collected, and those data as the model predicts them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.samples.frequencies import Frequencies
from shrimpbayes.samples.records import Tags
from shrimpbayes.stock.inputs.default_priors import stock_priors
from shrimpbayes.stock.projection import draws, predictions
from shrimpbayes.stock.spec.declarations import Known
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.parts.catches import Q, log_unit

#: The CV given to a value that is not yet known: so large that the value says nothing.
_UNKNOWN_CV = 1e150


@dataclass(frozen=True, eq=False, kw_only=True)
class Variant(Design):
    """A design with further data.

    What it has beyond `past` only holds a place: the dates and the numbers of animals are used, and
    the values are not.
    """

    #: With None, nothing has been collected yet.
    past: Design | None
    #: `m_length`, which stays as it was so that M, Z and E keep their meaning.
    reference_length: float

    @property
    def m_length(self) -> float:
        return self.reference_length

    def _new_parts(self) -> Iterator[tuple[Fleet, Array, Array]]:
        """Each fleet, and which of its samples and of its periods are new."""
        before = {fleet.prefix: fleet for fleet in (self.past.fleets if self.past else ())}
        for fleet in self.fleets:
            samples = np.ones(len(fleet.counts), bool)
            periods = np.ones(len(fleet.periods), bool)
            if old := before.get(fleet.prefix):
                samples = ~np.isin(fleet.frequencies.dates, old.frequencies.dates)
                periods = ~np.isin(fleet.bounds[:, 0], old.bounds[:, 0])
            yield fleet, samples, periods

    def blank(self) -> "Variant":
        """The variant with the same parameters, but with nothing learnt from the new data."""
        fleets = []
        for fleet, samples, periods in self._new_parts():
            nobody = np.zeros((3, *fleet.counts.shape))
            fleet = replace(fleet, frequencies=_with_counts(fleet.frequencies, samples, nobody))
            fleets.append(_with_values(fleet, periods, "cv", np.full(len(periods), _UNKNOWN_CV)))
        return replace(self, fleets=tuple(fleets), tags=self.past.tags if self.past else None)

    def collected(self, point: Array, rng: np.random.Generator) -> "Variant":
        """The variant with its new data drawn from the stock at this point."""
        states = draws.states(self, point, with_sizes=True)
        fleets = []
        scale = self._scale(states)
        for fleet, samples, periods in self._new_parts():
            fleet_states = states[fleet]
            new = fleet
            if samples.any():
                counts = predictions.predict_counts(self, fleet_states, rng)
                if len(counts) > 1:
                    counts = predictions.predict_sexes(self, fleet_states, rng)
                new = replace(new, frequencies=_with_counts(fleet.frequencies, samples, counts))
            if periods.any():
                unit = scale * fleet_states.parameters[Q] * np.exp(log_unit(self, fleet))
                values = unit * predictions.predict_catches(self, fleet_states, rng)
                new = _with_values(new, periods, "catch", values)
            fleets.append(new)
        return replace(self, fleets=tuple(fleets), tags=self._recaptured(states, rng))

    def _scale(self, states: draws.States) -> float:
        """The factor from the model's stock to numbers of animals, as any past landings show it."""
        fleet, _, new = next(self._new_parts())
        if new.all():
            return 1.0
        taken = predictions.expected_catches(self, states[fleet])[~new].sum()
        return float(fleet.periods["catch"][~new].sum() / taken / np.exp(log_unit(self, fleet)))

    def _recaptured(self, states: draws.States, rng: np.random.Generator) -> Tags | None:
        if not self.tags:
            return None
        table = self.tags.table
        known = len(self.past.tags.table) if self.past and self.past.tags else 0
        grown = table["first"] + predictions.predict_increments(self, states[self.fleet], rng)
        second = np.where(np.arange(len(table)) < known, table["second"], grown)
        return replace(self.tags, table=table.assign(second=second))


def _with_counts(frequencies: Frequencies, new: Array, by_kind: Array) -> Frequencies:
    """The frequencies with the counts of the `new` samples replaced.

    `by_kind` has the unsexed, and then any females and males (kind × sample × class).
    """
    if not new.any():
        return frequencies
    counts = np.where(new[:, None], by_kind.sum(axis=0), frequencies.counts)
    sexed = (
        None
        if frequencies.sexed is None
        else np.where(new[:, None], by_kind[1:], frequencies.sexed)
    )
    return replace(frequencies, counts=counts, sexed=sexed)


def _with_values(fleet: Fleet, new: Array, column: str, by_period: Array) -> Fleet:
    if not (fleet.catches and new.any()):
        return fleet
    table = fleet.catches.table
    given = dict(zip(fleet.periods["start"][new], by_period[new], strict=True))
    values = table["start"].map(given).fillna(table.get(column, 0.0))
    return replace(fleet, catches=replace(fleet.catches, table=table.assign(**{column: values})))


def variant(
    design: Design,
    fleets: Sequence[Fleet],
    tags: Tags | None,
    given: Mapping[str, Prior],
    has_data: bool = True,
) -> Variant:
    """The design with these fleets and tags.

    Its priors are the design's, with those `given` or the defaults for any parameter that the new
    data bring in. Without `has_data`, the design's own data only hold a place, too.
    """

    def defaults(with_fleets: Sequence[Fleet], has_tags: bool) -> Mapping[str, Prior]:
        known = Known(design.largest, (design.smallest, design.median), "penaeid")
        known = replace(known, has_tags=has_tags, two_sexes=design.two_sexes)
        return stock_priors(design.priors, known, with_fleets, {}).named

    before = defaults(design.fleets, bool(design.tags))
    added = {
        name: prior for name, prior in defaults(fleets, bool(tags)).items() if name not in before
    }
    priors = replace(design.priors, named={**added, **given, **design.priors.named})
    kept: dict[str, Any] = {field.name: getattr(design, field.name) for field in fields(Design)}
    kept |= {"fleets": tuple(fleets), "tags": tags, "priors": priors}
    return Variant(**kept, past=design if has_data else None, reference_length=design.m_length)
