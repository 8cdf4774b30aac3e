from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import shrimpbayes as sb
from shrimpbayes.samples.effort import effort_pattern
from shrimpbayes.samples.frequencies import Frequencies
from shrimpbayes.samples.periods import period_label, seasons
from shrimpbayes.samples.sexes import change_length, has_quotas
from shrimpbayes.stock.doubts.length_doubts import cut_off, long_series_note
from shrimpbayes.stock.inputs.designs import designs
from shrimpbayes.stock.inputs.settings import FitSettings


def frequencies(counts, days=None):
    counts = np.array(counts, dtype=float)
    days = np.arange(len(counts)) * 30 if days is None else np.array(days)
    return Frequencies(days.astype("datetime64[D]"), 10.0 + np.arange(counts.shape[1] + 1), counts)


@given(st.floats(2, 1e5))
def test_raised_counts_come_back_to_the_animals_measured(factor):
    measured = [[1, 4, 20, 31, 12, 5, 2], [0, 1, 3, 18, 25, 9, 1]]
    raised = frequencies(np.multiply(measured, factor))
    assert raised.as_animals(raised.raising_factors()).counts.tolist() == measured
    assert frequencies(measured).raising_factors().tolist() == [1, 1]


def test_one_sample_of_even_counts_among_plain_ones_is_not_raised():
    plain = [[1, 4, 20, 31, 12, 5, 2], [2, 1, 3, 18, 25, 9, 1]]
    even = [2, 2, 18, 36, 30, 14, 2]
    raised = [40, 80, 400, 920, 360, 120, 40]
    assert frequencies([*plain, even]).raising_factors().tolist() == [1, 1, 1]
    assert frequencies([*plain, raised]).raising_factors().tolist() == [1, 1, 40]


def test_close_hauls_are_joined_at_their_animals_mean_date():
    pooled = frequencies([[1, 0], [0, 3], [2, 2]], days=[0, 4, 30]).pooled()
    assert pooled.dates.astype(int).tolist() == [3, 30]
    assert pooled.counts.tolist() == [[1, 3], [2, 2]]


def test_a_closed_season_moves_the_years_effort_into_the_open_months():
    effort = effort_pattern("11-01:01-31")
    assert effort.between(2020 + 305 / 365, 2021 + 30 / 365) == pytest.approx(0)
    assert effort.between(2020.3, 2022.3) == pytest.approx(2)
    assert effort.daily.max() == pytest.approx(365 / 273)
    assert effort_pattern(monthly=[3] + [1] * 11).between(0, 31 / 365) == pytest.approx(3 / 14)


@pytest.mark.parametrize("season", ["summer", "13:2", "02-30:03-01", "1:12"])
def test_impossible_closed_seasons(season):
    with pytest.raises(sb.InputError):
        effort_pattern(season)


def test_a_season_may_run_past_new_year():
    dates = np.array(
        ["2020-11-05", "2020-12-25", "2021-01-15", "2021-11-05"], dtype="datetime64[D]"
    )
    years, periods = seasons(dates, "ten-days")
    assert years.tolist() == [2020, 2020, 2020, 2021]
    assert [period_label(p, "ten-days") for p in periods] == [
        "early Nov",
        "late Dec",
        "mid Jan",
        "early Nov",
    ]


@given(st.floats(1, 4), st.floats(0, 1), st.integers(100, 100_000), st.integers(0, 99))
def test_a_whole_bell_has_no_abrupt_end_and_a_cut_one_has(sd, offset, animals, seed):
    lengths = np.random.default_rng(seed).normal(30 + offset, sd, animals)
    counts = np.histogram(lengths, 10 + np.arange(41))[0]
    assert frequencies([counts]).abrupt_ends() == (None, None)
    if animals > 1000:
        assert frequencies([counts * (np.arange(40) >= 19)]).abrupt_ends() == (29, None)
        assert frequencies([counts * (np.arange(40) < 21)]).abrupt_ends() == (None, 31)
        assert frequencies([counts[:21]]).abrupt_ends() == (None, None)  # nothing is claimed beyond


def test_the_warning_of_a_cut_names_the_range_that_silences_it(samples):
    table = samples.tidy()
    cut = sb.read_lengths(table[table["length"].between(16, 25)], measure="carapace", unit="mm")

    def warning(stated):
        design = designs(cut, FitSettings(length_range=stated))[0]["all"]
        return " ".join(doubt.warning for doubt in cut_off(design.fleet.frequencies, stated))

    assert "none below 16 or above 25" in warning(None)
    assert warning(None).endswith("--length-range 16 25.")
    assert warning((16, 99)).endswith("--length-range 16 25.")
    assert warning((16, 25)) == ""
    assert cut_off(designs(cut, FitSettings())[0]["all"].fleet.frequencies, None)[0].grave


def test_only_a_long_series_is_pointed_to_varying_growth():
    assert long_series_note(frequencies([[1, 2], [2, 1]], days=[0, 500])) == []
    assert "--steady-growth" in long_series_note(frequencies([[1, 2], [2, 1]], days=[0, 600]))[0]


def test_set_numbers_of_each_sex_and_a_change_of_sex_are_noticed():
    rng = np.random.default_rng(0)
    everyone = np.full((8, 10), 20)

    def sexed(females):
        return replace(frequencies(everyone), sexed=np.array([females, everyone - females]))

    by_chance = sexed(rng.binomial(everyone, 0.5))
    changing = sexed(everyone * (np.arange(10) >= 6))
    assert (has_quotas(by_chance), has_quotas(sexed(everyone // 2))) == (False, True)
    assert (change_length(by_chance), change_length(changing)) == (None, 16)
