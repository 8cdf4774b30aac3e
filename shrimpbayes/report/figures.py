"""Figures of a fit's parameters. Each draws every group, or the one named."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from scipy.ndimage import gaussian_filter, gaussian_filter1d

from shrimpbayes.biology.mortality import E_LIMIT
from shrimpbayes.biology.selectivity import selection
from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import MONTHS
from shrimpbayes.errors import InputError
from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.report import style
from shrimpbayes.report.drawing import Picture
from shrimpbayes.report.names import group_suffix
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import percent
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.wording import group_name


def looks(fit: Fit, group: str | None, needs: str) -> list[tuple[str, str, dict[str, Any]]]:
    """The groups that have a variable, each with its colour and its line's dashes."""
    groups = [
        shown_group
        for shown_group in ([fit.record.only_group(group)] if group else fit.groups)
        if fit.record.has(needs, shown_group)
    ]
    if not groups:
        raise InputError(f"This figure needs {needs}, which {fit.name} ({fit.kind}) does not have.")
    return [
        (shown_group, style.COLOURS[index % 7], {"linestyle": style.DASHES[index % 4]})
        for index, shown_group in enumerate(groups)
    ]


def density(values: Array, low: float, high: float, circular: bool = False) -> tuple[Array, Array]:
    """A smoothed histogram, reflected at its ends so that a bounded parameter keeps its mass."""
    counts, edges = np.histogram(values, 160, (low, high))
    step = edges[1] - edges[0]
    spread = min(values.std(), np.subtract(*np.quantile(values, [0.75, 0.25])) / 1.34)
    smooth = gaussian_filter1d(
        counts / len(values) / step,
        max(min(1.2 * spread * len(values) ** -0.2 / step, 8), 0.5),
        mode="wrap" if circular else "reflect",
    )
    return np.concatenate([[low], edges[:-1] + step / 2, [high]]), np.pad(smooth, 1, mode="edge")


def capture(
    fit: Fit, group: str | None = None, *, prob: float = DEFAULT_PROB, ax: Axes | None = None
) -> Axes:
    """The probability of capture against length."""
    ax = ax or style.canvas()
    binned = "bins" in fit.record.tables
    groups = looks(fit, group, "capture" if binned else "selection_range")
    for shown_group, colour, line in groups:
        if binned:
            x = fit.record.tables["bins"].query("group == @shown_group")["size"].to_numpy()
            curves = fit.record.values("capture", shown_group)
        else:
            x = np.linspace(0, np.median(fit.record.values("Linf", shown_group)), 120)
            names = [
                name
                for name in ("L50", "selection_range", "D50", "dome_range")
                if fit.record.has(name, shown_group)
            ]
            curves = selection(
                x, *(fit.record.values(name, shown_group)[:, None] for name in names)
            )
            curves /= curves.max(axis=1, keepdims=True) if "D50" in names else 1
        style.band(
            ax, x, curves, prob, colour, **line, **style.legend_label(group_name(shown_group))
        )
    if len(groups) > 1:
        style.legend(ax, "upper left")
    ax.set_ylim(0, 1.03)
    x_label = (
        style.length_label(fit)
        if "measure" in fit.settings
        else f"Age (unit: {fit.settings['time_unit']})"
    )
    return style.finish(ax, x_label, "Selectivity", style.title_of(fit, group))


def recruitment(
    fit: Fit, group: str | None = None, *, prob: float = DEFAULT_PROB, ax: Axes | None = None
) -> Axes:
    """The share of a usual year's recruits that are of length zero in each month."""
    ax = ax or style.canvas()
    groups = looks(fit, group, "recruitment")
    for shown_group, colour, line in groups:
        style.band(
            ax,
            np.arange(12),
            100 * fit.record.values("recruitment", shown_group),
            prob,
            colour,
            mean=True,  # medians would not add up to the whole
            marker="o",
            markersize=2.5,
            **line,
            **style.legend_label(group_name(shown_group)),
        )
    ax.set_ylim(0, ax.get_ylim()[1] * 1.12)
    if len(groups) > 1:
        style.legend(ax, ncols=3)
    ax.set_xticks(np.arange(0, 12, 2), MONTHS[::2])
    return style.finish(
        ax, "Month of length zero", "Share of recruits (%)", style.title_of(fit, group)
    )


def exploitation(fit: Fit, group: str | None = None, *, ax: Axes | None = None) -> Axes:
    """The posterior of E, shaded above 0.5."""
    ax = ax or style.canvas()
    for shown_group, colour, line in looks(fit, group, "E"):
        e = fit.record.values("E", shown_group)
        x, y = density(e, 0, 1)
        probability = f"P(E > 0.5) {percent(float(np.mean(e > E_LIMIT)))}"
        if judgement_of(fit.record).reasons([shown_group]):
            probability = "no verdict"
        ax.plot(
            x,
            y,
            color=colour,
            **line,
            **style.legend_label(f"{group_name(shown_group)}: {probability}"),
        )
        ax.fill_between(x[x > E_LIMIT], y[x > E_LIMIT], color=colour, alpha=0.2, linewidth=0)
    ax.axvline(E_LIMIT, ymax=0.8, color="black", linewidth=0.8)
    ax.set(xlim=(0, 1), ylim=(0, ax.get_ylim()[1] * 1.25))
    style.legend(ax, "upper left")
    return style.finish(
        ax, "Exploitation rate E = F / Z", "Posterior density", style.title_of(fit, group)
    )


def prior_posterior(
    fit: Fit, parameter: str, group: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """One parameter's posterior over its prior (grey), as densities on one scale."""
    ax = ax or style.canvas()
    groups = looks(fit, group, parameter)
    if parameter not in fit.record.arrays.get("prior", ()):
        raise InputError(f"{fit.name} holds no prior draws of {parameter}.")
    priors = fit.record.arrays["prior"][parameter]
    everything = np.concatenate(
        [priors.sel(group=shown_group).values.ravel() for shown_group, _, _ in groups]
        + [fit.record.values(parameter, shown_group) for shown_group, _, _ in groups]
    )
    low, high = (
        (0, 1)
        if parameter in ("C", "WP", "E")
        else np.quantile(everything, [0.002, 0.985]) * [0.8, 1.05]
    )
    for shown_group, colour, line in groups:
        x, y = density(priors.sel(group=shown_group).values.ravel(), low, high, parameter == "WP")
        ax.fill_between(x, y, color=style.GREY, alpha=0.3 / len(groups) ** 0.5, linewidth=0)
        x, y = density(fit.record.values(parameter, shown_group), low, high, parameter == "WP")
        ax.plot(
            x, y, color=colour, linewidth=1.1, **line, **style.legend_label(group_name(shown_group))
        )
    ax.set(xlim=(low, high), ylim=(0, None), yticks=[])
    ax.spines["left"].set_visible(False)
    ax.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
    return style.finish(ax, style.axis_label(fit, parameter), "")


def outline(ax: Axes, x: Array, y: Array, prob: float, colour: str, dashes: str) -> None:
    """The contour that holds `prob` of a cloud of draws."""
    limits = [(v.min() - 0.2 * np.ptp(v) - 1e-6, v.max() + 0.2 * np.ptp(v) + 1e-6) for v in (x, y)]
    counts, x_edges, y_edges = np.histogram2d(x, y, 60, limits)
    smooth = gaussian_filter(counts, 2)
    ranked = np.sort(smooth.ravel())[::-1]
    level = ranked[np.searchsorted(np.cumsum(ranked), prob * ranked.sum())]
    ax.contour(
        (x_edges[1:] + x_edges[:-1]) / 2,
        (y_edges[1:] + y_edges[:-1]) / 2,
        smooth.T,
        [level],
        colors=colour,
        linewidths=0.9,
        linestyles=dashes,
    )  # type: ignore[arg-type]


def growth_cloud(fit: Fit, group: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Draws of L∞ and K, with a colour for each group's separate solutions."""
    ax = ax or style.canvas()
    index = 0
    for shown_group, _, _ in looks(fit, group, "Linf"):
        linf = fit.record.values("Linf", shown_group)
        k = fit.record.values("K", shown_group)
        solution = (
            fit.record.values("solution", shown_group)
            if fit.record.has("solution", shown_group)
            else np.ones(len(k))
        )
        for number in np.unique(solution):
            members = np.flatnonzero(solution == number)
            label = group_name(shown_group) + (
                f", solution {number:.0f}: {percent(len(members) / len(k))}"
                if np.ptp(solution)
                else ""
            )
            ax.plot(
                linf[members[::3]],
                k[members[::3]],
                style.MARKERS[index % 7],
                color=style.COLOURS[index % 7],
                markersize=2.2,
                markeredgewidth=0,
                alpha=0.5,
                **style.legend_label(label),
            )
            index += 1
    if index > 1:
        ax.set_ylim(top=ax.get_ylim()[1] + 0.07 * min(index, 5) * np.ptp(ax.get_ylim()))
        style.legend(ax, markerscale=2.5)
    return style.finish(
        ax, style.axis_label(fit, "Linf"), style.axis_label(fit, "K"), style.title_of(fit, group)
    )


def label_ticks(ax: Axes, places: np.ndarray, labels: list[str], most: int = 6) -> None:
    step = -(-len(labels) // most)
    ax.set_xticks(places[::step], [label.replace(" ", "\n") for label in labels[::step]])


def period_labels(fit: Fit, name: str) -> list[str]:
    array = fit.record.posterior[name]
    return list(map(str, array[array.dims[3]].values))


def by_period(
    fit: Fit,
    parameter: str,
    group: str | None = None,
    *,
    prob: float = DEFAULT_PROB,
    ax: Axes | None = None,
) -> Axes:
    """A result that has a value for each period or month, such as N, F_period or recruit_share."""
    ax = ax or style.canvas()
    groups = looks(fit, group, parameter)
    if fit.record.posterior[parameter].ndim < 4:
        raise InputError(f"{parameter} has one value, and not one for each period.")
    labels = period_labels(fit, parameter)
    for shown_group, colour, line in groups:
        style.band(
            ax,
            np.arange(len(labels)),
            fit.record.values(parameter, shown_group),
            prob,
            colour,
            marker="o",
            markersize=2.5,
            **line,
            **style.legend_label(group_name(shown_group)),
        )
    ax.set_ylim(0, ax.get_ylim()[1] * 1.12)
    if parameter == "female_share_month":
        ax.axhline(0.5, color="black", linewidth=0.6)
    if len(groups) > 1:
        style.legend(ax, ncols=2)
    label_ticks(ax, np.arange(len(labels)), labels, 4 if labels[0][0].isdigit() else 6)
    names = {
        "N": "Numbers (in the catches' unit)",
        "F_period": f"F ({fit.record.unit('F')})",
        "female_share_month": "Share of females",
        "recruit_share": "Share of recruits",
        "ripe_share": "Share in the mature stages",
    }
    return style.finish(ax, "", names.get(parameter, style.axis_label(fit, parameter)), fit.name)


def common_pictures(fit: Fit, prob: float) -> Iterator[Picture]:
    """The figures that any fit has if it has their variable."""
    if "E" in fit.record.posterior:
        yield Picture(
            "exploitation",
            "The posterior of E against Gulland's limit of 0.5.",
            partial(exploitation, fit),
            shows="E",
        )
    for name, caption in (
        ("N", "Numbers at the start of each period."),
        ("F_period", "F in each period."),
        ("female_share_month", "The share of females by month."),
        ("recruit_share", "The share of recruits by month."),
        ("ripe_share", "The share of the staged animals that is in the mature stages, by month."),
    ):
        if name in fit.record.posterior:
            yield Picture(
                name, f"{caption} {style.bands(prob)}", partial(by_period, fit, name, prob=prob)
            )


def curve_pictures(fit: Fit, prob: float, curve: Callable[..., Axes] | None) -> Iterator[Picture]:
    """Each group's catch curve, if there is one, and selectivity."""
    caption = f"The catch curve of all samples together. {style.bands(prob)}"
    if curve:
        for group in fit.groups:
            name = f"catch_curve{group_suffix(fit.groups, group)}"
            yield Picture(name, caption, partial(curve, fit, group, prob=prob))
    yield Picture(
        "capture",
        f"Selectivity: the probability of capture. {style.bands(prob)}",
        partial(capture, fit, prob=prob),
    )
