"""The manual's examples, the notebooks and the wheel."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import shrimpbayes as sb
from shrimpbayes.cli.main import cli as commands

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.once
@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_python_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(blocks(page, "python")), names)
    assert any(isinstance(value, sb.Fit | sb.LengthSamples) for value in names.values())


def test_every_layout_in_the_manual_gives_the_same_animals(tmp_path):
    examples = blocks(ROOT / "docs" / "data.md", "csv")
    assert len(examples) >= 6
    for text in examples:
        (tmp_path / "a.csv").write_text(text, encoding="utf-8")
        assert sb.read_lengths(tmp_path / "a.csv", pool_sexes=True).wide().to_numpy().tolist() == [
            [2, 0],
            [1, 3],
        ], text


def test_commands_in_the_manual_parse_and_name_real_files():
    lines = [
        line
        for page in PAGES
        for block in blocks(page, "sh")
        for line in block.replace("\\\n", "").splitlines()
    ]
    used = [
        shlex.split(line, comments=True)[1:] for line in lines if line.startswith("shrimpbayes ")
    ]
    for name, *arguments in used:
        assert all(
            (ROOT / word).exists() for word in arguments if word.startswith(("data/", "models/"))
        )
        commands.commands[name].make_context(name, arguments)
    assert {name for name, *_ in used} == set(commands.commands)


def test_the_manual_names_the_whole_public_surface_and_its_links_hold():
    reference = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    assert [name for name in [*sb.__all__, *sb.plots.__all__] if f"`{name}" not in reference] == []
    assert all(getattr(sb, name) for name in sb.__all__)
    links = [
        (page, link)
        for page in PAGES
        for link in re.findall(r"\]\((?!https:)([^)#]+)", page.read_text(encoding="utf-8"))
    ]
    assert [link for page, link in links if not (page.parent / link).exists()] == []


@pytest.mark.once
@pytest.mark.parametrize(
    "path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda path: path.stem
)
def test_notebooks_are_stored_with_output_and_run(path):
    from notebooks.execute import run

    assert "image/png" in path.read_text(encoding="utf-8")
    outputs = [output for cell in run(path, quick=True).cells for output in cell.get("outputs", ())]
    assert any("<table" in output.get("data", {}).get("text/html", "") for output in outputs)
