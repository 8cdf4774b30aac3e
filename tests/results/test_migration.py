"""Fits of earlier releases get today's fields, once."""

from pathlib import Path

import pytest

import shrimpbayes as sb
from shrimpbayes.report.described import methods
from shrimpbayes.report.document import text_of

FIXTURES = Path(__file__).parents[1] / "fixtures"
SRINATH = {"factor": 0.52, "error": 0.66, "pauly": False, "penaeids": True}


@pytest.mark.parametrize(
    ("name", "fields"),
    [
        ("release_0_4/fishery", {"m_formulas": [SRINATH], "outdated": [], "sizes_seen": True}),
        ("release_0_4/catches", {"sizes_seen": False, "raised": False}),
        ("release_0_4/mating", {"m_formulas": [], "outdated": []}),
        ("release_0_3/published", {"outdated": ["prior for M"]}),
        ("release_0_2/lengths", {"outdated": ["prior for M", "narrow intervals"]}),
    ],
)
def test_their_sentences_become_fields(name, fields):
    details = sb.load(FIXTURES / f"{name}.nc").record.details
    assert {key: getattr(details, key) for key in fields} == fields


def test_the_fields_are_kept_and_no_sentence_is_read_again(renamed, tmp_path):
    fit = sb.load(FIXTURES / "release_0_4" / "fishery.nc")
    renamed(fit, fit.name, notes=["Some counts look raised, said nobody."]).save(tmp_path / "a.nc")
    again = sb.load(tmp_path / "a.nc")
    assert again.record.details == fit.record.details
    assert again.verdict() == fit.verdict()
    assert text_of(methods(again, 0.9)) == text_of(methods(fit, 0.9))
    assert "times 0.52 for its bias" in text_of(methods(again, 0.9))
    assert again.verdict().count("M, F and E") == 1
