"""What an analysis can show of its inputs before it runs."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from shrimpbayes.report.drawing import Picture


@dataclass
class Preview:
    """What was understood of the inputs. It is filled step by step, so a refusal loses nothing."""

    notes: list[str] = field(default_factory=list)
    #: By the option that names a file: what was read, in one line; more facts of it; where, what,
    #: and what the reader made of it; and its figures.
    read: dict[str, str] = field(default_factory=dict)
    facts: dict[str, list[tuple[str, str]]] = field(default_factory=dict)
    accounts: dict[str, Sequence[tuple[str, str, str]]] = field(default_factory=dict)
    data: dict[str, list["Picture"]] = field(default_factory=dict)
    priors: list["Picture"] = field(default_factory=list)

    #: By option, what is worth knowing beside its field.
    hints: dict[str, str] = field(default_factory=dict)

    def sheet(self, file: str) -> str | None:
        """The first sheet of a workbook that was read."""
        places = (where for where, _, fate in self.accounts.get(file, ()) if fate == "read")
        return next(places, "").partition(', sheet "')[2].strip('"') or None
