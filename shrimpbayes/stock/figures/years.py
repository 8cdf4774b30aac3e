"""Figures of a stock by whole year."""

import numpy as np
from matplotlib.axes import Axes

from shrimpbayes.biology.mortality import E_LIMIT
from shrimpbayes.errors import check_choice
from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.report import style
from shrimpbayes.report.figures import label_ticks, looks, period_labels
from shrimpbayes.report.kobe import draw_kobe
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.last_year import status_year
from shrimpbayes.wording import group_name

#: The stored variable of each parameter that is given by year.
STORED = {
    "E": "E_year",
    "F": "F_year",
    "biomass": "biomass",
    "spawners": "spawners",
    "recruits": "recruits",
    "catchability": "catchability",
}


def _scale_and_label(fit: Fit, parameter: str, largest: float) -> tuple[float, str]:
    if parameter == "catchability":
        return 1, "Catchability / its mean"
    if parameter != "biomass":
        return 1, style.axis_label(fit, parameter)
    power = int(np.clip(np.log10(largest) // 3, 0, 2))
    unit = fit.settings["catch_unit"] or "catches' unit"
    return 1000**power, f"Exploitable stock ({('', 'thousand ', 'million ')[power]}{unit})"


def by_year(
    fit: Fit, parameter: str = "E", *, prob: float = DEFAULT_PROB, ax: Axes | None = None
) -> Axes:
    """E, F, biomass, spawners, recruits or catchability in each whole year."""
    check_choice("parameter", parameter, STORED)
    name = STORED[parameter]
    ax = ax or style.canvas()
    groups = looks(fit, None, name)
    years = period_labels(fit, name)
    if parameter in ("biomass", "spawners", "recruits", "catchability"):
        groups = groups[:1]  # these belong to the whole stock
    scale, label = _scale_and_label(
        fit, parameter, np.nanmedian(fit.record.values(name, groups[0][0]))
    )
    for index, (group, colour, _) in enumerate(groups):
        values = fit.record.values(name, group) / scale
        lower, median, upper = np.quantile(values, [(1 - prob) / 2, 0.5, (1 + prob) / 2], axis=0)
        x = np.arange(len(years)) + 0.16 * (index - (len(groups) - 1) / 2)
        ax.vlines(x, lower, upper, color=colour, linewidth=1)
        ax.plot(
            x,
            median,
            style.MARKERS[index % 7],
            color=colour,
            markersize=3.5,
            **style.legend_label(group_name(group)),
        )
    if parameter == "E":
        ax.axhline(E_LIMIT, color="black", linewidth=0.6)
    ax.set(xlim=(-0.6, len(years) - 0.4), ylim=(0, 1 if parameter == "E" else None))
    label_ticks(ax, np.arange(len(years)), years, 4 if "/" in years[0] else 6)
    if len(groups) > 1:
        style.legend(ax, "lower right", ncols=2)
    return style.finish(ax, "", label, fit.name)


def kobe(fit: Fit, *, ax: Axes | None = None) -> Axes:
    """Each year's F over F40% against its spawners over B40%, with draws of the last year."""
    group = looks(fit, None, "B_over_B40")[0][0]
    spawners = fit.record.values("B_over_B40", group)
    f = fit.record.values("F_over_F40_year", group)
    years = period_labels(fit, "B_over_B40")
    shown = years.index(status_year(fit.record) or years[-1]) + 1
    ax = draw_kobe(ax or style.canvas(), spawners[:, :shown], f[:, :shown], years[:shown])
    return style.finish(ax, "Spawning biomass / B40%", "F / F40%", fit.name)


def both_fits(fit: Fit, *, prob: float = DEFAULT_PROB) -> Axes:
    """F and any spawners by year, from an updated fit and from the earlier one."""
    earlier = fit.record.tables["earlier_years"]
    years = period_labels(fit, "F_year")
    names = [
        name for name in ("F_year", "spawners") if name in earlier and name in fit.record.posterior
    ]
    axes = np.ravel(
        style.canvas(style.COLUMN * len(names), 2.6, 1, len(names), 0.7, spacing={"wspace": 0.3})
    )
    for ax, name in zip(axes, names, strict=True):
        in_both = earlier[earlier["year"].isin(years)]
        before = in_both.pivot(index="draw", columns="year", values=name)
        places = np.array([years.index(year) for year in before.columns])
        style.band(
            ax, places, before.to_numpy(), prob, style.RED, ls="--", **style.legend_label("earlier")
        )
        now = fit.record.values(name, fit.groups[0])
        style.band(ax, np.arange(len(years)), now, prob, marker=".", **style.legend_label("now"))
        ax.set_ylim(0, None)
        label_ticks(ax, np.arange(len(years)), years, 4)
        style.finish(ax, "", style.axis_label(fit, name), fit.name if ax is axes[0] else "")
    style.legend(axes[0], "lower right", ncols=2)
    return axes[0]  # type: ignore[no-any-return]
