"""The list of analyses, and the description that each gives of itself.

The report, the command line, batches and the page work from these descriptions. To add an analysis,
add its folder to `methods/` and its name to `_FOLDERS`.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from typing import Any

from shrimpbayes.errors import InputError, check_choice
from shrimpbayes.options import Option, check_all, names

_FOLDERS = (
    "stock",
    "methods.elefan",
    "methods.catch_curve",
    "methods.biometrics",
    "methods.mating",
    "methods.decline",
    "methods.cohort",
    "methods.effort",
    "methods.split",
    "methods.published",
)


def lazy(package: str, module: str, name: str) -> Callable[..., Any]:
    """A function that is imported when it is called, so that a description loads nothing heavy."""

    def call(*arguments: Any, **options: Any) -> Any:
        return getattr(import_module(f"{package}.{module}"), name)(*arguments, **options)

    return call


@dataclass(frozen=True)
class Task:
    """Something that a user can ask for, by options, and that gives a result."""

    command: str
    title: str
    #: The command's help, whose first line says what the task gives.
    help: str
    options: tuple[Option, ...]
    #: From a function that tells of progress, and the options by name, to the result.
    run: Callable[..., Any]
    #: Fills a `Preview` from the options, for the page.
    preview: Callable[[Any, dict[str, Any]], None] | None = field(default=None, kw_only=True)
    #: Files that the result is sure to have, so that a clash is told before the work starts.
    writes: tuple[str, ...] = field(default=("report.html",), kw_only=True)

    #: Whether the result is added to its folder, beside any result that is already there. Otherwise
    #: it replaces the earlier result.
    adds_to_folder: bool = field(default=False, kw_only=True)

    def check(self, given: dict[str, Any]) -> None:
        for name in given:
            check_choice("setting", name, names(self.options))
        check_all(self.options, given)
        if missing := [o for o in self.options if o.required and o.name not in given]:
            raise InputError(
                f"{self.command} needs {missing[0].typed_as or 'a ' + missing[0].label.lower()}."
                f" {missing[0].help}"
            )


@dataclass(frozen=True)
class Analysis(Task):
    """A task whose result is a `Fit` of its `kind`."""

    kind: str
    #: A fit's `Picture`s, given the intervals' probability.
    pictures: Callable[[Any, float], Iterable[Any]]
    #: The `Block`s that open a fit's methods section.
    methods: Callable[[Any], list[Any]]
    #: Sentences on how a fit was computed, beyond those on the sampler.
    computation_notes: Callable[[Any], list[str]] = lambda fit: []
    #: The main finding of a `Record`, in place of the usual words about E or the first estimates.
    verdict: Callable[[Any, float], list[str]] | None = None
    #: The table of data for a fit's report, in place of the stored table.
    data: Callable[[Any], Any] | None = None
    #: The names and captions of further tables of estimates.
    tables: tuple[tuple[str, str], ...] = ()
    #: Makes a fit's prior predictions, if they are too large to store.
    prior_predictions: Callable[[Any], Any] | None = None
    #: Whether all a fit's groups are one posterior, whose draws must stay together.
    joint: bool = False
    #: Whether the analysis rests on data, and not on printed estimates.
    from_raw_data: bool = True

    def __post_init__(self) -> None:
        tables = (f"{name}.csv" for name, _ in self.tables)
        object.__setattr__(self, "writes", ("fit.nc", "report.html", "summary.csv", *tables))


@cache
def tasks() -> dict[str, Task]:
    """The task of each folder in `_FOLDERS`, by its command."""
    descriptions = [import_module(f"shrimpbayes.{folder}").DESCRIPTION for folder in _FOLDERS]
    return {task.command: task for task in descriptions}


def analysis_of(kind: str) -> Analysis:
    known = {task.kind: task for task in tasks().values() if isinstance(task, Analysis)}
    if kind not in known:
        raise InputError(f'This shrimpbayes knows no "{kind}" fits. Upgrade it to open this one.')
    return known[kind]
