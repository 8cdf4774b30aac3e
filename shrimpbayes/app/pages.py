"""The page's addresses, and what each does."""

import io
import zipfile
from base64 import b64encode
from contextlib import suppress
from dataclasses import replace
from importlib import resources
from pathlib import Path
from typing import Any

import pandas as pd
from flask import (
    Blueprint,
    Response,
    abort,
    current_app,
    redirect,
    render_template,
    request,
    send_file,
    url_for,
)
from markupsafe import Markup

from shrimpbayes.app import earlier, manual, runs, settings
from shrimpbayes.app.field_help import field_help
from shrimpbayes.app.forms import FormView
from shrimpbayes.app.job_folders import INPUTS, RESULT, SETTINGS, Form, Job, Workspace
from shrimpbayes.app.labels import without_flags
from shrimpbayes.catalogue import Task, tasks
from shrimpbayes.errors import InputError
from shrimpbayes.options import flag_of, names
from shrimpbayes.reading.records.given import table_kind
from shrimpbayes.report.drawing import as_svg
from shrimpbayes.report.names import file_name
from shrimpbayes.report.readable import readable
from shrimpbayes.settings_files import examples, read_settings

pages = Blueprint("pages", __name__)
COMPARE = "compare"


def _runner() -> runs.Runner:
    runner: runs.Runner = current_app.extensions["runner"]
    return runner


def _workspace() -> Workspace:
    return _runner().workspace


def _job(number: int) -> Job:
    return _workspace().job(number) or abort(404, "There is no such piece of work.")


def _task(command: str) -> Task:
    return settings.offered_tasks().get(command) or abort(404, "There is no such analysis.")


def _open(job: Job) -> Any:
    return redirect(url_for(".show", number=job.number), 303)


def _examples() -> dict[str, tuple[Path, str]]:
    stored = {path: read_settings(path) for path in sorted((examples() / "models").glob("*.toml"))}
    return {
        path.stem: (path, example["name"])
        for path, example in stored.items()
        if "command" in example
    }


def _other_examples() -> dict[str, Path]:
    """One for each of the other analyses, by its command."""
    return {path.stem: path for path in (examples() / "models" / "others").glob("*.toml")}


@pages.app_template_filter("title_of")
def _title_of(command: str) -> str:
    return (
        settings.offered_tasks()[command].title
        if command in settings.offered_tasks()
        else "Comparison"
    )


@pages.app_template_filter("svg")
def _svg(picture: Any) -> str:
    return "data:image/svg+xml;base64," + b64encode(as_svg(picture)).decode()


@pages.get("/report.css")
def report_style() -> Response:
    style = resources.files("shrimpbayes.report").joinpath("report.css")
    return Response(style.read_bytes(), mimetype="text/css")


@pages.get("/help/")
def help_index() -> str:
    return render_template(
        "help.html", tasks=settings.offered_tasks().values(), titles=manual.titles()
    )


@pages.get("/help/fields/<command>")
def help_on(command: str) -> str:
    task = _task(command)
    page, anchor = manual.section_on(command)
    groups: dict[str, list[Any]] = {"Main fields": [], "Expert settings": [], "Reading a file": []}
    for option in task.options:
        main = option.basic or option.required or option.ranges or option.kind == "file"
        group = "Reading a file" if settings.is_answer(option) else "Expert settings"
        groups["Main fields" if main else group].append(field_help(option, task))
    link = url_for(".help_page", name=page, _anchor=anchor)
    return render_template("help.html", task=task, groups=groups, manual=link)


@pages.get("/help/<name>")
def help_page(name: str) -> str:
    path = manual.pages().get(name) or abort(404, "The manual has no such page.")
    return render_template("help.html", body=manual.page_html(path))


@pages.get("/")
def home(error: str = "") -> str:
    main, *others = tasks().values()
    workspace = _workspace()
    jobs = [job for job in workspace.jobs() if not job.form.origin]
    deleted = workspace.jobs(True)
    return render_template(
        "home.html",
        main=main,
        others=others,
        examples=_examples(),
        other_examples=_other_examples(),
        jobs=jobs,
        names=workspace.names(),
        comparable=[job.number for job in jobs if earlier.comparable(job)],
        deleted=deleted,
        undo=next(
            (job for job in deleted if job.number == request.args.get("deleted", type=int)), None
        ),
        error=error,
    )


def _take_files(job: Job, task: Task) -> None:
    for name in (option.name for option in task.options if option.kind == "file"):
        upload = request.files.get(name)
        removed = request.form.get("remove") == name
        if name in job.form.files and (removed or (upload and upload.filename)):
            settings.forget_answers(job.form, task, name)
        if upload and upload.filename:
            job.add_file(name, upload.filename, upload.stream)
        elif removed:
            job.remove_file(name)


def _place_table(job: Job, task: Task) -> None:
    """Move a table of catches or tags that was dropped on the first page to its own field."""
    if set(job.form.files) != {"file"}:
        return
    path = job.folder / job.form.files["file"]
    with suppress(InputError):  # the form says why it cannot be opened
        kind = table_kind(path)
        if kind in names(task.options):
            with path.open("rb") as content:
                job.add_file(str(kind), path.name, content)
            job.remove_file("file")


def _from_form() -> Job:
    if example := request.form.get("example"):
        paths = {key: path for key, (path, _) in _examples().items()} | _other_examples()
        path = paths.get(example) or abort(404, "There is no such example.")
        return settings.from_example(_workspace(), path)
    task = _task(request.form.get("command", next(iter(tasks()))))
    job = _workspace().new(Form(task.command))
    settings.take_form(job, task, request.form)
    _take_files(job, task)
    _place_table(job, task)
    job.save()
    return job


@pages.post("/new")
def new() -> Any:
    with _runner().lock:
        if request.files:
            return _open(_from_form())
        return _open(_workspace().untouched(repr(sorted(request.form.items())), _from_form))


@pages.post("/compare")
def compare() -> Any:
    chosen = [_job(number) for number in dict.fromkeys(request.form.getlist("fit", int))]
    if not chosen or not all(job.fit for job in chosen):
        return home("Tick the finished fits that you want to compare."), 400
    job_names = _workspace().names()
    titles = [job_names.get(member.number, member.name) for member in chosen]
    members = {f"{earlier.MEMBER}:{member.number}": "yes" for member in chosen}
    job = _workspace().new(Form(COMPARE, title=", ".join(titles), texts=members))
    files = [settings.copy_fit(job, member, str(member.number)) for member in chosen]
    ticked = [
        flag_of(name) for name in ("one_species", "shared_m", "sensitivity") if name in request.form
    ]
    _runner().start(job, [COMPARE, *files, *ticked, *(f"--name={title}" for title in titles)])
    return _open(job)


def _form(job: Job, error: InputError | None) -> str:
    task = _task(job.form.command)
    _runner().load_ahead()
    return render_template(
        "form.html",
        job=job,
        view=FormView(job, task, _workspace(), error),
        help=url_for(".help_on", command=task.command),
        plain=lambda text: without_flags(text, task.command),
    )


def _report(job: Job) -> str:
    """The job's report as HTML. It is safe to show, since users' text is escaped in it."""
    path = job.folder / RESULT / "report.html"
    return (
        without_flags(path.read_text(encoding="utf-8"), job.form.command) if path.is_file() else ""
    )


def _result(job: Job) -> str:
    folder = job.folder / RESULT
    command = job.form.command
    jobs = _workspace().jobs()
    body = _report(job).partition("<body>")[2].rpartition("</body>")[0]
    figures = {
        path.stem: "data:image/png;base64," + b64encode(path.read_bytes()).decode()
        for path in ([] if body else sorted(folder.glob("figures/*.png")))
    }
    table = []
    printed = without_flags(runs.printed_output(job), command)
    task = settings.offered_tasks().get(command)
    if task and task.adds_to_folder:
        cells = readable(pd.read_csv(folder / task.writes[0]))
        table = [list(cells), *cells.to_numpy()]
        printed = printed.partition("\n\n")[2]
        printed = printed.rpartition("Wrote ")[0]
    return render_template(
        "result.html",
        job=job,
        report=Markup(body),
        table=table,
        printed=printed,
        figures=figures,
        following=[
            next_task
            for next_task in settings.FOLLOWING
            if earlier.can_follow(job, next_task.options[0], jobs)
        ],
    )


@pages.get("/work/<int:number>")
def show(number: int) -> str:
    job = _job(number)
    failure = runs.failure(job) if job.form.state == "failed" else ""
    if job.form.state == "done":
        return _result(job)
    if job.editable and job.form.command != COMPARE:
        return _form(job, InputError(failure) if failure else None)
    task = settings.offered_tasks().get(job.form.command)
    return render_template(
        "running.html",
        job=job,
        purpose=task.help.splitlines()[0] if task else "",
        stages=[without_flags(stage, job.form.command) for stage in runs.stages(job)],
        failure=without_flags(failure, job.form.command),
    )


@pages.post("/work/<int:number>")
def change(number: int) -> Any:
    with _runner().lock:
        job = _job(number)
        if not job.editable:
            return _open(job)
        task = _task(job.form.command)
        job.form.state = "draft"
        job.form.origin = ""
        settings.take_form(job, task, request.form)
        _take_files(job, task)
        job.save()
        if "start" in request.form:
            try:
                settings.write_settings(job, task, _workspace())
            except InputError as error:
                return _form(job, error)
            _runner().start(job, [task.command, SETTINGS])
    return _open(job)


@pages.post("/work/<int:number>/stop")
def stop(number: int) -> Any:
    job = _job(number)
    _runner().stop(job)
    return _open(job)


@pages.post("/work/<int:number>/again")
def again(number: int) -> Any:
    job = _job(number)
    _task(job.form.command)  # refuses a command that has no form
    with _runner().lock:
        return _open(_workspace().untouched(f"again {number}", lambda: _workspace().copy(job)))


def _amend(number: int, **changes: Any) -> None:
    with _runner().lock:
        job = _job(number)
        job.form = replace(job.form, **changes)
        job.save()


@pages.post("/work/<int:number>/rename")
def rename(number: int) -> Any:
    _amend(number, label=" ".join(request.form.get("label", "").split())[:200])
    return redirect(url_for(".home", _anchor="earlier"), 303)


@pages.post("/work/<int:number>/delete")
def delete(number: int) -> Any:
    _runner().stop(_job(number))
    _amend(number, deleted=True)
    return redirect(url_for(".home", deleted=number), 303)


@pages.post("/work/<int:number>/restore")
def restore(number: int) -> Any:
    _amend(number, deleted=False)
    return redirect(url_for(".home", _anchor="earlier"), 303)


@pages.get("/work/<int:number>/download")
def download(number: int) -> Response:
    job = _job(number)
    packed = io.BytesIO()
    if job.form.state != "done":
        abort(404, "This has no result yet.")
    roots = {job.folder / RESULT: "**/*", job.folder: f"{INPUTS}/**/*"}
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for root, pattern in (*roots.items(), (job.folder, SETTINGS)):
            for path in sorted(root.glob(pattern)):
                if path == job.folder / RESULT / "report.html":
                    archive.writestr(path.name, _report(job))
                elif path.is_file() and not path.name.startswith("."):
                    archive.write(path, path.relative_to(root).as_posix())
    packed.seek(0)
    return send_file(packed, as_attachment=True, download_name=f"{file_name(job.name)}.zip")
