"""A survey's rows: what is added, what is averaged, and whose error a column is."""

import numpy as np
import pandas as pd
import pytest

import shrimpbayes as sb


def survey(**columns):
    return sb.read_catch(pd.DataFrame(columns), catch_unit="index").table


YEARS = np.repeat([2019, 2020, 2021], 2)
BIOMASS = {"Biomass (t)": [1000, 500, 1100, None, 900, 450]}


def test_a_survey_that_lacks_a_stratum_is_left_out():
    assert list(survey(Year=YEARS, Stratum=["A", "B"] * 3, **BIOMASS)["catch"]) == [1500, 1350]


def test_the_biomass_of_two_seasons_is_not_added():
    with pytest.raises(sb.InputError, match='each "Season"'):
        survey(Year=YEARS, Season=["Spring", "Fall"] * 3, **BIOMASS)


def test_strata_of_different_areas_have_no_plain_mean():
    columns = {"Area (km2)": [9000, 1000] * 3, "Density (kg/km2)": [100, 180, 80, 120, 90, 150]}
    with pytest.raises(sb.InputError, match="stratified mean"):
        survey(Year=YEARS, Stratum=["A", "B"] * 3, **columns)


def test_the_sexes_of_a_haul_are_added_before_hauls_are_averaged():
    caught = {"Catch (kg)": [15, 35, 10, 20], "Duration (h)": [1, 1, 0.5, 0.5]}
    index = survey(Date="2019-06-15", Haul=[1, 1, 2, 2], Sex=list("FMFM"), **caught)
    assert list(index["catch"]) == pytest.approx([80 / 1.5])


def test_an_index_takes_only_its_own_error():
    columns = {"Recruits CV": [0.5, 0.4], "Biomass (t)": [1000, 1200], "2 SE": [400, 480]}
    assert "cv" not in survey(Year=[2019, 2020], **columns)
    index = survey(Year=[2019, 2020], **columns, **{"Biomass CV": [0.14, 0.18]})
    assert list(index["cv"]) == pytest.approx([0.14, 0.18])


@pytest.mark.parametrize("other", ["n", "No.", "Catch (kg)", "Logarithm of biomass"])
def test_the_index_goes_before_what_stands_beside_it(other):
    index = survey(Year=[2019, 2020], **{other: [31, 52], "Biomass (t)": [1000, 1200]})
    assert list(index["catch"]) == [1000, 1200]
