"""A study: several models run in turn from one settings file."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from shrimpbayes.batches.tasks import start_task
from shrimpbayes.catalogue import tasks
from shrimpbayes.errors import InputError, check_choice
from shrimpbayes.progress import Tell
from shrimpbayes.results.fit import Fit
from shrimpbayes.settings_files import python_keys, read_settings, resolve_paths


def read_steps(path: Path) -> dict[str, dict[str, Any]]:
    """The [step.NAME] tables. Where a step needs a fit, it names an earlier step."""
    stored = read_settings(path)
    listed = stored.pop("step", None)
    if (
        stored
        or not isinstance(listed, dict)
        or not all(isinstance(step, dict) for step in listed.values())
    ):
        raise InputError(
            f"{path.name} must hold only [step.NAME] tables. Run the settings of one stock with"
            " `shrimpbayes fit`."
        )
    steps: dict[str, dict[str, Any]] = {}
    for label, step in listed.items():
        if not re.fullmatch(r"[\w-]+", label):
            raise InputError(
                f'{path.name}: "{label}" names a folder, so use only letters, digits and hyphens.'
            )
        step = python_keys(step)
        check_choice(f"command in step {label}", step.get("command"), tasks())
        options = tasks()[step["command"]].options
        if missing := [o.name for o in options if o.required and o.name not in step]:
            raise InputError(f"{path.name}: the step {label} needs {' and '.join(missing)}.")
        for option in (o for o in options if o.kind == "fit" and o.name in step):
            check_choice("earlier step", step[option.name], steps)
        steps[label] = step
    return steps


def files_of(steps: Mapping[str, dict[str, Any]], path: Path) -> list[Path]:
    """The tables that the steps read."""
    return [
        path.parent / str(step[option.name])
        for step in steps.values()
        for option in tasks()[step["command"]].options
        if option.kind == "file" and option.name in step
    ]


def run_step(step: dict[str, Any], path: Path, done: Mapping[str, Fit], tell: Tell) -> Any:
    task = tasks()[step["command"]]
    options = {key: step[key] for key in step if key != "command"}
    fits = {
        o.name: done[options[o.name]] for o in task.options if o.kind == "fit" and o.name in options
    }
    return start_task(task, tell, resolve_paths(task, options | fits, path.parent))
