"""The figure of a decline."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.report import style
from shrimpbayes.report.drawing import Picture
from shrimpbayes.report.figures import looks
from shrimpbayes.results.details import DeclineDetails
from shrimpbayes.results.fit import Fit
from shrimpbayes.wording import group_name


def decline(
    fit: Fit, group: str | None = None, *, prob: float = DEFAULT_PROB, ax: Axes | None = None
) -> Axes:
    """Each year's or release's log index about its own mean, and the common slope −Z."""
    ax = ax or style.canvas()
    for index, (shown_group, colour, line) in enumerate(looks(fit, group, "Z_series")):
        rows = fit.record.tables["data"].query("group == @shown_group")
        rows = rows.assign(log=np.log(rows["value"] + 0.5 * DeclineDetails.of(fit.record).counts))
        centred = rows[["time", "log"]] - rows.groupby("series")[["time", "log"]].transform("mean")
        ax.plot(
            centred["time"],
            centred["log"],
            style.MARKERS[index % 7],
            color=colour,
            markersize=2.5,
            alpha=0.6,
            markeredgewidth=0,
        )
        x = np.linspace(centred["time"].min(), centred["time"].max(), 21)
        style.band(
            ax,
            x,
            -np.outer(fit.record.values("Z", shown_group), x),
            prob,
            colour,
            **line,
            **style.legend_label(group_name(shown_group)),
        )
    style.legend(ax)
    return style.finish(
        ax,
        f"Time from the middle (unit: {fit.settings['time_unit']})",
        "ln(index) less its series' mean",
        fit.name,
    )


def pictures(fit: Fit, prob: float) -> Iterator[Picture]:
    yield Picture(
        "decline",
        f"The fall of the index, and the slope −Z. {style.bands(prob)}",
        partial(decline, fit, prob=prob),
    )
