"""What a job's form shows: its fields, its sheets, and any question from the reader."""

import logging
from dataclasses import dataclass, field, replace

from shrimpbayes.app import controls, earlier, settings
from shrimpbayes.app.controls import Box, Choices, Control, UnfinishedError
from shrimpbayes.app.field_help import field_help
from shrimpbayes.app.job_folders import Job, Workspace
from shrimpbayes.app.labels import by_flag, without_flags
from shrimpbayes.app.sheets import Sheet, head_of
from shrimpbayes.catalogue import Task
from shrimpbayes.errors import InputError
from shrimpbayes.options import Option
from shrimpbayes.report.preview import Preview
from shrimpbayes.results.quantities import QUANTITIES, symbol
from shrimpbayes.sources import BY_PERIOD

_SEXES = [("F", "female"), ("M", "male"), ("U", "unsexed")]


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    help: str
    boxes: list[Box]
    typed: list[str]
    #: "lines", "ticks", "season" or "many", for a field that is drawn in a special way.
    style: str = ""
    suggestions: list[str] = field(default_factory=list)
    #: What is wrong with the field's value; or what was understood, or is known, in words.
    problem: str = ""
    unfinished: bool = False
    echo: str = ""

    @property
    def filled(self) -> bool:
        return any(self.typed)


@dataclass(frozen=True)
class Upload:
    option: Option
    #: The file's name, if there is one, and its head, if it opens.
    name: str
    sheet: Sheet | None
    #: By heading: the option that the user gave it, and what the reader made of it.
    roles: dict[str, str]
    fates: dict[str, str]
    choices: Choices
    problem: str


class FormView:
    def __init__(
        self, job: Job, task: Task, workspace: Workspace, error: InputError | None = None
    ) -> None:
        self.job = job
        self.task = task
        self.preview = Preview()
        self._jobs = workspace.jobs()
        self._names = workspace.names()
        options, self._problems = settings.located_settings(job, task)
        error = self._try(options | settings.chosen_fits(job, self._jobs)) or error
        flags = by_flag(task.options)
        asked = [flags[flag].name for flag in error.options if flag in flags] if error else []
        self.question = without_flags(str(error), task.command) if error else ""
        self.uploads = {o.name: self._upload(o) for o in task.options if o.kind == "file"}
        self.answers = list[Field]()
        self.basic = list[Field]()
        self.expert = list[Field]()
        #: By file, the answers that were given about it.
        self.answered = {name: list[Field]() for name in self.uploads}
        self.ranges = [(option, self._ranges(option)) for option in task.options if option.ranges]
        for option in (option for option in task.options if option.kind != "file"):
            self._place(option, option.name in asked)
        shown = [self.answers, *self.answered.values(), self.basic, self.expert]
        shown += [fields for _, fields in self.ranges]
        self.troubled = [
            entry for fields in shown for entry in fields if entry.name in self._problems
        ]

    def _try(self, options: dict[str, object]) -> InputError | None:
        """Fill the preview from the fields that could be read."""
        needed = [option.name for option in self.task.options if option.required]
        ready = self.job.form.fits or needed
        try:
            if self.task.preview and (
                self.job.form.files or (ready and all(name in options for name in needed))
            ):
                self.task.preview(self.preview, options)
        except InputError as error:
            return error
        except Exception as error:  # the form must stay, or what caused this could not be undone
            logging.getLogger(__name__).exception("A preview failed.")
            return InputError(
                f"These inputs could not be previewed ({error}). Undo your last change."
            )
        return None

    def _place(self, option: Option, asked: bool) -> None:
        """Put an option's fields in their section.

        One that the reader asks for comes into sight.
        """
        fields = self._fields(option)
        filled = any(entry.filled for entry in fields)
        if asked and filled and not option.ranges:
            fields[0] = replace(fields[0], problem=fields[0].problem or self.question)
        attached = option.of in self.job.form.files
        table = option.of if attached else next(iter(self.job.form.files), None)
        if option.of != "file" and not attached:
            return
        if (option.basic or option.required) and not option.ranges:
            self.basic += fields
        elif asked and not all(entry.filled for entry in fields) and not option.ranges:
            self.answers += fields
        elif filled and settings.is_answer(option) and table in self.answered:
            self.answered[table] += fields
        elif filled or option not in settings.roles_in(self.task, option.of):
            self.expert += fields

    def _field(self, control: Control, label: str, words: str) -> Field:
        texts = self.job.form.texts
        problem = self._problems.get(control.name)
        value = None if problem else control.value(texts)
        echo = "" if value is None else control.echo(value)
        return Field(
            control.name,
            label,
            words,
            control.boxes,
            control.typed(texts),
            {4: "season", 12: "many"}.get(len(control.boxes), ""),
            problem=without_flags(str(problem), self.task.command) if problem else "",
            unfinished=isinstance(problem, UnfinishedError),
            echo=echo or self.preview.hints.get(control.name, ""),
        )

    def _ranges(self, option: Option) -> list[Field]:
        meanings = {name: QUANTITIES[name].meaning for name in option.ranges}
        return [
            self._field(control, symbol(name), f"{meanings[name][0].upper()}{meanings[name][1:]}.")
            for name, control in controls.ranges_of(option).items()
        ]

    def _upload(self, option: Option) -> Upload:
        form = self.job.form
        stored = form.files.get(option.name, "")
        texts = form.texts
        sheet_option = "sheet" if option.name == "file" else f"{option.name}_sheet"
        account = self.preview.accounts.get(option.name, ())
        wanted = texts.get(sheet_option) or self.preview.sheet(option.name)
        sheet = None
        if stored:
            sheet = head_of(self.job.folder / stored, wanted, texts.get("encoding") or None)
        roles = settings.roles_in(self.task, option.name)
        return Upload(
            option,
            stored.rpartition("/")[2],
            sheet,
            form.roles.get(option.name, {}),
            {what[8:-1]: fate for _, what, fate in account if what.startswith('column "')},
            [
                (
                    o.name,
                    "leave out"
                    if settings.leaves_out(o)
                    else o.label.removeprefix("Column of ").partition(" (")[0],
                )
                for o in roles
            ],
            str(self._problems.get(f"role:{option.name}", "")),
        )

    def _choices(self, option: Option, sheet: Sheet | None) -> Choices | None:
        if option.kind == "switch":
            return [("yes", "yes"), ("no", "no")]
        if option.kind == "fit":
            fits = (job.number for job in self._jobs if earlier.serves(job, option))
            return [(str(number), self._names[number]) for number in fits]
        values = [str(choice) for choice in option.choices]
        if sheet and option.name.endswith("sheet"):
            values = [*sheet.names, "all"] if sheet.names else []
        elif sheet and option.kind == "filters":
            few = {name: cells for name, cells in sheet.values.items() if len(cells) > 1}
            values = [f"{name}={value}" for name, cells in few.items() for value in cells]
        elif sheet and option.metavar in ("HEADER", "COLUMN"):
            special = []
            if option.metavar == "COLUMN":
                special = ["year"]
            elif "none" in option.help:
                special = ["none"]
            values = list(dict.fromkeys([*filter(None, sheet.headers), *special]))
        return [(value, value) for value in values] or None

    def _sex_code_fields(self) -> list[Field]:
        """A field for each code in the tables' columns of sexes."""
        codes = []
        for file, table in self.uploads.items():
            if table.sheet and file not in BY_PERIOD:
                named = (
                    header for header, role in table.roles.items() if role.endswith("sex_column")
                )
                codes += table.sheet.sex_codes(next(named, None))
        fields = []
        for code in dict.fromkeys(codes):
            box = Box(f"code:{code}", choices=_SEXES)
            typed = self.job.form.codes.get(code, "")
            fields.append(Field(box.name, f"Sex code {code}", "", [box], [typed]))
        return fields

    def _fields(self, option: Option) -> list[Field]:
        form = self.job.form
        upload = self.uploads.get(option.of)
        sheet = upload.sheet if upload else None
        if option.name == settings.CODES:
            return self._sex_code_fields()
        if option.name.endswith("sheet") and sheet and not sheet.names:
            return []
        explained = field_help(option, self.task)
        if option.kind == "folders":
            return [self._ticks(option, explained.meaning)]
        entry = self._field(
            controls.control_of(option, form.texts), option.label, explained.meaning
        )
        if option.kind == "fit":
            entry = replace(entry, typed=[str(form.fits.get(option.name, ""))])
        if (choices := self._choices(option, sheet)) is not None:
            if entry.filled and entry.typed[0] not in dict(choices) and option.kind != "fit":
                choices.append((entry.typed[0], entry.typed[0]))
            words = "" if choices else " You have no finished fit that can serve here."
            return [
                replace(entry, boxes=[Box(option.name, choices=choices)], help=entry.help + words)
            ]
        if entry.style != "season" and not option.ranges and explained.example:
            entry = replace(entry, help=f"{entry.help} Example: {explained.example}.")
        lines = option.kind in ("texts", "pairs", "filters") and len(entry.boxes) == 1
        suggestions = option.suggestions() if option.suggestions else []
        return [replace(entry, style="lines" if lines else entry.style, suggestions=suggestions)]

    def _ticks(self, option: Option, words: str) -> Field:
        jobs = earlier.for_folders(self.job, option, self._jobs)
        offered = settings.offered_tasks()
        boxes = []
        for job in jobs:
            what = offered[job.form.command].title if job.form.command in offered else "Comparison"
            name = self._names[job.number]
            boxes.append(
                Box(f"{option.name}:{job.number}", name if option.kinds else f"{what}: {name}")
            )
        typed = [self.job.form.texts.get(box.name, "") for box in boxes]
        return Field(
            option.name, option.label, words if jobs else "There are none.", boxes, typed, "ticks"
        )
