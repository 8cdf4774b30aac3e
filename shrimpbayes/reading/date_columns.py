"""The columns that date a row, such as its day, month and year, joined into one text."""

from typing import TYPE_CHECKING

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import MONTHS
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.date_forms import in_one_form, refuse_fishing_years, refuse_past_new_year
from shrimpbayes.reading.dates import split_date
from shrimpbayes.reading.seasons import in_calendar_years

if TYPE_CHECKING:
    from shrimpbayes.reading.table import Column, Table


def _check_years(table: "Table", written: list[tuple[str, str, str]], titled: bool) -> None:
    """Refuse months that stand under one year but seem to run into the next."""
    months: dict[str, list[int]] = {}
    for _, lead, year in written:
        date = split_date(lead)
        if year.isdecimal() and date and date.month:
            months.setdefault(year, []).append(date.month)
    if not titled:
        refuse_fishing_years(list(months.values()), table.grid.where)
        return
    for year, months_of_year in months.items():
        refuse_past_new_year(months_of_year, table.grid.where)
        note = f"In {table.grid.where}, the year {year} was taken from a title."
        if len(months) == 1 and note not in table.notes:
            table.notes.append(note)


def date_texts(table: "Table", columns: list["Column"]) -> tuple[list[str], Array]:
    """Each different date as one text, and which of them each entry has."""
    for column in columns:
        table.enter(column.header, "date")
    combined = table.groups(columns)
    first = np.unique(combined, return_index=True)[1]
    has_day_column = columns[-1].role == "day"
    years = [column for column in columns[1:] if column.role == "year"]
    stated = [str(table.options.year)]
    for column in (candidate for candidate in years if candidate.header not in table.made):
        stated += list(table.grid.texts[np.unique(column.codes)])
    leads = in_one_form(
        list(table.grid.texts[columns[0].codes[first]]),
        columns[0].header,
        lambda index: table.at(first[index]),
        [int(year) for year in stated if year.isdecimal()],
    )

    written = []
    for entry, lead in zip(first, leads, strict=True):
        cells = [table.grid.texts[column.codes[entry]] for column in columns[1:]]
        year = cells[0] if cells else ""
        day = cells[1] if len(cells) > 1 else ""
        if has_day_column and columns[1].role != "year":
            day = cells[0]
            year = ""
        date = split_date(lead)
        if date and date.year is not None:
            year = ""
            day = ""
        elif lead.isdecimal() and columns[0].role in ("quarter", "week"):
            lead = columns[0].role[0] + lead
        elif lead.isdecimal() and 1 <= int(lead) <= 12:
            lead = MONTHS[int(lead) - 1]
        written.append((day, lead, year))
    if years:
        _check_years(table, written, titled=years[0].header == "year in the titles")
    if any(words.season_start(year) for _, _, year in written):
        written = in_calendar_years(
            written, table.grid.where, table.options.year_starts, table.notes
        )
    return [" ".join(parts).strip() for parts in written], combined
