"""Turning pictures into files, on several cores where that is safe."""

import multiprocessing
import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from shrimpbayes.processes import follow_parent
from shrimpbayes.report import style


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    #: Draws the figure, and returns any of its axes.
    draw: Callable[[], Any]
    #: The parameter that the figure shows. The caption then names any assumption on which that
    #: parameter's estimate rests.
    shows: str = ""


#: In a forked process, the pictures to draw. They hold closures, which cannot be pickled.
_inherited: list[Picture] = []
#: Matplotlib's settings and fonts are shared by all threads, such as those of a Dask worker.
_MATPLOTLIB = threading.Lock()


@dataclass(frozen=True)
class Drawn:
    name: str
    caption: str
    wide: bool
    #: The contents of its PNG, SVG and PDF files.
    files: dict[str, bytes]


def _draw(picture: Picture) -> Drawn:
    with _MATPLOTLIB:
        figure = picture.draw().figure
        files = {kind: style.rendered(figure, kind) for kind in ("png", "svg", "pdf")}
    wide = bool(figure.get_figwidth() > 1.3 * style.COLUMN)
    return Drawn(picture.name, picture.caption, wide, files)


def as_svg(picture: Picture) -> bytes:
    with _MATPLOTLIB:
        return style.rendered(picture.draw().figure, "svg")


def _inherit(pictures: list[Picture], parent: int) -> None:
    follow_parent(parent)
    _inherited[:] = pictures


def _draw_inherited(index: int) -> Drawn:
    return _draw(_inherited[index])


@contextmanager
def drawing(pictures: list[Picture], processes: int = 1) -> Iterator[Callable[[], list[Drawn]]]:
    """Start drawing, and give a function that waits for the results.

    Matplotlib holds the GIL, and a fresh process would spend longer importing than drawing. So only
    forked processes help. Forking is safe only on Linux, and only in a process that shrimpbayes
    itself runs: from a user's program, leave `processes` at one.
    """
    if processes < 2 or len(pictures) < 3 or sys.platform != "linux":
        yield lambda: list(map(_draw, pictures))
        return
    context = multiprocessing.get_context("fork")
    pool = ProcessPoolExecutor(min(processes, 4), context, _inherit, (pictures, os.getpid()))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # Python's, on forking with threads
            # Start from the end: the last picture may be slow, as it may compute what it shows.
            futures = [pool.submit(_draw_inherited, i) for i in reversed(range(len(pictures)))]
        yield lambda: [future.result() for future in reversed(futures)]
    finally:
        pool.shutdown(cancel_futures=True)
