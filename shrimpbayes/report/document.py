"""A result described once, as blocks from which HTML, Word and LaTeX are written.

A block that is a text is a sentence, and sentences in a row are one paragraph. A work is cited by
its key in `references.py`, such as "Somers 1988".
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby

import pandas as pd


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Equation:
    """Our own LaTeX, which never holds a user's text."""

    latex: str


@dataclass(frozen=True, eq=False)
class Table:
    caption: str
    cells: pd.DataFrame


@dataclass(frozen=True)
class Figure:
    caption: str
    #: The name of the `Picture` that the figure shows.
    name: str


@dataclass(frozen=True)
class Break:
    """Ends a paragraph."""


Block = str | Heading | Equation | Table | Figure | Break
#: Marks in a text are characters for private use, which no name has.
_MARKS = {"italic": "\ue000", "gap": "\ue001"}
_LOWERED = (
    r"(?<=\bM)_m\b|(?<=[LW])∞|(?<=\b[LD])(?:25|50|75)\b|(?<=\bt)0\b|(?<=\bL)m\b"
    r"|(?<=\b[EF])(?:max\b|0\.[15]\b)|(?<=\b[FB])40%"
)
_SPANS = re.compile(
    "|".join(f"{mark}(?P<{kind}>[^{mark}]*){mark}" for kind, mark in _MARKS.items())
    + rf"|(?P<sub>{_LOWERED})|(?<=\bL)\^(?P<sup>b)\b"
)


def italic(text: str) -> str:
    return f"{_MARKS['italic']}{text}{_MARKS['italic']}"


def gap(what: str) -> str:
    """Text that is marked as a gap, for something that only the author knows."""
    return f"{_MARKS['gap']}[Author: {what}]{_MARKS['gap']}"


def unmarked(text: str) -> str:
    """The text without the characters that mark its formatting."""
    return re.sub(f"[{''.join(_MARKS.values())}]", "", text)


def spans(text: str) -> Iterator[tuple[str, str]]:
    """A text's pieces, each with its kind: plain, italic, gap, sub or sup."""
    done = 0
    for match in _SPANS.finditer(text):
        yield "plain", text[done : match.start()]
        yield str(match.lastgroup), match[str(match.lastgroup)].removeprefix("_")
        done = match.end()
    yield "plain", unmarked(text[done:])


def in_paragraphs(blocks: Iterable[Block]) -> list[Block]:
    joined: list[Block] = []
    for is_text, grouped in groupby(filter(None, blocks), lambda block: isinstance(block, str)):
        run = list(grouped)
        joined += [" ".join(map(str, run))] if is_text else [b for b in run if b != Break()]
    return joined


def text_of(blocks: Iterable[Block]) -> str:
    """All the words of the blocks, with those of tables and captions."""
    texts = []
    for block in blocks:
        if isinstance(block, Table):
            texts += [block.caption, *map(str, block.cells.to_numpy().ravel())]
        elif isinstance(block, Figure):
            texts.append(block.caption)
        elif isinstance(block, str):
            texts.append(block)
    return unmarked(" ".join(filter(None, texts)))


def for_print(text: str) -> str:
    """The text without flags, and without sentences that tell a user what to type or to open."""
    text = re.sub(r" \([^()]*--[a-z][^()]*\)|; give --[a-z-]+", "", text)
    sentences = re.split(r"(?<=[.?]) (?=[A-Z])", text)
    unwanted = r"(?<![\w-])--[a-z]|See the (warnings|verdict)|\w\.(csv|html|nc|md)\b|`"
    return " ".join(sentence for sentence in sentences if not re.search(unwanted, sentence))
