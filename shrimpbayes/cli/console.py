"""Words out: progress, tables and messages."""

import shutil
import sys
import textwrap
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import click

from shrimpbayes.wording import printable


def _printable(text: str) -> str:
    """The text without control characters, so that a file's text cannot steer the terminal."""
    return printable("".join(c if c.isprintable() or c == "\n" else " " for c in text))


def say(lines: Iterable[str], prefix: str = "", err: bool = False) -> None:
    width = min(shutil.get_terminal_size((100, 24)).columns, 100)
    for line in lines:
        click.echo(
            textwrap.fill(
                _printable(prefix + line),
                width,
                subsequent_indent="  ",
                break_long_words=False,
                break_on_hyphens=False,
            ),
            err=err,
        )


def table(frame: Any) -> None:
    rows = [list(map(printable, row)) for row in (frame.columns, *frame.itertuples(index=False))]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (cell.ljust(width) for cell, width in zip(row, widths, strict=True))
        click.echo(_printable("  ".join(cells).rstrip()))


def error(message: str) -> None:
    click.echo("Error: " + _printable(message.replace("\n", " ")), err=True)


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A spinner with the stage and the time on a terminal, and plain lines elsewhere."""
    if not sys.stderr.isatty():
        lock = threading.Lock()
        start = time.monotonic()

        def tell(stage: str) -> None:
            with lock:
                click.echo(f"[{time.monotonic() - start:3.0f} s] {_printable(stage)}", err=True)

        yield tell
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True) as spinner:
        task = spinner.add_task("Reading")
        yield lambda stage: spinner.update(task, description=_printable(stage))


def show(result: object, prob: float) -> None:
    """Print any result's short table, verdict, warnings and notes."""
    from shrimpbayes.report.presenting import present

    shown = present(result, prob)
    say([*shown.read, ""] if shown.read else [])
    say(filter(None, [shown.heading]))
    table(shown.brief)
    say([*filter(None, [shown.caption]), "", *shown.verdict.splitlines(), ""])
    say(shown.warnings, "Warning: ")
    say(shown.notes, "Note: ")


def run(
    make: Callable[[dict[str, Any], Callable[[str], None]], Any],
    options: dict[str, Any],
    writes: Iterable[str],
    inputs: Iterable[Path] = (),
    beside: bool = False,
) -> Any:
    """Claim the output folder, make a result from the other options, write it and show it.

    The result is sure to have the files that it `writes`. `inputs` are read besides the options'.
    """
    from shrimpbayes.options import DEFAULT_PROB
    from shrimpbayes.processes import available_cores
    from shrimpbayes.report.folders import claimed
    from shrimpbayes.results.intervals import check_prob

    prob = options.pop("prob", DEFAULT_PROB)
    overwrite = options.pop("overwrite", False)
    out: Path | None = options.pop("out", None)
    cores = options.get("cores") or available_cores()
    check_prob(prob)
    lists = (value if isinstance(value, tuple | list) else [value] for value in options.values())
    read = [*inputs, *(item for values in lists for item in values if isinstance(item, Path))]
    result = None
    try:
        with claimed(out, overwrite, read) if out else nullcontext() as folder:
            if folder:
                folder.check(writes, beside=beside)
            with progress() as tell:
                result = make(options, tell)
                if folder:
                    tell("Writing the results")
                    from shrimpbayes.report.writing import write_folder

                    write_folder(result, folder, prob, cores)
    finally:
        if result is not None:
            show(result, prob)
    if folder:
        say(folder.notes, "Note: ")
    if out and "report.html" in writes:
        say([f"Open {out / 'report.html'} for the figures and the full report."])
    elif out and beside:
        say(f"Wrote {out / name}." for name in writes)
    return result
