"""Which earlier work can serve an option, or a comparison."""

import csv
from functools import lru_cache
from hashlib import sha256
from pathlib import Path

from shrimpbayes.app import settings
from shrimpbayes.app.job_folders import RESULT, Job
from shrimpbayes.catalogue import tasks
from shrimpbayes.options import Option

#: The name under which a comparison's form keeps the fits that it compares.
MEMBER = "member"


def _parameters(job: Job) -> set[str]:
    try:
        with (job.folder / RESULT / "summary.csv").open(encoding="utf-8-sig") as file:
            return {row.get("parameter", "") for row in csv.DictReader(file)}
    except OSError:
        return set()


def _kind(job: Job) -> str:
    """The kind of a job's fit. A review keeps a copy of the fit that it checked."""
    command = "fit" if job.form.command == "review" else job.form.command
    return getattr(tasks().get(command), "kind", "")


def serves(job: Job, option: Option) -> bool:
    """Whether a job's fit is of the kind, and has a parameter, that the option needs."""
    if not job.fit or (option.kinds and _kind(job) not in option.kinds):
        return False
    return not option.needs or bool(_parameters(job) & set(option.needs))


def comparable(job: Job) -> bool:
    """Whether a job has a fit that estimates E."""
    return bool(job.fit) and "E" in _parameters(job)


@lru_cache(maxsize=256)
def _digest(path: Path) -> str:
    """A file's hash. It is cached, as the inputs of finished work never change."""
    return sha256(path.read_bytes()).hexdigest() if path.is_file() else ""


def _lengths(job: Job) -> str:
    return _digest(job.folder / job.form.files["file"]) if "file" in job.form.files else ""


def rivals(job: Job, jobs: list[Job]) -> list[Job]:
    """The fits of the same file of lengths as this job, itself included."""
    return [
        other for other in jobs if other.fit and _lengths(job) and _lengths(other) == _lengths(job)
    ]


def for_folders(job: Job, option: Option, jobs: list[Job]) -> list[Job]:
    """The work to offer: rival fits if the option takes fits, else what came of the job's fit."""
    if option.kinds:
        fits = [other for other in jobs if serves(other, option)]
        picked = [other for other in fits if other.number in settings.ticked_jobs(job.form, option)]
        return rivals(picked[0], fits) if picked else [f for f in fits if len(rivals(f, fits)) > 1]
    fit = job.form.fits.get("fit")
    return [
        other
        for other in jobs
        if other.form.state == "done"
        and (
            other.form.texts.get(f"{MEMBER}:{fit}")
            or (other.form.command in ("advise", "review") and other.form.fits.get("fit") == fit)
        )
    ]


def can_follow(job: Job, option: Option, jobs: list[Job]) -> bool:
    """Whether a task whose first option is this can start from the job."""
    if option.kind == "folders":
        return serves(job, option) and len(rivals(job, jobs)) > 1
    return serves(job, option)
