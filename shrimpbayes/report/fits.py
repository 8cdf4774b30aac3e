"""The report of any fit, from what its analysis says of itself."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd

from shrimpbayes.catalogue import analysis_of
from shrimpbayes.convergence_limits import ESS, R_HAT
from shrimpbayes.report.described import methods, prior_table
from shrimpbayes.report.document import Block, Heading, in_paragraphs, text_of
from shrimpbayes.report.drawing import Drawn, Picture
from shrimpbayes.report.names import with_figure_name
from shrimpbayes.report.page import Section, page
from shrimpbayes.report.presentation import Presentation
from shrimpbayes.report.readable import readable, readable_cell
from shrimpbayes.report.references import cited_in
from shrimpbayes.report.table_formats import FORMATS, write_table
from shrimpbayes.results.estimates import caption, rounded_estimates
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.results.quantities import QUANTITIES, base_name, is_main, symbol
from shrimpbayes.wording import group_name

#: A longer table of data is left to the saved fit.
_MOST_ROWS = 120


def estimates(fit: Fit, prob: float) -> pd.DataFrame:
    """Every estimate, with any classical one beside it."""
    table = rounded_estimates(fit.record, prob, everything=True)
    if "classical" not in fit.record.tables:
        return table
    for group, rows in fit.record.tables["classical"].groupby("group", sort=False):
        points = rows.set_index("parameter")["estimate"].map(readable_cell)
        heading = f"Classical: {group_name(str(group))}" if len(fit.groups) > 1 else "Classical"
        cells = points.reindex(table.index, fill_value="")
        table.insert(len(table.columns), heading, cells, allow_duplicates=True)
    return table


def _estimates_sections(fit: Fit, prob: float) -> tuple[Section, Section]:
    """The main estimates, and the rest."""
    table = estimates(fit, prob)
    table.insert(
        len(table.columns),
        "Meaning",
        [QUANTITIES[base_name(name)].meaning for name in table.index],
        allow_duplicates=True,
    )
    main = np.array(list(map(is_main, table.index)))
    words = caption(fit.record, prob) + (
        " Classical estimates are points, with no honest error."
        if "classical" in fit.record.tables
        else ""
    )
    section = Section("Estimates", [(words, table[main])])
    others = table[~main & ~table.index.str.startswith(("recruitment[", "capture["))]
    further = Section(
        "Results by year or month, and nuisance parameters",
        [("", others.loc[:, (others != "").any()])] if len(others) else [],
        folded=True,
    )
    for name, words in analysis_of(fit.kind).tables:
        if name in fit.record.tables:
            section.tables.append((words, readable(fit.record.tables[name])))
    return section, further


def _data_section(fit: Fit) -> Section:
    section = Section("Data", paragraphs=list(fit.record.details.read), bullets=fit.notes)
    if account := fit.record.details.account:
        section.tables.append(("", pd.DataFrame(account, columns=["What", "As read"])))
        if rows := fit.record.details.samples.get("account"):
            section.tables.append(
                (
                    "What the reader made of the file.",
                    pd.DataFrame(rows, columns=["Where", "What", "Read as"]),
                )
            )
        return section
    data_of = analysis_of(fit.kind).data
    data = data_of(fit) if data_of else fit.record.tables.get("data", pd.DataFrame())
    if len(data) > _MOST_ROWS:
        section.paragraphs.append(f"The {len(data):,} rows of data are in the saved fit.")
    elif len(data):
        section.tables.append(("", readable(data)))
    return section


def convergence_section(fit: Fit) -> Section:
    if "sample_stats" not in fit.record.arrays:
        return Section(
            "Convergence",
            paragraphs=["No chains were run for this result: it follows from its inputs' draws."],
        )
    table = fit.record.tables["diagnostics"].dropna()
    table = table.loc[[QUANTITIES[base_name(name)].headline for name in table["parameter"]]]
    if not len(table):
        text = "The draws are pooled from a short chain for each draw of growth, so have no R-hat."
        return Section("Convergence", paragraphs=[text])
    shown = pd.DataFrame(
        {
            "Group": table["group"],
            "Parameter": table["parameter"].map(symbol),
            "R-hat": table["r_hat"].map("{:.3f}".format),
            "Effective draws": table["ess"].map("{:.0f}".format),
        }
    )
    if "ess_tail" in table:
        shown["In the tails"] = table["ess_tail"].map("{:.0f}".format)
    diverging = fit.record.arrays["sample_stats"]["diverging"]
    text = (
        f"R-hat should be under {R_HAT}, and the effective draws over {ESS}. {int(diverging.sum())}"
        f" of {diverging.size:,} draws diverged."
    )
    section = Section("Convergence", [("", shown)], [text])
    if "solutions" in fit.record.tables:
        section.tables.append(
            (
                "The solutions found, with their weights and medians.",
                readable(fit.record.tables["solutions"]),
            )
        )
    return section


def fit_report(fit: Fit, prob: float, images: list[Drawn]) -> str:
    described: list[Block] = in_paragraphs(methods(fit, prob))
    nuisance: list[Block] = []
    if "priors" in fit.record.tables:
        table = prior_table(fit, main=False)
        if len(table.cells):
            nuisance.append(table)
    if references := cited_in(text_of([*described, *nuisance])):
        described += [Heading("References"), *map(str, references.values())]
    main, further = _estimates_sections(fit, prob)
    sections = [
        Section("Methods and priors", blocks=described, folded=True),
        _data_section(fit),
        main,
        Section("Figures", images=images),
        further,
        Section("Priors of the nuisance parameters", blocks=nuisance, folded=True),
        replace(convergence_section(fit), folded=True),
    ]
    return page(
        fit.name,
        f"A {fit.kind} fit by shrimpbayes {fit.versions['shrimpbayes']}",
        fit.verdict(prob),
        fit.warnings,
        sections,
    )


def present_fit(fit: Fit, prob: float) -> Presentation:
    analysis = analysis_of(fit.kind)
    words = caption(fit.record, prob)

    def pictures() -> Iterator[Picture]:
        from shrimpbayes.report.against_m import against_m_pictures
        from shrimpbayes.report.figures import common_pictures

        judgement = judgement_of(fit.record)
        shown = with_figure_name(fit)
        for picture in (
            *analysis.pictures(shown, prob),
            *common_pictures(shown, prob),
            *against_m_pictures(shown, prob),
        ):
            yield replace(
                picture, caption=f"{picture.caption} {judgement.caveat(picture.shows)}".strip()
            )

    everything = cache(partial(estimates, fit, prob))

    def chosen(main: bool) -> pd.DataFrame:
        return everything()[[is_main(name) == main for name in everything().index]]

    def write_further(path: Path, drawn: list[Drawn]) -> None:
        table = chosen(main=False)
        if len(table):
            write_table(
                table, path, f"{fit.name}. Medians with {prob * 100:g}% credible intervals."
            )

    extra = {
        name: fit.record.tables[name] for name, _ in analysis.tables if name in fit.record.tables
    }
    return Presentation(
        f"{fit.name} ({fit.kind})",
        rounded_estimates(fit.record, prob),
        words,
        fit.verdict(prob),
        fit.warnings,
        fit.notes,
        {"summary": fit.summary(prob)} | extra,
        pictures,
        lambda: (chosen(main=True), f"{fit.name}. {words}"),
        partial(fit_report, fit, prob),
        fit,
        {f"tables/further_estimates{ending}": write_further for ending in FORMATS},
        read=fit.record.details.read,
    )
