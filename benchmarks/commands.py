"""Running a whole command, and measuring its time and memory."""

import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import psutil

#: The seconds that a quick user takes over the form.
_FILLING_IN = 6


def flags(options: Mapping[str, Any]) -> list[Any]:
    return [
        word
        for name, value in options.items()
        for word in (f"--{name.replace('_', '-')}", *np.atleast_1d(value))
    ]


def _held(process: psutil.Process) -> float:
    """The MB of memory that a process and its children hold."""
    held = [member.memory_full_info() for member in (process, *process.children(True))]
    return float(sum(getattr(info, "pss", info.rss) for info in held) / 1e6)


def measure(
    arguments: list[Any], python: str = sys.executable, **environment: str
) -> tuple[float, float]:
    """Seconds from start to exit, and the most MB held by the process and its children."""
    start = time.perf_counter()
    memory = 0.0
    command = [python, "-P", "-m", "shrimpbayes", *map(str, arguments)]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = psutil.Popen(command, env=os.environ | environment, **quiet)
    while True:
        try:
            if process.wait(0.4):
                raise RuntimeError(f"{command} failed")
            return time.perf_counter() - start, memory
        except psutil.TimeoutExpired:
            with contextlib.suppress(psutil.Error):
                memory = max(memory, _held(process))


def measure_page(file: Path, arguments: list[Any], out: Path, python: str) -> tuple[float, float]:
    """From pressing Fit to the report, once the form has been open for a while.

    `arguments` are flags whose fields have their names. The result is copied to `out`.
    """
    from playwright.sync_api import sync_playwright

    pieces = (
        piece.partition(" ") for piece in f" {' '.join(map(str, arguments))}".split(" --")[1:]
    )
    fields = {name.replace("-", "_"): text for name, _, text in pieces}
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        command = [python, "-P", "-m", "shrimpbayes", "app", "--no-browser", "--port", "0"]
        server = psutil.Popen([*command, "--folder", folder], stdout=subprocess.PIPE, text=True)
        address = server.stdout.readline().split()[-1]
        memory = 0.0
        origin = address.partition("/?")[0]
        page = playwright.request.new_context(
            base_url=origin, extra_http_headers={"Origin": origin}
        )
        page.get(address)  # its token becomes a cookie
        upload: Any = {"name": file.name, "mimeType": "text/csv", "buffer": file.read_bytes()}
        page.post("/new", multipart={"file": upload, **fields})
        time.sleep(_FILLING_IN)
        start = time.perf_counter()
        shown = page.post("/work/1", form={"start": "yes"}).text()
        while 'id="stages"' in shown:
            time.sleep(0.3)
            with contextlib.suppress(psutil.Error):
                memory = max(memory, _held(server))
            shown = page.get("/work/1").text()
        seconds = time.perf_counter() - start
        server.terminate()
        server.wait()
        shutil.copytree(Path(folder, "1", "result"), out, dirs_exist_ok=True)
    return seconds, memory
