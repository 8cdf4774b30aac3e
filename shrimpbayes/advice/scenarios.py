"""The changes that advice tries: in effort, in the mesh, and in the closed season."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.per_recruit.cohorts import Regime
from shrimpbayes.per_recruit.inputs import Season
from shrimpbayes.samples.effort import Effort, closed_days, day_label, effort_pattern
from shrimpbayes.wording import day_name, number

_USUAL_CLOSURE_DAYS = 61
_DAYS = np.arange(365)


@dataclass(frozen=True)
class Scenario:
    """A change from today. `effort` is on today's scale, so a closure loses its days' fishing."""

    kind: str
    label: str
    #: What a manager would do, as an order.
    action: str
    factor: float = 1.0
    l50_factor: float = 1.0
    effort: Effort | None = None
    #: One fleet's number, and the factor on its effort.
    fleet: tuple[int, float] | None = None

    def regime(self, f: Array, today: Effort) -> Regime:
        return Regime(self.factor * f, self.effort or today, self.l50_factor, self.fleet)


NO_CHANGE = Scenario("opening", "no change", "change nothing")


def more_effort(factor: float) -> Scenario:
    """The scenario of `factor` times today's effort."""
    action = f"{'cut' if factor < 1 else 'raise'} effort by {abs(factor - 1):.0%}"
    return Scenario("effort", f"effort × {factor:g}", action, factor=factor)


def fleet_efforts(fleets: Sequence[str], factors: Sequence[float]) -> list[Scenario]:
    changes = []
    for index, fleet in enumerate(fleets):
        for factor in factors:
            action = (
                f"{'cut' if factor < 1 else 'raise'} the effort of {fleet} by {abs(factor - 1):.0%}"
            )
            label = f"effort of {fleet} × {factor:g}"
            changes.append(Scenario("fleet", label, action, fleet=(index, factor)))
    return changes


def _mesh(factor: float) -> Scenario:
    mesh, moves = ("smaller", "lowers") if factor < 1 else ("larger", "raises")
    action = (
        f"use a {mesh} mesh, which {moves} the length at first capture by {abs(factor - 1):.0%}"
    )
    return Scenario("L50", f"L50 × {factor:g}", action, l50_factor=factor)


def together(closure: Scenario, mesh: Scenario) -> Scenario:
    """One scenario with the closed season of `closure` and the L50 of `mesh`."""
    label = f"{closure.label}, {mesh.label}"
    action = f"{closure.action}, and {mesh.action}"
    return Scenario("closure and L50", label, action, 1.0, mesh.l50_factor, closure.effort)


def usable_meshes(
    factors: Sequence[float], l50: float, linf: float, unit: str
) -> tuple[list[float], list[str]]:
    """The multiples of L50 that leave something to catch, and a warning of each other one."""
    warnings = [
        f"L50 × {factor:g} was not tried. It puts L50 at {number(factor * l50)} {unit}, beyond an"
        f" L∞ of {number(linf)}, so hardly anything would be caught. --l50 takes multiples of"
        f" today's {number(l50)} {unit}."
        for factor in factors
        if factor > 1 and factor * l50 > linf
    ]
    return [factor for factor in factors if factor <= 1 or factor * l50 <= linf], warnings


def _closure(start: int, length: int, daily: Array) -> Scenario:
    """A closure of `length` days from the day `start`, in a year with this `daily` effort."""
    effort = Effort(np.where((_DAYS - start) % 365 < length, 0, daily))
    if not length:
        return Scenario("opening", "no closure", "lift the closure", effort=effort)
    label = f"close {day_label(start)}, open {day_label(start + length)}"
    action = f"close on {day_name(start)} and open on {day_name(start + length)}"
    return Scenario("opening", label, action, effort=effort)


def _openings(today: Season, open_effort: Array, notes: list[str]) -> list[Scenario]:
    """Today's closure ended on each other date; or, with none, one moved through the year."""
    if not today.closed:
        notes.append(
            "The fit has no closed season, so opening dates are those of a two-month closure moved"
            " through the year."
        )
        return [_closure(half * 365 // 24, _USUAL_CLOSURE_DAYS, open_effort) for half in range(24)]
    closed = closed_days(today.closed.split(",")[0])
    first = int(np.flatnonzero(closed & ~np.roll(closed, 1))[0])
    reopened = np.where(closed, open_effort, today.effort.daily)
    return [
        _closure(first, length, reopened)
        for length in sorted({*range(0, 275, 15), int(closed.sum())})
    ]


def scenarios(
    today: Season,
    effort: Sequence[float],
    l50: Sequence[float],
    closed_seasons: Sequence[str],
    notes: list[str],
) -> list[Scenario]:
    """All the scenarios to try, with `NO_CHANGE` first. Any assumption is added to `notes`."""
    # A day that reopens is fished as hard as today's open days are on average.
    closed = effort_pattern(today.closed).daily == 0
    daily = today.effort.daily
    open_effort = np.where(closed, daily[~closed].mean(), daily)
    closures = [
        Scenario(
            "closed season",
            f"closed {season}",
            f"make the closed season {season}",
            effort=Effort(open_effort * (effort_pattern(season).daily > 0)),
        )
        for season in ([closed_seasons] if isinstance(closed_seasons, str) else closed_seasons)
    ]
    return [
        NO_CHANGE,
        *map(more_effort, effort),
        *map(_mesh, l50),
        *closures,
        *_openings(today, open_effort, notes),
    ]
