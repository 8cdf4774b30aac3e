"""What is shown of any result."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from shrimpbayes.results.fit import Fit

if TYPE_CHECKING:
    from shrimpbayes.report.drawing import Drawn, Picture
    from shrimpbayes.report.parts import Part


@dataclass(frozen=True, eq=False)
class Presentation:
    #: For the console: a heading, the short table, its caption, and the finding in words.
    heading: str
    brief: pd.DataFrame
    caption: str
    verdict: str
    warnings: Sequence[str]
    notes: Sequence[str]
    #: The unrounded tables, by the name of their file.
    numbers: dict[str, pd.DataFrame]
    pictures: Callable[[], Iterable["Picture"]]
    #: The rounded table for a paper with its caption, and the report. A result may have neither.
    table: Callable[[], tuple[pd.DataFrame, str]] | None = None
    page: Callable[[list["Drawn"]], str] | None = None
    #: The fit that is saved in its folder.
    fit: Fit | None = None
    #: By name, what writes each further file, given its path and the figures, which lie beside it.
    further: Mapping[str, Callable[[Path, list["Drawn"]], object]] = field(default_factory=dict)
    #: What was read, in one line for each table.
    read: Sequence[str] = ()
    #: What the result gives to a manuscript.
    part: Callable[[], "Part"] | None = None
    #: Whether its files join any result that the folder holds.
    beside: bool = False
    #: The files of other results from which this result was made, and which it must not replace.
    inputs: Sequence[Path] = ()
