import pytest

from shrimpbayes.app.job_folders import Workspace
from shrimpbayes.app.runs import Runner
from shrimpbayes.app.server import create_app


@pytest.fixture
def started():
    return []


@pytest.fixture
def client(tmp_path, started, monkeypatch):
    (tmp_path / "own").mkdir()
    runner = Runner(Workspace(tmp_path / "own"))
    monkeypatch.setattr(runner, "start", lambda job, arguments: started.append(arguments))
    app = create_app(runner)
    client = app.test_client()
    client.get(f"/report.css?token={app.config['TOKEN']}")
    return client
