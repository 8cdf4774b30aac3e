"""Whether the numbers that were read can be what they were taken for."""

import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.reading import limits
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.account import unread_numbers
from shrimpbayes.reading.quantities import Quantity, quantity_of
from shrimpbayes.reading.records.parts import GEARS
from shrimpbayes.reading.table import Table
from shrimpbayes.wording import listed

_SO_FAR = re.compile(r"[ck]um+ul|\bcum\b|acum|running|to date|so far|ytd|累计")
#: A value this many times all the others, or this far under both its neighbours, may be a slip.
_TOO_LARGE = 30
_TOO_SMALL = 300
#: The CVs that a survey can have.
_LEAST_CV = 0.005
_MOST_CV = 3.0


def _only_rises(values: Array, fewest: int) -> bool:
    """Whether the values rise throughout, or in each season after a fresh start from little."""
    steps = np.diff(values)
    restarts = np.flatnonzero(steps < 0) + 1
    seasons = np.split(values, restarts)
    return bool(
        (values[restarts] < 0.5 * values[restarts - 1]).all()
        and max(map(len, seasons)) >= fewest
        and all(len(season) >= 5 for season in seasons[1:-1])
        and np.mean(steps > 0) > 0.6
        and max(season[-1] / season[0] for season in seasons) >= 3
    )


def _doubt(table: Table, rows: pd.DataFrame, name: str, header: str) -> str:
    """Why a series may not be each period's amount, or "". Very low values get a note."""
    rows = rows[rows[name] > 0]
    values = rows[name].to_numpy()
    yearly = (rows["end"] - rows["start"]).dt.days.median() > 170
    if len(values) < 4:
        return ""
    so_far = bool(_SO_FAR.search(words.plain(header).replace("_", " ")))
    fewest = 12 if yearly else 8
    if _only_rises(values, 3 if so_far else fewest):
        text = f'"{header}" only rises, as a running total does. Give each period\'s own amount'
        if so_far:
            raise InputError(f"{table.grid.where}: {text}.")
        return text
    largest, second = np.sort(values)[[-1, -2]]
    if largest > _TOO_LARGE * second and largest > 10 * _TOO_LARGE * np.median(values):
        when = rows["start"].iloc[values.argmax()]
        return (
            f'under "{header}", the value for {when:%Y-%m} is {largest / second:,.0f} times any'
            " other, as a slip in its unit would be. Correct it"
        )
    around = np.minimum(np.append(values[1:], np.inf), np.append(np.inf, values[:-1]))
    for when in rows["start"][values * _TOO_SMALL < around][:3]:
        table.notes.append(
            f'Under "{header}", the value for {when:%Y-%m} is far below its neighbours. Check it.'
        )
    return ""


def check_series(
    table: Table, rows: pd.DataFrame, name: str, header: str, flag: str, named: bool
) -> None:
    """Ask about a doubtful series by period.

    If the user has `named` its column, leave only a note.
    """
    if doubt := _doubt(table, rows, name, header):
        if not named:
            raise InputError(
                f"{table.grid.where}: {doubt}. If it is right, confirm the column with {flag}."
            )
        table.notes.append(f"In {table.grid.where}, {doubt}.")


def refuse_likelier_column(table: Table, chosen: Quantity, values: Array) -> None:
    """Ask if the chosen column may be a mere label, while an unexplained one is left over."""
    rivals = [
        f'"{column.header}"'
        for column in unread_numbers(table)
        if quantity_of(column.header).kind is None
        and not quantity_of(column.header).statistic
        and column.role is None
        and len(np.unique(column.codes)) > max(3, len(column.codes) / 2)
    ]
    values = values[np.isfinite(values)]
    a_label = len(values) >= 4 and len(np.unique(values)) <= max(1, min(4, len(values) / 4))
    vague = words.may_number_rows(chosen.header)
    if rivals and (a_label or vague):
        why = "hardly varies, as a survey's own number would" if a_label else "may count anything"
        raise InputError(
            f'{table.grid.where}: "{chosen.header}" {why}, and {listed(rivals)} was not used. Name'
            " the column to read with --catch-column."
        )


def refuse_fixed_ratio(table: Table, parts: Sequence[tuple[Quantity, Array]]) -> None:
    """Refuse to add columns that may be one catch, weighed in two ways."""
    for (first, first_catch), (second, second_catch) in combinations(parts[:8], 2):
        both = (first_catch > 0) & (second_catch > 0)
        logs = np.log(first_catch[both] / second_catch[both])
        varies = both.sum() >= 4 and np.log(first_catch[both]).std() > 0.1
        if (
            varies
            and not (first.grade or GEARS.search(first.label))
            and logs.std() < 0.15 * np.log(first_catch[both]).std()
        ):
            raise InputError(
                f'{table.grid.where}: "{first.header}" and "{second.header}" keep a fixed ratio, as'
                " one catch weighed with and without heads would. Name the one to read with"
                ' --catch-column. If they are parts of one catch, name them all, as in "A + B".'
            )


def check_errors(table: Table, error: Quantity, cv: Array) -> None:
    if not np.isfinite(cv).any():
        return
    usual = np.nanmedian(cv)
    if not _LEAST_CV < usual < _MOST_CV:
        raise InputError(
            f'{table.grid.where}: "{error.header}" gives the index a CV of {usual:.2g}, which no'
            " survey has. If it is the error of the log index, head it se_log; if it has its own"
            f' unit, put that in its heading; or give --ignore-column "{error.header}".'
        )


def check_span(table: Table, rows: pd.DataFrame) -> None:
    first, last = rows["start"].min().year, rows["start"].max().year
    if last - first > limits.SPAN_YEARS:
        raise InputError(
            f"{table.grid.where} runs from {first} to {last}, and the limit is {limits.SPAN_YEARS}"
            " years. Correct any mistyped year, or leave out the oldest rows."
        )


def check_increments(table: Table, rows: pd.DataFrame) -> None:
    """Refuse recaptures that look like slips, or swapped columns.

    `rows` has first, second and row.
    """
    usual = np.quantile(rows[["first", "second"]], 0.75)
    slips = (rows[["first", "second"]].max(axis=1) > 4 * usual) | (
        rows["second"] < rows["first"] / 3
    )
    if slips.any():
        row = rows[slips].iloc[0]
        raise InputError(
            f"{table.grid.where}, row {row['row']}: the lengths {row['first']:g} and"
            f" {row['second']:g} look like a typing slip. Correct them, or empty the cell."
        )
    shrunk = int((rows["second"] < rows["first"]).sum())
    if shrunk > max(0.75 * len(rows), 2):
        raise InputError(
            f"{table.grid.where}: {shrunk} of {len(rows)} animals shrank, so the two lengths may be"
            " swapped. Name them with --release-length-column and --recapture-length-column."
        )
