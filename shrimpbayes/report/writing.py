"""Writing a result's folder: its numbers first, and then its tables, figures and report."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from platformdirs import user_data_path

from shrimpbayes.errors import PresentationError
from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.report.drawing import Drawn, drawing
from shrimpbayes.report.folders import OutputFolder, claimed, files_in
from shrimpbayes.report.ownership import listing_of
from shrimpbayes.report.presentation import Presentation
from shrimpbayes.report.presenting import present
from shrimpbayes.report.table_formats import FORMATS, write_table
from shrimpbayes.results.fit import Fit, load
from shrimpbayes.results.intervals import check_prob

_TABLES = tuple(f"tables/estimates{ending}" for ending in FORMATS)


def _illustrate(shown: Presentation, folder: Path, figures: Callable[[], list[Drawn]]) -> None:
    """Write the rounded tables, the figures and the report."""
    if shown.table:
        (folder / "tables").mkdir()
        table, caption = shown.table()
        for name in _TABLES:
            write_table(table, folder / name, caption)
    drawn = figures()
    for figure in drawn:
        (folder / "figures").mkdir(exist_ok=True)
        for kind, content in figure.files.items():
            (folder / "figures" / f"{figure.name}.{kind}").write_bytes(content)
    if shown.page:
        (folder / "report.html").write_text(shown.page(drawn), encoding="utf-8")
    for name, write in shown.further.items():
        write(folder / name, drawn)
    if shown.part:
        shown.part().write(folder, drawn)


def _rescue_draws(fit: Fit) -> str:
    """Save draws that their own folder could not take, and say where they are."""
    today = f"shrimpbayes-{datetime.now():%Y-%m-%d}-"
    for place in (user_data_path("shrimpbayes", False) / "rescued", Path(tempfile.gettempdir())):
        with suppress(OSError):
            place.mkdir(parents=True, exist_ok=True)
            path = Path(tempfile.mkdtemp(prefix=today, dir=place), "fit.nc")  # closed to others
            fit.save(path)
            return (
                f"The fit is saved as {path}. Once there is room, `shrimpbayes report` makes its"
                " report."
            )
    return "The fit could not be saved anywhere else either. Make room, and run it again."


def _write_numbers(shown: Presentation, new: Path, folder: Path) -> None:
    try:
        if shown.fit:
            shown.fit.save(new / "fit.nc")
        for name, table in shown.numbers.items():
            write_table(table, new / f"{name}.csv")
    except OSError as error:
        remedy = _rescue_draws(shown.fit) if shown.fit else "Make room, and run it again."
        raise OSError(f"Cannot write to {folder}: {error.strerror or error}. {remedy}") from None


def _remove_all_but(names: list[str], folder: Path) -> None:
    for path in list(folder.iterdir()):
        if path.is_dir():
            shutil.rmtree(path)
        elif path.name not in names:
            path.unlink()


def _unfinished(result: object, saved_in: Path, failure: Exception) -> str:
    cause = getattr(failure, "strerror", None) or repr(failure)
    message = f"The results are saved in {saved_in}, but the report could not be made ({cause})."
    if isinstance(result, Fit):
        message += f" `shrimpbayes report {saved_in / 'fit.nc'}` tries again."
    return message


def write_folder(
    result: object,
    folder: OutputFolder,
    prob: float,
    processes: int = 1,
    retire: Path | None = None,
) -> None:
    """Write a result's folder.

    If the report fails, the numbers are kept; but they never replace an earlier result.
    """
    shown = present(result, prob)
    failure = None
    with (
        drawing(list(shown.pictures()), processes) as figures,
        folder.replacing(beside=shown.beside, retire=retire) as new,
    ):
        _write_numbers(shown, new, folder.path)
        numbers = files_in(new)
        try:
            _illustrate(shown, new, figures)
        except Exception as error:
            failure = error
            _remove_all_but(numbers, new)
            if listing_of(folder.path).result:
                message = _unfinished(result, folder.put_aside(), failure)
                raise PresentationError(
                    f"{message} The earlier result in {folder.path} is as it was."
                ) from failure
    if failure:
        raise PresentationError(_unfinished(result, folder.path, failure)) from failure


def write_results(
    result: object,
    out: str | os.PathLike[str],
    *,
    prob: float = DEFAULT_PROB,
    overwrite: bool = False,
) -> None:
    """Write what the command line writes for a fit, a comparison or advice.

    The folder gets report.html, figures/, tables/ and the numbers as CSV; a fit also saves fit.nc.
    `prob` is for a fit's intervals; a comparison and advice have their own. `overwrite` replaces
    an earlier result, and never any other file, or one that you have edited.
    """
    check_prob(prob)
    shown = present(result, prob)
    names = [f"{name}.csv" for name in shown.numbers]
    names += ["fit.nc"] if shown.fit else []
    names += ["report.html", *shown.further] if shown.page else []
    with claimed(out, overwrite, shown.inputs) as folder:
        folder.check(names)
        write_folder(result, folder, prob)


def write_illustrations(
    fit: Fit,
    folder: OutputFolder,
    prob: float,
    keep: Iterable[str] = (),
    retire: Path | None = None,
) -> None:
    """A fit's report, figures and rounded tables, without its numbers."""
    shown = present(fit, prob)
    folder.check(["report.html", *_TABLES])
    with drawing(list(shown.pictures())) as figures, folder.replacing(keep, retire=retire) as new:
        _illustrate(shown, new, figures)


def write_report(saved: Path, out: Path, prob: float, overwrite: bool) -> list[str]:
    """Make a saved fit's report again. Beside the fit it replaces that fit's report unasked.

    Returns any notes on where the earlier files went.
    """
    check_prob(prob)
    with claimed(out, overwrite, [saved]) as folder:
        fit = load(saved)
        result = listing_of(out).result
        numbers = [name for name in result if "/" not in name and name != "report.html"]
        beside_it = folder.inputs[0].resolve() == (out / "fit.nc").resolve()
        if beside_it and ("fit.nc" in numbers or not numbers):
            fits_folder = replace(folder, overwrite=True, inputs=())  # `keep` spares the fit
            write_illustrations(fit, fits_folder, prob, keep=numbers)
        else:
            write_illustrations(fit, folder, prob)
    return folder.notes
