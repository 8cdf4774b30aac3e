"""The manual's pages, shown inside the page so that help needs no network."""

import re
from itertools import pairwise
from pathlib import Path

from markdown_it import MarkdownIt
from markupsafe import Markup

from shrimpbayes.settings_files import examples


def pages() -> dict[str, Path]:
    return {path.name: path for path in sorted((examples() / "docs").glob("*.md"))}


def titles() -> dict[str, str]:
    first_lines = {
        name: path.read_text(encoding="utf-8").partition("\n")[0] for name, path in pages().items()
    }
    return {name: line.lstrip("# ") for name, line in first_lines.items()}


def _anchor(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def section_on(command: str) -> tuple[str, str]:
    """The page and anchor of the heading that names a command."""
    for name, path in pages().items():
        for heading in re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE):
            if f"`{command}`" in heading or heading.lower() == command:
                return name, _anchor(heading)
    return "reference.md", "commands"


def page_html(path: Path) -> Markup:
    """A page of the manual as HTML. Links that lead out of the manual become plain words."""
    text = re.sub(r"\[([^\]]*)\]\(\.\./[^)]*\)", r"\1", path.read_text(encoding="utf-8"))
    text = re.sub(r"!\[[^\]]*\]\([^)]*\)|<img [^>]*>", "", text)
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse(text)
    for token, content in pairwise(tokens):
        if token.type == "heading_open":
            token.attrSet("id", _anchor(content.content))
    html = markdown.renderer.render(tokens, markdown.options, {})
    return Markup(re.sub(r"&lt;(/?(?:sub|sup|br))&gt;", r"<\1>", html))
