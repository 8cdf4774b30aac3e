"""Edits, inputs and whole results outlive --overwrite."""

import shutil
from pathlib import Path

import pytest

import shrimpbayes as sb
from shrimpbayes.errors import PresentationError
from shrimpbayes.report.drawing import Drawn
from shrimpbayes.report.folders import OutputFolder, claimed

FIXTURES = Path(__file__).parents[1] / "fixtures"
PUBLISHED = FIXTURES / "release_0_5" / "published.nc"
LENGTHS = FIXTURES / "release_0_5" / "lengths.nc"


@pytest.fixture(autouse=True)
def no_drawing(monkeypatch):
    files = dict.fromkeys(("png", "svg", "pdf"), b"")
    monkeypatch.setattr(
        "shrimpbayes.report.drawing._draw", lambda picture: Drawn(picture.name, "", False, files)
    )


def write(folder, *names, **options):
    with claimed(folder, True, **options) as output, output.replacing() as new:
        for name in names:
            (new / name).write_text("ours", encoding="utf-8")


def edit(path):
    path.write_text("mine", encoding="utf-8")


def holding(folder, text):
    files = (path for path in folder.rglob("*") if path.is_file())
    matching = (path for path in files if path.read_bytes() == text.encode())
    return sorted(path.relative_to(folder).as_posix() for path in matching)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_an_edited_manuscript_is_refused_before_the_work(cli, tmp_path):
    write(tmp_path, "manuscript.docx", "report.html")
    edit(tmp_path / "manuscript.docx")
    before = contents(tmp_path)
    code, _, said = cli("manuscript", LENGTHS, "--out", tmp_path, "--overwrite")
    assert (code, "manuscript.docx has changed since" in said) == (2, True)
    assert contents(tmp_path) == before


def test_an_edited_file_stays_through_results_of_other_kinds(tmp_path):
    write(tmp_path, "manuscript.tex", "references.bib")
    edit(tmp_path / "manuscript.tex")
    for _ in range(2):
        write(tmp_path, "choices.csv")
    assert holding(tmp_path, "mine") == ["manuscript.tex"]
    assert holding(tmp_path, "ours") == ["choices.csv"]


def test_a_new_report_does_not_make_an_edited_table_ours(cli, tmp_path):
    fit = sb.load(PUBLISHED)
    sb.write_results(fit, tmp_path)
    edit(tmp_path / "summary.csv")
    assert cli("report", tmp_path)[0] == 0
    with pytest.raises(sb.InputError, match=r"summary\.csv has changed since"):
        sb.write_results(fit, tmp_path, overwrite=True)


def test_a_batch_moves_an_edited_file_to_earlier(tmp_path):
    write(tmp_path, "batch.csv", "report.html")
    edit(tmp_path / "batch.csv")
    write(tmp_path, "batch.csv", "report.html", moves_edits=True)
    assert holding(tmp_path, "mine") == ["earlier/result-1/batch.csv"]
    assert holding(tmp_path, "ours") == ["batch.csv", "report.html"]


@pytest.mark.parametrize("release", ["release_0_4", "release_0_5"])
def test_an_earlier_releases_files_are_kept_since_they_may_be_edited(cli, root, tmp_path, release):
    shutil.copytree(FIXTURES / release / "page" / "1" / "result", tmp_path, dirs_exist_ok=True)
    edit(tmp_path / "tables" / "estimates.tex")
    settings = root / "models" / "others" / "published.toml"
    code, printed, _ = cli("published", settings, "--out", tmp_path, "--overwrite")
    assert (code, "result-1" in printed) == (0, True)
    assert cli("published", settings, "--out", tmp_path, "--overwrite")[0] == 0
    assert holding(tmp_path, "mine") == ["earlier/result-1/tables/estimates.tex"]
    assert [path.name for path in (tmp_path / "earlier").iterdir()] == ["result-1"]


def test_ctrl_c_just_after_the_exchange_loses_no_edit(tmp_path, monkeypatch):
    def stopped(*arguments):
        raise KeyboardInterrupt

    edit(tmp_path / "manuscript.tex")
    (tmp_path / ".shrimpbayes-files").write_text("manuscript.tex\n", encoding="utf-8")
    monkeypatch.setattr(OutputFolder, "_dispose", stopped)
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path, "manuscript.tex")
    assert holding(tmp_path, "mine") == ["earlier/result-1/manuscript.tex"]


@pytest.fixture(scope="module")
def advice():
    return sb.advise(sb.load(LENGTHS), effort=(0.8,), l50=())


@pytest.fixture
def disk_fills(monkeypatch):
    """From then on, a file of this name is cut short."""

    def at(name):
        write_text = Path.write_text

        def cut_short(path, text, **options):
            if path.name != name:
                return write_text(path, text, **options)
            write_text(path, text[:100], **options)
            raise OSError(28, "No space left on device")

        monkeypatch.setattr(Path, "write_text", cut_short)

    return at


@pytest.mark.parametrize("name", ["report.html", "for_manuscript.json"])
def test_an_incomplete_result_never_replaces_a_whole_one(advice, disk_fills, tmp_path, name):
    sb.write_results(advice, tmp_path)
    before = contents(tmp_path)
    disk_fills(name)
    with pytest.raises(PresentationError, match=r"new-1.*No space left.*is as it was"):
        sb.write_results(advice, tmp_path, overwrite=True)
    assert before.items() <= contents(tmp_path).items()
    assert {path.suffix for path in (tmp_path / "new-1").glob("[!.]*")} == {".csv"}


def test_a_new_folder_gets_the_numbers_and_no_file_that_is_cut_short(advice, disk_fills, tmp_path):
    disk_fills("for_manuscript.json")
    with pytest.raises(PresentationError, match="No space left"):
        sb.write_results(advice, tmp_path)
    assert {path.suffix for path in tmp_path.glob("[!.]*")} == {".csv"}


@pytest.mark.parametrize("given", ["", "for_manuscript.json"])
def test_a_manuscript_does_not_replace_the_advice_that_it_reads(cli, advice, tmp_path, given):
    sb.write_results(advice, tmp_path)
    before = contents(tmp_path)
    code, _, said = cli("manuscript", LENGTHS, tmp_path / given, "--out", tmp_path, "--overwrite")
    assert (code, "is an input" in said) == (2, True)
    assert contents(tmp_path) == before


@pytest.mark.once
def test_nor_does_it_in_python(advice, tmp_path):
    sb.write_results(advice, tmp_path)
    paper = sb.manuscript(sb.load(LENGTHS), tmp_path)
    with pytest.raises(sb.InputError, match="is an input"):
        sb.write_results(paper, tmp_path, overwrite=True)


def test_a_result_does_not_replace_the_report_of_the_fit_that_it_reads(tmp_path):
    with claimed(tmp_path, False) as folder, folder.replacing() as new:
        for name in ("fit.nc", "report.html"):
            (new / name).write_text(name, encoding="utf-8")
    reading_it = claimed(tmp_path, True, [tmp_path / "fit.nc"])
    with reading_it as folder, pytest.raises(sb.InputError, match="is an input"):
        folder.check(["report.html"])
