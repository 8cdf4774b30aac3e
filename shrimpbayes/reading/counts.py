"""How many animals each row of lengths stands for, and whether a column can be that."""

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError, check_between
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.account import cells_per_sample, names_a_place, unread_numbers, variety
from shrimpbayes.reading.numerals import is_number
from shrimpbayes.reading.roles import is_serial
from shrimpbayes.reading.table import Column, Table, is_empty
from shrimpbayes.typed import typed_number
from shrimpbayes.wording import listed

#: All that is read of a row, but for its count.
_KEYS = ["date", "sex", "group", "haul", "stage", "low"]
_ONE_EACH = "give --count-column none if each row is one animal"


def take_total_as_count(table: Table, length: Column) -> None:
    """If there are no other counts, take each class's "Total" or "number measured" as its count."""
    totals = [c for c in table.columns if c.role is None and words.is_total(c.header)]
    sizes = [c for c in table.columns if c.role == "sample_size"]
    if sizes and not table.options.sample_size:
        samples = table.groups(
            [c for c in table.columns if c.role in (*words.CALENDAR_ROLES, "sex", "haul")]
        )
        totals += [column for column in sizes if cells_per_sample(column, samples) > 3]
    if len(totals) != 1 or table.options.count_column or table.find("count", "percent"):
        return
    values = table.peek(totals[0])
    keys = [c for c in table.columns if c is not totals[0] and c.role not in ("serial", "weight")]
    once = len(np.unique(table.groups(keys))) == len(values)
    may_be_total_length = (values > table.peek(length)).all()
    if (
        once
        and not (values % 1 > 0).any()
        and np.isfinite(values).any()
        and not may_be_total_length
    ):
        table.recast(totals[0], "count")


def count_column(table: Table) -> Column | None:
    if table.options.count_column == "none":
        return None
    if table.find("percent") and not table.options.count_column:
        # Beside percentages, "n" is the sample's size if it repeats, and else the counts.
        count = table.find("count", option="count_column")
        if count:
            by_sample = pd.Series(count.codes).groupby([table.dates()[0], table.sexes()])
            if by_sample.nunique().max() > 1:
                return count
        return table.find("percent")
    return table.find("count", option="count_column")


def raise_counts(table: Table, rows: pd.DataFrame, factors: Column) -> None:
    """Weigh each row by its raising factor, and keep each sample at its number measured."""
    raised = rows["count"] * table.numbers(factors, "raising factor")
    if (missing := raised.isna() & (rows["count"] > 0)).any():
        raise InputError(
            f"{table.at(np.argmax(missing))}: the raising factor is missing. Fill it in, with 1"
            f' where all were measured, or give --ignore-column "{factors.header}".'
        )
    by_sample = rows.assign(raised=raised).groupby(["date", "group"])
    measured = by_sample["count"].transform("sum")
    total = by_sample["raised"].transform("sum")
    rows["count"] = (raised * measured / total).fillna(0).round(9)
    table.notes.append(
        f'Counts were weighed by "{factors.header}", and each sample was then scaled back to its'
        " number of animals measured."
    )


def _stated_size(stated: float | str) -> float:
    try:
        size = typed_number(stated, large=True) if isinstance(stated, str) else stated
    except ValueError:  # such as "50%"
        size = np.nan
    check_between("--sample-size", size, 1, 1e9)
    return float(size)


def _sample_sizes(table: Table, count: Column | None, shares: bool) -> Array | None:
    stated = table.options.sample_size
    if stated is not None and (not isinstance(stated, str) or is_number(stated)):
        return np.full(len(table.rows), _stated_size(stated))
    column = table.named(stated, "--sample-size") if stated else table.find("sample_size")
    if column is None and shares:
        column = next(
            (c for c in table.columns if c.role in ("animals", "count") and c is not count), None
        )
    return None if column is None else table.numbers(column, "sample size")


def scale_to_animals(table: Table, rows: pd.DataFrame, count: Column) -> bool:
    """Turn percentages or raised counts into animals, where the number measured is known."""
    sums = {
        keys: rows.groupby(list(keys))["count"].transform("sum")
        for keys in (("date", "group", "sex"), ("date", "group"))
    }
    fractional = bool((rows["count"] % 1 > 0).any())
    whole = [
        keys
        for keys, total in sums.items()
        if any(np.allclose(total[total > 0], full, rtol=0.015) for full in (1, 100))
    ]
    marked = count.role == "percent" or bool(table.test(count, lambda text: "%" in text).any())
    sizes = _sample_sizes(table, count, marked or bool(whole))
    if sizes is None:
        if marked or (whole and fractional):
            raise InputError(
                f"{table.grid.where} holds percentages, which do not tell how many animals were"
                ' measured. Add a row or column "sample size", or give one size for all with'
                " --sample-size."
            )
        return False
    varies = pd.Series(sizes).groupby([rows["date"], rows["group"]]).nunique().max() > 1
    if whole:
        keys = whole[0]
    elif varies:
        keys = ("date", "group", "sex")
    else:
        keys = ("date", "group")
    by_sample = pd.Series(sizes).groupby([rows[key] for key in keys])
    measured = by_sample.transform("max")
    total = sums[keys]
    if (bad := (total > 0) & (~(measured > 0) | (by_sample.transform("min") != measured))).any():
        raise InputError(
            f"{table.at(np.argmax(bad))}: this sample needs one sample size, above zero."
            " Correct it."
        )
    rows["count"] = (rows["count"] * measured / total).fillna(0).round(9)
    table.notes.append("Each sample was scaled to its number of animals measured.")
    return True


def counts_of_samples(table: Table, rows: pd.DataFrame, count: Column) -> bool:
    """Whether a "count" is one number for each whole sample, such as its catch or its size."""
    keys = [rows["date"], rows["group"], *([rows["haul"]] if "haul" in rows else [])]
    by_sample = pd.Series(count.codes).groupby(keys)
    if table.options.count_column or count.header in table.made or by_sample.nunique().max() > 1:
        return False
    if by_sample.size().median() < 4 or len(np.unique(count.codes)) < 2:
        return False
    if not rows.duplicated(["date", "group", "sex", "low"]).any():
        if words.key(count.header).startswith(("count", "freq")):
            return False
        raise InputError(
            f'{table.grid.where}: "{count.header}" is the same all through each sample. If it does'
            " count each row's animals, name it with --count-column; if each row is one animal,"
            " give --count-column none."
        )
    table.recast(count, "ignored", "one number for each whole sample")
    return True


def read_counts(table: Table, count: Column) -> Array:
    values = np.nan_to_num(table.numbers(count, "count"))
    if (unknown := table.test(count, lambda text: text.casefold() in words.MISSING)).any():
        rows = listed(np.unique(table.rows[unknown]))
        table.notes.append(f"Missing counts were read as zero in {table.grid.where}, rows {rows}.")
    return values


def _only_rise(rows: pd.DataFrame, values: Array, samples: Array) -> bool:
    """Whether the values rise with length in every sample, as a cumulative frequency does."""
    rows = rows.assign(value=values, sample=samples).sort_values("low")
    by_sample = rows[rows["value"] > 0].groupby(["sample", *rows.columns.intersection(["haul"])])
    steps = by_sample["value"].diff().dropna()
    enough = len(steps) >= 8 and by_sample.size().median() >= 4
    return bool(enough and (steps >= 0).all() and (steps > 0).mean() > 0.5)


def check_counts(table: Table, rows: pd.DataFrame, count: Column, samples: Array) -> None:
    """Ask if the counts may be something else, unless the user has named their column."""
    if table.options.count_column:
        return
    where = table.grid.where
    name = "" if count.header in table.made else f' under "{count.header}"'
    if _only_rise(rows, rows["count"].to_numpy(), samples):
        raise InputError(
            f"{where}: in every sample the count{name} only rises with length, as a cumulative"
            " frequency does. Give each class's own count; or if these are right, confirm them"
            f' with --count-column "{count.header}".'
        )
    repeated = rows.duplicated(list(rows.columns.intersection(_KEYS))).any()
    single_animals = repeated or rows["low"].nunique() > min(len(rows) / 2, 70)
    all_differ = variety(count, samples) == 1 and len(rows) >= 8 * len(np.unique(samples))
    if single_animals and all_differ and words.may_number_rows(count.header):
        raise InputError(
            f'{where}: "{count.header}" differs in every row, as each animal\'s own number would.'
            f" If it does hold counts, name it with --count-column; or {_ONE_EACH}."
        )


def _may_be_counts(table: Table, column: Column, rows: pd.DataFrame, samples: Array) -> bool:
    """Whether an unused column may be counts: whole numbers that vary, with a further sign."""
    if not table.test(column, lambda text: text.isdecimal() or is_empty(text)).all():
        return False
    hauls = table.groups([*table.date_columns(), *(c for c in table.columns if c.role == "haul")])
    if cells_per_sample(column, hauls) <= 1.5 or is_serial(table, column):
        return False
    if words.may_count(column.header):
        return True
    is_a_tag = len(np.unique(column.codes)) > 0.9 * len(rows) > 20
    if names_a_place(column.header) or is_a_tag:
        return False
    if words.says_number(column.header) or (rows["high"] > rows["low"]).any():
        return True
    # In a table of classes, each class stands once in the block of a station or a boat.
    others = [c for c in table.unused() if c is not column and variety(c, samples) < 1 / 3]
    blocks = rows[rows.columns.intersection(_KEYS)].assign(block=table.groups(others))
    in_classes = len(rows) > max(50, 3 * rows["low"].nunique())
    has_one = np.nanmin(table.peek(column)) <= 1
    return bool(in_classes and has_one and blocks.duplicated().mean() <= 0.02)


def refuse_unread_counts(table: Table, rows: pd.DataFrame, samples: Array) -> None:
    """Ask about an unused column that may be counts, lest classes pass for single animals."""
    unread = [c for c in unread_numbers(table) if c.role in (None, "bulk", "sample_size")]
    unread += [c for c in table.unused() if c.role is None and words.is_total(c.header)]
    likely = [column for column in unread if _may_be_counts(table, column, rows, samples)]
    once = rows.duplicated(list(rows.columns.intersection(_KEYS))).mean() <= 0.02
    in_classes = len(rows) / rows["low"].nunique() >= 0.5 * rows["date"].nunique()
    possible = [c for c in unread if once and in_classes and c.role != "sample_size"]
    if candidates := (likely or possible)[:3]:
        headers = " or ".join(f'"{column.header}"' for column in candidates)
        if _only_rise(rows, table.peek(candidates[0]), samples):
            raise InputError(
                f"{table.grid.where}: {headers} only rises with length, as a cumulative frequency"
                f" does. Give each class's own count, or {_ONE_EACH}."
            )
        raise InputError(
            f"{table.grid.where}: {headers} may hold the number of animals in each row. Say so with"
            f" --count-column, or {_ONE_EACH}."
        )
