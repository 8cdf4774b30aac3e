"""Output folders: held by one command at a time, and never holding parts of two results."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from shrimpbayes.errors import InputError
from shrimpbayes.report.ownership import LISTING, Listing, digests_of, in_the_way, listing_of
from shrimpbayes.results.files import WAITING

#: Where a new result is made, and the file that tells other commands to keep out.
_NEW = ".shrimpbayes-new"
_LOCK = ".shrimpbayes-lock"
#: A file that is put among the old files once all have been moved out. It names the new files.
_EMPTIED = ".emptied"
#: A file that exists only while two results change places, so only a kill leaves it behind.
_SIGN = "shrimpbayes-was-stopped.txt"
_SIGN_TEXT = (
    "shrimpbayes was stopped while it replaced the result in this folder. Nothing is lost.\n"
    f"The files of the earlier result that are missing here are in the hidden folder {WAITING}.\n"
    "Any command that writes to this folder first puts them back, such as: shrimpbayes report .\n"
)


def files_in(folder: Path) -> list[str]:
    return sorted(
        path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()
    )


def _move(names: Iterable[str], source: Path, target: Path) -> None:
    for name in names:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        (source / name).replace(target / name)


def free_name(path: Path) -> Path:
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in count(1))
    return next(candidate for candidate in numbered if not candidate.exists())


def _keep_old(folder: Path, like: Path | None = None) -> Path | None:
    """Move the old files that still wait into a new folder, by default in `earlier`."""
    old = folder / WAITING
    (old / _EMPTIED).unlink(missing_ok=True)
    if not files_in(old):
        shutil.rmtree(old, ignore_errors=True)
        return None
    target = free_name(like or folder / "earlier" / "result")
    target.parent.mkdir(parents=True, exist_ok=True)
    return old.replace(target)


def _undo(folder: Path) -> None:
    """Put back the old result, if its exchange for a new one was begun and not finished."""
    new, old = folder / _NEW, folder / WAITING
    if old.is_dir() and (new / LISTING).is_file():
        emptied = old / _EMPTIED
        new_files = emptied.read_text(encoding="utf-8").splitlines() if emptied.exists() else []
        moved_in = [name for name in new_files if (folder / name).is_file()]
        _move([name for name in moved_in if not (new / name).exists()], folder, new)
        emptied.unlink(missing_ok=True)
        _move(files_in(old), old, folder)
    _keep_old(folder)
    (folder / _SIGN).unlink(missing_ok=True)


@dataclass(frozen=True)
class OutputFolder:
    """A folder whose lock this command holds. `claimed` gives one."""

    path: Path
    overwrite: bool
    #: The files that the command reads.
    inputs: tuple[Path, ...] = ()
    #: Whether a result's file that was edited moves to `earlier`, where it would else be refused.
    moves_edits: bool = False
    #: What the user should be told of where the earlier files went.
    notes: list[str] = field(default_factory=list)

    def _is_input(self, name: str) -> bool:
        path = self.path / name
        return path.exists() and any(
            source.exists() and path.samefile(source) for source in self.inputs
        )

    def check(self, names: Iterable[str], beside: bool = False) -> None:
        """Refuse to write these files, if that would lose anything that was not given up.

        They are a new result; or with `beside`, they leave the folder's result as it is.
        """
        listing = listing_of(self.path)
        taken = list(filter(None, (in_the_way(self.path, name) for name in names)))
        for name in taken:
            if self._is_input(name):
                raise InputError(
                    f"{self.path / name} is an input of this command, and the result has a file"
                    " of the same name. Choose another --out."
                )
            if name not in listing:
                raise InputError(
                    f"{self.path} holds {name}, which is not part of a result of shrimpbayes, and"
                    " the new result has a file of the same name. Choose another --out, or rename"
                    " that file."
                )
            if not self.moves_edits and listing.is_edited(self.path, name):
                raise InputError(
                    f"{self.path / name} has changed since shrimpbayes wrote it, so it is yours,"
                    " and the new result has a file of the same name. Choose another --out, or"
                    " rename that file."
                )
        if not beside and "fit.nc" in listing.result and self._is_input("fit.nc"):
            raise InputError(
                f"{self.path / 'fit.nc'} is an input of this command, and the new result would"
                " replace its report. Choose another --out."
            )
        earlier = taken if beside else [*taken, *listing.result]
        if earlier and not self.overwrite:
            raise InputError(
                f"{self.path} already holds {earlier[0]}. Choose another --out, or give"
                " --overwrite to replace the earlier result."
            )

    def _listing_after(
        self, before: Listing, new_files: list[str], keep: Iterable[str], beside: bool
    ) -> Listing:
        result = [name for name in before.result if name not in new_files]
        others = [name for name in before.beside if name not in new_files]
        digests = {**before.digests, **digests_of(self.path / _NEW, new_files)}
        if beside:
            return Listing(tuple(result), (*others, *new_files), digests)
        staying = [name for name in result if name in keep]
        for name in result:
            edited = not self.moves_edits and before.is_edited(self.path, name)
            if name not in staying and (edited or self._is_input(name)):
                others.append(name)
        return Listing((*new_files, *staying), tuple(others), digests)

    def _exchange(self, before: Listing, keep: Iterable[str], beside: bool) -> None:
        """Move all of the old result out, then all of the new one in. Its listing goes last."""
        folder = self.path
        new, old = folder / _NEW, folder / WAITING
        new_files = files_in(new)
        self.check(new_files, beside)
        after = self._listing_after(before, new_files, keep, beside)
        after.write(new)
        leaving = [n for n in (*before.result, *before.beside) if n in new_files or n not in after]
        (folder / _SIGN).write_text(_SIGN_TEXT, encoding="utf-8")
        old.mkdir()
        _move(leaving, folder, old)
        (old / _EMPTIED).write_text("\n".join(new_files), encoding="utf-8")
        _move([*new_files, LISTING], new, folder)

    def _dispose(self, before: Listing, retire: Path | None) -> None:
        """Delete the old files that are known to be as we wrote them, and keep all others."""
        old = self.path / WAITING
        (old / _EMPTIED).unlink()
        if retire:
            if left := files_in(old):
                Listing(tuple(left), digests=before.digests).write(old)
            _keep_old(self.path, retire)
            return
        # Draws cost too much to delete unasked.
        if (old / "fit.nc").exists() and not (self.path / "fit.nc").exists():
            (self.path / "earlier").mkdir(exist_ok=True)
            (old / "fit.nc").replace(free_name(self.path / "earlier" / "fit.nc"))
        for name in files_in(old):
            if before.is_untouched(old, name):
                (old / name).unlink()
        if saved_in := _keep_old(self.path):
            self.notes.append(
                "The earlier result's files may hold your own changes, so they are kept in"
                f" {saved_in}."
            )

    def put_aside(self) -> Path:
        """Undo any exchange, and keep the new result in a folder of its own."""
        _undo(self.path)
        new = self.path / _NEW
        (new / LISTING).unlink(missing_ok=True)
        new_files = files_in(new)
        with suppress(OSError):
            Listing(tuple(new_files), digests=digests_of(new, new_files)).write(new)
        return new.replace(free_name(self.path / "new"))

    @contextmanager
    def replacing(
        self, keep: Iterable[str] = (), beside: bool = False, retire: Path | None = None
    ) -> Iterator[Path]:
        """An empty folder for a new result, which then replaces the old one whole or not at all.

        The earlier result's files that are named in `keep` stay, and with `beside` all do that are
        not written again. So do those that were edited. The others are moved to a folder named like
        `retire`; or without one are deleted, if they are known to be as they were written.
        """
        new = self.path / _NEW
        new.mkdir()
        try:
            yield new
            before = listing_of(self.path)
            try:
                self._exchange(before, keep, beside)
            except InputError as error:
                raise InputError(f"{error} The new result is in {self.put_aside()}.") from None
            except OSError as error:
                busy = isinstance(error, PermissionError)
                raise OSError(
                    f"Cannot replace {error.filename or self.path}: {error.strerror}."
                    f"{' Another program may have it open.' if busy else ''} The earlier result is"
                    f" as it was, and the new one is in {self.put_aside()}."
                ) from None
            self._dispose(before, retire)
        finally:
            _undo(self.path)
            shutil.rmtree(new, ignore_errors=True)


def _lock(folder: Path) -> FileLock:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # Not by `tempfile`, which on Windows takes a refusal for a clash of names, for ever.
        probe = folder / f".{uuid.uuid4().hex}"
        os.close(os.open(probe, os.O_CREAT | os.O_EXCL | os.O_WRONLY))
        probe.unlink()
        lock = FileLock(folder / _LOCK)
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(
            f"Another command is writing to {folder}. Wait for it, or choose another --out."
        ) from None
    except OSError as error:
        raise InputError(
            f"Cannot write to {folder}: {error.strerror}. Choose another --out."
        ) from None
    return lock


@contextmanager
def claimed(
    out: str | os.PathLike[str],
    overwrite: bool,
    inputs: Iterable[Path] = (),
    moves_edits: bool = False,
) -> Iterator[OutputFolder]:
    """Hold a folder from before the work until its result is written.

    What a killed command left there is put right first. A folder among the `inputs` stands for
    its fit.
    """
    folder = Path(out)
    absent = [path for path in (folder, *folder.parents) if not os.path.lexists(path)]
    read = tuple(path / "fit.nc" if path.is_dir() else path for path in inputs)
    lock = _lock(folder)
    try:
        _undo(folder)
        shutil.rmtree(folder / _NEW, ignore_errors=True)
        yield OutputFolder(folder, overwrite, read, moves_edits)
    finally:
        with suppress(OSError):  # while it is held, or it might be the next command's
            (folder / _LOCK).unlink()
        lock.release()
        with suppress(OSError):  # work that failed leaves no empty folder
            for path in absent:
                path.rmdir()
