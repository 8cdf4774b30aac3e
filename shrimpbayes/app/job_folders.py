"""The page's folder: a numbered job for each piece of work, with its inputs and its result."""

import json
import re
import shutil
from collections import Counter
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import IO, Literal

from shrimpbayes.report.names import file_name
from shrimpbayes.results.files import whole_file

State = Literal["draft", "waiting", "running", "stopped", "failed", "done"]
SETTINGS = "settings.toml"
INPUTS = "inputs"
RESULT = "result"
#: The permissions of a folder that only its owner can open.
_PRIVATE = 0o700


@dataclass
class Form:
    """All that the user has said, as it was typed, so that a slip stays in view to be mended."""

    command: str
    created: str = field(default_factory=lambda: f"{datetime.now():%Y-%m-%d %H:%M}")
    state: State = "draft"
    #: By option: its text; its file, within the job's folder; and the job that made its fit.
    texts: dict[str, str] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    fits: dict[str, int] = field(default_factory=dict)
    #: By file and heading, the option that names the column.
    roles: dict[str, dict[str, str]] = field(default_factory=dict)
    #: What each code in the column of sexes means.
    codes: dict[str, str] = field(default_factory=dict)
    #: What stands for its name, if the user gives none.
    title: str = ""
    #: The name that the user gave the job afterwards.
    label: str = ""
    deleted: bool = False
    #: The click that made the job, for as long as the user has changed nothing.
    origin: str = ""


@dataclass
class Job:
    folder: Path
    form: Form

    @property
    def number(self) -> int:
        return int(self.folder.name)

    @property
    def name(self) -> str:
        form = self.form
        name = form.label or form.texts.get("name") or form.title or form.texts.get("species")
        return name or "Untitled"

    @property
    def fit(self) -> Path | None:
        path = self.folder / RESULT / "fit.nc"
        return path if self.form.state == "done" and path.is_file() else None

    @property
    def editable(self) -> bool:
        return self.form.state in ("draft", "stopped", "failed")

    def save(self) -> None:
        with whole_file(self.folder / "form.json") as partial:
            partial.write_text(json.dumps(asdict(self.form), indent=1), encoding="utf-8")

    def add_file(self, option: str, name: str, content: IO[bytes]) -> None:
        """Keep an upload under a name of our own making, whatever it was called."""
        stem, dot, ending = re.split(r"[/\\]", name)[-1].rpartition(".")
        if not dot:
            stem = ending
            ending = ""
        ending = ending.lower()
        # A table must not pass for a settings file, which could name other files.
        ending = ending if re.fullmatch(r"[a-z]{1,5}", ending) and ending != "toml" else "txt"
        stored = f"{INPUTS}/{option}/{file_name(stem)}.{ending}"
        path = self.folder / stored
        with whole_file(self.folder / "upload") as partial, partial.open("wb") as target:
            shutil.copyfileobj(content, target)
        self.remove_file(option)  # only now that the new file is whole
        path.parent.mkdir(parents=True)
        (self.folder / "upload").replace(path)
        self.form.files[option] = stored
        if option == "file" or not self.form.title:
            self.form.title = stem[:200]

    def remove_file(self, option: str) -> None:
        shutil.rmtree(self.folder / INPUTS / option, ignore_errors=True)
        self.form.files.pop(option, None)
        self.form.roles.pop(option, None)


@dataclass(frozen=True)
class Workspace:
    folder: Path

    def _numbers(self) -> list[int]:
        return sorted(int(path.name) for path in self.folder.iterdir() if path.name.isdecimal())

    def _new_folder(self) -> Path:
        for number in count(max(self._numbers(), default=0) + 1):
            try:
                (self.folder / str(number)).mkdir(mode=_PRIVATE)
            except FileExistsError:
                continue
            break
        return self.folder / str(number)

    def new(self, form: Form) -> Job:
        job = Job(self._new_folder(), form)
        job.save()
        return job

    def close_to_others(self) -> list[Path]:
        """Make each job's folder private. Returns those whose permissions cannot be changed."""
        still_open = []
        for job in (*self.jobs(), *self.jobs(deleted=True)):
            try:
                job.folder.chmod(_PRIVATE)
            except OSError:
                still_open.append(job.folder)
        return still_open

    def job(self, number: int) -> Job | None:
        folder = self.folder / str(number)
        try:
            stored = json.loads((folder / "form.json").read_text(encoding="utf-8"))
            return Job(folder, Form(**stored))
        except (OSError, ValueError, TypeError):
            return None

    def jobs(self, deleted: bool = False) -> list[Job]:
        """The jobs, with the newest first."""
        jobs = filter(None, map(self.job, reversed(self._numbers())))
        return [job for job in jobs if job.form.deleted == deleted]

    def names(self) -> dict[int, str]:
        """Each job's name, by number. Jobs of one kind that share a name get their numbers too."""
        jobs = [job for job in self.jobs() if not job.form.origin]
        shared = Counter((job.name, job.form.command if not job.fit else "") for job in jobs)
        return {
            job.number: f"{job.name} (no. {job.number})"
            if shared[job.name, job.form.command if not job.fit else ""] > 1
            else job.name
            for job in jobs
        }

    def untouched(self, origin: str, make: Callable[[], Job]) -> Job:
        """The draft that the same click made before, if it is unchanged; else a new one."""
        job = next((job for job in self.jobs() if job.form.origin == origin), None)
        if job is None:
            job = make()
            job.form.origin = origin
            job.save()
        return job

    def copy(self, job: Job) -> Job:
        """A draft with the same inputs and settings, so that the first keeps its result."""
        copied = {
            key: value
            for key, value in asdict(job.form).items()
            if key not in ("created", "state", "label")
        }
        new = Job(self._new_folder(), Form(**copied))
        if (job.folder / INPUTS).is_dir():
            shutil.copytree(job.folder / INPUTS, new.folder / INPUTS)
        new.save()  # last, so that a copy which was cut short is no job
        return new
