import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import shrimpbayes as sb
from shrimpbayes.reading import small_tables
from shrimpbayes.reading.records.declines import read_decline

TABLES = Path(__file__).parents[1] / "fixtures" / "tables"


@pytest.mark.parametrize(
    ("command", "text", "words"),
    [
        ("mating", "date,females,males\n2020-10-05,60,45\n", "only one period"),
        ("mating", "date,females,males\n2020-10-05,60,0\n2020-11-05,70,0\n", "no males"),
        ("mating", "date,female %,male %\n2020-10-05,60,40\n2020-11-05,70,30\n", "--sample-size"),
        ("mating", "date,sex,length\n2020-10-05,F,20\n2020-11-05,F,22\n", "no males"),
        ("decline", "date,cpue\n2020-10-05,60\n", "too few periods"),
        ("decline", "date,cpue\n2020-10-05,6.5\n2020-11-05,2\n2020-12-05,0\n", "row 4"),
        ("decline", "period,recaptured\n1,9\n2,4\n3,2\n", "--period-unit"),
    ],
)
def test_bad_tables(cli, tmp_path, command, text, words):
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    code, _, err = cli(command, tmp_path / "a.csv", "--out", tmp_path / "out")
    assert code == 2
    assert words in err


@pytest.mark.parametrize(
    ("command", "name", "words"),
    [
        ("mating", "two_species_a.csv", "--where"),
        ("mating", "second_female_column_a.csv", "Berried females"),
        ("cohort", "catch_in_weight_a.csv", "numbers"),
        ("catch-curve", "error_cell_a.xlsx", "row 4"),
        (
            "fit --measure total --unit cm --preset cold-water --prior Linf=19 --no-seasons",
            "linf_below_data_a.csv",
            "prior for Linf",
        ),
    ],
)
def test_field_tables_that_must_be_refused(cli, tmp_path, command, name, words):
    code, _, err = cli(*command.split(), TABLES / name, "--out", tmp_path)
    assert code == 2
    assert re.search(words, err)


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("running_number_a.csv", [[2, 2], [3, 1]]),
        ("months_across_a.csv", [[210, 204], [188, 97], [174, 66]]),
    ],
)
def test_numbers_of_each_sex(name, counts):
    assert small_tables.read_sex_counts(TABLES / name, {})[0][["F", "M"]].values.tolist() == counts


def test_a_decline_is_of_the_catch_for_each_unit_of_effort():
    table = read_decline(TABLES / "effort_ignored_a.csv", {})[0]
    assert table["value"].tolist() == pytest.approx([200, 100, 50, 25])


def test_a_row_of_means_and_a_plus_group_are_set_aside_with_a_note():
    table, notes = small_tables.read_effort(TABLES / "mean_row_a.csv", {})
    assert (len(table), "Set aside" in " ".join(notes)) == (4, True)
    assert len(small_tables.read_effort(TABLES / "usual_headings_a.csv", {})[0]) == 4
    table, notes = small_tables.read_ages(TABLES / "age_plus_group_a.csv", {})
    assert (table["age"].tolist(), "plus group" in " ".join(notes)) == ([1, 2, 3, 4], True)


def test_a_catch_curve_with_growth_given_needs_no_dates(cli, tmp_path):
    options = "--measure carapace --unit mm --growth Linf=40:44 --growth K=1.2:1.6 --draws 100"
    file = TABLES / "undated_catch_curve_a.csv"
    assert cli("catch-curve", file, *options.split(), "--out", tmp_path)[0] == 0
    assert (sb.load(tmp_path).draws("Z") > 0).all()


MONTHS = ["2020-09-15"] * 3 + ["2020-10-15"] * 2 + ["2020-11-15"]


@pytest.mark.parametrize(
    "columns",
    [
        {"catch": [900, 700, 800, 200, 600, 190], "effort": [10, 10, 10, 5, 15, 10]},
        {"station": list("ABCABA"), "cpue": [90, 70, 80, 30, 50, 19]},
        {"cpue": [90, 70, 80, 10, 50, 19], "effort": [10, 10, 10, 5, 15, 10]},
        {"catch": [900, 700, 800, 0, 800, 190], "days per boat": 5, "boats": [2, 2, 2, 1, 3, 2]},
        {"catch": [900, 700, -9, 200, 600, 190], "effort": [10, 10, 10, 5, 15, 10]},
    ],
)
def test_rows_that_share_a_date_give_one_catch_rate(columns):
    table, what, _ = read_decline(pd.DataFrame({"date": MONTHS} | columns), {})
    assert (what, table["value"].tolist()) == ("cpue", pytest.approx([80, 40, 19]))


def test_trips_with_no_effort_are_added_up_with_a_caution():
    table, _, notes = read_decline(pd.DataFrame({"date": MONTHS, "catch": 100}), {})
    assert table["value"].tolist() == [300, 200, 100]
    assert "effort was not steady and Z is wrong" in " ".join(notes)


def test_a_growing_fleet_does_not_hide_the_decline():
    dates = pd.date_range("2020-09-01", periods=5, freq="MS") + pd.Timedelta(days=14)
    rates = 100 * np.exp(-6 * np.arange(5) / 12)
    trips = pd.DataFrame({"date": dates, "catch": 10 * rates, "effort": 10})
    fit = sb.decline(trips.loc[trips.index.repeat([2, 3, 5, 8, 12])], draws=100)
    assert np.median(fit.draws("Z")) == pytest.approx(6, abs=0.3)


@pytest.mark.parametrize("name", ["hauls.csv", "returned.csv"])
def test_a_files_name_does_not_decide_whether_it_has_lengths(tmp_path, name):
    (tmp_path / name).write_text("date,sex,length\n2021-01-15,F,21.5\n2021-02-15,M,19.0\n")
    assert small_tables.has_lengths(tmp_path / name, {})
