"""Tables that invite a wrong guess. Each gives its right value, unaided or once it is answered.

The right values in cases.json were worked out when the tables were made.
"""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import shrimpbayes as sb

FOLDER = Path(__file__).parents[1] / "fixtures" / "guesses"
CASES = {
    case["file"].removesuffix("_a.csv"): case
    for case in json.loads((FOLDER / "cases.json").read_text(encoding="utf-8"))
}
KILOGRAMS = {"kg": 1, "t": 1000, "lb": 0.45359237}
#: The tables that are asked about: a word of the question, and the option that answers it.
QUESTIONS = {
    "catch_in_boxes": ("25 kg crates", {"catch_unit": "25 kg"}),
    "multiplier_in_title": ("in thousands", {"catch_unit": "1000 lb"}),
    "trip_catch_on_each_animal": ("--catch-repeats", {"repeats": "once"}),
    "dates_set_the_decimal_mark": ("--decimal", {"decimal": "comma"}),
    "title_year_past_december": ("New Year", {"year": 2021}),
    "count_heading_not_known": ("number_of_fish", {"count_column": "number_of_fish"}),
    "other_column_as_length": ("--length-column", {"length_column": "L. cefalot. (mm)"}),
    "other_species_added": ("--catch-column", {"catch_column": "Shrimp (kg)"}),
    "equal_efforts_counted_once": ("effort is the same", {"repeats": "add"}),
}
#: Those that only a corrected file can answer.
CORRECTIONS = {
    "cumulative_frequency": (
        "cumulative",
        lambda t: t.assign(count=t.iloc[:, 2].groupby(t["date"]).diff().fillna(t.iloc[:, 2])),
    ),
    "index_in_logs": ("logarithms", lambda t: t.assign(biomass=np.exp(t["ln biomass"]))),
    "rows_with_spaces_for_tabs": (
        "tabs",
        lambda t: t.iloc[:, 0].str.split(expand=True).set_axis(["catch (t)", "year"], axis=1),
    ),
}


def read(name, source=None, **options):
    case = CASES[name]
    reader = {"catch": sb.read_catch, "lengths": sb.read_lengths, "tags": sb.read_tags}
    source = FOLDER / case["file"] if source is None else source
    return reader[case["reader"]](source, **case["options"] | options)


def figures(as_read):
    if isinstance(as_read, sb.LengthSamples):
        table = as_read.tidy()
        months = table["date"].dt.strftime("%Y-%m")
        return {
            "animals_by_month": table.groupby(months)["count"].sum().to_dict(),
            "mean_length": np.average(table["length"], weights=table["count"]),
        }
    table = as_read.table
    by_start = table.groupby(table["start"].dt.strftime("%Y-%m"))["catch"].sum()
    kg = by_start * KILOGRAMS.get(as_read.unit, np.nan)
    return {
        "periods": len(by_start),
        "as_read": by_start.sum(),
        "kg": kg.sum(),
        "kg_by_period_start": kg.to_dict(),
        "mean_cv": table["cv"].mean() if "cv" in table else np.nan,
    }


def as_typed(name):
    return pd.read_csv(FOLDER / CASES[name]["file"], skiprows=int("title" in name))


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "expect" in case])
def test_the_right_value(name):
    if name in QUESTIONS or name in CORRECTIONS:
        with pytest.raises(sb.InputError, match=(QUESTIONS | CORRECTIONS)[name][0]):
            read(name)
    if name in CORRECTIONS:
        as_read = read(name, CORRECTIONS[name][1](as_typed(name)))
    else:
        as_read = read(name, **QUESTIONS.get(name, ("", {}))[1])
    for figure, value in CASES[name]["expect"].items():
        assert figures(as_read)[figure] == pytest.approx(value, rel=2e-4)


def test_tails_in_a_title():
    with pytest.raises(sb.InputError, match="without heads"):
        read("heads_off_in_title")
    whole = read("heads_off_in_title", heads_off=1.6).table["catch"]
    assert list(whole) == pytest.approx(list(1.6 * as_typed("heads_off_in_title")["Landings (lb)"]))


@pytest.mark.parametrize("name", ["days_that_are_no_effort", "rate_that_is_no_cpue"])
def test_no_effort_is_made_up(name):
    as_read = read(name)
    typed = as_typed(name)
    assert list(as_read.table["catch"]) == list(typed.iloc[:, 1])
    assert as_read.table["effort"].isna().all()
    assert f'not used: "{typed.columns[2]}"' in " ".join(as_read.notes)


def test_nines_are_no_catch():
    typed = as_typed("nines_as_catch")["catch (t)"]
    assert list(read("nines_as_catch").table["catch"]) == list(typed[typed != 9999])


@pytest.mark.parametrize(("answer", "boats"), [("add", 2), ("once", 1)])
def test_equal_efforts(answer, boats):
    name = "equal_efforts_counted_once"
    with pytest.raises(sb.InputError, match=QUESTIONS[name][0]):
        read(name)
    days = as_typed(name)["days fished"][::2]
    assert list(read(name, repeats=answer).table["effort"]) == list(boats * days)


def test_an_increment_in_another_unit():
    rows = read("increment_in_another_unit").table
    typed = as_typed("increment_in_another_unit")
    assert list(rows["second"] - rows["first"]) == pytest.approx(list(typed["increment (mm)"] / 10))


#: Months with no year are taken in their order, so that one is left out.
SHUFFLED = [name for name, case in CASES.items() if "expect" in case]
SHUFFLED = [name for name in SHUFFLED if name not in ("day_as_year", *CORRECTIONS)]


@pytest.mark.parametrize("name", SHUFFLED)
def test_the_order_of_the_rows_changes_nothing(name, tmp_path):
    lines = (FOLDER / CASES[name]["file"]).read_text(encoding="utf-8").splitlines()
    head = 1 + ("title" in name)
    for seed in range(3):
        rows = np.random.default_rng(seed).permutation(lines[head:])
        (tmp_path / "a.csv").write_text("\n".join([*lines[:head], *rows]), encoding="utf-8")
        as_read = figures(read(name, tmp_path / "a.csv", **QUESTIONS.get(name, ("", {}))[1]))
        for figure, value in CASES[name]["expect"].items():
            assert as_read[figure] == pytest.approx(value, rel=2e-4)
