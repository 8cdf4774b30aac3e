"""Reading an index that falls through time: catches, catch rates or recaptures."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.opening import keep_dated_rows, open_table, required_numbers, tidy
from shrimpbayes.reading.quantities import quantity_of
from shrimpbayes.reading.records import totals
from shrimpbayes.reading.records.amounts import Amounts
from shrimpbayes.reading.records.columns import Roles, effort_roles
from shrimpbayes.reading.records.options import REPEATS
from shrimpbayes.reading.records.repeats import shared_effort
from shrimpbayes.reading.small_tables import close_with_notes, groups_of, kind_of, sex_columns
from shrimpbayes.reading.sources import Source
from shrimpbayes.reading.table import Column, Notes, Table
from shrimpbayes.wording import listed

_ROLES = ("recaptured", "cpue", "count", "bulk")
#: The rows that share these are one value of the index.
_ONE_VALUE = ["group", "series", "time"]


def _times(table: Table) -> tuple[pd.DataFrame, str | None]:
    """Each row's series and time; and the heading of the periods, if they are numbered."""
    header = None
    if table.find("period"):
        tidy(table, lambda: [c for c in table.columns if c.role == "period"])
        period = next(c for c in table.columns if c.role == "period")
        rows = pd.DataFrame({"time": required_numbers(table, period, "period")})
        header = period.header
        labels = [
            c
            for c in table.columns
            if c.role in ("date", "year") or words.key(c.header) in ("area", "release", "series")
        ]
        row_labels = zip(*map(table.texts, labels), strict=True)
        rows["series"] = [" ".join(cells) for cells in row_labels] or "1"
        for label in labels:
            table.enter(label.header, "series")
    else:
        rows = pd.DataFrame({"time": keep_dated_rows(table), "series": ""})
    if table.options.group_by:
        named = table.labels(table.options.group_by, "--group-by")
        rows["series"] = (named + " " + rows["series"]).str.strip()
    return rows.assign(row=table.rows), header


def _index_column(table: Table) -> Column:
    if column := table.find(*_ROLES, option="count_column"):
        return column
    for kind in ("index", "catch"):
        matches = [c for c in table.unused() if kind_of(c.header) == kind and c.role != "period"]
        if len(matches) > 1:
            raise InputError(
                f"{table.grid.where}: the columns {listed(c.header for c in matches)} could each"
                f" be the {kind}. Name one with --count-column."
            )
        if matches:
            return matches[0]
    raise InputError(
        f"{table.grid.where} has no column of catch, cpue or recaptured. Name it with"
        " --count-column."
    )


def _values(table: Table, column: Column, what: str) -> Array:
    return Amounts(table, Roles()).values(quantity_of(column.header), what)


def _with_values(table: Table, rows: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """The rows with their values, and what those are. A column for each sex becomes rows."""
    columns = sex_columns(table)
    if columns and not table.options.count_column:
        pooled = table.options.pool_sexes
        sexes = [
            rows.assign(group="all" if pooled else sex, catch=_values(table, column, "catch"))
            for sex, column in columns.items()
        ]
        rates = all(kind_of(column.header) == "index" for column in columns.values())
        return pd.concat(sexes, ignore_index=True), "cpue" if rates else "count"
    column = _index_column(table)
    what = "count"
    if column.role in ("recaptured", "cpue"):
        what = column.role
    elif kind_of(column.header) == "index":
        what = "cpue"
    return rows.assign(group=groups_of(table), catch=_values(table, column, "value")), what


def _per_effort(table: Table, rows: pd.DataFrame, repeats: str | None) -> pd.DataFrame:
    """Each time's whole catch over its whole effort."""
    labels = [column for column in table.unused() if column.role != "period"]
    first = rows[: len(table.rows)]  # each further sex has the same rows again
    times = first.groupby(_ONE_VALUE).ngroup().to_numpy()
    parts = {
        column.header
        for column in labels
        if column.role == "sex" or quantity_of(column.header).kind == "grade"
    }
    effort = shared_effort(table, first["effort"].to_numpy(), times, labels, parts, repeats)
    with_effort = rows.assign(effort=np.resize(effort, len(rows)))
    if table.options.pool_sexes:
        with_effort["effort"] *= len(table.rows) / len(rows)
    whole, guessed = totals.sum_catch_and_effort(
        with_effort.dropna(subset=["catch", "effort"], how="all"), _ONE_VALUE
    )
    if guessed:
        table.notes.append(f"{guessed:,} rows lack the catch or the effort, and were set aside.")
    return whole.assign(catch=whole["catch"] / whole["effort"].where(whole["effort"] > 0))


def _note_uneven_rows(table: Table, rows: pd.DataFrame) -> None:
    sizes = rows.groupby(_ONE_VALUE).size()
    if sizes.max() > sizes.min():
        table.notes.append(
            f"The catches of {sizes.min()} to {sizes.max()} rows were added up for each time. If"
            " each row is a trip or a haul, effort was not steady and Z is wrong: add a column of"
            " effort."
        )


def read_decline(source: Source, options: Mapping[str, Any]) -> tuple[pd.DataFrame, str, Notes]:
    """The index through time, what its values are, and the reader's notes.

    The index has group, series, value, first row, and a date or a period. Rows that share a time
    become one: catches are added up, and catch rates are averaged.
    """
    named = words.key(options.get("count_column") or "?")

    def is_heading(cell: str) -> bool:
        has_role = words.role(cell) in (*_ROLES, "date") or words.key(cell) == named
        return bool(has_role or words.sex_named_in(cell) or kind_of(cell))

    reading = {
        name: value for name, value in options.items() if name not in ("effort_column", "repeats")
    }
    REPEATS.check(options.get("repeats"))
    table = open_table(source, reading, is_heading, "catch, cpue or recaptured through time")
    rows, period = _times(table)
    rows, what = _with_values(table, rows)
    roles = effort_roles(table, options.get("effort_column"), may_differ=what == "cpue")
    rows["effort"] = np.nan
    if roles.efforts:
        rows["effort"] = np.resize(Amounts(table, roles).effort(roles.efforts[0]), len(rows))
    if what == "cpue":
        index = totals.mean_index(rows.assign(cv=np.nan), _ONE_VALUE)
    elif roles.efforts:
        index = _per_effort(table, rows, options.get("repeats"))
        what = "cpue"
        table.notes.append(
            f'The index is the catch over "{roles.efforts[0].header}"; --ignore-column leaves that'
            " out."
        )
    else:
        counted = rows.dropna(subset="catch")
        index = counted.groupby(_ONE_VALUE, as_index=False)[["catch"]].sum()
        if what == "count":
            _note_uneven_rows(table, counted)
    first_rows = rows.groupby(_ONE_VALUE, as_index=False)[["row"]].min()
    index = first_rows.merge(index[[*_ONE_VALUE, "catch"]], "left", _ONE_VALUE)
    if what == "cpue" and len(index) < len(rows):
        table.notes.append(f"{len(rows):,} rows were made into {len(index):,} mean catch rates.")
    empty = np.union1d(rows["row"][rows["catch"].isna()], index["row"][index["catch"].isna()])
    if len(empty):
        table.notes.append(f"Set aside, with no value: rows {listed(empty)}.")
    names = {"catch": "value", "time": "period" if period else "date"}
    index = index.dropna(subset="catch").rename(columns=names).reset_index(drop=True)
    index.attrs["period"] = period or ""
    return index, what, close_with_notes(table)
