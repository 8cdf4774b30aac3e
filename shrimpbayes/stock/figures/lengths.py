"""Figures of the length model against its samples."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.dates import date2num

from shrimpbayes.biology.growth import relative_age
from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import calendar_dates, decimal_years
from shrimpbayes.errors import InputError
from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.report import style
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import percent
from shrimpbayes.stock.figures.cohorts import growth_band, visible_cohorts


def _cells(fit: Fit, group: str | None) -> tuple[str, Array, Array, Array, Array]:
    """The group, its dates and class limits, and counts and predictions by sample and class."""
    if "cells" not in fit.record.tables:
        raise InputError(
            f"This figure needs a fit of length samples; {fit.name} is a {fit.kind} fit."
        )
    group = fit.record.only_group(group)
    of_group = (fit.record.tables["cells"]["group"] == group).to_numpy()
    cells = fit.record.tables["cells"][of_group]
    dates = np.unique(cells["date"].to_numpy().astype("datetime64[D]"))
    counts = cells["count"].to_numpy().reshape(len(dates), -1)
    edges = np.append(cells["lower"].to_numpy()[: counts.shape[1]], cells["upper"].max())
    predicted = fit.record.arrays["posterior_predictive"]["counts"].values[..., of_group]
    return group, dates, edges, counts, predicted.reshape(-1, *counts.shape)


def _steps(edges: Array, heights: Array) -> tuple[Array, Array]:
    """The outline of a histogram."""
    return np.repeat(edges, 2), np.concatenate([[0], np.repeat(heights, 2), [0]])


def _growth_draws(fit: Fit, group: str, solution: float) -> dict[str, Array]:
    """At most 600 of one solution's draws of growth, with zeros for what the model lacks."""
    rows = np.flatnonzero(fit.record.values("solution", group) == solution)
    rows = rows[:: 1 + len(rows) // 600]
    draws = {}
    for name in ("Linf", "K", "C", "WP", "burst"):
        fitted = fit.record.has(name, group)
        draws[name] = fit.record.values(name, group)[rows] if fitted else np.zeros(len(rows))
    return draws


def growth(
    fit: Fit, group: str | None = None, *, prob: float = DEFAULT_PROB, ax: Axes | None = None
) -> Axes:
    """The growth of each cohort that shows, with its credible band, over the histograms."""
    group, dates, edges, counts, _ = _cells(fit, group)
    days = date2num(dates)  # type: ignore[no-untyped-call]
    years = decimal_years(dates)
    ax = ax or style.canvas(
        style.PAGE if len(dates) > 14 or np.ptp(years) > 1.5 else style.COLUMN, 3.0
    )
    room = max(0.9 * np.quantile(np.diff(days), 0.3), np.ptp(days) / 70)
    outlines = [_steps(edges, row * room) for row in style.histogram_heights(counts)]
    shapes = [
        np.column_stack([day - width, lengths])
        for day, (lengths, width) in zip(days, outlines, strict=True)
    ]
    ax.add_collection(
        PolyCollection(shapes, facecolor=style.PALE, edgecolor=style.GREY, linewidth=0.3)
    )

    times = np.linspace(
        years[0] - 1.3 * room / 365,
        years[-1] + 0.5 * room / 365,
        int(min(60 * np.ptp(years), 500)) + 30,
    )
    solutions = fit.record.tables["solutions"].query("group == @group and weight >= 0.02")
    for (number, weight), colour in zip(
        solutions[["solution", "weight"]].to_numpy(), style.COLOURS, strict=False
    ):
        values = _growth_draws(fit, group, number)
        for cohort in visible_cohorts(years, edges, counts, values):
            shown, lower, median, upper = growth_band(cohort, values, times, prob)
            x = date2num(calendar_dates(shown))  # type: ignore[no-untyped-call]
            ax.fill_between(x, lower, upper, color=colour, alpha=0.2, linewidth=0)
            dashes = style.DASHES[0 if cohort.main else 1]
            ax.plot(
                x, median, color=colour, linewidth=1.1 if cohort.main else 0.8, linestyle=dashes
            )
        ax.plot(
            [], [], color=colour, **style.legend_label(f"solution {number:.0f}: {percent(weight)}")
        )
    if len(solutions) > 1:
        style.legend(ax, "upper left", ncols=2)
    ax.set_xlim(*date2num(calendar_dates(times[[0, -1]])))  # type: ignore[no-untyped-call]
    ax.set_ylim(
        max(0, edges[0] - 0.05 * edges[-1]), edges[-1] * (1.06 if len(solutions) > 1 else 1)
    )
    style.date_axis(ax)
    return style.finish(ax, "", style.length_label(fit), style.title_of(fit, group))


def _panel_columns(panels: int) -> int:
    if panels <= 18:
        return 3
    return 6 if panels <= 72 else 10


def _tick_step(span: float, most_ticks: float) -> float:
    """The least round step that puts fewer than `most_ticks` on this span."""
    steps = (0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200)
    return min(step for step in steps if span / step < most_ticks)


def samples(
    fit: Fit, group: str | None = None, *, prob: float = DEFAULT_PROB, ax: Axes | None = None
) -> Axes:
    """Each sample's histogram against the model's prediction and its interval, in panels."""
    group, dates, edges, counts, predicted = _cells(fit, group)
    columns = _panel_columns(len(dates))
    rows = -(-len(dates) // columns)
    span = 1.08 * np.ptp(edges)
    ax = ax or style.canvas(
        style.COLUMN if columns == 3 else style.PAGE,
        0.9 + rows * (0.6 if rows < 13 else 0.4),
        left=0.35,
    )
    lower, upper = np.quantile(predicted, [(1 - prob) / 2, (1 + prob) / 2], axis=0)
    bars = []
    bands = []
    lines = []
    # The panels share one Axes: dozens of real ones would take seconds to draw.
    for index, date in enumerate(dates):
        column, row = divmod(index, rows)
        scale = 0.78 / max(upper[index].max(), counts[index].max())
        middles = (edges[1:] + edges[:-1]) / 2 + column * span
        x, y = _steps(edges, counts[index])
        bars.append(np.column_stack([x + column * span, y * scale - row]))
        bands.append(
            np.column_stack(
                [
                    np.append(middles, middles[::-1]),
                    np.append(lower[index], upper[index][::-1]) * scale - row,
                ]
            )
        )
        lines.append(np.column_stack([middles, predicted[:, index].mean(axis=0) * scale - row]))
        ax.text(
            edges[0] + column * span,
            0.79 - row,
            f"{date}" + (f"  n={counts[index].sum()}" if columns < 10 else ""),
            fontsize=style.SMALL - 2,
            color="#333333",
        )
    ax.add_collection(
        PolyCollection(bars, facecolor=style.PALE, edgecolor=style.GREY, linewidth=0.3)
    )
    ax.add_collection(PolyCollection(bands, facecolor=style.BLUE, alpha=0.2, linewidth=0))
    ax.add_collection(LineCollection(lines, color=style.BLUE, linewidth=0.8))
    used = -(-len(dates) // rows)
    step = _tick_step(np.ptp(edges), most_ticks=4.2 if columns < 10 else 2.5)
    ticks = np.arange(np.ceil(edges[0] / step) * step, edges[-1] - 0.06 * span, step)
    ax.set_xticks(
        (ticks + span * np.arange(used)[:, None]).ravel(), [f"{tick:g}" for tick in ticks] * used
    )
    ax.set(xlim=(edges[0], edges[-1] + (used - 1) * span), ylim=(0.95 - rows, 1), yticks=[])
    ax.spines["left"].set_visible(False)
    return style.finish(
        ax,
        style.length_label(fit),
        "Animals (rescaled)",
        style.title_of(fit, group),
    )


def residuals(fit: Fit, group: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Observed less predicted counts, in predictive SDs. A filled mark is above zero."""
    group, dates, edges, counts, predicted = _cells(fit, group)
    ax = ax or style.canvas(style.PAGE if len(dates) > 20 else style.COLUMN, 3.0)
    score = np.clip(
        (counts - predicted.mean(axis=0)) / np.maximum(predicted.std(axis=0), 0.7), -5, 5
    )
    x, y = np.meshgrid(date2num(dates), (edges[1:] + edges[:-1]) / 2, indexing="ij")  # type: ignore[no-untyped-call]
    looks: dict[int, dict[str, Any]] = {
        1: {"color": style.BLUE},
        -1: {"color": style.RED, "markerfacecolor": "none"},
    }
    for sign, look in looks.items():
        for size in (1, 2, 3):  # markers of a few sizes draw far faster than a scatter
            chosen = np.minimum(np.round(sign * score), 3) == size
            label = style.legend_label(
                f"{sign * size:+d}".replace("-", "−") + (" SD" if size * sign == -3 else "")
            )
            ax.plot(
                x[chosen],
                y[chosen],
                "o",
                markersize=2.1 * size,
                markeredgewidth=0.6,
                **look,
                **label,
            )
    ax.set_ylim(edges[0], edges[-1] + 0.08 * np.ptp(edges))
    style.legend(ax, "upper center", ncols=6, columnspacing=0.4, handletextpad=0, borderaxespad=0)
    style.date_axis(ax)
    return style.finish(ax, "", style.length_label(fit), style.title_of(fit, group))


def catch_curve(
    fit: Fit, group: str | None = None, *, prob: float = DEFAULT_PROB, ax: Axes | None = None
) -> Axes:
    """The pooled catch against relative age, with the model's."""
    group = fit.record.only_group(group)
    ax = ax or style.canvas()
    _, _, edges, counts, predicted = _cells(fit, group)
    linf, k = (float(np.median(fit.record.values(name, group))) for name in ("Linf", "K"))
    ages = relative_age(edges[edges < 0.95 * linf], linf, k)
    middles = (ages[1:] + ages[:-1]) / 2
    widths = np.diff(ages)
    pooled = counts.sum(axis=0)[: len(widths)]
    expected = predicted.sum(axis=1)[:, : len(widths)]
    shown = expected.mean(axis=0) >= 1
    style.band(
        ax,
        middles[shown],
        np.log(np.maximum(expected, 0.5) / widths)[:, shown],
        prob,
        **style.legend_label("model"),
    )
    ax.plot(
        middles[pooled > 0],
        np.log((pooled / widths)[pooled > 0]),
        "o",
        color="black",
        markersize=2.8,
        **style.legend_label("samples"),
    )
    style.legend(ax)
    return style.finish(
        ax, "Relative age (years)", "ln(animals per year of age)", style.title_of(fit, group)
    )
