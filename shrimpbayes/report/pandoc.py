"""A document's blocks as Word and LaTeX, through Pandoc's syntax tree.

Users' text only ever becomes the tree's plain strings, which Pandoc escapes.
"""

import io
import json
import re
import shutil
import subprocess
import tempfile
import zipfile
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from shrimpbayes.errors import InputError
from shrimpbayes.report.document import Block, Equation, Figure, Heading, Table, spans

Node = dict[str, Any]
_PLAIN = ["", [], []]
#: pdfLaTeX knows these characters only as commands.
_COMMANDS = {
    "∞": r"\infty",
    "−": "-",
    "×": r"\times",
    "′": "'",
    "²": "^2",
    "†": r"\dagger",
    "≥": r"\geq",
    "Φ": r"\Phi",
    "χ": r"\chi",
    "γ": r"\gamma",
    "κ": r"\kappa",
    "τ": r"\tau",
    "φ": r"\phi",
    "ε": r"\varepsilon",
}


@cache
def program() -> str:
    """The path of Pandoc, from pypandoc or else from the PATH."""
    try:
        import pypandoc

        return str(pypandoc.get_pandoc_path())
    except (ImportError, OSError):
        if path := shutil.which("pandoc"):
            return path
    raise InputError(
        'A manuscript needs Pandoc. In the folder of shrimpbayes run: pip install ".[manuscript]"'
    )


def _run(*arguments: str, stdin: bytes = b"", folder: Path | None = None) -> bytes:
    done = subprocess.run([program(), *arguments], input=stdin, capture_output=True, cwd=folder)
    if done.returncode:
        errors = done.stderr.decode("utf-8", "replace")[-300:]
        raise RuntimeError(errors or "Pandoc was stopped, perhaps because the disk is full")
    return done.stdout


def _node(kind: str, content: Any) -> Node:
    return {"t": kind, "c": content}


class _Tree:
    """Builds Pandoc's syntax tree. `widths` has each figure's width in inches."""

    def __init__(self, latex: bool, widths: Mapping[str, float]) -> None:
        self.latex = latex
        self.widths = widths

    def words(self, text: str) -> list[Node]:
        nodes: list[Node] = []
        text = "".join(c if c.isprintable() else " " for c in text)
        for piece in filter(None, re.split(f"([ {''.join(_COMMANDS)}])", text)):
            if piece == " ":
                nodes.append({"t": "Space"})
            elif self.latex and piece in _COMMANDS:
                nodes.append(_node("Math", [{"t": "InlineMath"}, _COMMANDS[piece]]))
            else:
                nodes.append(_node("Str", piece))
        return nodes

    def inlines(self, text: str) -> list[Node]:
        kinds = {"italic": "Emph", "gap": "Strong", "sub": "Subscript", "sup": "Superscript"}
        nodes = []
        for kind, piece in spans(text):
            marked = [_node(kinds[kind], self.words(piece))] if kind in kinds else self.words(piece)
            highlighted = kind == "gap" and not self.latex
            nodes += [_node("Span", [["", ["mark"], []], marked])] if highlighted else marked
        return nodes

    def _caption(self, text: str, style: str) -> Node:
        paragraph = _node("Para", self.inlines(text))
        return _node("Div", [["", [], [["custom-style", style]]], [paragraph]])

    def table(self, table: Table) -> list[Node]:
        rows = [list(map(str, row)) for row in (table.cells.columns, *table.cells.to_numpy())]
        needs = [
            3 + max(min(max(map(len, column[1:]), default=0), 34), *map(len, column[0].split()), 4)
            for column in zip(*rows, strict=True)
        ]
        columns = [
            [{"t": "AlignLeft"}, _node("ColWidth", need / max(sum(needs), 70))] for need in needs
        ]
        head, *body = (
            [
                _PLAIN,
                [
                    [_PLAIN, {"t": "AlignDefault"}, 1, 1, [_node("Plain", self.inlines(cell))]]
                    for cell in row
                ],
            ]
            for row in rows
        )
        parts = [
            _PLAIN,
            [None, []],
            columns,
            [_PLAIN, [head]],
            [[_PLAIN, 0, [], body]],
            [_PLAIN, []],
        ]
        small = [
            _node("RawBlock", ["latex", text])
            for text in (r"\begingroup\footnotesize", r"\endgroup")
        ]
        return [
            self._caption(table.caption, "Table Caption"),
            small[0],
            _node("Table", parts),
            small[1],
        ]

    def figure(self, figure: Figure) -> list[Node]:
        size = [["width", f"{min(self.widths[figure.name], 6.3):.2f}in"]]
        image = _node("Image", [["", [], size], [], [f"figures/{figure.name}.png", ""]])
        picture = _node(
            "Div", [["", [], [["custom-style", "Captioned Figure"]]], [_node("Para", [image])]]
        )
        whole = [
            _node("RawBlock", ["latex", text])
            for text in (r"\begin{figure}[htbp]", r"\end{figure}")
        ]
        return [whole[0], picture, self._caption(figure.caption, "Image Caption"), whole[1]]

    def nodes(self, block: Block) -> list[Node]:
        if isinstance(block, Heading):
            header = _node("Header", [block.level, _PLAIN, self.inlines(block.text)])
            if block.text == "References":
                return [_node("RawBlock", ["latex", r"\clearpage"]), header]
            return [header]
        if isinstance(block, Equation):
            return [_node("Para", [_node("Math", [{"t": "DisplayMath"}, block.latex])])]
        if isinstance(block, Table):
            return self.table(block)
        if isinstance(block, Figure):
            return self.figure(block)
        return [_node("Para", self.inlines(str(block)))]

    def document(self, title: str, blocks: list[Block]) -> bytes:
        tree = json.loads(_run("--from", "native", "--to", "json", stdin=b"[]"))
        tree["meta"] = {"title": _node("MetaInlines", self.inlines(title))}
        tree["blocks"] = [node for block in blocks for node in self.nodes(block)]
        return json.dumps(tree).encode()


def _journal_styles() -> bytes:
    """Pandoc's own styles, in black Times, with smaller tables and upright captions."""
    usual = io.BytesIO(_run("--print-default-data-file", "reference.docx"))
    changed = io.BytesIO()
    with zipfile.ZipFile(usual) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if name == "word/styles.xml":
                text = re.sub(r"<w:color [^>]*/>", "", content.decode())
                times = '<w:rFonts w:ascii="Times New Roman" w:hAnsi="Times New Roman"/>'
                text = re.sub(r"<w:rFonts [^>]*Theme[^>]*/>", times, text)
                small = '<w:rPr><w:sz w:val="18"/></w:rPr>'
                text = re.sub(
                    r'(?s)(w:styleId="Compact".*?)(</w:style>)', rf"\1{small}\2", text, count=1
                )
                text = re.sub(
                    r'(?s)(w:styleId="Caption".*?)<w:i ?/>', r'\1<w:sz w:val="20"/>', text, count=1
                )
                content = text.encode()
            new.writestr(name, content)
    return changed.getvalue()


def write_word(title: str, blocks: list[Block], widths: Mapping[str, float], path: Path) -> None:
    """Write the blocks as a Word file. The figures lie in figures/ beside `path`."""
    with tempfile.TemporaryDirectory() as scratch:
        styles = Path(scratch, "styles.docx")
        styles.write_bytes(_journal_styles())
        arguments = "--from", "json", "--reference-doc", str(styles), "--output", path.name
        _run(*arguments, stdin=_Tree(False, widths).document(title, blocks), folder=path.parent)


def write_latex(title: str, blocks: list[Block], widths: Mapping[str, float], path: Path) -> None:
    arguments = "--from", "json", "--standalone", "-V", "geometry=margin=1in", "--output", path.name
    _run(*arguments, stdin=_Tree(True, widths).document(title, blocks), folder=path.parent)
