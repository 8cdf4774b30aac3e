"""From a fit, and what was made of it, to a manuscript."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from shrimpbayes.catalogue import analysis_of
from shrimpbayes.errors import InputError
from shrimpbayes.methods.biometrics.biometrics import biometrics, has_stages
from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.paper import growth, mortality, others, samples
from shrimpbayes.paper.result import Manuscript
from shrimpbayes.paper.text import Paper, joined
from shrimpbayes.progress import Tell
from shrimpbayes.reading.sources import Source
from shrimpbayes.report import pandoc
from shrimpbayes.report.described import methods, prior_table
from shrimpbayes.report.document import (
    Block,
    Break,
    Equation,
    Heading,
    Table,
    for_print,
    gap,
    in_paragraphs,
    italic,
    text_of,
)
from shrimpbayes.report.drawing import drawing
from shrimpbayes.report.fits import convergence_section
from shrimpbayes.report.names import group_suffix, named_after_its_file, with_figure_name
from shrimpbayes.report.ownership import result_files
from shrimpbayes.report.parts import Part, fingerprint, read_part
from shrimpbayes.report.presenting import present
from shrimpbayes.report.references import cited_in
from shrimpbayes.results.estimates import rounded_estimates
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import check_prob
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.results.small import require_kind
from shrimpbayes.samples.lengths import entries_of, is_measured, ungrouped
from shrimpbayes.stock.interface import stored_samples
from shrimpbayes.wording import group_name


def _part(result: Any, fit: Fit) -> Part:
    """The part that advice, a review or a comparison adds, from the result or from its folder."""
    if isinstance(result, str | os.PathLike):
        part = read_part(Path(result))
    else:
        shown = present(result, DEFAULT_PROB)
        if not shown.part:
            raise InputError(
                "After its fit a manuscript takes only advice, a review or a comparison."
            )
        part = shown.part()
        wanted = [picture for picture in shown.pictures() if picture.name in part.wanted]
        with drawing(wanted) as figures:
            part = part.with_figures(figures())
    if fingerprint(fit) not in part.fits:
        raise InputError(
            f'The part "{part.title}" was made from another fit than {fit.name}. Make it again from'
            " this one."
        )
    return part


def _biometrics(
    fit: Fit, recruit_length: float | None, stages: Sequence[object], notes: list[str]
) -> Fit | None:
    """The biometrics of the fit's samples, if they were measured and are dated within years."""
    lengths, settings = stored_samples(fit)
    if not is_measured(lengths) or lengths.only_years:
        return None
    lengths = replace(ungrouped(lengths), name=fit.name)
    stages = stages or settings.mature_stages or ()
    if (
        has_stages(lengths)
        and not stages
        and any("stages of maturity were not used. " in note for note in fit.notes)
    ):
        lengths = replace(lengths, _rows=entries_of(lengths).drop(columns="stage"))
        notes.append(
            "The stages of maturity are left out. Name the mature ones with --mature-stage."
        )
    limit = recruit_length or float(f"{np.median(fit.draws('L50', fit.groups[0])):.2g}")
    return biometrics(lengths, recruit_length=limit, mature_stages=stages, seed=settings.seed)


def _derived_quantity_methods(fit: Fit) -> list[Block]:
    """The methods for longevity, growth performance and t0."""
    posterior = fit.record.posterior
    formulas = [r"\Phi' = \log_{10} K + 2 \log_{10} L_\infty"]
    if "phi" in posterior:
        formulas.append(r"\Phi = \log_{10} K + \frac{2}{3} \log_{10} W_\infty")
    blocks: list[Block] = [
        "Longevity was taken as 3 / K. Growth performance (Pauly & Munro 1984), with L∞ in mm, was",
        Equation(r", \quad ".join(formulas)),
    ]
    if "t0" in posterior:
        blocks += [
            "The age at a length of zero came from Pauly's empirical formula, with TL∞ in cm:",
            Equation(
                r"\log_{10} (-t_0) = -0.3922 - 0.2752 \log_{10}"
                r" \mathit{TL}_\infty - 1.038 \log_{10} K"
            ),
        ]
    return blocks


def _methods(paper: Paper, biometric_fit: Fit | None, parts: list[Part]) -> None:
    """Write the fit's methods, with the paper's additions before two of their headings."""
    species = paper.fit.settings.get("species")
    unknown = "the ground, the gear and its mesh, and how the samples were taken and measured"
    before: dict[str, list[Block]] = {
        "Growth and recruitment": [gap(unknown if species else f"the species, {unknown}")],
        "Mortality and selectivity": [Break(), *_derived_quantity_methods(paper.fit)],
    }
    if biometric_fit:
        before["Growth and recruitment"] += [
            Heading("Biometrics"),
            *analysis_of(biometric_fit.kind).methods(biometric_fit),
        ]
    paper.heading("Materials and methods", 1)
    for block in methods(paper.fit, paper.prob):
        if isinstance(block, Table):
            paper.say(
                f"{paper.table(block.caption, block.cells)} gives the main priors"
                " and their sources."
            )
        elif isinstance(block, Heading):
            paper.blocks += [*before.get(block.text, ()), block]
        else:
            paper.blocks.append(block)
    for part in parts:
        paper.heading(part.title)
        for text in part.methods:
            paper.say(for_print(text))


def _results(
    paper: Paper, biometric_fit: Fit | None, studies: Source | None, parts: list[Part]
) -> None:
    judgement = judgement_of(paper.fit.record)
    paper.heading("Results", 1)
    opening = [f"Numbers in brackets are {paper.prob * 100:g}% credible intervals."]
    if judgement.faults():
        opening.append(
            f"The estimates of the model are not to be relied on, because {judgement.because()}."
        )
    if judgement.warnings:
        opening.append("The supplement lists the reasons for caution.")
    paper.say(*opening)
    if biometric_fit:
        paper.heading("Samples")
        for write in (samples.sizes, samples.sex_ratio, samples.lines, samples.maturity):
            write(paper, biometric_fit)
    paper.heading("Growth and recruitment")
    growth.growth(paper)
    growth.recruitment(paper, biometric_fit)
    paper.heading("Mortality and exploitation")
    mortality.mortality(paper)
    mortality.status(paper)
    paper.heading("Yield per recruit")
    mortality.yield_per_recruit(paper)
    others.classical(paper)
    others.other_studies(paper, studies)
    for part in parts:
        paper.heading(part.title)
        labels = [paper.table(*table) for table in part.tables]
        labels += [paper.figure(figure) for figure in part.figures]
        paper.say(*map(for_print, part.results), f"The details are in {joined(labels)}.")


def _results_by_year(paper: Paper) -> list[str]:
    """Add the first group's table of years, if it has over two, and return a sentence on it."""
    record = paper.fit.record
    estimates = rounded_estimates(record, paper.prob, everything=True)
    yearly = estimates.index.str.extract(r"^(?P<name>F|E|spawners|recruits)\[(?P<year>\d{4}.*)\]")
    if yearly["year"].nunique() <= 2:
        return []

    def heading(name: str) -> str:
        return f"{name[0].upper()}{name[1:]} ({record.unit(name)})".removesuffix(" ()")

    yearly = yearly.assign(text=estimates.iloc[:, 2].to_numpy()).dropna()
    cells = yearly.pivot(index="year", columns="name", values="text").rename(columns=heading)
    caption = (
        f"Results by year for {paper.subject}: medians with {paper.prob * 100:g}% credible"
        " intervals."
    )
    label = paper.table(caption, cells.rename_axis(index="Year", columns=None).reset_index())
    return [f"{label} has the results by year."]


def _supplement(paper: Paper, biometric_fit: Fit | None) -> None:
    fit = paper.fit
    pictures = samples.pictures_of(paper.fit, paper.prob)
    paper.series = "S"
    intervals = f"medians with {paper.prob * 100:g}% credible intervals"
    paper.heading("Supplement", 1)
    if warnings := list(filter(None, map(for_print, fit.warnings))):
        paper.heading("Reasons for caution")
        for warning in warnings:
            paper.say(warning)
    paper.heading("Nuisance parameters and diagnostics")
    nuisance = growth.estimates_table(paper, main=False)
    priors = prior_table(fit, main=False)
    checks = convergence_section(fit)
    diagnostics = checks.tables[0][1].assign(Group=lambda table: table["Group"].map(group_name))
    others = paper.table(f"The nuisance parameters for {paper.subject}: {intervals}.", nuisance)
    their_priors = paper.table(priors.caption, priors.cells)
    sampler = paper.table(f"Convergence of the main estimates. {checks.paragraphs[0]}", diagnostics)
    sentences = [
        f"{others} gives the other parameters, and {their_priors} their priors.",
        f"{sampler} has the checks of the sampler.",
    ]
    sentences += _results_by_year(paper)
    if biometric_fit:
        caption, cells = samples.monthly_table(paper, biometric_fit)
        if len(cells) > samples.MOST_ROWS:
            sentences.append(f"{paper.table(caption, cells)} lists the samples.")
    wanted = [
        ("prior_posterior", "all"),
        ("catches", "all"),
        ("sources", "all"),
        ("M_at_length", "all"),
    ]
    wanted += [(f"residuals{group_suffix(fit.groups, group)}", group) for group in fit.groups]
    shown = [paper.figure(pictures[name], group) for name, group in wanted if name in pictures]
    paper.say(*sentences, f"The priors and the fit to the data are shown in {joined(shown)}.")


def manuscript(
    fit: Fit,
    *more: Any,
    name: str | None = None,
    studies: Source | None = None,
    recruit_length: float | None = None,
    mature_stages: Sequence[object] = (),
    prob: float = DEFAULT_PROB,
) -> Manuscript:
    """The methods and results of a paper, for `write_results` to write in Word and LaTeX.

    more: the fit's advice, its review or a comparison that has it, or their folders.
    name: the stock's, for the title and the figures. By default the fit's or the species'.
    studies: a table of other studies, laid out as for `read_published`.
    recruit_length: animals below it are recruits. By default the length at first capture.
    mature_stages: those that count as mature, if the fit was not told.
    """
    check_prob(prob)
    require_kind(fit, ("lengths",), "The fit for a manuscript")
    parts = [_part(result, fit) for result in more]
    notes = list[str]()
    species = fit.settings.get("species")
    if name is None:
        name = (species or "") if named_after_its_file(fit) else fit.name
    paper = Paper(with_figure_name(fit, name), prob)
    biometric_fit = _biometrics(paper.fit, recruit_length, mature_stages, notes)
    paper.heading("Introduction", 1)
    paper.say(gap("the introduction"))
    _methods(paper, biometric_fit, parts)
    _results(paper, biometric_fit, studies, parts)
    paper.heading("Discussion", 1)
    paper.say(gap("the discussion"))
    main_blocks = len(paper.blocks)
    _supplement(paper, biometric_fit)
    references = [str(reference) for reference in cited_in(text_of(paper.blocks)).values()]
    blocks = [*in_paragraphs(paper.blocks[:main_blocks]), Heading("References", 1), *references]
    what = italic(species) if species else name or gap("the species")
    folders = [Path(result) for result in more if isinstance(result, str | os.PathLike)]
    return Manuscript(
        title=f"Growth, mortality and exploitation of {what} in {gap('the ground')}",
        summary=paper.summary(),
        warnings=tuple(fit.warnings),
        notes=tuple(notes),
        _blocks=blocks + in_paragraphs(paper.blocks[main_blocks:]),
        _pictures=paper.pictures,
        _drawn=paper.drawn,
        _inputs=[file for folder in folders for file in result_files(folder)],
    )


def run(tell: Tell, fit: Fit, more: Sequence[Path] = (), **options: Any) -> Manuscript:
    pandoc.program()
    tell("Working out what the paper prints")
    return manuscript(fit, *more, **options)
