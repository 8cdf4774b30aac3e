"""Tables of catch and effort, and of tags."""

import io

import numpy as np
import pandas as pd
import pytest

import shrimpbayes as sb
from shrimpbayes.reading.r_files import _times


def table(text):
    return pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False)


@pytest.mark.parametrize(
    ("dates", "first", "last"),
    [
        (["Jan 2020", "Feb 2020", "Mar 2020", "Apr 2020"], "2020-01-01", "2020-05-01"),
        (["2020 Q1", "2020 Q2", "2020 Q3", "2020 Q4"], "2020-01-01", "2021-01-01"),
        (["2020-01-06", "2020-01-13", "2020-01-20", "2020-01-27"], "2020-01-06", "2020-02-03"),
    ],
)
def test_months_quarters_and_weeks(dates, first, last):
    read = sb.read_catch(pd.DataFrame({"Date": dates, "Landings (t)": 2, "Boat days": 30}))
    assert (read.table["start"].min(), read.table["end"].max()) == tuple(
        pd.to_datetime([first, last])
    )
    assert (read.unit, read.table["catch"].sum(), read.table["effort"].sum()) == ("t", 8, 120)


def test_a_zero_is_a_closure_and_a_gap_is_unknown():
    text = "year,month,catch_kg,effort\n2020,1,9,3\n2020,2,0,0\n2020,3,8,\n2020,5,7,2\n2020,6,7,2"
    read = sb.read_catch(table(text))
    assert [read.closed(np.datetime64(f"2020-0{m}")) for m in (1, 2, 3, 4)] == [0, 1, 0, 0]
    assert read.observed()["catch"].tolist() == [9, 8, 7, 7]
    assert "1 gap and 1 missing value," in " ".join(read.notes)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("month,catch\n2020-01,1\n2020-01,2\n2020-02,1\n2020-03,1", "stands twice"),
        ("month,catch (kg),catch (t)\n2020-01,1,1\n2020-02,1,1", "--catch-column"),
        ("month,rain\n2020-01,1\n2020-02,1", "no column of catch or effort"),
        ("month,catch\n2020-01,1\n2020-02,#REF!\n2020-03,1\n2020-04,1", "row 3"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(sb.InputError, match=words):
        sb.read_catch(table(text))


def test_tags_by_recapture_and_by_capture_give_the_same_increments():
    paired = """tag,release date,release length,recapture date,recapture length
a,2020-01-15,10,2020-03-15,14
a,2020-01-15,10,2020-05-15,17
b,2020-01-15,20,2020-02-15,19.8
c,2020-01-15,12,,"""
    captures = """tag,date,length
a,2020-01-15,10
b,2020-01-15,20
b,2020-02-15,19.8
a,2020-03-15,14
a,2020-05-15,17"""
    for text in (paired, captures):
        rows = sb.read_tags(table(text)).table
        assert rows[["first", "second"]].values.tolist() == [[10, 14], [14, 17], [20, 19.8]]
    with pytest.raises(sb.InputError, match="before the release"):
        sb.read_tags(table(paired.replace("2020-02-15", "2019-02-15")))


def test_a_weight_is_said_to_be_set_aside_only_where_it_is(root):
    assert sb.read_catch(root / "data" / "simulated" / "fishery_catch.csv").notes == ()
    lengths = sb.read_lengths(root / "tests" / "fixtures" / "inputs" / "catch_weight_column_a.csv")
    assert any("a weight, not a number of animals" in note for note in lengths.notes)


def test_an_empty_column_of_effort_is_named():
    read = sb.read_catch(
        table("month,catch (kg),effort\n2020-01,5,\n2020-02,6,\n2020-03,9,\n2020-04,7,")
    )
    assert any('"effort" is empty' in note for note in read.notes)


ROWS = ["10,14,2021-01-15,2021-03-06", "12,15,2021-01-15,2021-02-24", "20,22,2021-02-01,2021-03-18"]


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(["mark length,recap length,mark date,recap date", *ROWS]),
        "\n".join(["talla inicial,talla final,fecha de marcado,fecha de recaptura", *ROWS]),
        "\n".join(
            [
                "RelLen,RecLen,RelDate,RecDate",
                *ROWS,
                "11,999,2021-01-15,2021-03-06",
                "11,0,2021-01-15,2021-03-06",
            ]
        ),
        "\n".join(["tag,L1,L2,date 1,date 2", *(f"-,{row}" for row in ROWS)]),
        "\n".join(["tag,L1,L2,date 1,date 2", *(f"red,{row}" for row in ROWS)]),
        "L1,L2,days at liberty\n10,14,50\n12,15,40\n20,22,45",
        "initial CL,increment,weeks at large\n10,4,7.1429\n12,3,5.7143\n20,2,6.4286",
        "release year,release month,release day,days out,release length,recapture"
        " length\n2021,1,15,50,10,14\n2021,1,15,40,12,15\n2021,2,1,45,20,22",
    ],
)
def test_tags_as_people_keep_them(text):
    rows = sb.read_tags(table(text)).table
    assert list(rows["second"] - rows["first"]) == [4, 3, 2]
    assert list((rows["recaptured"] - rows["released"]).dt.days) == [50, 40, 45]
    assert rows["animal"].nunique() == 3
    assert set(rows["dated"]) == {"2021" in text}


def test_an_animal_that_was_sexed_once_keeps_its_sex():
    text = "tag,sex,date,length\n" + "".join(
        f"{tag},F,2020-01-15,10\n{tag},,2020-03-15,14\n" for tag in "abc"
    )
    assert list(sb.read_tags(table(text)).table["sex"]) == ["F"] * 3


def test_a_date_time_from_r_is_the_day_on_which_it_was_typed():
    midnight_in_tehran = pd.Timestamp("2020-07-01", tz="Asia/Tehran").timestamp()
    for attributes in ({"tzone": np.array(["Asia/Tehran"])}, {}):
        assert _times([midnight_in_tehran], attributes)[0] == pd.Timestamp("2020-07-01")
