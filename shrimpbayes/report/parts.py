"""What advice, a review or a comparison gives to a manuscript, kept in its folder."""

import hashlib
import json
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from shrimpbayes.errors import InputError
from shrimpbayes.report.drawing import Drawn
from shrimpbayes.results.fit import Fit

FILE = "for_manuscript.json"


def fingerprint(fit: Fit) -> str:
    """A hash of a fit's draws, the same for its saved copy and for the copy that a review saves."""
    name = next(name for name in ("K", *fit.record.posterior) if name in fit.record.posterior)
    return hashlib.sha256(fit.record.posterior[name].values.tobytes()).hexdigest()[:16]


@dataclass(frozen=True, eq=False)
class Part:
    title: str
    #: The fingerprints of the fits that this part describes.
    fits: list[str]
    #: Paragraphs of methods, and sentences of results.
    methods: list[str]
    results: list[str]
    tables: list[tuple[str, pd.DataFrame]]
    #: The names of the figures that a paper wants, and the figures themselves once they are drawn.
    wanted: list[str]
    figures: list[Drawn] = field(default_factory=list)

    def with_figures(self, drawn: list[Drawn]) -> "Part":
        return replace(self, figures=[figure for figure in drawn if figure.name in self.wanted])

    def write(self, folder: Path, drawn: list[Drawn]) -> None:
        stored = vars(self) | {
            "format": 1,
            "tables": [(words, cells.astype(str).to_dict("split")) for words, cells in self.tables],
            "figures": [
                (figure.name, figure.caption, figure.wide)
                for figure in self.with_figures(drawn).figures
            ],
        }
        (folder / FILE).write_text(json.dumps(stored), encoding="utf-8")


def read_part(folder: Path) -> Part:
    folder = folder.parent if folder.is_file() else folder
    try:
        stored = json.loads((folder / FILE).read_text(encoding="utf-8"))
        figures = []
        for name, caption, wide in stored["figures"]:
            name = Path(name).name
            files = {
                kind: (folder / "figures" / f"{name}.{kind}").read_bytes()
                for kind in ("png", "svg", "pdf")
            }
            figures.append(Drawn(name, caption, wide, files))
        tables = [(words, pd.DataFrame(**cells)) for words, cells in stored["tables"]]
        texts = {key: stored[key] for key in ("title", "fits", "methods", "results", "wanted")}
        return Part(**texts, tables=tables, figures=figures)
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(
            f"{folder} is not the whole folder of advice, a review or a comparison by this release."
            " Make that again, and give its folder."
        ) from None
