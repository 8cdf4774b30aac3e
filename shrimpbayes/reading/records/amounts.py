"""Each row's catch and effort in one unit, from whichever two of catch, effort and rate it has."""

from dataclasses import dataclass

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.missing import missing_codes
from shrimpbayes.reading.numerals import is_number
from shrimpbayes.reading.quantities import Quantity
from shrimpbayes.reading.records.catch_units import CatchUnits
from shrimpbayes.reading.records.columns import HOURS_AND_MINUTES, Roles
from shrimpbayes.reading.records.periods import DAY, Periods
from shrimpbayes.reading.table import Table
from shrimpbayes.reading.units import conversion, factor_into, parse_unit
from shrimpbayes.wording import listed

_PERIOD_DAYS = {"week": 7, "month": 365.25 / 12, "quarter": 365.25 / 4, "year": 365.25}


def closures(table: Table) -> Array:
    """The rows in which a cell says that fishing was closed."""
    closed = np.zeros(len(table.rows), dtype=bool)
    for column in table.columns:
        closed |= table.test(column, words.is_closure)
    return closed


@dataclass(frozen=True, eq=False)
class Amounts:
    """Reads the columns of a table of records."""

    table: Table
    roles: Roles
    #: None for a table whose rows stand for no stretch of time.
    periods: Periods | None = None
    units: CatchUnits | None = None
    heads_off: float | None = None

    @property
    def gathered(self) -> bool:
        return bool(self.periods and self.periods.gathered)

    def cells(self, quantity: Quantity, what: str) -> Array:
        """A column's numbers as they stand, with NaN for a closure or a missing value."""
        table = self.table
        unit = quantity.unit
        column = table.column(quantity.header)
        if quantity.in_logs and not quantity.statistic:
            raise InputError(
                f'{table.grid.where}: "{column.header}" seems to be in logarithms. Give the values'
                ' themselves, under a heading without "log" or "ln".'
            )
        texts = table.grid.texts[np.unique(column.codes)]
        closed = [text for text in texts if words.is_closure(text)]
        if codes := missing_codes(table, column):
            table.notes.append(f'Under "{column.header}", {listed(codes)} was read as unknown.')
        instead = dict.fromkeys((*closed, *codes), np.nan)
        numerals = table.numerals(column)
        for text in texts:
            number, _, word = text.rpartition(" ")
            if unit.name and is_number(number) and parse_unit(word) == unit:  # "120 kg"
                instead[text] = numerals.parse(number) or 0.0
            clock = HOURS_AND_MINUTES.fullmatch(text)
            if unit.name == "hour" and clock:
                instead[text] = int(clock[1]) + int(clock[2]) / 60
        values = table.numbers(column, what, instead)
        if np.isnan(values).all():
            table.notes.append(f'In {table.grid.where}, the column "{column.header}" is empty.')
        if unit.period and self.periods:
            lengths = (self.periods.end - self.periods.start) / DAY / _PERIOD_DAYS[unit.period]
            if self.periods.gathered or (np.abs(lengths - 1) > 0.1).any():
                raise InputError(
                    f'{table.grid.where}: "{column.header}" is per {unit.period}, but its rows are'
                    f" not {unit.period}s. Give each row's total, under a heading such as \"catch"
                    ' (kg)".'
                )
        return values

    def values(self, quantity: Quantity, what: str) -> Array:
        """A column's numbers in the plain unit of its heading, with any multiplier applied."""
        return self.cells(quantity, what) * quantity.unit.multiplier / quantity.unit.per_multiplier

    def catch(self, quantity: Quantity, unit: str | None, what: str = "catch") -> Array:
        """Each row's catch in `unit`, as whole animals."""
        assert self.units is not None
        values = self.cells(quantity, what) * self.units.factors(quantity, unit)
        tails = self.units.tails(quantity)
        if tails and not self.heads_off and unit != "numbers":
            raise InputError(
                f'{self.table.grid.where}: "{tails[:80]}" speaks of weights without heads. Give the'
                " whole weight over that of the tails with --heads-off FACTOR, or 1 if they are"
                " whole."
            )
        return values * (self.heads_off or 1)

    def effort(self, quantity: Quantity) -> Array:
        effort = self.values(quantity, "effort")
        multiplier = quantity.unit.multiplier
        if multiplier != 1:
            self.table.notes.append(f'"{quantity.header}" was multiplied by {multiplier:,.10g}.')
        if self.roles.multiplier:
            count = self.values(self.roles.multiplier, "multiplies the effort")
            effort = np.where((count == 0) | (effort == 0), 0, effort * count)
        return effort

    def rate(self, unit: str | None) -> Array:
        """Each row's catch rate, per unit of the table's effort if it has one."""
        rate = self.roles.rate
        assert rate is not None
        if (
            self.roles.catches
        ):  # the option, the titles and any column of units describe the catches
            into = factor_into(rate.unit.name, unit) * (self.heads_off or 1)
            values = self.values(rate, "catch rate") * into
        else:
            values = self.catch(rate, unit, "index" if rate.kind == "index" else "catch rate")
        return values * (self._efforts_in_rate() or 1)

    def _efforts_in_rate(self) -> float | None:
        """One unit of the table's effort, in the unit that the rate is per; if that is known."""
        rate = self.roles.rate
        effort = next(iter(self.roles.efforts), None)
        if not (rate and effort):
            return 1.0
        if effort.unclear:
            return None
        if rate.per in (None, "effort"):
            return 1.0
        if effort.unit.name is None:  # "kg/h" tells the unit of a plain effort; "kg/30 min" not
            return 1.0 if rate.unit.per_multiplier == 1 and not rate.per[0].isdigit() else None
        return conversion(effort.unit.name, rate.per)

    def completed(self, catch: Array, effort: Array, unit: str | None) -> tuple[Array, Array]:
        """The catch and the effort, with a missing one taken from the other and the catch rate."""
        table = self.table
        roles = self.roles
        if roles.rate is None or len(roles.catches) > 1:
            return catch, effort
        if self._efforts_in_rate() is None and not roles.catches:
            raise InputError(
                f'{table.grid.where}: the units of "{roles.rate.header}" and'
                f' "{roles.efforts[0].header}" do not plainly give a catch. Head the effort with'
                " the unit that the rate is per, or give --effort-column none to use the rate as an"
                " index."
            )
        if roles.catches and roles.efforts and (np.isnan(catch) == np.isnan(effort)).all():
            table.enter(roles.rate.header, "not needed: there are both catch and effort")
            return catch, effort
        if roles.catches and roles.rate.kind == "index":
            return catch, effort  # a survey's index is no rate of this fleet
        rate = self.rate(unit)
        with np.errstate(divide="ignore", invalid="ignore"):
            if roles.catches and roles.efforts:  # the three may be in units that differ
                ratios = (catch / effort / rate)[(catch > 0) & (effort > 0) & (rate > 0)]
                if not len(ratios) or np.ptp(np.quantile(np.log(ratios), [0.1, 0.9])) > 0.1:
                    table.enter(roles.rate.header, "not used: it is not the catch over the effort")
                    return catch, effort
                rate = rate * np.median(ratios)
            implied = np.where(catch == 0, 0, np.where(rate > 0, catch / rate, np.nan))
        derived = "effort as the catch over" if roles.catches else "catch as the effort times"
        if roles.catches and roles.efforts:
            derived = "missing catches and efforts from"
        table.notes.append(f'The reader took the {derived} "{roles.rate.header}".')
        return (
            np.where(np.isnan(catch), np.where(effort == 0, 0, rate * effort), catch),
            np.where(np.isnan(effort), implied, effort),
        )
