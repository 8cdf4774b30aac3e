"""One self-contained HTML page."""

import base64
from dataclasses import dataclass, field

import jinja2
import pandas as pd
from markupsafe import Markup

from shrimpbayes.report.document import Block, spans
from shrimpbayes.report.drawing import Drawn


@dataclass
class Section:
    title: str
    tables: list[tuple[str, pd.DataFrame]] = field(default_factory=list)
    paragraphs: list[str] = field(default_factory=list)
    bullets: list[str] = field(default_factory=list)
    images: list[Drawn] = field(default_factory=list)
    #: A document's blocks, which stand first. Their figures are among `drawn`.
    blocks: list[Block] = field(default_factory=list)
    drawn: list[Drawn] = field(default_factory=list)
    #: Whether the section is closed until the reader opens it.
    folded: bool = False


def _inline(text: str) -> Markup:
    tags = {
        "plain": "{}",
        "italic": "<i>{}</i>",
        "gap": "<mark>{}</mark>",
        "sub": "<sub>{}</sub>",
        "sup": "<sup>{}</sup>",
    }
    return Markup().join(Markup(tags[kind]).format(piece) for kind, piece in spans(text))


def _equation(latex: str) -> Markup:
    from latex2mathml.converter import convert

    return Markup(
        convert(latex, display="block").replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "")
    )


def page(
    title: str, subtitle: str, verdict: str, warnings: list[str], sections: list[Section]
) -> str:
    loader = jinja2.PackageLoader("shrimpbayes", "report")
    templates = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined)
    return templates.get_template("report.html.jinja").render(
        base64=base64.b64encode,
        inline=_inline,
        equation=_equation,
        kind=lambda block: type(block).__name__,
        title=title,
        subtitle=subtitle,
        verdict=verdict.splitlines(),
        warnings=warnings,
        sections=sections,
    )
