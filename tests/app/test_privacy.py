"""The page and its folders are closed to the computer's other users."""

import io
import os
import shutil
import tempfile
import threading
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest
from werkzeug.serving import make_server

from shrimpbayes.app import server

OWN = {"Origin": "http://localhost"}


@pytest.mark.parametrize("query", ["", "?token=", "?token=wrong", "?token=é"])
def test_without_the_token_nothing_is_read_or_started(client, started, query):
    upload = {"file": (io.BytesIO(b"date,length\n2022-11-20,12.5\n"), "private.csv")}
    assert client.post("/new", data=upload, headers=OWN).status_code == 303
    other = client.application.test_client()
    for rule in client.application.url_map.iter_rules():
        address = rule.rule.replace("<int:number>", "1") + query
        for method in rule.methods:
            answer = other.open(address, method=method, headers=OWN, data={"start": "yes"})
            assert (answer.status_code, "private" in answer.text) == (403, False), address
            assert "Set-Cookie" not in answer.headers
    assert started == []


@pytest.fixture
def served(root, tmp_path, monkeypatch):
    """An earlier release's folder is served. While it is, the browser's file is looked at."""
    folder = shutil.copytree(root / "tests" / "fixtures" / "release_0_5" / "page", tmp_path / "old")
    for job in folder.iterdir():
        job.chmod(0o755)
    seen = SimpleNamespace(folder=folder, printed=[])

    def listen(app, port):
        seen.app = app
        return SimpleNamespace(effective_port=8642, run=lambda: None)

    def open_browser(argument):
        file = Path(url2pathname(urlsplit(argument).path))
        seen.argument = argument
        seen.text = file.read_text(encoding="utf-8")
        seen.mode = file.parent.stat().st_mode

    monkeypatch.setattr(tempfile, "tempdir", None)  # `serve` changes it
    monkeypatch.setattr(server, "listen", listen)
    monkeypatch.setattr(server.webbrowser, "open", open_browser)
    server.serve(folder, None, True, seen.printed.append)
    return seen


def test_the_token_is_printed_and_is_not_among_the_browsers_arguments(served, client):
    address = served.printed[0].split()[-1]
    token = address.partition("/?token=")[2]
    assert len(token) >= 32
    assert address in served.text
    assert token not in served.argument
    assert served.app.test_client().get(f"/?token={token}").status_code == 200
    assert client.application.test_client().get(f"/?token={token}").status_code == 403


@pytest.mark.skipif(os.name == "nt", reason="Windows has other permissions")
def test_only_the_owner_can_open_the_folders_of_old_and_new_work(served):
    workspace = served.app.extensions["runner"].workspace
    workspace.copy(workspace.job(2))
    modes = [(served.folder / number).stat().st_mode for number in "123"]
    assert [mode & 0o077 for mode in (*modes, served.mode)] == [0, 0, 0, 0]


@pytest.mark.once
def test_the_browser_gets_in_through_that_file(browser, client, tmp_path, monkeypatch):
    listening = make_server("127.0.0.1", 0, client.application, threaded=True)
    threading.Thread(target=listening.serve_forever, args=(0.02,), daemon=True).start()
    page = browser.new_page()
    monkeypatch.setattr(server.webbrowser, "open", page.goto)
    token = client.application.config["TOKEN"]
    server._open_browser(f"http://127.0.0.1:{listening.port}/?token={token}", tmp_path)
    page.get_by_role("link", name="Index of help").click()
    page.get_by_role("link", name="Installing").wait_for()
    assert "token" not in page.url
    listening.shutdown()
