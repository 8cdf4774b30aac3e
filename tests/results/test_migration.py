"""Fits of earlier releases get today's fields, once."""

import json
from pathlib import Path

import h5netcdf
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
        ("release_0_2/lengths", {"outdated": ["prior for M", "narrow intervals"], "model": 1}),
        ("release_0_4/split", {"one_m": False}),
        ("release_0_5/split", {"one_m": True, "dated": True}),
        ("release_0_5/lengths", {"model": 2, "earlier_methods": {}, "has_biomass_point": False}),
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


@pytest.mark.parametrize(
    ("name", "said", "not_said"),
    [
        ("release_0_2/lengths", "Dirichlet-multinomial", "negative binomial"),
        ("release_0_3/fishery", "shared recruitment, selectivity and F", "shrunk towards each"),
        ("release_0_4/lengths", "M was the same at all lengths", "fell with length"),
        ("release_0_4/lengths", "the estimates carry further errors", "a trend and a season"),
        ("release_0_5/lengths", "a trend and a season", "the estimates carry further errors"),
    ],
)
def test_a_fit_is_described_by_the_model_that_made_it(name, said, not_said):
    text = text_of(methods(sb.load(FIXTURES / f"{name}.nc"), 0.9))
    assert said in text
    assert not_said not in text


@pytest.mark.parametrize(
    "path",
    sorted(FIXTURES.glob("release_*/*.nc")),
    ids=lambda path: f"{path.parent.name}/{path.stem}",
)
def test_saving_an_old_fit_again_loses_none_of_its_details(path, tmp_path):
    def stored(file):
        with h5netcdf.File(file) as opened:
            return json.loads(opened.attrs["shrimpbayes"])["details"]

    sb.load(path).save(tmp_path / "again.nc")
    before, after = stored(path), stored(tmp_path / "again.nc")
    assert {name: after[name] for name in before} == before


def test_a_fit_with_no_headline_years_takes_its_season_from_the_months_sampled():
    fit = sb.load(FIXTURES / "release_0_3" / "fishery.nc")
    dates = fit.tables["samples"]["date"]
    assert list(fit.record.details.season_months) == [
        f"{dates.min():%Y-%m}",
        f"{dates.max():%Y-%m}",
    ]
