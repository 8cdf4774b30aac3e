import os
import signal
import subprocess
import sys
import threading
from concurrent.futures.process import BrokenProcessPool
from types import SimpleNamespace

import pandas as pd
import psutil
import pytest

import shrimpbayes as sb
from shrimpbayes import executors
from shrimpbayes.batches.batch import assess_to_files
from shrimpbayes.results.draft import versions

QUICK = {
    "measure": "carapace",
    "unit": "mm",
    "seasonal": False,
    "draws": 100,
    "gear": "logistic",
    "varying_growth": False,
    "priors": {"K": (1.2, 1.8), "Z": (4, 7)},
}


@pytest.fixture
def grouped(tmp_path):
    stock = sb.Stock(Linf=36, K=1.5, M=2.4, F=2.6, L50=15, selection_range=3)
    parts = [
        sb.simulate(stock, measure="carapace", unit="mm", animals=800, class_width=2, seed=seed)
        .tidy()
        .assign(area=area)
        for seed, area in enumerate(("north", "../south"))
    ]
    pd.concat(parts).to_csv(tmp_path / "lengths.csv", index=False)
    return tmp_path / "lengths.csv"


@pytest.mark.once
def test_a_rerun_does_only_what_is_missing_and_loses_nothing(grouped, tmp_path):
    (tmp_path / "stocks.csv").write_text(
        "file,group_by\nlengths.csv,area\nabsent.csv,\n", encoding="utf-8"
    )
    out = tmp_path / "out"
    first = sb.batch(tmp_path / "stocks.csv", out, **QUICK)
    assert first.status["state"].tolist() == ["fitted", "fitted", "failed"]
    assert "absent.csv" in first.comparison.warnings[0]
    assert len(list((out / "stocks").iterdir())) == 2

    damaged = out / first.status["folder"][0] / "fit.nc"
    damaged.write_bytes(damaged.read_bytes()[:1000])
    second = sb.batch(tmp_path / "stocks.csv", out, **QUICK)
    assert second.status["state"].tolist() == ["fitted", "kept", "failed"]
    assert second.comparison.stocks.equals(first.comparison.stocks)
    assert [path.stat().st_size for path in (out / "earlier").glob("*/fit.nc")] == [1000]


def test_changed_data_or_settings_change_the_fingerprint(grouped):
    from shrimpbayes.batches.batch import _fingerprint
    from shrimpbayes.stock.inputs.job import read_job

    before = _fingerprint(read_job(grouped, QUICK), 0.95)
    assert _fingerprint(read_job(grouped, QUICK), 0.95) == before
    assert _fingerprint(read_job(grouped, QUICK | {"temperature": 20}), 0.95) != before
    grouped.write_text(grouped.read_text(encoding="utf-8") + "2021-12-15,,21,1,north\n")
    assert _fingerprint(read_job(grouped, QUICK), 0.95) != before


def test_a_job_that_kills_its_process_fails_alone():
    jobs = {"fatal": ("__import__('os')._exit(1)",), "fine": ("1 + 1",), "wrong": ("1 / 0",)}
    outcomes = dict(executors.run_here(eval, jobs, 2))
    assert outcomes["fine"] == 2
    assert isinstance(outcomes["fatal"], BrokenProcessPool)
    assert isinstance(outcomes["wrong"], ZeroDivisionError)


@pytest.mark.once
def test_a_cluster_loses_a_worker_and_no_stock(grouped, tmp_path):
    from distributed import Client, LocalCluster

    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with LocalCluster(**options) as cluster, Client(cluster, set_as_default=False) as client:
        pids = client.run(os.getpid)
        killed = []
        over = threading.Event()

        def kill_a_busy_worker():
            while not killed and not over.wait(0.1):
                if busy := [worker for worker, tasks in client.processing().items() if tasks]:
                    grouped.unlink()  # workers must not need the file
                    os.kill(pids[busy[0]], getattr(signal, "SIGKILL", signal.SIGTERM))
                    killed.append(busy[0])

        killer = threading.Thread(target=kill_a_busy_worker)
        killer.start()
        try:
            result = sb.batch(
                grouped,
                tmp_path / "out",
                scheduler=cluster.scheduler_address,
                group_by="area",
                **QUICK,
            )
        finally:
            over.set()
            killer.join()
    assert killed
    assert result.status["state"].tolist() == ["fitted", "fitted"]
    assert [
        sb.load(tmp_path / "out" / folder).tables["data"]["count"].sum()
        for folder in result.status["folder"]
    ] == [800, 800]


def test_a_worker_with_another_version_refuses():
    with pytest.raises(sb.InputError, match="same versions"):
        assess_to_files(None, None, 0.95, 1, versions() | {"shrimpbayes": "0.0.1"})


def test_workers_are_counted_by_memory(monkeypatch):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=2.5e9))
    assert executors.room_for_workers() == 2


def test_workers_need_no_main_guard_and_die_with_their_parent(tmp_path):
    script = """
import os, time
from shrimpbayes.executors import run_here
for _, pid in run_here(eval, {"a": ("__import__('os').getpid()",)}, 1):
    print(pid, flush=True)
    time.sleep(100)
"""
    (tmp_path / "script.py").write_text(script, encoding="utf-8")
    with subprocess.Popen(
        [sys.executable, tmp_path / "script.py"], stdout=subprocess.PIPE
    ) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    alive = psutil.wait_procs([worker], timeout=20)[1]
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in alive)
