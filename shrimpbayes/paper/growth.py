"""The results on growth and recruitment."""

import numpy as np
import pandas as pd

from shrimpbayes.biology.units import MONTHS
from shrimpbayes.paper.samples import pictures_of
from shrimpbayes.paper.text import Paper, joined, who
from shrimpbayes.report.document import Block, Equation
from shrimpbayes.report.names import group_suffix
from shrimpbayes.results.estimates import rounded_estimates
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import interval
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.results.quantities import QUANTITIES, base_name, is_main
from shrimpbayes.wording import day_name, group_name, month_name


def estimates_table(paper: Paper, main: bool) -> pd.DataFrame:
    """The main estimates; or unless `main`, the nuisance parameters."""
    table = rounded_estimates(paper.fit.record, paper.prob, everything=True)
    left_out = ("E_classical", "M_critical", "weight_a", "weight_b", "tl_intercept", "tl_slope")
    if main:
        table = table[[is_main(name) and name not in left_out for name in table.index]]
    else:
        table = table[[not is_main(name) and "[" not in name for name in table.index]]
    meanings = [QUANTITIES[base_name(name)].meaning for name in table.index]
    table.insert(1, "Meaning", meanings)
    return table.rename(columns={"All animals": "Estimate"})


def _equation(paper: Paper, group: str) -> list[Block]:
    record = paper.fit.record

    def median(name: str) -> float:
        return interval(record.values(name, group), paper.prob, name == "WP")[0]

    age = "t"
    if record.has("t0", group):
        age = f"(t + {-median('t0'):.3f})"
    if not record.has("WP", group):
        return [
            Equation(
                rf"L(t) = {median('Linf'):.1f} \left[ 1 - e^{{-{median('K'):.2f} \, {age}}} \right]"
            )
        ]
    amplitude = median("C") * median("K") / (2 * np.pi)
    summer_point = (median("WP") + 0.5) % 1
    return [
        Equation(
            rf"L(t) = {median('Linf'):.1f} \left[ 1 -"
            rf" e^{{-{median('K'):.2f} (t - t_b) - S(t) + S(t_b)}}"
            rf" \right], \quad S(t) = {amplitude:.3f} \sin 2 \pi (t - {summer_point:.2f})"
        )
    ]


def _length_at_age(paper: Paper) -> tuple[str, pd.DataFrame]:
    record = paper.fit.record
    slow = np.median(paper.fit.record.posterior["K"]) < 0.8
    ages = np.arange(1, 6) if slow else np.array([3, 6, 9, 12, 18, 24]) / 12
    cells = {
        "Age (years)" if slow else "Age (months)": [
            f"{age * (1 if slow else 12):g}" for age in ages
        ]
    }
    for group in paper.fit.groups:
        linf, k = record.values("Linf", group), record.values("K", group)
        t0 = record.values("t0", group) if record.has("t0", group) else 0
        cells[f"{group_name(group)} ({paper.unit})"] = [
            paper.estimate(f"length_at_age[{age:g}]", group, linf * (1 - np.exp(-k * (age - t0))))
            for age in ages
        ]
    since = "" if "t0" in record.posterior else " Age is counted from a length of zero."
    seasons = ""
    if record.has("WP", paper.fit.groups[0]):
        seasons = " They leave out the season, and so average over the months of birth."
    caption = (
        f"Length at age of {paper.subject}, with {paper.prob * 100:g}% credible"
        f" intervals.{seasons}{since}"
    )
    return caption, pd.DataFrame(cells)


def _growth_estimates(paper: Paper) -> None:
    fit = paper.fit
    unit = paper.unit
    pictures = pictures_of(fit, paper.prob)
    judgement = judgement_of(fit.record)
    caption = (
        f"Estimates for {paper.subject}: medians with {paper.prob * 100:g}% credible intervals."
    )
    if judgement.leans_on_m:
        caption += " * Leans on the prior for M."
    if judgement.maturity_assumed:
        caption += " The length at maturity is assumed, not estimated."
    caption += f" {judgement.caveat()}"
    table = paper.table(caption.strip(), estimates_table(paper, main=True))
    names = {group: f"growth{group_suffix(fit.groups, group)}" for group in fit.groups}
    figures = [
        paper.figure(pictures[name], group) for group, name in names.items() if name in pictures
    ]
    sentences = [
        f"L∞ was {paper.each('Linf', unit)}, and K was {paper.each('K', 'per year')}"
        f" ({'; '.join([table, *figures])})."
    ]
    if "K" in judgement.mostly_prior or "cells" not in fit.record.tables:
        sentences.append("The data hardly narrowed K, so it is largely an assumption.")
    if fit.record.tables["solutions"].query("weight >= 0.05").groupby("group").size().max() > 1:
        sentences.append(
            "More than one growth curve fitted the data, and the intervals span them all."
        )
    first = fit.groups[0]
    if fit.record.has("WP", first):
        _, early, late = interval(fit.draws("WP", first), paper.prob, circular=True)
        when = f", from {day_name(365 * early)} to {day_name(365 * late)}"
        when = when if late - early < 0.6 else ", which leaves the time of slowest growth unknown"
        sentences.append(
            f"The strength of the season, C, was {paper.estimate('C', first)}, and the winter point"
            f" was {paper.estimate('WP', first)} of the year{when}."
        )
    paper.say(*sentences)


def _growth_curves(paper: Paper) -> None:
    fit = paper.fit
    for group in fit.groups:
        time = (
            "t in calendar years and a length of zero at the time of birth"
            if fit.record.has("WP", group)
            else "age t in years"
        )
        paper.say(
            f"At the medians the curve for {who(group)}, with {time}, is", *_equation(paper, group)
        )


def _growth_performance(paper: Paper) -> None:
    posterior = paper.fit.record.posterior
    sentences = [
        f"The growth performance Φ′ was {paper.each('phi_prime')}, and longevity"
        f" {paper.each('longevity', 'years')}."
    ]
    if "Winf" in posterior:
        sentences.append(f"W∞ was {paper.each('Winf', 'g')}, and Φ was {paper.each('phi')}.")
    if "t0" in posterior:
        sentences.append(
            f"TL∞ was {paper.each('TLinf', 'cm')}. By Pauly's formula, and without that formula's"
            f" own error, t0 was {paper.each('t0', 'years')}."
        )
    else:
        sentences.append(
            "No t0 is given: lengths cannot tell it, and Pauly's formula for it needs total length."
        )
    paper.say(*sentences, f"{paper.table(*_length_at_age(paper))} gives length at age.")


def growth(paper: Paper) -> None:
    _growth_estimates(paper)
    _growth_curves(paper)
    _growth_performance(paper)


def recruitment(paper: Paper, biometric_fit: Fit | None) -> None:
    first = paper.fit.groups[0]
    shares = paper.fit.record.values("recruitment", first)
    seasons = shares + np.roll(shares, 1, axis=1) + np.roll(shares, -1, axis=1)
    usual = np.median(seasons, axis=0)
    peaks = [int(usual.argmax())]
    apart = np.abs((np.arange(12) - peaks[0] + 6) % 12 - 6) >= 4
    second = int(np.where(apart, usual, 0).argmax())
    if usual[second] > max(0.25, usual[second - 1], usual[(second + 1) % 12]):
        peaks.append(second)

    def share(peak: int) -> str:
        first_month, last = (
            month_name(f"2001-{(peak + step) % 12 + 1:02d}")[:-5] for step in (-1, 1)
        )
        percent = paper.estimate(
            f"percent_born_about[{MONTHS[peak]}]", first, 100 * seasons[:, peak]
        )
        return f"{percent}% from {first_month} to {last}"

    figure = paper.figure(pictures_of(paper.fit, paper.prob)["recruitment"])
    sentences = [
        f"Projected back to a length of zero, the share of a usual year's recruits was"
        f" {joined(map(share, peaks))}, where it was highest ({figure}). Even recruitment would put"
        " a quarter in any three months."
    ]
    if biometric_fit and "recruit_share" in biometric_fit.record.posterior:
        limit = paper.value("recruit_length", "all", biometric_fit.settings["recruit_length"], "g")
        figure = paper.figure(pictures_of(biometric_fit, paper.prob)["recruit_share"])
        sentences.append(
            f"{figure} shows each month's share of animals below {limit} {paper.unit}."
        )
    paper.say(*sentences)
