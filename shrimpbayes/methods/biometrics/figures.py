"""Figures of one measure against another."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from shrimpbayes.biology.allometry import total_length, weight_at
from shrimpbayes.biology.selectivity import logistic
from shrimpbayes.errors import InputError
from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.report import style
from shrimpbayes.report.drawing import Picture
from shrimpbayes.report.figures import looks
from shrimpbayes.results.fit import Fit
from shrimpbayes.wording import group_name


def allometry(
    fit: Fit, kind: str = "weight", *, prob: float = DEFAULT_PROB, ax: Axes | None = None
) -> Axes:
    """Each animal's "weight" or "total" length against its length, with the fitted line."""
    names = ("weight_a", "weight_b") if kind == "weight" else ("tl_intercept", "tl_slope")
    if "pairs" not in fit.record.tables:
        raise InputError(
            "This figure needs a fit from `biometrics`, of animals measured both ways."
        )
    ax = ax or style.canvas()
    groups = looks(fit, None, names[0])
    for group, colour, line in groups:
        pairs = fit.record.tables["pairs"].query("group == @group and kind == @kind")
        points = pairs[["x", "y"]].to_numpy()[:: 1 + len(pairs) // 1000]
        x, y = np.exp(points.T) if kind == "weight" else points.T
        ax.plot(x, y, ".", color=colour, markersize=2, alpha=0.35, markeredgewidth=0)
        grid = np.linspace(x.min(), x.max(), 50)
        curves = (weight_at if kind == "weight" else total_length)(
            grid, *(fit.record.values(name, group)[:, None] for name in names)
        )
        style.band(ax, grid, curves, prob, colour, **line, **style.legend_label(group_name(group)))
    style.legend(ax, "upper left")
    labels = (
        (style.length_label(fit), "Weight (g)")
        if kind == "weight"
        else ("Carapace length (mm)", "Total length (mm)")
    )
    return style.finish(ax, *labels, fit.name)


def maturity(fit: Fit, *, prob: float = DEFAULT_PROB, ax: Axes | None = None) -> Axes:
    """The share that is mature against length, with the fitted curve."""
    ax = ax or style.canvas()
    groups = looks(fit, None, "maturity_range")
    for index, (group, colour, line) in enumerate(groups):
        cells = fit.record.tables["stages"].query("group == @group")
        sums = cells.assign(length=cells["length"] * cells["animals"])[
            ["length", "mature", "animals"]
        ]
        sums = sums.groupby(pd.cut(cells["length"], 15), observed=True).sum()
        seen = (sums[name] / sums["animals"] for name in ("length", "mature"))
        ax.plot(*seen, style.MARKERS[index % 7], color=colour, markersize=3)
        grid = np.linspace(cells["length"].min(), cells["length"].max(), 60)
        arms = (fit.record.values(name, group)[:, None] for name in ("maturity", "maturity_range"))
        style.band(
            ax,
            grid,
            logistic(grid, *arms),
            prob,
            colour,
            **line,
            **style.legend_label(group_name(group)),
        )
    style.legend(ax, "upper left")
    return style.finish(ax, style.length_label(fit), "Share that is mature", fit.name)


def histograms(fit: Fit) -> Axes:
    """The lengths of all samples together, for each sex."""
    rows = fit.record.tables["data"]
    ax = style.canvas()
    edges = np.array(fit.record.details.samples["edges"])
    edges = edges[:: -(-len(edges) // 60)]
    for index, (sex, sex_rows) in enumerate(rows.groupby(rows["sex"].replace("", "unsexed"))):
        counts = np.histogram(
            sex_rows["length"].clip(*edges[[0, -1]]), edges, weights=sex_rows["count"]
        )[0]
        look: dict[str, Any] = {"color": style.COLOURS[index], "linestyle": style.DASHES[index]}
        ax.stairs(counts, edges, **look, **style.legend_label(group_name(str(sex))))
    ax.set_ylim(0, 1.2 * ax.get_ylim()[1])
    if rows["sex"].any():
        style.legend(ax, ncols=2)
    return style.finish(ax, style.length_label(fit), "Animals", fit.name)


def pictures(fit: Fit, prob: float) -> Iterator[Picture]:
    if fit.record.details.samples:
        yield Picture(
            "histograms", "The lengths of all samples together.", partial(histograms, fit)
        )
    if "maturity_range" in fit.record.posterior:
        caption = f"The share that is mature, as seen (points) and as fitted. {style.bands(prob)}"
        yield Picture("maturity", caption, partial(maturity, fit, prob=prob))
    for name, kind, caption in (
        ("weight_b", "weight", "Weight against length."),
        ("tl_slope", "total", "Total against carapace length."),
    ):
        if name in fit.record.posterior:
            yield Picture(
                f"length_{kind}",
                f"{caption} {style.bands(prob)}",
                partial(allometry, fit, kind, prob=prob),
            )
