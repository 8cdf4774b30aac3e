"""The unit of each catch, from the user, its heading, a column of units and the titles."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.reading.headings import AMOUNTS, speaks_of_amounts, split_heading, units_in_title
from shrimpbayes.reading.quantities import Quantity, without_heads
from shrimpbayes.reading.records.columns import rows_with_catch
from shrimpbayes.reading.table import Table, is_empty
from shrimpbayes.reading.units import Unit, factor_into, parse_unit
from shrimpbayes.samples.records import CATCH_GRAMS
from shrimpbayes.wording import listed

_SAY_IT = 'Say what one in a cell stands for, as in --catch-unit "1 kg" or "1000 lb".'
_REHEAD = 'Write the unit in its heading, with any multiplier, as in "biomass (1000 t)".'


def stated_unit(text: str | None) -> Unit | None:
    """The unit that --catch-unit gives, which may be any weight, such as a box's "25 kg"."""
    if text is None or text == "index":
        return None
    unit = parse_unit(str(text))
    sized = re.fullmatch(r"\s*(\d+(?:\.\d+)?)\s*(\D+)", str(text))
    plain = parse_unit(sized[2]) if sized else None
    if unit is None and sized and plain:
        unit = replace(plain, multiplier=plain.multiplier * float(sized[1]))
    if not unit or unit.name not in (*CATCH_GRAMS, "numbers") or unit.per or not unit.multiplier:
        raise InputError(
            f'--catch-unit "{text}" is not understood. Give kg, t, g, lb, numbers or index, with'
            ' any multiplier, as in "1000 lb".'
        )
    return unit


@dataclass(frozen=True, eq=False)
class CatchUnits:
    table: Table
    #: The heading of any column of units.
    column: str | None
    #: The text of --catch-unit.
    option: str | None
    #: Whether the user has named the catch's column too, and so overrules its heading.
    confirmed: bool
    #: The columns that are added up into the catch, or else the one rate or index.
    quantities: Sequence[Quantity]

    @property
    def _stated(self) -> Unit | None:
        return stated_unit(self.option)

    @property
    def _option_overrules(self) -> bool:
        """Whether the option gives a cell's size, as "1 kg" does, and so overrules the file."""
        return bool(self._stated and (self._stated.multiplier != 1 or "1" in str(self.option)))

    @property
    def _some_column_lacks_a_unit(self) -> bool:
        """Whether a column gets a unit from neither its heading nor a title."""
        titled = any(
            unit and unit.name
            for title in self.table.titles
            for unit in units_in_title(title, AMOUNTS)
        )
        return not (
            self.column or titled or all(quantity.unit.name for quantity in self.quantities)
        )

    def _ask(self, doubt: str) -> InputError:
        fix = _REHEAD if self.option == "index" else _SAY_IT
        return InputError(f"{self.table.grid.where}: {doubt}. {fix}")

    def _with_option(self, header: str, file_unit: Unit) -> Unit:
        """The file's unit, completed or overruled by --catch-unit."""
        stated = self._stated
        if stated is None:
            return file_unit
        if file_unit.name in (None, stated.name) and not self._option_overrules:
            return replace(file_unit, name=stated.name)
        conflict = f'"{header}" is in {file_unit}, but --catch-unit says {stated}'
        if not (self.confirmed or self._option_overrules):
            raise InputError(
                f"{self.table.grid.where}: {conflict}. Correct one; or to overrule the file, say"
                f' what one in a cell stands for, as in --catch-unit "1 {stated}".'
            )
        if file_unit.name and (file_unit.name, file_unit.multiplier) != (
            stated.name,
            stated.multiplier,
        ):
            self.table.notes.append(f"{conflict}, and was followed.")
        return replace(file_unit, name=stated.name, multiplier=stated.multiplier)

    def _with_titles(self, quantity: Quantity, column_unit: Unit) -> Unit:
        """The column's unit, completed by the titles, which must not contradict it."""
        titled = {
            unit: title
            for title in self.table.titles
            if title != quantity.header
            for unit in units_in_title(title, AMOUNTS)
        }

        def agrees(unit: Unit | None) -> bool:
            if unit is None:  # it speaks of some multiplier
                return column_unit.multiplier != 1
            if column_unit.name is None:
                return column_unit.multiplier == 1 or unit.multiplier in (1, column_unit.multiplier)
            return (
                unit.name in (None, column_unit.name) and unit.multiplier == column_unit.multiplier
            )

        # A multiplier alone holds for all the columns. Of several units, one must be this column's.
        named = [unit for unit in titled if unit and unit.name]
        wrong = [unit for unit in titled if unit not in named and not agrees(unit)]
        if named and (not any(map(agrees, named)) or (column_unit.name is None and len(named) > 1)):
            wrong += named
        if wrong:
            raise self._ask(
                f'the title or note "{titled[wrong[0]][:80]}" and the heading "{quantity.header}"'
                " do not agree on the unit"
            )
        if column_unit.name is None and titled:
            self.table.notes.append(f'The unit of "{quantity.header}" was taken from the title.')
            multiplier = max(unit.multiplier for unit in (column_unit, *titled) if unit)
            return replace(named[0] if named else column_unit, multiplier=multiplier)
        return column_unit

    def _in_cell(self, quantity: Quantity, text: str) -> Unit:
        """The unit of a row that has this text in the column of units."""
        heading_unit = quantity.unit
        cell = split_heading(f"({text})", AMOUNTS)
        cell_unit = cell.unit or Unit()
        multipliers = {heading_unit.multiplier, cell_unit.multiplier} - {1}
        differ = heading_unit.name and cell_unit.name not in (None, heading_unit.name)
        if (
            cell.unclear
            or differ
            or len(multipliers) > 1
            or (cell_unit.per and quantity.kind == "catch")
        ):
            raise self._ask(
                f'"{text}" under "{self.column}" is not understood as the unit of'
                f' "{quantity.header}"'
            )
        return replace(
            heading_unit,
            name=cell_unit.name or heading_unit.name,
            multiplier=max(multipliers, default=1),
        )

    def _in_cells(self, quantity: Quantity) -> tuple[list[Unit], Array]:
        """The different units that the column of units gives, and which of them each row has."""
        column = self.table.column(str(self.column))
        self.table.enter(column.header, "unit of the catch")
        blank = self.table.test(column, is_empty)
        which, texts = pd.factorize(np.where(blank, "", self.table.texts(column)))
        one_written = len(set(texts) - {""}) <= 1
        units = []
        for text in texts:
            unit = self._in_cell(quantity, text)
            if one_written or (not text and unit.name is None):
                unit = self._with_titles(quantity, unit)
            units.append(unit)
        # Beside "x 1000", a blank may or may not be in thousands, whatever the heading says.
        if one_written and len({unit.multiplier for unit in units}) > 1 and not self._stated:
            self._refuse_rows_without_unit(quantity, blank)
        return units, which

    def _refuse_rows_without_unit(self, quantity: Quantity, without_unit: Array) -> None:
        """Ask for the unit of those rows, if any of them has a catch."""
        rows = np.unique(self.table.rows[without_unit & rows_with_catch(self.table, quantity)])
        if not len(rows):
            return
        if self.column:
            label = "row" if len(rows) == 1 else "rows"
            doubt = f'"{self.column}" gives "{quantity.header}" no unit in {label} {listed(rows)}'
            fix = "Fill in the unit"
        else:
            doubt = f'"{quantity.header}" has no unit, and is added to a column that has one'
            fix = "Write the unit in its heading"
        if self.option != "index":
            fix += ", or give the missing unit with --catch-unit, as in --catch-unit kg"
        raise InputError(f"{self.table.grid.where}: {doubt}. {fix}.")

    def of_rows(self, quantity: Quantity) -> tuple[list[Unit], Array]:
        """The different units of a column, and which of them each row has."""
        header = quantity.header
        which = np.zeros(len(self.table.rows), dtype=int)
        if self._option_overrules:
            return [self._with_option(header, quantity.unit)], which
        # A plain "kg" answers "(trawl)", and leaves open what "(25 kg crates)" means.
        answered = self._stated and (self.confirmed or not speaks_of_amounts(quantity.unclear))
        if quantity.unclear and self._stated and not answered:
            raise InputError(
                f"{self.table.grid.where}: --catch-unit {self.option} leaves open what"
                f' "{quantity.unclear}" means in "{header}". Give the size of one with its number,'
                f' as in "25 {self._stated}" or "1 {self._stated}".'
            )
        if quantity.unclear and not answered:
            raise self._ask(
                f'in "{header}", the unit or multiplier "{quantity.unclear}" is not understood'
            )
        if self.column:
            units, which = self._in_cells(quantity)
        else:
            units = [self._with_titles(quantity, quantity.unit)]
        # Where the option is for the rows or columns with no unit, the others keep theirs.
        fills_gaps = self.column or self._some_column_lacks_a_unit
        settled = [
            unit if fills_gaps and unit.name else self._with_option(header, unit) for unit in units
        ]
        return settled, which

    def common(self) -> str | None:
        """The unit of the results: the user's, or else the commonest. It may be only "weight"."""
        rows_by_unit = Counter[str]()
        without_unit = []
        for quantity in self.quantities:
            units, which = self.of_rows(quantity)
            for unit, times in zip(units, np.bincount(which), strict=True):
                if unit.name:
                    rows_by_unit[unit.name] += times
            without_unit.append(np.array([unit.name is None for unit in units])[which])
        names = sorted(rows_by_unit, key=lambda name: (-rows_by_unit[name], name))
        if self._stated:
            names.insert(0, str(self._stated.name))
        if not names:
            return next(filter(None, (quantity.counted_in for quantity in self.quantities)), None)
        if len({name == "numbers" for name in names}) > 1:
            raise InputError(
                f"{self.table.grid.where} has catches both as weights and as numbers. Pick one"
                " unit with --where."
            )
        for quantity, rows in zip(self.quantities, without_unit, strict=True):
            self._refuse_rows_without_unit(quantity, rows)
        return "g" if names[0] == "mg" else names[0]

    def factors(self, quantity: Quantity, into: str | None) -> Array:
        """The factor that takes each row's cell into the unit `into`, per unit of any effort."""
        units, which = self.of_rows(quantity)
        factors = [
            unit.multiplier / unit.per_multiplier * factor_into(unit.name, into) for unit in units
        ]
        return np.array(factors)[which]

    def tails(self, quantity: Quantity) -> str | None:
        """The heading, title or cell which says that the weights are without heads, if any."""
        texts = [quantity.header, *self.table.titles]
        if self.column:
            column = self.table.column(self.column)
            marked = self.table.test(column, without_heads)
            if marked.any() and not marked.all():
                raise InputError(
                    f"{self.table.at(np.argmax(marked))}: only some weights are without heads."
                    " Convert them to whole weights."
                )
            texts.append(self.table.texts(column)[0])
        return next(filter(without_heads, texts), None)
