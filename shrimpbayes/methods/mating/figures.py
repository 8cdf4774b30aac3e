"""The figure of mating mortality."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.report import style
from shrimpbayes.report.drawing import Picture
from shrimpbayes.report.figures import label_ticks, looks, period_labels
from shrimpbayes.results.details import MatingDetails
from shrimpbayes.results.fit import Fit


def mating(fit: Fit, *, prob: float = DEFAULT_PROB, ax: Axes | None = None) -> Axes:
    """Cumulative M_m, with each sample's ln(females / males) above the ratio before mating."""
    looks(fit, None, "M_m_cumulative")
    ax = ax or style.canvas()
    periods = np.array(MatingDetails.of(fit.record).periods)
    style.band(
        ax,
        periods,
        fit.record.values("M_m_cumulative", "all"),
        prob,
        **style.legend_label("a usual year"),
    )
    before = np.median(fit.record.values("female_share_before", "all"))
    years = fit.record.tables["data"].groupby("year")
    for index, (year, rows) in enumerate(years):
        rise = np.log((rows["F"] + 0.5) / (rows["M"] + 0.5) * (1 - before) / before)
        label = style.legend_label(str(year)) if len(years) <= 6 else {}
        ax.plot(
            rows["period"],
            rise,
            style.MARKERS[index % 7],
            color=style.COLOURS[1 + index % 6],
            markersize=3,
            **label,
        )
    style.legend(ax, "upper left")
    label_ticks(ax, periods, period_labels(fit, "M_m_cumulative"))
    return style.finish(ax, "", "Cumulative M_m", fit.name)


def pictures(fit: Fit, prob: float) -> Iterator[Picture]:
    yield Picture(
        "mating",
        "Cumulative mating mortality, with each sample's rise in ln(females / males)."
        f" {style.bands(prob)}",
        partial(mating, fit, prob=prob),
    )
