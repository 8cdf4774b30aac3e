"""Reading a table of tagged animals: a row for each recapture, or for each capture."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.reading import vocabulary as words
from shrimpbayes.reading.account import close_account
from shrimpbayes.reading.date_columns import date_texts
from shrimpbayes.reading.measures import length_factor, length_heading
from shrimpbayes.reading.missing import missing_codes
from shrimpbayes.reading.opening import keep_dated_rows, open_table
from shrimpbayes.reading.records.options import in_own_flags, refusing_in_own_flags
from shrimpbayes.reading.records.series import check_increments
from shrimpbayes.reading.records.tag_headings import days_in_unit, tag_part
from shrimpbayes.reading.roles import refuse_mixed_stocks
from shrimpbayes.reading.sources import Source, source_name
from shrimpbayes.reading.table import Table, is_empty
from shrimpbayes.reading.totals import drop_statistics
from shrimpbayes.reading.units import Unit, factor_into
from shrimpbayes.samples.records import Tags
from shrimpbayes.wording import listed

#: The columns' headings, by what each column holds.
Headers = dict[tuple[str, str], str]
ANIMAL = ("", "animal")
LIBERTY = ("", "liberty")
INCREMENT = ("", "increment")
_FLAGS = {
    ANIMAL: "--tag-column",
    ("release", "date"): "--release-date-column",
    ("release", "length"): "--release-length-column",
    ("recapture", "date"): "--recapture-date-column",
    ("recapture", "length"): "--recapture-length-column",
    LIBERTY: "--days-column",
}
#: Where increments with no calendar dates are taken to start. It is never used as a date.
_NO_DATE = np.datetime64("2000-01-01")
_NO_TAG = words.word_set(
    "lost, unknown, unreadable, illegible, missing, no tag, nt, x, xx, 0, 999, 9999, perdida, sin"
    " marca"
)
_NO_VALUE = re.compile(
    r"0+([.,]0+)?|-[19]+([.,][09]+)?|9{3,}([.,][09]+)?|0+[/.-]0+[/.-]0+|9999.*|1899-12-3.|1900-01-0[01]|0?1/0?1/1900"
)


def _headers(table: Table, named: dict[tuple[str, str], str | None]) -> Headers:
    chosen = {
        content: table.named(name, _FLAGS[content]).header
        for content, name in named.items()
        if name and name != "none"
    }
    candidates: dict[tuple[str, str], list[str]] = {}
    for column in table.columns:
        content = tag_part(column.header)
        if (
            content
            and column.role != "ignored"
            and column.header not in chosen.values()
            and not named.get(content)
        ):
            candidates.setdefault(content, []).append(column.header)
    for content, headers in candidates.items():
        if content == ANIMAL:  # a row's "id" beside the tag's number
            headers[:] = [header for header in headers if words.key(header) != "id"] or headers
        if len(headers) > 1:
            fix = (
                f"Name one with {_FLAGS[content]}"
                if content in _FLAGS
                else "Leave out all but one with --ignore-column"
            )
            raise InputError(
                f"{table.grid.where}: the columns {listed(headers)} could each be the"
                f" {' '.join(content).strip()}. {fix}."
            )
    return {content: headers[0] for content, headers in candidates.items()} | chosen


def _drop_unknown(table: Table, lengths: list[str], others: list[str]) -> None:
    """Set aside rows with an empty cell, or with a code for one such as 0 or 999."""
    for header in (*lengths, *others):
        table.keep(
            ~table.test(table.column(header), is_empty), "as never recaptured or not measured"
        )
    for header in (*lengths, *others):
        column = table.column(header)
        coded = table.test(column, lambda text: bool(_NO_VALUE.fullmatch(text)))
        if header in lengths:
            coded |= np.isin(table.texts(column), missing_codes(table, column))
        codes = listed(dict.fromkeys(table.texts(column)[coded]))
        table.keep(~coded, f'as {codes} under "{header}" stands for a missing value')


def _date_headers(headers: Headers, occasion: str) -> list[str]:
    if (occasion, "date") in headers:
        return [headers[occasion, "date"]]
    parts = [headers.get((occasion, what)) for what in ("month", "year", "day")]
    return [header for header in parts if header] if all(parts[:2]) else []


def _dates(table: Table, headers: Headers) -> dict[str, Array]:
    """The dates of release and of recapture, as far as the table has them."""
    dates = {}
    for occasion in ("release", "recapture"):
        date_headers = _date_headers(headers, occasion)
        if not date_headers:
            continue
        roles = ("month", "year", "day") if len(date_headers) > 1 else ("date",)
        columns = [
            replace(table.column(header), role=role)
            for header, role in zip(date_headers, roles, strict=False)
        ]
        dates[occasion] = table.dates_of(*date_texts(table, columns), span_months=False)[0]
    return dates


def _at_liberty(table: Table, header: str, named: bool) -> Array:
    times = table.numbers(table.column(header), "time at liberty")
    days = days_in_unit(header)
    if days is None and not named:
        raise InputError(
            f'{table.grid.where}: "{header}" does not say its unit of time. If it is days, name it'
            ' with --days-column; if not, head it "weeks", "months" or "years at liberty".'
        )
    return np.round(times * (days or 1) * 86_400).astype("timedelta64[s]")


def _unit_in(headers: list[str]) -> str | None:
    names = ((length_heading(header).unit or Unit()).name for header in headers)
    return next((name for name in names if name in ("mm", "cm")), None)


def _lengths(table: Table, header: str, what: str, unit: str | None) -> Array:
    """A column's lengths in `unit`, converted if its heading states another."""
    column = table.column(header)
    heading_unit = _unit_in([header])
    values = table.numbers(column, what) * length_factor(table, column, heading_unit or unit, False)
    if heading_unit and unit and heading_unit != unit:
        table.notes.append(f'"{header}" was converted from {heading_unit} to {unit}.')
        return values * factor_into(heading_unit, unit)
    return values


def _growth(table: Table, header: str, unit: str | None) -> Array:
    column = table.column(header)
    heading = length_heading(header)
    heading_unit = heading.unit or Unit()
    if heading.unclear or heading_unit.per or heading_unit.period or "%" in heading.name:
        raise InputError(
            f'{table.grid.where}: the unit of "{header}" is not a plain length. Give each'
            " animal's increment in mm or cm, or its length at recapture."
        )
    table.enter(header, "increment")
    values = table.parse(column, table.numerals(column).parse, "a number")
    if heading_unit.name and unit is None:
        table.notes.append(f'The lengths were taken to have the unit of "{header}".')
    factor = heading_unit.multiplier * factor_into(heading_unit.name, unit)
    if factor != 1:
        table.notes.append(
            f'"{header}" was converted from {heading_unit} to {unit or heading_unit.name}.'
        )
    return values * factor


def _both_dates(table: Table, headers: Headers, days_named: bool) -> tuple[Array, Array, bool]:
    """The dates of release and recapture, and whether they are true calendar dates."""
    if not len(table.rows):
        return np.empty(0, "datetime64[D]"), np.empty(0, "datetime64[D]"), True
    dates = _dates(table, headers)
    if len(dates) == 2:
        return dates["release"], dates["recapture"], True
    liberty = _at_liberty(table, headers[LIBERTY], days_named)
    if "recapture" in dates:
        released = dates["recapture"] - liberty
    else:
        released = dates.get("release", np.full(len(table.rows), _NO_DATE))
    return released, released + liberty, bool(dates)


def _by_recapture(
    table: Table, headers: Headers, days_named: bool, unit: str | None
) -> pd.DataFrame:
    """The increments of a table that has a row for each recapture."""
    dating = [*_date_headers(headers, "release"), *_date_headers(headers, "recapture")]
    both_dated = all(_date_headers(headers, occasion) for occasion in ("release", "recapture"))
    lengths = [
        headers[content]
        for content in (("release", "length"), ("recapture", "length"))
        if content in headers
    ]
    if (
        ("release", "length") not in headers
        or not (len(lengths) == 2 or INCREMENT in headers)
        or not (both_dated or LIBERTY in headers)
    ):
        raise InputError(
            f"{table.grid.where} needs lengths at release and at recapture, and both dates or the"
            f" days at liberty. It has: {listed((c.header for c in table.columns), 20)}. Name them"
            f" with {', '.join(list(_FLAGS.values())[1:-1])} or --days-column."
        )
    for header in (*lengths, *dating):
        table.keep(~table.test(table.column(header), words.is_summary), "as totals")
    _drop_unknown(table, lengths, dating if both_dated else [*dating, headers[LIBERTY]])
    if len(lengths) < 2:
        table.keep(
            ~table.test(table.column(headers[INCREMENT]), is_empty),
            "as never recaptured or not measured",
        )
    table.select()
    refuse_mixed_stocks(table)
    drop_statistics(table, np.zeros(len(table.rows)), table.peek(table.column(lengths[0])))
    unit = unit or _unit_in(lengths)
    first = _lengths(table, lengths[0], "length at release", unit)
    if len(lengths) == 2:
        second = _lengths(table, lengths[1], "length at recapture", unit)
    else:
        second = first + _growth(table, headers[INCREMENT], unit)
    released, recaptured, has_dates = _both_dates(table, headers, days_named)
    if not has_dates:
        table.notes.append(
            "The tags have no calendar dates, so they inform growth without its season."
        )
    return pd.DataFrame(
        {
            "released": released,
            "recaptured": recaptured,
            "first": first,
            "second": second,
            "dated": has_dates,
        }
    )


def _marks(table: Table, headers: Headers) -> pd.Series:
    """Each row's tag, or nothing where the cell only holds the place of one."""
    if ANIMAL not in headers:
        return pd.Series("", index=range(len(table.rows)))
    column = table.column(headers[ANIMAL])
    table.enter(column.header, "animal")
    nameless = table.test(column, lambda text: is_empty(text) or words.key(text) in _NO_TAG | {""})
    return pd.Series(np.where(nameless, "", table.texts(column)))


def _follow_animals(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with one mark for each animal, and each later recapture measured from the last.

    Rows of one tag are one animal if each starts at its release or at the recapture before.
    """
    rows = rows.sort_values(["mark", "recaptured"], kind="stable")
    by_mark = rows.groupby("mark")
    before = by_mark[["recaptured", "second"]].shift()
    release = by_mark[["released", "first"]].transform("first")
    again = (rows["released"] == release["released"]) & (rows["first"] == release["first"])
    onward = (
        (rows["released"] >= before["recaptured"])
        & ((rows["first"] == before["second"]) | (rows["released"] == before["recaptured"]))
        & rows["dated"]
    )
    follows = before["recaptured"].isna() | (
        (again | onward) & (rows["recaptured"] > before["recaptured"])
    )
    batch = ~follows.groupby(rows["mark"]).transform("all") | (
        again.groupby(rows["mark"]).transform("sum") > 8
    )
    if (shared := batch & (rows["mark"] != "")).any():
        table.notes.append(
            f"Several releases share the marks {listed(rows['mark'][shared].unique(), 4)}, so each"
            " such row was taken as an animal of its own."
        )
    alone = batch | (rows["mark"] == "")
    later = ~alone & again & before["recaptured"].notna()
    if later.any():
        rows.loc[later, "released"] = before["recaptured"][later]
        rows.loc[later, "first"] = before["second"][later]
        table.notes.append("An animal's later recaptures were measured from the one before.")
    return rows.assign(mark=rows["mark"].mask(alone, "row " + rows.index.astype(str))).sort_index()


def _by_capture(table: Table, headers: Headers, unit: str | None) -> tuple[pd.DataFrame, str]:
    """The increments of a table that has a row for each capture, and the heading of its lengths."""
    length = table.find(*words.LENGTH_ROLES, option="length_column")
    assert length is not None
    _drop_unknown(table, [length.header], [])
    table.keep((_marks(table, headers) != "").to_numpy(), "with no tag")
    rows = pd.DataFrame({"recaptured": keep_dated_rows(table), "dated": True})
    rows = rows.assign(
        second=_lengths(table, length.header, "length", unit), mark=_marks(table, headers)
    )
    twice = rows.duplicated(["mark", "recaptured"])
    if twice.mean() > 0.1:
        raise InputError(
            f'{table.at(np.argmax(twice))}: the mark "{rows["mark"][twice].iloc[0]}" stands twice'
            " on one date, as a batch mark shared by many releases does. Growth needs each animal's"
            " own length at release."
        )
    before = (
        rows.sort_values("recaptured", kind="stable")
        .groupby("mark")[["recaptured", "second"]]
        .shift()
    )
    return rows.assign(released=before["recaptured"], first=before["second"]), length.header


def _increments(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    sexes = pd.Series(table.sexes()).replace({"both": None, "": None})
    # An animal is often sexed only once.
    rows = rows.assign(
        sex=sexes.fillna(sexes.groupby(rows["mark"]).transform("first")).fillna(""), row=table.rows
    )
    rows = rows.assign(animal=pd.factorize(rows["mark"])[0]).dropna(subset="released")
    rows = rows.sort_values(["animal", "recaptured"], kind="stable")
    if (back := rows["recaptured"] < rows["released"]).any():
        raise InputError(
            f"{table.grid.where}, row {rows['row'][back].iloc[0]}: the recapture is before the"
            " release. Correct the dates, or check --day-first or --month-first."
        )
    if (same := rows["recaptured"] == rows["released"]).any():
        table.notes.append(
            f"Set aside, as recaptured on the same day: rows {listed(rows['row'][same])}."
        )
    if (~same).sum() < 3:
        raise InputError(
            f"{table.grid.where} has fewer than three recaptures with dates and lengths."
        )
    check_increments(table, rows[~same])
    kinds = {"released": "datetime64[s]", "recaptured": "datetime64[s]", "first": float, "sex": str}
    names = ["animal", "sex", "released", "recaptured", "first", "second", "dated"]
    return rows[~same].astype(kinds)[names].reset_index(drop=True)


def read_tags(
    source: Source,
    *,
    unit: str | None = None,
    tag_column: str | None = None,
    release_date_column: str | None = None,
    release_length_column: str | None = None,
    recapture_date_column: str | None = None,
    recapture_length_column: str | None = None,
    days_column: str | None = None,
    **options: Any,
) -> Tags:
    """Read the lengths at release and recapture, with their dates or the days between, for
    `assess`.

    A table with a row for each capture (tag, date, length) will do too. Lengths whose heading
    states another unit are converted to `unit`. `options` are those of `read_lengths`.
    """
    names = (
        tag_column,
        release_date_column,
        release_length_column,
        recapture_date_column,
        recapture_length_column,
        days_column,
    )
    with refusing_in_own_flags("tags"):
        table = open_table(
            source,
            options,
            lambda cell: tag_part(cell) or words.is_time(cell) or cell in names,
            "tagged animals",
        )
        table.groupable = False
        headers = _headers(table, dict(zip(_FLAGS, names, strict=True)))
        paired = any(what == "length" for _, what in headers)
        if (
            not paired
            and ANIMAL in headers
            and table.find(*words.LENGTH_ROLES, option="length_column")
        ):
            rows, length = _by_capture(table, headers, unit)
            lengths = [length]
        else:
            rows = _by_recapture(table, headers, bool(days_column), unit)
            rows = _follow_animals(table, rows.assign(mark=_marks(table, headers)))
            lengths = [header for (_, what), header in headers.items() if what == "length"]
        increments = _increments(table, rows)
    close_account(table)
    notes = dict.fromkeys(in_own_flags(note, "tags") for note in table.notes)
    return Tags(increments, source_name(source), tuple(notes), table.notes.entries, tuple(lengths))
