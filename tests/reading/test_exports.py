"""Tables as databases and other tools write them: each is read rightly, or the reader asks."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import shrimpbayes as sb

MONTHS = [f"2021-{month:02d}" for month in range(1, 13)]
CATCH = np.array([410, 520, 380, 610, 450, 300, 720, 560, 490, 350, 630, 540.0])
YEARS = {"date": [f"{year}-06-10" for year in range(2010, 2022)]}
COUNTS = [1, 3, 8, 14, 19, 12, 7, 4, 2, 1]


def classes(**groups):
    """Three dates of ten classes, for each group's shift in length."""
    rows = [
        (f"2022-0{month}-14", name, 20 + shift + index, count)
        for month in (1, 2, 3)
        for name, shift in groups.items()
        for index, count in enumerate(COUNTS)
    ]
    return pd.DataFrame(rows, columns=["date", "part", "length", "count"])


def monthly(**columns):
    return pd.DataFrame({"month": MONTHS, **columns})


def two_rows_a_month(header, first, second):
    return pd.concat(
        [
            monthly(**{header: first, "catch (kg)": CATCH}),
            monthly(**{header: second, "catch (kg)": CATCH[::-1] * 2}),
        ]
    )


@pytest.mark.parametrize(
    ("table", "words", "answer"),
    [
        (classes(a=0, b=12), "mean lengths differ", {"ignore_columns": ["part"]}),
        (classes(**{"107771": 0, "101234": 0}), "codes", {"where": {"part": "107771"}}),
        (
            classes(a=0, b=0).rename(columns={"count": "NoAtLngt"}),
            "NoAtLngt",
            {"count_column": "NoAtLngt"},
        ),
        (
            classes(a=0, b=0).assign(
                CatchWgt=lambda t: np.where(t["part"] == "a", 9000, 500), SubWgt=400
            ),
            "different rates",
            {"ignore_columns": ["SubWgt"]},
        ),
    ],
)
def test_lengths_that_could_be_misread_are_asked_about_and_the_answer_works(table, words, answer):
    with pytest.raises(sb.InputError, match=words):
        sb.read_lengths(table)
    animals = sb.read_lengths(table, **answer).tidy()["count"].sum()
    assert animals == 3 * sum(COUNTS) * (1 if "where" in answer else 2)


def test_groups_that_are_alike_are_pooled_with_a_note():
    assert any("pooled" in note for note in sb.read_lengths(classes(a=0, b=1)).notes)


def test_mean_lengths_are_no_frequency():
    table = classes(a=0).rename(columns={"length": "mean length"}).assign(sd=1.5, count=90)
    with pytest.raises(sb.InputError, match="mean lengths of groups"):
        sb.read_lengths(table, length_column="mean length", count_column="count")


def test_stock_synthesis_compositions():
    cells = {f"{sex}{length}": [1 + (sex == "m"), 3] for sex in "fm" for length in (12, 14, 16)}
    table = pd.DataFrame({"year": 2022, "month": [1, 2], "sex": [3, 0], "Nsamp": 50, **cells})
    tidy = sb.read_lengths(table, classes="lower-bounds").tidy()
    assert tidy.groupby("sex")["count"].sum().to_dict() == {"": 18, "F": 3, "M": 6}
    assert sorted(tidy["length"].unique()) == [13, 15, 17]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (monthly(**{"catch (kg)": CATCH.cumsum()}), "running total"),
        (monthly(**{"catch (kg)": CATCH, "effort": CATCH.cumsum()}), "running total"),
        (monthly(**{"catch (kg)": CATCH * np.where(np.arange(12) == 4, 1000, 1)}), "2021-05"),
        (monthly(**{"bruto (kg)": CATCH * 1.6, "neto (kg)": CATCH}), "--catch-column"),
        (monthly(**{"north (kg)": CATCH * 1.6, "south (kg)": CATCH}), "fixed ratio"),
        (monthly(C=CATCH, n=np.arange(12) % 5 * 3 + 20), "may count anything"),
        (two_rows_a_month("sp_id", 7, 9), "sp_id"),
        (two_rows_a_month("fleet", "Total", "nets"), "not the sum"),
        (
            pd.DataFrame(
                {
                    "year": np.repeat([2020, 2021, 2022], 4),
                    "seas": [1, 2, 3, 4] * 3,
                    "catch (t)": CATCH,
                }
            ),
            "divides the years",
        ),
        (pd.DataFrame({**YEARS, "index": 2, "obs": CATCH}), "obs"),
        (pd.DataFrame({**YEARS, "index": CATCH, "se": 0.2}), "no survey has"),
        (pd.DataFrame({**YEARS, "index": CATCH, "fleet": [1, 2] * 6}), "Pick one survey"),
        (pd.DataFrame({"year": [1920, 2020, 2021], "catch (t)": [4, 6, 5]}), "limit is 75"),
    ],
)
def test_records_that_cannot_be_what_they_seem_are_refused(table, words):
    with pytest.raises(sb.InputError, match=words):
        sb.read_catch(table)


def test_a_rising_series_is_taken_once_its_column_is_named():
    read = sb.read_catch(monthly(**{"catch (kg)": CATCH.cumsum()}), catch_column="catch (kg)")
    assert list(read.table["catch"]) == list(CATCH.cumsum())
    assert any("only rises" in note for note in read.notes)


@given(st.integers(0, 10**6))
def test_ordinary_catches_are_not_doubted(seed):
    rng = np.random.default_rng(seed)
    season = np.exp(np.sin(np.arange(36) * np.pi / 6 + rng.uniform(0, 7)) + rng.normal(0, 0.3, 36))
    months = pd.period_range("2019-01", periods=36, freq="M").astype(str)
    read = sb.read_catch(pd.DataFrame({"month": months, "catch (kg)": (1000 * season).round()}))
    assert read.table["catch"].sum() == (1000 * season).round().sum()


@pytest.mark.parametrize(
    ("columns", "cv"),
    [({"se_log": 0.5}, np.sqrt(np.exp(0.25) - 1)), ({"SE (kg)": CATCH * 200}, 0.2)],
)
def test_an_error_in_logs_or_in_its_own_unit(columns, cv):
    read = sb.read_catch(pd.DataFrame({**YEARS, "biomass (t)": CATCH, **columns}))
    assert read.table["cv"].to_numpy() == pytest.approx(cv)


def test_the_biomass_of_strata_adds_up():
    strata = [
        pd.DataFrame({**YEARS, "stratum": name, "biomass (t)": CATCH * share})
        for name, share in (("A", 1), ("B", 0.1))
    ]
    assert sb.read_catch(pd.concat(strata)).table["catch"].to_numpy() == pytest.approx(1.1 * CATCH)


def test_one_fleet_in_two_spellings():
    read = sb.read_catch(monthly(fleet=["trawl"] * 9 + ["Trawl "] * 3, **{"catch (kg)": CATCH}))
    assert read.labels("fleet") == ["trawl"]


def test_quarters_with_a_month_of_zero_and_decimal_points(tmp_path):
    rows = "".join(f"2020.0,{quarter}.0,0,{CATCH[quarter]}\n" for quarter in (1, 2, 3, 4))
    (path := tmp_path / "a.csv").write_text("year,quarter,month,catch (kg)\n" + rows, "utf-8")
    assert list(sb.read_catch(path).table["start"].dt.month) == [1, 4, 7, 10]


def test_a_column_for_each_year_and_fleet(tmp_path):
    rows = "".join(f"month{month},1,2,30,{40 + month % 3}\n" for month in range(1, 13))
    head = "Units: kg,2019,2020,2019,2020\nfleet,small,small,large,large\n"
    (path := tmp_path / "a.csv").write_text(head + rows, "utf-8")
    by_fleet = sb.read_catch(path).parts.groupby("fleet")["catch"].sum()
    assert by_fleet.to_dict() == {"large": 12 * 70 + 12, "small": 36}


@pytest.mark.parametrize(
    ("second", "words"), [([28, 290, 31, 33], "row 3"), ([15, 16, 17, 18], "shrank")]
)
def test_tags_that_cannot_be(second, words):
    table = pd.DataFrame(
        {"release length": [22, 23, 24, 25], "recapture length": second, "days at liberty": 60}
    )
    with pytest.raises(sb.InputError, match=words):
        sb.read_tags(table)


def test_a_far_cell_is_refused_before_the_sheet_is_laid_out(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "a.xlsx") as book:
        classes(a=0).to_excel(book, sheet_name="Data", index=False)
        book.sheets["Data"].write(30_000, 1000, "x")
    with pytest.raises(sb.InputError, match="row 30,001 and column 1,001"):
        sb.read_lengths(path)
