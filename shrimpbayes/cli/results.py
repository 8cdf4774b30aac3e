"""Commands that start from saved fits, and batches of stocks."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

import shrimpbayes as sb
from shrimpbayes.advice import ADVISE
from shrimpbayes.advice.forecast import FORECAST
from shrimpbayes.batches import BATCHED
from shrimpbayes.catalogue import tasks
from shrimpbayes.checks import COMPARE_MODELS, SENSITIVITY
from shrimpbayes.checks.review import REVIEW, SCHEDULER
from shrimpbayes.cli import console, flags
from shrimpbayes.cli.tasks import task_command
from shrimpbayes.comparison import COMPARING, ONE_SPECIES, SHARED_M
from shrimpbayes.options import SAVED, Option
from shrimpbayes.paper import MANUSCRIPT
from shrimpbayes.planning import PLAN


def _of_files(name: str, words: str, options: tuple[Option, ...], action: Any) -> click.Command:
    files = click.Argument(
        ["files"], nargs=-1, required=True, metavar="A.nc B.nc ...", type=click.Path(path_type=Path)
    )

    def call(files: tuple[Path, ...], **typed: Any) -> None:
        action(files, **flags.typed_values(options, typed))

    return click.Command(
        name, help=words, params=[files, *flags.parameters(options)], callback=call
    )


def _compare(
    files: tuple[Path, ...], measure: str | None = None, names: Sequence[str] = (), **typed: Any
) -> None:
    def make(options: dict[str, Any], tell: Any) -> Any:
        from shrimpbayes.comparison.saved_fits import named_fits  # slow to import

        return sb.compare(named_fits(files, True, measure, names), **options, **prob)

    prob = {"prob": typed["prob"]} if "prob" in typed else {}
    console.run(make, typed, ("report.html", "summary.csv", "pairs.csv", "ranks.csv"), files)


def _report(
    fit: Path, out: Path | None = None, overwrite: bool = False, prob: float | None = None
) -> None:
    from shrimpbayes.options import DEFAULT_PROB
    from shrimpbayes.report.writing import write_report

    folder = out or (fit if fit.is_dir() else fit.parent)
    notes = write_report(fit, folder, DEFAULT_PROB if prob is None else prob, overwrite)
    console.say(notes, "Note: ")
    console.say([f"Wrote {folder / 'report.html'}."])


def _batch(manifest: Path, out: Path, **typed: Any) -> None:
    with console.progress() as tell:
        result = sb.batch(manifest, out, progress=tell, **typed)
    console.table(result.status.drop(columns="message"))
    if result.comparison:
        console.say([""])
        console.show(result.comparison, result.comparison.prob)
    troubled = result.status[result.status["message"] != ""]
    for stock, message in zip(troubled["stock"], troubled["message"], strict=True):
        console.error(f"{stock}: {message}")
    if (result.status["state"] != "failed").any():
        console.say([f"Open {out / 'report.html'} for the figures and the full report."])
    if len(troubled):
        raise click.exceptions.Exit(1)


def commands() -> list[click.Command]:
    beside = replace(flags.OUT, required=False, help="Folder for the report.  [default: the fit's]")
    manifest = Option("manifest", "file", "Manifest", "The list of stocks.", flag="", required=True)
    shared = [
        option
        for option in tasks()[BATCHED].options
        if option.name not in ("file", "name", "update")
    ]
    return [
        _of_files(
            "compare",
            "Compare stocks, sexes or years.\n\nEach file is a saved fit, or a table of published"
            " estimates.",
            (*flags.OUTPUT, *COMPARING),
            _compare,
        ),
        task_command(COMPARE_MODELS),
        task_command(ADVISE),
        task_command(FORECAST),
        task_command(MANUSCRIPT),
        task_command(PLAN),
        task_command(replace(REVIEW, options=(*REVIEW.options, SCHEDULER))),
        task_command(SENSITIVITY),
        flags.command(
            "report",
            "Make the report, figures and tables again from a saved fit.",
            (SAVED, beside, flags.OVERWRITE, flags.PROB),
            _report,
        ),
        flags.command(
            "batch",
            "Assess many stocks and compare them; a rerun does only what has changed.\n\nMANIFEST"
            " lists the stocks, as TOML or as a table. Options given here hold for the stocks"
            " that do not state their own. With --group-by, MANIFEST may be the file of lengths"
            " itself.",
            (manifest, flags.OUT, flags.PROB, SCHEDULER, *ONE_SPECIES, SHARED_M, *shared),
            _batch,
        ),
    ]
