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


def monthly_table(paper: Paper, biometric_fit: Fit) -> tuple[str, pd.DataFrame]:
    rows = biometric_fit.record.tables["samples_by_month"]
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


def sizes(paper: Paper, biometric_fit: Fit) -> None:
    rows = biometric_fit.record.tables["samples_by_month"]
    unit = paper.unit
    caption, cells = monthly_table(paper, biometric_fit)
    table = paper.table(caption, cells) if len(cells) <= MOST_ROWS else "see the supplement"
    sentences = [
        f"The samples held {paper.value('animals', 'all', rows['n'].sum())} animals ({table}), from"
        f" {paper.value('smallest', 'all', rows['smallest'].min(), '.3g')} to"
        f" {paper.value('largest', 'all', rows['largest'].max(), '.3g')} {unit}"
        f" ({paper.figure(pictures_of(biometric_fit, paper.prob)['histograms'])})."
    ]
    if "mean_length" in biometric_fit.record.posterior:
        mean_length = paper.each("mean_length", unit, biometric_fit)
        sentences.append(f"The mean length in a usual month was {mean_length}.")
    if {"F", "M"} <= set(biometric_fit.groups) and all(
        biometric_fit.record.has("mean_length", sex) for sex in "FM"
    ):
        gap = biometric_fit.draws("mean_length", "F") - biometric_fit.draws("mean_length", "M")
        sentences.append(
            "The difference, females less males, was"
            f" {paper.estimate('mean_length_gap', 'all', gap)} {unit}."
        )
    paper.say(*sentences)


def _tests(rows: pd.DataFrame) -> dict[str, pd.Series]:
    """The columns of a table of sex ratios, with their χ² tests."""
    return {
        "Females": rows["F"].map("{:,}".format),
        "Males": rows["M"].map("{:,}".format),
        "Share of females": (rows["F"] / (rows["F"] + rows["M"])).map("{:.2f}".format),
        "χ²": rows["chi_square"].map("{:.2f}".format),
        "p": rows["p_value"].map(lambda p: "< 0.001" if p < 0.001 else f"{p:.3f}"),
    }


def sex_ratio(paper: Paper, biometric_fit: Fit) -> None:
    if "sex_ratio" not in biometric_fit.record.tables:
        return
    months = biometric_fit.record.tables["sex_ratio"]
    classes = biometric_fit.record.tables["sex_ratio_by_size"]
    females, males = months[["F", "M"]].sum()
    statistic, p_value = chi_square(females, males)
    significance = (
        "p < 0.001" if p_value < 0.001 else f"p = {paper.value('p_even', 'all', p_value, '.3f')}"
    )
    caption = f"The sex ratio of {paper.subject} by %s, with the χ² test of an even ratio."
    lengths = classes["from"].map("{:g}–".format) + classes["to"].map("{:g}".format)
    by_month = pd.DataFrame({"Month": months["month"].map(month_name)} | _tests(months))
    by_size = pd.DataFrame({f"Length ({paper.unit})": lengths} | _tests(classes))
    uneven = paper.value("uneven_months", "all", (months["p_value"] < 0.05).sum())
    paper.say(
        f"There were {paper.value('females', 'all', females)} females and"
        f" {paper.value('males', 'all', males)} males"
        f" (χ² = {paper.value('chi_square', 'all', statistic, '.2f')}, {significance}). Allowing"
        " for the differences between months, which that test does not, the usual share of females"
        f" was {paper.estimate('female_share', 'all', biometric_fit)}. The ratio differed from even"
        f" (p < 0.05) in {uneven} of {paper.value('months', 'all', len(months))} months"
        f" ({paper.table(caption.replace('%s', 'month'), by_month)}), and"
        f" {paper.table(caption.replace('%s', 'length'), by_size)} gives it by length."
    )


def _median(paper: Paper, biometric_fit: Fit, name: str, group: str, figures: int = 3) -> str:
    """A median for an equation. Its interval is entered in the paper's summary."""
    paper.estimate(name, group, biometric_fit)
    return np.format_float_positional(
        np.median(biometric_fit.draws(name, group)), figures, fractional=False, trim="-"
    )


def _cited_once(paper: Paper, pictures: dict[str, Picture], name: str) -> str:
    """A figure's label in brackets, for the first group only: it is taken out of `pictures`."""
    return f" ({paper.figure(pictures.pop(name))})" if name in pictures else ""


def lines(paper: Paper, biometric_fit: Fit) -> None:
    """Write the length-weight relation, and the line of total on carapace length."""
    pictures = pictures_of(biometric_fit, paper.prob)
    letter = "CL" if paper.fit.settings["measure"] == "carapace" else "TL"
    for group in (
        group for group in biometric_fit.groups if biometric_fit.record.has("weight_b", group)
    ):
        a, b = (_median(paper, biometric_fit, name, group) for name in ("weight_a", "weight_b"))
        figure = _cited_once(paper, pictures, "length_weight")
        below = paper.probability("p_b_below_3", group, biometric_fit.draws("weight_b", group) < 3)
        paper.say(
            f"For {who(group)}, weight in grams on length in {paper.unit} was{figure}",
            Equation(rf"W = {a} \, \mathit{{{letter}}}^{{{b}}}"),
            f"with b = {paper.estimate('weight_b', group, biometric_fit)}. The probability that"
            f" b is below 3, the value for isometry, was {below}.",
        )
    for group in (
        group for group in biometric_fit.groups if biometric_fit.record.has("tl_slope", group)
    ):
        a, b = (_median(paper, biometric_fit, name, group) for name in ("tl_intercept", "tl_slope"))
        figure = _cited_once(paper, pictures, "length_total")
        paper.say(
            f"For {who(group)}, total length on carapace length, both in mm, was{figure}",
            Equation(rf"\mathit{{TL}} = {a} + {b} \, \mathit{{CL}}"),
            f"with an intercept of {paper.estimate('tl_intercept', group, biometric_fit)} and a"
            f" slope of {paper.estimate('tl_slope', group, biometric_fit)}.",
        )


def maturity(paper: Paper, biometric_fit: Fit) -> None:
    if "maturity_range" not in biometric_fit.record.posterior:
        return
    pictures = pictures_of(biometric_fit, paper.prob)
    unit = paper.unit
    sentences: list[Block] = [
        f"Half were mature at {paper.each('maturity', unit, biometric_fit)}"
        f" ({paper.figure(pictures['maturity'])}). The range from a quarter to three quarters"
        f" mature was {paper.each('maturity_range', unit, biometric_fit)}.",
        f"{paper.figure(pictures['ripe_share'])} shows the share in the mature stages by month.",
    ]
    sentences += [
        for_print(warning)
        for warning in judgement_of(biometric_fit.record).warnings
        if "matur" in warning
    ]
    paper.say(*sentences)
