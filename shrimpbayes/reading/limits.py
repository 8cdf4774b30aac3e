"""The largest inputs that are read. Each is far above real use."""

from shrimpbayes.errors import InputError

FILE_BYTES = 200 * 2**20
UNPACKED_BYTES = 400 * 2**20
#: Real workbooks unpack to 5–20 times their size.
UNPACKED_RATIO = 200
ROWS = 5_000_000
COLUMNS = 6_000
CELLS = 40_000_000
#: The most cells in a workbook's sheet that is nearly all empty.
EMPTY_CELLS = 1_000_000
CLASSES = 5_000
DATES = 5_000
GROUPS = 200
SPAN_YEARS = 75
YEARS = (1850, 2100)


def check_limit(where: str, what: str, count: float, most: float, fix: str) -> None:
    if count > most:
        raise InputError(f"{where} has more {what} than the limit of {most:,.0f}. {fix}")


def check_extent(where: str, rows: int, columns: int) -> None:
    fix = "Delete stray cells far from the table, or split the file."
    check_limit(where, "rows", rows, ROWS, fix)
    check_limit(where, "columns", columns, COLUMNS, fix)
    check_limit(where, "cells (rows × columns)", rows * columns, CELLS, fix)


def check_emptiness(where: str, rows: int, columns: int, filled: int) -> None:
    if rows * columns > max(EMPTY_CELLS, 50 * filled):
        raise InputError(
            f"{where} has a cell far from its table: it reaches row {rows:,} and column"
            f" {columns:,}, and nearly all of that is empty. Ctrl+End finds it. Delete it, or copy"
            " the table into a new file."
        )
