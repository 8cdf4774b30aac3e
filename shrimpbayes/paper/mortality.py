"""The results on mortality, selectivity, status and yield per recruit."""

from collections.abc import Callable

import pandas as pd

from shrimpbayes.advice import against_e
from shrimpbayes.advice.by_sex import sex_tables
from shrimpbayes.advice.scenarios import NO_CHANGE
from shrimpbayes.biology.mortality import E_LIMIT, pauly_mortality, srinath_mortality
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
    """What the empirical formulas for M would give, by themselves."""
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
    cited = f" ({'; '.join(figures)})" if figures else ""
    sentences = [
        f"Total mortality Z was {paper.each('Z', 'per year')}{cited}.",
        f"Natural mortality M was {paper.each('M')}, and fishing mortality F was"
        f" {paper.each('F')}.",
    ]
    if "M_m" in fit.record.posterior:
        mating = paper.estimate("M_m", fit.groups[-1])
        sentences.append(f"The males' mating mortality over the season was {mating}.")
    if judgement.leans_on_m:
        sentences.append(
            "The data told little of how Z is split, so M, F and E rest largely on the prior for M."
        )
    paper.say(*sentences, _formulas(paper))
    unit = paper.unit
    sentences = [
        f"The length at first capture, L50, was {paper.each('L50', unit)}"
        f" ({paper.figure(pictures['capture'])}). L25 was {paper.each('L25', unit)}, and L75 was"
        f" {paper.each('L75', unit)}."
    ]
    if "L50" in judgement.mostly_prior:
        sentences.append("The data hardly narrowed L50, so it is largely an assumption.")
    paper.say(*sentences)


def _last_year(paper: Paper) -> list[str]:
    """The sentences on the last whole year's status, if the fit has one."""
    fit = paper.fit
    judgement = judgement_of(paper.fit.record)
    status = status_of(fit.record, judgement)
    if not status:
        return []
    first = fit.groups[0]
    year = status.year
    pictures = pictures_of(fit, paper.prob)
    # `status.lines` states these numbers, and these calls enter them in the paper's summary.
    for name in ("F_over_F40", "B_over_B40", "E"):
        paper.estimate(f"{name}[{year}]", first)
    paper.probability("p_overfishing", first, status.f_ratio > 1)
    paper.probability(f"p_E_above_half[{year}]", first, status.e > E_LIMIT)
    if status.b_ratio is not None:
        paper.probability("p_overfished", first, status.b_ratio < 1)
    sentences = status.lines(judgement, paper.prob, in_paper=True)
    if fit.record.has("spawners", first):
        weight = paper.estimate(f"spawners[{year}]", first)
        sentences.append(f"The spawners weighed {weight} {fit.record.unit('spawners')}.")
    shown = [
        paper.figure(pictures[name])
        for name in ("E_through_time", "spawners", "kobe")
        if name in pictures
    ]
    return [*sentences, f"The course of the stock is shown in {joined(shown)}."]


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
    sentences = [f"The exploitation rate E was {paper.each('E')}."]
    for group in fit.groups:
        above = fit.draws("E", group) > E_LIMIT
        words = exploitation_words(float(above.mean()), judgement, group, in_paper=True)
        opening = "The" if group == "all" else f"For {who(group)} the"
        sentences.append(
            f"{opening} probability that E exceeds 0.5 was"
            f" {paper.probability('p_E_above_half', group, above)}, so by that rule {words}."
        )
    if judgement.leans_on_m and "M_critical" in fit.record.posterior:  # early fits have none
        figure = paper.figure(next(against_m_pictures(fit, paper.prob)), fit.groups[0])
        sentences.append(
            f"E exceeds 0.5 if M is below {paper.each('M_critical', 'per year')} ({figure})."
        )
    if "SPR" in fit.record.posterior:
        first = next(group for group in fit.groups if fit.record.has("SPR", group))
        sentences.append(
            f"The spawning potential ratio was {paper.estimate('SPR', first)}, and F was"
            f" {paper.estimate('F_over_F40', first)} times F40%."
        )
        if judgement.maturity_assumed:
            sentences.append("Both rest on an assumed length at maturity.")
    paper.say(*map(for_print, sentences))


def _picture(caption: str, draw: Callable[..., object], *values: object) -> Picture:
    return Picture("", caption, lambda: draw(style.canvas(), *values), shows="E")


def _per_recruit_tables(paper: Paper, group: str) -> dict[str, pd.DataFrame]:
    """A group's results per recruit, at the last whole year's F if there is one."""
    record = paper.fit.record
    today = todays_season(record).effort
    (draws,) = draws_of(record, [group])
    if year := status_year(record):
        draws["F"] = in_year(record, "F_year", group, year)
    now = per_recruit(draws, [NO_CHANGE.regime(draws["F"], today)])
    return sex_tables(draws, today, [NO_CHANGE], now, None, paper.prob)


def _per_recruit_figures(paper: Paper, group: str, tables: dict[str, pd.DataFrame]) -> list[str]:
    """Add a group's curves against E and its isopleths, and return their labels."""
    of_curves, of_isopleths = against_e.captions(paper.prob)
    title = style.title_of(paper.fit, group).strip(", ")
    draws = tables["draws"]
    curves = _picture(
        of_curves, against_e.draw_against_e, tables["against_e"], draws, paper.prob, title
    )
    contours = _picture(
        of_isopleths, against_e.draw_isopleths, tables["isopleths"], draws, paper.unit, title
    )
    return [paper.figure(curves, group), paper.figure(contours, group)]


def yield_per_recruit(paper: Paper) -> None:
    record = paper.fit.record
    by_group = {group: _per_recruit_tables(paper, group) for group in paper.fit.groups}
    cells: dict[str, list[str]] = {"Point": list(against_e.MARKED.values())}
    for group, tables in by_group.items():
        # A draw whose yield never peaks has its Emax at one.
        points = tables["draws"][list(against_e.MARKED)].fillna(1)
        cells[group_name(group)] = [
            paper.estimate(name, group, point.to_numpy()) for name, point in points.items()
        ]
        cells[f"P(E is above), {who(group)}"] = [
            paper.probability(f"p_past_{name}", group, (tables["draws"]["E"] > point).to_numpy())
            for name, point in points.items()
        ]
    judgement = judgement_of(record)
    if judgement.reasons():
        cells = {name: column for name, column in cells.items() if not name.startswith("P(")}
    caption = (
        f"Reference points of {paper.subject} as exploitation rates, with {paper.prob * 100:g}%"
        " credible intervals. E0.5 halves the catchable biomass per recruit, at E0.1 more effort"
        " adds a tenth of the yield that the first did, and Emax gives the most yield. A value of 1"
        f" means that yield never peaks. {judgement.caveat('E')}"
    )
    table = paper.table(caption.strip(), pd.DataFrame(cells))
    figures = []
    for group, tables in by_group.items():
        figures += _per_recruit_figures(paper, group, tables)
    clauses = [
        f"{words} was {paper.by_group(lambda group, row=row: cells[group_name(group)][row])}"  # type: ignore[misc]
        for row, words in enumerate(cells["Point"])
    ]
    paper.say(
        f"{'; '.join(clauses)} ({table}). Yield per recruit against E, and against E and the"
        f" length at first capture, is shown in {joined(figures)}."
    )
