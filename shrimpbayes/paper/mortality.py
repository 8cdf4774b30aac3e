"""The results on mortality, selectivity, status and yield per recruit."""

from collections.abc import Callable

import pandas as pd

from shrimpbayes.advice import against_e
from shrimpbayes.advice.by_sex import sex_tables
from shrimpbayes.advice.scenarios import NO_CHANGE
from shrimpbayes.biology.mortality import pauly_mortality, srinath_mortality
from shrimpbayes.paper.samples import pictures_of
from shrimpbayes.paper.text import Paper, joined, who
from shrimpbayes.per_recruit.cohorts import per_recruit
from shrimpbayes.per_recruit.inputs import draws_of, todays_season
from shrimpbayes.report import style
from shrimpbayes.report.against_m import against_m_pictures
from shrimpbayes.report.document import for_print
from shrimpbayes.report.drawing import Picture
from shrimpbayes.report.names import group_suffix
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.results.last_year import in_year, status_of, status_year
from shrimpbayes.results.verdicts import exploitation_words
from shrimpbayes.wording import group_name


def _formulas(paper: Paper) -> str:
    record = paper.fit.record
    temperature = paper.fit.settings["temperature"]

    def srinath(group: str) -> str:
        return paper.estimate("M_Srinath", group, srinath_mortality(record.values("K", group)))

    def pauly(group: str) -> str:
        m = pauly_mortality(record.values("TLinf", group), record.values("K", group), temperature)
        return paper.estimate("M_Pauly", group, m)

    text = f"Srinath's formula would give an M of {paper.by_group(srinath)}"
    if any(formula["pauly"] for formula in record.details.m_formulas):
        text += f", and Pauly's {paper.by_group(pauly)}"
    return f"{text}. Those intervals have only the error of growth, and not that of a formula."


def mortality(paper: Paper) -> None:
    fit = paper.fit
    judgement = judgement_of(paper.fit.record)
    pictures = pictures_of(fit, paper.prob)
    names = {group: f"catch_curve{group_suffix(fit.groups, group)}" for group in fit.groups}
    figures = [
        paper.figure(pictures[name], group) for group, name in names.items() if name in pictures
    ]
    said = [
        f"Total mortality Z was {paper.each('Z', 'per year')}"
        + (f" ({'; '.join(figures)})." if figures else "."),
        f"Natural mortality M was {paper.each('M')}, and fishing mortality F was"
        f" {paper.each('F')}.",
        f"The males' mating mortality over the season was {paper.estimate('M_m', fit.groups[-1])}."
        if "M_m" in fit.record.posterior
        else "",
        "The data told little of how Z is split, so M, F and E rest largely on the prior for M."
        * judgement.leans_on_m,
        _formulas(paper),
    ]
    paper.say(*said)
    unit = paper.unit
    paper.say(
        f"The length at first capture, L50, was {paper.each('L50', unit)}"
        f" ({paper.figure(pictures['capture'])}). L25 was {paper.each('L25', unit)}, and L75 was"
        f" {paper.each('L75', unit)}.",
        "The data hardly narrowed L50, so it is largely an assumption."
        * ("L50" in judgement.mostly_prior),
    )


def _last_year(paper: Paper) -> list[str]:
    fit = paper.fit
    judgement = judgement_of(paper.fit.record)
    if not (status := status_of(fit.record, judgement)):
        return []
    first = fit.groups[0]
    year = status.year
    pictures = pictures_of(fit, paper.prob)
    for name in ("F_over_F40", "B_over_B40", "E"):
        paper.estimate(f"{name}[{year}]", first)
    paper.chance("p_overfishing", first, status.f_ratio > 1)
    paper.chance(f"p_E_above_half[{year}]", first, status.e > 0.5)
    if status.b_ratio is not None:
        paper.chance("p_overfished", first, status.b_ratio < 1)
    said = [
        line.replace("Trust F40%:", "F40% is the better guide, as")
        for line in status.lines(judgement, paper.prob)
    ]
    if fit.record.has("spawners", first):
        weight = paper.estimate(f"spawners[{year}]", first)
        said.append(f"The spawners weighed {weight} {fit.record.unit('spawners')}.")
    shown = [
        paper.figure(pictures[name])
        for name in ("E_through_time", "spawners", "kobe")
        if name in pictures
    ]
    return [*said, f"The course of the stock is shown in {joined(shown)}."]


def status(paper: Paper) -> None:
    fit = paper.fit
    judgement = judgement_of(paper.fit.record)
    if judgement.reasons():
        paper.say(
            f"The exploitation rate E came out as {paper.each('E')}, but nothing can be concluded"
            f" from it, because {judgement.because()}."
        )
        return
    if lines := _last_year(paper):
        paper.say(*lines)
        return
    said = [f"The exploitation rate E was {paper.each('E')}."]
    for group in fit.groups:
        above = fit.draws("E", group) > 0.5
        words = exploitation_words(float(above.mean()), judgement, group)
        words = words.replace("whether it is", "whether the stock is")
        words = f"the stock is {words}" if words.startswith(("probably", "very")) else words
        words = words.replace("no verdict, because", "nothing can be concluded, because")
        whose = "T" if group == "all" else f"For {who(group)} t"
        said.append(
            f"{whose}he probability that E exceeds 0.5 was"
            f" {paper.chance('p_E_above_half', group, above)},"
            f" so by that rule {words}."
        )
    if judgement.leans_on_m and "M_critical" in fit.record.posterior:  # early fits have none
        figure = paper.figure(next(against_m_pictures(fit, paper.prob)), fit.groups[0])
        said.append(
            f"E exceeds 0.5 if M is below {paper.each('M_critical', 'per year')} ({figure})."
        )
    if "SPR" in fit.record.posterior:
        first = next(group for group in fit.groups if fit.record.has("SPR", group))
        said.append(
            f"The spawning potential ratio was {paper.estimate('SPR', first)}, and F was"
            f" {paper.estimate('F_over_F40', first)} times F40%."
        )
        said.append("Both rest on an assumed length at maturity." * judgement.maturity_assumed)
    paper.say(*map(for_print, said))


def _picture(caption: str, draw: Callable[..., object], *values: object) -> Picture:
    return Picture("", caption, lambda: draw(style.canvas(), *values), shows="E")


def yield_per_recruit(paper: Paper) -> None:
    fit = paper.fit
    record = paper.fit.record
    today = todays_season(paper.fit.record).effort
    of_curves, of_isopleths = against_e.captions(paper.prob)
    cells: dict[str, list[str]] = {"Point": list(against_e.MARKED.values())}
    found = {}
    for group in fit.groups:
        (draws,) = draws_of(record, [group])
        if year := status_year(record):
            draws["F"] = in_year(record, "F_year", group, year)
        now = per_recruit(draws, [NO_CHANGE.regime(draws["F"], today)])
        found[group] = tables = sex_tables(draws, today, [NO_CHANGE], now, None, paper.prob)
        # A draw whose yield never peaks has its Emax at one.
        points = tables["draws"][list(against_e.MARKED)].fillna(1)
        cells[group_name(group)] = [
            paper.estimate(name, group, own.to_numpy()) for name, own in points.items()
        ]
        cells[f"P(E is above), {who(group)}"] = [
            paper.chance(f"p_past_{name}", group, (tables["draws"]["E"] > own).to_numpy())
            for name, own in points.items()
        ]
    judgement = judgement_of(record)
    if judgement.reasons():
        cells = {name: own for name, own in cells.items() if not name.startswith("P(")}
    caption = (
        f"Reference points of {paper.subject} as exploitation rates, with {paper.prob * 100:g}%"
        " credible intervals. E0.5 halves the catchable biomass per recruit, at E0.1 more effort"
        " adds a tenth of the yield that the first did, and Emax gives the most yield. A value of 1"
        f" means that yield never peaks. {judgement.caveat('E')}"
    )
    table = paper.table(caption.strip(), pd.DataFrame(cells))
    figures = []
    for group, own in found.items():
        title = style.title_of(fit, group).strip(", ")
        curves = _picture(
            of_curves, against_e.draw_against_e, own["against_e"], own["draws"], paper.prob, title
        )
        contours = _picture(
            of_isopleths,
            against_e.draw_isopleths,
            own["isopleths"],
            own["draws"],
            paper.unit,
            title,
        )
        figures += [paper.figure(curves, group), paper.figure(contours, group)]
    said = [
        f"{words} was {paper.by_group(lambda group, row=row: cells[group_name(group)][row])}"  # type: ignore[misc]
        for row, words in enumerate(cells["Point"])
    ]
    paper.say(
        f"{'; '.join(said)} ({table}). Yield per recruit against E, and against E and the length at"
        f" first capture, is shown in {joined(figures)}."
    )
