"""R's .rda and .rds files: TropFishR's `lfq` objects, and data frames."""

import bz2
import gzip
import io
import lzma
import warnings
import zoneinfo
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.errors import InputError
from shrimpbayes.reading import limits
from shrimpbayes.reading.workbooks import check_unpacked

_OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open, b"\xfd7": lzma.open}


def _dates(values: Any, attributes: Any = None) -> Any:
    return pd.to_datetime(np.asarray(values, dtype=float), unit="D")


def _times(values: Any, attributes: Any) -> Any:
    """R's date-times in local time. R keeps seconds in UTC, often without the zone."""
    times = pd.to_datetime(np.asarray(values, dtype=float), unit="s", utc=True)
    zone = str(np.ravel(attributes.get("tzone", [""]))[0])
    if zone in zoneinfo.available_timezones():
        return times.tz_convert(zone).tz_localize(None)
    # Times that are all alike, but for summer time, were midnight where they were typed.
    hours = times.dropna().hour
    return (times.round("D") if len(set(hours)) <= 2 else times).tz_localize(None)


def _lfq_table(where: str, lfq: Mapping[str, Any]) -> pd.DataFrame:
    if "dates" not in lfq:
        raise InputError(f"{where}: the lfq object has no dates. Add them in R as lfq$dates.")
    middles = np.asarray(lfq["midLengths"], dtype=float)
    dates = lfq["dates"]
    dates = _dates(dates) if np.asarray(dates).dtype.kind in "fi" else dates
    catch = np.asarray(lfq["catch"], dtype=float).reshape(len(middles), -1)
    if catch.shape[1] != len(dates):
        raise InputError(f"{where}: the lfq object's catch must have one column for each date.")
    table = pd.DataFrame(catch, columns=list(dates))
    table.insert(0, "midlength", middles)
    return table


def read_r(where: str, raw: bytes) -> dict[str, pd.DataFrame]:
    """Every table in the file, by the name of its object."""
    import rdata  # it loads xarray, which other files do not need

    try:
        unpacked = raw
        if raw[:2] in _OPENERS:
            with _OPENERS[raw[:2]](io.BytesIO(raw)) as stream:
                unpacked = stream.read(min(limits.UNPACKED_BYTES, 2**24 + 200 * len(raw)) + 1)
            check_unpacked(where, len(raw), len(unpacked))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of classes that it leaves as plain lists
            classes = {**rdata.conversion.DEFAULT_CLASS_MAP, "Date": _dates, "POSIXct": _times}
            loaded = rdata.conversion.convert(rdata.parser.parse_data(unpacked), classes)
        several = isinstance(loaded, Mapping) and "midLengths" not in loaded
        tables = {}
        for name, item in (loaded if several else {"": loaded}).items():
            if isinstance(item, pd.DataFrame):
                tables[str(name)] = item
            elif isinstance(item, Mapping) and {"midLengths", "catch"} <= item.keys():
                tables[str(name)] = _lfq_table(where, item)
    except InputError:
        raise
    except Exception as error:  # the parser has no error class of its own
        raise InputError(
            f"{where} cannot be read as R data ({error}). Save it with saveRDS."
        ) from None
    if not tables:
        raise InputError(f"{where} holds no lfq object or data frame. Save one with saveRDS.")
    return tables
