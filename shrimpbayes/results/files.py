"""Files that are either whole or absent."""

import os
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

#: The hidden folder in which an earlier result waits while a new one takes its place.
WAITING = ".shrimpbayes-old"


def _replace(new: Path, path: Path) -> None:
    """Move a file into place, trying again for a moment if that is refused.

    Windows refuses while another program has the old file open, which is seldom for long.
    """
    for pause in (0.01, 0.03, 0.1, 0.3, 1.0):
        try:
            new.replace(path)
        except PermissionError:
            time.sleep(pause)
        else:
            return
    new.replace(path)


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """A temporary path that becomes `path` only once it has been written in full."""
    partial = path.with_name(f".{path.name[:100]}.{uuid.uuid4().hex[:8]}.partial")
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        _replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)
