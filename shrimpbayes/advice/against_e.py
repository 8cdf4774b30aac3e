"""Yield and biomass per recruit against E, and the isopleths, as FiSAT's users know them."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from shrimpbayes.biology.types import Array
from shrimpbayes.per_recruit.cohorts import Regime, per_recruit
from shrimpbayes.per_recruit.inputs import Draws
from shrimpbayes.per_recruit.reference_points import Curves
from shrimpbayes.report import style
from shrimpbayes.results.intervals import interval, interval_row
from shrimpbayes.samples.effort import Effort

#: The points that are marked, by their names in the tables. E0.5 halves the catchable biomass.
MARKED = {"E_half_biomass": "E0.5", "E0.1": "E0.1", "Emax": "Emax"}
_E = np.linspace(0, 0.95, 39)
_ISOPLETH_DRAWS = 100


def other_deaths(draws: Draws) -> Array:
    """The mortality that is not from fishing: M, and any mating mortality of a year."""
    return np.asarray(draws["M"] + draws.get("M_m_month", np.zeros((1, 1))).sum(axis=1))


def against_e(draws: Draws, curves: Curves, prob: float) -> pd.DataFrame:
    """Yield over each draw's highest, and the catchable biomass over the unfished."""
    ratios = np.outer(other_deaths(draws) / draws["M"], _E / (1 - _E))
    yields = curves.between(curves.results.yields, ratios)
    biomass = curves.between(curves.results.biomass, ratios)
    relative = {
        "yield": yields / yields.max(axis=1, keepdims=True),
        "biomass": biomass / biomass[:, :1],
    }
    return pd.DataFrame(
        {"output": name, "E": e, **interval_row(column, prob)}
        for name, values in relative.items()
        for e, column in zip(_E, values.T, strict=True)
    )


def isopleths(draws: Draws, today: Effort) -> pd.DataFrame:
    """The median of yield over each draw's highest, by E and the length at first capture."""
    rows = np.linspace(0, len(draws["M"]) - 1, min(_ISOPLETH_DRAWS, len(draws["M"]))).astype(int)
    thinned = {name: values[rows] for name, values in draws.items()}
    l50 = np.median(draws["L50"])
    linf = np.median(draws["Linf"])
    lengths = np.linspace(min(0.15 * linf, 0.9 * l50), max(0.8 * linf, 1.1 * l50), 10)
    grid = pd.MultiIndex.from_product([np.linspace(0.02, 0.92, 10), lengths], names=["E", "L50"])
    regimes = [
        Regime(e / (1 - e) * other_deaths(thinned), today, length / l50) for e, length in grid
    ]
    yields = per_recruit(thinned, regimes).yields
    relative = np.median(yields / yields.max(axis=1, keepdims=True), axis=0)
    return pd.DataFrame({"yield": relative}, grid).reset_index()


def draw_against_e(
    ax: Axes, table: pd.DataFrame, draws: pd.DataFrame, prob: float, title: str
) -> Axes:
    """Draw relative yield and biomass against E, with today's E and the reference points.

    `draws` has E and the points. A point that most draws lack is not marked.
    """
    for index, words in enumerate(("yield", "biomass")):
        rows = table[table["output"] == words]
        colour = style.COLOURS[index]
        ax.fill_between(rows["E"], rows["lower"], rows["upper"], color=colour, alpha=0.22, lw=0)
        ax.plot(
            rows["E"],
            rows["median"],
            color=colour,
            ls=style.DASHES[index],
            **style.legend_label(words),
        )
    medians = {words: draws[name].fillna(1).median() for name, words in MARKED.items()}
    for index, (words, e) in enumerate(sorted(medians.items(), key=lambda pair: pair[1])):
        if e < 1:
            top = 1.04 + 0.075 * (index % 2)
            ax.plot([e, e], [0, top], color="black", linewidth=0.6, linestyle=":")
            ax.text(e, top, words, ha="center", va="bottom", fontsize=style.SMALL - 1)
    median, lower, upper = interval(draws["E"].to_numpy(), prob)
    ax.plot([lower, upper], [-0.05, -0.05], color=style.GREY, linewidth=2)
    ax.plot(median, -0.05, "D", color="black", markersize=4, **style.legend_label("today's E"))
    ax.set(xlim=(0, 1), ylim=(-0.1, 1.38), yticks=np.linspace(0, 1, 5))
    style.legend(ax, "upper center", ncols=3, borderaxespad=0)
    return style.finish(ax, "Exploitation rate E", "Relative, per recruit", title)


def draw_isopleths(
    ax: Axes, table: pd.DataFrame, draws: pd.DataFrame, unit: str, title: str
) -> Axes:
    grid = table.pivot(index="L50", columns="E", values="yield")
    levels = [0.2, 0.4, 0.6, 0.7, 0.8, 0.9, 0.95]
    lines = ax.contour(
        grid.columns, grid.index, grid.to_numpy(), levels, colors="black", linewidths=0.7
    )
    ax.clabel(lines, fmt="%g", fontsize=style.SMALL - 2)
    today = draws["E"].median(), draws["L50"].median()
    ax.plot(*today, "D", color=style.RED, markersize=5, **style.legend_label("today"))
    style.legend(ax, "upper left")
    return style.finish(ax, "Exploitation rate E", f"Length at 50% selectivity ({unit})", title)


def captions(prob: float) -> tuple[str, str]:
    """The captions of the figure against E, and of the isopleths."""
    return (
        "Yield per recruit over its highest, and the catchable biomass per recruit over the"
        f" unfished, against E. Bands and the bar are {prob * 100:g}% credible intervals. Dotted"
        " lines are the medians of the E that halves the biomass (E0.5), at which more"
        " effort adds a tenth of the yield that the first did (E0.1), and of the highest yield"
        " (Emax), if any.",
        "Isopleths of the median yield per recruit, over its highest, by E and the length at first"
        " capture.",
    )
