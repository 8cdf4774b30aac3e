"""Serving the page, to this machine alone."""

import logging
import socket
import tempfile
import webbrowser
from collections.abc import Callable
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from flask import Flask, render_template
from waitress import create_server
from waitress.channel import HTTPChannel
from waitress.task import ErrorTask
from waitress.utilities import RequestEntityTooLarge
from werkzeug.exceptions import HTTPException

from shrimpbayes.app.guards import LOOPBACK, guard
from shrimpbayes.app.job_folders import Workspace
from shrimpbayes.app.pages import pages
from shrimpbayes.app.runs import Runner
from shrimpbayes.errors import InputError
from shrimpbayes.native.cache_folders import can_write
from shrimpbayes.reading.limits import FILE_BYTES

_USUAL_PORT = 8642
#: One file of the largest size, and the rest of its form.
_REQUEST_BYTES = FILE_BYTES + 2**20


def _refusal(error: HTTPException) -> tuple[str, int]:
    return render_template("refusal.html", error=error), error.code or 500


def create_app(runner: Runner) -> Flask:
    app = Flask("shrimpbayes.app")
    app.config["MAX_CONTENT_LENGTH"] = _REQUEST_BYTES
    app.extensions["runner"] = runner
    app.jinja_env.globals["most_bytes"] = FILE_BYTES
    guard(app)
    app.register_blueprint(pages)
    app.register_error_handler(HTTPException, _refusal)
    return app


class _Refusal(ErrorTask):
    """Our wording for a large upload, which Waitress refuses before the page sees it."""

    def execute(self) -> None:
        if isinstance(self.request.error, RequestEntityTooLarge):
            self.request.error = RequestEntityTooLarge(
                f"A file may have at most {FILE_BYTES // 2**20} MiB. Go back, and split it or keep"
                " fewer columns."
            )
        super().execute()


class _Channel(HTTPChannel):
    error_task_class = _Refusal


def _bound(port: int) -> socket.socket:
    """A socket that listens on the port.

    Waitress's own would set SO_REUSEADDR, with which Windows binds a port that is in use.
    """
    listener = socket.socket()
    try:
        listener.setsockopt(
            socket.SOL_SOCKET, getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR), 1
        )
        listener.bind((LOOPBACK, port))
        listener.listen()
    except OSError:
        listener.close()
        raise
    return listener


def listen(app: Flask, port: int | None) -> Any:
    """A server on the port asked for; or on the usual one if it is free, and else on any."""
    for candidate in (_USUAL_PORT, 0) if port is None else (port,):
        try:
            listener = _bound(candidate)
        except OSError as error:
            reason = error.strerror
            continue
        server = create_server(
            app, sockets=[listener], threads=6, max_request_body_size=_REQUEST_BYTES
        )
        server.channel_class = _Channel
        return server
    raise InputError(f"Cannot listen on port {candidate}: {reason}. Choose another --port.")


def _open_browser(address: str, private: Path) -> None:
    """Open the page through a file, since other users can see a program's arguments."""
    file = private / "open.html"
    file.write_text(
        f'<!DOCTYPE html><meta http-equiv="refresh" content="0; url={address}">'
        f'<title>shrimpbayes</title><a href="{address}">Open shrimpbayes</a>',
        encoding="utf-8",
    )
    webbrowser.open(file.as_uri())


def serve(folder: Path, port: int | None, browser: bool, tell: Callable[[str], None]) -> None:
    """Run until Ctrl-C."""
    folder = folder.resolve()
    if not can_write(folder / ".uploads"):
        raise InputError(f"Cannot write to {folder}. Choose another --folder.")
    try:
        lock = FileLock(folder / ".lock").acquire(timeout=0)
    except Timeout:
        raise InputError(
            f"The page is already running for {folder}. Use that one, or give another --folder."
        ) from None
    tempfile.tempdir = str(folder / ".uploads")  # where large uploads wait
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    workspace = Workspace(folder)
    with lock, tempfile.TemporaryDirectory() as private:
        runner = Runner(workspace, loads_ahead=True)
        try:
            app = create_app(runner)
            server = listen(app, port)
            still_open = workspace.close_to_others()
            address = f"http://{LOOPBACK}:{server.effective_port}/?token={app.config['TOKEN']}"
            tell(f"The page is at {address}")
            tell(f"Your work is kept in {folder}")
            if still_open:
                tell(
                    "Other users of this computer may be able to read it: the permissions of"
                    f" {still_open[0]} cannot be changed."
                )
            tell("Leave this window open while you use it. Ctrl-C stops it.")
            if browser:
                tell("If the page does not open, copy its whole address into your browser.")
                _open_browser(address, Path(private))
            server.run()
        finally:
            runner.close()
