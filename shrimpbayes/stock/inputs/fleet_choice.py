"""Which fleets a stock's tables make, and which of the records belong to each."""

from dataclasses import dataclass, replace

import numpy as np

from shrimpbayes.errors import InputError
from shrimpbayes.reading.grades import UnusableGradesError, landings_by_grade
from shrimpbayes.samples.effort import effort_pattern
from shrimpbayes.samples.frequencies import Frequencies
from shrimpbayes.samples.lengths import (
    LengthSamples,
    bin_rows,
    entries_of,
    is_measured,
    sexes_together,
    split_by_group,
)
from shrimpbayes.samples.preparation import prepare_frequencies
from shrimpbayes.samples.records import Catches, Grades
from shrimpbayes.stock.inputs.settings import FitSettings
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.wording import listed, number

MOST_FLEETS = 6
#: A period's shares by grade are fitted as this many counts. The precision is estimated.
_GRADE_COUNTS = 1000


def fleet_names(catches: Catches | None) -> list[str]:
    """The names of the fleets that landed something, the largest first."""
    if not catches or not catches.labels("fleet"):
        return []
    totals = catches.parts.groupby("fleet")["catch"].sum().sort_values(ascending=False)
    return [str(name) for name in totals.index[totals > 0]]


def lengths_by_fleet(samples: LengthSamples, catches: Catches | None) -> dict[str, LengthSamples]:
    """Each fleet's lengths. Empty unless the lengths are grouped by the fleets of the catches."""
    names = {name.casefold(): name for name in fleet_names(catches)}
    groups = split_by_group(samples) if entries_of(samples)["group"].any() else {}
    if len(names) < 2 or not any(group.casefold() in names for group in groups):
        return {}
    if strays := [group for group in groups if group.casefold() not in names]:
        raise InputError(
            f"{samples.name} has lengths of {listed(strays, 4)}, which landed nothing: the fleets"
            f" of the catch are {listed(list(names.values()), 6)}. Use the same names in both"
            " tables, or give a survey's lengths with --survey-lengths."
        )
    return {names[group.casefold()]: lengths for group, lengths in groups.items()}


@dataclass(frozen=True)
class FleetChoice:
    """What the fleets of one stock are made with."""

    settings: FitSettings
    two_sexes: bool
    length_weight: tuple[float | None, float]
    largest: float
    notes: list[str]

    def _no_sizes(self) -> Frequencies:
        """Length classes with no samples in them."""
        edges = np.linspace(0.1, 1.35, 13) * self.largest
        return Frequencies(np.empty(0, "datetime64[D]"), edges, np.empty((0, 12)))

    def _frequencies(
        self, samples: LengthSamples, limits: tuple[float, float] | None
    ) -> Frequencies:
        """One gear's lengths, by sex where both it and the stock have two."""
        both = sexes_together(samples) if self.two_sexes else {}
        if both:
            _, frequencies = next(iter(both.values()))
        else:
            frequencies = bin_rows(samples, entries_of(samples))
        if self.two_sexes and not both and entries_of(samples)["sex"].any():
            raise InputError(
                f"{samples.name} has only one sex, and the other lengths have both. Add the other"
                " sex, or fit one by itself with --where."
            )
        return prepare_frequencies(samples, frequencies, limits, self.notes)

    def _with_lengths(
        self, fleet: Fleet, samples: LengthSamples, frequencies: Frequencies
    ) -> Fleet:
        if not 0.4 < frequencies.quantile(0.99) / self.largest < 2:
            raise InputError(
                f"The animals in {samples.name} reach {number(frequencies.quantile(0.99))}, and the"
                f" others {number(self.largest)}. Give all as {samples.measure} length in"
                f" {samples.unit}."
            )
        if not samples.only_years:
            return replace(fleet, frequencies=frequencies)
        self.notes.append(f"Each sample of {samples.name} was taken as pooled over its whole year.")
        return replace(fleet, frequencies=frequencies, durations=np.ones(len(frequencies.dates)))

    def _grades(self, catches: Catches, has_lengths: bool) -> Grades:
        """The landings by grade. May raise `UnusableGradesError`."""
        if has_lengths:
            raise UnusableGradesError("the lengths were used in their place")
        if self.length_weight[0] is None:
            raise UnusableGradesError("a count needs --length-weight to give a length")
        return landings_by_grade(catches)

    def _with_grades(self, fleet: Fleet) -> Fleet:
        if not fleet.catches or len(fleet.catches.labels("grade")) < 2:
            return fleet
        try:
            grades = self._grades(fleet.catches, fleet.measured)
        except UnusableGradesError as reason:
            self.notes.append(f"The grades were only added up, as {reason}.")
            return fleet
        a, b = self.length_weight
        edges = (grades.grams / a) ** (1 / b)
        edges[0] = max(edges[0], 0.5 * edges[1])
        edges[-1] = min(edges[-1], max(1.1 * edges[-2], 1.05 * self.largest))
        shares = grades.landed / grades.landed.sum(axis=1, keepdims=True)
        days = grades.end - grades.start
        frequencies = Frequencies(grades.start + days // 2, edges, np.round(_GRADE_COUNTS * shares))
        usual = frequencies.quantile(0.5)
        if not 0.25 < usual / self.largest < 1.05:
            raise InputError(
                f"By its grades the usual animal in {fleet.catches.name} is {number(usual)} long,"
                f" and the largest are {number(self.largest)}. Check --length-weight, --heads-off,"
                " and whether the count is per pound or per kg."
            )
        heads = "tails" if fleet.catches.heads_off else "whole animals (for tails give --heads-off)"
        self.notes.append(
            f"The grades were taken as counts per {fleet.catches.grade_unit} of {heads}."
        )
        if grades.unsized:
            self.notes.append(
                f"{listed(list(grades.unsized), 4)} count in the catch, but give no size."
            )
        return replace(
            fleet, frequencies=frequencies, grades=grades, durations=days.astype(float) / 365.25
        )

    def _fleets_told_apart(self, catches: Catches | None, samples: LengthSamples) -> list[str]:
        """The names of the fleets, or none if no sizes tell them apart."""
        names = fleet_names(catches)
        if not catches or len(names) < 2:
            return []
        has_grades = not is_measured(samples) and len(catches.labels("grade")) > 2
        if not (lengths_by_fleet(samples, catches) or has_grades):
            self.notes.append(
                f"The catches of {listed(names, 4)} were added up, as no sizes tell the fleets"
                " apart. To fit each, give the lengths a column of fleets and name it with"
                " --group-by."
            )
            return []
        if len(names) > MOST_FLEETS:
            raise InputError(
                f"{catches.name} has {len(names)} fleets, and one fit takes {MOST_FLEETS}. Give"
                " those that catch the same sizes one name, or add all up with --fleet-column"
                " none."
            )
        return names

    def fisheries(
        self, samples: LengthSamples, frequencies: Frequencies | None, catches: Catches | None
    ) -> list[Fleet]:
        """The fishing fleets. `frequencies` are the `samples` as prepared, if they have been."""
        season = effort_pattern(self.settings.closed_season, self.settings.monthly_effort)
        names = self._fleets_told_apart(catches, samples)
        lengths = lengths_by_fleet(samples, catches)
        if not lengths and is_measured(samples):
            lengths = {"": samples}
        fleets = []
        for index, name in enumerate(names or [""]):
            fleet_catches = catches.of_fleet(name) if catches and name else catches
            prefix = f"fleet{index + 1}_" if index else ""
            fleet = Fleet(self._no_sizes(), fleet_catches, season, prefix, name)
            if name in lengths:
                if name or frequencies is None:
                    frequencies = self._frequencies(lengths[name], self.settings.length_range)
                fleet = self._with_lengths(fleet, lengths[name], frequencies)
            fleets.append(self._with_grades(fleet))
        return fleets

    def surveys(self) -> list[Fleet]:
        fleets = []
        for survey, index, lengths in self.settings.surveys:
            fleet = Fleet.of_survey(survey, self._no_sizes(), index)
            if lengths:
                fleet = self._with_lengths(fleet, lengths, self._frequencies(lengths, None))
            fleets.append(fleet)
        return fleets
