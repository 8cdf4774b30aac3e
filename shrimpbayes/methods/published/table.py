"""A table of published estimates, with a row for each stock or sex."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.priors.species import find_taxon
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.opening import open_table
from shrimpbayes.reading.sources import Source
from shrimpbayes.reading.table import Column, Table
from shrimpbayes.wording import listed

_NUMBERS = ("K", "Z", "Z_low", "Z_high", "temperature", "tl_intercept_mm", "tl_slope", *"MFE")
_TEXTS = ("stock", "name", "measure", "sex", "species", "area", "source", "prior_M", "M_prior")
#: Such as "_f" or " (males)" at the end of a name.
_SEX_SUFFIX = re.compile(r"[\W_]+(f|m|females?|males?)\W*$", re.IGNORECASE)


@dataclass
class Row:
    #: The row's number in the file, and its place in words, for messages.
    number: int
    place: str
    #: What the table says of this stock, by the names of `_NUMBERS` and `_TEXTS`.
    cells: dict[str, Any]
    #: The `cells` as they are written in the table.
    texts: dict[str, str]
    #: The arguments for `published`.
    arguments: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def _numbers(table: Table, column: Column) -> Array:
    numerals = table.numerals(column)
    return table.parse(column, lambda text: numerals.parse(text) if text else np.nan, "a number")


def _cells(table: Table, unit: str) -> tuple[list[Row], list[str]]:
    """Each row with its cells that are not empty, and the headings that are not used."""
    columns = {words.key(column.header): column for column in table.columns}
    rows = [Row(int(number), table.at(i), {}, {}) for i, number in enumerate(table.rows)]
    for name in (f"Linf_{unit}", *_NUMBERS, *_TEXTS):
        if (column := columns.pop(words.key(name), None)) is None:
            continue
        values = table.texts(column)
        if name not in _TEXTS:
            values = _numbers(table, column)
        for row, value, text in zip(rows, values, table.texts(column), strict=True):
            if value if name in _TEXTS else np.isfinite(value):
                row.cells[name] = str(value) if name in _TEXTS else float(value)
                row.texts[name] = str(text)
    return rows, [column.header for column in columns.values() if column.header]


def _fill(row: Row, unit: str, measure: str | None) -> None:
    cells = row.cells
    z = row.cells.get("Z")
    if cells.keys() & {"Z_low", "Z_high"}:
        z = tuple(cells.get(name, np.nan) for name in ("Z", "Z_low", "Z_high"))
    line = cells.get("tl_intercept_mm", np.nan), cells.get("tl_slope")
    prior = cells.get("prior_M") or cells.get("M_prior")
    sex = words.sex_of(cells.get("sex", ""))
    row.arguments = {
        "Linf": cells.get(f"Linf_{unit}", np.nan),
        "K": cells.get("K", np.nan),
        "Z": z,
        "measure": cells.get("measure", measure or "").casefold(),
        "unit": unit,
        "temperature": cells.get("temperature"),
        "total_length": line if "tl_slope" in cells else None,
        "priors": {"M": prior} if prior else None,
        "printed": {name: cells[name] for name in "MFE" if name in cells},
        "sex": sex if sex in ("F", "M") else None,
        "name": cells.get("stock") or cells.get("name") or f"row {row.number}",
    }
    if "M" in cells and not prior:
        row.notes.append(
            "A paper's own M is shown beside ours, and is not used. To use it, give a range in a"
            " column prior_M."
        )
    if "species" in cells:
        try:
            row.arguments["species"] = find_taxon(cells["species"]).asked
        except InputError:
            row.notes.append(f'The species "{cells["species"]}" is not known, and was not used.')


def _stock_of(first: Row, second: Row) -> str | None:
    """The name of the stock, if two neighbouring rows are its sexes."""
    sexes = {row.arguments["sex"] for row in (first, second)}
    about = ("species", "area", "source", "measure")
    if sexes != {"F", "M"} or any(first.cells.get(key) != second.cells.get(key) for key in about):
        return None
    if first.cells.keys() & {"stock", "name"}:
        stems = {_SEX_SUFFIX.sub("", row.arguments["name"]) for row in (first, second)}
        return stems.pop() if len(stems) == 1 else None
    rows = f"rows {first.number}–{second.number}"
    return f"{first.cells['area']}, {rows}" if "area" in first.cells else rows


def _pair_sexes(rows: list[Row]) -> None:
    for first, second in pairwise(rows):
        stock = None if "stock" in first.arguments else _stock_of(first, second)
        if stock:
            same_name = first.arguments["name"] == second.arguments["name"]
            for row in (first, second):
                row.arguments["stock"] = stock
                row.arguments["name"] += f" {row.arguments['sex']}" if same_name else ""


def read_rows(source: Source, measure: str | None, options: Mapping[str, Any]) -> list[Row]:
    table = open_table(
        source,
        options,
        lambda cell: words.key(cell) in ("linfmm", "linfcm"),
        "Linf_mm (or Linf_cm), K, Z and measure",
    )
    table.select()
    keys = {words.key(column.header) for column in table.columns}
    if "k" not in keys:
        raise InputError(f"{table.grid.where} needs a column K.")
    if "measure" not in keys and not measure:
        raise InputError(
            f"{table.grid.where} does not say what was measured. Add a column measure, with"
            " carapace or total, or give --measure."
        )
    unit = "mm" if "linfmm" in keys else "cm"
    rows, unused = _cells(table, unit)
    for row in rows:
        _fill(row, unit, measure)
        if unused:
            row.notes.append(f"These columns of the table were not used: {listed(unused, 20)}.")
    _pair_sexes(rows)
    names = [row.arguments["name"] for row in rows]
    for place, row in enumerate(rows):
        if names[place] in names[:place]:
            raise InputError(
                f'{row.place}: the name "{names[place]}" is used twice. Give each stock its own.'
            )
    return rows
