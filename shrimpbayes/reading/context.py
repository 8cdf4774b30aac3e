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
    dates = []
    start = 0
    while start < len(pieces):
        windows = (
            " ".join(pieces[start:stop]) for stop in range(min(start + 5, len(pieces)), start, -1)
        )
        for window in windows:
            date = split_date(window.strip("_"))
            if (
                date
                and (date.year is None or 1300 < date.year < 2700)
                and not re.fullmatch(r"\d{5}", window)
            ):
                dates.append(window)
                start += window.count(" ")
                break
        start += 1
    return dates[0] if len(dates) == 1 else None


def _is_year(text: str | None) -> bool:
    date = split_date(text) if text else None
    return date is not None and date.month is None


def _lettered_sexes(table: Table, lines: Iterable[str]) -> bool:
    """Whether the only titles or sheets of one letter are F and M, and so are no stations."""
    names = (*table.grid.sheets, *table.grid.texts[:5000], *lines)
    return {words.key(name) for name in names if len(name) == 1 and name.isalpha()} == {"f", "m"}


def _titles_among_rows(table: Table) -> dict[int, str]:
    """By entry, the text of each row that is a title and not data."""
    if len(table.columns) <= 1 and table.date_columns():
        return {}
    filled = np.count_nonzero([column.codes for column in table.columns], axis=0)
    lines = {}
    for entry in np.flatnonzero(filled <= 2)[:20_000]:
        texts = (table.grid.texts[column.codes[entry]] for column in table.columns)
        cells = [text for text in texts if text]
        is_lone_year = len(cells) == 1 and _is_year(cells[0])
        if is_lone_year or not any(map(is_number, cells)):
            lines[int(entry)] = " ".join(cells)
    return lines


def add_context(table: Table, titles: list[str], dated: bool) -> None:
    """Give the table columns for what its `titles`, and any further ones among its rows, say.

    With `dated`, its dates stand in its headings.
    """
    lines = _titles_among_rows(table)
    roles = {column.role for column in table.columns}
    timed = dated or bool(roles & {"date", "month", "quarter", "week"}) or table.options.date_column
    lettered = _lettered_sexes(table, lines.values())

    def date(text: str) -> str | None:
        title_date = date_in(text)
        # Over a column of years, a title dates rows only if it is a bare month, unlike "Cape May".
        if "year" in roles and (title_date != text or re.search(r"\d{4}", text)):
            return None
        return None if _is_year(title_date) else title_date

    def year(text: str) -> str | None:
        title_date = date_in(text)
        return title_date if _is_year(title_date) else None

    def sex(text: str) -> str | None:
        return words.sex_titled(text) if lettered or not re.fullmatch("[A-Za-z]", text) else None

    one_year = table.options.year and not any(map(year, [*lines.values(), *table.grid.sheets]))
    readers = {
        "date": None if timed else date,
        "year": None if "year" in roles or one_year else year,
        "sex": None if "sex" in roles or table.options.sex_column else sex,
    }
    is_title = np.zeros(len(table.rows), dtype=bool)
    for role, read in readers.items():
        if read is None or (
            role == "year" and not timed and not any(c.role == "date" for c in table.columns)
        ):
            continue
        first = next((value for value in map(read, titles) if value is not None), None)
        by_entry = {entry: read(line) for entry, line in lines.items()}
        later = {entry: value for entry, value in by_entry.items() if value is not None}
        if first is not None or later:
            places = np.searchsorted(list(later), np.arange(len(table.rows)), side="right")
            table.add(f"{role} in the titles", role, [first or "", *later.values()], places)
            is_title[list(later)] = True
            if role == "sex" and first and not later:
                table.notes.append(f"In {table.grid.where}, the title gives the sex as {first}.")
    table.keep(~is_title)
