"""Closing a table's account: what was left unused or pooled is checked against what was read.

Where it could change the answer the reader asks. Otherwise it leaves a note.
"""

import re
from dataclasses import dataclass
from itertools import permutations
from typing import Literal

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.numerals import is_number
from shrimpbayes.reading.quantities import is_no_part
from shrimpbayes.reading.roles import distinct
from shrimpbayes.reading.table import Column, Table
from shrimpbayes.wording import listed

_NEVER_GROUPS = ("serial", "clock", "bulk", "ignored", "weight", *words.LENGTH_ROLES)
#: Groups may be pooled if their mean lengths, or their indices, differ by less than this factor.
_ALIKE = {"lengths": 1.15, "index": 2.0}
#: Headings of places, boats and hauls, which divide one stock and so may be pooled.
_PLACE = re.compile(
    r"port|puert|harbo|vessel|boat|ship|barco|embarc|navi|kapal|area|zon|regi|stat|sta\b|sta"
    r" ?n|site"
    r"|haul|tow|trip|sampl|depth|distri|provin|rect|fisher|licen|gear|fleet|observ|cruise"
)
#: Headings of how a catch was reckoned, whose rows are the same animals again.
_RECKONINGS = words.word_set(
    "source, data source, fuente, fonte, variable, element, indicator, estimate, status, version,"
    " catch category"
)
_WEIGHED = re.compile(r"we?i?gh?t|\bwt\b|peso|poids|berat|\bk?g\b|重量")


class PoolingError(InputError):
    """The groups of the column with this heading must not be pooled unasked."""

    def __init__(self, message: str, header: str = "") -> None:
        super().__init__(message)
        self.header = header


@dataclass(frozen=True, eq=False)
class Read:
    """What a reader made of each row."""

    kind: Literal["lengths", "catches", "index"]
    values: Array
    #: Each row's sample: its date or period, with whatever else the reader keeps apart.
    samples: Array
    #: Each row's number of animals, if the table has counts.
    counts: Array | None = None
    by_year: bool = False


def names_a_place(header: str) -> bool:
    return bool(_PLACE.search(words.plain(header)))


def variety(column: Column, samples: Array) -> float:
    """The share of the rows whose cell is new to their sample: 1 if no cell stands twice."""
    return 1 - float(pd.DataFrame({"sample": samples, "cell": column.codes}).duplicated().mean())


def cells_per_sample(column: Column, samples: Array) -> float:
    """How many different cells a sample has, on average."""
    return float(pd.Series(column.codes).groupby(samples).nunique().mean())


def unread_numbers(table: Table) -> list[Column]:
    """The unused columns that hold numbers."""
    columns = []
    for column in table.unused():
        if column.role in ("serial", "clock", "ignored") or words.is_total(column.header):
            continue
        texts = distinct(table, column)[:200]
        if sum(map(is_number, texts)) > len(texts) / 2:
            columns.append(column)
    return columns


def splitting_columns(table: Table) -> list[Column]:
    """The unused columns that divide the rows into a few groups."""
    columns = []
    for column in table.unused():
        if column.role in _NEVER_GROUPS:
            continue
        groups = distinct(table, column)
        is_a_measure = len(groups) > 4 and all(map(is_number, groups))
        if 2 <= len(groups) <= min(12, max(2, len(table.rows) / 2)) and not is_a_measure:
            columns.append(column)
    return columns


def _refuse_means(table: Table, read: Read) -> None:
    """Refuse a table of mean lengths. Classes come again in each sample, and means do not."""
    if read.counts is None or np.median(read.counts) < 5:
        return
    headers = [column.header for column in table.columns]
    spread = any({"sd", "se", "stdev", "std"} & set(words.tokens(text)) for text in headers)
    mean = any(words.is_summary(text) and words.tokens(text)[1:] for text in headers)
    all_differ = len(np.unique(read.values)) > 0.8 * len(read.values) >= 8
    if (spread and mean) or (all_differ and len(np.unique(read.samples)) >= 3 and (spread or mean)):
        raise InputError(
            f"{table.grid.where} seems to hold the mean lengths of groups, and not a length"
            " frequency. Give the animals' own lengths, or their counts by class. If these are"
            " classes, head the column length."
        )


def _refuse_unraised(table: Table, read: Read) -> None:
    """Refuse samples whose rows were measured at different rates, by two columns of weights."""
    weights = [c for c in unread_numbers(table) if _WEIGHED.search(words.plain(c.header))]
    weights = [column for column in weights if variety(column, read.samples) < 0.5]
    for whole, subsample in permutations(weights[:5], 2):
        with np.errstate(divide="ignore", invalid="ignore"):
            rates = pd.Series(table.peek(whole) / table.peek(subsample))
        by_sample = rates.replace([0, np.inf], np.nan).groupby(read.samples)
        if rates.median() >= 1 and (by_sample.max() / by_sample.min()).median() > 1.5:
            raise InputError(
                f'{table.grid.where}: "{whole.header}" over "{subsample.header}" differs within a'
                " sample, so its rows were measured at different rates. Add a column headed raising"
                f' factor, with that ratio; or give --ignore-column "{subsample.header}" to weigh'
                " all alike."
            )


def _contrast(column: Column, read: Read) -> float:
    """The highest group's mean over the lowest's, on the dates that they share if there are any.

    Small groups are left out, since chance could have made their difference. With fewer than two
    groups left, the ratio is one.
    """
    weights = np.ones(len(read.values)) if read.counts is None else read.counts
    usable = (read.values > 0) & np.isfinite(read.values) & (weights > 0)
    rows = pd.DataFrame({"group": column.codes, "sample": read.samples, "weight": weights})[usable]
    rows["sum"] = np.log(read.values[usable]) * rows["weight"]
    shared = rows.groupby("sample")["group"].transform("nunique") > 1
    if shared.any():
        rows = rows[shared]
        sums = rows.groupby("sample")[["sum", "weight"]].transform("sum")
        rows["sum"] -= rows["weight"] * sums["sum"] / sums["weight"]
    elif read.kind == "lengths":  # dates differ in their lengths anyway
        return 1.0
    groups = rows.groupby("group")[["sum", "weight"]].sum()
    groups = groups[groups["weight"] >= max(3 if read.kind == "index" else 20, 0.05 * len(rows))]
    return float(np.exp(np.ptp(groups["sum"] / groups["weight"]))) if len(groups) > 1 else 1.0


def _named_elsewhere(table: Table, codes: Column) -> bool:
    """Whether another column has one name for each code, such as the districts' names."""
    for column in table.columns:
        names = distinct(table, column)
        spelt_out = names and not any(re.fullmatch(r"[\d.,/-]+|[A-Z]{3}", name) for name in names)
        if spelt_out and len(names) < len(table.rows) / 2:
            by_name = pd.Series(codes.codes).groupby(column.codes)
            if by_name.nunique().max() == 1:
                return True
    return False


def _why_not_pooled(table: Table, column: Column, read: Read) -> str:
    """Why the groups of an unused column must not be pooled unasked, or "" if they may be."""
    kinds = distinct(table, column)
    header = words.plain(column.header)
    divides = pd.Series(column.codes).groupby(read.samples).nunique().max() > 1
    numbered = all(re.fullmatch(r"\d+(\.0)?", text) for text in kinds)
    nameless = not names_a_place(column.header) and column.role is None
    if read.kind == "lengths" and {"carapace", "total_length"} <= set(map(words.role, kinds[:12])):
        return "says that the lengths are of different kinds"
    if read.kind == "catches" and divides and column.role is None:
        labels = [text for text in kinds[:50] if not is_number(text)]
        of_boats = len(kinds) > 12 and names_a_place(column.header)
        if words.key(header) in _RECKONINGS or (any(map(is_no_part, labels)) and not of_boats):
            return "divides the rows into kinds that may not add up to one catch"
    if read.by_year and divides and len(kinds) > 1 and read.kind != "index":
        in_order = numbered and sorted(map(float, kinds)) == list(range(1, len(kinds) + 1))
        if (in_order and nameless) or (read.kind == "lengths" and len(kinds) <= 12):
            return "divides the years. If it tells the time, give each row a month or a date"
    if not 2 <= len(np.unique(column.codes)) <= min(12, max(2, len(table.rows) / 2)):
        return ""
    raised = any(
        other.role == "raising" for other in table.columns
    )  # so parts by size are expected
    if read.kind in _ALIKE and not raised and not (numbered and len(kinds) > 4):
        contrast = _contrast(column, read)
        if read.kind == "lengths" and contrast > 5:
            return "divides the rows, and some lengths seem to be in cm, others in mm. Convert them"
        if contrast > _ALIKE[read.kind]:
            compared = (
                "mean lengths" if read.kind == "lengths" else "values, as of two surveys or strata,"
            )
            return f"divides the rows into groups whose {compared} differ {contrast:.1f} times over"
    codes = all(re.fullmatch(r"\d{3,}|[A-Z]{3}", text) for text in kinds)
    unexplained = codes and nameless and divides and not _WEIGHED.search(header)
    if unexplained and len(kinds) > 1 and not _named_elsewhere(table, column):
        return "divides the rows by codes, which may stand for species"
    return ""


def _refuse_pooling(table: Table, read: Read, other_remedy: str) -> None:
    """Ask about an unused column whose groups, if pooled, could change the answer."""
    for column in table.unused():
        if column.role in _NEVER_GROUPS:
            continue
        if why := _why_not_pooled(table, column, read):
            kinds = distinct(table, column)
            raise PoolingError(
                f'{table.grid.where}: "{column.header}" ({listed(kinds, 4)}) {why}. Pick one with'
                f' --where "{column.header}={kinds[0]}"{other_remedy}. To pool them, give'
                f' --ignore-column "{column.header}".',
                column.header,
            )


def close_account(table: Table, read: Read | None = None) -> None:
    """Enter every column in the account."""
    apart = ", or keep them apart with --group-by" if table.groupable else ""
    if read and read.kind == "lengths":
        _refuse_means(table, read)
        if not table.find("raising"):
            _refuse_unraised(table, read)
    if read:
        _refuse_pooling(table, read, apart)
    splitting = splitting_columns(table)
    if read and len(np.unique(read.samples)) == len(read.samples):  # no rows were pooled
        splitting = []
    numeric = [column for column in unread_numbers(table) if column not in splitting]
    for column in table.unused():
        texts = distinct(table, column)
        if column in splitting:
            table.notes.append(
                f'"{column.header}" divides the rows ({listed(texts, 4)}), and they were pooled.'
                f" Pick with --where{apart}."
            )
            table.enter(column.header, "not used; its groups were pooled")
        elif column in numeric:
            table.enter(column.header, "not used, though it holds numbers")
        elif texts or column.header:
            table.enter(column.header, "not used" if texts else "empty")
    if numeric:
        headers = listed(f'"{column.header}"' for column in numeric)
        table.notes.append(f"Columns of numbers that were not used: {headers}.")
