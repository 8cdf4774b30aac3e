"""Turning each wide layout into the long one, with a row for each date, sex and length."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.classes import read_class
from shrimpbayes.reading.context import add_context
from shrimpbayes.reading.date_forms import refuse_past_new_year
from shrimpbayes.reading.dates import split_date
from shrimpbayes.reading.numerals import Numerals, is_number
from shrimpbayes.reading.roles import confirm_roles, fill_down, is_serial
from shrimpbayes.reading.table import Column, Table, is_empty
from shrimpbayes.samples.stages import heads_a_stage

LONG = "long"
BY_DATE = "wide, a column for each date"
BY_LENGTH = "wide, a row for each date"
RAGGED = "a column of single lengths for each date"
_ANY_NUMERALS = Numerals(".")
#: As in "Sep 2018 (n=43)".
_SAMPLE_SIZE = re.compile(r"[\s,;]*[(\[]?\s*\bn\s*[=:]\s*(\d[\d,]*)\s*[)\]]?", re.IGNORECASE)


def class_of(text: str) -> tuple[float, float] | None:
    return None if text.startswith(("-", "−")) else read_class(text, _ANY_NUMERALS)


def dated_heading(text: str) -> tuple[str, str | None] | None:
    """The date in a heading such as "Mar 2021 F", and the word for its sex, if it has one."""
    text = _SAMPLE_SIZE.sub("", text)
    if not text or split_date(text):
        return (text, None) if text else None
    date_first = r"(?P<date>.+?)[\s_(/,.-]+(?P<sex>[^\W\d_]+|[♀♂])\)?"
    sex_first = r"(?P<sex>[^\W\d_]+|[♀♂])[\s_:/,.-]+(?P<date>.+)"
    for pattern in (date_first, sex_first):
        if match := re.fullmatch(pattern, text[:60]):
            date = match["date"]
            sex = match["sex"]
            if split_date(date) and (words.sex_of(sex) is not None or words.is_total(sex)):
                return date, sex
    return None


def names_sexes(row: list[str]) -> bool:
    cells = [cell for cell in row if cell and not words.is_total(cell)]
    sexes = [words.sex_of(cell) for cell in cells]
    return (
        {"F", "M"} <= set(sexes)
        and sexes.count(None) <= len(sexes) / 3 + 1
        and not any(map(is_number, cells))
    )


def melt(
    table: Table, values: list[Column], headings: dict[str, list[str]], into: str = "count"
) -> None:
    """Make one entry of each cell of `values`, with new columns for what their headings say."""
    size = len(table.rows)
    others = [column for column in table.columns if column not in values]
    names = list(dict.fromkeys(column.header for column in values if column.header))
    table.enter(
        " … ".join(dict.fromkeys([names[0], names[-1]])), f"{len(values)} column(s) of {into}s"
    )
    table.columns = [replace(column, codes=np.tile(column.codes, len(values))) for column in others]
    table.rows = np.tile(table.rows, len(values))
    for role, texts in headings.items():
        table.add(f"{role} in the headings", role, texts, np.repeat(np.arange(len(values)), size))
    table.columns.append(Column(into, np.concatenate([column.codes for column in values]), into))
    table.made.add(into)


def _drop_side_columns(table: Table, values: list[Column], names: list[str]) -> None:
    """Set aside the columns of totals and the like that stand among or after the counts."""
    first = table.columns.index(values[0])
    for index, (column, name) in enumerate(zip(table.columns, names, strict=False)):
        useful = column.role in ("sex", "sample_size", "stock", "ignored", *words.LENGTH_ROLES)
        if column in values or useful or (index < first and not words.is_total(name)):
            continue
        numeric = table.test(column, is_number)
        if (
            numeric.any()
            and not words.is_summary(name)
            and (not name or any(c.isdigit() for c in name))
        ):
            raise InputError(
                f"{table.at(np.argmax(numeric))}: column {index + 1} holds numbers, but its heading"
                f' "{name}" is not a date or a length class like the others. Correct the heading,'
                " or call it Total."
            )
        if numeric.any():
            table.recast(column, "ignored", "not a sample", name=name)


def _filled_forward(texts: list[str]) -> list[str]:
    """The texts with each blank filled from the left, for cells that were merged."""
    for index in range(1, len(texts)):
        texts[index] = texts[index] or texts[index - 1]
    return texts


def _headings(table: Table, header: int) -> tuple[dict[int, tuple[str, str | None]], list[str]]:
    """Each sample's column with its date and sex, and every column's whole heading."""
    grid = table.grid
    names = table.grid.row(header)
    above = grid.row(header - 1) if header else [""] * len(names)
    below = grid.row(header + 1) if header + 1 < len(grid.codes) else [""] * len(names)
    first = next(i for i, name in enumerate(names) if dated_heading(name))
    sexes: list[str] | None = None
    if names_sexes(below[first:]):
        names = [*names[:first], *_filled_forward(names[first:])]
        sexes = below
        table.keep(table.rows != header + 2)
        for index in (i for i in range(first) if below[i]):
            table.columns[index] = Column(
                below[index], table.columns[index].codes, words.role(below[index])
            )
    elif names_sexes(above[first:]):
        sexes = _filled_forward(list(above))
    years = _filled_forward([cell if cell.isdecimal() and len(cell) == 4 else "" for cell in above])
    if table.options.year and len(set(years) - {""}) == 1:  # the user's year wins over a title's
        years = [""] * len(names)
    samples = {}
    months_under = dict[str, list[int]]()
    for index in range(first, len(names)):
        heading = dated_heading(names[index])
        if heading and (not sexes or sexes[index]):
            date = heading[0]
            sex = sexes[index] if sexes else heading[1]
            written = split_date(date)
            year = years[index] if written and written.year is None else ""
            if year and written and written.month:
                months_under.setdefault(year, []).append(written.month)
            if not (sex and words.is_statistic(sex)):
                samples[index] = (
                    f"{date} {year}".strip(),
                    "both" if sex and words.is_total(sex) else sex,
                )
    for months in months_under.values():
        refuse_past_new_year(months, grid.where)
    for (date, _), times in Counter(samples.values()).items():
        written = split_date(date)
        if times > 1 and written and written.year is None:
            raise InputError(f'{grid.where}: "{date}" heads two samples. Write each one\'s year.')
    whole = [
        " ".join(filter(None, (name or over, sexes[i] if sexes else "")))
        for i, (name, over) in enumerate(zip(names, above, strict=True))
    ]
    return samples, whole


def _refuse_unread_classes(table: Table, columns: list[Column]) -> None:
    """Refuse labels such as "12/14" that seem to be length classes, but are not understood."""
    for column in columns:
        ranges = table.test(column, lambda text: bool(re.match(r"\W*\d[\d.,]*\D+\d", text)))
        if len(ranges) and ranges.mean() > 0.5:
            raise InputError(
                f'{table.at(np.argmax(ranges))}: "{table.texts(column)[ranges][0][:40]}" is not'
                " understood as a length class. Write it like 12-14."
            )


def _label(table: Table, first: int) -> Column | None:
    """The column of length classes, or None if the cells themselves are lengths."""
    if column := table.find(*words.LENGTH_ROLES, option="length_column"):
        return column
    candidates = [
        c for c in table.columns[:first] if table.test(c, lambda t: bool(class_of(t))).any()
    ]
    if not candidates:
        _refuse_unread_classes(table, table.columns[:first])
        return None
    label = max(
        reversed(candidates), key=lambda c: table.test(c, lambda t: bool(class_of(t))).sum()
    )
    if (
        not (is_serial(table, label) and table.texts(label)[0] in ("0", "1"))
        and label.role != "serial"
    ):
        return label
    if label.role == "serial" or words.may_number_rows(label.header):
        return None
    cells = np.array([table.test(c, lambda t: t not in ("", "0")) for c in table.columns[first:]])
    if (np.diff(cells.astype(int)) > 0).any():  # single lengths have no gaps among them
        return label
    raise InputError(
        f"{table.grid.where}: the first column runs 1, 2, 3, so the cells could be counts or single"
        ' lengths. Head it "Length" if it holds classes, or "No." if it numbers the animals.'
    )


def _measured_under_shares(table: Table, label: Column, places: list[int]) -> Array:
    """Which row holds the numbers measured, under classes that add to 100 or 1.

    It is the only other row of whole numbers that is neither their sum nor a mean.
    """
    classes = table.test(label, lambda text: bool(class_of(text)))
    cells = np.array(
        [
            table.test(table.columns[i], lambda text: (class_of(text) or (np.nan,))[0])
            for i in places
        ],
        float,
    )
    totals = np.nansum(cells[:, classes], axis=1)
    shares = any(np.allclose(totals[totals > 0], whole, rtol=0.015) for whole in (1, 100))
    whole_numbers = np.all(cells[totals > 0] % 1 == 0, axis=0)
    is_sum = np.all(np.isclose(cells, totals[:, None], rtol=0.015)[totals > 0], axis=0)
    is_mean = table.test(label, lambda text: words.is_summary(text) and not words.is_total(text))
    candidates = ~classes & whole_numbers & ~is_sum & ~is_mean
    if not shares or candidates.sum() != 1:
        return np.zeros(len(candidates), dtype=bool)
    table.notes.append(
        f'The row "{table.texts(label)[candidates][0]}" was read as the numbers measured.'
    )
    return np.asarray(candidates)


def _keep_classes(
    table: Table, header: str, places: list[int], headings: dict[str, list[str]]
) -> None:
    """Keep the rows that are length classes, and move any row of sample sizes to `headings`."""

    def label() -> Column:
        return next(
            column
            for column in table.columns
            if column.header == header and column.role in words.LENGTH_ROLES
        )

    sized = table.test(
        label(),
        lambda text: words.role(text) in ("sample_size", "count") and not words.is_total(text),
    )
    if not sized.any():
        sized = _measured_under_shares(table, label(), places)
    if sized.any():
        entry = int(np.argmax(sized))
        role = (
            "sample_size" if words.role(table.texts(label())[entry]) == "sample_size" else "animals"
        )
        headings[role] = [table.texts(table.columns[i])[entry] for i in places]
        table.keep(~sized)
    table.keep(~table.test(label(), words.is_summary), "as totals")
    counted = np.any([table.test(table.columns[i], is_number) for i in places], axis=0)
    digits = table.test(
        label(),
        lambda text: (
            text.startswith("#") or bool(re.match(r"[\d.,]+\s*[-–\s]\D*$|.{0,4}\d.{0,5}$", text))
        ),
    )
    classes = table.test(label(), lambda text: bool(class_of(text)))
    turned = table.test(label(), lambda text: bool(split_date(text))) & ~classes & counted
    if turned.any():
        raise InputError(
            f"{table.at(np.argmax(turned))}: the class is the date"
            f' "{table.texts(label())[turned][0]}".'
            " A spreadsheet turns 8-10 into a date: format the column as text, and type it again."
        )
    if not classes.any():
        _refuse_unread_classes(table, [label()])
    table.keep(classes | (digits & counted), "as not a length class")


def dates_in_columns(table: Table, header: int, titles: list[str]) -> str:
    """Make a table with a column for each date long, and return the layout that it had."""
    samples, names = _headings(table, header)
    places = list(samples)
    sexes = [sex for _, sex in samples.values()]
    if not places:
        raise InputError(f"{table.grid.where} has totals under its dates, and no samples.")
    headings = {"date": [date for date, _ in samples.values()]}
    sizes = [_SAMPLE_SIZE.search(names[index]) for index in places]
    if any(sizes):
        headings["animals"] = [size[1].replace(",", "") if size else "" for size in sizes]
    if any(sexes):
        headings["sex"] = [sex or "both" for sex in sexes]
    for index in places:
        table.columns[index] = replace(table.columns[index], role="sample")
    confirm_roles(table)
    add_context(table, titles, dated=True)
    if any(sexes):
        table.columns = [c for c in table.columns if c.header != "sex in the titles"]
    label = _label(table, places[0])
    if label is None:
        for column in table.columns[: places[0]]:
            if is_serial(table, column) and column.role != "serial":
                table.recast(column, "serial", "a running number")
        for index in range(places[0]):
            table.keep(~table.test(table.columns[index], words.is_summary), "as totals")
        melt(table, [table.columns[i] for i in places], headings, into="length")
        table.keep(~table.test(table.columns[-1], is_empty))
        return RAGGED
    if label.role not in words.LENGTH_ROLES:
        table.recast(label, "length")
    _keep_classes(table, label.header, places, headings)
    fill_down(table, next(c for c in table.columns if c.header == label.header))
    _drop_side_columns(table, [table.columns[i] for i in places], names)
    melt(table, [table.columns[i] for i in places], headings)
    return BY_DATE


def dates_in_rows(table: Table) -> str:
    """Make a table with a column for each length class long, and return the layout that it had."""
    table.columns = [
        replace(c, role="animals") if c.role == "count" and not words.is_total(c.header) else c
        for c in table.columns
    ]
    if not table.date_columns():
        table.columns[0] = replace(table.columns[0], role="date")
    fill_down(table)
    table.drop_asides(table.date_columns)
    sizes = [
        column
        for column in table.columns
        if column.role == "animals" or column.header in table.made
    ]
    table.columns = sizes + [column for column in table.columns if column not in sizes]
    _drop_side_columns(
        table, [c for c in table.columns if class_of(c.header)], [c.header for c in table.columns]
    )
    values = [column for column in table.columns if class_of(column.header)]
    melt(table, values, {"length": [column.header for column in values]})
    return BY_LENGTH


def refuse_further_counts(table: Table, counts: list[Column]) -> None:
    """Ask about other counts beside `counts`: they may be more animals, or some of the same."""
    dates = [column.codes for column in table.date_columns()]
    for column in table.columns:
        if column in counts or column.role is not None or words.is_summary(column.header):
            continue
        whole = table.test(column, lambda text: text.isdecimal() or is_empty(text)).mean() > 0.8
        varies = dates and pd.Series(column.codes).groupby(dates).nunique().max() > 1
        kind = words.sex_named_in(column.header) or words.sex_of(column.header) is not None
        if whole and column.header and table.test(column, str.isdecimal).any() and (varies or kind):
            raise InputError(
                f'{table.grid.where}: "{column.header}" may hold more animals, or some of those in'
                f" the other columns. If they are counted there already, give --ignore-column"
                f' "{column.header}"; if not, add them to the column of their sex.'
            )


def sexes_in_columns(table: Table) -> str:
    """A long table with a column for each sex becomes one with a column of sexes."""
    if (
        any(c.role == "sex" and c.header not in table.made for c in table.columns)
        or table.options.sex_column
    ):
        return LONG
    sexed = {column: words.sexed_length(column.header) for column in table.columns}
    measured = {column: sex for column, sex in sexed.items() if sex}
    if sorted(measured.values()) == ["F", "M"] and not table.options.length_column:
        first = words.without_sex(next(iter(measured)).header)
        melt(table, list(measured), {"sex": list(measured.values())}, into="length")
        table.columns[-1] = Column(first, table.columns[-1].codes, words.role(first))
        table.made.add(first)
        table.keep(~table.test(table.columns[-1], is_empty))
        return LONG
    sexes = {c: words.sex_heading(c.header) for c in table.columns if c.role is None}
    plain = [c for c, sex in sexes.items() if sex is not None and not words.is_subset(c.header)]
    if len([c for c in plain if sexes[c]]) > 2:
        plain = [c for c in plain if words.sex_of(c.header) is not None]
    # "Ovigerous females" and "Non-ovigerous females" are all the females.
    females = [c for c, sex in sexes.items() if sex == "F"]
    halves = {words.key(c.header).removeprefix("non") for c in females}
    if len(females) == 2 and len(halves) == 1:
        plain += [column for column in females if column not in plain]
    if {"F", "M"} <= set(map(sexes.get, plain)) and not table.options.count_column:
        refuse_further_counts(table, plain)
        table.columns = [
            replace(c, role="animals") if c.role == "count" else c
            for c in table.columns
            if c.header != "sex in the titles"
        ]
        melt(table, plain, {"sex": [sexes[column] or "" for column in plain]})
    return LONG


def stages_in_columns(table: Table) -> None:
    """A long table with a column of counts for each stage becomes one with a column of stages."""
    stages = [c for c in table.columns if c.role is None and heads_a_stage(c.header)]
    by_sex = any(words.sex_heading(c.header) in ("F", "M") for c in table.columns)
    named = table.options.count_column or table.options.stage_column
    if len(stages) < 2 or by_sex or named or table.find("stage"):
        return
    if all(table.test(c, lambda text: is_empty(text) or is_number(text)).all() for c in stages):
        refuse_further_counts(table, stages)
        table.columns = [
            replace(c, role="animals") if c.role == "count" else c for c in table.columns
        ]
        melt(table, stages, {"stage": [column.header for column in stages]})


def classes_in_columns(table: Table) -> None:
    """Columns such as f12 and m12, as Stock Synthesis has them, become sexes and classes."""
    matches = {
        c: re.fullmatch(r"([^\W\d_]+)[_. ]?(\d+(?:\.\d+)?)", c.header) for c in table.columns
    }
    classes = {column: match for column, match in matches.items() if match}
    sexes = [words.sex_of(match[1]) for match in classes.values()]
    kinds = {match[1].casefold() for match in classes.values()}
    understood = all(sexes) or kinds <= {"l", "len", "lbin", "length", "cl", "tl", "bin"}
    if (
        len(classes) < 5
        or not understood
        or any(c.role in words.LENGTH_ROLES for c in table.columns)
    ):
        return
    table.columns = [
        replace(column, role="animals") if words.key(column.header) in ("nsamp", "n") else column
        for column in table.columns
    ]
    headings = {"length": [match[2] for match in classes.values()]}
    code = table.find("sex")
    if all(sexes):
        headings["sex"] = [str(sex) for sex in sexes]
        if code:
            table.recast(code, "ignored", "the headings give the sexes", quietly=True)
    melt(table, [column for column in table.columns if column in classes], headings)
    if code and all(sexes):  # with the code 0, the females' columns hold both sexes
        together = table.test(next(c for c in table.columns if c.header == code.header), "0".__eq__)
        sex = next(column for column in table.columns if column.role == "sex")
        table.rewrite(sex, np.where(together, 0, sex.codes))
