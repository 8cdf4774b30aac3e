"""Reading the small tables of the other models: sexes, catches, ages and effort."""

import itertools
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.account import close_account
from shrimpbayes.reading.layouts import class_of, refuse_further_counts
from shrimpbayes.reading.numerals import is_number
from shrimpbayes.reading.opening import keep_dated_rows, open_table, required_numbers, tidy
from shrimpbayes.reading.quantities import quantity_of, weight_unit
from shrimpbayes.reading.sources import Source
from shrimpbayes.reading.table import Column, Notes, Table, is_empty
from shrimpbayes.reading.totals import drop_statistics, text_columns
from shrimpbayes.wording import counted, listed

#: The year in which dates with no year are taken to start. Neither it nor the next is a leap year.
_STAND_IN_YEAR = 2001


def close_with_notes(table: Table) -> Notes:
    """Close the table's account, and return its notes with a line that says what was read."""
    unused_or_text = {*table.unused(), *text_columns(table)}
    numbers = [c for c in table.columns if c not in unused_or_text]
    numbers = [
        c for c in numbers if c.role not in (*words.CALENDAR_ROLES, "ignored", "serial", "bulk")
    ]
    headers = listed(f'"{column.header}"' for column in numbers if column.header not in table.made)
    source = f", from {headers}" if headers else ""
    table.notes.read = f"Table: {counted(len(table.rows), 'row')}{source}."
    close_account(table)
    table.notes[:] = dict.fromkeys(table.notes)
    return table.notes


def sex_columns(table: Table) -> dict[str, Column]:
    """The column of each sex that has one, by "F" and "M"."""
    by_sex = {
        sex: [
            c
            for c in table.columns
            if words.sex_named_in(c.header) == sex
            and c.role != "ignored"
            and not words.is_subset(c.header)
        ]
        for sex in "FM"
    }
    for sex, columns in by_sex.items():  # "female catch" goes before "female %" or "female F"
        counts = [
            c
            for c in columns
            if "count" in map(words.role, words.tokens(c.header)) or words.sex_of(c.header)
        ]
        by_sex[sex] = [column for column in counts if not _is_share(column)] or columns
        if len(by_sex[sex]) > 1:
            raise InputError(
                f"{table.grid.where} has several columns for one sex:"
                f" {listed(c.header for c in by_sex[sex])}. Keep one."
            )
    return {sex: columns[0] for sex, columns in by_sex.items() if columns}


def _is_share(column: Column) -> bool:
    return any(words.role(word) == "percent" for word in words.tokens(column.header))


def _refuse_weights(table: Table, columns: list[Column]) -> None:
    for column in columns:
        if unit := weight_unit(column.header):
            raise InputError(
                f'{table.grid.where}: "{column.header}" is a weight, in {unit}, and this analysis'
                " needs numbers of animals. Divide each period's catch by the mean weight of its"
                " animals."
            )


def _by_sex(table: Table, dates: Array, what: str) -> tuple[pd.DataFrame, bool]:
    """A table of date, F and M, and whether its values are shares.

    The sexes may have a column each, or stand in one column of sexes.
    """
    if columns := sex_columns(table):
        if what == "number":
            refuse_further_counts(
                table,
                [
                    c
                    for c in table.columns
                    if words.sex_named_in(c.header) and not words.is_subset(c.header)
                ],
            )
        _refuse_weights(table, list(columns.values()))
        table_of = {sex: required_numbers(table, column, what) for sex, column in columns.items()}
        marked = any(
            _is_share(c) or table.test(c, lambda text: "%" in text).any() for c in columns.values()
        )
        return pd.DataFrame({"date": dates, **table_of}), marked
    column = table.find("count", "percent", option="count_column")
    _refuse_weights(
        table, [c for c in table.columns if c.role == "bulk" and not column and what == "catch"]
    )
    sexes = table.sexes()
    values = required_numbers(table, column, what) if column else np.ones(len(dates))
    unsexed = ~np.isin(sexes, ("F", "M"))
    if unsexed.any() and not unsexed.all():
        table.notes.append(f"Set aside, as of neither sex: rows {listed(table.rows[unsexed])}.")
    shares = bool(column and column.role == "percent")
    return pd.DataFrame({"date": dates, **{sex: values * (sexes == sex) for sex in "FM"}}), shares


def has_lengths(source: Source, options: Mapping[str, Any]) -> bool:
    """Whether a file holds lengths, and not only the numbers of each sex.

    Also True if it cannot be opened as a table with dates, so that the reader of lengths may try
    it.
    """
    try:
        table = open_table(source, options, words.is_time, "dates")
    except InputError:
        return True
    if table.grid.transposed:
        return any(class_of(column.header) for column in table.columns)
    lengths = any(
        column.role in words.LENGTH_ROLES
        or words.sexed_length(column.header)
        or is_number(column.header)
        for column in table.columns
    )
    return lengths or bool(options.get("length_column"))


def _sample_size_column(table: Table) -> Column | None:
    if table.options.sample_size:
        return table.named(str(table.options.sample_size), "--sample-size")
    return table.find("sample_size")


def _scaled_to_size(table: Table, counts: pd.DataFrame) -> pd.DataFrame:
    """Whole numbers of F and M, from their shares and each sample's "size"."""
    if not sex_columns(table):
        counts = counts.groupby("date", as_index=False).agg({"F": "sum", "M": "sum", "size": "max"})
    total = counts["F"] + counts["M"]
    size = counts.pop("size").round()
    counts["F"] = (size * counts["F"] / total).fillna(0).round()
    counts["M"] = (size - counts["F"]).where(total > 0, 0)
    return counts


def _add_other_sex(shares: pd.DataFrame) -> None:
    """To a table of one sex's percentages or fractions, add the other sex's."""
    one_sex = shares[shares.columns[1]]
    shares["M" if "F" in shares else "F"] = (100 if one_sex.max() > 1 else 1) - one_sex


def _sample_sizes(table: Table, needed: bool) -> Array | float | None:
    """The animals sexed: one size stated for all samples, a column of sizes, or None.

    A column of counts serves only if sizes are `needed`.
    """
    stated = table.options.sample_size
    if stated is not None and (not isinstance(stated, str) or is_number(stated)):
        size = float(stated or 0)
        table.notes.append(
            f"Each sample is assumed to hold {size:g} animals; the intervals rest on that."
        )
        return size
    column = _sample_size_column(table)
    if column is None and needed:
        column = table.find("count")
    return required_numbers(table, column, "sample size") if column else None


def _as_whole_numbers(table: Table, counts: pd.DataFrame, shares: bool) -> pd.DataFrame:
    """F and M as numbers of animals. Shares and weighted counts are refused without a size."""
    where = table.grid.where
    needs_size = shares or bool((counts[["F", "M"]] % 1 > 0).any(axis=None))
    sizes = _sample_sizes(table, needs_size)
    if sizes is not None:
        return _scaled_to_size(table, counts.assign(size=sizes))
    if needs_size:
        raise InputError(
            f"{where} holds percentages or weighted counts, which do not tell how many animals were"
            ' sexed. Add a column "sample size", or give one size for all with --sample-size.'
        )
    if len(counts) > 2 and (counts["F"] + counts["M"] == 100).all():
        raise InputError(
            f"{where}: every row adds to 100, as percentages do. Give the animals sexed with"
            " --sample-size (100 if they are counts)."
        )
    return counts


def read_sex_counts(source: Source, options: Mapping[str, Any]) -> tuple[pd.DataFrame, Notes]:
    """Date and whole numbers of F and M, with notes."""
    table = open_table(source, options, words.is_time, "dates and numbers of each sex")
    counts, shares = _by_sex(table, keep_dated_rows(table), "number")
    if shares and len(counts.columns) == 2:
        _add_other_sex(counts)
    if len(counts.columns) < 3 or (counts[["F", "M"]] < 0).any(axis=None):
        raise InputError(
            f"{table.grid.where} needs columns of females and of males: counts, or percentages of"
            " up to 100."
        )
    counts = _as_whole_numbers(table, counts, shares)
    return counts.groupby("date", as_index=False)[["F", "M"]].sum(), close_with_notes(table)


def _is_month_day(text: str) -> bool:
    return len(text) == 5 and text[2] == "-" and text.replace("-", "").isdecimal()


def _add_missing_years(table: Table) -> None:
    """Give dates such as 10-05 a year, and start the next year wherever the dates go back."""
    column = table.find("date", option="date_column")
    if not column:
        return
    month_day = table.test(column, _is_month_day)
    if not month_day.any():
        return
    table.keep(month_day, "as not a period")
    texts = table.texts(table.find("date", option="date_column") or column)
    goes_back = [after < before for before, after in itertools.pairwise(texts)]
    years = _STAND_IN_YEAR + np.append(0, np.cumsum(goes_back))
    full = np.array(
        [f"{year}-{text}" for year, text in zip(years, texts, strict=True)], dtype=object
    )
    codes = len(table.grid.texts) + np.arange(len(full))
    table.grid = replace(table.grid, texts=np.append(table.grid.texts, full))
    table.columns = [
        replace(c, codes=codes) if c.header == column.header else c for c in table.columns
    ]
    table.notes.append("Dates with no year were read as month-day.")


def read_catch_by_sex(source: Source, options: Mapping[str, Any]) -> tuple[pd.DataFrame, Notes]:
    """One season's catches in numbers: date, F and M.

    Month-day dates such as 10-05 need no year.
    """
    table = open_table(source, options, words.is_time, "dates and the catch of each sex")
    _add_missing_years(table)
    catches = _by_sex(table, keep_dated_rows(table), "catch")[0]
    if not {"F", "M"} <= set(catches) or not catches["M"].any():
        raise InputError(
            f"{table.grid.where} needs the catch in numbers of males and of females, in a column"
            " each."
        )
    return catches.groupby("date", as_index=False)[["F", "M"]].sum(), close_with_notes(table)


def groups_of(table: Table) -> Array:
    """Each row's group: "F", "M" or "unsexed"; or "all" if the sexes are unknown or pooled."""
    sexes = table.sexes() if not table.options.pool_sexes else np.full(len(table.rows), "")
    return np.where(
        np.isin(sexes, ("F", "M")), sexes, "unsexed" if np.isin(sexes, ("F", "M")).any() else "all"
    )


def kind_of(header: str) -> str | None:
    """What a column holds: a "catch", an "index", an "effort", a survey's "tows", or None."""
    quantity = quantity_of(header)
    if quantity.kind == "effort":
        return "tows" if quantity.unit.name == "tow" else "effort"
    return {"catch": "catch", "rate": "index", "index": "index"}.get(quantity.kind or "")


def has_ages(source: Source, options: Mapping[str, Any]) -> bool:
    try:
        open_table(source, options, lambda cell: words.role(cell) == "age", "ages")
    except InputError:
        return False
    return True


def _is_plus_group(text: str) -> bool:
    ends = class_of(text)
    return ends is not None and ends[1] == np.inf


def read_ages(source: Source, options: Mapping[str, Any]) -> tuple[pd.DataFrame, Notes]:
    """A table of group, age and count, with the reader's notes."""
    table = open_table(source, options, lambda cell: words.role(cell) == "age", "age and count")
    tidy(table, lambda: [c for c in table.columns if c.role == "age"])
    plus = table.test(next(c for c in table.columns if c.role == "age"), _is_plus_group)
    table.keep(~plus, "as a plus group, which holds several ages")
    count = table.find("count", option="count_column")
    if count is None and any(c.role in (None, "bulk") and c.header for c in table.columns):
        raise InputError(
            f"{table.grid.where} has no column of counts. Name it with --count-column."
        )
    ages = required_numbers(table, next(c for c in table.columns if c.role == "age"), "age")
    counts = np.nan_to_num(table.numbers(count, "count")) if count else 1.0
    rows = pd.DataFrame({"group": groups_of(table), "age": ages, "count": counts})
    return rows.groupby(["group", "age"], as_index=False)[["count"]].sum(), close_with_notes(table)


def _is_effort(header: str) -> bool:
    return header == "f" or (kind_of(header) == "effort" and "z" not in words.tokens(header))


def read_effort(source: Source, options: Mapping[str, Any]) -> tuple[pd.DataFrame, Notes]:
    """Effort and Z from each row that has both, with notes. Years are only labels."""
    table = open_table(
        source, options, lambda cell: _is_effort(cell) or cell == "Z", "effort and Z"
    )
    table.columns = [
        replace(c, role="effort") if _is_effort(c.header) and c.role != "ignored" else c
        for c in table.columns
    ]
    if table.find("effort") is None:
        raise InputError(f'{table.grid.where} has no column of effort. Head it "effort".')
    for year in (column for column in table.columns if words.is_time(column.header)):
        table.enter(year.header, "a label")
    tidy(table, lambda: [c for c in table.columns if c.role == "effort"])

    effort = table.peek(next(column for column in table.columns if column.role == "effort"))
    drop_statistics(table, np.zeros(len(effort)), effort)

    def columns() -> dict[str, Column]:
        z = [
            c
            for c in table.columns
            if "z" in words.tokens(c.header) or words.key(c.header).startswith("totalmortality")
        ]
        return {
            "effort": next(c for c in table.columns if c.role == "effort"),
            "Z": z[0] if len(z) == 1 else table.named("Z", "total mortality"),
        }

    table.keep(
        ~np.any([table.test(c, is_empty) for c in columns().values()], axis=0),
        "with no effort or no Z",
    )
    rows = pd.DataFrame({name: table.numbers(column, name) for name, column in columns().items()})
    if (zero := rows["Z"] == 0).any():
        raise InputError(
            f"{table.at(np.argmax(zero))}: Z is zero, which no stock has. Correct it, or empty the"
            " cell."
        )
    return rows, close_with_notes(table)
