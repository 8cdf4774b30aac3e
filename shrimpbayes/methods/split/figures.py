"""The figure of the split."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.report import style
from shrimpbayes.report.drawing import Picture
from shrimpbayes.report.figures import looks
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import interval
from shrimpbayes.wording import group_name

_PARTS = {"Z": "Z", "F": "F", "M": "M", "M_m_rate": "M_m"}
_COLOURS = dict(zip(_PARTS, (style.GREY, *style.COLOURS), strict=False))


def mortality_parts(fit: Fit, *, prob: float = DEFAULT_PROB, ax: Axes | None = None) -> Axes:
    """Z = F + M + M_m for each sex, with each part's interval and its share of Z."""
    looks(fit, None, "M_m_rate")
    record = fit.record
    bars = [(group, name) for group in fit.groups for name in _PARTS if record.has(name, group)]
    ax = ax or style.canvas(height=0.9 + 0.25 * len(bars), left=0.85)
    places = -np.arange(len(bars)) - 0.6 * np.cumsum([name == "Z" for _, name in bars])
    right = max(interval(record.values("Z", group), prob)[2] for group in fit.groups)
    for place, (group, name) in zip(places, bars, strict=True):
        values = record.values(name, group)
        median, lower, upper = interval(values, prob)
        ax.barh(place, median, 0.7, color=_COLOURS[name], alpha=0.55, linewidth=0)
        ax.plot([lower, upper], [place, place], color="black", linewidth=0.9)
        if name != "Z":
            share = interval(100 * values / record.values("Z", group), prob)
            text = "{:.0f}% ({:.0f}–{:.0f})".format(*share)
            ax.text(1.45 * right, place, text, ha="right", va="center", fontsize=style.SMALL - 1)
    labels = [f"{group_name(group)}, Z" if name == "Z" else _PARTS[name] for group, name in bars]
    style.plain_ticks(ax, places, labels)
    ax.set_xlim(0, 1.45 * right)
    return style.finish(ax, f"Mortality ({record.unit('Z')}), and share of Z", "", fit.name)


def pictures(fit: Fit, prob: float) -> Iterator[Picture]:
    yield Picture(
        "mortality_parts",
        "Each sex's total mortality Z, and its parts: fishing (F), mating (M_m) and other natural"
        f" deaths (M). Bars are medians, and lines and brackets {prob * 100:g}% credible intervals."
        " Medians need not add up exactly.",
        partial(mortality_parts, fit, prob=prob),
        shows="F",
    )
