"""Natural mortality against length."""

import numpy as np
from matplotlib.axes import Axes

from shrimpbayes.biology.mortality import LEAST_SHARE, at_length
from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.report import style
from shrimpbayes.report.figures import looks
from shrimpbayes.results.fit import Fit
from shrimpbayes.wording import group_name


def m_at_length(fit: Fit, *, prob: float = DEFAULT_PROB, ax: Axes | None = None) -> Axes:
    """Natural mortality against length, with a point where M, Z and E are given."""
    ax = ax or style.canvas()
    groups = looks(fit, None, "M_at_length")
    for group, colour, _ in groups:
        linf = fit.record.values("Linf", group)
        table = fit.record.values("M_at_length", group)
        lengths = np.linspace(1.5 * LEAST_SHARE, 1, 60) * np.median(linf)
        m = at_length(table.T.copy(), lengths[:, None] / linf)
        lower, median, upper = np.quantile(m, [(1 - prob) / 2, 0.5, (1 + prob) / 2], axis=1)
        ax.fill_between(lengths, lower, upper, color=colour, alpha=0.2, linewidth=0)
        ax.plot(lengths, median, color=colour, **style.legend_label(group_name(group)))
        stated = (np.median(fit.record.values(name, group)) for name in ("M_length", "M"))
        ax.plot(*stated, "o", color=colour, markersize=4)
    ax.set_ylim(0, None)
    if len(groups) > 1:
        style.legend(ax)
    across = f"{fit.settings['measure'].capitalize()} length ({fit.settings['unit']})"
    return style.finish(ax, across, style.axis_label(fit, "M"), fit.name)
