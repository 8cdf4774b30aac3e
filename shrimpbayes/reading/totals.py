"""Rows that are totals of other rows. A word such as "Total" points to one; arithmetic decides."""

from itertools import combinations

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.numerals import is_number
from shrimpbayes.reading.table import Column, Table

#: Rows that are the sum in this share of the periods are meant as totals.
_MOST = 0.8
#: With up to this many parts, every subset of them is tried as what a subtotal adds up.
_MOST_PARTS = 10


def _adds_up(total: Array, parts: Array) -> Array:
    """For each period with any value, whether `total` is the sum of `parts`, but for rounding."""
    comparable = np.isfinite(total) & np.isfinite(parts).any(axis=1)
    total = total[comparable]
    added = np.nansum(parts[comparable], axis=1)
    step = next(
        (size for size in (1, 0.1, 0.01) if np.allclose(total, np.round(total / size) * size)), 0
    )
    rounding = np.minimum(step * (parts.shape[1] + 1) / 2, np.maximum(0.05 * total, step / 2))
    equal = np.abs(total - added) <= np.maximum(0.005 * total, rounding)
    return np.asarray(equal[(total > 0) | (added > 0)])


def is_sum(total: Array, parts: Array) -> bool:
    """Whether `total` (by period) is the sum of `parts` (period × part) in most periods."""
    equal = _adds_up(total, parts)
    return bool(len(equal) and equal.mean() >= _MOST)


def _not_the_sum(table: Table, header: str, text: str, when: str) -> InputError:
    return InputError(
        f'{table.grid.where}: the rows "{text}" seem to be totals, but are not the sum of the'
        f' others{when}. Correct them, or pick the rows to read with --where "{header}=…", once for'
        " each."
    )


def _is_whole_sum(table: Table, header: str, text: str, total: Array, parts: Array) -> bool:
    """Whether `total` is the sum of `parts`. Being off in a few periods is refused as a slip."""
    if not is_sum(total, parts):
        return False
    added = np.nansum(parts, axis=1)
    off = np.isfinite(parts).any(axis=1) & (np.abs(total - added) > 0.005 * total)
    if not _adds_up(total, parts).all():
        worst = np.argmax(np.where(off, np.abs(total - added), 0))
        raise _not_the_sum(
            table, header, text, f" where it is {total[worst]:,.10g} and they {added[worst]:,.10g}"
        )
    return True


def _names_a_total(text: str) -> bool:
    if not words.may_sum_up(text):
        return False
    return (
        words.is_summary(text) or words.sex_of(text) == "both" or words.tokens(text)[:1] == ["all"]
    )


def _is_subtotal(total: Array, parts: Array) -> bool:
    """Whether `total` is the sum of some of the `parts`, and not of all."""
    places = range(parts.shape[1])
    if len(places) > _MOST_PARTS or len(total) < 2:
        return False
    subsets = (subset for size in range(1, len(places)) for subset in combinations(places, size))
    agreements = (_adds_up(total, parts[:, list(subset)]) for subset in subsets)
    return any(len(equal) >= _MOST * len(total) and equal.all() for equal in agreements)


def _beside(rows: pd.DataFrame, totals: Array, parts: Array, label: str) -> tuple[Array, Array]:
    """The values of `totals` rows, and of the `parts` by `label` that share their other labels."""
    others = rows.columns.drop(["value", "sample", label])
    shared = [name for name in others if rows[name][totals].isin(rows[name][parts]).all()]
    total = rows[totals].groupby(["sample", *shared])["value"].sum(min_count=1)
    table = rows[parts].groupby(["sample", *shared, label])["value"].sum(min_count=1)
    return total.to_numpy(float), table.unstack(label).reindex(total.index).to_numpy(float)


def _unnamed_totals(
    table: Table, labels: list[Column], rows: pd.DataFrame, remaining: Array
) -> Array:
    """The rows of a label, such as a region's among its ports', that is the sum of the rest."""
    for label, column in zip(rows.columns.drop(["value", "sample"]), labels, strict=True):
        sums = rows["value"][remaining].groupby(rows[label]).sum()
        if len(sums) < 3 or not np.isclose(sums.max(), sums.sum() / 2, rtol=0.1):
            continue
        largest = remaining & (rows[label] == sums.idxmax()).to_numpy()
        total, parts = _beside(rows, largest, remaining & ~largest, label)
        shares = pd.DataFrame(parts).div(total, axis=0)
        varied = len(total) >= 4 and shares.std().max() > 0.02
        if varied and _is_whole_sum(
            table, column.header, table.texts(column)[largest][0], total, parts
        ):
            return largest
    return np.zeros(len(rows), dtype=bool)


def _is_total(table: Table, header: str, text: str, total: Array, parts: Array) -> bool:
    comparable = np.isfinite(total) & np.isfinite(parts).any(axis=1)
    total = total[comparable]
    parts = parts[comparable]
    means = parts / np.isfinite(parts).sum(axis=1, keepdims=True)
    if _is_subtotal(total, parts):
        return True
    if _is_whole_sum(table, header, text, total, parts) or is_sum(total, means):
        return True
    could_be = words.is_total(text) or (parts.shape[1] > 1 and not words.is_statistic(text))
    may_hold_more = could_be and (total >= np.nansum(parts, axis=1)).all()
    if len(total) and (may_hold_more or words.key(text) in ("total", "subtotal")):
        raise _not_the_sum(table, header, text, "")
    return False


def drop_totals(table: Table, samples: Array, labels: list[Column], values: Array) -> None:
    """Set aside the rows that add up others of their `samples`."""
    labels = [column for column in labels if len(np.unique(column.codes)) > 1]
    rows = pd.DataFrame({f"label {i}": column.codes for i, column in enumerate(labels)})
    picked = {
        table.named(name, "--where").header
        for name in table.options.where
        if not words.is_time(name)
    }

    def marks_of(column: Column) -> Array:
        """The codes of the cells that may name a total, and zero elsewhere."""
        if column.header in picked:
            return np.zeros_like(column.codes)
        return np.where(table.test(column, _names_a_total), column.codes, 0)

    marks = pd.DataFrame(
        {name: marks_of(column) for name, column in zip(rows, labels, strict=True)},
        index=range(len(values)),
    )
    rows = rows.reindex(marks.index).assign(value=values, sample=samples)
    marked = marks.any(axis=1).to_numpy()
    is_part = ~marked
    remaining = np.ones(len(rows), dtype=bool)
    alike = table.groups([Column("", marks[name].to_numpy(), None) for name in marks])
    kinds = [np.flatnonzero(alike == kind) for kind in np.unique(alike[marked])]
    # From the smallest, since the gear "Mixed" is a part of the "Total".
    for entries in sorted(kinds, key=lambda entries: rows["value"][entries].mean()):
        of_kind = rows.index.isin(entries)
        place = int(np.argmax(marks.loc[entries[0]] > 0))
        header = labels[place].header
        text = table.texts(labels[place])[entries[0]]
        has_parts = of_kind & rows["sample"].isin(rows["sample"][is_part]).to_numpy()
        if has_parts.any() and _is_total(
            table, header, text, *_beside(rows, has_parts, is_part, f"label {place}")
        ):
            remaining &= ~has_parts
        else:
            is_part = is_part | of_kind
    remaining &= ~_unnamed_totals(table, labels, rows, remaining)
    table.keep(remaining, "as totals")


def drop_statistics(table: Table, samples: Array, values: Array) -> None:
    """Among single animals, set aside a row that is named as a mean or the like, and is one."""
    remaining = np.ones(len(values), dtype=bool)
    for column in text_columns(table):
        marked = table.test(column, words.is_summary)
        if not marked.any():
            continue
        animals = pd.Series(values[~marked])
        names = ["mean", "median", "std", "sem", "sum", "count", "min", "max"]
        by_sample = animals.groupby(samples[~marked]).agg(names)
        for code in np.unique(column.codes[marked]):
            labelled = column.codes == code
            if len(np.unique(samples[labelled])) < labelled.sum():
                continue  # a sample has one mean, so this is a name, such as the ground "SE"
            of_samples = by_sample.reindex(samples[labelled]).to_numpy(float)
            of_all = np.tile(animals.agg(names).to_numpy(float), (labelled.sum(), 1))
            errors = np.abs(np.hstack([of_samples, of_all]) - values[labelled, None])
            rounding = 0.5 if (values[labelled] % 1 == 0).all() else 0.051
            remaining[labelled] &= not (errors <= rounding).all(axis=0).any()
    table.keep(remaining, "as means or totals")


def text_columns(table: Table) -> list[Column]:
    """The columns that may hold a label such as "Total"."""
    return [
        column
        for column in table.columns
        if column.role not in (*words.CALENDAR_ROLES, *words.LENGTH_ROLES, "clock")
        and not all(
            is_number(text) for text in table.grid.texts[pd.unique(column.codes)[:500]] if text
        )
    ]
