"""Which columns of a table hold the catch, the effort and the catch rate, and of which fleet."""

import re
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.dates import split_date
from shrimpbayes.reading.grades import read_grade
from shrimpbayes.reading.headings import units_in_title
from shrimpbayes.reading.matrices import UNTITLED
from shrimpbayes.reading.missing import missing_codes
from shrimpbayes.reading.numerals import is_number
from shrimpbayes.reading.quantities import Quantity, quantity_of, says_cpue, without_statistic
from shrimpbayes.reading.records.parts import (
    GEARS,
    as_parts,
    ask_which,
    choose_catches,
    sum_of_the_rest,
)
from shrimpbayes.reading.roles import distinct
from shrimpbayes.reading.table import Column, Table, is_empty
from shrimpbayes.reading.units import UNIT_OF_WORD, Unit, is_unit_word, parse_unit, unit_words
from shrimpbayes.wording import listed

_FLEET = words.word_set(
    "fleet, fleets, gear, metier, sector, fishery, flota, arte, frota, flottille, engin, armada,"
    " alat tangkap, fleet name, gear type, fleet type, 渔具"
)
_UNIT = words.word_set(
    "unit, units, unidad, unidades, unidade, unite, satuan, uom, catch unit, 单位"
)
_OF_ANY_ERROR = words.word_set("log, ln, std, relative, of, the, in, x, /, index, survey, mean")
HOURS_AND_MINUTES = re.compile(r"(\d{1,3}):([0-5]\d)(?::00)?")


@dataclass
class Roles:
    catches: list[Quantity] = field(default_factory=list)
    efforts: list[Quantity] = field(default_factory=list)
    #: What an effort for each boat or trip is multiplied by.
    multiplier: Quantity | None = None
    rate: Quantity | None = None
    error: Quantity | None = None
    #: The headings of the columns of fleets, grades and units.
    fleet: str | None = None
    grade: str | None = None
    unit: str | None = None

    @property
    def measured(self) -> list[Quantity]:
        """The catches, or else the rate or index."""
        return self.catches or ([self.rate] if self.rate else [])

    def divides_a_catch(self, column: Column) -> bool:
        """Whether a column sorts the animals that one haul or trip caught, by sex or grade."""
        return column.role == "sex" or column.header == self.grade


def join_row_of_units(table: Table) -> None:
    """Join a first row such as "kg, days" to the headings."""
    cells = [table.grid.texts[column.codes[0]] for column in table.columns if len(column.codes)]
    if any(is_number(cell) and not parse_unit(cell) for cell in cells) or not cells:
        return
    dates = [table.grid.texts[column.codes[0]] for column in table.date_columns()]
    in_brackets = [cell for cell in cells if cell.startswith(("(", "["))]
    has_units = any(map(is_unit_word, unit_words(" ".join(cells)))) or in_brackets
    if not has_units or any(map(split_date, dates or cells[:1])):
        return
    table.columns = [
        replace(column, header=f"{column.header} ({cell.strip('()[]')})")
        if cell and column.role not in words.CALENDAR_ROLES
        else column
        for column, cell in zip(table.columns, cells, strict=True)
    ]
    table.keep(table.rows != table.rows[0])


def _holds_numbers(table: Table, column: Column) -> bool:
    texts = distinct(table, column)[:200]
    if quantity_of(column.header).unit.name == "hour" and any(
        map(HOURS_AND_MINUTES.fullmatch, texts)
    ):
        return True
    return not texts or any(is_number(text) or is_number(text.rpartition(" ")[0]) for text in texts)


def _efforts(
    table: Table, candidates: list[Quantity], roles: Roles, others: list[Quantity]
) -> list[Quantity]:
    """The column of effort, or one for each fleet.

    An effort per boat is multiplied by the boats.
    """
    fleets = [effort.fleet for effort in roles.catches if effort.fleet]
    if fleets and sorted(effort.label for effort in candidates) == sorted(fleets):
        return [replace(effort, fleet=effort.label) for effort in candidates]
    wanted = roles.rate.per if roles.rate else None
    plain = [
        effort for effort in candidates if effort.named or (wanted and effort.unit.name == wanted)
    ]
    if candidates and not plain:
        raise InputError(
            f'{table.grid.where}: "{candidates[0].header}" does not say that it is a fishing'
            " effort. If it is, name it with --effort-column; if not, give --effort-column none."
        )
    totals = [effort for effort in plain if not (effort.per or effort.mean)]
    partial = [effort for effort in plain if effort not in totals]
    if partial and all(effort.unit.name in ("boat", partial[0].per) for effort in totals):
        per = partial[0].per or "boat"
        counts = [effort for effort in others if effort.unit.name == per and effort not in partial]
        if len(partial) > 1:
            raise ask_which(table, partial, "effort", "--effort-column")
        if len(counts) != 1:
            raise InputError(
                f'{table.grid.where}: "{partial[0].header}" is an effort per {per}, and no single'
                f" column gives the number of {per}s. Add that, or give --effort-column none."
            )
        roles.multiplier = counts[0]
        table.notes.append(f'The effort is "{partial[0].header}" times "{counts[0].header}".')
        return partial
    for preferred in (
        [effort for effort in totals if wanted and effort.unit.name == wanted],
        [effort for effort in totals if effort.unit.name not in ("boat", "tow", "net", "trap")],
        totals,
    ):
        if len(preferred) > 1:
            raise ask_which(table, preferred, "effort", "--effort-column")
        if preferred:
            return preferred
    return []


def _named_columns(table: Table, name: str | None, flag: str) -> list[Quantity]:
    """The column that the user named; or for the catch several, as in "north + south"."""
    if name in (None, "", "none"):
        return []
    names = [str(name)]
    if flag == "--catch-column" and all(column.header != name for column in table.columns):
        names = str(name).split(" + ")
    headers = dict.fromkeys(table.named(wanted, flag).header for wanted in names)
    return [replace(_quantity(header), named=True) for header in headers]


def _quantity(header: str) -> Quantity:
    return replace(quantity_of(header), grade=header if read_grade(header) else "")


def _place_units(table: Table, roles: Roles) -> None:
    """If the column of units holds units of effort, give them to the effort and not the catch."""
    texts = distinct(table, table.column(str(roles.unit)))
    units = {parse_unit(text) or Unit() for text in texts}
    if not texts or {unit.family for unit in units} != {"effort"}:
        return
    if len(units) > 1:
        raise InputError(
            f'{table.grid.where}: "{roles.unit}" gives the effort in several units,'
            f" {listed(texts)}, which cannot be added. Pick one with --where, or give"
            f' --ignore-column "{roles.unit}" and --effort-column none.'
        )
    table.enter(str(roles.unit), "unit of the effort")
    roles.unit = None
    unit = units.pop()
    roles.efforts = [
        effort if effort.unit.name else replace(effort, unit=unit) for effort in roles.efforts
    ]


def rows_with_catch(table: Table, quantity: Quantity) -> Array:
    """Which rows have an amount above zero in this column. The other rows need no unit."""
    column = table.column(quantity.header)
    unknown = np.isin(table.texts(column), missing_codes(table, column))
    return np.asarray((table.peek(column) > 0) & ~unknown)


def _spread_lone_unit(table: Table, roles: Roles) -> None:
    """Copy the only unit in a column of units into the blank cells that it plainly stands for.

    A unit that stands beside no catch but the first of its sheet heads all the rows. If it is
    written again beside later catches, a blank beside a catch is a gap, and stays blank.
    """
    column = table.column(str(roles.unit))
    texts = distinct(table, column)
    blank = table.test(column, is_empty)
    if len(texts) != 1 or not blank.any() or not roles.measured:
        return
    has_catch = np.any([rows_with_catch(table, quantity) for quantity in roles.measured], axis=0)
    sheet = np.cumsum(np.diff(table.rows, prepend=0) < 0)  # row numbers start again in each sheet
    later_catch = has_catch & (pd.Series(has_catch).groupby(sheet).cumsum().to_numpy() > 1)
    gaps = np.zeros(len(blank), dtype=bool)
    if (later_catch & ~blank).any():
        gaps = blank & has_catch
    table.refill(column, [texts[0], ""], gaps.astype(int))


def _without_statistics(quantities: list[Quantity]) -> list[Quantity]:
    """The quantities, without the errors, bounds and logarithms of the others.

    "SE" may also be a place, and then heads a catch.
    """
    plain = [quantity for quantity in quantities if not (quantity.statistic or quantity.in_logs)]
    labels = {without_statistic(quantity.label) for quantity in plain}

    def is_a_separate_catch(quantity: Quantity) -> bool:
        is_place = quantity.kind == "catch" and without_statistic(quantity.label) not in labels
        return is_place and not quantity.in_logs and all(other.kind == "catch" for other in plain)

    return (
        [quantity for quantity in quantities if quantity in plain or is_a_separate_catch(quantity)]
        if plain
        else quantities
    )


def _label_columns(
    table: Table, columns: list[Column], roles: Roles, fleet_column: str | None
) -> None:
    """Fill in `roles` with the columns of fleets, units and grades."""
    for column in columns:
        texts = distinct(table, column)[:50]
        graded = sum(bool(read_grade(text)) for text in texts) > 0.6 * len(texts) > 0
        if (heads_fleets(column.header) or column.role == "fleet") and not fleet_column:
            roles.fleet = roles.fleet or column.header
        elif words.key(column.header) in _UNIT:
            roles.unit = column.header
        elif quantity_of(column.header).kind == "grade" or graded:
            roles.grade = roles.grade or column.header
    if fleet_column and fleet_column != "none":
        roles.fleet = table.named(fleet_column, "--fleet-column").header


def _is_a_gear(quantity: Quantity) -> bool:
    """Whether a column is headed by a gear alone, as "trawl" is and "trawl hours" is not."""
    units = {UNIT_OF_WORD.get(word) for word in unit_words(quantity.header)}
    return bool(GEARS.search(quantity.label)) and not units & {"hour", "minute", "day", "trip"}


def _choose_measured(
    table: Table,
    roles: Roles,
    numeric: list[Quantity],
    catch_column: str | None,
    catch_unit: str | None,
) -> None:
    """Fill in `roles` with the catches, the rate or index, and the index's error."""
    is_catch = catch_unit not in (None, "index")
    measures = [quantity for quantity in numeric if quantity.kind in ("catch", "rate", "index")]
    measures = _without_statistics([quantity for quantity in measures if not quantity.grade])
    rates = [quantity for quantity in measures if quantity.kind != "catch"]
    if catch_column:
        chosen = _named_columns(table, catch_column, "--catch-column")
        first = chosen[0] if len(chosen) == 1 else None
        by_name_alone = first and not first.unit.per and not says_cpue(first.header)
        if first and first.kind in ("rate", "index") and not (is_catch and by_name_alone):
            rates = chosen
            chosen = []
        elif not chosen:
            rates = []
        roles.catches = as_parts(table, chosen) if len(chosen) > 1 else chosen
    else:
        unnamed = [
            quantity
            for quantity in numeric
            if quantity.grade
            or (quantity.kind is None and (quantity.header == UNTITLED or _is_a_gear(quantity)))
        ]
        catches = [quantity for quantity in measures if quantity.kind == "catch"]
        if rates:  # beside an index, a bare "n" counts hauls
            catches = [
                quantity
                for quantity in catches
                if quantity.named or quantity.counted_in == "weight"
            ]
        if rates and catch_unit == "index":
            catches = []
            unnamed = []
        weighed = any(units_in_title(title, ("weight",)) for title in table.titles)
        totals = [
            quantity
            for quantity in numeric
            if weighed and not rates and words.key(quantity.header) == "total"
        ]
        roles.catches = choose_catches(table, catches or unnamed or totals)
    if len(rates) > 1 and not roles.catches:
        if (total := sum_of_the_rest(table, rates)) is None:
            raise ask_which(table, rates, "index or catch rate", "--catch-column")
        rates = [total]
    roles.rate = rates[0] if len(rates) == 1 else None
    if is_catch and roles.rate and not roles.catches and roles.rate.mean:
        raise InputError(
            f'{table.grid.where}: "{roles.rate.header}" seems to be a mean, and so an index. If it'
            " is each period's whole catch, name it with --catch-column; if not, give --catch-unit"
            " index."
        )
    roles.error = _error_of_index(table, roles, numeric) if roles.measured else None


def _error_of_index(table: Table, roles: Roles, numeric: list[Quantity]) -> Quantity | None:
    """The CV or SE whose heading names the index, or else names nothing."""
    index_words = set(unit_words(roles.measured[0].header))
    used = {quantity.header for quantity in roles.measured}
    by_match: dict[int, list[Quantity]] = {}
    for quantity in numeric:
        error_words = (
            set(without_statistic(" ".join(unit_words(quantity.header))).split()) - _OF_ANY_ERROR
        )
        named = {word for word in error_words if not is_unit_word(word)}
        numbers = {word for word in named if word.isdecimal() and quantity.unit.multiplier != 1}
        if (
            quantity.statistic in ("cv", "se")
            and quantity.header not in used
            and named - numbers <= index_words
        ):
            by_match.setdefault(len(named - numbers), []).append(quantity)
    errors = by_match[max(by_match)] if by_match else []
    if (
        len(errors) > len({quantity.statistic for quantity in errors})
        and roles.rate
        and not roles.catches
    ):
        raise InputError(
            f"{table.grid.where}: {listed(quantity.header for quantity in errors)} could each be"
            f' the error of "{roles.rate.header}". Put its name in the heading of its own.'
        )
    return next(iter(errors), None)


def find_roles(
    table: Table,
    catch_column: str | None,
    effort_column: str | None,
    fleet_column: str | None,
    catch_unit: str | None,
) -> Roles:
    no_amounts = (*words.CALENDAR_ROLES, "clock", "ignored", "serial", "haul", "stock", "position")
    columns = [
        c
        for c in table.columns
        if c.role not in no_amounts and c.header and c.header != table.options.date_column
    ]
    roles = Roles()
    _label_columns(table, columns, roles, fleet_column)
    efforts = _named_columns(table, effort_column, "--effort-column")
    named = (*_named_columns(table, catch_column, "--catch-column"), *efforts)
    taken = [roles.fleet, roles.grade, roles.unit, *(quantity.header for quantity in named)]
    numeric = [
        _quantity(c.header) for c in columns if c.header not in taken and _holds_numbers(table, c)
    ]
    _choose_measured(table, roles, numeric, catch_column, catch_unit)
    others = [quantity for quantity in numeric if quantity.kind == "effort" and not quantity.grade]
    roles.efforts = _efforts(table, efforts if effort_column else others, roles, others)
    if effort_column == "none" and roles.catches:
        roles.rate = None
    if roles.unit:
        _place_units(table, roles)
    if roles.unit:
        _spread_lone_unit(table, roles)
    unread = [quantity for quantity in numeric if quantity.kind is None and not quantity.statistic]
    if not roles.measured and (not roles.efforts or (unread and not catch_column)):
        what = "catch" if roles.efforts else "catch or effort"
        raise InputError(
            f"{table.grid.where} has no column of {what} among:"
            f" {listed(c.header for c in table.columns)}. Name them with --catch-column (none, if"
            " there is no catch) and --effort-column."
        )
    return roles


def effort_roles(table: Table, effort_column: str | None, may_differ: bool) -> Roles:
    """The roles of a table of which only the effort is wanted, among its unused columns.

    With `may_differ` the effort only weighs the rows, so several columns of it need no question.
    """
    unused = [quantity_of(column.header) for column in table.unused()]
    efforts = [quantity for quantity in unused if quantity.kind == "effort"]
    roles = Roles()
    if effort_column:
        named = _named_columns(table, effort_column, "--effort-column")
        roles.efforts = _efforts(table, named, roles, efforts)
    elif len(efforts) == 1 or not may_differ:
        roles.efforts = _efforts(table, efforts, roles, efforts)
    return roles


def heads_fleets(header: str) -> bool:
    return words.key(header) in _FLEET
