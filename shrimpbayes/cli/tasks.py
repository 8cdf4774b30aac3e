"""A command for each analysis, from its description; and those that run them from files."""

from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

import click

from shrimpbayes.batches.tasks import start_task
from shrimpbayes.catalogue import Analysis, Task, tasks
from shrimpbayes.cli import console, flags
from shrimpbayes.errors import InputError
from shrimpbayes.options import SEED, TABLE, names
from shrimpbayes.report.ownership import result_files
from shrimpbayes.settings_files import examples, read_settings, settings_for

#: The settings file, for a command that has no data file.
_SETTINGS = replace(TABLE, name="settings", metavar="[SETTINGS.toml]", required=False)


def _results_read(task: Task, options: dict[str, Any]) -> list[Path]:
    """The files of the results that a task reads whole, and not only for their fits."""
    files = []
    for option in task.options:
        if option.kind == "folders" and not option.kinds:
            for folder in options.get(option.name, ()):
                files += result_files(folder)
    return files


def run_task(task: Task, **typed: Any) -> None:
    first = next((option.name for option in task.options if not option.typed_as), _SETTINGS.name)
    path = typed[first][0] if isinstance(typed.get(first), tuple) else typed.get(first)
    if path and (first == _SETTINGS.name or path.suffix.lower() == ".toml"):
        if isinstance(typed[first], tuple) and len(typed[first]) > 1:
            raise InputError(f"{path.name} is a settings file. Name the other files in it.")
        del typed[first]
        typed = settings_for(task, path, typed)
    prob = {"prob": typed["prob"]} if "prob" in typed and "prob" in names(task.options) else {}
    console.run(
        lambda options, tell: start_task(task, tell, options | prob),
        typed,
        task.writes,
        _results_read(task, typed),
        beside=task.adds_to_folder,
    )


def task_command(task: Task, needs_out: bool = True) -> click.Command:
    output = (
        flags.OUTPUT
        if needs_out
        else (
            replace(
                flags.OUT, required=False, help="Folder for the tables and figures, if wanted."
            ),
            flags.OVERWRITE,
        )
    )
    options = [option for option in task.options if option.name != "prob"]
    if all(option.typed_as for option in options):
        options.append(_SETTINGS)
    return flags.command(task.command, task.help, (*output, *options), partial(run_task, task))


def _demo(**typed: Any) -> None:
    free = (Path("demo-results" + (f"-{number}" if number > 1 else "")) for number in count(1))
    file = examples() / "models" / "fishery.toml"
    typed = {"out": next(name for name in free if not name.exists())} | typed
    run_task(tasks()[read_settings(file)["command"]], file=file, **typed)


def _study(file: Path, out: Path, **typed: Any) -> None:
    from shrimpbayes.batches.study import files_of, read_steps, run_step
    from shrimpbayes.report.folders import claimed

    steps = read_steps(file)
    done = dict[str, Any]()
    inputs = files_of(steps, file)
    writes = {label: tasks()[step["command"]].writes for label, step in steps.items()}

    def make(step: dict[str, Any], unused: dict[str, Any], tell: Any) -> Any:
        return run_step(step, file, done, tell)

    for label in steps:  # all are checked before the first is run
        with claimed(out / label, typed.get("overwrite", False), inputs) as folder:
            folder.check(writes[label])
    for label, step in steps.items():
        console.say(["", f"== {label}"])
        options = typed | {"out": out / label}
        done[label] = console.run(partial(make, step), options, writes[label], inputs)


def commands() -> list[click.Command]:
    new = replace(
        flags.OUT, required=False, help="Folder for the results.  [default: a new demo-results]"
    )
    study = "Run the steps of a settings file in turn, each into its own folder."
    return [
        *(task_command(task, isinstance(task, Analysis)) for task in tasks().values()),
        flags.command(
            "demo",
            "Assess a bundled, simulated fishery.",
            (new, flags.OVERWRITE, flags.PROB, SEED),
            _demo,
        ),
        flags.command("study", study, (TABLE, *flags.OUTPUT), _study),
    ]
