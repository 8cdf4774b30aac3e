"""The Kobe plot, against any pair of reference points."""

import numpy as np
from matplotlib.axes import Axes

from shrimpbayes.biology.types import Array
from shrimpbayes.report import style


def draw_kobe(ax: Axes, spawners: Array, f: Array, years: list[str]) -> Axes:
    """Draw the Kobe plot from draws of each ratio (draw × year), with the last year's cloud."""
    x, y = np.median(spawners, axis=0), np.median(f, axis=0)
    right = max(2, 1.15 * x.max(), 1.1 * np.quantile(spawners[:, -1], 0.95))
    top = max(2, 1.15 * y.max(), 1.1 * np.quantile(f[:, -1], 0.95))
    for across, up, colour in (
        ((0, 1), (1, top), style.RED),
        ((1, right), (0, 1), style.GREEN),
        ((0, 1), (0, 1), style.ORANGE),
        ((1, right), (1, top), style.ORANGE),
    ):
        ax.fill_between(across, *up, color=colour, alpha=0.16, linewidth=0)
    ax.plot(
        spawners[::2, -1],
        f[::2, -1],
        ".",
        color=style.GREY,
        markersize=2,
        alpha=0.5,
        markeredgewidth=0,
    )
    ax.plot(x, y, "o-", color=style.BLUE, markersize=3, linewidth=0.9)
    # Labels beside the points would stand on other years' points.
    first = (0, "s", "white")
    last = (len(years) - 1, "D", "black")
    for place, marker, colour in [first, last] if len(years) > 1 else [last]:
        label = style.legend_label(years[place])
        ax.plot(x[place], y[place], marker, color=colour, markeredgecolor="black", **label)
    style.legend(ax)
    ax.set(xlim=(0, right), ylim=(0, top))
    return ax
