"""Every source of data beside the model, so that a disagreement shows."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import date2num
from matplotlib.ticker import EngFormatter

from shrimpbayes.biology.selectivity import selection
from shrimpbayes.errors import InputError
from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.report import style
from shrimpbayes.results.fit import Fit
from shrimpbayes.sources import SURVEYS


def sources(fit: Fit, *, prob: float = DEFAULT_PROB) -> Axes:
    """A row for each source: its values with the model's interval, and their residuals."""
    if "sources" not in fit.record.tables:
        raise InputError(
            f"This figure needs a fit with a survey, grades or several fleets, which {fit.name} is"
            " not."
        )
    table = fit.record.tables["sources"]
    drawn = fit.record.arrays["posterior_predictive"]["sources"]
    limits = np.quantile(drawn, [(1 - prob) / 2, 0.5, (1 + prob) / 2], axis=(0, 1))
    days = date2num(table["date"].to_numpy())  # type: ignore[no-untyped-call]
    names = table["source"].unique()
    height = 0.5 + 1.3 * len(names)
    spacing = {"hspace": 0.55, "wspace": 0.2}
    axes = np.reshape(
        style.canvas(style.PAGE, height, len(names), 2, left=0.75, spacing=spacing), (-1, 2)
    )
    for name, (values, residuals) in zip(names, axes, strict=True):
        of_source = (table["source"] == name).to_numpy()
        x = days[of_source]
        lower, median, upper = limits[:, of_source]
        axis = table["axis"][of_source].iloc[0]
        values.vlines(x, lower, upper, color=style.BLUE, alpha=0.35, linewidth=2)
        values.plot(x, median, "_", color=style.BLUE, markersize=4)
        values.plot(x, table["observed"][of_source], "o", color="black", markersize=2.2)
        if not axis.startswith("Mean"):
            values.set_ylim(0, None)
            values.yaxis.set_major_formatter(EngFormatter(sep=""))
        residuals.vlines(x, 0, table["residual"][of_source], color=style.BLUE, linewidth=1.2)
        residuals.axhline(0, color="black", linewidth=0.6)
        reach = max(3, 1.1 * table["residual"].abs().max())
        residuals.set_ylim(-reach, reach)
        for ax in (values, residuals):
            ax.set_xlim(days.min() - 0.03 * np.ptp(days), days.max() + 0.03 * np.ptp(days))
            style.date_axis(ax)
        style.finish(values, "", axis.replace(" by weight", ""), name[0].upper() + name[1:])
        style.finish(residuals, "", "Residual (SDs)")
    return axes[0, 0]  # type: ignore[no-any-return]


def selectivities(fit: Fit, *, prob: float = DEFAULT_PROB, ax: Axes | None = None) -> Axes:
    """Each fleet's and each survey's selectivity, on the first sex."""
    ax = ax or style.canvas()
    group = fit.groups[0]
    record = fit.record
    lengths = np.linspace(0, np.median(record.values("Linf", group)), 120)
    curves = {}
    names = ("L50", "selection_range", "D50", "dome_range")
    if "fleet" in record.posterior.dims:
        for index, fleet in enumerate(record.posterior["fleet"].values):
            parameters = [
                record.values(f"{name}_fleet", group)[:, index]
                for name in names
                if record.has(f"{name}_fleet", group)
            ]
            curves[fleet] = [draws for draws in parameters if np.isfinite(draws).all()]
    else:
        curves["fishery"] = [
            record.values(name, group) for name in names if record.has(name, group)
        ]
    for survey in SURVEYS:
        if record.has(f"{survey.prefix}L50", group):
            curves[survey.name] = [record.values(survey.prefix + name, group) for name in names[:2]]
    for index, (label, parameters) in enumerate(curves.items()):
        shares = selection(lengths, *(draws[:, None] for draws in parameters))
        look: dict[str, Any] = {
            "linestyle": style.DASHES[index % len(style.DASHES)]
        } | style.legend_label(label)
        style.band(
            ax,
            lengths,
            shares / shares.max(axis=1, keepdims=True),
            prob,
            style.COLOURS[index % 7],
            **look,
        )
    ax.set_ylim(0, 1.3)
    style.legend(ax, "upper left", ncols=3)
    return style.finish(ax, style.length_label(fit), "Selectivity", style.title_of(fit, group))
