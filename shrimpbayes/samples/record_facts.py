"""A plain account of a table of catches or tags."""

import datetime

from shrimpbayes.samples.records import Catches, Tags
from shrimpbayes.wording import counted, listed


def _of_catches(catches: Catches) -> list[tuple[str, str]]:
    rows = catches.table
    days = (rows["end"] - rows["start"]).dt.days
    last = rows["end"].max().date().toordinal() - 1
    lengths = f"{days.min()}" if days.min() == days.max() else f"{days.min()} to {days.max()}"
    facts = [
        (
            "Periods",
            f"{len(rows):,}, each of {lengths} {'day' if days.max() == 1 else 'days'},"
            f" from {rows['start'].min():%Y-%m-%d} to"
            f" {datetime.date.fromordinal(last)}",
        )
    ]
    if closed := int((rows["effort"] == 0).sum()):
        facts.append(("No effort", f"in {counted(closed, 'period')}"))
    for name in ("fleet", "grade"):
        if labels := catches.labels(name):
            facts.append((f"{name.capitalize()}s", listed(labels)))
    return facts


def _of_tags(tags: Tags) -> list[tuple[str, str]]:
    rows = tags.table
    days = (rows["recaptured"] - rows["released"]).dt.days
    return [
        (
            "Recaptures",
            f"{len(rows):,}, of {rows['animal'].nunique():,} animals;"
            f" {(rows['sex'] != '').sum():,} are sexed",
        ),
        ("Days at liberty", f"{days.min()} to {days.max()}, with a mean of {days.mean():.1f}"),
        ("Lengths at release", f"{rows['first'].min():g} to {rows['first'].max():g}"),
    ]


def describe_records(records: Catches | Tags) -> list[tuple[str, str]]:
    """What was understood, as headings and their texts."""
    return _of_catches(records) if isinstance(records, Catches) else _of_tags(records)
