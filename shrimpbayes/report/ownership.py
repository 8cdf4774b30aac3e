"""Which of a folder's files shrimpbayes wrote, and whether they are still as it wrote them."""

import hashlib
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

LISTING = ".shrimpbayes-files"
#: Releases up to 0.4 did not list these files, which are known by how they start.
_UNLISTED = {
    "batch.csv": "stock,state,folder,message\n",
    "loo.csv": "model,elpd,difference,se,points,refitted,unreliable\n",
    "sensitivity.csv": "group,change,median,lower,upper,prob,p_above,Z,verdict,trouble\n",
    "receipt.json": '{\n "inputs": "',
}


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digests_of(folder: Path, names: Iterable[str]) -> dict[str, str]:
    return {name: _digest(folder / name) for name in names}


@dataclass(frozen=True)
class Listing:
    """Our files, named from their folder."""

    #: The files of the folder's one result, which a new result replaces together.
    result: tuple[str, ...] = ()
    #: The files beside the result, such as a fit from which it was made. Each stays until a file
    #: of the same name is written.
    beside: tuple[str, ...] = ()
    #: Each file's SHA-256 when it was written. Releases up to 0.5 recorded none.
    digests: Mapping[str, str] = field(default_factory=dict)

    def __contains__(self, name: str) -> bool:
        return name in self.result or name in self.beside

    def is_edited(self, folder: Path, name: str) -> bool:
        """Whether a file is known to have changed since it was written."""
        return name in self.digests and _digest(folder / name) != self.digests[name]

    def is_untouched(self, folder: Path, name: str) -> bool:
        """Whether a file is known to be as it was written. No other file may be deleted."""
        return name in self.digests and _digest(folder / name) == self.digests[name]

    def write(self, folder: Path) -> None:
        """A line for each file, with any digest after a tab. An empty line ends the result's."""
        names = [*self.result, "", *self.beside] if self.beside else self.result
        lines = [f"{name}\t{self.digests.get(name, '')}".rstrip("\t") for name in names]
        (folder / LISTING).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")


def _starts_with(path: Path, opening: str) -> bool:
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        return file.read(len(opening)) == opening


def listing_of(folder: Path) -> Listing:
    """The listing of a folder, with only the files that are still there."""

    def is_here(name: str) -> bool:
        path = folder / name
        return path.is_file() and path.resolve().is_relative_to(folder.resolve())

    lines = []
    if (folder / LISTING).is_file():
        lines = (folder / LISTING).read_text(encoding="utf-8", errors="replace").splitlines()
    names = []
    digests = {}
    for line in lines:
        name, _, digest = line.partition("\t")
        names.append(name)
        if digest:
            digests[name] = digest
    gap = names.index("") if "" in names else len(names)
    unlisted = [
        name
        for name, opening in _UNLISTED.items()
        if name not in names and is_here(name) and _starts_with(folder / name, opening)
    ]
    return Listing(
        result=tuple(filter(is_here, names[:gap])),
        beside=(*filter(is_here, names[gap + 1 :]), *unlisted),
        digests=digests,
    )


def in_the_way(folder: Path, name: str) -> str | None:
    """What stands where a file is to be written: that file, or a file in place of its folder."""
    for parent in Path(name).parents[:-1]:
        if os.path.lexists(folder / parent) and not (folder / parent).is_dir():
            return parent.as_posix()
    return name if os.path.lexists(folder / name) else None


def result_files(path: Path) -> list[Path]:
    """All the files of the result in a folder. One of those files may stand for the folder."""
    folder = path.parent if path.is_file() else path
    return [folder.absolute() / name for name in listing_of(folder).result]
