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
from shrimpbayes.report.names import group_suffix, named_after_its_file, titled
from shrimpbayes.report.ownership import result_files
from shrimpbayes.report.parts import Part, fingerprint, read_part
from shrimpbayes.report.presenting import present
from shrimpbayes.report.references import cited_in
from shrimpbayes.results.estimates import rounded_estimates
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import check_prob
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.results.small import need_kind
from shrimpbayes.samples.lengths import entries_of, measured, ungrouped
from shrimpbayes.stock.interface import stored_samples
from shrimpbayes.wording import group_name


def _part(given: Any, fit: Fit) -> Part:
    if isinstance(given, str | os.PathLike):
        part = read_part(Path(given))
    elif (shown := present(given, DEFAULT_PROB)).part:
        part = shown.part()
        with drawing([own for own in shown.pictures() if own.name in part.wanted]) as figures:
            part = part.with_figures(figures())
    else:
        raise InputError("After its fit a manuscript takes only advice, a review or a comparison.")
    if fingerprint(fit) not in part.fits:
        raise InputError(
            f'The part "{part.title}" was made from another fit than {fit.name}. Make it again from'
            " this one."
        )
    return part


def _biometrics(
    fit: Fit, recruit_length: float | None, stages: Sequence[object], notes: list[str]
) -> Fit | None:
    lengths, settings = stored_samples(fit)
    if not measured(lengths) or lengths.only_years:
        return None
    lengths = replace(ungrouped(lengths), name=fit.name)
    stages = stages or settings.mature_stages or ()
    if (
        has_stages(lengths)
        and not stages
        and any("stages of maturity were not used. " in n for n in fit.notes)
    ):
        lengths = replace(lengths, _rows=entries_of(lengths).drop(columns="stage"))
        notes.append(
            "The stages of maturity are left out. Name the mature ones with --mature-stage."
        )
    limit = recruit_length or float(f"{np.median(fit.draws('L50', fit.groups[0])):.2g}")
    return biometrics(lengths, recruit_length=limit, mature_stages=stages, seed=settings.seed)


def _derived(fit: Fit) -> list[Block]:
    has = fit.record.posterior
    formulas = [r"\Phi' = \log_{10} K + 2 \log_{10} L_\infty"]
    formulas += [r"\Phi = \log_{10} K + \frac{2}{3} \log_{10} W_\infty"] * ("phi" in has)
    blocks: list[Block] = [
        "Longevity was taken as 3 / K. Growth performance (Pauly & Munro 1984), with L∞ in mm, was",
        Equation(r", \quad ".join(formulas)),
    ]
    if "t0" in has:
        blocks += [
            "The age at a length of zero came from Pauly's empirical formula, with TL∞ in cm:",
            Equation(
                r"\log_{10} (-t_0) = -0.3922 - 0.2752 \log_{10}"
                r" \mathit{TL}_\infty - 1.038 \log_{10} K"
            ),
        ]
    return blocks


def _methods(paper: Paper, body: Fit | None, parts: list[Part]) -> None:
    """The fit's own, with what only a paper has put in before two of their headings."""
    species = paper.fit.settings.get("species")
    unknown = "the ground, the gear and its mesh, and how the samples were taken and measured"
    before: dict[str, list[Block]] = {
        "Growth and recruitment": [gap(unknown if species else f"the species, {unknown}")],
        "Mortality and selectivity": [Break(), *_derived(paper.fit)],
    }
    if body:
        before["Growth and recruitment"] += [
            Heading("Biometrics"),
            *analysis_of(body.kind).methods(body),
        ]
    paper.heading("Materials and methods", 1)
    for block in methods(paper.fit, paper.prob):
        if isinstance(block, Table):
            paper.say(
                f"{paper.table(block.caption, block.cells)} gives the main"
                " priors and their sources."
            )
        else:
            paper.blocks += [
                *(before.get(block.text, ()) if isinstance(block, Heading) else ()),
                block,
            ]
    for part in parts:
        paper.heading(part.title)
        for text in part.methods:
            paper.say(for_print(text))


def _results(paper: Paper, body: Fit | None, studies: Source | None, parts: list[Part]) -> None:
    judgement = judgement_of(paper.fit.record)
    paper.heading("Results", 1)
    paper.say(
        f"Numbers in brackets are {paper.prob * 100:g}% credible intervals.",
        f"The estimates of the model are not to be relied on, because {judgement.because()}."
        if judgement.faults()
        else "",
        "The supplement lists the reasons for caution." * bool(judgement.warnings),
    )
    if body:
        paper.heading("Samples")
        for write in (samples.sizes, samples.sex_ratio, samples.lines, samples.maturity):
            write(paper, body)
    paper.heading("Growth and recruitment")
    growth.growth(paper)
    growth.recruitment(paper, body)
    paper.heading("Mortality and exploitation")
    mortality.mortality(paper)
    mortality.status(paper)
    paper.heading("Yield per recruit")
    mortality.yield_per_recruit(paper)
    others.classical(paper)
    others.other_studies(paper, studies)
    for part in parts:
        paper.heading(part.title)
        labels = [paper.table(*table) for table in part.tables] + list(
            map(paper.figure, part.figures)
        )
        paper.say(*map(for_print, part.results), f"The details are in {joined(labels)}.")


def _supplement(paper: Paper, body: Fit | None) -> None:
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
    said = [
        f"{others} gives the other parameters, and {their_priors} their priors.",
        f"{sampler} has the checks of the sampler.",
    ]
    everything = rounded_estimates(fit.record, paper.prob, everything=True)
    yearly = everything.index.str.extract(r"^(F|E|spawners|recruits)\[(\d{4}.*)\]")
    if yearly[1].nunique() > 2:
        cells = (
            yearly.assign(text=everything.iloc[:, 2].to_numpy())
            .dropna()
            .pivot(index=1, columns=0, values="text")
        )
        cells = cells.rename(
            columns=lambda name: (
                f"{name[0].upper()}{name[1:]} ({fit.record.unit(name)})".removesuffix(" ()")
            )
        )
        caption = f"Results by year for {paper.subject}: {intervals}."
        by_year = paper.table(caption, cells.rename_axis("Year").reset_index())
        said.append(f"{by_year} has the results by year.")
    if body and len((monthly := samples.monthly_table(paper, body))[1]) > samples.MOST_ROWS:
        said.append(f"{paper.table(*monthly)} lists the samples.")
    wanted = [
        ("prior_posterior", "all"),
        ("catches", "all"),
        ("sources", "all"),
        ("M_at_length", "all"),
    ]
    wanted += [(f"residuals{group_suffix(fit.groups, group)}", group) for group in fit.groups]
    shown = [paper.figure(pictures[name], group) for name, group in wanted if name in pictures]
    paper.say(*said, f"The priors and the fit to the data are shown in {joined(shown)}.")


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
    need_kind(fit, ("lengths",), "The fit for a manuscript")
    parts = [_part(given, fit) for given in more]
    notes = list[str]()
    species = fit.settings.get("species")
    if name is None:
        name = species or "" if named_after_its_file(fit) else fit.name
    paper = Paper(titled(fit, name), prob)
    body = _biometrics(paper.fit, recruit_length, mature_stages, notes)
    paper.heading("Introduction", 1)
    paper.say(gap("the introduction"))
    _methods(paper, body, parts)
    _results(paper, body, studies, parts)
    paper.heading("Discussion", 1)
    paper.say(gap("the discussion"))
    main = len(paper.blocks)
    _supplement(paper, body)
    references = [str(own) for own in cited_in(text_of(paper.blocks)).values()]
    blocks = [*in_paragraphs(paper.blocks[:main]), Heading("References", 1), *references]
    what = italic(species) if species else name or gap("the species")
    folders = [Path(given) for given in more if isinstance(given, str | os.PathLike)]
    return Manuscript(
        title=f"Growth, mortality and exploitation of {what} in {gap('the ground')}",
        summary=paper.summary(),
        warnings=tuple(fit.warnings),
        notes=tuple(notes),
        _blocks=blocks + in_paragraphs(paper.blocks[main:]),
        _pictures=paper.pictures,
        _drawn=paper.drawn,
        _inputs=[file for folder in folders for file in result_files(folder)],
    )


def run(tell: Tell, fit: Fit, more: Sequence[Path] = (), **options: Any) -> Manuscript:
    pandoc.program()
    tell("Working out what the paper prints")
    return manuscript(fit, *more, **options)
