"""The figures and the report of a comparison."""

from collections.abc import Iterator
from functools import partial
from importlib import metadata
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from shrimpbayes.catalogue import analysis_of
from shrimpbayes.comparison.members import printed_values
from shrimpbayes.comparison.pairing import SHARED
from shrimpbayes.comparison.result import (
    Comparison,
    Line,
    lines_of,
    name_of,
    stocks_table,
    with_caveat,
)
from shrimpbayes.comparison.species.report import species_methods, species_section
from shrimpbayes.errors import InputError, check_choice
from shrimpbayes.report import style
from shrimpbayes.report.drawing import Drawn, Picture
from shrimpbayes.report.figures import outline
from shrimpbayes.report.page import Section, page
from shrimpbayes.report.parts import Part
from shrimpbayes.report.readable import readable
from shrimpbayes.results.intervals import interval, rounded
from shrimpbayes.results.quantities import symbol

#: How each kind of stock is drawn: its colour, its marker and its line.
_LOOKS: dict[str, Any] = {
    "from raw data": (style.BLUE, "o", "-"),
    "from print": (style.RED, "s", "-"),
    "no verdict": (style.GREY, "X", ":"),
}


def _kind(comparison: Comparison, line: Line) -> str:
    """The key in `_LOOKS` by which a line of the forest plot is drawn."""
    if line.key in line.of._withheld:
        return "no verdict"
    fits = [comparison._members[label][0] for label in line.labels if label in comparison._members]
    return (
        "from raw data"
        if all(analysis_of(fit.kind).from_raw_data for fit in fits)
        else "from print"
    )


def _text_width(text: str) -> int:
    """The width in letters. A Chinese, Japanese or Korean character is two wide."""
    return sum(2 if ord(character) > 0x2E7F else 1 for character in text)


def forest(comparison: Comparison, *, ax: Axes | None = None) -> Axes:
    """Each stock's median, its 50% interval (thick) and the comparison's (thin); then its sexes."""
    lines = lines_of(comparison)
    circular = comparison.parameter == "WP"
    labels = [line.text for line in lines]
    left = 0.2 + 0.07 * max(_text_width(label[:44]) for label in labels)
    places = -np.cumsum([0.7 if line.is_sex else 1.15 for line in lines])
    ax = ax or style.canvas(max(style.COLUMN, left + 2.4), 1.3 - 0.2 * places[-1], left=left)
    printed = printed_values(comparison._members, comparison.parameter)
    shown = set[str]()

    def once(label: str) -> dict[str, Any]:
        first = label not in shown
        shown.add(label)
        return style.legend_label(label) if first else {}

    for place, line in zip(places, lines, strict=True):
        draws = line.of.draws[line.key].to_numpy()
        kind = _kind(comparison, line)
        colour, marker, dashes = _LOOKS[kind]
        size = 0.65 if line.is_sex else 1
        median, lower, upper = interval(draws, comparison.prob, circular)
        ax.hlines(place, lower, upper, colour, dashes, linewidth=size)
        ax.hlines(place, *interval(draws, 0.5, circular)[1:], colour, linewidth=3.2 * size)
        looks: dict[str, Any] = {
            "color": colour,
            "markerfacecolor": "white",
            "markersize": 4.5 * size,
        }
        ax.plot(median, place, marker, **looks, **once(kind))
        if comparison._species and not line.is_sex:
            alone = interval(line.of._alone[line.key].to_numpy(), comparison.prob, circular)
            ax.plot(alone[1:], [place + 0.3] * 2, color=style.PALE, **once("fitted alone"))
        if len(line.labels) == 1 and line.labels[0] in printed:
            paper = printed[line.labels[0]]
            ax.plot(paper, place, "|", color="black", markersize=7, **once("the paper's own"))
    if comparison.threshold is not None:
        ax.vlines(comparison.threshold, places[-1] - 0.6, places[0] + 0.6, "black", "--", lw=0.8)
    style.plain_ticks(ax, places, labels)
    if style.is_own(ax) and comparison.by_stock is not comparison:
        for tick, line in zip(ax.get_yticklabels(), lines, strict=True):
            tick.set_color(style.GREY if line.is_sex else "black")
    if shown != {"from raw data"}:
        style.legend(ax, "lower right", ncols=2, bbox_to_anchor=(1, 1), borderaxespad=0)
    ax.set_ylim(places[-1] - 0.6, places[0] + 0.6)
    if comparison.parameter == "E":
        ax.set_xlim(0, 1)
    name = symbol(comparison.parameter) + (f" ({comparison.unit})" if comparison.unit else "")
    return style.finish(ax, f"{name}: 50% and {comparison.prob * 100:g}% intervals", "")


def growth_comparison(
    comparison: Comparison, measure: str | None = None, *, ax: Axes | None = None
) -> Axes:
    """K against L∞ for the stocks with one kind of length, each inside its credible region."""
    kinds = list(comparison.growth["measure"].unique())
    if not kinds or (measure is None and len(kinds) > 1):
        raise InputError(
            'This figure needs stocks with growth in one kind of length; choose measure="carapace"'
            ' or "total".'
        )
    measure = measure or kinds[0]
    check_choice("measure", measure, kinds)
    stocks = comparison.growth[comparison.growth["measure"] == measure].groupby("stock", sort=False)
    below = 0.0 if ax else 0.15 * -(-len(stocks) // 2) + 0.1
    ax = ax or style.canvas(height=2.6 + below, spacing={"bottom": (0.48 + below) / (2.6 + below)})
    for index, (stock, draws) in enumerate(stocks):
        colour = style.COLOURS[index % 7]
        outline(
            ax,
            draws["Linf"].to_numpy(),
            draws["K"].to_numpy(),
            comparison.prob,
            colour,
            style.DASHES[index % 4],
        )
        ax.plot(
            draws["Linf"].median(),
            draws["K"].median(),
            style.MARKERS[(index + index // 7) % 7],
            color=colour,
            markersize=4,
            **style.legend_label(name_of(comparison, str(stock))),
        )
    ax.set_ylim(0, None)
    style.legend(
        ax,
        "upper center",
        **({"bbox_to_anchor": (0.45, -0.23), "ncols": 2, "columnspacing": 0.8} if below else {}),
    )
    return style.finish(
        ax,
        f"L∞ ({measure} length, mm)",
        "K (per year)",
        f"Medians and {comparison.prob * 100:g}% regions",
    )


def pictures(comparison: Comparison) -> Iterator[Picture]:
    words = f"Medians, with 50% (thick) and {comparison.prob * 100:g}% (thin) credible intervals"
    if comparison._species:
        words += ", as joined in one species"
    if comparison.by_stock is not comparison:
        words += ". A stock with both sexes is their mean, and they stand below it"
    yield Picture("forest", with_caveat(comparison, f"{words}."), partial(forest, comparison))
    for measure in comparison.growth["measure"].unique():
        yield Picture(
            f"growth_{measure}",
            f"K against L∞ for the stocks measured by {measure} length.",
            partial(growth_comparison, comparison, measure),
        )


def _shown(comparison: Comparison, table: pd.DataFrame) -> pd.DataFrame:
    """The table with names for people, and with no probability for what has no verdict."""
    shown = readable(table.drop(columns="no_verdict", errors="ignore"))
    if "no_verdict" in table:
        probabilities = [name for name in shown if name.startswith(("P ", "rank"))]
        shown.loc[table["no_verdict"] != "", probabilities] = "no verdict"
    return shown.replace(comparison._names)


def _caption(comparison: Comparison) -> str:
    words = "Medians with credible intervals. A wide interval raises the chance of being highest."
    if printed_values(comparison._members, "E") and comparison.parameter == "E":
        words += " A paper's E takes its M as exact. Ours has a wide prior for M."
    return words


def _sensitivity_section(comparison: Comparison) -> list[Section]:
    table = comparison.sensitivity
    if table is None:
        return []
    estimates = map(rounded, table["median"], table["lower"], table["upper"])
    ranks = table["rank"].map("{:.0f}".format).replace("nan", "–")
    cells = [
        f"{text} [{rank}]*" if trouble else f"{text} [{rank}]"
        for text, rank, trouble in zip(estimates, ranks, table["trouble"], strict=True)
    ]
    wide = table.assign(cell=cells).pivot(index="stock", columns="change", values="cell")
    wide = wide.loc[table["stock"].unique(), table["change"].unique()].rename_axis(columns=None)
    caption = (
        f"{symbol(comparison.parameter)} [and the rank of its median] when each stock's prior for M"
        " keeps its width and is centred on a quantile of itself. Its 5% and 95% quantiles are"
        " taken as the lowest and the highest plausible M."
    )
    if table["trouble"].any():
        caption += " * Rough or doubtful: sensitivity.csv says why."
    wide = wide.rename(index=comparison.by_stock._names).rename_axis("Stock").reset_index()
    return [Section("Sensitivity to M", [(caption, wide)])]


def _methods(comparison: Comparison) -> str:
    name = symbol(comparison.parameter)
    version = metadata.version("shrimpbayes")
    text = (
        f"Stocks were compared on {name} by pairing {len(comparison.draws):,} of their posterior"
        f" draws, in shrimpbayes {version}. Where stocks share the error of the formula for M,"
        f" draws were paired so that it had a correlation of {SHARED}. Intervals are equal-tailed"
        f" and hold {comparison.prob * 100:g}%."
    )
    if comparison._species:
        text = species_methods(comparison._species, version, comparison.prob)
    if comparison.by_stock is not comparison:
        text += (
            " A stock's value is the mean of its sexes. Where those were estimated apart, it was"
            " made as uncertain as if their errors were the same."
        )
    if any(not analysis_of(fit.kind).from_raw_data for fit, _ in comparison._members.values()):
        text += (
            " Published L∞, K and Z were given log-normal errors, and their M and E were worked out"
            " again under our prior for M."
        )
    if comparison.sensitivity is not None:
        text += (
            " For other priors for M the draws were reweighed by Pareto-smoothed importance"
            " sampling, and made again where that was unreliable."
        )
    return text


def part(comparison: Comparison) -> Part:
    """The comparison's part of a manuscript."""
    tables = [(with_caveat(comparison, _caption(comparison)), stocks_table(comparison))]
    tables += [table for section in _sensitivity_section(comparison) for table in section.tables]
    return Part(
        "Comparison with other stocks",
        list(comparison._fits),
        [_methods(comparison)],
        comparison.verdict().splitlines(),
        tables,
        ["forest"],
    )


def report(comparison: Comparison, images: list[Drawn]) -> str:
    name = symbol(comparison.parameter)
    version = metadata.version("shrimpbayes")
    by_stock = comparison.by_stock
    of_pairs = (
        f"Each pair's difference in {name} (first less second), and the probability that the first"
        " is greater."
    )
    details = [(with_caveat(comparison, of_pairs), _shown(by_stock, by_stock.pairs))]
    ranked = len(by_stock.draws.columns) - len(by_stock._withheld)
    if 1 < ranked <= 12:
        ranks = _shown(by_stock, by_stock.ranks).iloc[:, : ranked + 1]
        details.append(("The probability of each rank; 1 is the highest.", ranks))
    sections = [
        Section(
            "Estimates", [(with_caveat(comparison, _caption(comparison)), stocks_table(comparison))]
        ),
        *([species_section(comparison._species, comparison.prob)] if comparison._species else []),
        Section("Figures", images=images),
        *_sensitivity_section(comparison),
        Section("Pairs and ranks", details),
        Section("Data", bullets=list(comparison.notes)),
        Section("Methods", paragraphs=[_methods(comparison)]),
    ]
    return page(
        f"{comparison._subject} compared by {name}",
        f"A comparison by shrimpbayes {version}",
        comparison.verdict(),
        list(comparison.warnings),
        sections,
    )
