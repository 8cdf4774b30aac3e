"""A survey's index and its error, by period."""

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.reading.account import splitting_columns
from shrimpbayes.reading.records import series, totals
from shrimpbayes.reading.records.amounts import Amounts
from shrimpbayes.reading.records.columns import Roles, heads_fleets
from shrimpbayes.reading.roles import distinct
from shrimpbayes.reading.table import Column, Table
from shrimpbayes.reading.units import conversion, unit_words


def _errors(amounts: Amounts, values: Array, unit: str | None) -> Array:
    """Each row's CV."""
    error, measured = amounts.roles.error, amounts.roles.measured[0]
    if not error:
        return np.full(len(values), np.nan)
    assert amounts.units is not None
    cv, said = amounts.cells(error, "error of the index"), set(unit_words(error.header))
    if said & {"%", "percent", "pct", "rse"}:
        cv = cv / 100
    elif error.statistic == "se" and error.in_logs:
        cv = np.sqrt(np.expm1(np.minimum(cv, 5) ** 2))
    elif error.statistic == "se":
        if error.unclear:
            raise InputError(
                f'{amounts.table.grid.where}: the unit of "{error.header}" is not understood. Give'
                f' it the index\'s unit or %, or give --ignore-column "{error.header}".'
            )
        own = error.unit.multiplier * (conversion(error.unit.name or "", unit or "") or 1)
        has_own = error.unit.name or error.unit.multiplier != 1
        factors = (
            own / error.unit.per_multiplier if has_own else amounts.units.factors(measured, unit)
        )
        cv = cv * factors / np.where(values > 0, values, np.nan)
    elif np.isfinite(cv).any() and np.nanmedian(cv) > 3:
        amounts.table.notes.append(f'"{error.header}" was read as per cent.')
        cv = cv / 100
    series.check_errors(amounts.table, error, cv[cv > 0])
    return np.asarray(cv)


def _strata(table: Table, roles: Roles, keys: pd.DataFrame) -> Column | None:
    """Any column whose parts add up: each has one biomass, and no rate, in every period."""
    index = roles.rate
    if not index or index.kind != "index" or index.per or index.mean or not index.counted_in:
        return None
    for column in splitting_columns(table):
        rows = pd.crosstab(keys["start"], column.codes[keys.index])
        if column.role != "haul" and (rows == 1).all(axis=None):
            return column
    return None


def read_index(
    amounts: Amounts, keys: pd.DataFrame, unit: str | None, stated: bool
) -> tuple[pd.DataFrame, Array]:
    """By period; and each row's value."""
    table, roles = amounts.table, amounts.roles
    for column in (own for own in table.columns if heads_fleets(own.header)):
        if column.role != "ignored" and len(names := distinct(table, column)) > 1:
            raise InputError(
                f'{table.grid.where} has the indices of more than one "{column.header}", each on'
                f' its own scale. Pick one survey with --where "{column.header}={names[0]}".'
            )
    weights = amounts.effort(roles.efforts[0]) if roles.efforts else np.full(len(keys), np.nan)
    if roles.catches:
        values: Array = np.sum([amounts.catch(each, unit) for each in roles.catches], axis=0)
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
    index = totals.averaged(keys.assign(catch=values, effort=weights, cv=cv))
    if len(index) < np.isfinite(values).sum():
        done, strata = "averaged", _strata(table, roles, keys[np.isfinite(values)])
        if strata:
            index["catch"] *= np.isfinite(values).sum() / len(index)
            table.enter(strata.header, "strata, which were added up")
            done = f'added up over "{strata.header}",'
        table.notes.append(
            f"{np.isfinite(values).sum():,} rows were {done} into {len(index):,} periods."
        )
    if unit is None:
        table.notes.append(
            "The index was taken to be in numbers. If it is a weight, put the unit in its"
            ' heading, as in "cpue (kg/h)".'
        )
    return index, values
