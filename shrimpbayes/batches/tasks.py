"""Running one task from its options."""

from os import PathLike
from typing import Any

from shrimpbayes.catalogue import Task
from shrimpbayes.progress import Tell


def start_task(task: Task, tell: Tell, options: dict[str, Any]) -> Any:
    """Check the options, open the saved fits among them, and run."""
    task.check(options)
    options = dict(options)
    for option in task.options:
        if option.kind == "fit" and isinstance(options.get(option.name), str | PathLike):
            from shrimpbayes.results.fit import load  # slow to import

            options[option.name] = load(options[option.name])
    if earlier := options.pop("update", None):
        from shrimpbayes.advice.update import run_update

        return run_update(
            earlier, options.pop("file", None), options, options.pop("cores", None), tell
        )
    return task.run(tell, **options)
