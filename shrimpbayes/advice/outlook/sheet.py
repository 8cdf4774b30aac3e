"""The advice sheet: one page that a manager can read alone."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter, PercentFormatter

from shrimpbayes.advice.outlook.assembly import ON_THE_PRIOR, Outlook
from shrimpbayes.advice.outlook.limit import YEARS
from shrimpbayes.advice.outlook.trials import LOW
from shrimpbayes.advice.outlook.words import with_interval
from shrimpbayes.report import style
from shrimpbayes.report.drawing import Drawn, Picture
from shrimpbayes.report.kobe import draw_kobe
from shrimpbayes.report.page import Section
from shrimpbayes.results.intervals import percent
from shrimpbayes.wording import spelt_out

FIGURES = ("status", "rules")
_NAMES = {
    "MSY": "MSY ({catch} a year)",
    "F_msy": "F at MSY (per year)",
    "B_msy": "B at MSY, of spawners ({spawners})",
    "F_over_Fmsy": "F / F at MSY",
    "B_over_Bmsy": "Spawners / B at MSY",
    "steepness": "Steepness",
    "F40": "F40% (per year)",
    "B40": "B40%, of spawners ({spawners})",
    "F_over_F40": "F / F40%",
    "B_over_B40": "Spawners / B40%",
    "spawners": "Spawners ({spawners})",
    "catch_at_current_F": "Catch at today's F ({catch})",
    "catch_at_target_F": "Catch at the target F ({catch})",
    "catch_limit": "Catch limit ({catch})",
    "effort_limit": "Limit on effort, as a multiple of today's",
}


def _estimate(row: Any) -> str:
    return with_interval(row["median"], row["lower"], row["upper"])


def rows_table(outlook: Outlook) -> pd.DataFrame:
    shown = []
    for row in outlook.rows.to_dict("records"):
        name, _, year = row["parameter"].removesuffix("]").partition("[")
        label = _NAMES[name].format(catch=outlook.catch_unit, spawners=outlook.spawners_unit)
        label += (f", {year}" if year else "") + (" †" if row["note"] == ON_THE_PRIOR else "")
        shown.append((label, _estimate(row)))
    return pd.DataFrame(shown, columns=["Result", "Estimate"])


def rows_caption(outlook: Outlook, prob: float) -> str:
    caption = f"Medians with {prob * 100:g}% intervals."
    if ON_THE_PRIOR in set(outlook.rows["note"]):
        caption += f" † This {ON_THE_PRIOR}."
    return caption


def _options_table(outlook: Outlook, year: str) -> pd.DataFrame:
    f_point, b_point = outlook.f_point, outlook.b_point
    headings = {
        "catch": f"Catch ({outlook.catch_unit})",
        "F": "F",
        "spawners": f"Spawners ({outlook.spawners_unit})",
    }
    shown = []
    for option, rows in outlook.options[outlook.options["year"] == year].groupby(
        "option", sort=False
    ):
        cells = {
            headings[row["result"]]: _estimate(row)
            for row in rows.to_dict("records")
            if np.isfinite(row["median"])
        }
        risks = {
            f"Risk that F is over {f_point}": percent(rows["p_overfishing"].iloc[0]),
            f"Risk that spawners are under {b_point}": percent(rows["p_overfished"].iloc[0]),
        }
        shown.append({"Option": option} | cells | risks)
    return pd.DataFrame(shown)


def _rules_table(outlook: Outlook) -> pd.DataFrame:
    rules = outlook.rules
    return pd.DataFrame(
        {
            "Rule": rules["rule"],
            f"Mean catch ({outlook.catch_unit} a year)": list(
                map(_estimate, rules.to_dict("records"))
            ),
            "Change from year to year": rules["variation"].map("{:.0%}".format),
            "Risk of low spawners": rules["p_low"].map(percent),
        }
    )


def _status_figure(outlook: Outlook, name: str) -> Axes:
    f_point, b_point = outlook.f_point, outlook.b_point
    ax = draw_kobe(style.canvas(), *outlook.history)
    return style.finish(ax, f"Spawners / {b_point}", f"F / {f_point}", name)


def _rules_figure(outlook: Outlook) -> Axes:
    rules = outlook.rules
    places = -np.arange(len(rules))
    height = 0.9 + 0.28 * len(rules)
    axes = style.canvas(style.PAGE, height, 1, 3, 1.7, sharey=True, spacing={"wspace": 0.2})[0]
    axes[0].hlines(places, rules["lower"], rules["upper"], color=style.BLUE, linewidth=1)
    axes[0].plot(rules["median"], places, "o", color=style.BLUE, markersize=4)
    axes[1].barh(places, rules["variation"], 0.6, color=style.GREY)
    axes[2].barh(places, rules["p_low"], 0.6, color=style.RED)
    style.plain_ticks(axes[0], places, list(rules["rule"]))
    labels = (
        f"Mean catch ({outlook.catch_unit})",
        "Change from year to year",
        "Risk of low spawners",
    )
    for ax, label in zip(axes, labels, strict=True):
        ax.set_xlim(0, None if ax is axes[0] else max(0.1, ax.get_xlim()[1]))
        style.finish(ax, label, "")
        ax.xaxis.set_major_formatter(EngFormatter(sep="") if ax is axes[0] else PercentFormatter(1))
    return axes[0]  # type: ignore[no-any-return]


def _rules_caption(outlook: Outlook, prob: float) -> str:
    return (
        f"Each rule over {YEARS} years, with {prob * 100:g}% intervals. The risk is the probability"
        f" that a year's spawners are under {LOW:.0%} of {outlook.b_point}."
    )


def pictures(outlook: Outlook, name: str, prob: float, caveat: str) -> Iterator[Picture]:
    caption = (
        "The stock in each year, with draws of the last in grey. Red is too much fishing and too"
        " few spawners, and green is neither."
    )
    yield Picture("status", f"{caption} {caveat}".strip(), partial(_status_figure, outlook, name))
    caption = f"{_rules_caption(outlook, prob)} {caveat}".strip()
    yield Picture("rules", caption, partial(_rules_figure, outlook))


def sections(outlook: Outlook, images: list[Drawn], prob: float, caveat: str) -> list[Section]:
    first, last = outlook.options["year"].unique()
    intervals = f"Medians with {prob * 100:g}% intervals. {caveat}".strip()
    options = [
        (f"The options in {first}. {intervals}", _options_table(outlook, first)),
        (f"The options in {last}, after {YEARS} years of the same.", _options_table(outlook, last)),
    ]
    drawn = {name: [image for image in images if image.name == name] for name in FIGURES}
    rules = [(f"{_rules_caption(outlook, prob)} {caveat}".strip(), _rules_table(outlook))]
    numbers = [(f"{rows_caption(outlook, prob)} {caveat}".strip(), rows_table(outlook))]
    return [
        Section("Where the stock is", images=drawn["status"]),
        Section("Options", options),
        Section(
            f"Rules, tried over {spelt_out(YEARS)} years",
            rules,
            outlook.of_rules,
            images=drawn["rules"],
        ),
        Section("The numbers", numbers),
        Section("Methods", paragraphs=outlook.methods),
    ]
