"""The figure and the report of advice."""

from collections.abc import Iterator
from functools import partial
from importlib import metadata
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from shrimpbayes.advice.against_e import captions, draw_against_e, draw_isopleths
from shrimpbayes.advice.choice import SAFE
from shrimpbayes.advice.outlook import sheet
from shrimpbayes.advice.result import (
    LABELS,
    Advice,
    brief,
    choices_table,
    points_table,
    with_caveat,
)
from shrimpbayes.advice.words import readable_fleets
from shrimpbayes.errors import check_choice
from shrimpbayes.report import style
from shrimpbayes.report.drawing import Drawn, Picture
from shrimpbayes.report.names import group_suffix
from shrimpbayes.report.page import Section, page
from shrimpbayes.report.parts import Part
from shrimpbayes.report.readable import readable
from shrimpbayes.wording import group_name

_METHODS = (
    "For each posterior draw one recruit was followed through its life in half-month steps, by"
    " Thompson and Bell's method, with the fitted growth, mortality, selectivity, months of birth"
    " and season of fishing. The sexes' yield was summed, and the females' spawners were counted."
    " Of the scenarios that kept {limit:.0%} of the unfished spawners per recruit with a"
    " probability of {safe:.0%}, that with the highest median yield or value was chosen."
    " Recruitment was held fixed."
)
_KINDS = {
    "opening": "closure",
    "L50": "mesh",
    "effort": "effort",
    "closed season": "your closure",
    "fleet": "one fleet's effort",
    "closure and L50": "closure and mesh",
}


def _of_group(advice: Advice, group: str | None, table: pd.DataFrame) -> tuple[Any, Any, str]:
    """The group's rows of a table, its draws, and its title."""
    groups = list(advice.draws["group"].unique())
    check_choice("group", groups[0] if group is None and len(groups) == 1 else group, groups)
    group = group or groups[0]
    title = advice.name + (f", {group_name(group).lower()}" if group != "all" else "")
    return table[table["group"] == group], advice.draws[advice.draws["group"] == group], title


def per_recruit(advice: Advice, group: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Relative yield and biomass per recruit against E, with Emax, E0.1, E0.5 and today's E."""
    rows, draws, title = _of_group(advice, group, advice.against_e)
    return draw_against_e(ax or style.canvas(), rows, draws, advice.prob, title)


def isopleths(advice: Advice, group: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Relative yield per recruit by E and the length at first capture."""
    rows, draws, title = _of_group(advice, group, advice.isopleths)
    return draw_isopleths(ax or style.canvas(), rows, draws, advice._unit, title)


def _mark_scenarios(ax: Axes, spr: pd.DataFrame, gain: pd.DataFrame) -> None:
    """A mark for each scenario, by its kind. `spr` and `gain` have a row for each."""
    x = 100 * spr["median"]
    y = 100 * gain["median"]
    safe = spr["p_above_limit"] >= SAFE
    for index, (kind, words) in enumerate(_KINDS.items()):
        of_kind = (spr["kind"] == kind) & (spr["scenario"] != "no change")
        look: dict[str, Any] = {
            "color": style.COLOURS[(0, 2, 3, 4, 5, 6)[index]],
            "marker": style.MARKERS[index],
            "markersize": 4.5,
            "linestyle": "",
        }
        if of_kind.any():
            ax.plot(
                x[of_kind], y[of_kind], markerfacecolor="white", **look, **style.legend_label(words)
            )
            ax.plot(x[of_kind & safe], y[of_kind & safe], **look)


def _ring_today_and_advised(ax: Axes, spr: pd.DataFrame, gain: pd.DataFrame) -> None:
    """A ring and intervals for today, and for the advised scenario."""
    for row in spr.index[spr["advised"] | (spr["scenario"] == "no change")]:
        if spr["advised"][row]:
            colour = style.RED
            label = f"advised: {spr['scenario'][row]}"
        else:
            colour = "black"
            label = "today"
        x = 100 * spr["median"][row]
        y = 100 * gain["median"][row]
        ax.hlines(y, 100 * spr["lower"][row], 100 * spr["upper"][row], colour, linewidth=0.8)
        ax.vlines(x, 100 * gain["lower"][row], 100 * gain["upper"][row], colour, linewidth=0.8)
        ax.plot(
            x,
            y,
            "o",
            color=colour,
            markersize=10,
            markerfacecolor="none",
            **style.legend_label(label),
        )


def trade_off(advice: Advice, stock: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Each scenario's yield or value against its spawners. The safe ones are filled."""
    stocks = list(advice.choices["stock"].unique())
    check_choice("stock", stocks[0] if stock is None and len(stocks) == 1 else stock, stocks)
    stock = stock or stocks[0]
    ax = ax or style.canvas(style.PAGE, 3.0)
    rows = advice.choices[advice.choices["stock"] == stock]
    aim = "value" if "value" in set(rows["output"]) else "yield"
    spr = rows[rows["output"] == "SPR"].reset_index(drop=True)
    gain = rows[rows["output"] == aim].reset_index(drop=True)
    _mark_scenarios(ax, spr, gain)
    _ring_today_and_advised(ax, spr, gain)
    ax.axvline(
        100 * advice.spr_limit,
        color=style.GREY,
        linestyle="--",
        linewidth=0.8,
        **style.legend_label("limit"),
    )
    ax.set(xlim=(0, 100), ylim=(0, 1.45 * (100 * gain["median"]).max()))
    style.legend(ax, "lower right", ncols=2)
    title = advice.name if stock == "all" else f"{advice.name}, {stock}"
    return style.finish(
        ax, "Spawners (% of the unfished)", f"{aim.capitalize()} (% of today's)", title
    )


def pictures(advice: Advice) -> Iterator[Picture]:
    stocks = list(advice.choices["stock"].unique())
    groups = list(advice.curves["group"].unique())
    intervals = f"{advice.prob * 100:g}% intervals"
    if advice._outlook:
        yield from sheet.pictures(advice._outlook, advice.name, advice.prob, advice._caveat)
    for stock in stocks:
        caption = (
            f"Each scenario's medians, per recruit; the lines are {intervals}. Filled marks keep"
            f" the spawners over the limit with a probability of {SAFE:.0%} or more."
        )
        yield Picture(
            f"trade_off{group_suffix(stocks, stock)}",
            with_caveat(advice, caption),
            partial(trade_off, advice, stock),
        )
    for group in groups:
        for draw, caption in zip((per_recruit, isopleths), captions(advice.prob), strict=True):
            yield Picture(
                f"{draw.__name__}{group_suffix(groups, group)}",
                with_caveat(advice, caption),
                partial(draw, advice, group),
            )


def _page(advice: Advice, verdict: list[str], sections: list[Section]) -> str:
    return page(
        advice.name,
        f"Advice by shrimpbayes {metadata.version('shrimpbayes')}. Numbers in brackets are"
        f" {advice.prob * 100:g}% intervals.",
        "\n".join(verdict),
        list(advice.warnings),
        sections,
    )


def report(advice: Advice, images: list[Drawn]) -> str:
    """The advice sheet where there is an outlook, and else the report of results per recruit."""
    if not advice._outlook:
        return per_recruit_report(advice, images)
    sections = sheet.sections(advice._outlook, images, advice.prob, advice._caveat)
    if not advice._withheld:
        pointer = "The file per_recruit.html has every scenario of mesh, season and effort."
        sections.insert(
            3,
            Section(
                "Mesh and season", paragraphs=[*advice._summary[:2], advice._summary[-1], pointer]
            ),
        )
    return _page(advice, advice._outlook.lines, sections)


def per_recruit_report(advice: Advice, images: list[Drawn]) -> str:
    images = [image for image in images if image.name not in sheet.FIGURES]
    table, caption = choices_table(advice)
    points = (
        "Each sex's own reference points, with F per year. Fmax gives the most yield; at F0.1"
        " more effort adds a tenth of the yield that the first did; F40% leaves 40% of the"
        " unfished spawners. Intervals are over the draws that have the point; a draw with none is"
        " not past it."
    )
    today = readable(advice.per_recruit.replace({"quantity": LABELS}))
    by_sex = [
        (with_caveat(advice, points), points_table(advice)),
        ("Today's results for each recruit of length zero.", today),
    ]
    main = [image for image in images if image.name.startswith("trade_off")]
    sections = [
        Section("Yield against spawners", images=main),
        Section("All scenarios", [(caption, table)]),
        Section(
            "Reference points", by_sex, images=[image for image in images if image not in main]
        ),
        Section("Assumptions", bullets=list(advice.notes)),
        Section("Methods", paragraphs=[_METHODS.format(limit=advice.spr_limit, safe=SAFE)]),
    ]
    if len(advice.fleets):
        words = with_caveat(advice, "Each fleet's yield per recruit, in percent of its own today.")
        sections.insert(1, Section("Who gains", [(words, readable_fleets(advice.fleets))]))
    return _page(advice, list(advice._summary), sections)


def part(advice: Advice) -> Part:
    """The advice's part of a manuscript."""
    method = _METHODS.format(limit=advice.spr_limit, safe=SAFE)
    outlook = advice._outlook
    table, caption = brief(advice)
    tables = [(caption, table)]
    if outlook:
        _, options, rules, *_ = sheet.sections(outlook, [], advice.prob, advice._caveat)
        tables += [options.tables[0], *rules.tables]
    return Part(
        "Management advice",
        [advice._fit],
        [*(outlook.methods if outlook else ()), method],
        [*advice.verdict().splitlines(), *(outlook.of_rules if outlook else ())],
        tables,
        [*sheet.FIGURES, "trade_off"],
    )
