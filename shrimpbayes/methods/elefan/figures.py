"""Figures of the classical estimates."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import date2num

from shrimpbayes.biology.growth import length_at
from shrimpbayes.biology.units import calendar_dates, decimal_years
from shrimpbayes.report import style
from shrimpbayes.report.drawing import Picture
from shrimpbayes.report.names import group_suffix


def response_surface(
    surface: pd.DataFrame, unit: str | None, title: str, ax: Axes | None = None
) -> Axes:
    """ELEFAN's Rn over L∞ and K. A long ridge means that many curves fit alike."""
    ax = ax or style.canvas(spacing={"right": 0.9})
    grid = surface.pivot_table(index="K", columns="Linf", values="Rn")
    mesh = ax.contourf(grid.columns, grid.index, grid.to_numpy(), 8, cmap="cividis")
    bar = ax.figure.colorbar(mesh, ax=ax, fraction=0.06, pad=0.03)
    bar.ax.set_title("Rn", fontsize=style.SMALL)
    bar.ax.tick_params(labelsize=style.SMALL - 1)
    return style.finish(ax, f"L∞ ({unit or 'in the unit of the file'})", "K (per year)", title)


def regression(points: pd.DataFrame, z: float, title: str, ax: Axes | None = None) -> Axes:
    """The regression catch curve; filled points are on the line, whose ends have lengths."""
    ax = ax or style.canvas()
    used = points[points["used"]]
    ax.plot(
        points["age"],
        points["log_rate"],
        "o",
        color="black",
        markerfacecolor="none",
        markersize=3.5,
    )
    ax.plot(used["age"], used["log_rate"], "o", color="black", markersize=3.5)
    ax.plot(
        used["age"],
        used["log_rate"].mean() - z * (used["age"] - used["age"].mean()),
        color=style.BLUE,
        **style.legend_label(f"Z = {z:.2f} per year"),
    )
    for end in used.iloc[[0, -1]].itertuples() if len(used) else ():
        ax.annotate(
            f"{end.length:.3g}",
            (end.age, end.log_rate),
            (3, 3),
            textcoords="offset points",
            fontsize=style.SMALL - 1,
        )
    style.legend(ax)
    return style.finish(ax, "Relative age (years)", "ln(animals per year of age)", title)


def restructured(scores: pd.DataFrame, curve: pd.Series, unit: str | None, title: str) -> Axes:
    """Peaks (black) to the left of each date and troughs (white) to its right, as in FiSAT."""
    days = date2num(scores["date"].to_numpy())  # type: ignore[no-untyped-call]
    ax = style.canvas(style.PAGE, 3.0)
    dates = np.unique(days)
    room = 0.6 * np.median(np.diff(dates)) / max(scores["score"].abs().quantile(0.99), 1e-9)
    ax.barh(
        scores["lower"],
        -room * scores["score"],
        scores["upper"] - scores["lower"],
        days,
        align="edge",
        color=np.where(scores["score"] > 0, "black", "white"),
        edgecolor=style.GREY,
        linewidth=0.3,
    )
    first, last = decimal_years(scores["date"].to_numpy()[[0, -1]])
    times = np.linspace(first - 0.08, last + 0.08, 300)
    x = date2num(calendar_dates(times))  # type: ignore[no-untyped-call]
    growth = curve["Linf"], curve["K"], curve["C"], np.nan_to_num(curve["WP"])
    for year in np.arange(np.floor(first - 3 / curve["K"]), last + 1):
        lengths = length_at(times, year + curve["t_anchor"], *growth)
        ax.plot(
            x, np.where(lengths < 0.95 * curve["Linf"], lengths, np.nan), color=style.BLUE, lw=1
        )
    ax.set(xlim=(x[0], x[-1]), ylim=(0, 1.05 * scores["upper"].max()))
    style.date_axis(ax)
    return style.finish(ax, "", f"Length ({unit or 'in the unit of the file'})", title)


def pictures(result: Any) -> Iterator[Picture]:
    groups = list(result.estimates["group"].unique())
    for group in groups:
        end = group_suffix(groups, group)
        title = result.name + (f", {group}" if group != "all" else "")
        surface = result.surface[result.surface["group"] == group]
        points = result.catch_curve[result.catch_curve["group"] == group]
        estimates = result.estimates[result.estimates["group"] == group]
        scores = result.restructured[result.restructured["group"] == group]
        curve = estimates.set_index("parameter")["estimate"]
        yield Picture(
            f"restructured{end}", "", partial(restructured, scores, curve, result.unit, title)
        )
        yield Picture(
            f"response_surface{end}",
            "",
            partial(response_surface, surface, result.unit, title),
        )
        yield Picture(
            f"catch_curve{end}",
            "",
            partial(regression, points, curve["Z"], title),
        )
