"""A fit's arrays in the shape that ArviZ's functions expect."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from shrimpbayes.biology.types import Array

#: The variable of whole samples that stands for a length fit's counts in leave-one-out.
PER_SAMPLE = "mean_length"
_DRAWS = ("chain", "draw")
#: Quantiles of all the lengths together, whose density is the pooled length frequency.
_POOLED = (np.arange(200) + 0.5) / 200
#: A length fit's further predictions, with the table and column of what was observed.
_IN_TABLES = {
    "catch": ("periods", "catch"),
    "females": ("sexes", "F"),
    "sources": ("sources", "observed"),
}


def _varies(array: xr.DataArray) -> xr.DataArray:
    """Whether each entry differs between draws. A missing entry does not."""
    return array.max(_DRAWS) > array.min(_DRAWS)


def _flat(name: str, array: xr.DataArray) -> dict[str, xr.DataArray]:
    """A variable for each group and label that has values, such as "F_month_F_2021-03"."""
    labelled = [dim for dim in array.dims if dim not in _DRAWS]
    variables = {}
    for place in np.ndindex(*(array.sizes[dim] for dim in labelled)):
        entry = array.isel(dict(zip(labelled, place, strict=True)))
        if np.isfinite(entry).all():
            labels = (str(entry[dim].item()) for dim in labelled)
            variables["_".join([name, *labels])] = entry.reset_coords(drop=True)
    return variables


def _trimmed(name: str, array: xr.DataArray) -> dict[str, xr.DataArray]:
    """The variable without the groups and labels whose values are missing or constant.

    A dimension that loses labels is renamed after the variable, since other variables keep the
    whole dimension.
    """
    varies = _varies(array)
    for dim in varies.dims:
        has_values = varies.any([other for other in varies.dims if other != dim]).values
        if not has_values.all():
            array = array.isel({dim: has_values}).rename({dim: f"{name}_{dim}"})
    if np.isfinite(array).all():
        return {name: array}
    by_group = array.dims[2]  # the groups have different years
    return {
        label: values
        for group in array[by_group].values
        for label, values in _trimmed(
            f"{name}_{group}", array.sel({by_group: group}, drop=True)
        ).items()
    }


def without_gaps(draws: xr.Dataset, flat: bool) -> xr.Dataset:
    """The draws as variables that have no NaN, which ArviZ cannot take.

    Unless `flat`, the names from `_flat` are kept as coordinates, which ArviZ's tables pass over.
    """
    variables = dict[str, xr.DataArray]()
    aliases = dict[str, xr.DataArray]()
    for name, array in draws.items():
        if name in ("solution", "M_at_length") or not _varies(array).any():
            continue
        if np.isfinite(array).all():
            variables[str(name)] = array
        elif flat or array.ndim == 3:
            variables |= _flat(str(name), array)
        else:
            variables |= _trimmed(str(name), array)
            aliases |= _flat(str(name), array)
    return xr.Dataset(variables).assign_coords(aliases)


def _pooled_lengths(counts: xr.DataArray, cells: pd.DataFrame) -> xr.DataArray:
    """Quantiles of the lengths of all the samples together, from their counts by cell."""
    edges = np.unique(cells[["lower", "upper"]])
    spread = (edges - cells[["lower"]].to_numpy()) / np.diff(cells[["lower", "upper"]])
    below: Array = counts.values.reshape(-1, len(cells)) @ np.clip(spread, 0, 1)
    lengths = np.array([np.interp(_POOLED * row[-1], row, edges) for row in below])
    leading = counts.dims[:-1]
    return xr.DataArray(
        lengths.reshape(*counts.shape[:-1], -1), dims=(*leading, "length_quantile")
    ).assign_coords({dim: counts[dim] for dim in leading})


def _observed_data(groups: dict[str, xr.Dataset], tables: Mapping[str, pd.DataFrame]) -> xr.Dataset:
    observed = groups.get("observed_data", xr.Dataset())
    predicted = groups.get("posterior_predictive", xr.Dataset())
    for name, (table, column) in _IN_TABLES.items():
        if name in predicted and name not in observed and table in tables:
            observed[name] = predicted[name].dims[-1], tables[table][column].to_numpy()
    return observed


def arviz_groups(
    arrays: Mapping[str, xr.Dataset], tables: Mapping[str, pd.DataFrame], flat: bool
) -> dict[str, xr.Dataset]:
    """ArviZ's groups, in which an observation, its predictions and its likelihood share a name."""
    groups = {
        name: data.copy(deep=True)
        for name, data in arrays.items()
        if name not in ("log_prior", "sampler", "components")
    }
    for name in {"posterior", "prior"} & groups.keys():
        groups[name] = without_gaps(groups[name], flat)
    observed = groups["observed_data"] = _observed_data(groups, tables)
    if "log_likelihood" in groups and PER_SAMPLE in observed:
        groups["log_likelihood"] = groups["log_likelihood"].rename({"counts": PER_SAMPLE})
    for name in {"observed_data", "posterior_predictive", "prior_predictive"} & groups.keys():
        data = groups[name][[key for key in observed if key in groups[name]]]
        if "cells" in tables and "counts" in data:
            data["length"] = _pooled_lengths(data["counts"], tables["cells"])
        groups[name] = data
    return {name: data for name, data in groups.items() if len(data)}
