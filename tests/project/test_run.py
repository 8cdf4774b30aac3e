"""run.py makes its own environment again when that cannot be used, and clears no other."""

import importlib.util
import os
import runpy
import shutil
import signal
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name


@pytest.fixture
def launch(root, monkeypatch):
    """Set up in a folder, with nothing really installed, and give the steps that were taken."""

    def call(folder, stopped=False):
        folder.mkdir(exist_ok=True)
        for name in ("run.py", "pyproject.toml"):
            shutil.copy(root / name, folder)
        monkeypatch.delenv("VENV", raising=False)
        spec = importlib.util.spec_from_file_location("run", folder / "run.py")
        run = importlib.util.module_from_spec(spec)
        steps = []
        spec.loader.exec_module(run)

        def fake(command, folder=None):
            steps.append(command[2])
            if command[2] == "venv":
                run.PROGRAMS.mkdir(parents=True)
                if stopped:
                    raise KeyboardInterrupt
                run.PYTHON.touch()
            return 0

        monkeypatch.setattr(run, "call", fake)
        monkeypatch.setattr(run, "_is_whole", run.PYTHON.exists)
        run.install("")
        return steps

    return call


def test_a_whole_environment_is_kept_and_a_moved_one_is_not(launch, tmp_path):
    assert launch(tmp_path / "a") == ["venv", "pip"]
    assert launch(tmp_path / "a") == []
    assert launch((tmp_path / "a").rename(tmp_path / "b")) == ["venv", "pip"]


def test_a_half_made_one_and_one_of_another_python(launch, tmp_path, monkeypatch):
    launch(tmp_path)
    next((tmp_path / ".venv").rglob("python*")).unlink()
    assert launch(tmp_path) == ["venv", "pip"]
    monkeypatch.setattr(sys, "version_info", (3, 99, 0))
    assert launch(tmp_path) == ["venv", "pip"]


def test_one_that_was_stopped_while_it_was_made_is_made_again(launch, tmp_path):
    with pytest.raises(KeyboardInterrupt):
        launch(tmp_path, stopped=True)
    (tmp_path / ".venv" / "notes.txt").touch()
    assert launch(tmp_path) == ["venv", "pip"]
    assert (tmp_path / ".venv" / "notes.txt").exists()


@pytest.mark.parametrize(
    "name", ["thesis.txt", "bin/my-tool", "Scripts/my-tool", "pyvenv.cfg", ".made-for"]
)
def test_a_folder_that_it_did_not_make_is_never_cleared(launch, tmp_path, name):
    mine = tmp_path / ".venv" / name
    mine.parent.mkdir(parents=True)
    mine.write_text("mine", encoding="utf-8")
    with pytest.raises(SystemExit, match="holds other files"):
        launch(tmp_path)
    assert mine.read_text(encoding="utf-8") == "mine"


def test_your_own_environment_is_used_and_does_not_become_its(launch, tmp_path, monkeypatch):
    mine = tmp_path / "a" / ".venv" / "lib" / "mine.py"
    mine.parent.mkdir(parents=True)
    mine.touch()
    with monkeypatch.context() as patch:
        patch.setattr(sys, "prefix", str(tmp_path / "a" / ".venv"))
        assert launch(tmp_path / "a") == ["pip"]
    with pytest.raises(SystemExit, match="holds other files"):
        launch((tmp_path / "a").rename(tmp_path / "b"))


@pytest.mark.skipif(os.name == "nt", reason="sends Ctrl-C to a group of processes")
def test_after_ctrl_c_the_command_can_clean_up(root, tmp_path):
    (tmp_path / "shrimpbayes.py").write_text(
        "import time\n"
        "try:\n"
        "    print('working', flush=True)\n"
        "    time.sleep(100)\n"
        "except KeyboardInterrupt:\n"
        "    time.sleep(1)\n"
        "    print('cleaned up')\n",
        encoding="utf-8",
    )
    script = (
        "import run, signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler);"
        " run.PYTHON = sys.executable; run.install = len; run.main(['fit'])"
    )
    shutil.copy(root / "run.py", tmp_path)
    with subprocess.Popen(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        assert process.stdout.readline() == "working\n"
        os.killpg(process.pid, signal.SIGINT)
        assert process.stdout.read() == "cleaned up\n"


@pytest.mark.parametrize("version", [(3, 10, 4), (3, 15, 0)])
def test_a_python_that_cannot_work_is_refused_before_anything_is_made(root, monkeypatch, version):
    main = runpy.run_path(str(root / "run.py"))["main"]
    monkeypatch.setattr(sys, "version_info", version)
    with pytest.raises(SystemExit, match=rf"3\.11 to 3\.14, and this is 3\.{version[1]}"):
        main(["demo"])


def test_every_dependency_has_a_tested_version_that_it_allows(root):
    lines = (root / "tested-versions.txt").read_text(encoding="utf-8").splitlines()
    tested = [Requirement(line) for line in lines if not line.startswith("#")]
    project = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for wanted in map(Requirement, project["dependencies"]):
        pinned = [t for t in tested if canonicalize_name(t.name) == canonicalize_name(wanted.name)]
        assert pinned, wanted
        assert all(str(each.specifier).removeprefix("==") in wanted.specifier for each in pinned)
