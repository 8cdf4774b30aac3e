"""No command changes a file that it did not write."""

import os
import shutil
import sys
from pathlib import Path

import pytest

import shrimpbayes as sb
from shrimpbayes.cli.main import cli as commands
from shrimpbayes.report.drawing import Drawn

pytestmark = pytest.mark.once
ROOT = Path(__file__).parents[2]
SAVED = ROOT / "tests" / "fixtures" / "release_0_4"
OTHERS = ROOT / "models" / "others"
#: Each command, with inputs that lie in the folder that it writes to where it can take them.
ARGUMENTS = {
    "fit": [ROOT / "models" / "hardwickii.toml"],
    "demo": [],
    "batch": ["batch.csv"],
    "study": ["study.toml"],
    "biometrics": ["sex_ratio.csv", "--draws", 100],
    "cohort": [OTHERS / "cohort.toml", "--mating", SAVED / "mating.nc"],
    "split": [SAVED / "decline.nc", "--mating", SAVED / "mating.nc"],
    "compare": ["mine.nc", SAVED / "published.nc"],
    "compare-models": ["mine.nc", SAVED / "fishery.nc", "--no-refit"],
    "elefan": [OTHERS / "elefan.toml"],
    **{name: ["mine.nc"] for name in ("advise", "forecast", "review", "sensitivity", "report")},
    **{name: ["mine.nc"] for name in ("plan", "manuscript")},
    **{
        name: [OTHERS / f"{name}.toml", "--draws", 100]
        for name in ("catch-curve", "mating", "decline", "effort", "published")
    },
}
SAFE = ("notes.txt", "figures/map.png", "tables/mine.csv", "stocks/north/notes.txt", ".lock")
CLASHING = ("fit.nc", "report.html", "summary.csv", "elefan.csv", "loo.csv", "sensitivity.csv")


def users_folder(folder, names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"my own {name}", encoding="utf-8")
    shutil.copy(SAVED / "fishery.nc", folder / "mine.nc")
    shutil.copy(ROOT / "data" / "published" / "hormoz_sex_counts.csv", folder / "sex_ratio.csv")
    shutil.copy(ROOT / "data" / "simulated" / "hardwickii_simulated.csv", folder / "north.csv")
    manifest = "stock,file,measure,unit\nnorth,north.csv,carapace,mm\n"
    (folder / "batch.csv").write_text(manifest, encoding="utf-8")
    (folder / "list.csv").write_text(manifest, encoding="utf-8")
    study = '[step.tables]\ncommand = "biometrics"\nfile = "sex_ratio.csv"\ndraws = 100\n'
    (folder / "study.toml").write_text(study, encoding="utf-8")
    return contents(folder)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def quick(monkeypatch):
    """What is slow and writes nothing is replaced by a saved result."""
    fit = sb.load(SAVED / "lengths.nc")

    def in_this_process(function, jobs, processes):
        return ((name, function(*job)) for name, job in jobs.items())

    for name, value in {
        "stock.assess.run_assessment": lambda *given, **options: fit,
        "batches.batch.run_assessment": lambda *given: fit,
        "executors.run_here": in_this_process,
        "checks.review.review.review": lambda *given, **options: fit,
        "checks.sensitivity.of_stock.changed_designs": lambda fit: {},
        "checks.sensitivity.of_stock.refit": lambda *given, **options: {},
        "advice.forecast.forecast.forecast": lambda *given, **options: fit,
        "planning.plan.plan": lambda *given, **options: fit,
        "paper.manuscript.manuscript": lambda *given, **options: fit,
        "methods.elefan.elefan.SEARCHES": 1,
        "methods.catch_curve.catch_curve.GROWTH_DRAWS": 10,
        "report.drawing._draw": lambda picture: Drawn(
            picture.name, "", False, {"svg": b"", "png": b""}
        ),
    }.items():
        monkeypatch.setattr(f"shrimpbayes.{name}", value)


def test_every_command_that_writes_is_tried():
    assert {*ARGUMENTS, "app", "inspect"} == set(commands.commands)


@pytest.mark.parametrize("command", ARGUMENTS)
@pytest.mark.parametrize("clashing", [True, False])
def test_the_users_files_stay_as_they_were(cli, quick, tmp_path, monkeypatch, command, clashing):
    more = (*CLASHING, "tables/summary.csv") if clashing else ()
    before = users_folder(tmp_path, (*SAFE, *more))
    monkeypatch.chdir(tmp_path)
    reads_its_own_name = command in ("batch", "biometrics")
    for overwrite in ([], ["--overwrite"] if command != "batch" else []):
        code, _, said = cli(command, *ARGUMENTS[command], "--out", ".", *overwrite)
        assert code == (2 if clashing or reads_its_own_name else 0), said
        if code:
            assert "is an input" in said or "not part of a result" in said
            assert "--overwrite" not in said
        assert before.items() <= contents(tmp_path).items()


def test_a_batch_writes_beside_the_users_files_in_a_stocks_folder(cli, quick, tmp_path):
    users_folder(tmp_path, SAFE)
    (tmp_path / "batch.csv").unlink()
    before = contents(tmp_path)
    for seed in (1, 2):
        assert cli("batch", tmp_path / "list.csv", "--out", tmp_path, "--seed", seed)[0] == 0
    assert before.items() <= contents(tmp_path).items()
    assert (tmp_path / "earlier" / "north-1" / "fit.nc").is_file()


def test_a_report_beside_a_fit_replaces_only_our_own(cli, quick, tmp_path):
    shutil.copy(SAVED / "published.nc", tmp_path / "fit.nc")
    (tmp_path / "report.html").write_text("mine", encoding="utf-8")
    assert cli("report", tmp_path / "fit.nc")[0] == 2
    assert (tmp_path / "report.html").read_text(encoding="utf-8") == "mine"
    (tmp_path / "report.html").unlink()
    assert [cli("report", tmp_path / "fit.nc")[0] for _ in range(2)] == [0, 0]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux allows such names")
def test_a_file_whose_name_is_not_utf_8_gets_its_report(cli, tmp_path):
    file = tmp_path / os.fsdecode("razón.csv".encode("cp1252"))
    shutil.copy(ROOT / "data" / "published" / "hormoz_sex_counts.csv", file)
    assert cli("biometrics", file, "--draws", 100, "--out", tmp_path / "out")[0] == 0
    assert "razón" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_a_batch_of_one_species_is_joined(cli, quick, tmp_path):
    users_folder(tmp_path, [])
    with (tmp_path / "list.csv").open("a", encoding="utf-8") as manifest:
        manifest.write("south,north.csv,carapace,mm\n")
    code, _, said = cli("batch", tmp_path / "list.csv", "--out", tmp_path / "out", "--one-species")
    assert code == 0, said
    assert (tmp_path / "out" / "species.csv").is_file()
