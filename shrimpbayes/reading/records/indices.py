"""A survey's index and its error, by period."""

import re

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.account import splitting_columns, unread_numbers
from shrimpbayes.reading.records import series, totals
from shrimpbayes.reading.records.amounts import Amounts
from shrimpbayes.reading.records.columns import Roles, heads_fleets
from shrimpbayes.reading.roles import distinct
from shrimpbayes.reading.table import Column, Table
from shrimpbayes.reading.totals import text_columns
from shrimpbayes.reading.units import factor_into, unit_words
from shrimpbayes.wording import listed

_STRATA = re.compile(r"strat|estrat|area|zon|regi|depth|profund|divis|sector|ground|gsa")
_AN_AREA = re.compile(r"^(?!.*swept).*(area|superficie|surface).*(km2|nmi?2|ha)\b")


def _errors(amounts: Amounts, values: Array, unit: str | None) -> Array:
    """Each row's CV."""
    error = amounts.roles.error
    measured = amounts.roles.measured[0]
    if not error:
        return np.full(len(values), np.nan)
    assert amounts.units is not None
    cv = amounts.cells(error, "error of the index")
    error_words = set(unit_words(error.header))
    if error_words & {"%", "percent", "pct", "rse"}:
        cv = cv / 100
    elif error.statistic == "se" and error.in_logs:
        cv = np.sqrt(np.expm1(np.minimum(cv, 5) ** 2))
    elif error.statistic == "se":
        if error.unclear:
            raise InputError(
                f'{amounts.table.grid.where}: the unit of "{error.header}" is not understood. Give'
                f' it the index\'s unit or %, or give --ignore-column "{error.header}".'
            )
        factors: Array | float
        if error.unit.name or error.unit.multiplier != 1:
            factors = (
                error.unit.multiplier
                * factor_into(error.unit.name, unit)
                / error.unit.per_multiplier
            )
        else:
            factors = amounts.units.factors(measured, unit)
        cv = cv * factors / np.where(values > 0, values, np.nan)
    elif np.isfinite(cv).any() and np.nanmedian(cv) > 3:
        amounts.table.notes.append(f'"{error.header}" was read as per cent.')
        cv = cv / 100
    series.check_errors(amounts.table, error, cv[cv > 0])
    return np.asarray(cv)


def _dividing_columns(table: Table, groups: Array) -> list[Column]:
    """The unused columns of labels that tell apart the rows of one group."""
    labels = [*splitting_columns(table), *(c for c in text_columns(table) if c in table.unused())]
    return [
        column
        for column in dict.fromkeys(labels)
        if len(np.unique(table.groups([column], within=groups))) > len(np.unique(groups))
    ]


def _with_parts_added(table: Table, roles: Roles, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows, added up into one for each haul where its sexes or grades have a row each."""
    parts = [c for c in table.columns if roles.divides_a_catch(c) and len(np.unique(c.codes)) > 1]
    if not parts:
        return rows
    dates = rows.groupby([*totals.PERIOD, "date"]).ngroup().to_numpy()
    labels = [c for c in table.columns if c.role == "haul"] + _dividing_columns(table, dates)
    hauls = table.groups([column for column in labels if column not in parts], within=dates)
    table.notes.append(f"The rows were added up over {listed(c.header for c in parts)}.")
    for column in parts:
        table.enter(column.header, "parts, which were added up")
    by_haul = rows.assign(variance=(rows["cv"] * rows["catch"]) ** 2).groupby(hauls)
    sums = by_haul[["catch", "variance"]].transform("sum", min_count=1)
    whole = rows.assign(catch=sums["catch"], cv=np.sqrt(sums["variance"]) / sums["catch"])
    return whole[~pd.Series(hauls).duplicated().to_numpy()]


def _strata(table: Table, roles: Roles, rows: pd.DataFrame, periods: Array) -> Column | None:
    """The column of strata, if each stratum has a biomass. Other groups' biomasses are refused."""
    dividing = [c for c in _dividing_columns(table, periods) if not roles.divides_a_catch(c)]
    strata = [column for column in dividing if _STRATA.search(words.plain(column.header))]
    index = roles.rate
    by_haul = any(column.role == "haul" for column in table.columns)
    if (
        index
        and index.kind == "index"
        and index.counted_in
        and not (index.per or index.mean or by_haul)
    ):
        for column in (*strata, *dividing):
            once = (
                not rows.assign(label=column.codes[rows.index])
                .duplicated([*totals.PERIOD, "label"])
                .any()
            )
            if once and column in strata:
                return column
            if once:
                kinds = distinct(table, column)
                raise InputError(
                    f'{table.grid.where}: each "{column.header}" ({listed(kinds, 4)}) has its own'
                    f' "{index.header}". Pick one with --where "{column.header}={kinds[0]}"; or if'
                    ' they are parts that add up, head the column "stratum".'
                )
    for column in unread_numbers(table) if strata else ():
        if _AN_AREA.search(words.plain(column.header)):
            raise InputError(
                f'{table.grid.where}: the strata differ in "{column.header}", so their plain mean'
                " is not the survey's. Give each period's stratified mean, or each stratum's"
                f' biomass; or give --ignore-column "{column.header}" to weigh all rows alike.'
            )
    return None


def _by_period(table: Table, roles: Roles, rows: pd.DataFrame) -> pd.DataFrame:
    periods = rows.groupby(totals.PERIOD).ngroup().to_numpy()
    rows = _with_parts_added(table, roles, rows)
    with_value = rows.dropna(subset="catch")
    if not rows.duplicated(totals.PERIOD).any():
        return totals.mean_index(rows)
    strata = _strata(table, roles, rows, periods)
    if strata is None:
        index = totals.mean_index(rows)
        table.notes.append(f"{len(with_value):,} rows were averaged into {len(index):,} periods.")
        return index
    table.enter(strata.header, "strata, which were added up")
    everywhere = len(np.unique(strata.codes[with_value.index]))
    whole = with_value.groupby(totals.PERIOD)["catch"].transform("size") == everywhere
    if not whole.all():
        table.notes.append(
            f'Set aside, as a "{strata.header}" is missing: the survey of'
            f" {listed(with_value['start'][~whole].dt.strftime('%Y-%m').unique())}."
        )
    index = totals.mean_index(with_value[whole].assign(effort=np.nan))
    table.notes.append(f'The rows were added up over "{strata.header}".')
    return index.assign(catch=index["catch"] * everywhere)


def read_index(
    amounts: Amounts, keys: pd.DataFrame, unit: str | None, stated: bool
) -> tuple[pd.DataFrame, Array]:
    """The index by period, and each row's value."""
    table = amounts.table
    roles = amounts.roles
    for column in (candidate for candidate in table.columns if heads_fleets(candidate.header)):
        names = distinct(table, column)
        if column.role != "ignored" and len(names) > 1:
            raise InputError(
                f'{table.grid.where} has the indices of more than one "{column.header}", each on'
                f' its own scale. Pick one survey with --where "{column.header}={names[0]}".'
            )
    weights = amounts.effort(roles.efforts[0]) if roles.efforts else np.full(len(keys), np.nan)
    if roles.catches:
        values: Array = np.sum([amounts.catch(catch, unit) for catch in roles.catches], axis=0)
        over = f' over "{roles.efforts[0].header}"' if roles.efforts else ""
        values = values / np.where(weights > 0, weights, np.nan) if roles.efforts else values
        note = f'"{roles.catches[0].header}"{over} was read as a survey\'s index.'
        if not stated:
            note += (
                " That says nothing of F. If it is a fishery's catch, give its unit with"
                " --catch-unit."
            )
        table.notes.append(note)
    elif roles.rate:
        values = amounts.rate(unit)
    else:
        raise InputError(f"{table.grid.where} has no index. Name its column with --catch-column.")
    cv = _errors(amounts, values, unit)
    index = _by_period(table, roles, keys.assign(catch=values, effort=weights, cv=cv))
    if unit is None:
        table.notes.append(
            "The index was taken to be in numbers. If it is a weight, put the unit in its"
            ' heading, as in "cpue (kg/h)".'
        )
    return index, values
