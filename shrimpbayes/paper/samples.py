"""The results on the samples: sizes, the sex ratio, the lines between measures, and maturity."""

import numpy as np
import pandas as pd

from shrimpbayes.catalogue import analysis_of
from shrimpbayes.classical.sex_ratio import chi_square
from shrimpbayes.paper.text import Paper, who
from shrimpbayes.report.document import Block, Equation, for_print
from shrimpbayes.report.drawing import Picture
from shrimpbayes.report.figures import common_pictures
from shrimpbayes.results.details import StockDetails
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.wording import group_name, month_name

#: A longer table goes to the supplement.
MOST_ROWS = 40


def pictures_of(fit: Fit, prob: float) -> dict[str, Picture]:
    every = (*analysis_of(fit.kind).pictures(fit, prob), *common_pictures(fit, prob))
    return {picture.name: picture for picture in every}


def monthly_table(paper: Paper, body: Fit) -> tuple[str, pd.DataFrame]:
    rows = body.record.tables["samples_by_month"]
    unit = paper.unit
    cells = {
        "Month": rows["month"].map(month_name),
        "Sex": rows["sex"].map(group_name),
        "n": rows["n"].map("{:,}".format),
        f"Range ({unit})": rows["smallest"].map("{:.3g}–".format)
        + rows["largest"].map("{:.3g}".format),
        f"Mean ({unit})": rows["mean"].map("{:.1f}".format),
        f"SD ({unit})": rows["SD"].map("{:.1f}".format).replace("nan", ""),
    }
    raised = ""
    if StockDetails.of(paper.fit.record).raised:
        raised = " The numbers are raised, and not those measured."
    caption = (
        f"The samples of {paper.subject} by month, and their"
        f" {paper.fit.settings['measure']} lengths."
    )
    table = pd.DataFrame(cells)
    return caption + raised, table if rows["sex"].nunique() > 1 else table.drop(columns="Sex")


def sizes(paper: Paper, body: Fit) -> None:
    rows = body.record.tables["samples_by_month"]
    unit = paper.unit
    caption, cells = monthly_table(paper, body)
    table = paper.table(caption, cells) if len(cells) <= MOST_ROWS else "see the supplement"
    said = [
        f"The samples held {paper.value('animals', 'all', rows['n'].sum())} animals ({table}), from"
        f" {paper.value('smallest', 'all', rows['smallest'].min(), '.3g')} to"
        f" {paper.value('largest', 'all', rows['largest'].max(), '.3g')} {unit}"
        f" ({paper.figure(pictures_of(body, paper.prob)['histograms'])})."
    ]
    if "mean_length" in body.record.posterior:
        said.append(
            f"The mean length in a usual month was {paper.each('mean_length', unit, body)}."
        )
    if {"F", "M"} <= set(body.groups) and all(body.record.has("mean_length", sex) for sex in "FM"):
        gap = body.draws("mean_length", "F") - body.draws("mean_length", "M")
        said.append(
            "The difference, females less males, was"
            f" {paper.estimate('mean_length_gap', 'all', gap)} {unit}."
        )
    paper.say(*said)


def _tests(rows: pd.DataFrame) -> dict[str, pd.Series]:
    return {
        "Females": rows["F"].map("{:,}".format),
        "Males": rows["M"].map("{:,}".format),
        "Share of females": (rows["F"] / (rows["F"] + rows["M"])).map("{:.2f}".format),
        "χ²": rows["chi_square"].map("{:.2f}".format),
        "p": rows["p_value"].map(lambda p: "< 0.001" if p < 0.001 else f"{p:.3f}"),
    }


def sex_ratio(paper: Paper, body: Fit) -> None:
    if "sex_ratio" not in body.record.tables:
        return
    months, classes = (body.record.tables[name] for name in ("sex_ratio", "sex_ratio_by_size"))
    females, males = months[["F", "M"]].sum()
    statistic, p_value = chi_square(females, males)
    p = "p < 0.001" if p_value < 0.001 else f"p = {paper.value('p_even', 'all', p_value, '.3f')}"
    caption = f"The sex ratio of {paper.subject} by %s, with the χ² test of an even ratio."
    lengths = classes["from"].map("{:g}–".format) + classes["to"].map("{:g}".format)
    by_month = pd.DataFrame({"Month": months["month"].map(month_name)} | _tests(months))
    by_size = pd.DataFrame({f"Length ({paper.unit})": lengths} | _tests(classes))
    uneven = paper.value("uneven_months", "all", (months["p_value"] < 0.05).sum())
    paper.say(
        f"There were {paper.value('females', 'all', females)} females and"
        f" {paper.value('males', 'all', males)} males"
        f" (χ² = {paper.value('chi_square', 'all', statistic, '.2f')}, {p}). Allowing for the"
        " differences between months, which that test does not, the usual share of females was"
        f" {paper.estimate('female_share', 'all', body)}. The ratio differed"
        " from even (p < 0.05) in"
        f" {uneven} of {paper.value('months', 'all', len(months))} months"
        f" ({paper.table(caption.replace('%s', 'month'), by_month)}), and"
        f" {paper.table(caption.replace('%s', 'length'), by_size)} gives it by length."
    )


def _median(paper: Paper, body: Fit, name: str, group: str, figures: int = 3) -> str:
    paper.estimate(name, group, body)
    return np.format_float_positional(
        np.median(body.draws(name, group)), figures, fractional=False, trim="-"
    )


def lines(paper: Paper, body: Fit) -> None:
    pictures = pictures_of(body, paper.prob)
    letter = "CL" if paper.fit.settings["measure"] == "carapace" else "TL"
    for group in (group for group in body.groups if body.record.has("weight_b", group)):
        a, b = (_median(paper, body, name, group) for name in ("weight_a", "weight_b"))
        first = "length_weight" in pictures
        figure = f" ({paper.figure(pictures.pop('length_weight'))})" if first else ""
        below = paper.chance("p_b_below_3", group, body.draws("weight_b", group) < 3)
        paper.say(
            f"For {who(group)}, weight in grams on length in {paper.unit} was{figure}",
            Equation(rf"W = {a} \, \mathit{{{letter}}}^{{{b}}}"),
            f"with b = {paper.estimate('weight_b', group, body)}. The probability that b is below"
            f" 3, the value for isometry, was {below}.",
        )
    for group in (group for group in body.groups if body.record.has("tl_slope", group)):
        a, b = (_median(paper, body, name, group) for name in ("tl_intercept", "tl_slope"))
        first = "length_total" in pictures
        figure = f" ({paper.figure(pictures.pop('length_total'))})" if first else ""
        paper.say(
            f"For {who(group)}, total length on carapace length, both in mm, was{figure}",
            Equation(rf"\mathit{{TL}} = {a} + {b} \, \mathit{{CL}}"),
            f"with an intercept of {paper.estimate('tl_intercept', group, body)} and a slope of"
            f" {paper.estimate('tl_slope', group, body)}.",
        )


def maturity(paper: Paper, body: Fit) -> None:
    if "maturity_range" not in body.record.posterior:
        return
    pictures = pictures_of(body, paper.prob)
    unit = paper.unit
    said: list[Block] = [
        f"Half were mature at {paper.each('maturity', unit, body)}"
        f" ({paper.figure(pictures['maturity'])}). The range from a quarter"
        " to three quarters mature"
        f" was {paper.each('maturity_range', unit, body)}.",
        f"{paper.figure(pictures['ripe_share'])} shows the share in the mature stages by month.",
    ]
    said += [for_print(own) for own in judgement_of(body.record).warnings if "matur" in own]
    paper.say(*said)
