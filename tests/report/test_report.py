import csv
import html
import shutil

import matplotlib as mpl
import numpy as np
import openpyxl
import pandas as pd
import pytest
from matplotlib.figure import Figure

import shrimpbayes as sb
from shrimpbayes.cli import console
from shrimpbayes.errors import PresentationError
from shrimpbayes.report import fits as report
from shrimpbayes.report import style, table_formats
from shrimpbayes.report.described import methods
from shrimpbayes.report.document import text_of
from shrimpbayes.report.fits import fit_report
from shrimpbayes.report.references import cited_in
from shrimpbayes.results.cells import significant_cell
from shrimpbayes.results.intervals import interval_cell, percent_cell

AWKWARD = ["<b>A&B_1%</b>", "=1+1", r"$\oops$ | _x"]


@pytest.fixture(scope="module")
def folder(fit, renamed, tmp_path_factory):
    out = tmp_path_factory.mktemp("report")
    sb.write_results(renamed(fit, AWKWARD[0]), out)
    return out


def test_names_stay_text_in_every_table(tmp_path):
    table = pd.DataFrame({"Stock": AWKWARD, "E": [-0.5, 0.2, 0.3]})
    for ending in table_formats.FORMATS:
        table_formats.write_table(table, tmp_path / f"t{ending}")
    cells = [
        row[0]
        for row in openpyxl.load_workbook(tmp_path / "t.xlsx").active.iter_rows(
            min_row=2, max_row=4
        )
    ]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in AWKWARD]
    assert list(csv.reader((tmp_path / "t.csv").read_text(encoding="utf-8").splitlines()))[1:3] == [
        [AWKWARD[0], "-0.5"],
        ["'=1+1", "0.2"],
    ]
    assert r"| \<b\>A\&B\_1%\</b\> |" in (tmp_path / "t.md").read_text(encoding="utf-8")
    latex = (tmp_path / "t.tex").read_text(encoding="utf-8")
    assert r"\textless{}b\textgreater{}A\&B\_1\%\textless{}/b\textgreater{} &" in latex
    assert r"\$\textbackslash{}oops\$ \textbar{} \_x &" in latex


def test_excel_cells_hold_numbers_and_names_stay_text(tmp_path):
    ends = (1.5, 1.21, 1.8), (-0.071, -0.26, 0.57), (0, 0, 0), (np.nan, 0, 1)
    table = pd.DataFrame(
        {
            "Stock": ["2021", "b", "c", "d"],
            "K": [interval_cell(*values) for values in ends],
            "P": [percent_cell(0.881), percent_cell(0.001), "", significant_cell(1204)],
        }
    )
    table_formats.write_table(table, tmp_path / "t.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx").active
    assert list(sheet.iter_rows(max_row=5, values_only=True)) == [
        ("Stock", "K", "K, lower", "K, upper", "P"),
        ("2021", 1.5, 1.21, 1.8, 0.88),
        ("b", -0.07, -0.26, 0.57, "under 1%"),
        ("c", 0, None, None, None),
        ("d", "none", None, None, 1200),
    ]
    assert [sheet[cell].number_format for cell in ("B2", "E2", "E5")] == ["0.00", "0%", "0"]
    assert table_formats.csv(table).splitlines()[1] == "2021,1.50 (1.21–1.80),88%"


def test_text_that_looks_like_a_number_stays_text_in_any_column(tmp_path):
    names = ["007", "1,200", "5%", "1 (2–3)"]
    table_formats.write_table(pd.DataFrame({"Stock": names, "Group": names}), tmp_path / "t.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx").active
    rows = list(sheet.iter_rows(min_row=2, max_row=5, values_only=True))
    assert rows == [(name, name) for name in names]


def test_a_fits_sheet_holds_its_estimates_as_numbers(folder, fit):
    sheet = openpyxl.load_workbook(folder / "tables" / "estimates.xlsx").active
    row = next(row for row in sheet.iter_rows(values_only=True) if row[0] == "K")
    expected = np.quantile(fit.draws("K", "F"), [0.5, 0.025, 0.975])
    assert row[2:5] == pytest.approx(expected, rel=0.05)


def test_a_prior_and_its_posterior_are_densities_on_one_scale(fit):
    ax = sb.plots.prior_posterior(fit, "K", "F")
    prior = ax.collections[0].get_paths()[0].vertices.T
    posterior = ax.lines[0].get_data()
    areas = [abs(np.trapezoid(y, x)) for x, y in (prior, posterior)]
    assert areas == pytest.approx([1, 1], abs=0.05)


def test_a_sample_of_one_animal_is_drawn_small():
    counts = np.array([[40, 160, 40], [0, 1, 0], [40, 160, 40], [4000, 16000, 4000]])
    assert style.histogram_heights(counts).max(axis=1) == pytest.approx([1, 1 / 160, 1, 1])


def test_names_stay_text_in_figures(fit, renamed):
    names = [*AWKWARD, "对虾 \U000e0100"]
    comparison = sb.compare({name: renamed(fit, name) for name in names})
    for ax in (
        sb.plots.forest(comparison),
        sb.plots.growth_comparison(comparison),
        sb.plots.capture(renamed(fit, names[2])),
    ):
        assert style.rendered(ax.figure, "png").startswith(b"\x89PNG")  # bad mathtext would raise
    labels = [label.get_text() for label in sb.plots.forest(comparison).get_yticklabels()]
    assert labels[0:9:3] == list(AWKWARD)
    assert style.plain("a\U0010fffd")["text"] == "a[U+10FFFD]"


@pytest.mark.parametrize(
    "name",
    [
        "growth",
        "samples",
        "residuals",
        "catch_curve",
        "capture",
        "recruitment",
        "exploitation",
        "growth_cloud",
    ],
)
def test_figures_take_and_return_axes_and_leave_settings_alone(fit, name):
    before = dict(mpl.rcParams)
    ax = Figure().subplots()
    assert getattr(sb.plots, name)(fit, "F", ax=ax) is ax
    style.rendered(ax.figure, "svg")
    assert ax.get_ylabel()
    assert dict(mpl.rcParams) == before


def test_the_report_has_its_parts_in_order(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    places = [
        page.index(f"<h2>{title}</h2>")
        for title in (
            "Verdict",
            "Methods and priors",
            "Data",
            "Estimates",
            "Figures",
            "Convergence",
        )
    ]
    assert places == sorted(places)
    assert AWKWARD[0] not in page
    assert html.escape(AWKWARD[0]) in page
    assert {path.suffix for path in (folder / "figures").glob("growth_F.*")} == {
        ".png",
        ".svg",
        ".pdf",
    }


def test_the_methods_are_true_of_the_fit(fit, renamed, root):
    text = text_of(methods(fit, 0.9))
    references = list(map(str, cited_in(text).values()))
    assert all(
        words in text
        for words in (
            "9,844 simulated animals",
            "Somers",
            "logistic selectivity",
            "at 23 °C",
            "90% credible",
        )
    )
    assert any(reference.startswith("Pauly, D. (1980)") for reference in references)
    changed = {"seasonal": False, "gear": "dome", "closed_season": "6:8"}
    of_todays_model = sb.load(root / "tests" / "fixtures" / "release_0_5" / "lengths.nc")
    other = renamed(of_todays_model, "other", settings=of_todays_model.settings | changed)
    text = text_of(methods(other, 0.9))
    references = list(map(str, cited_in(text).values()))
    assert all(words in text for words in ("without seasons", "dome-shaped", "1 June to 31 August"))
    assert not any("Somers" in reference for reference in references)


def test_a_failed_report_keeps_the_fit_and_can_be_made_again(fit, tmp_path, monkeypatch, cli):
    with monkeypatch.context() as patch:
        patch.setattr(report, "estimates", lambda *arguments: 1 / 0)
        with pytest.raises(PresentationError, match="results are saved"):
            sb.write_results(fit, tmp_path)
    assert sb.load(tmp_path).summary().equals(fit.summary())
    assert cli("report", tmp_path / "fit.nc")[0] == 0
    assert fit.name in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_overwriting_removes_our_old_files_and_no_others(folder, fit, tmp_path):
    out = shutil.copytree(folder, tmp_path / "out")
    (out / "figures" / "mine.png").write_text("mine", encoding="utf-8")
    sb.write_results(sb.compare(fit), out, overwrite=True)
    assert {path.stem for path in (out / "figures").iterdir()} == {
        "mine",
        "forest",
        "growth_carapace",
    }


@pytest.mark.once
def test_the_report_loads_in_a_browser_with_no_errors_and_no_requests(folder, browser):
    page = browser.new_page(viewport={"width": 375, "height": 800})
    seen = []
    page.on("request", lambda request: seen.append(request.url))
    page.on("console", lambda message: seen.append(message.text))
    page.on("pageerror", lambda error: seen.append(str(error)))
    page.goto(address := (folder / "report.html").as_uri())
    assert [entry for entry in seen if not entry.startswith("data:")] == [address]
    assert page.inner_text("h1") == AWKWARD[0]
    shown = page.evaluate("[...document.images].filter(image => image.naturalWidth > 0).length")
    assert shown == len(list(folder.glob("figures/*.svg"))) > 10
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_the_console_and_the_report_say_what_was_read(long_fishery, long_records, capsys):
    animals = f"Lengths: {long_records.tidy()['count'].sum():,.0f} animals"
    catch = f"{long_records.catch.iloc[:, 1].sum():,.0f} kg in all"
    console.show(long_fishery, 0.9)
    printed = " ".join(capsys.readouterr().out.split())
    for text in (printed, fit_report(long_fishery, 0.9, [])):
        assert animals in text
        assert catch in text
