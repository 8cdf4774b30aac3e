"""Reading a table of catch and effort, or a survey's index."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.options import check_all
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.account import Read, close_account
from shrimpbayes.reading.matrices import UNTITLED
from shrimpbayes.reading.numerals import is_number
from shrimpbayes.reading.opening import open_table, tidy
from shrimpbayes.reading.quantities import Quantity, is_no_part, quantity_of
from shrimpbayes.reading.records import series, totals
from shrimpbayes.reading.records.amounts import Amounts, closures
from shrimpbayes.reading.records.catch_units import CatchUnits, stated_unit
from shrimpbayes.reading.records.columns import Roles, find_roles, join_row_of_units
from shrimpbayes.reading.records.indices import read_index
from shrimpbayes.reading.records.options import (
    CATCH_READING,
    REPEATS,
    in_own_flags,
    refusing_in_own_flags,
)
from shrimpbayes.reading.records.periods import Periods, read_periods, time_columns
from shrimpbayes.reading.records.repeats import first_of_each_catch, shared_effort
from shrimpbayes.reading.roles import distinct
from shrimpbayes.reading.sources import Source, source_name
from shrimpbayes.reading.table import Column, Table
from shrimpbayes.reading.totals import is_sum
from shrimpbayes.samples.records import Catches
from shrimpbayes.wording import counted, listed


@dataclass(frozen=True)
class RecordOptions:
    """What the user says of a table of records, beside the options of any table."""

    catch_unit: str | None = None
    catch_column: str | None = None
    effort_column: str | None = None
    fleet_column: str | None = None
    heads_off: float | None = None
    repeats: str | None = None


def heads_records(cell: str) -> bool:
    return (
        words.is_time(cell)
        or words.role(cell) == "period"
        or quantity_of(cell).kind in ("catch", "effort", "rate", "index")
    )


def _is_survey(table: Table, roles: Roles, catch_unit: str | None) -> bool:
    """Whether the values tell the stock's size, and not what was taken from it."""
    by_tow = all(effort.unit.name == "tow" for effort in roles.efforts)
    if catch_unit == "index":
        return True
    if not roles.catches:
        return roles.rate is not None and (by_tow or roles.rate.kind == "index")
    counted = roles.catches[0].counted_in != "weight" and not catch_unit and not roles.unit
    hauls = any(column.role == "haul" for column in table.columns)
    return counted and not roles.rate and ((by_tow and bool(roles.efforts)) or hauls)


def _label_columns(table: Table, roles: Roles) -> list[Column]:
    """The columns that may tell apart the rows of one period: ports, boats, hauls, grades."""
    quantities = {
        quantity.header
        for quantity in (*roles.catches, *roles.efforts, roles.multiplier, roles.rate, roles.error)
        if quantity
    }
    return [
        column
        for column in table.columns
        if column.header not in (*quantities, roles.unit)
        and column.role not in words.CALENDAR_ROLES
        and (
            column.header in (roles.fleet, roles.grade)
            or quantity_of(column.header).kind is None
            or not any(map(is_number, distinct(table, column)[:50]))
        )
    ]


def _refuse_undated(table: Table, header: str) -> None:
    """Refuse a row with an amount and no date, which would be lost, unless it is the total."""
    values = table.peek(table.column(header))
    undated = ~np.any([column.codes for column in time_columns(table)], axis=0) & (values > 0)
    if not undated.any():
        return
    for column in table.columns:
        undated &= ~table.test(column, words.is_summary)
    dated = values[~undated & (values > 0)]
    for entry in np.flatnonzero(undated):
        if not is_sum(values[[entry]], dated[None]):
            raise InputError(
                f'{table.at(entry)}: there is a value under "{header}", but no date. Give its date,'
                " or delete the row."
            )


def _keep_records(table: Table, roles: Roles, repeats: str | None) -> None:
    """Set aside the rows that are no records, or that repeat or add up other rows."""
    quantities = roles.measured or roles.efforts

    def amounts() -> Array:
        values = {
            quantity.header: table.peek(table.column(quantity.header)) for quantity in quantities
        }
        return pd.DataFrame(values).sum(axis=1, min_count=1).to_numpy()

    _refuse_undated(table, quantities[0].header)
    tidy(table, lambda: time_columns(table), amounts)
    fleets = distinct(table, table.column(roles.fleet)) if roles.fleet else []
    picked = words.key(roles.fleet or "") in map(words.key, table.options.where)
    subset = next(filter(is_no_part, fleets), None)
    if len(fleets) > 1 and not picked and subset:
        raise InputError(
            f'{table.grid.where}: the rows "{subset}" may not add to the others. Pick the rows to'
            f' read with --where "{roles.fleet}=…", once for each; or rename them.'
        )
    if roles.measured:
        dates = table.groups(time_columns(table))
        labels = _label_columns(table, roles)
        table.keep(first_of_each_catch(table, quantities[0].header, dates, labels, repeats))


def _keys(table: Table, roles: Roles, periods: Periods) -> pd.DataFrame:
    """Each row's period, fleet and grade."""
    keys = pd.DataFrame({"start": periods.start, "end": periods.end, "date": periods.date})
    for name, header in (("fleet", roles.fleet), ("grade", roles.grade)):
        keys[name] = table.in_one_spelling(table.column(header)) if header else ""
        if header:
            table.enter(header, name)
    others = [c for c in _label_columns(table, roles) if c.header not in (roles.fleet, roles.grade)]
    labels = {f"label {place}": column.codes for place, column in enumerate(others)}
    twice = keys.assign(**labels).duplicated().to_numpy()
    if twice.any() and not periods.gathered and twice.mean() <= 0.5:
        raise InputError(
            f"{table.at(np.argmax(twice))}: {periods.start[twice][0]} stands twice, and no column"
            " tells the two rows apart. Delete one, or add a column of ports or fleets if they are"
            " to be added."
        )
    return keys


def _landings(
    amounts: Amounts, keys: pd.DataFrame, unit: str | None, chosen: RecordOptions
) -> pd.DataFrame:
    """Each row's catch and effort. Where each fleet or grade has a column, it gets its own rows."""
    table = amounts.table
    roles = amounts.roles
    closed = closures(amounts.table)
    unknown = np.full(len(keys), np.nan)
    efforts = {column.fleet: amounts.effort(column) for column in roles.efforts}
    catches: list[tuple[Quantity | None, Array]] = [
        (column, amounts.catch(column, unit)) for column in roles.catches
    ]
    if not chosen.catch_column:
        series.refuse_fixed_ratio(table, [(column, catch) for column, catch in catches if column])
    if "" in efforts:
        labels = _label_columns(table, roles)
        dates = table.groups(time_columns(table))
        of_one_catch = {c.header for c in labels if roles.divides_a_catch(c)}
        efforts[""] = shared_effort(table, efforts[""], dates, labels, of_one_catch, chosen.repeats)
    parts = []
    for quantity, catch in catches or [(None, unknown)]:
        fleet = quantity.fleet if quantity else ""
        grade = quantity.grade if quantity else ""
        effort = efforts.get(fleet if fleet in efforts else "", unknown)
        if len(catches) > 1 and "" in efforts:
            effort = effort / len(catches)
        catch, effort = amounts.completed(catch, effort, unit)
        shut = closed & ~(catch > 0) & ~(effort > 0)
        if catches or roles.rate:
            catch = np.where(shut | ((effort == 0) & np.isnan(catch)), 0, catch)
        if roles.efforts or (roles.rate and np.isfinite(effort).any()):
            effort = np.where(shut, 0, effort)
        wrong = (catch > 0) & (effort == 0)
        if wrong.any() and not amounts.gathered:
            raise InputError(
                f"{table.at(np.argmax(wrong))}: there is a catch but no effort. Zero effort is a"
                " closure; leave the cell empty if the effort is unknown."
            )
        landed = keys.assign(catch=catch, effort=np.where(wrong, np.nan, effort))
        parts.append(landed.assign(fleet=fleet or keys["fleet"], grade=grade or keys["grade"]))
    if closed.any():
        table.notes.append(
            f"Read as closed, with no catch and no effort: rows {listed(table.rows[closed])}."
        )
    rows = pd.concat(parts, ignore_index=True)
    if (rows["grade"] != "").any():  # an empty cell among a period's grades is none of that size
        sold = rows.groupby([*totals.PERIOD, "fleet"])["catch"].transform("count") > 0
        rows["catch"] = rows["catch"].mask(sold & rows["catch"].isna(), 0)
    return rows


def _by_period(
    table: Table, rows: pd.DataFrame, gathered: bool
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The totals by period, and by period, fleet and grade."""
    if gathered:
        blank = rows["catch"].isna() & rows["effort"].isna()
        if blank.any():
            table.notes.append(
                f"{blank.sum():,} rows with neither catch nor effort were set aside."
            )
        rows = rows[~blank]
    by_fleet, guessed = totals.sum_catch_and_effort(rows, [*totals.PERIOD, "fleet"])
    whole = (
        by_fleet.groupby(totals.PERIOD)[["catch", "effort"]]
        .agg(lambda v: v.sum(skipna=False))
        .reset_index()
    )
    parts = by_fleet.assign(grade="")
    if (rows["grade"] != "").any():
        parts = totals.sum_catch_and_effort(rows, [*totals.PERIOD, "fleet", "grade"])[0]
    if len(table.rows) > len(whole):
        table.notes.append(f"{len(table.rows):,} rows were added up into {len(whole):,} periods.")
    if guessed:
        table.notes.append(
            f"{guessed:,} rows lack the catch or the effort, which was filled in at the catch rate"
            " of their period."
        )
    return whole, parts[[*totals.PERIOD, "fleet", "grade", "catch", "effort"]]


def _periods_with_data(table: Table, rows: pd.DataFrame, survey: bool) -> pd.DataFrame:
    """The periods that have data, in order, with a note of any gaps."""
    rows = rows.astype(dict.fromkeys(totals.PERIOD, "datetime64[s]"))
    rows = rows.dropna(subset=["catch", "effort"], how="all").sort_values(
        "start", ignore_index=True
    )
    fewest = 1 if survey else 2
    if len(rows) < fewest or not (rows[["catch", "effort"]] > 0).any(axis=None):
        raise InputError(f"{table.grid.where} needs catch or effort in two periods or more.")
    gaps = int((rows["start"].to_numpy()[1:] > rows["end"].to_numpy()[:-1]).sum())
    blanks = sum(int(rows[name].isna().sum()) for name in ("catch", "effort") if rows[name].any())
    if (gaps or blanks) and not survey:
        unknown = [
            counted(count, what)
            for count, what in ((gaps, "gap"), (blanks, "missing value"))
            if count
        ]
        table.notes.append(
            f"{table.grid.where} has {' and '.join(unknown)}, taken as unknown. Write 0 where"
            " nobody fished."
        )
    return rows


def _check_numbers(
    table: Table,
    roles: Roles,
    rows: pd.DataFrame,
    values: Array,
    survey: bool,
    chosen: RecordOptions,
) -> None:
    series.check_span(table, rows)
    if roles.measured:
        measured = roles.measured[0]
        if not chosen.catch_column:
            series.refuse_likelier_column(table, measured, values)
        confirmed = bool(chosen.catch_column) or survey or len(roles.catches) > 1
        series.check_series(table, rows, "catch", measured.header, "--catch-column", confirmed)
    if roles.efforts and not survey:
        header = roles.efforts[0].header
        confirmed = bool(chosen.effort_column) or len(roles.efforts) > 1
        series.check_series(table, rows, "effort", header, "--effort-column", confirmed)


def _headers(roles: Roles, survey: bool) -> dict[str, tuple[str, ...]]:
    """What the catch and the effort were read, or worked out, from."""
    efforts = [*roles.efforts, *filter(None, [roles.multiplier])]
    divided_by_effort = survey and bool(roles.catches)
    rate_times_effort = not survey and not roles.catches
    sources = {
        "catch": [*roles.measured, *(efforts if divided_by_effort or rate_times_effort else [])],
        "effort": efforts or [*roles.catches, *filter(None, [roles.rate])],
    }
    return {
        name: tuple(quantity.header for quantity in quantities if quantity.header != UNTITLED)
        for name, quantities in sources.items()
    }


def _grade_unit(table: Table, roles: Roles) -> str | None:
    texts = [roles.grade] if roles.grade else table.titles
    return next(
        (quantity.per for quantity in map(quantity_of, texts) if quantity.kind == "grade"), None
    )


def read_records(
    source: Source, role: str, chosen: RecordOptions, options: dict[str, Any]
) -> Catches:
    """Read a table of catches or of an index. `role` is the option that names the table."""
    REPEATS.check(chosen.repeats)
    stated_unit(chosen.catch_unit)  # a bad option is refused before a long file is read
    table = open_table(source, options, heads_records, "dates, and catch or effort")
    table.groupable = False
    join_row_of_units(table)
    columns = chosen.catch_column, chosen.effort_column, chosen.fleet_column
    roles = find_roles(table, *columns, chosen.catch_unit)
    survey = _is_survey(table, roles, chosen.catch_unit)
    _keep_records(table, roles, chosen.repeats)
    periods = read_periods(table, survey)
    units = CatchUnits(
        table, roles.unit, chosen.catch_unit, bool(chosen.catch_column), roles.measured
    )
    amounts = Amounts(table, roles, periods, units, chosen.heads_off)
    unit = units.common()
    keys = _keys(table, roles, periods)
    parts = pd.DataFrame()
    if survey:
        rows, values = read_index(amounts, keys, unit, stated=chosen.catch_unit == "index")
    else:
        landings = _landings(amounts, keys, unit, chosen)
        rows, parts = _by_period(table, landings, periods.gathered)
        values = landings["catch"].to_numpy()[: len(keys)]
    if chosen.heads_off:
        table.notes.append(f"The weights were multiplied by {chosen.heads_off:g}, for the heads.")
    for column in (c for c in table.unused() if c.role == "haul"):
        table.enter(column.header, "haul")
    rows = _periods_with_data(table, rows, survey)
    _check_numbers(table, roles, rows, values, survey, chosen)
    by_year = bool(np.median(periods.end - periods.start) > np.timedelta64(300, "D"))
    samples = keys.groupby(["start", "fleet", "grade"]).ngroup().to_numpy()
    close_account(table, Read("index" if survey else "catches", values, samples, None, by_year))
    catch_unit = None if unit == "weight" else unit
    return Catches(
        rows,
        "index" if survey else catch_unit,
        source_name(source),
        tuple(dict.fromkeys(in_own_flags(note, role) for note in table.notes)),
        table.notes.entries,
        index_unit=unit if survey else None,
        parts=parts.astype(dict.fromkeys(totals.PERIOD, "datetime64[s]")) if len(parts) else parts,
        grade_unit=_grade_unit(table, roles),
        heads_off=chosen.heads_off,
        headers=_headers(roles, survey),
    )


def read_survey(
    source: Source,
    option: str = "survey",
    column: str | None = None,
    effort_column: str | None = None,
    repeats: str | None = None,
    **options: Any,
) -> Catches:
    """Read a survey's index. `option` named the table, and an error gives that table's flags."""
    with refusing_in_own_flags(option):
        chosen = RecordOptions("index", column, effort_column, "none", repeats=repeats)
        return read_records(source, option, chosen, options)


def read_catch(
    source: Source,
    *,
    catch_unit: str | None = None,
    catch_column: str | None = None,
    effort_column: str | None = None,
    fleet_column: str | None = None,
    heads_off: float | None = None,
    repeats: str | None = None,
    **options: Any,
) -> Catches:
    """Read catch, effort, a catch rate or a survey's index, by periods of any length, for `assess`.

    `catch_unit` is "kg", "t", "g", "lb" or "numbers", with any multiplier, as in "25 kg"; or
    "index" for a survey. A column may be named, or be "none"; catches named as "A + B" are added
    up. `heads_off` is the whole weight over that of a catch weighed without heads. `repeats` is
    "once" or "add", for a value that is the same in several rows. `options` are those of
    `read_lengths`.
    """
    check_all(CATCH_READING, {"heads_off": heads_off})
    chosen = RecordOptions(
        catch_unit, catch_column, effort_column, fleet_column, heads_off, repeats
    )
    with refusing_in_own_flags("catch"):
        return read_records(source, "catch", chosen, options)
