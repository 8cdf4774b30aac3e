"""Running one task from its options."""

from os import PathLike
from typing import Any

from shrimpbayes.catalogue import Task
from shrimpbayes.progress import Tell


def start_task(task: Task, tell: Tell, given: dict[str, Any]) -> Any:
    """Check the options, open the saved fits among them, and run."""
    task.check(given)
    given = dict(given)
    for option in task.options:
        if option.kind == "fit" and isinstance(given.get(option.name), str | PathLike):
            from shrimpbayes.results.fit import load  # slow to import

            given[option.name] = load(given[option.name])
    if earlier := given.pop("update", None):
        from shrimpbayes.advice.update import updated

        return updated(earlier, given.pop("file", None), given, given.pop("cores", None), tell)
    return task.run(tell, **given)
