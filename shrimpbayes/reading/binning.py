"""One set of length classes for all the rows that were read."""

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.reading import classes
from shrimpbayes.reading.entries import Entries
from shrimpbayes.reading.options import ReadOptions


def _class_middles(edges: Array, lengths: Array) -> Array:
    """The midpoint of the class in which each length lies."""
    index = np.searchsorted(edges, lengths) - 1
    return np.asarray((edges[index] + edges[index + 1]) / 2)


def common_classes(
    rows: pd.DataFrame, entries: Entries, options: ReadOptions
) -> tuple[Array, Array, str]:
    """Each row's length, the class limits, and how they were found."""
    low, high = rows["low"].to_numpy(), rows["high"].to_numpy()
    closed = np.isfinite(low) & np.isfinite(high)
    if not closed.any():
        raise InputError(
            "Every length class is open-ended. Give lengths, or classes with two limits."
        )
    lengths = np.where(closed, low, np.nan)
    distinct = np.unique(low[closed])
    if (high > low)[closed].any():
        if (single := closed & (high <= low)).any():
            row = rows[single].iloc[0]
            raise InputError(
                f"{row['place']}, row {row['row']}: {row['low']:g} stands among ranges. Write it as"
                " a range too."
            )
        ranges = rows.loc[closed, ["low", "high"]].drop_duplicates().sort_values("low").to_numpy()
        lengths[closed] = (low[closed] + high[closed]) / 2
        edges = classes.edges_from_ranges(ranges)
        how = "from their ranges"
    elif entries.labels == "upper-bounds":
        edges = -classes.edges_from_lower_bounds(-distinct[::-1])[::-1]
        how = "from their upper bounds"
        lengths[closed] = _class_middles(edges, low[closed] - 0.15 * np.diff(edges).min())
    elif entries.labels == "lower-bounds":
        edges = classes.edges_from_lower_bounds(distinct)
        how = "from their lower bounds"
        lengths[closed] = _class_middles(edges, low[closed] + 0.15 * np.diff(edges).min())
    elif (
        entries.counted
        and not options.class_width
        and (len(distinct) <= 70 or options.classes)
        and not _are_single_measurements(distinct)
    ):
        edges = classes.edges_from_midpoints(distinct)
        how = "taking the lengths as midpoints (else give --classes lower-bounds)"
    else:
        edges = classes.edges_for_measurements(
            low[closed], rows["count"].to_numpy()[closed] + 1e-12, options.class_width
        )
        how = "chosen to suit the measurements (--class-width sets it)"
    # An open class takes the width of its neighbour.
    if np.isposinf(high).any():
        if np.ptp(low[np.isposinf(high)]) > 0 or low[np.isposinf(high)].min() < distinct[-1]:
            raise InputError(
                "There can be one plus group, above all other classes. Pool the largest classes"
                " into it."
            )
        edges = np.append(edges, 2 * edges[-1] - edges[-2])
        lengths[np.isposinf(high)] = edges[-2:].mean()
    if np.isneginf(low).any():
        edges = np.insert(edges, 0, 2 * edges[0] - edges[1])
        lengths[np.isneginf(low)] = edges[:2].mean()
    return np.round(lengths, 9), edges, how


def _are_single_measurements(distinct: Array) -> bool:
    """Whether counted lengths are single measurements and not classes."""
    return len(distinct) > 12 and len(np.unique(np.round(np.diff(distinct), 6))) > 6


def _class_width_of_sample(rows: pd.DataFrame) -> float:
    """The one width of a sample's classes, if it has enough neighbouring ones to show it."""
    labels = np.unique(rows["low"])
    if (rows["high"] > rows["low"]).all():
        steps = np.diff(labels)
        gapped = len(steps) and steps.min() - (rows["high"] - rows["low"]).max() <= 1 + 1e-9
        width = steps.min() if gapped else (rows["high"] - rows["low"]).max()
        return float(width) if np.ptp(rows["high"] - rows["low"]) < 1e-9 else np.nan
    width = classes.class_width(labels) if len(labels) >= 4 else None
    if not width:
        return np.nan
    return width if np.isclose(np.diff(labels), width).mean() > 0.7 else np.nan


def mixed_widths(
    rows: pd.DataFrame, entries: Entries, options: ReadOptions
) -> tuple[Array, Array, Array] | None:
    """Each row's length and class width, and the limits of the widest classes.

    None if all the samples have classes of one width.
    """
    if (
        not entries.counted
        or options.class_width
        or not np.isfinite(rows[["low", "high"]]).all(axis=None)
    ):
        return None
    widths = np.full(len(rows), np.nan)
    for members in rows.groupby(["date", "group"]).indices.values():
        widths[members] = round(_class_width_of_sample(rows.iloc[members]), 6)
    sample_widths = np.unique(widths[np.isfinite(widths)])
    low = rows["low"].to_numpy()
    if len(sample_widths) < 2 or sample_widths[-1] > 10 * sample_widths[0]:
        return None
    widths = np.where(np.isfinite(widths), widths, sample_widths[0])
    shift = {"lower-bounds": 0.5, "upper-bounds": -0.5}.get(entries.labels, 0)
    middles = np.where(rows["high"] > low, (low + rows["high"]) / 2, low + shift * widths)
    widest = sample_widths[-1]
    start = middles[widths == widest].min() - widest / 2
    extent = np.array([(middles - widths / 2).min(), (middles + widths / 2).max()])
    steps = (extent - start) / widest
    edges = start + widest * np.arange(np.floor(steps[0] + 1e-6), np.ceil(steps[1] - 1e-6) + 1)
    return np.round(middles, 9), widths, np.round(edges, 9)
