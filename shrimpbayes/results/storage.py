"""The NetCDF file of a fit. docs/results.md gives the format."""

import io
import json
from pathlib import Path
from typing import Any

import h5netcdf
import numpy as np
import pandas as pd
import xarray as xr
from xarray.backends import H5NetCDFStore

from shrimpbayes.errors import InputError
from shrimpbayes.results.files import WAITING, whole_file
from shrimpbayes.results.migration import migrate
from shrimpbayes.results.record import Record

FORMAT_VERSION = 1
_TABLE = "table_"


def _as_dataset(table: pd.DataFrame) -> xr.Dataset:
    def values(column: pd.Series) -> Any:
        return (
            column.to_numpy()
            if column.dtype.kind in "fiubM"
            else np.array(column.astype(str), dtype=object)
        )

    return xr.Dataset({str(name): ("row", values(column)) for name, column in table.items()})


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else str(value)


def as_stored(about: dict[str, Any]) -> Any:
    """The values as they will be once they are saved as JSON and loaded."""
    return json.loads(json.dumps(about, default=_plain))


def write(path: Path, record: Record) -> None:
    arrays = record.arrays
    tables = record.tables
    about = {**record.about, "details": record.details.stored()}
    groups = arrays | {
        _TABLE + name: _as_dataset(table) for name, table in tables.items() if len(table)
    }
    root = xr.Dataset(
        attrs={"shrimpbayes_format": FORMAT_VERSION, "shrimpbayes": json.dumps(about)}
    )
    encoding = {
        group: {
            name: {"zlib": True, "complevel": 1}
            for name, array in data.items()
            if array.size > 20_000 and array.dtype.kind in "iM"
        }
        for group, data in groups.items()
    }
    # The file is made in memory, because HDF5 crashes the process when a disk fills under it.
    # There it needs no lock, and the lock that xarray would ask of a Dask cluster fails.
    content = io.BytesIO()
    with h5netcdf.File(content, "w") as file:
        for group, data in {"": root, **groups}.items():
            store = H5NetCDFStore(file, group=group or None, mode="w", lock=False)
            data.dump_to_store(store, encoding=encoding.get(group))
    with whole_file(path) as partial:
        partial.write_bytes(content.getbuffer())


def read(path: Path) -> Record:
    waiting = path.parent / WAITING / path.name
    if not path.is_file() and waiting.is_file():
        raise InputError(
            f"A command was stopped while it replaced {path}. The earlier fit is whole, in"
            f" {waiting}. `shrimpbayes report {path}` puts it back."
        )
    if not path.is_file():
        raise InputError(f"There is no saved fit at {path}. Check the path.")
    try:
        with xr.open_datatree(path, engine="h5netcdf", decode_timedelta=False) as opened:
            tree = opened.load()
        version = int(tree.attrs["shrimpbayes_format"])
        about = json.loads(tree.attrs["shrimpbayes"])
    except (OSError, ValueError, KeyError, RuntimeError):
        raise InputError(
            f"{path} is not a whole saved fit. Give the fit.nc that a command wrote."
        ) from None
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format {version}, from a later shrimpbayes. Upgrade shrimpbayes to"
            " open it."
        )
    groups = {str(name): node.to_dataset() for name, node in tree.children.items()}
    tables = {
        name.removeprefix(_TABLE): data.to_dataframe().reset_index(drop=True)
        for name, data in groups.items()
        if name.startswith(_TABLE)
    }
    arrays = {name: data for name, data in groups.items() if not name.startswith(_TABLE)}
    migrate(arrays, tables, about)
    return Record.from_json(arrays, tables, about)
