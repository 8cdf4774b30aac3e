"""One line for each table, saying what was read from it. Users check it against their own sums."""

from collections.abc import Sequence

import pandas as pd

from shrimpbayes.samples.lengths import LengthSamples, entries_of
from shrimpbayes.samples.records import Catches, Tags
from shrimpbayes.sources import SOURCE_TABLES
from shrimpbayes.wording import counted, listed

#: The fewest and most days of each kind of period.
_PERIODS = {"week": (7, 7), "month": (28, 31), "quarter": (89, 92), "year": (365, 366)}
_SEXES = {"F": "female", "M": "male", "": "unsexed"}


def _amount(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def _source(headers: Sequence[str]) -> str:
    return ", from " + listed((f'"{header}"' for header in headers), 4) if headers else ""


def _span(first: pd.Timestamp, last: pd.Timestamp, form: str = "%b %Y") -> str:
    return " to ".join(dict.fromkeys(f"{day:{form}}" for day in (first, last)))


def _of_lengths(samples: LengthSamples) -> str:
    rows = entries_of(samples).query("count > 0")
    by_sex = rows.groupby("sex")["count"].sum()
    sexes = ", ".join(f"{by_sex[sex]:,.0f} {word}" for sex, word in _SEXES.items() if sex in by_sex)
    line = f"{by_sex.sum():,.0f} animals"
    if any(by_sex.index):
        line += f" ({sexes})"
    line += f" of {rows['length'].min():.4g} to {rows['length'].max():.4g} {samples.unit or ''}"
    line = line.rstrip()
    first = rows["date"].min()
    last = rows["date"].max()
    dates = rows["date"].nunique()
    if samples.dated and samples.only_years:
        line += f", in {counted(dates, 'year')} ({_span(first, last, '%Y')})"
    elif samples.dated:
        line += f", on {counted(dates, 'date')} ({_span(first, last)})"
    return line + _source(samples.headers)


def _of_catches(catches: Catches) -> str:
    rows = catches.table
    sources = catches.headers
    days = (rows["end"] - rows["start"]).dt.days
    period = next((name for name, ends in _PERIODS.items() if days.between(*ends).all()), "period")
    last = rows["end"].max() - pd.Timedelta(days=1)
    span = _span(rows["start"].min(), last, "%Y" if period == "year" else "%b %Y")
    if catches.unit == "index":
        low = _amount(rows["catch"].min())
        high = _amount(rows["catch"].max())
        kind = "numbers" if catches.in_numbers else "weight"
        values = f"{counted(len(rows), 'value')} of an index in {kind}, {low} to {high}"
        return f"{values}{_source(sources.get('catch', ()))} ({span})"
    parts = []
    if catches.has_catch:
        unit = {None: "of no stated unit", "numbers": "animals"}.get(catches.unit, catches.unit)
        parts.append(
            f"{_amount(rows['catch'].sum())} {unit} in all{_source(sources.get('catch', ()))}"
        )
    if catches.has_effort:
        effort = _amount(rows["effort"].sum())
        parts.append(f"an effort of {effort} in all{_source(sources.get('effort', ()))}")
    return f"{counted(len(rows), period)}, {'; '.join(parts)} ({span})"


def _of_tags(tags: Tags) -> str:
    rows = tags.table
    growth = (rows["second"] - rows["first"]).mean()
    days = (rows["recaptured"] - rows["released"]).dt.days.mean()
    return (
        f"{counted(len(rows), 'recapture')}, with a mean growth of {growth:.3g} in {days:,.0f} days"
        + _source(tags.headers)
    )


def read_line(table: LengthSamples | Catches | Tags, option: str = "") -> str:
    """Such as 'Catch: 8 months, 4,470 t in all, from "Landings (t)"'. `option` named the table."""
    source = SOURCE_TABLES.get(option)
    if isinstance(table, LengthSamples):
        label = source.label if source else "Lengths"
        return f"{label}: {_of_lengths(table)}."
    if isinstance(table, Tags):
        return f"Tags: {_of_tags(table)}."
    if table.unit == "index":
        label = source.label if source and source.holds == "index" else "Survey"
        return f"{label}: {_of_catches(table)}."
    label = "Catch" if table.has_catch else "Effort"
    return f"{label}: {_of_catches(table)}."
