"""The plans' table, their verdict and their report."""

from dataclasses import dataclass
from functools import partial
from importlib import metadata

import numpy as np
import pandas as pd

from shrimpbayes.planning import figures
from shrimpbayes.planning.gains import FEWER_FUTURES, FUTURES, SHOWN
from shrimpbayes.planning.plans import Plan
from shrimpbayes.report.drawing import Drawn, Picture
from shrimpbayes.report.page import Section, page
from shrimpbayes.report.presentation import Presentation
from shrimpbayes.report.presenting import present
from shrimpbayes.results.cells import decimal_cell, significant_cell
from shrimpbayes.results.estimates import console_text, notebook_html

#: An interval that narrows by less than this has hardly changed.
_WORTHWHILE = 0.1
_METHODS = (
    f"For each plan, {FUTURES} futures were drawn ({FEWER_FUTURES} for a large model), which"
    " stand for equal parts of today's posterior"
    " of E. In each, the plan's data were drawn from the stock model, with the random effects and"
    " the limited precision of real samples. The curvature of the log posterior at its peak, with"
    " and without those data, gave the trimmed mean share of each variance that would be left. The"
    " SDs of errors"
    " and of random effects were held at their medians: the posterior's, or for a new kind of data"
    " the prior's. Today's draws were then reweighed by a normal measurement that leaves that share"
    " (of probit E, log K, log Z and logit SPR), for 400 possible truths. SPR's variance came from"
    " its regression on the rates and on the length at maturity."
)
_LIMITS = (
    "Each width is a median over futures. Yours may be wider or narrower.",
    "The model is taken to be right. New data may show that it is not, and then widen an interval.",
    "New landings and surveys are taken to have errors of about a quarter in each month.",
    "A verdict is decided if the probability that E is above 0.5 is under 20% or at least 80%."
    " That does not make it right, and a fit may still withhold it for a fault.",
)


@dataclass(frozen=True, eq=False, repr=False)
class Plans:
    """`table` has a row for today and one for each plan. The widths of K and Z are in logs."""

    name: str
    prob: float
    table: pd.DataFrame
    #: The same for further samples of lengths, against the animals a month and against the months.
    curves: pd.DataFrame
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    _usual: Plan
    _has_data: bool
    _leans_on_m: bool

    def verdict(self) -> str:
        lines = [_best(self), _for_the_money(self), _of_lengths(self), _of_animals(self)]
        return "\n".join(filter(None, lines))

    def __repr__(self) -> str:
        return console_text(_rounded(self), [_caption(self), self.verdict()])

    def _repr_html_(self) -> str:
        lines = [_caption(self), *self.verdict().splitlines(), *self.warnings]
        return notebook_html(self.name, _rounded(self), lines)


def _chance(probability: float) -> str:
    """To the nearest five in a hundred, which is as well as it is known."""
    nearest = 5 * round(20 * probability)
    return {0: "under 5%", 100: "over 95%"}.get(nearest, f"about {nearest}%")


def _best(plans: Plans) -> str:
    now = plans.table.iloc[0]
    best = plans.table.iloc[1:].sort_values("E_width").iloc[0]
    if best["gain"] < _WORTHWHILE:
        return (
            f"No plan is likely to narrow E's interval by a tenth. It is {now['E_width']:.2f} wide."
        )
    return (
        f'Of these plans, "{best["plan"]}" is likely to narrow E\'s interval most: from a width of'
        f" {now['E_width']:.2f} to about {best['E_width']:.2f}, with a chance of"
        f" {_chance(best['p_decided'])} that the verdict is then decided."
    )


def _for_the_money(plans: Plans) -> str:
    if "rank" not in plans.table:
        return ""
    best = plans.table.sort_values("rank").iloc[0]
    if plans.table.dropna(subset="cost")["gain"].max() < _WORTHWHILE:
        return "None of the plans that have a cost is likely to narrow it by a tenth."
    return (
        f'Of those with a cost, "{best["plan"]}" gains most for the money: it narrows the interval'
        f" by about {best['gain']:.0%} for {best['cost']:,.10g}."
    )


def _of_lengths(plans: Plans) -> str:
    if plans.curves.empty:
        return ""
    now = plans.table.iloc[0]
    last = plans.curves.query("of == 'months'").iloc[-1]
    k, e = (1 - last[width] / max(now[width], 1e-12) for width in ("K_width", "E_width"))
    more = "more " if plans._has_data else ""
    of_k = f"K's interval by about {k:.0%} and " if now["K_width"] else ""
    text = f"{last['amount']} {more}months of lengths would narrow {of_k}E's by about {e:.0%}."
    if plans._leans_on_m:
        text += (
            " Lengths alone do not split Z into F and M, so E would still lean on the prior for M."
        )
    return text


def _of_animals(plans: Plans) -> str:
    if plans.curves.empty:
        return ""
    rows = plans.curves.query("of == 'animals'").set_index("amount")
    widths = rows[["E_width", "K_width", "Z_width"]]
    gain = (1 - widths.iloc[-1] / widths.loc[plans._usual.animals]).max()
    usual = plans._usual.animals
    if gain < _WORTHWHILE:
        return (
            f"At {usual:,} animals a month, more measuring has stopped helping: ten times as many,"
            " from the same hauls, would narrow none of E, K and Z by a tenth."
        )
    return (
        f"More than {usual:,} animals a month would still help: ten times as many, from the same"
        f" hauls, would narrow one of E, K and Z by about {gain:.0%}."
    )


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
    for name in (name for name in SHOWN if table[f"{name}_width"].notna().all()):
        shown[name] = table[f"{name}_width"].map(lambda width: decimal_cell(width, 2))
    decided = table["p_decided"].map(_chance)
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
        Section("Assumptions", bullets=[*plans.notes, *_LIMITS]),
        Section("Methods", paragraphs=[_METHODS]),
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
