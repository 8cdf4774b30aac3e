"""The figure of a catch curve."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.report import style
from shrimpbayes.report.drawing import Picture
from shrimpbayes.report.figures import (
    curve_pictures,
)
from shrimpbayes.results.fit import Fit


def catch_curve(
    fit: Fit, group: str | None = None, *, prob: float = DEFAULT_PROB, ax: Axes | None = None
) -> Axes:
    """The pooled catch against age or length, with the model's."""
    group = fit.record.only_group(group)
    ax = ax or style.canvas()
    bins: pd.DataFrame = fit.record.tables["bins"].query("group == @group")
    sizes = bins["size"].to_numpy()
    counts = bins["count"].to_numpy()
    expected = fit.record.values("expected", group)
    used = (sizes >= (fit.settings["cut"] or 0)) & (expected.mean(axis=0) > 0.5)
    size = fit.record.values("dispersion", group)[:, None] ** -2
    predicted = np.random.default_rng(0).negative_binomial(size, size / (size + expected[:, used]))
    ends = np.log(np.maximum(np.quantile(predicted, [(1 - prob) / 2, (1 + prob) / 2], axis=0), 0.5))
    ax.fill_between(
        sizes[used],
        *ends,
        color=style.BLUE,
        alpha=0.1,
        linewidth=0,
        **style.legend_label("a new sample"),
    )
    style.band(ax, sizes[used], np.log(expected[:, used]), prob, **style.legend_label("expected"))
    ax.plot(
        sizes[counts >= 0.5],
        np.log(counts[counts >= 0.5]),
        "o",
        color="black",
        markersize=2.8,
        **style.legend_label("caught"),
    )
    style.legend(ax)
    x = (
        style.length_label(fit)
        if "measure" in fit.settings
        else f"Age (unit: {fit.settings['time_unit']})"
    )
    return style.finish(ax, x, "ln(animals)", style.title_of(fit, group))


def pictures(fit: Fit, prob: float) -> Iterator[Picture]:
    return curve_pictures(fit, prob, catch_curve)
