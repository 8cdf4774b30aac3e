"""Figures show what their captions say."""

from pathlib import Path

import numpy as np
import pytest
from matplotlib import font_manager

import shrimpbayes as sb
from shrimpbayes.report import style
from shrimpbayes.stock.figures.cohorts import Cohort, growth_band

RELEASE = Path(__file__).parents[1] / "fixtures" / "release_0_4"


def test_the_shares_of_recruits_add_up(faked):
    shares = np.random.default_rng(0).dirichlet(np.full(12, 0.2), 400)
    (line,) = sb.plots.recruitment(faked(all={"recruitment": shares})).lines
    assert line.get_ydata().sum() == pytest.approx(100)


def test_a_growth_band_is_no_narrower_than_the_one_mode_that_places_it():
    one = np.array([2021.5]), np.array([20.0]), np.array([0.4])
    cohort = Cohort(2021.5, 20, 2021, 2022, True, *one)
    fixed = {"Linf": 40, "K": 1.5, "C": 0, "WP": 0, "burst": 0}
    draws = {name: np.full(4000, float(value)) for name, value in fixed.items()}
    _, lower, median, upper = growth_band(cohort, draws, np.array([2021.5]), 0.95).ravel()
    assert (median, upper - lower) == pytest.approx((20, 2 * 1.96 * 0.4), rel=0.05)


def test_the_kobe_plot_names_its_years_in_a_legend():
    ax = sb.plots.kobe(sb.load(RELEASE / "fleets.nc"))
    assert not ax.texts
    assert ax.get_legend().get_texts()[-1].get_text() == "2021"


def test_persian_is_drawn_in_its_own_letters():
    assert style.plain("میگوی موزی هرمز")["text"] == "میگوی موزی هرمز"


def test_a_font_that_was_installed_after_matplotlibs_list_is_found(monkeypatch):
    (stix,) = (f.fname for f in font_manager.fontManager.ttflist if f.fname.endswith("General.ttf"))
    added = []
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [stix, "/fonts/new.ttf"])
    monkeypatch.setattr(font_manager.fontManager, "addfont", added.append)
    style._add_new_fonts.cache_clear()
    style.plain("\U00013000")  # a hieroglyph, which DejaVu Sans lacks
    style._add_new_fonts.cache_clear()
    assert added == ["/fonts/new.ttf"]
