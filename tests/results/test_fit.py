import io
import shutil
import sys
from pathlib import Path

import arviz
import h5py
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import shrimpbayes as sb
from shrimpbayes.report.presenting import present
from shrimpbayes.results import doubts, storage
from shrimpbayes.results.intervals import interval, rounded
from shrimpbayes.stock.doubts import length_doubts as length_checks
from shrimpbayes.stock.inputs.saved_fits import stored_designs

RELEASE = Path(__file__).parents[1] / "fixtures" / "release_0_2"
KINDS = sorted(path.stem for path in RELEASE.glob("*.nc"))


def test_the_first_releases_fit_opens_whole(fit, saved):
    written = pd.read_csv(saved.with_suffix(".csv"))
    pd.testing.assert_frame_equal(fit.summary(), written, check_dtype=False)
    assert (fit.kind, fit.groups, fit.settings["seed"], fit.versions["shrimpbayes"]) == (
        "lengths",
        ["F", "M"],
        1,
        "0.1.0",
    )
    assert fit.tables["data"]["count"].sum() == 5461 + 4383
    assert set(fit.tree.children) >= {
        "posterior",
        "prior",
        "posterior_predictive",
        "log_likelihood",
        "observed_data",
    }
    assert [design.fleet.counts.sum() for design in stored_designs(fit).values()] == [5461, 4383]


def test_saving_loses_nothing_and_arviz_opens_it(fit, renamed, tmp_path):
    renamed(fit, "对虾 <&>").save(tmp_path / "a.nc")
    again = sb.load(tmp_path / "a.nc")
    assert (again.name, again.settings, again.warnings, again.notes) == (
        "对虾 <&>",
        fit.settings,
        fit.warnings,
        fit.notes,
    )
    xr.testing.assert_identical(again.tree, fit.tree)
    for name, table in fit.tables.items():
        pd.testing.assert_frame_equal(again.tables[name], table)
    opened = arviz.from_netcdf(tmp_path / "a.nc")
    assert np.array_equal(opened.posterior["K"].sel(group="M").values.ravel(), fit.draws("K", "M"))
    assert np.isfinite(arviz.loo(opened, pointwise=True).pareto_k).sum() == 24


def test_an_earlier_file_survives_a_refused_or_failed_save(fit, tmp_path, monkeypatch):
    (tmp_path / "a.nc").write_text("earlier", encoding="utf-8")
    with pytest.raises(sb.InputError, match="exists"):
        fit.save(tmp_path / "a.nc")

    def full_disk(path, content):
        path.write_text("half", encoding="utf-8")
        raise OSError("full")

    monkeypatch.setattr(Path, "write_bytes", full_disk)
    with pytest.raises(OSError, match="full"):
        fit.save(tmp_path / "a.nc", overwrite=True)
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == ["earlier"]


def test_a_later_format_and_a_cut_file_are_refused(saved, tmp_path):
    with h5py.File(shutil.copy(saved, tmp_path / "later.nc"), "r+") as file:
        file.attrs["shrimpbayes_format"] = storage.FORMAT_VERSION + 1
    (tmp_path / "cut.nc").write_bytes(saved.read_bytes()[:50_000])
    for name, words in (
        ("later.nc", "Upgrade"),
        ("cut.nc", "not a whole"),
        ("none.nc", "no saved fit"),
    ):
        with pytest.raises(sb.InputError, match=words):
            sb.load(tmp_path / name)


def test_probabilities(faked):
    fit = faked(F={"E": np.arange(0.005, 1, 0.01)}, M={"E": np.full(100, 0.2)})
    assert fit.probability("E", above=0.5).to_dict() == {"F": 0.5, "M": 0}
    assert fit.probability("E", above=0.2, below=0.5, group="F") == 0.3
    with pytest.raises(sb.InputError, match="Did you mean E"):
        fit.draws("e", "F")


def test_wp_is_summarised_on_the_circle(faked):
    winter = np.linspace(-0.08, 0.12, 400) % 1
    assert interval(winter, 0.9, circular=True) == pytest.approx((0.02, -0.07, 0.11))
    assert faked(all={"WP": winter}).probability("WP", above=0.97, below=0.02) == pytest.approx(
        0.25, abs=0.01
    )


@pytest.mark.parametrize(
    ("numbers", "text"),
    [
        ((1.3521, 1.2093, 1.4971), "1.35 (1.21–1.50)"),
        ((189.48, 131.2, 262.9), "190 (130–260)"),
        ((0.02, -0.07, 0.11), "0.02 (−0.07 to 0.11)"),
        ((2, 2, 2), "2 (fixed)"),
    ],
)
def test_rounding_follows_the_interval(numbers, text):
    assert rounded(*numbers) == text


@pytest.mark.parametrize(
    ("mean", "sd", "words"), [(0.5, 0.3, None), (0, 0.95, "mostly prior"), (3, 0.3, "conflict")]
)
def test_findings_about_a_prior(mean, sd, words):
    rng = np.random.default_rng(0)
    moved = doubts.movement(np.exp(rng.normal(size=4000)), np.exp(rng.normal(mean, sd, 2000)))
    findings = doubts.prior_findings(
        pd.DataFrame([{"parameter": "K", "prior": "lognormal", **moved}]), ("K",)
    )
    assert [words in doubt.warning for doubt in findings] == [True] * bool(words)


def test_warnings_of_chains_and_solutions():
    table = pd.DataFrame({"parameter": ["K", "Z"], "ess": 900, "ess_tail": [900, 90], "r_hat": 1.0})
    assert doubts.convergence(table, ("K",), 0) == []
    assert "not converged for Z" in doubts.convergence(table, ("K", "Z"), 0)[0].warning
    assert "divergences" in doubts.convergence(table, ("K",), 0.1)[0].warning
    solutions = pd.DataFrame({"Linf": [30, 40], "K": [2, 0.9], "Z": [6, 4], "weight": [0.7, 0.3]})
    assert "K 0.90, Z 4.0 with weight 30%" in length_checks.solutions_warning(solutions)[0]


def test_only_a_peak_well_outside_the_draws_is_named_as_a_runner_up():
    k = np.random.default_rng(0).normal(1.2, 0.05, 2000)
    peaks = {"Linf": np.array([26, 27, 25.2, 22]), "Z": np.array([5, 5, 2.44, 9])}
    (note,) = length_checks.runner_up_note(peaks | {"K": np.array([1.2, 1.4, 0.66, 2.5])}, k)
    assert "L∞ 25.2, K 0.66, Z 2.4" in note
    assert length_checks.runner_up_note(peaks | {"K": np.array([1.2, 1.4, 1.0, 1.3])}, k) == []


def test_a_fit_displays_as_a_table_with_its_name_as_text(fit, renamed):
    page = renamed(fit, "<b>A&B</b>")._repr_html_()
    assert "<table" in page
    assert "&lt;b&gt;A&amp;B" in page
    assert "lean on the prior" in repr(fit)


def test_a_fit_prints_on_a_cp1252_console(fit, renamed, monkeypatch):
    monkeypatch.setattr(sys, "stdout", console := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    print(renamed(fit, "对 −1"), sb.compare(fit), flush=True)
    text = console.buffer.getvalue().decode("cp1252")
    assert text.startswith(r"\u5bf9 -1")
    assert "Linf" in text


@pytest.mark.parametrize("name", KINDS)
def test_every_kind_of_fit_from_release_0_2_opens_whole(name, tmp_path):
    fit = sb.load(RELEASE / f"{name}.nc")
    written = pd.read_csv(RELEASE / f"{name}.csv", dtype={"group": str}, encoding="utf-8")
    pd.testing.assert_frame_equal(fit.summary(), written, check_dtype=False, rtol=1e-5)
    assert fit.verdict()
    fit.save(tmp_path / "again.nc")
    xr.testing.assert_identical(sb.load(tmp_path / "again.nc").tree, fit.tree)
    assert "shrimpbayes 0.2.0" in present(fit, 0.95).page([])


@pytest.mark.once
@pytest.mark.parametrize("name", KINDS)
def test_their_figures_can_be_drawn(name):
    pictures = list(present(sb.load(RELEASE / f"{name}.nc"), 0.95).pictures())
    assert pictures
    assert all(picture.draw().figure.axes for picture in pictures)


@pytest.mark.parametrize(
    "saved",
    sorted(RELEASE.parent.glob("release_0_[3-9]/*.nc")),
    ids=lambda path: f"{path.parent.name}-{path.stem}",
)
def test_every_kind_of_fit_from_later_releases_opens_whole(saved, tmp_path):
    fit = sb.load(saved)
    written = pd.read_csv(saved.with_suffix(".csv"), dtype={"group": str}, encoding="utf-8-sig")
    pd.testing.assert_frame_equal(fit.summary(), written, check_dtype=False, rtol=1e-5)
    assert fit.verdict()
    fit.save(tmp_path / "again.nc")
    xr.testing.assert_identical(sb.load(tmp_path / "again.nc").tree, fit.tree)
    assert f"shrimpbayes 0.{saved.parent.name[-1]}.0" in present(fit, 0.95).page([])
