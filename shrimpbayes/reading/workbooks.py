"""Excel and OpenDocument workbooks, checked for size before they are opened."""

import datetime
import io
import re
import zipfile
import zlib
from dataclasses import replace
from typing import IO, Any
from xml.etree import ElementTree

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook, CellError

from shrimpbayes.errors import InputError
from shrimpbayes.reading import limits
from shrimpbayes.reading.grid import Grid, make_grid

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
_BARE_FORMULA = re.compile(rb'<c (?![^>]*t="str")[^>/]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def cell_text(value: Any) -> str:
    """A typed cell as text that cannot be misread."""
    if isinstance(value, str):
        return value
    if isinstance(value, CellError):
        return value.value
    if value is None or value is pd.NaT or value is pd.NA or value != value:
        return ""
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, float):
        text = f"{value:.15g}"
        return text + "0" if text[-4:-3] == "." else text  # 1.2340 is no thousands separator
    return str(value)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _xlsx_extent(stream: IO[bytes]) -> tuple[int, int, int]:
    """A sheet's numbers of rows and columns, and about how many of its cells are filled."""
    rows = 0
    filled = 0
    letters = {b"A"}
    tail = b""
    while chunk := stream.read(2**22):
        if cells := _FILLED_CELL.findall(tail + chunk):
            names, numbers = zip(*cells, strict=True)
            rows = max(rows, *map(int, set(numbers)))
            letters.update(names)
            filled += len(cells)
        tail = chunk[-200:]
    last = max(letters, key=lambda name: (len(name), name))
    return rows, _column_number(last), filled


def _ods_extent(stream: IO[bytes]) -> tuple[int, int, int]:
    row = 0
    rows, columns = 0, 0
    filled = 0
    for _, element in ElementTree.iterparse(stream):
        if element.tag == _TABLE + "table":
            row = 0
        elif element.tag == _TABLE + "table-row":
            row = row + int(element.get(_TABLE + "number-rows-repeated", 1))
            column = 0
            for cell in element:
                column += int(cell.get(_TABLE + "number-columns-repeated", 1))
                if len(cell) or any(name.endswith("value-type") for name in cell.attrib):
                    rows = max(rows, row)
                    columns = max(columns, column)
                    filled = filled + 1
            element.clear()
    return rows, columns, filled


def check_unpacked(where: str, packed: int, unpacked: int) -> None:
    if unpacked > min(limits.UNPACKED_BYTES, max(limits.UNPACKED_RATIO * packed, 2**24)):
        raise InputError(
            f"{where} unpacks to far more than its size, past the limit for a table of samples. "
            "Copy the table into a new file, or save it as CSV."
        )


def _check_archive(where: str, raw: bytes) -> None:
    """Refuse a workbook that is too large.

    The library lays a sheet out in full, so one far cell could take all the memory.
    """
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        check_unpacked(where, len(raw), sum(item.file_size for item in archive.infolist()))
        for item in archive.infolist():
            with archive.open(item) as stream:  # reading to the end also proves the stated size
                extent = _ods_extent if item.filename == "content.xml" else _xlsx_extent
                rows, columns, filled = extent(stream)
            limits.check_extent(where, rows, columns)
            limits.check_emptiness(where, rows, columns, filled)


def _uncalculated_cells(raw: bytes) -> dict[str, list[tuple[int, int]]]:
    """By sheet of an xlsx file, the formulas with no result. The library gives them as empty."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return {}
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        files = {link.get("Id"): link.get("Target", "").removeprefix("/xl/") for link in links}
        by_sheet: dict[str, list[tuple[int, int]]] = {}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).findall(".//{*}sheet"):
            link = next(value for name, value in sheet.attrib.items() if name.endswith("}id"))
            text = archive.read(f"xl/{files[link]}")
            cells = _BARE_FORMULA.findall(text) if b"</f>" in text else ()
            places = (re.search(rb'r="([A-Z]+)(\d+)"', cell) for cell in cells)
            by_sheet[sheet.get("name", "")] = [
                (int(place[2]) - 1, _column_number(place[1]) - 1) for place in places if place
            ]
    return by_sheet


def _is_ods(raw: bytes) -> bool:
    """Whether a workbook is OpenDocument, whose merged cells the library cannot give."""
    return raw.startswith(b"PK") and "content.xml" in zipfile.ZipFile(io.BytesIO(raw)).namelist()


def _cells(sheet: Any, uncalculated: list[tuple[int, int]], merged: bool) -> list[list[Any]]:
    """A sheet's rows, with errors spelt out, and cells that are merged down repeated."""
    rows = sheet.to_python(skip_empty_area=False, preserve_errors=True)
    for row, column in uncalculated:
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = "#UNCALCULATED"
    for (top, column), (bottom, _) in sheet.merged_cell_ranges if merged else ():
        for row in rows[top + 1 : bottom + 1]:
            # A merged heading must not turn into data, nor a merged count into several.
            if column < min(len(row), len(rows[top])) and _may_repeat(rows[top][column], row):
                row[column] = rows[top][column]
    return list(rows)


def _may_repeat(value: Any, row: list[Any]) -> bool:
    label = not isinstance(value, float) or (value.is_integer() and 1850 < value < 2650)
    return label and any(isinstance(cell, float) for cell in row)


def read_workbook(where: str, raw: bytes, wanted: str | None) -> list[Grid]:
    try:
        if raw.startswith(b"PK"):
            _check_archive(where, raw)
        uncalculated = _uncalculated_cells(raw) if raw.startswith(b"PK") else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        names = book.sheet_names
        chosen = [
            name for name in names if wanted is None or name.casefold() == str(wanted).casefold()
        ]
        chosen = chosen or (names if wanted == "all" else [])
        if not chosen:
            raise InputError(f'{where} has no sheet "{wanted}". Its sheets: {", ".join(names)}.')
        grids = []
        merged = not _is_ods(raw)
        for name in chosen:
            sheet = book.get_sheet_by_name(name, load_merged_cells=merged)
            rows = _cells(sheet, uncalculated.get(name, []), merged)
            label = f'{where}, sheet "{name}"' if len(names) > 1 else where
            grid = make_grid(label, (list(map(cell_text, row)) for row in rows), name)
            grids.append(replace(grid, sheets=tuple(names)))
    except (
        CalamineError,
        zipfile.BadZipFile,
        ElementTree.ParseError,
        zlib.error,
        RuntimeError,
        KeyError,
    ) as error:
        raise InputError(
            f"{where} cannot be opened as a workbook ({error}). If it has a password remove it, "
            "and save it again as .xlsx or CSV."
        ) from None
    except BaseException as error:
        # A panic in the library's Rust is no Exception, and its class cannot be imported.
        if type(error).__name__ not in ("PanicException", "OverflowError"):
            raise
        raise InputError(
            f"{where} has a cell that cannot be read, such as a huge number formatted as a date"
            " (a spreadsheet shows ####). Correct it, or save the sheet as CSV."
        ) from None
    return grids
