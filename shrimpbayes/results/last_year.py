"""A stock's status in its last whole year of catches, in words."""

from dataclasses import dataclass

import numpy as np

from shrimpbayes.biology.mortality import E_LIMIT
from shrimpbayes.biology.types import Array
from shrimpbayes.results.details import StockDetails
from shrimpbayes.results.intervals import interval, percent, rounded
from shrimpbayes.results.judgement import Judgement
from shrimpbayes.results.record import Record

#: The whole years of catches that a yearly status needs, and that a biomass reference point needs.
YEARS_FOR_F = 3
YEARS_FOR_BIOMASS = 5
_LIKELY = 0.8
_VERY_LIKELY = 0.95


def status_year(record: Record) -> str | None:
    """The last whole year of catches, if there are enough years for a yearly status."""
    if not isinstance(record.details, StockDetails):
        return None
    years = record.details.years_of_catches
    usable = len(years) >= YEARS_FOR_F and record.has("F_over_F40_year", record.groups[0])
    return years[-1] if usable else None


def has_biomass_point(record: Record) -> bool:
    return isinstance(record.details, StockDetails) and record.details.has_biomass_point


def in_year(record: Record, name: str, group: str, year: str) -> Array:
    """A yearly variable's draws in one year."""
    return record.values(name, group)[:, list(record.posterior["year"].values).index(year)]


def _sureness(probability: float) -> str:
    """The adverb for a probability: "probably", "very probably", or none if it is undecided."""
    if 1 - _LIKELY <= probability < _LIKELY:
        return ""
    return "probably" if 1 - _VERY_LIKELY <= probability < _VERY_LIKELY else "very probably"


@dataclass(frozen=True, eq=False)
class Status:
    year: str
    #: The reference points' names; and draws of F over its point, of the spawners over theirs if
    #: they have one, and of E.
    f_point: str
    b_point: str
    f_ratio: Array
    b_ratio: Array | None
    e: Array
    #: Any reason to withhold a verdict of "not overfished", whatever `b_ratio` says.
    against_clearing: str = ""

    @property
    def p_overfishing(self) -> float:
        return float(np.mean(self.f_ratio > 1))

    @property
    def undecided(self) -> bool:
        if not _sureness(self.p_overfishing):
            return True
        return self.b_ratio is not None and not _sureness(float(np.mean(self.b_ratio < 1)))

    def _overfishing(self, judgement: Judgement, prob: float) -> str:
        probability = self.p_overfishing
        claim = f"These data cannot tell whether there was overfishing in {self.year}"
        if sure := _sureness(probability):
            was = "overfishing" if probability > 0.5 else "no overfishing"
            claim = judgement.conditional(f"In {self.year} there was {sure} {was}")
        return (
            f"{claim}. F was {rounded(*interval(self.f_ratio, prob))} times {self.f_point}, and the"
            f" probability that it was above that is {percent(probability)}."
        )

    def _overfished(self, judgement: Judgement, prob: float) -> str:
        if self.b_ratio is None:
            return (
                f"With under {YEARS_FOR_BIOMASS} years of catches there is no reference point for"
                " the spawners, so nothing is said of whether the stock is overfished."
            )
        probability = float(np.mean(self.b_ratio < 1))
        claim = "These data cannot tell whether the stock was overfished"
        sure = _sureness(probability)
        if sure and probability < 0.5 and self.against_clearing:
            claim = f"No verdict on whether the stock was overfished, as {self.against_clearing}"
        elif sure:
            was = "overfished" if probability > 0.5 else "not overfished"
            claim = judgement.conditional(f"The stock was {sure} {was}")
        return (
            f"{claim}. Its spawners were {rounded(*interval(self.b_ratio, prob))} times"
            f" {self.b_point}, and the probability that they were below that is"
            f" {percent(probability)}."
        )

    def _exploitation(self, prob: float, in_paper: bool) -> str:
        probability = float(np.mean(self.e > E_LIMIT))
        text = (
            f"E in {self.year} was {rounded(*interval(self.e, prob))}, and the probability that it"
            f" was above 0.5 is {percent(probability)}."
        )
        decided = _sureness(self.p_overfishing) or _sureness(probability)
        if decided and (probability > 0.5) != (self.p_overfishing > 0.5):
            advice = (
                f"{self.f_point} is the better guide, as" if in_paper else f"Trust {self.f_point}:"
            )
            text += (
                f" So E and {self.f_point} disagree. {advice} the rule of 0.5 does not ask at what"
                " size shrimp are caught, or when they spawn."
            )
        return text

    def lines(self, judgement: Judgement, prob: float, in_paper: bool = False) -> list[str]:
        return [
            self._overfishing(judgement, prob),
            self._overfished(judgement, prob),
            self._exploitation(prob, in_paper),
        ]


FALLEN = "its spawners have probably fallen by over half, which lowers B40% too"


def status_of(record: Record, judgement: Judgement) -> Status | None:
    """The status in the last whole year against F40% and B40%, if there are enough years."""
    year = status_year(record)
    if not year:
        return None
    first = record.groups[0]
    f_ratio = in_year(record, "F_over_F40_year", first, year)
    e = in_year(record, "E_year", first, year)
    b_ratio = in_year(record, "B_over_B40", first, year) if has_biomass_point(record) else None
    return Status(year, "F40%", "B40%", f_ratio, b_ratio, e, FALLEN if judgement.fallen else "")
