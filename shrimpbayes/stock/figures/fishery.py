"""Figures of a fit's catches, its fishing through time, and its sex ratio."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import date2num

from shrimpbayes.biology.mortality import E_LIMIT
from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError, check_choice
from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.report import style
from shrimpbayes.report.figures import looks, period_labels
from shrimpbayes.results.fit import Fit
from shrimpbayes.stock.figures.years import by_year
from shrimpbayes.wording import group_name


def _days(dates: Any) -> Array:
    return np.asarray(date2num(np.asarray(dates, dtype="datetime64[D]")))  # type: ignore[no-untyped-call]


def _predicted(fit: Fit, name: str, needs: str) -> Array:
    if name not in fit.record.arrays.get("posterior_predictive", ()):
        raise InputError(f"This figure needs a fit with {needs}, which {fit.name} is not.")
    values = fit.record.arrays["posterior_predictive"][name].values
    return np.asarray(values.reshape(-1, values.shape[-1]))


def _catch_label(unit: str | None, power: int) -> str:
    """The axis's label, for values that were divided by this power of 1,000."""
    words = [("", "thousand", "million")[power]]
    if unit and unit != "index":
        words.append(unit)
    scale = " ".join(words).strip()
    name = "Index" if unit == "index" else "Catch"
    return f"{name} ({scale})" if scale else name


def catches(fit: Fit, *, prob: float = DEFAULT_PROB, ax: Axes | None = None) -> Axes:
    """Each period's catch or index, against the model's and the interval for a new record."""
    predicted = _predicted(fit, "catch", "--catch")
    rows = fit.record.tables["periods"]
    ax = ax or style.canvas(style.PAGE)
    x = (_days(rows["start"]) + _days(rows["end"])) / 2
    # The line breaks at a closure or a gap in the records.
    gaps = np.flatnonzero(_days(rows["start"])[1:] > _days(rows["end"])[:-1]) + 1
    unit = fit.settings["catch_unit"]
    power = int(np.clip(np.log10(rows["catch"].max()) // 3, 0, 2))
    with np.errstate(invalid="ignore"):
        shown = np.insert(predicted / 1000**power, gaps, np.nan, axis=1)
        style.band(ax, np.insert(x, gaps, x[gaps]), shown, prob, **style.legend_label("model"))
    ax.plot(
        x,
        rows["catch"] / 1000**power,
        "o",
        color="black",
        markersize=2.2,
        **style.legend_label("recorded"),
    )
    ax.set_ylim(0, 1.5 * rows["catch"].max() / 1000**power)
    style.legend(ax, ncols=2)
    style.date_axis(ax)
    return style.finish(ax, "", _catch_label(unit, power), fit.name)


def fishing(
    fit: Fit, parameter: str = "F", *, prob: float = DEFAULT_PROB, ax: Axes | None = None
) -> Axes:
    """Fishing through time: F by month, or E by year."""
    check_choice("parameter", parameter, ("F", "E"))
    if parameter == "E":
        return by_year(fit, "E", prob=prob, ax=ax)
    groups = looks(fit, None, "F_month")
    ax = ax or style.canvas()
    months = np.array(period_labels(fit, "F_month"), "datetime64[M]")
    for group, colour, line in groups:
        values = fit.record.values("F_month", group)
        label = style.legend_label(group_name(group))
        style.band(ax, _days(months) + 15, values, prob, colour, **line, **label)
    ax.set_ylim(0, 1.1 * ax.get_ylim()[1])
    style.date_axis(ax)
    if len(groups) > 1:
        style.legend(ax, ncols=2)
    return style.finish(ax, "", style.axis_label(fit, "F"), fit.name)


def sex_ratio(fit: Fit, *, prob: float = DEFAULT_PROB, ax: Axes | None = None) -> Axes:
    """Each sample's share of females, against the model's and its interval."""
    predicted = _predicted(fit, "females", "both sexes together")
    rows = fit.record.tables["sexes"]
    ax = ax or style.canvas()
    animals = (rows["F"] + rows["M"]).to_numpy()
    for index, stock in enumerate(rows["group"].unique()):
        shown = (rows["group"] == stock).to_numpy() & (animals > 0)
        colour = style.COLOURS[index % 7]
        x = _days(rows["date"])[shown]
        label = style.legend_label("model" if stock == "all" else stock)
        style.band(ax, x, predicted[:, shown] / animals[shown], prob, colour, **label)
        ax.plot(
            x,
            rows["F"][shown] / animals[shown],
            "o",
            color=colour if index else "black",
            markersize=2.5,
        )
    ax.axhline(E_LIMIT, color="black", linewidth=0.6)
    ax.set_ylim(0, 1)
    style.legend(ax, "lower right")
    style.date_axis(ax)
    return style.finish(ax, "", "Share of females", fit.name)
