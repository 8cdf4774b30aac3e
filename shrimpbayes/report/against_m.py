"""What lengths can say without knowing M: E and SPR at each value of it."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from shrimpbayes.biology.mortality import E_LIMIT
from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.per_recruit.inputs import has_cohorts
from shrimpbayes.per_recruit.status import spr_against_m
from shrimpbayes.report import style
from shrimpbayes.report.drawing import Picture
from shrimpbayes.report.figures import looks
from shrimpbayes.report.names import group_suffix
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import interval
from shrimpbayes.samples.lengths import label_sex


def against_m(
    fit: Fit, group: str | None = None, *, prob: float = DEFAULT_PROB, ax: Axes | None = None
) -> Axes:
    """E, and any SPR, if M were each value and Z as fitted. The bar below is M's own interval."""
    record = fit.record
    ax = ax or style.canvas()
    group = looks(fit, record.only_group(group), "E")[0][0]
    z = record.values("Z", group)[:, None]
    m = record.values("M", group)[:, None]
    f = record.values("F", group)[:, None]
    grid = np.linspace(0.04, 1, 25) * np.median(f + m)
    style.band(ax, grid, np.maximum(f + m - grid, 0) / z, prob, **style.legend_label("E"))
    with_spr = has_cohorts(record) and label_sex(group) != "M"
    if with_spr:
        style.band(
            ax,
            grid,
            spr_against_m(record, group, grid),
            prob,
            style.RED,
            linestyle="--",
            **style.legend_label("SPR"),
        )
    ax.axhline(E_LIMIT, color="black", linewidth=0.6)
    median, lower, upper = interval(m.ravel(), prob)
    ax.plot(
        [lower, upper],
        [-0.05, -0.05],
        color=style.GREY,
        linewidth=2.5,
        **style.legend_label("M in this fit"),
    )
    ax.plot(median, -0.05, "|", color="black", markersize=6)
    ax.set(xlim=(0, grid[-1]), ylim=(-0.1, 1.15), yticks=np.linspace(0, 1, 5))
    style.legend(ax, "upper center", ncols=3, borderaxespad=0)
    return style.finish(
        ax, style.axis_label(fit, "M"), "E and SPR" if with_spr else "E", style.title_of(fit, group)
    )


def against_m_pictures(fit: Fit, prob: float) -> Iterator[Picture]:
    for group in fit.groups:
        if all(fit.record.has(name, group) for name in "ZMFE"):
            with_spr = has_cohorts(fit.record) and label_sex(group) != "M"
            caption = (
                f"What {'E and SPR' if with_spr else 'E'} would be at each M, with Z as fitted."
                " Read it at the M that you believe: E above the line is overexploited."
                f" {style.bands(prob)}"
            )
            name = f"against_M{group_suffix(fit.groups, group)}"
            yield Picture(name, caption, partial(against_m, fit, group, prob=prob))
