"""Running a job's command in a process of its own, which can be stopped at once."""

import json
import os
import re
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil

from shrimpbayes.app.job_folders import RESULT, Job, State, Workspace
from shrimpbayes.report.ownership import LISTING

_PROGRESS = "progress.txt"
_PRINTED = "printed.txt"
#: Two, so that a comparison need not wait for a long fit.
_AT_ONCE = 2


def _new_worker(*arguments: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "shrimpbayes.cli.worker", str(os.getpid()), *arguments],
        env=os.environ | {"PYTHONIOENCODING": "utf-8"},
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
    )


def _text(job: Job, name: str) -> str:
    path = job.folder / name
    return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""


def stages(job: Job) -> list[str]:
    """What the command has told of its progress."""
    return re.findall(r"^\[ *\d+ s\] (.*)", _text(job, _PROGRESS), re.MULTILINE)


def printed_output(job: Job) -> str:
    return _text(job, _PRINTED)


def failure(job: Job) -> str:
    """Why a job failed."""
    text = _text(job, _PROGRESS).strip()
    if errors := re.findall(r"^Error: (.*)", text, re.MULTILINE):
        return str(errors[-1])
    if "ModuleNotFoundError" in text or "ImportError" in text:
        return (
            "shrimpbayes could not be loaded. If its folder was moved or renamed, stop the page and"
            " start it again with: python run.py app"
        )
    if "Traceback" in text:
        return f"The work ended with an error: {text.splitlines()[-1][-300:]}"
    return f"The work ended unexpectedly, perhaps for want of memory: {text[-300:]}"


def _kill(process: subprocess.Popen[bytes]) -> None:
    with suppress(psutil.Error):
        for child in [*psutil.Process(process.pid).children(recursive=True)]:
            child.kill()
    process.kill()
    process.wait()


class Runner:
    """Starts and stops the jobs. `lock` guards every change to a job."""

    def __init__(self, workspace: Workspace, loads_ahead: bool = False) -> None:
        self._loads_ahead = loads_ahead
        self._spare: subprocess.Popen[bytes] | None = None
        self.workspace = workspace
        self.lock = threading.RLock()
        self._pool = ThreadPoolExecutor(_AT_ONCE)
        #: By job, its process, or a token while it waits.
        self._active: dict[int, object] = {}
        for job in workspace.jobs():
            if job.form.state in ("waiting", "running"):  # when the page was last closed
                self._enter_last(job)

    def _enter_last(self, job: Job) -> None:
        self._enter(job, "done" if (job.folder / RESULT / LISTING).exists() else "stopped")

    def _enter(self, job: Job, state: State) -> None:
        if stored := self.workspace.job(job.number):  # it may have been renamed meanwhile
            job.form.label = stored.form.label
            job.form.deleted = stored.form.deleted
        job.form.state = state
        job.save()

    def load_ahead(self) -> None:
        """Have a process ready for the next job, unless that would slow down one that runs."""
        with self.lock, suppress(OSError):
            if self._loads_ahead and not self._active and self._spare is None:
                self._spare = _new_worker("ahead")

    def _worker(self) -> subprocess.Popen[bytes]:
        spare = self._spare
        self._spare = None
        return spare if spare and spare.poll() is None else _new_worker()

    def start(self, job: Job, arguments: list[str]) -> None:
        """Run `shrimpbayes` with these arguments, in the job's folder."""
        with self.lock:
            (job.folder / _PROGRESS).unlink(missing_ok=True)
            token = object()
            self._active[job.number] = token
            self._enter(job, "waiting")
            self._pool.submit(self._run, job, arguments, token)

    def _run(self, job: Job, arguments: list[str], token: object) -> None:
        order = [str(job.folder), _PRINTED, _PROGRESS, [*arguments, "--out", RESULT, "--overwrite"]]
        with self.lock:
            if self._active.get(job.number) is not token:
                return
            try:
                (job.folder / _PRINTED).write_bytes(b"")
                process = self._worker()
                self._active[job.number] = process
            except OSError:
                self._enter(job, "failed")
                return
            with suppress(PermissionError):  # it is shown as waiting, and its end is still saved
                self._enter(job, "running")
        before_the_job = process.communicate(json.dumps(order).encode() + b"\n")[1]
        if process.returncode and not _text(job, _PROGRESS):
            with suppress(OSError):
                (job.folder / _PROGRESS).write_bytes(before_the_job)
        with self.lock:
            if self._active.get(job.number) is process:
                del self._active[job.number]
                self._enter(job, "failed" if process.returncode else "done")

    def stop(self, job: Job) -> None:
        with self.lock:
            if active := self._active.pop(job.number, None):
                if isinstance(active, subprocess.Popen):
                    _kill(active)
                self._enter(job, "stopped")
            elif job.form.state in ("waiting", "running"):  # it ended, but that could not be saved
                self._enter_last(job)

    def close(self) -> None:
        for job in filter(None, map(self.workspace.job, list(self._active))):
            self.stop(job)
        if self._spare:
            _kill(self._spare)
        self._pool.shutdown()
