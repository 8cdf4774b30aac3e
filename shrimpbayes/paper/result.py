"""A manuscript, and its files."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any

import pandas as pd

from shrimpbayes.report import pandoc, style
from shrimpbayes.report.document import Block, Figure, Table, text_of, unmarked
from shrimpbayes.report.drawing import Drawn, Picture
from shrimpbayes.report.page import Section, page
from shrimpbayes.report.presentation import Presentation
from shrimpbayes.report.presenting import present
from shrimpbayes.report.references import bibtex, cited_in


@dataclass(frozen=True, eq=False, repr=False)
class Manuscript:
    """A paper's methods and results, for `write_results` to write.

    `summary` has every number that the text of the Results states.
    """

    title: str
    summary: pd.DataFrame
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    _blocks: list[Block]
    _pictures: list[Picture]
    #: Figures of advice, a review or a comparison, which come ready drawn.
    _drawn: list[Drawn]
    #: The files in the folders from which the `_drawn` figures came.
    _inputs: list[Path]

    def verdict(self) -> str:
        gaps = text_of(self._blocks).count("[Author:") + self.title.count("[Author:")
        return (
            "The manuscript is manuscript.docx, and the same in LaTeX manuscript.tex. It has"
            f" {gaps} marked gaps for what only you know. Read every sentence before you use"
            " it."
        )

    def __repr__(self) -> str:
        return f"{unmarked(self.title)}\nGive this to write_results, for Word and LaTeX."


def _write(writer: Callable[..., None], paper: Manuscript, path: Path, drawn: list[Drawn]) -> None:
    for figure in paper._drawn:
        for kind, content in figure.files.items():
            (path.parent / "figures" / f"{figure.name}.{kind}").write_bytes(content)
    widths = {
        picture.name: style.PAGE if picture.wide else style.COLUMN
        for picture in drawn + paper._drawn
    }
    writer(paper.title, paper._blocks, widths, path)


def _write_references(paper: Manuscript, path: Path, drawn: list[Drawn]) -> None:
    path.write_text(bibtex(cited_in(text_of(paper._blocks))), encoding="utf-8")


def _report(paper: Manuscript, drawn: list[Drawn]) -> str:
    subtitle = f"A manuscript by shrimpbayes {metadata.version('shrimpbayes')}"
    text = Section("", blocks=paper._blocks, drawn=drawn + paper._drawn)
    return page(unmarked(paper.title), subtitle, paper.verdict(), list(paper.warnings), [text])


@present.register
def _present(result: Manuscript, prob: float) -> Presentation:
    pandoc.program()
    counts = [sum(isinstance(block, kind) for block in result._blocks) for kind in (Table, Figure)]
    files: dict[str, Any] = {
        "manuscript.docx": partial(_write, pandoc.write_word, result),
        "manuscript.tex": partial(_write, pandoc.write_latex, result),
        "references.bib": partial(_write_references, result),
    }
    return Presentation(
        heading=unmarked(result.title),
        brief=pd.DataFrame([map(str, counts)], columns=["Tables", "Figures"]),
        caption="",
        verdict=result.verdict(),
        warnings=result.warnings,
        notes=result.notes,
        numbers={"summary": result.summary},
        pictures=lambda: result._pictures,
        page=partial(_report, result),
        further=files,
        inputs=result._inputs,
    )
