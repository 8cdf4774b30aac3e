import codecs
import os
import re
import signal
import subprocess
import sys

import pandas as pd
import pytest

import shrimpbayes as sb
from shrimpbayes.batches.study import read_steps
from shrimpbayes.catalogue import tasks
from shrimpbayes.settings_files import settings_for
from shrimpbayes.stock.inputs.designs import designs
from shrimpbayes.stock.inputs.job import read_job

UNITS = ("--measure", "carapace", "--unit", "mm")


@pytest.fixture
def file(samples, tmp_path):
    samples.tidy().to_csv(tmp_path / "lengths.csv", index=False)
    return tmp_path / "lengths.csv"


@pytest.mark.once
def test_fit_writes_its_files_and_keeps_an_earlier_result(cli, file, tmp_path):
    out = tmp_path / "out"
    code, printed, _ = cli(
        "fit",
        file,
        *UNITS,
        "--temperature",
        25,
        "--total-length",
        10,
        4.2,
        "--prior",
        "K=0.8:1.9",
        "--prob",
        0.9,
        "--seed",
        3,
        "--out",
        out,
    )
    assert code == 0
    assert "probability that it is above 0.5" in " ".join(printed.split())
    summary = pd.read_csv(out / "summary.csv")
    assert ",".join(summary.columns) == "group,parameter,median,lower,upper,prob,ess,r_hat"
    assert {
        "Linf",
        "K",
        "C",
        "WP",
        "Z",
        "M",
        "F",
        "E",
        "L25",
        "L50",
        "L75",
        "phi_prime",
        "longevity",
        "M_over_K",
        "recruitment[Jan]",
    } <= set(summary["parameter"])
    assert set(summary["prob"]) == {0.9}
    assert sb.load(out).settings["seed"] == 3
    assert (out / "figures" / "growth.png").stat().st_size > 10_000

    before = (out / "fit.nc").read_bytes()
    code, _, err = cli("fit", file, *UNITS, "--out", out)
    assert (code, "--overwrite" in err, (out / "fit.nc").read_bytes()) == (2, True, before)


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        (lambda t: t[t["date"] == t["date"][0]], UNITS, "one sampling date"),
        (lambda t: t[t["date"] == t["date"][0]].drop(columns="date"), UNITS, "Z/K but not K"),
        (lambda t: t.assign(count=0), UNITS, "no animals"),
        (lambda t: t.assign(count=-t["count"]), UNITS, "negative"),
        (None, ("--measure", "carapace", "--unit", "cm"), "impossible"),
        (lambda t: t.assign(length=t["length"] / 10), UNITS, "impossible"),
        (None, (), "never guessed"),
        (None, (*UNITS, "--prior", "Kappa=1:2"), "Unknown prior"),
        (None, (*UNITS, "--prior", "Linf=3:4"), "in the data's unit"),
        (None, (*UNITS, "--prob", "95"), "--prob"),
        (None, (*UNITS, "--temperature", "80"), "°C"),
        (None, (*UNITS, "--preset", "crab"), "--preset"),
    ],
)
def test_bad_input_gets_one_line_before_any_work(
    cli, samples, file, tmp_path, change, options, words
):
    if change:
        change(samples.tidy()).to_csv(file, index=False)
    code, _, err = cli("fit", file, *options, "--out", tmp_path / "out")
    assert (code, err.count("\n")) == (2, 1)
    assert words in err
    assert not (tmp_path / "out").exists()


def test_an_unwritable_folder_is_refused_first(cli, file):
    assert "Cannot write" in cli("fit", file, *UNITS, "--out", file / "out")[2]


def test_a_misspelt_setting_is_an_error(cli, file, tmp_path):
    (tmp_path / "a.toml").write_text('file = "lengths.csv"\ntemprature = 20\n', encoding="utf-8")
    assert (
        "Did you mean temperature" in cli("fit", tmp_path / "a.toml", "--out", tmp_path / "out")[2]
    )


@pytest.mark.parametrize("name", ["acetes", "barbata", "fishery", "hardwickii", "hormoz"])
def test_each_studys_settings_are_ready_and_say_simulated(root, name):
    settings = settings_for(tasks()["fit"], root / "models" / f"{name}.toml", {})
    samples, chosen = read_job(settings.pop("file"), settings)
    assert "simulated" in samples.name
    assert "F" in next(iter(designs(samples, chosen)[0].values())).groups


def test_the_bohai_settings_name_files_that_exist(root):
    steps = read_steps(root / "models" / "bohai.toml")
    assert [
        (root / "models" / step["file"]).exists() for step in steps.values() if "file" in step
    ] == [True] * 5


def test_inspect_and_help_load_nothing_heavy(file):
    script = f"""
import sys
from shrimpbayes.cli.main import run
run(["--help"]); run(["inspect", {str(file)!r}])
print(sorted({{"pymc", "pytensor", "nutpie", "arviz", "numba", "matplotlib"}} & set(sys.modules)))
"""
    out = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert "excellent (4,000 animals in 12 calendar months)" in out
    assert out.endswith("[]\n")


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_stops_cleanly(file, tmp_path):
    command = [
        sys.executable,
        "-m",
        "shrimpbayes",
        "fit",
        file,
        *UNITS,
        "--draws",
        "20000",
        "--out",
        tmp_path / "out",
    ]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        next(line for line in process.stderr if "sampling" in line)
        process.send_signal(signal.SIGINT)
        rest = process.stderr.read()
    assert (process.returncode, rest.strip()) == (130, "Stopped. No file was left half written.")
    assert not (tmp_path / "out").exists()


def test_any_command_takes_a_settings_file(cli, tmp_path):
    text = 'command = "published"\nLinf = 50\nK = 1.5\nZ = 5.7\nmeasure = "carapace"\nunit = "mm"\n'
    (tmp_path / "a.toml").write_text(text, encoding="utf-8")
    assert cli("published", tmp_path / "a.toml", "--out", tmp_path / "out")[0] == 0
    same = sb.published(Linf=50, K=1.5, Z=5.7, measure="carapace", unit="mm")
    assert sb.load(tmp_path / "out").summary().equals(same.summary())
    assert "shrimpbayes published" in cli("fit", tmp_path / "a.toml", "--out", tmp_path / "b")[2]


def test_output_survives_a_cp1252_redirect(saved, tmp_path):
    command = [sys.executable, "-m", "shrimpbayes", "compare", saved, "--parameter", "t0"]
    done = subprocess.run(
        [*command, "--out", tmp_path],
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
        check=True,
    )
    assert re.search(r" -0\.\d+ \(-0\.", done.stdout.decode("cp1252"))
    assert (tmp_path / "tables" / "estimates.csv").read_bytes().startswith(codecs.BOM_UTF8)
