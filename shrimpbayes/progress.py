"""Telling the user which stage a long job has reached."""

import sys
from collections.abc import Callable
from typing import TypeAlias

Tell: TypeAlias = Callable[[str], None]
Progress: TypeAlias = bool | Tell


def reporter(progress: Progress) -> Tell:
    """A function that tells of each stage: the user's, or one that prints if `progress` is true."""
    if callable(progress):
        return progress

    def tell(stage: str) -> None:
        if progress:
            sys.stderr.write(stage + "\n")
            sys.stderr.flush()

    return tell
