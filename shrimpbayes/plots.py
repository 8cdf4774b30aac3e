"""Every figure as a function that takes and returns Matplotlib axes.

With no `ax` each makes its own figure, one journal column wide; show or save it as `ax.figure`.
On your own `ax` it takes your fonts and colours.
"""

from matplotlib.axes import Axes

from shrimpbayes.advice.report import isopleths, per_recruit, trade_off
from shrimpbayes.comparison.report import forest, growth_comparison
from shrimpbayes.methods.biometrics.figures import allometry, maturity
from shrimpbayes.methods.catch_curve import figures as _binned
from shrimpbayes.methods.decline.figures import decline
from shrimpbayes.methods.effort.figures import effort
from shrimpbayes.methods.mating.figures import mating
from shrimpbayes.methods.split.figures import mortality_parts
from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.report.against_m import against_m
from shrimpbayes.report.figures import (
    by_period,
    capture,
    exploitation,
    growth_cloud,
    prior_posterior,
    recruitment,
)
from shrimpbayes.report.users_axes import in_users_style
from shrimpbayes.results.fit import Fit
from shrimpbayes.stock.figures import lengths as _lengths
from shrimpbayes.stock.figures.fishery import catches, fishing, sex_ratio
from shrimpbayes.stock.figures.lengths import growth, residuals, samples
from shrimpbayes.stock.figures.sources import selectivities, sources
from shrimpbayes.stock.figures.years import by_year, kobe

__all__ = [
    "against_m",
    "allometry",
    "by_period",
    "by_year",
    "capture",
    "catch_curve",
    "catches",
    "decline",
    "effort",
    "exploitation",
    "fishing",
    "forest",
    "growth",
    "growth_cloud",
    "growth_comparison",
    "isopleths",
    "kobe",
    "mating",
    "maturity",
    "mortality_parts",
    "per_recruit",
    "prior_posterior",
    "recruitment",
    "residuals",
    "samples",
    "selectivities",
    "sex_ratio",
    "sources",
    "trade_off",
]


def catch_curve(
    fit: Fit, group: str | None = None, *, prob: float = DEFAULT_PROB, ax: Axes | None = None
) -> Axes:
    """The pooled catch against age or length, with the model's."""
    figures = _binned if "bins" in fit.record.tables else _lengths
    return figures.catch_curve(fit, group, prob=prob, ax=ax)  # type: ignore[no-any-return]


# The colours of a Kobe plot have a meaning, and stay.
for _name in set(__all__) - {"kobe"}:
    globals()[_name] = in_users_style(globals()[_name])
