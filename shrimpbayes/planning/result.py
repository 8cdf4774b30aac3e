"""The plans' table, their verdict and their report."""

from dataclasses import dataclass
from functools import partial
from importlib import metadata

import numpy as np
import pandas as pd

from shrimpbayes.planning import figures, words
from shrimpbayes.planning.gains import SHOWN
from shrimpbayes.planning.plans import Plan
from shrimpbayes.report.drawing import Drawn, Picture
from shrimpbayes.report.page import Section, page
from shrimpbayes.report.presentation import Presentation
from shrimpbayes.report.presenting import present
from shrimpbayes.results.cells import decimal_cell, significant_cell
from shrimpbayes.results.estimates import console_text, notebook_html


@dataclass(frozen=True, eq=False, repr=False)
class Plans:
    """`table` has a row for today and one for each plan. The widths of K and Z are in logs."""

    name: str
    prob: float
    table: pd.DataFrame
    #: What further samples of lengths would give, against the animals a month and against the
    #: months.
    curves: pd.DataFrame
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    #: Further sampling like that so far, from which the `curves` start.
    _usual: Plan
    _has_data: bool
    _leans_on_m: bool

    def verdict(self) -> str:
        lines = [
            words.best_plan(self.table),
            words.best_for_the_money(self.table),
            words.more_months(self.table, self.curves, self._has_data, self._leans_on_m),
            words.more_animals(self.curves, self._usual.animals),
        ]
        return "\n".join(filter(None, lines))

    def __repr__(self) -> str:
        return console_text(_rounded(self), [_caption(self), self.verdict()])

    def _repr_html_(self) -> str:
        lines = [_caption(self), *self.verdict().splitlines(), *self.warnings]
        return notebook_html(self.name, _rounded(self), lines)


def _caption(plans: Plans) -> str:
    return (
        f"The likely width of each {plans.prob * 100:g}% credible interval after each plan. Those"
        " of K and Z are in natural logs: at 0.69 the upper limit is twice the lower."
        " Plans whose widths differ by under a tenth cannot be told apart."
    )


def _rounded(plans: Plans) -> pd.DataFrame:
    table = plans.table
    if "rank" in table:
        table = pd.concat([table[:1], table[1:].sort_values("rank", kind="stable")])
    shown = {"Plan": table["plan"]}
    for name in SHOWN:
        widths = table[f"{name}_width"]
        if widths.notna().all():
            shown[name] = widths.map(lambda width: decimal_cell(width, 2))
    decided = table["p_decided"].map(words.rough_probability)
    decided.iloc[0] = "yes" if table["p_decided"].iloc[0] and plans._has_data else "no"
    shown["Verdict decided"] = decided
    if "rank" in table:
        shown["Cost"] = table["cost"].map(
            lambda cost: "" if np.isnan(cost) else significant_cell(cost, 10, f"{cost:,.10g}")
        )
        shown["Rank"] = (
            table["rank"]
            .astype(object)
            .map(lambda rank: "" if pd.isna(rank) else decimal_cell(rank, 0))
        )
    return pd.DataFrame(shown).reset_index(drop=True)


def _report(plans: Plans, images: list[Drawn]) -> str:
    collects = plans.table[["plan", "collects"]][1:].set_axis(["Plan", "What is collected"], axis=1)
    sections = [
        Section("Plans", [(_caption(plans), _rounded(plans)), ("What each plan is.", collects)]),
        Section("Figures", images=images),
        Section("Assumptions", bullets=[*plans.notes, *words.LIMITS]),
        Section("Methods", paragraphs=[words.METHODS]),
    ]
    subtitle = f"A plan for sampling by shrimpbayes {metadata.version('shrimpbayes')}"
    return page(plans.name, subtitle, plans.verdict(), list(plans.warnings), sections)


@present.register
def _present(result: Plans, prob: float) -> Presentation:
    numbers = {"plans": result.table}
    caption = f"{_caption(result)} The dashed lines are today's."
    pictures = [Picture("widths", caption, partial(figures.widths, result.table, result.name))]
    if len(result.curves):
        numbers["curves"] = result.curves
        usual = result._usual
        caption = (
            f"How much further samples of lengths would narrow each interval: for {usual.months}"
            f" months from the same hauls (left), and at {usual.animals:,} animals a month (right)."
            " Where a line is flat, more measuring has stopped helping."
        )
        draw = partial(figures.gains, result.curves, result.table.iloc[0], result.name)
        pictures.append(Picture("gains", caption, draw))
    return Presentation(
        heading=result.name,
        brief=_rounded(result),
        caption=_caption(result),
        verdict=result.verdict(),
        warnings=result.warnings,
        notes=result.notes,
        numbers=numbers,
        pictures=lambda: pictures,
        table=lambda: (_rounded(result), f"{result.name}. {_caption(result)}"),
        page=partial(_report, result),
    )
