"""The server itself, on a port of its own, and the jobs that it runs."""

import http.client
import io
import shutil
import socket
import threading
from pathlib import Path

import pytest

import shrimpbayes as sb
from shrimpbayes.app import runs, server
from shrimpbayes.app.job_folders import Form, Workspace


@pytest.fixture
def runner(tmp_path):
    return runs.Runner(Workspace(tmp_path))


@pytest.fixture
def serving(runner):
    listening = server.listen(server.create_app(runner), 0)
    thread = threading.Thread(target=listening.run, daemon=True)
    thread.start()
    yield int(listening.effective_port)
    listening.trigger.pull_trigger(listening.close)
    thread.join(10)


def test_too_large_an_upload_is_refused_unread_and_in_our_words(serving):
    connection = http.client.HTTPConnection("127.0.0.1", serving, timeout=20)
    connection.request("POST", "/new", headers={"Content-Length": str(300 * 2**20)})
    refusal = connection.getresponse()
    assert (refusal.status, b"at most 200 MiB" in refusal.read()) == (413, True)
    connection.close()


def test_a_port_in_use_is_refused(runner, serving):
    with pytest.raises(sb.InputError, match="another --port"):
        server.listen(server.create_app(runner), serving)


def test_where_ports_can_be_shared_ours_is_claimed_alone(runner, monkeypatch):
    monkeypatch.setattr(
        socket, "SO_EXCLUSIVEADDRUSE", socket.SO_KEEPALIVE, raising=False
    )  # as on Windows
    with server._bound(0) as listener:
        assert listener.getsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE)
        assert not listener.getsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR)


def test_a_form_that_is_being_read_is_still_saved(runner, monkeypatch):
    job = runner.workspace.new(Form("fit"))
    refusals = [PermissionError()] * 2
    replace = Path.replace

    def as_on_windows(path, target):
        if refusals:
            raise refusals.pop()
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    job.form.state = "done"
    job.save()
    assert runner.workspace.job(1).form.state == "done"


def test_a_job_whose_end_was_not_saved_can_be_stopped(runner):
    runner.stop(runner.workspace.new(Form("fit", state="running")))
    assert runner.workspace.job(1).form.state == "stopped"


def test_a_moved_folder_is_not_blamed_on_memory(runner):
    job = runner.workspace.new(Form("fit"))
    (job.folder / "progress.txt").write_text(
        "Traceback\nModuleNotFoundError: No module named 'shrimpbayes'", encoding="utf-8"
    )
    assert "moved or renamed" in runs.failure(job)


def full_disk(source, target, **options):
    raise OSError(28, "No space left on device")


def test_an_upload_that_is_cut_short_leaves_the_earlier_one(runner, monkeypatch):
    job = runner.workspace.new(Form("fit"))
    job.add_file("file", "a.csv", io.BytesIO(b"whole"))
    monkeypatch.setattr(shutil, "copyfileobj", full_disk)
    with pytest.raises(OSError, match="No space"):
        job.add_file("file", "a.csv", io.BytesIO(b"newer"))
    assert (job.folder / job.form.files["file"]).read_bytes() == b"whole"


def test_a_copy_that_is_cut_short_is_not_offered_as_work(runner, monkeypatch):
    job = runner.workspace.new(Form("fit"))
    job.add_file("file", "a.csv", io.BytesIO(b"whole"))
    monkeypatch.setattr(shutil, "copyfile", full_disk)
    with pytest.raises(OSError, match="No space"):
        runner.workspace.copy(job)
    assert [listed_job.number for listed_job in runner.workspace.jobs()] == [1]
