"""Between a job's form and the settings that its command takes."""

import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from shrimpbayes.advice import ADVISE
from shrimpbayes.advice.forecast import FORECAST
from shrimpbayes.app import controls
from shrimpbayes.app.job_folders import INPUTS, RESULT, SETTINGS, Form, Job, Workspace
from shrimpbayes.catalogue import Task, tasks
from shrimpbayes.checks import COMPARE_MODELS, SENSITIVITY
from shrimpbayes.checks.review import REVIEW
from shrimpbayes.errors import InputError
from shrimpbayes.options import Option, names
from shrimpbayes.paper import MANUSCRIPT
from shrimpbayes.planning import PLAN
from shrimpbayes.reading.options import READ_OPTIONS
from shrimpbayes.reading.records.options import SHARED
from shrimpbayes.report.names import file_name
from shrimpbayes.settings_files import FORMAT_VERSION, read_settings, resolve_paths

CODES = "sex_codes"
#: What a user can go on to from a fit.
FOLLOWING = ADVISE, FORECAST, PLAN, REVIEW, SENSITIVITY, COMPARE_MODELS, MANUSCRIPT
#: Options of the reader that are choices about the stock, and no answers about one file.
_OF_THE_STOCK = ("pool_sexes", "share_unsexed", "year_starts")
#: By control: what is wrong with what was typed.
Problems = dict[str, InputError]


def offered_tasks() -> dict[str, Task]:
    return tasks() | {task.command: task for task in FOLLOWING}


def leaves_out(option: Option) -> bool:
    return option.name.endswith("ignore_columns")


def roles_in(task: Task, file: str) -> list[Option]:
    """The options that name a column of one of the task's files."""
    return [o for o in task.options if o.name.endswith(("_column", "_columns")) and o.of == file]


def is_answer(option: Option) -> bool:
    """Whether an option says how its file is to be read."""
    return option.of != "file" or option.name in {*READ_OPTIONS, "weight_unit"} - {*_OF_THE_STOCK}


def forget_answers(form: Form, task: Task, file: str) -> None:
    """Drop the answers about a file that is gone, and those that all the tables share."""
    for option in filter(is_answer, task.options):
        if option.of == file or option.name in SHARED:
            form.texts.pop(option.name, None)
    form.codes.clear()


def in_boxes(form: Form, task: Task) -> dict[str, str]:
    """The form's texts, with every whole value spread over its boxes."""
    for option in task.options:
        controls.spread_out(option, form.texts)
    return form.texts


def take_form(job: Job, task: Task, posted: Mapping[str, str]) -> None:
    """Keep what was posted, and leave all else. No text ever stands for a file."""
    form = job.form
    options = {option.name: option for option in task.options}
    in_boxes(form, task)
    for key, value in posted.items():
        kind, _, detail = key.partition(":")
        file, _, header = detail.partition(":")
        if kind == "code":
            form.codes[detail] = value
        elif kind == "role" and value in ("", *names(roles_in(task, file))):
            form.roles.setdefault(file, {})[header] = value
        elif kind in options and options[kind].kind == "fit":
            form.fits.pop(kind, None)
            form.fits |= {kind: int(value)} if value.strip().isdecimal() else {}
        elif kind in options and options[kind].kind != "file":
            form.texts[key] = value.strip()
    in_boxes(form, task)
    for option in task.options:  # an answer to a question about a column becomes its role
        if option in roles_in(task, option.of) and form.texts.get(option.name, "none") != "none":
            header = form.texts.pop(option.name)
            roles = form.roles.setdefault(option.of, {})
            if header and not leaves_out(option):
                roles |= {other: "" for other, role in roles.items() if role == option.name}
            roles |= {header: option.name} if header else {}


def _typed_value(option: Option, texts: Mapping[str, str], problems: Problems) -> Any:
    def value(control: controls.Control) -> Any:
        try:
            return control.value(texts)
        except InputError as error:
            problems[control.name] = error
            return None

    whole = value(controls.control_of(option, texts))
    ranges = {name: value(control) for name, control in controls.ranges_of(option).items()}
    if ranges := {name: prior for name, prior in ranges.items() if prior}:
        return ranges | (whole or {})
    return whole


def settings_of(job: Job, task: Task) -> tuple[dict[str, Any], Problems]:
    """The options that could be read, with files named from the job's folder; and the others."""
    form = job.form
    options = dict[str, Any]()
    problems = Problems()
    texts = in_boxes(form, task)
    for option in (
        declared for declared in task.options if declared.kind not in ("file", "fit", "folders")
    ):
        if (value := _typed_value(option, texts, problems)) is not None:
            options[option.name] = value
    for file, roles in form.roles.items():
        for option in roles_in(task, file):
            headers = [header for header, role in roles.items() if role == option.name]
            if len(headers) > 1 and not leaves_out(option):
                problems[f"role:{file}"] = InputError(
                    f'"{headers[0]}" and "{headers[1]}" have one role. Change one.'
                )
            elif headers:
                options[option.name] = headers if leaves_out(option) else headers[0]
    if codes := {code: sex for code, sex in form.codes.items() if sex}:
        options[CODES] = codes
    if "name" in names(task.options) and (form.label or form.title) and task.command in tasks():
        options.setdefault("name", form.label or form.title)
    return options | form.files, problems


def located_settings(job: Job, task: Task) -> tuple[dict[str, Any], Problems]:
    """What `settings_of` returns, with each file as its full path."""
    options, problems = settings_of(job, task)
    return resolve_paths(task, options, job.folder), problems


def chosen_fits(job: Job, fits: list[Job]) -> dict[str, Path]:
    """By option, the earlier fits that the user has picked."""
    paths = {earlier.number: earlier.fit for earlier in fits}
    chosen = {name: paths.get(number) for name, number in job.form.fits.items()}
    return {name: path for name, path in chosen.items() if path}


def ticked_jobs(form: Form, option: Option) -> list[int]:
    """The earlier work that was picked for an option that takes several."""
    keys = (key.partition(":") for key, text in form.texts.items() if text)
    return [int(number) for name, _, number in keys if name == option.name and number.isdecimal()]


def copy_fit(job: Job, source: Job | None, name: str) -> str:
    """Bring an earlier fit among the job's inputs, so that its download is whole."""
    if source is None or source.fit is None:
        raise InputError("That is not a finished fit. Choose another.")
    (job.folder / INPUTS).mkdir(exist_ok=True)
    shutil.copyfile(source.fit, job.folder / INPUTS / f"{name}.nc")
    return f"{INPUTS}/{name}.nc"


def _copy_results(job: Job, option: Option, workspace: Workspace) -> list[str]:
    """Copy each ticked result among the job's inputs, and return the copies' folders."""
    shutil.rmtree(job.folder / INPUTS / option.name, ignore_errors=True)
    job_names = workspace.names()
    copies = []
    for source in filter(None, map(workspace.job, ticked_jobs(job.form, option))):
        if source.form.state == "done" and source.number in job_names:
            copy = f"{INPUTS}/{option.name}/{source.number}/{file_name(job_names[source.number])}"
            shutil.copytree(source.folder / RESULT, job.folder / copy)
            job.form.title = job.form.title or source.name
            copies.append(copy)
    return copies


def write_settings(job: Job, task: Task, workspace: Workspace) -> None:
    settings, problems = settings_of(job, task)
    if problems:
        raise InputError("Some fields cannot be read. Mend those that are marked, and try again.")
    for name, number in job.form.fits.items():
        source = workspace.job(number)
        settings[name] = copy_fit(job, source, name)
        job.form.title = job.form.title or (source.name if source else "")
    for option in task.options:
        copies = _copy_results(job, option, workspace) if option.kind == "folders" else []
        if copies:
            settings[option.name] = copies
    task.check(settings)
    head = f"# The same numbers again: shrimpbayes {task.command} {SETTINGS} --out again\n"
    body = tomli_w.dumps({"format": FORMAT_VERSION, "command": task.command} | settings)
    (job.folder / SETTINGS).write_text(head + body, encoding="utf-8")


def _as_text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "; ".join(map(str, value)) if isinstance(value, list) else str(value)


def from_example(workspace: Workspace, path: Path) -> Job:
    stored = read_settings(path)
    task = tasks()[stored["command"]]
    job = workspace.new(Form(stored["command"]))
    for option in (option for option in task.options if option.name in stored):
        if option.kind == "file":
            with (path.parent / stored[option.name]).open("rb") as content:
                job.add_file(option.name, stored[option.name], content)
        elif isinstance(stored[option.name], dict):
            job.form.texts[option.name] = "\n".join(
                f"{name}={value}" for name, value in stored[option.name].items()
            )
        else:
            job.form.texts[option.name] = _as_text(stored[option.name])
    job.save()
    return job
