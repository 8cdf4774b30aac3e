"""The figure of Z against effort."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from shrimpbayes.biology.mortality import linear_mortality, saturating_mortality
from shrimpbayes.biology.units import per
from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.report import style
from shrimpbayes.report.drawing import Picture
from shrimpbayes.report.figures import looks
from shrimpbayes.results.fit import Fit


def effort(fit: Fit, *, prob: float = DEFAULT_PROB, ax: Axes | None = None) -> Axes:
    """Z against effort, with both fitted forms."""
    looks(fit, None, "q")
    ax = ax or style.canvas()
    rows = fit.record.tables["data"]
    x = np.linspace(1e-6, 1.05, 60) * rows["effort"].max()
    curve: Any
    for index, (form, curve, names) in enumerate(
        (("linear", linear_mortality, "Mq"), ("saturating", saturating_mortality, "MAb"))
    ):
        curves = curve(x, *(fit.record.values(name, form)[:, None] for name in names))
        style.band(
            ax,
            x,
            curves,
            prob,
            style.COLOURS[index],
            linestyle=style.DASHES[index],
            **style.legend_label(form),
        )
    ax.plot(rows["effort"], rows["Z"], "o", color="black", markersize=3)
    ax.set(xlim=(0, None), ylim=(0, None))
    style.legend(ax, "upper left")
    return style.finish(
        ax, "Effort (in the table's unit)", f"Z ({per(fit.settings['time_unit'])})", fit.name
    )


def pictures(fit: Fit, prob: float) -> Iterator[Picture]:
    yield Picture(
        "effort", f"Z against effort. {style.bands(prob)}", partial(effort, fit, prob=prob)
    )
