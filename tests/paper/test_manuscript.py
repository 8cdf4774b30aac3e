import re
import shutil
import subprocess
import zipfile
from itertools import takewhile
from xml.etree import ElementTree

import numpy as np
import pytest

import shrimpbayes as sb
from shrimpbayes.report.document import Figure, Heading, Table, text_of

pytestmark = pytest.mark.once
AWKWARD = r"<b>Bay</b> \input{x} 50% $a_b$ *c* [@d]"
WORD = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"


@pytest.fixture(scope="module")
def paper(root):
    return sb.manuscript(
        sb.load(root / "tests" / "fixtures" / "release_0_4" / "fishery.nc"), name=AWKWARD
    )


@pytest.fixture(scope="module")
def folder(paper, tmp_path_factory):
    sb.write_results(paper, out := tmp_path_factory.mktemp("paper"))
    return out


@pytest.fixture(scope="module")
def document(folder):
    return zipfile.ZipFile(folder / "manuscript.docx").read("word/document.xml").decode()


def words_of(document):
    paragraphs = ElementTree.fromstring(document).iter(f"{WORD}p")
    return "\n".join(
        "".join(t.text or "" for t in paragraph.iter(f"{WORD}t")) for paragraph in paragraphs
    )


def test_every_estimate_in_the_results_is_in_the_summary(paper):
    start = paper._blocks.index(Heading("Results", 1)) + 1
    blocks = takewhile(lambda block: block != Heading("Discussion", 1), paper._blocks[start:])
    text = text_of(block for block in blocks if isinstance(block, str)).replace("−", "-")
    number = r"(-?\d[\d,]*\.?\d*)"
    estimates = re.findall(rf"{number} \({number}(?:–| to ){number}\)", text)
    rows = paper.summary[["median", "lower", "upper"]].to_numpy(float)
    assert len(estimates) > 25
    for estimate in estimates:
        values = np.array([float(printed.replace(",", "")) for printed in estimate])
        last_digit = [
            10.0 ** -len(printed.partition(".")[2])
            if "." in printed
            else 10.0 ** (len(printed) - len(printed.rstrip("0")))
            for printed in estimate
        ]
        assert any(
            (np.abs(times * rows - values) <= last_digit).all(axis=1).any() for times in (1, 100)
        ), estimate


def test_tables_and_figures_are_cited_in_their_order(paper):
    text = text_of(block for block in paper._blocks if isinstance(block, str))
    for kind in (Table, Figure):
        cited = list(dict.fromkeys(re.findall(rf"{kind.__name__} S?\d+", text)))
        assert cited == [
            shown.caption.partition(".")[0] for shown in paper._blocks if isinstance(shown, kind)
        ]


def test_word_has_real_equations_and_nothing_internal(document):
    text = words_of(document)
    assert document.count("<m:oMath>") >= 8
    assert AWKWARD in text
    assert not re.findall(r"--[a-z]+|\.(?:nc|csv|html)\b|\b[a-z]{2,}_[a-z]{2,}\b|`", text)


def test_all_that_is_cited_is_in_the_references(document, folder):
    text = words_of(document)
    bibtex = (folder / "references.bib").read_text(encoding="utf-8")
    body, _, references = text.partition("\nReferences\n")
    cited = set(re.findall(r"([A-Z][a-z]+)(?: & \w+| et al\.)? \(?((?:19|20)\d\d)[);]", body))
    assert len(cited) > 5
    for author, year in cited:
        assert re.search(rf"{author}.*\({year}\)", references), author
        assert author in bibtex


def test_users_text_stays_text_in_latex(folder):
    source = (folder / "manuscript.tex").read_text(encoding="utf-8")
    assert r"\input{x}" not in source
    assert re.search(r"\\textbackslash\s*input\\\{x\\\}\s+50\\%\s+\\\$a\\_b\\\$", source)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_latex_compiles(folder):
    command = ["pdflatex", "-halt-on-error", "-draftmode", "manuscript.tex"]
    ran = subprocess.run(
        command, cwd=folder, capture_output=True, check=False, stdin=subprocess.DEVNULL
    )
    assert ran.returncode == 0, ran.stdout[-800:]


def test_advice_of_another_fit_is_refused(fit, long_fishery):
    with pytest.raises(sb.InputError, match=r"another fit|not .*this fit|not made from"):
        sb.manuscript(long_fishery, sb.advise(fit))


@pytest.mark.parametrize(
    ("saved", "seasonal"), [("format1_lengths.nc", True), ("release_0_2/lengths.nc", False)]
)
def test_an_early_fit_gets_the_sentences_that_it_has_numbers_for(root, saved, seasonal):
    fit = sb.load(root / "tests" / "fixtures" / saved)
    text = text_of(block for block in sb.manuscript(fit)._blocks if isinstance(block, str))
    assert "The exploitation rate E was" in text
    assert ("the winter point was" in text) == seasonal
    assert "if M is below" not in text
