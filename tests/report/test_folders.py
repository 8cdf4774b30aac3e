"""A result's folder is the old one or the new one."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil
import pytest

import shrimpbayes as sb
from shrimpbayes.report.folders import claimed
from shrimpbayes.report.ownership import listing_of

NAMES = ("fit.nc", "summary.csv", "figures/growth.png")


def write(folder, text):
    with claimed(folder, True) as output, output.replacing() as new:
        (new / "figures").mkdir()
        for name in NAMES:
            (new / name).write_text(text, encoding="utf-8")


def texts(folder):
    return {(folder / name).read_text(encoding="utf-8") for name in NAMES}


@pytest.mark.parametrize("name", NAMES)
def test_a_file_that_is_open_elsewhere_leaves_both_results_whole(tmp_path, monkeypatch, name):
    write(tmp_path, "old")
    replace = Path.replace

    def as_on_windows(source, target):
        if tmp_path / name in (source, target):
            raise PermissionError(13, "Access is denied", str(source))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(OSError, match="Another program may have it open"):
        write(tmp_path, "new")
    assert (texts(tmp_path), texts(tmp_path / "new-1")) == ({"old"}, {"new"})


@pytest.mark.parametrize("moves", [0, 2, 5])
def test_what_a_killed_run_leaves_is_put_right_by_the_next(tmp_path, moves):
    write(tmp_path, "old")
    script = f"""
import os, pathlib, runpy
replace, left = pathlib.Path.replace, iter(range({moves}))
pathlib.Path.replace = lambda *paths: os._exit(9) if next(left, None) is None else replace(*paths)
runpy.run_path({__file__!r})["write"](pathlib.Path({str(tmp_path)!r}), "new")
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 9
    assert ".shrimpbayes-old" in (tmp_path / "shrimpbayes-was-stopped.txt").read_text("utf-8")
    if not (tmp_path / "fit.nc").exists():
        with pytest.raises(sb.InputError, match="The earlier fit is whole"):
            sb.load(tmp_path)
    with pytest.raises(ZeroDivisionError), claimed(tmp_path, False):
        raise ZeroDivisionError
    assert texts(tmp_path) == {"old"}
    assert not [*tmp_path.glob("*.txt"), *tmp_path.glob(".shrimpbayes-[no]*")]


def test_an_unwritable_folder_is_tried_once(tmp_path, monkeypatch):
    tries = []

    def denied(path, *rest):
        tries.append(path)
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(os, "open", denied)
    monkeypatch.setattr(tempfile, "_os", None)  # on Windows it would try for ever
    with pytest.raises(sb.InputError, match="Cannot write"), claimed(tmp_path, False):
        pass
    assert len(tries) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux draws in other processes")
def test_drawing_workers_die_with_their_parent():
    script = """
import time
from shrimpbayes.report.drawing import Picture, drawing
with drawing([Picture("", "", lambda: time.sleep(100))] * 3, 2) as wait:
    print(flush=True)
    wait()
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        workers = psutil.Process(parent.pid).children()
        parent.kill()
    assert len(workers) == 2
    alive = psutil.wait_procs(workers, timeout=20)[1]
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in alive)


def test_a_second_command_is_turned_away_while_the_first_works(cli, root, tmp_path):
    settings = root / "models" / "others" / "published.toml"
    with claimed(tmp_path, False):
        code, _, refusal = cli("published", settings, "--out", tmp_path, "--overwrite")
    assert (code, "Another command is writing" in refusal) == (2, True)
    assert not list(tmp_path.iterdir())


def test_a_clash_that_shows_only_after_the_work_loses_neither_file(tmp_path):
    (tmp_path / "figures").mkdir()
    (tmp_path / "figures" / "growth.png").write_text("mine", encoding="utf-8")
    with pytest.raises(sb.InputError, match=r"holds figures/growth\.png.*new result is in"):
        write(tmp_path, "new")
    assert (tmp_path / "figures" / "growth.png").read_text(encoding="utf-8") == "mine"
    assert texts(tmp_path / "new-1") == {"new"}


def test_an_input_stays_even_where_an_earlier_result_wrote_it(tmp_path):
    write(tmp_path, "old")
    with claimed(tmp_path, True, [tmp_path / "summary.csv"]) as folder:
        with pytest.raises(sb.InputError, match="is an input"):
            folder.check(["summary.csv"])
        with folder.replacing() as new:
            for name in ("choices.csv", "fit.nc"):
                (new / name).touch()
    left = sorted(path.name for path in tmp_path.rglob("[!.]*.*"))
    assert left == ["choices.csv", "fit.nc", "summary.csv"]
    write(tmp_path, "new")  # it is still ours
    assert texts(tmp_path) == {"new"}


def test_a_table_that_release_0_4_did_not_list_is_known_by_its_headings(tmp_path):
    for first_line, ours in (("stock,state,folder,message", True), ("stock,file", False)):
        (tmp_path / "batch.csv").write_text(f"{first_line}\n", encoding="utf-8")
        assert ("batch.csv" in listing_of(tmp_path)) == ours


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the size of files")
def test_a_full_disk_is_told_in_one_line(root, tmp_path):
    command = [sys.executable, "-m", "shrimpbayes", "published", "--out", tmp_path / "out"]
    done = subprocess.run(
        ["sh", "-c", 'ulimit -f 50; exec "$@"', "sh", *command, "models/others/published.toml"],
        capture_output=True,
        text=True,
        cwd=root,
        env=os.environ | {"XDG_DATA_HOME": str(tmp_path), "TMPDIR": str(tmp_path)},
    )
    (error,) = (line for line in done.stderr.splitlines() if not line.startswith("["))
    assert (done.returncode, "File too large" in error) == (1, True)
    assert "E is" in done.stdout
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_draws_that_their_folder_cannot_take_are_saved_elsewhere(fit, tmp_path, monkeypatch):
    write_bytes = Path.write_bytes

    def full(path, content):
        if path.is_relative_to(tmp_path / "out"):
            raise OSError(28, "No space left on device")
        return write_bytes(path, content)

    monkeypatch.setattr(Path, "write_bytes", full)
    monkeypatch.setattr("shrimpbayes.report.writing.user_data_path", lambda *name: tmp_path)
    with pytest.raises(OSError, match=r"No space left on device\. The fit is saved as"):
        sb.write_results(fit, tmp_path / "out")
    (rescued,) = (tmp_path / "rescued").iterdir()
    assert sb.load(rescued).summary().equals(fit.summary())
