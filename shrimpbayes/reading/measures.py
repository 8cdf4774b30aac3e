"""The columns that measure an animal, its length and its weight, and the units that they state."""

import re

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.account import cells_per_sample, unread_numbers, variety
from shrimpbayes.reading.grades import read_grade
from shrimpbayes.reading.headings import Heading, split_heading, units_in_title
from shrimpbayes.reading.missing import missing_codes
from shrimpbayes.reading.quantities import quantity_of
from shrimpbayes.reading.table import Column, Table
from shrimpbayes.reading.units import Unit, factor_into, is_numeral, is_unit_word, unit_words
from shrimpbayes.wording import listed

_MEASURE_ROLES = {"carapace": "carapace", "total": "total_length"}
#: In "(5 mm classes)" the number is the classes' width, and in "(nearest 0.1 mm)" the precision.
_NO_MULTIPLIER = re.compile(
    r"[\d.,]+[\s_-]*([cm]m)[\s_-]*(?:class(?:es)?|bins?|intervals?|groups?)"
    r"|(?:to )?(?:the )?nearest\s*[\d.,]*\s*([cm]m)",
    re.IGNORECASE,
)


def length_heading(header: str) -> Heading:
    return split_heading(_NO_MULTIPLIER.sub(lambda m: m[1] or m[2], header), ("length",))


def _refuse_grades(table: Table, length: Column | None) -> None:
    """Refuse commercial grades, where "16-20" is the shrimp in a pound and no length."""
    if length and length_heading(length.header).unit:
        return
    texts = [length.header, *table.titles] if length else [c.header for c in table.columns]
    named = any(quantity_of(text).kind == "grade" and quantity_of(text).per for text in texts)
    if length:
        graded = table.test(length, lambda text: "/" in text and bool(read_grade(text)))
        mostly_ranges = (
            table.test(length, lambda text: bool(read_grade(text))).sum() > len(graded) / 2
        )
        named |= bool(
            graded.any() or (mostly_ranges and quantity_of(length.header).kind == "grade")
        )
    if named:
        raise InputError(
            f"{table.grid.where} holds commercial grades, the count per pound or kilogram, and not"
            " lengths. Landings by grade go to --catch, with a row for each period and grade."
        )


def find_length(table: Table, measure: str | None) -> Column:
    preferred = [_MEASURE_ROLES[measure]] if measure else []
    option = None if "length" in table.made else "length_column"
    column = table.find(*preferred, *words.LENGTH_ROLES, option=option)
    where = table.grid.where
    _refuse_grades(table, column)
    if column is None:
        headers = listed((column.header for column in table.columns if column.header), 30)
        raise InputError(
            f"{where} has no column of lengths among: {headers}. Name it with --length-column."
        )
    of_another_measure = column.role in set(_MEASURE_ROLES.values()) - set(preferred)
    if measure and of_another_measure and not table.options.length_column:
        raise InputError(
            f'{where}: the column "{column.header}" is not {measure} length. Correct --measure, '
            "or confirm the column with --length-column."
        )
    return column


def refuse_likelier_length(table: Table, length: Column, samples: Array) -> None:
    """Ask if the "length" may be a boat's or a tow's, and another column that of the animals."""
    if table.options.length_column or length.header in table.made or length.role != "length":
        return
    length_variety = variety(length, samples)
    of_samples = cells_per_sample(length, samples) <= 3
    for column in (unread for unread in unread_numbers(table) if unread.role is None):
        unit = length_heading(column.header).unit
        better_headed = (
            unit and unit.name in ("mm", "cm") and not length_heading(length.header).unit
        )
        if (of_samples or better_headed) and variety(column, samples) > 2 * length_variety:
            raise InputError(
                f'{table.grid.where}: "{length.header}" varies little within a sample,'
                f' and "{column.header}" varies more. Name the animals\' length with'
                " --length-column."
            )


def _doubt(table: Table, column: Column, heading: Heading, unit: str | None, flag: str) -> str:
    """Why the unit of a measure is not settled, or "". `unit` is the user's, given with `flag`."""
    heading_unit = heading.unit or Unit()
    if heading.unclear or heading_unit.per or heading_unit.period or heading_unit.multiplier > 1:
        return f'the unit of "{column.header}" is not understood'
    if (
        unit
        and heading_unit.name not in (None, unit)
        and heading_unit.name in ("mm", "cm", "mg", "g", "kg")
    ):
        return f'the column "{column.header}" is in {heading_unit.name}, but {flag} says {unit}'
    if heading_unit.multiplier < 1 and (table.peek(column) % 1 > 0).any():
        return (
            f'"{column.header}" has decimals, so {heading_unit} may be its unit or only its'
            " precision"
        )
    return ""


def length_factor(table: Table, column: Column, unit: str | None, confirmed: bool) -> float:
    """The factor that takes a column of lengths into `unit`.

    If the user gave the unit and `confirmed` the column, the cells are read as they stand.
    """
    heading = length_heading(column.header)
    if not any(is_unit_word(word) or is_numeral(word) for word in unit_words(heading.unclear)):
        heading = Heading(heading.name, heading.unit)  # "(females)" leaves it to --unit
    in_titles = (units_in_title(title, ("length",)) for title in table.titles)
    titled = [
        title_unit
        for title_units in in_titles
        for title_unit in title_units
        if title_unit and title_unit.name in ("mm", "cm", "inch") and title_unit.multiplier <= 1
    ]
    if len(set(titled)) == 1 and not heading.unit and not heading.unclear:
        heading = Heading(heading.name, titled[0])
    file_unit = heading.unit or Unit()
    doubt = _doubt(table, column, heading, unit, "--unit")
    if doubt and titled == [heading.unit] and not length_heading(column.header).unit:
        doubt = f"by its title, {doubt}"
    if (
        titled
        and file_unit.name
        and file_unit.name not in {title_unit.name for title_unit in titled}
    ):
        doubt = f'the column "{column.header}" is in {file_unit.name}, but a title says {titled[0]}'
    if doubt and unit and confirmed:
        table.notes.append(f"In {table.grid.where}, {doubt}. It was read in {unit}, as asked.")
        return 1.0
    if doubt:
        raise InputError(
            f"{table.grid.where}: {doubt}. Correct it; or to read the cells as they stand, give"
            " --unit and name the column with --length-column."
        )
    into = unit or (file_unit.name if file_unit.name in ("mm", "cm") else "mm")
    factor = file_unit.multiplier * factor_into(file_unit.name, into)
    if factor != 1:
        table.notes.append(f'"{column.header}" was converted from {file_unit} to {into}.')
    return factor


def check_units_in_cells(table: Table, length: Column, unit: str | None) -> None:
    """Refuse units in the cells that disagree with one another, the heading or the user."""
    cell_units = table.test(
        length, lambda text: (re.findall(r"(mm|cm)\b", text.casefold()) or [""])[0]
    )
    stated = unit or (length_heading(length.header).unit or Unit()).name
    usual = stated or next(iter(cell_units[cell_units != ""]), "")
    if (other := (cell_units != "") & (cell_units != usual)).any():
        raise InputError(
            f'{table.at(np.argmax(other))}: "{table.texts(length)[other][0]}" is in'
            f" {cell_units[other][0]}, and other lengths are in {usual}. Convert them to one unit."
        )


def _measurements(table: Table, column: Column, what: str) -> Array | None:
    try:
        return table.numbers(column, what, dict.fromkeys(missing_codes(table, column), np.nan))
    except InputError as error:
        table.notes.append(f'The column "{column.header}" was not used. {error}')
        return None


def weights(table: Table, unit: str | None) -> dict[str, Array]:
    """Each animal's "weight_g"; or its "weight", if nothing gives the unit."""
    columns = [column for column in table.columns if column.role == "weight"]
    if named := table.options.weight_column:  # there may be several columns of weights
        columns = [table.named(named, "--weight-column")]
    headings = {column: split_heading(column.header, ("weight",)) for column in columns}
    columns = [column for column in columns if not headings[column].unclear] or columns
    if len(columns) != 1:
        return {}
    column = columns[0]
    heading = headings[columns[0]]
    doubt = _doubt(table, column, heading, unit, "--weight-unit")
    heading_unit = heading.unit or Unit()
    if doubt and not (unit and named):
        fix = "To read the cells as they stand, give --weight-unit and --weight-column."
        if named or (unit and not heading.unclear):
            raise InputError(f"{table.grid.where}: {doubt}. {fix}")
        table.notes.append(f"The weights were not used, as {doubt}. {fix}")
        table.enter(column.header, "not used: its unit is unclear")
        return {}
    cell_unit = Unit(unit) if doubt else Unit(heading_unit.name or unit, heading_unit.multiplier)
    if (values := _measurements(table, column, "weight")) is None:
        return {}
    if cell_unit.name is None:
        return {"weight": values * cell_unit.multiplier}
    return {"weight_g": values * cell_unit.multiplier * factor_into(cell_unit.name, "g")}


def total_lengths(table: Table, length: Column, unit: str | None) -> dict[str, Array]:
    """Each animal's "total_mm", where it stands beside another length."""
    columns = [c for c in table.columns if c.role == "total_length" and c is not length]
    if len(columns) != 1:
        return {}
    heading = length_heading(columns[0].header)
    if doubt := _doubt(table, columns[0], heading, None, ""):
        table.notes.append(f"The total lengths were not used, as {doubt}.")
        table.enter(columns[0].header, "not used: its unit is unclear")
        return {}
    heading_unit = heading.unit or Unit()
    values = _measurements(table, columns[0], "total length")
    factor = heading_unit.multiplier * factor_into(heading_unit.name or unit, "mm")
    return {} if values is None else {"total_mm": values * factor}
