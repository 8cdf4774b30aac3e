"""Figures and facts of tables as they were read, before anything is fitted."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import date2num

from shrimpbayes.reading.lengths import read_lengths
from shrimpbayes.reading.options import READ_OPTIONS, take_reading
from shrimpbayes.reading.table import Notes
from shrimpbayes.report import style
from shrimpbayes.report.drawing import Picture
from shrimpbayes.report.preview import Preview
from shrimpbayes.results.fit import load
from shrimpbayes.samples.adequacy import data_notes, describe
from shrimpbayes.samples.lengths import LengthSamples, bin_rows, entries_of
from shrimpbayes.samples.read_lines import read_line
from shrimpbayes.samples.record_facts import describe_records
from shrimpbayes.samples.records import Catches, Tags
from shrimpbayes.wording import group_name


def reading_of(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name in READ_OPTIONS}


def _histograms(samples: LengthSamples) -> Axes:
    """Each month's lengths, standing on its date."""
    rows = entries_of(samples)
    months = rows["date"].to_numpy().astype("datetime64[M]").astype("datetime64[D]")
    counted = bin_rows(samples, rows.assign(date=months))
    ax = style.canvas(style.PAGE, 2.0)
    heights = style.histogram_heights(counted.counts / np.diff(counted.edges))
    for day, bars in zip(date2num(counted.dates), heights, strict=True):  # type: ignore[no-untyped-call]
        reach = day + 26 * np.repeat(bars, 2)
        ax.fill_betweenx(np.repeat(counted.edges, 2)[1:-1], day, reach, color=style.BLUE, lw=0)
    style.date_axis(ax, 14)
    return style.finish(ax, "", f"Length ({samples.unit})" if samples.unit else "Length")


def show_lengths(
    shown: Preview, options: Mapping[str, Any], undated: bool = False, mixed: bool = False
) -> LengthSamples:
    samples = read_lengths(options["file"], undated=undated, **take_reading(dict(options)))
    show_samples(shown, "file", samples)
    shown.notes += data_notes(samples, mixed)
    return samples


def show_samples(shown: Preview, table: str, samples: LengthSamples) -> None:
    shown.read[table] = read_line(samples, table)
    shown.facts[table] = describe(samples)
    shown.accounts[table] = samples.account
    name = "lengths" if table == "file" else table
    shown.data[table] = [Picture(name, "Each month's lengths.", partial(_histograms, samples))]


def _series(catches: Catches) -> Axes:
    """Draw the catch and effort per day, so that periods of different lengths can be compared."""
    rows = catches.table
    survey = catches.unit == "index"
    labels = {
        "catch": "Index" if survey else f"Catch a day ({catches.unit or 'no unit'})",
        "effort": "Effort a day",
    }
    names = [name for name in labels if rows[name].notna().any()]
    axes = np.ravel(
        style.canvas(style.PAGE, 2.0, 1, len(names), left=0.75, spacing={"wspace": 0.25})
    )
    days = (rows["end"] - rows["start"]).dt.days.to_numpy()
    for ax, name in zip(axes, names, strict=True):
        if survey:
            ax.plot(rows["start"], rows[name], "o", color=style.BLUE, markersize=3)
        else:
            ax.bar(
                rows["start"],
                rows[name] / days,
                days,
                align="edge",
                color=style.BLUE,
                edgecolor="white",
                linewidth=0.3,
            )
        ax.set_ylim(0, None)
        style.date_axis(ax)
        style.finish(ax, "", labels[name])
    return axes[0]  # type: ignore[no-any-return]


def _increments(tags: Tags) -> Axes:
    rows = tags.table
    ax = style.canvas(style.PAGE, 2.0)
    ax.plot(
        (rows["recaptured"] - rows["released"]).dt.days,
        rows["second"] - rows["first"],
        "o",
        color=style.BLUE,
        markersize=2.5,
    )
    ax.axhline(0, color="black", linewidth=0.6)
    return style.finish(ax, "Days at liberty", "Increment in length")


def show_records(shown: Preview, table: str, records: Catches | Tags) -> None:
    shown.read[table] = read_line(records, table)
    shown.facts[table] = describe_records(records)
    shown.accounts[table] = records.account
    shown.notes += records.notes
    if isinstance(records, Catches):
        shown.data[table] = [
            Picture(table, "The series as it was read.", partial(_series, records))
        ]
    else:
        shown.data[table] = [
            Picture(table, "Each recapture's growth.", partial(_increments, records))
        ]


def _points(rows: pd.DataFrame, x: str, y: str, label: str) -> Axes:
    ax = style.canvas(style.PAGE, 2.0, left=0.75)
    groups = rows.groupby("group") if "group" in rows else [("all", rows)]
    for index, (group, group_rows) in enumerate(groups):
        ax.plot(
            group_rows[x],
            group_rows[y],
            style.MARKERS[index % 7],
            color=style.COLOURS[index % 7],
            markersize=3,
            **style.legend_label(group_name(str(group))),
        )
    if len(groups) > 1:
        style.legend(ax)
    if x == "date":
        style.date_axis(ax)
    ax.set_ylim(0, None)
    return style.finish(ax, "" if x == "date" else x.capitalize(), label)


def show_table(
    shown: Preview, rows: pd.DataFrame, notes: Notes, x: str, y: str, label: str
) -> None:
    """A small table's `y` against its `x`, by any column "group"."""
    ends = (
        [f"{end:%Y-%m-%d}" if x == "date" else f"{end:g}" for end in (rows[x].min(), rows[x].max())]
        if len(rows)
        else ["", ""]
    )
    shown.facts["file"] = [("Values", f"{len(rows):,}"), (x.capitalize(), " to ".join(ends))]
    shown.read["file"] = notes.read
    shown.accounts["file"] = notes.entries
    shown.notes += notes
    shown.data["file"] = [
        Picture("table", "The table as it was read.", partial(_points, rows, x, y, label))
    ]


def show_sexes(shown: Preview, counts: pd.DataFrame, notes: Notes, label: str) -> None:
    show_table(shown, counts.melt("date", ["F", "M"], "group"), notes, "date", "value", label)


def show_fits(shown: Preview, options: Mapping[str, Any]) -> None:
    """What is known and doubted of the fits that an analysis starts from."""
    fits = [load(options[name]) for name in ("fit", "mating") if name in options]
    shown.facts["file"] = [(fit.name, " ".join(fit.verdict().splitlines())) for fit in fits]
    shown.notes += [warning for fit in fits for warning in fit.warnings]
    for fit in (fit for fit in fits[:1] if fit.record.has("L50", fit.groups[0])):
        today = f"{np.median(fit.draws('L50', fit.groups[0])):.3g} {fit.settings['unit']}"
        shown.hints["first_capture"] = f"Today's is {today}."
