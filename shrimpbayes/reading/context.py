"""What a sheet's name and its titles say of the rows below them: a date, a year, a sex."""

import re
from collections.abc import Iterable

import numpy as np

from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.dates import split_date
from shrimpbayes.reading.numerals import is_number
from shrimpbayes.reading.table import Table


def date_in(title: str) -> str | None:
    """The one date, month or year that a title holds."""
    pieces = re.sub(r"[:：()\[\]]|,\s", " ", title[:200]).split()[:20]
    found = []
    start = 0
    while start < len(pieces):
        windows = (
            " ".join(pieces[start:stop]) for stop in range(min(start + 5, len(pieces)), start, -1)
        )
        for window in windows:
            part = split_date(window.strip("_"))
            if (
                part
                and (part.year is None or 1300 < part.year < 2700)
                and not re.fullmatch(r"\d{5}", window)
            ):
                found.append(window)
                start += window.count(" ")
                break
        start += 1
    return found[0] if len(found) == 1 else None


def _is_year(text: str | None) -> bool:
    return bool(text and (part := split_date(text)) and part.month is None)


def _lettered_sexes(table: Table, lines: Iterable[str]) -> bool:
    """Whether the titles or sheets that are one letter are F and M, and so no stations."""
    names = (*table.grid.sheets, *table.grid.texts[:5000], *lines)
    return {words.key(name) for name in names if len(name) == 1 and name.isalpha()} == {"f", "m"}


def add_context(table: Table, titles: list[str], dated: bool) -> None:
    """Give the table columns for what its `titles`, and any further ones among its rows, say.

    With `dated`, its dates stand in its headings.
    """
    filled = np.count_nonzero([column.codes for column in table.columns], axis=0)
    lines = {}
    for entry in (
        np.flatnonzero(filled <= 2)[:20_000]
        if len(table.columns) > 1 or not table.date_columns()
        else ()
    ):
        cells = [
            text for column in table.columns if (text := table.grid.texts[column.codes[entry]])
        ]
        if not any(is_number(cell) and not (_is_year(cell) and len(cells) == 1) for cell in cells):
            lines[int(entry)] = " ".join(cells)
    roles = {column.role for column in table.columns}
    timed = dated or bool(roles & {"date", "month", "quarter", "week"}) or table.options.date_column
    lettered = _lettered_sexes(table, lines.values())

    def date(text: str) -> str | None:
        found = date_in(text)
        # Over a column of years, only a month alone is a date: not "Cape May", or when it was made.
        if "year" in roles and (found != text or re.search(r"\d{4}", text)):
            return None
        return None if _is_year(found) else found

    def year(text: str) -> str | None:
        found = date_in(text)
        return found if _is_year(found) else None

    def sex(text: str) -> str | None:
        return words.sex_titled(text) if lettered or not re.fullmatch("[A-Za-z]", text) else None

    one_year = table.options.year and not any(map(year, [*lines.values(), *table.grid.sheets]))
    readers = {
        "date": None if timed else date,
        "year": None if "year" in roles or one_year else year,
        "sex": None if "sex" in roles or table.options.sex_column else sex,
    }
    spoken = np.zeros(len(table.rows), dtype=bool)
    for role, read in readers.items():
        if read is None or (
            role == "year" and not timed and not any(c.role == "date" for c in table.columns)
        ):
            continue
        first = next((said for said in map(read, titles) if said is not None), None)
        later = {entry: said for entry, line in lines.items() if (said := read(line)) is not None}
        if first is not None or later:
            places = np.searchsorted(list(later), np.arange(len(table.rows)), side="right")
            table.add(f"{role} in the titles", role, [first or "", *later.values()], places)
            spoken[list(later)] = True
            if role == "sex" and first and not later:
                table.notes.append(f"In {table.grid.where}, the title gives the sex as {first}.")
    table.keep(~spoken)
