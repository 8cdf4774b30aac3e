"""The effort of the coming months: the usual, or what the user plans."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import calendar_dates
from shrimpbayes.errors import InputError
from shrimpbayes.samples.effort import Effort, effort_pattern
from shrimpbayes.samples.records import Catches
from shrimpbayes.stock.interface import Fleet, Future, usual_effort
from shrimpbayes.wording import listed

_SLACK = 1 / 365


@dataclass(frozen=True)
class Plan:
    """The effort to forecast with: a table or the usual, times a factor, with any closure."""

    table: Catches | None = None
    factor: float = 1.0
    closed_season: str | None = None

    def __str__(self) -> str:
        words = f"the effort in {self.table.name}" if self.table else "the usual effort"
        if self.factor != 1:
            words = f"{self.factor:g} times {words}"
        return f"{words}, closed {self.closed_season}" if self.closed_season else words

    def _planned(
        self, future: Future, fleet: Fleet, table: Catches, usual: Array, notes: list[str]
    ) -> Array:
        """The table's effort by interval, with the usual effort where the table has none."""
        if not (fleet.catches and fleet.has_effort):
            raise InputError(
                "The fit has no effort, so planned effort has no scale. Give --effort-factor or"
                " --closed-season."
            )
        time = future.time
        start, end, rate = table.efforts()
        overlaps = time.overlap(start - time.origin, end - time.origin)
        covered = overlaps.sum(axis=0) / np.diff(time.breaks)
        coming = (time.middles > future.start) & (time.middles < time.span[1])
        if not (table.has_effort and covered[coming].any()):
            first, last = pd.to_datetime(
                calendar_dates(time.origin + time.middles[coming][[0, -1]])
            )
            raise InputError(
                f"{table.name} has no effort from {first:%B %Y} to {last:%B %Y}. Give those months"
                " and their effort."
            )
        if covered[coming].min() < 0.99:
            notes.append(f"Where {table.name} has no effort, the usual was taken.")
        if rate.max() > 5 * fleet.catches.efforts()[2].max():
            notes.append(
                f"The effort in {table.name} is over five times the most that was fitted. Check"
                " its unit."
            )
        in_season = fleet.season.between(time.breaks[:-1], time.breaks[1:])
        weights = np.diff(time.breaks) ** -1 * in_season
        mean_rate = fleet.catches.efforts()[2].mean()
        return np.asarray(rate @ overlaps * weights / mean_rate + (1 - covered) * usual)

    def effort(
        self, future: Future, fleet: Fleet, notes: list[str], table: Catches | None
    ) -> Array:
        """A fleet's effort by interval, in years of its average effort.

        Until the forecast starts, the effort is the usual.
        """
        start, end = future.time.breaks[:-1], future.time.breaks[1:]
        daily = usual_effort(future.past, fleet).daily
        usual = Effort(daily).between(start, end)
        if table:
            effort = self._planned(future, fleet, table, usual, notes)
        else:
            if self.closed_season:  # a day that reopens is fished as hard as the open days are
                daily = np.where(daily > 0, daily, daily[daily > 0].mean())
                daily = daily * (effort_pattern(self.closed_season).daily > 0)
            # In a leap year a closure's ends fall some hours off those of the pattern.
            inside = Effort(daily).between(start + _SLACK, end - _SLACK)
            effort = np.where(inside == 0, 0, Effort(daily).between(start, end))
        return np.where(future.time.middles > future.start, self.factor * effort, usual)

    def efforts(self, future: Future, notes: list[str]) -> list[Array]:
        """The `effort` of each fleet that fishes."""
        by_fleet = []
        for fleet in future.past.fishing_fleets:
            table = self.table
            if table and fleet.name:
                if fleet.name not in table.labels("fleet"):
                    names = listed(other.name for other in future.fishing_fleets)
                    raise InputError(
                        f"{table.name} needs a column of fleets, with rows for {names}."
                    )
                table = table.of_fleet(fleet.name)
            by_fleet.append(self.effort(future, fleet, notes, table))
        return by_fleet
