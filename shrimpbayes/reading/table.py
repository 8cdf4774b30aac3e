"""Named columns of text under a header, and their reading as numbers, dates and sexes."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.options import flag_of
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.classes import read_class
from shrimpbayes.reading.date_columns import date_texts
from shrimpbayes.reading.dates import MONTH_RANGE, parse_dates, split_date
from shrimpbayes.reading.grid import Grid
from shrimpbayes.reading.numerals import Numerals, is_number
from shrimpbayes.reading.options import ReadOptions
from shrimpbayes.reading.unsplit_rows import refuse_unsplit_rows
from shrimpbayes.wording import listed

_FOOTNOTE = re.compile(r"([⁰¹²³⁴⁵⁶⁷⁸⁹]|\d[)/.]?\s)\s*[^\W\d]{5}\D*")


def is_empty(text: str) -> bool:
    return text in words.BLANKS or text.casefold() in words.MISSING


class Notes(list[str]):
    """What the reader assumed or set aside, with its `account` of each sheet, column and row."""

    def __init__(self) -> None:
        super().__init__()
        #: By place and part of the file (such as a column or rows), what the reader made of that
        #: part.
        self.account: dict[tuple[str, str], str] = {}
        #: What was read, in one line.
        self.read = ""

    @property
    def entries(self) -> tuple[tuple[str, str, str], ...]:
        return tuple((*key, fate) for key, fate in self.account.items())


@dataclass(frozen=True, eq=False)
class Column:
    header: str
    codes: Array
    role: str | None


@dataclass(eq=False)
class Table:
    """Columns of text. `rows` has each entry's row in the file, counted from one."""

    grid: Grid
    columns: list[Column]
    rows: Array
    options: ReadOptions
    notes: Notes
    #: The headers of the columns that were made from titles and headings.
    made: set[str] = field(default_factory=set)
    #: For joined sheets, a column of the place from which each entry comes.
    joined_from: str | None = None
    #: The lines above the table, and any notes among and under its rows.
    titles: list[str] = field(default_factory=list)
    #: Whether its reader can keep groups apart and pool the sexes, so that messages may offer that.
    groupable: bool = True

    @classmethod
    def below(
        cls, grid: Grid, header: int, stop: int | None, options: ReadOptions, notes: Notes
    ) -> "Table":
        body = grid.codes[header + 1 : stop]
        refuse_unsplit_rows(grid, header, stop)
        filled = body.any(axis=1) & (body != grid.codes[header]).any(axis=1)
        columns = [
            Column(name, body[filled, index], words.role(name))
            for index, name in enumerate(grid.row(header))
        ]
        above = np.flatnonzero(grid.codes[:header].any(axis=1)) + 1
        if len(above) and not any(where == grid.where for where, _ in notes.account):
            notes.account[grid.where, f"rows {listed(above)}"] = "titles"
        titles = [" ".join(filter(None, grid.row(row - 1))) for row in above[-20:]]
        return cls(
            grid, columns, np.flatnonzero(filled) + header + 2, options, notes, titles=titles
        )

    @classmethod
    def joined(cls, tables: list["Table"]) -> "Table":
        """Tables with the same headers, one after another."""
        first = tables[0]
        starts = np.cumsum([0, *(len(table.grid.texts) for table in tables)])
        codes, texts = pd.factorize(np.concatenate([table.grid.texts for table in tables]))
        columns = []
        for index, column in enumerate(first.columns):
            shifted = [
                table.columns[index].codes + start
                for table, start in zip(tables, starts, strict=False)
            ]
            columns.append(replace(column, codes=codes[np.concatenate(shifted)]))
        file = first.grid.where.partition(f', sheet "{first.grid.sheet}"')[0]
        grid = replace(first.grid, where=file, texts=np.asarray(texts))
        table = cls(
            grid,
            columns,
            np.concatenate([sheet.rows for sheet in tables]),
            first.options,
            first.notes,
            set(first.made),
            "sheet",
            titles=[title for sheet in tables for title in sheet.titles],
        )
        places = np.repeat(np.arange(len(tables)), [len(sheet.rows) for sheet in tables])
        table.add("sheet", "ignored", [sheet.grid.where for sheet in tables], places)
        return table

    def enter(self, header: str, fate: str) -> None:
        """Say in the account what became of a column."""
        if header not in self.made:
            self.notes.account[self.grid.where, f'column "{header}"'] = fate

    def unused(self) -> list[Column]:
        entered = self.notes.account
        return [
            c
            for c in self.columns
            if c.header not in self.made
            and (self.grid.where, f'column "{c.header}"') not in entered
        ]

    def add(self, header: str, role: str, texts: list[str], which: Array) -> None:
        """Add a column in which each entry has one of `texts`, as `which` says."""
        text_codes, distinct = pd.factorize(np.array(texts, dtype=object))
        codes = np.where(distinct == "", 0, len(self.grid.texts) + np.arange(len(distinct)))
        self.grid = replace(self.grid, texts=np.append(self.grid.texts, distinct))
        self.columns.append(Column(header, codes[text_codes][which].astype(np.int32), role))
        self.made.add(header)

    def rewrite(self, column: Column, codes: Array) -> None:
        self.columns = [replace(c, codes=codes) if c is column else c for c in self.columns]

    def retext(self, column: Column, change: Callable[[str], str]) -> None:
        """Put each cell of a column through `change`."""
        codes, distinct = pd.factorize(column.codes)
        self.refill(column, [change(text) for text in self.grid.texts[distinct]], codes)

    def refill(self, column: Column, texts: list[str], which: Array) -> None:
        """Give each cell of a column one of `texts`."""
        self.add("", "", texts, which)
        self.made.discard("")
        self.rewrite(column, self.columns.pop().codes)

    def recast(
        self,
        column: Column,
        role: str | None,
        aside: str = "",
        quietly: bool = False,
        name: str = "",
    ) -> None:
        """Give a column another role. With `aside`, the reason, it is not used."""
        self.columns = [replace(c, role=role) if c is column else c for c in self.columns]
        if aside:
            self.enter(column.header, f"set aside: {aside}")
        if aside and not quietly:
            self.notes.append(
                f"Set aside from {self.grid.where},"
                f" {aside if aside[:3] == 'as ' else f'as {aside}'}: the column"
                f' "{name or column.header}".'
            )

    def at(self, entry: Any) -> str:
        where = self.texts(self.named("sheet", ""))[entry] if self.joined_from else self.grid.where
        return f"{where}, row {self.rows[entry]}"

    def named(self, name: str, option: str) -> Column:
        """The column that the user named, by its header or by what it holds."""
        name = str(name)
        for matches in (
            [column for column in self.columns if column.header == name],
            [column for column in self.columns if words.key(column.header) == words.key(name)],
            [column for column in self.columns if column.role and column.role == words.role(name)],
        ):
            if len(matches) == 1:
                return matches[0]
        headers = listed((column.header for column in self.columns if column.header), 30)
        raise InputError(
            f'{self.grid.where} has no single column "{name}" for {option}. Its columns: {headers}.'
        )

    def find(self, *roles: str, option: str | None = None) -> Column | None:
        """The column that `option` names, or else the only one with the first role present."""
        flag = flag_of(option or "")
        name = getattr(self.options, option) if option else None
        if name:
            return self.named(name, flag)
        for role in roles:
            matches = [column for column in self.columns if column.role == role]
            if len(matches) > 1 and role == "length":  # a class beside its own midpoint
                matches = self._ranges_alone(matches)
            if len(matches) > 1:
                fix = f"Name one with {flag}." if option else "Rename all but one."
                headers = listed(f'"{column.header}"' for column in matches)
                raise InputError(
                    f"{self.grid.where}: the columns {headers} could each be the"
                    f" {role.replace('_', ' ')}. {fix}"
                )
            if matches:
                return matches[0]
        return None

    def _ranges_alone(self, matches: list[Column]) -> list[Column]:
        def ends(column: Column) -> Array:
            return self.test(
                column, lambda text: read_class(text, Numerals(".")) or (np.nan, np.nan)
            )

        if len(matches) == 2 and len(self.rows):
            for ranges, points in (matches, matches[::-1]):
                low, high = ends(ranges).T
                middle = ends(points)[:, 0]
                if (high > low).any() and not ((middle < low) | (middle > high)).any():
                    self.enter(points.header, f'not used: it repeats "{ranges.header}"')
                    return [ranges]
        return matches

    def test(self, column: Column, check: Callable[[str], Any]) -> Array:
        """A function of each cell, computed once for each different text."""
        codes, distinct = pd.factorize(column.codes)
        return np.array([check(text) for text in self.grid.texts[distinct]] or [False])[codes]

    def texts(self, column: Column) -> Array:
        return np.asarray(self.grid.texts[column.codes])

    def column(self, header: str) -> Column:
        """The column with this header as it is now.

        Columns are made anew when rows are set aside.
        """
        return next(column for column in self.columns if column.header == header)

    def numerals(self, column: Column) -> Numerals:
        texts = self.grid.texts[np.unique(column.codes)[:50_000]]
        return Numerals.of(texts, self.grid.delimiter, self.options.decimal)

    def peek(self, column: Column) -> Array:
        """A column's numbers, with NaN for all else. It refuses no cell, and marks no use."""
        numerals = Numerals(self.numerals(column).decimal or ".")
        values = self.test(column, lambda text: numerals.parse(text) if is_number(text) else np.nan)
        return values.astype(float)

    def groups(self, columns: list[Column], within: Array | None = None) -> Array:
        """A number for each different set of cells in these columns, `within` any wider groups."""
        combined = np.zeros(len(self.rows), dtype=np.int64) if within is None else within
        for column in columns:
            combined = pd.factorize(combined * len(self.grid.texts) + column.codes)[0]
        return combined

    def keep(self, wanted: Array, reason: str = "") -> None:
        """Keep the wanted entries and drop the others, with a note if there is a `reason`."""
        if wanted.all():
            return
        if reason:
            rows = np.unique(self.rows[~wanted])
            label = "row" if len(rows) == 1 else "rows"
            self.notes.append(
                f"Set aside from {self.grid.where}, {reason}: {label} {listed(rows)}."
            )
            self.notes.account[self.grid.where, f"{label} {listed(rows)}"] = f"set aside, {reason}"
        self.rows = self.rows[wanted]
        self.columns = [replace(column, codes=column.codes[wanted]) for column in self.columns]

    def drop_asides(self, keys: Callable[[], list[Column]]) -> None:
        """Set aside the rows that cannot be data, as the `keys` columns have no date or length."""

        def is_key(text: str) -> bool:
            if len(text) >= 40 or (_FOOTNOTE.fullmatch(text) and not split_date(text)):
                return False
            if text[:1].isdigit() or words.is_error(text) or is_number(text):
                return True
            return bool(split_date(text) or MONTH_RANGE.fullmatch(text))

        def any_of(columns: list[Column], check: Callable[[str], bool]) -> Array:
            return np.any([self.test(column, check) for column in columns], axis=0)

        if not keys() or not len(self.rows):
            return
        keyless = ~any_of(keys(), is_key)
        timing = [column for column in self.columns if column.role in words.CALENDAR_ROLES]
        totals = any_of(
            [*keys(), *timing], lambda text: text in ("n", "N") or words.is_summary(text)
        ) | (keyless & any_of(self.columns, words.is_summary))
        for entry in np.flatnonzero(keyless & ~totals)[:50]:
            cells = (self.grid.texts[column.codes[entry]] for column in self.columns)
            self.titles.append(" ".join(filter(None, cells)))
        self.keep(~totals, "as totals")
        self.keep(~keyless[~totals], "as notes")

    def select(self) -> None:
        """Keep the rows that --where asks for."""
        for name, wanted in self.options.where.items():
            values = self.labels(name, "--where")
            many = isinstance(wanted, Collection) and not isinstance(wanted, str)
            keys = {words.spelling(str(value)): value for value in (wanted if many else [wanted])}
            codes, distinct = pd.factorize(values)
            folded = [words.spelling(value) for value in distinct]
            if absent := [value for key, value in keys.items() if key not in folded]:
                raise InputError(
                    f'{self.grid.where} has no rows where {name} is "{absent[0]}". It has:'
                    f" {listed(distinct, 20)}."
                )
            self.keep(np.isin(folded, list(keys))[codes])
            self.notes.append(f"Only the rows where {name} is {listed(keys.values())} were read.")

    def labels(self, name: str, option: str) -> Array:
        """A column's texts. "year" works without a column of years."""
        own_years = any(c.role == "year" and c.header not in self.made for c in self.columns)
        if words.role(name) == "year" and not own_years:
            return self.dates()[0].astype("datetime64[Y]").astype(str).astype(object)
        column = self.named(name, option)
        self.enter(column.header, f"used for {option}")
        return self.in_one_spelling(column)

    def in_one_spelling(self, column: Column) -> Array:
        """A column's texts, with "Outer Reef" and "outer reef" both in the commoner spelling."""
        times = pd.Series(self.texts(column)).value_counts().sort_index()
        by_rarity = times.sort_values(kind="stable").index
        usual = {words.spelling(text): text for text in by_rarity}
        return self.test(column, lambda text: usual[words.spelling(text)]).astype(object)

    def parse(self, column: Column, read: Callable[[str], Any], what: str) -> Array:
        """Each cell through `read`; a cell for which it gives None is refused with its row."""
        codes, distinct = pd.factorize(column.codes)
        values = []
        for index, text in enumerate(self.grid.texts[distinct]):
            try:
                if words.is_error(text):
                    raise InputError(f"the cell holds the spreadsheet error {text}. Correct it.")
                if (value := read(text)) is None:
                    raise InputError(f'"{text[:60]}" is not {what}.')
            except InputError as error:
                raise InputError(f"{self.at(np.argmax(codes == index))}: {error}") from None
            values.append(value)
        return np.array(values or [np.nan])[codes]

    def numbers(
        self, column: Column, what: str, instead: Mapping[str, float] | None = None
    ) -> Array:
        """Numbers of zero or more, with NaN for an empty cell. Some texts may stand for a value."""
        instead = instead or {}
        numerals = self.numerals(column)
        self.enter(column.header, what)
        # A weight that was set aside as no count of animals may yet be wanted as a weight.
        start = f"Set aside from {self.grid.where},"
        end = f'the column "{column.header}".'
        self.notes[:] = [
            note for note in self.notes if not (note.startswith(start) and note.endswith(end))
        ]

        def read(text: str) -> float | None:
            if text in instead:
                return instead[text]
            value = np.nan if is_empty(text) else numerals.parse(text)
            if value is not None and value < 0:
                raise InputError(f'the {what} "{text}" is negative. Correct it, or empty the cell.')
            return value

        return self.parse(
            column, read, f"a number, as the {what} must be. Correct it, or empty the cell"
        )

    def date_columns(self) -> list[Column]:
        """The date, with the year if that may be needed; or the year, month and day."""
        year = self.find("year")
        if date := self.find("date", option="date_column"):
            return [date, year] if year and year is not date else [date]
        if year and year.header in self.made and not self.find("month", "quarter", "week"):
            return []
        month = self.find("month")
        if month:
            return list(filter(None, [month, year, self.find("day")]))
        return list(filter(None, [self.find("quarter", "week"), year]))

    def dates_of(
        self, texts: list[str], which: Array, span_months: bool = True
    ) -> tuple[Array, bool]:
        notes: list[str] = []
        dates, only_years = parse_dates(
            texts, lambda i: self.at(np.argmax(which == i)), self.options, notes, span_months
        )
        self.notes.extend(dict.fromkeys(note for note in notes if note not in self.notes))
        return dates[which], only_years

    def dates(self) -> tuple[Array, bool]:
        """Each entry's date, and whether the dates are only years."""
        return self.dates_of(*date_texts(self, self.date_columns()))

    def dates_in(self, column: Column) -> Array:
        return self.dates_of(*date_texts(self, [column]))[0]

    def sexes(self) -> Array:
        """F, M, "" or "both" for each entry."""
        column = self.find("sex", option="sex_column")
        if column is None:
            return np.full(len(self.rows), "", dtype="U4")
        self.enter(column.header, "sex")
        present = {words.key(text) for text in self.grid.texts[np.unique(column.codes)]}
        # A lone letter means what its companions make it: jantan with betina, hembra without F.
        special: dict[str, str | None] = {}
        if "b" in present and "m" not in present:
            special["j"] = "M"
        if present & {"f", "m"}:
            special["b"] = None  # it could be berried, both or betina
        if "f" in present:
            special["h"] = None
        special |= {
            words.key(str(code)): words.sex_of(sex) for code, sex in self.options.sex_codes.items()
        }

        def read(text: str) -> str | None:
            sex = "" if is_empty(text) else special.get(words.key(text), words.sex_of(text))
            if sex is None and words.is_total(text):
                return "both"
            return "" if sex is None and self.options.pool_sexes else sex

        fix = "Say what it means, as in --sex-code 1=M --sex-code 2=F"
        if self.groupable:
            fix += ", or use --pool-sexes"
        return self.parse(column, read, f"a known sex. {fix}")
