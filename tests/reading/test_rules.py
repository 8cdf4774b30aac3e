"""The reader's rules: units, one form to a column, arithmetic, and the user's word."""

import numpy as np
import pytest

import shrimpbayes as sb
from shrimpbayes.reading.records.declines import read_decline
from shrimpbayes.samples.lengths import entries_of
from shrimpbayes.samples.read_lines import read_line

A = [457, 742, 492, 889, 286, 516, 617, 471]
B = [374, 406, 284, 608, 377, 639, 228, 143]
MONTHS = [f"2022-0{month}" for month in range(1, 9)]


@pytest.fixture
def saved(tmp_path):
    def save(head, *columns, foot=""):
        rows = "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=False))
        (tmp_path / "a.csv").write_text(f"{head}\n{rows}{foot}", encoding="utf-8")
        return tmp_path / "a.csv"

    return save


def animals(saved, head, *columns, **options):
    return entries_of(sb.read_lengths(saved(head, ["2022-03-14"] * 3, *columns), **options))


@pytest.mark.parametrize(
    ("heading", "unit", "lengths"),
    [
        ("TL (in)", "mm", [101.6, 127, 152.4]),
        ("TL (in)", "cm", [10.16, 12.7, 15.24]),
        ("CL (0.1 mm)", "mm", [0.4, 0.5, 0.6]),
        ("CL (1 mm classes)", "mm", [4, 5, 6]),
    ],
)
def test_a_length_is_converted_by_its_unit(saved, heading, unit, lengths):
    assert list(animals(saved, f"date,{heading}", [4, 5, 6], unit=unit)["length"]) == lengths


@pytest.mark.parametrize(
    "head", ["date,CL (0.1 mm)", "date,CL (mm x 10)", "Lengths in cm\ndate,CL"]
)
def test_a_doubtful_unit_of_length_is_asked_about_and_the_user_wins(saved, head):
    with pytest.raises(sb.InputError, match="--length-column"):
        animals(saved, head, [24.1, 25, 26], unit="mm")
    named = animals(saved, head, [24.1, 25, 26], unit="mm", length_column=head.split(",")[-1])
    assert list(named["length"]) == [24.1, 25, 26]


def test_weights_and_total_lengths_have_their_own_units(saved):
    head = 'date,CL (mm),TL (in),Weight (0.1 g),"Weight (gonad, g)"'
    rows = animals(
        saved, head, [24, 25, 26], [4, 5, 6], [80, 95, 110], [1, 2, 3], count_column="none"
    )
    assert list(rows["weight_g"]) == pytest.approx([8, 9.5, 11])
    assert list(rows["total_mm"]) == pytest.approx([101.6, 127, 152.4])


def test_a_gonad_is_no_body(saved):
    rows = animals(
        saved, 'date,CL,"Weight (gonad, g)"', [24, 25, 26], [0.3, 0.5, 0.6], weight_unit="g"
    )
    assert not {"weight", "weight_g"} & set(rows)


@pytest.mark.parametrize(
    ("title", "sex"), [("Station F", ""), ("F", ""), ("Sex: F", "F"), ("Females", "F")]
)
def test_the_sex_in_a_title(saved, title, sex):
    assert set(animals(saved, f"{title}\ndate,CL", [24, 25, 26])["sex"]) == {sex}


def test_a_mean_among_the_animals_is_known_by_its_value(saved):
    rows = saved("ground,date,CL", ["NE", "SE", "NE", "Mean"], ["2022-03-14"] * 4, [20, 24, 31, 25])
    assert list(sb.read_lengths(rows).tidy()["length"]) == [20, 24, 31]


def test_both_sexes_are_a_total_only_if_they_are_the_sum(saved):
    def read(total):
        dates = ["2022-01-15"] * 3 + ["2022-02-15"]
        path = saved(
            "date,sex,CL,n", dates, ["F", "M", "Total", "mixed"], [20] * 4, [3, 4, total, 9]
        )
        return sb.read_lengths(path).tidy()

    assert read(7)[["sex", "count"]].to_numpy().tolist() == [["F", 3], ["M", 4], ["", 9]]
    with pytest.raises(sb.InputError, match="not the sum"):
        read(12)


@pytest.mark.parametrize(
    "totals",
    [
        {"Mexico": np.add(A, B) + A[::-1]},
        {"Total north": np.add(A, B), "All": np.add(A, B) + A[::-1]},
    ],
)
def test_rows_that_are_sums_are_set_aside_whatever_their_name(saved, totals):
    ports = {"Kino": A, "Guaymas": B, "Mixed": A[::-1], **totals}
    path = saved(
        "month,port,catch (t)",
        MONTHS * len(ports),
        np.repeat(list(ports), 8),
        np.ravel(list(ports.values())),
    )
    assert sb.read_catch(path).table["catch"].sum() == 2 * sum(A) + sum(B)


def test_columns_are_added_if_the_file_or_the_user_adds_them(saved):
    path = saved("month,Kino (t),Guaymas (t)", MONTHS, A, B)
    with pytest.raises(sb.InputError, match="A \\+ B"):
        sb.read_catch(path)
    named = sb.read_catch(path, catch_column="Kino (t) + Guaymas (t)")
    summed = sb.read_catch(
        saved("month,Kino (t),Guaymas (t),Sonora (t)", MONTHS, A, B, np.add(A, B))
    )
    for as_read in (named, summed):
        assert list(as_read.table["catch"]) == list(np.add(A, B))
        assert as_read.labels("fleet") == ["guaymas", "kino"]


def test_a_catch_with_no_date_is_not_lost(saved):
    assert len(sb.read_catch(saved("month,catch (t)", MONTHS, A, foot=f",{sum(A)}")).table) == 8
    with pytest.raises(sb.InputError, match="row 10: there is a value"):
        sb.read_catch(saved("month,catch (t)", MONTHS, A, foot=",55"))


@pytest.mark.parametrize(
    ("head", "foot", "option", "total"),
    [
        ("month,catch (t)", "", "kg", None),
        ("month,catch (t)", "", "1 kg", 4470),
        ("month,catch (1000 kg)", "", "kg", 4_470_000),
        ("month,catch (trawl)", "", "kg", 4470),
        ("month,catch (25 kg crates)", "", "kg", None),
        ("Landings in thousands of kg\nmonth,catch", "", "kg", 4_470_000),
        ("Landings in tonnes\nmonth,catch (kg)", "", None, None),
        ("month,catch (kg)", "Note: figures in thousands", None, None),
        ("month,catch (kg)", "Note: figures in thousands", "1000 kg", 4_470_000),
    ],
)
def test_option_heading_and_title_agree_or_are_asked_about(saved, head, foot, option, total):
    path = saved(head, MONTHS, A, foot=foot)
    if total is None:
        with pytest.raises(sb.InputError, match="--catch-unit"):
            sb.read_catch(path, catch_unit=option)
    else:
        as_read = sb.read_catch(path, catch_unit=option)
        assert (as_read.unit, as_read.table["catch"].sum()) == ("kg", total)


@pytest.mark.parametrize(
    ("heading", "dates", "months"),
    [
        ("date", "2021.12 2021.205 2021.29", "2021-02 2021-03 2021-04"),
        ("date", "2021.09 2021.1 2021.12", "2021-09 2021-10 2021-12"),
        ("month", "2021.2 2021.3 2021.4", "2021-02 2021-03 2021-04"),
        ("decimal year", "2021.2 2021.3 2021.4", "2021-03 2021-04 2021-05"),
        ("quarter", "2021.2 2021.3 2021.4", "2021-05 2021-08 2021-11"),
        ("ISO week", "202102 202106 202110", "2021-01 2021-02 2021-03"),
        ("date", "Mar-21 Apr-21 Jan-22", "2021-03 2021-04 2022-01"),
        ("date", "2021.2 2021.3 2021.4", None),
        ("date", "2020-4 2021-1 2021-2", None),
        ("date", "Mar-14 Apr-11 May-26", None),
    ],
)
def test_a_column_of_dates_has_one_form(saved, heading, dates, months):
    path = saved(f"{heading},CL", dates.split(), [24, 25, 26])
    if months is None:
        with pytest.raises(sb.InputError, match=r"row 2.*(could be|no year)"):
            sb.read_lengths(path)
    else:
        assert list(sb.read_lengths(path).tidy()["date"].dt.strftime("%Y-%m")) == months.split()


def test_the_users_first_month_wins_over_the_order_of_the_rows(saved):
    path = saved("season,month,catch (t)", ["2020/21"] * 3, ["Nov", "Dec", "Jan"], A)
    assert str(sb.read_catch(path).table["start"].max())[:7] == "2021-01"
    assert str(sb.read_catch(path, year_starts=12).table["start"].max())[:7] == "2021-11"


def test_each_table_is_told_in_one_line(saved, cli):
    path = saved("month,Landings GSA 10 (t)", MONTHS, A)
    line = 'Catch: 8 months, 4,470 t in all, from "Landings GSA 10 (t)" (Jan 2022 to Aug 2022).'
    assert " ".join(cli("inspect", path)[1].split()).startswith(line)
    path = saved("date,sex,CL (mm),n", MONTHS[:2], "FM", [20, 31], [700, 500])
    assert read_line(sb.read_lengths(path, unit="mm")) == (
        "Lengths: 1,200 animals (700 female, 500 male) of 20 to 31 mm, on 2 dates (Jan 2022 to Feb"
        ' 2022), from "CL (mm)", "n".'
    )


@pytest.mark.parametrize("other", ["Quota", "Discards", "Tails", "of which Kino"])
def test_rows_that_are_no_part_of_the_catch(saved, other):
    path = saved("month,kind,weight (t)", MONTHS * 2, ["Landings"] * 8 + [other] * 8, A + B)
    with pytest.raises(sb.InputError, match="may not add up"):
        sb.read_catch(path)
    assert list(sb.read_catch(path, where={"kind": "Landings"}).table["catch"]) == A


def test_a_total_that_shows_a_missing_part_is_asked_about(saved):
    ports = ["Kino"] * 8 + ["Guaymas"] * 8 + ["Total"] * 8
    path = saved("month,port,catch (t)", MONTHS * 3, ports, [*A[:7], 0, *B, *np.add(A, B)])
    with pytest.raises(sb.InputError, match="where it is 614 and they 143"):
        sb.read_catch(path)


def test_a_fishing_year_does_not_pass_for_a_calendar_year(saved):
    path = saved("year,month,catch (t)", [2020] * 8, [9, 10, 11, 12, 1, 2, 3, 4], A)
    with pytest.raises(sb.InputError, match="2020/21"):
        sb.read_catch(path)


def test_hours_and_minutes(saved):
    path = saved("month,catch (t),hours trawled", MONTHS, A, ["5:30", "8:15"])
    assert list(sb.read_catch(path).table["effort"]) == [5.5, 8.25]


@pytest.mark.parametrize(
    ("head", "columns"),
    [
        ("date,CL,Total", [["2022-03-14"] * 3, [12.5, 13.5, 14.5], [4, 19, 7]]),
        (",2022-03-14,2022-04-14", [["12 |- 13", "13 |- 14", "14 |- 15"], [4, 19, 7], [0] * 3]),
        ("Classe,2022-03-14", [["12 à 13", "13 à 14", "14 à 15"], [4, 19, 7]]),
        (
            "date,CL,Males,Non-ovigerous females,Ovigerous females",
            [["2022-03-14"] * 3, [12.5, 13.5, 14.5], [1, 9, 0], [3, 6, 2], [0, 4, 5]],
        ),
    ],
)
def test_counts_by_class(saved, head, columns):
    as_read = sb.read_lengths(saved(head, *columns)).tidy()
    assert as_read.groupby("length")["count"].sum().to_dict() == {12.5: 4, 13.5: 19, 14.5: 7}


def test_counts_beside_unknown_classes_are_no_lengths(saved):
    with pytest.raises(sb.InputError, match="not understood as a length class"):
        sb.read_lengths(saved(",2022-03-14,2022-04-14", ["12 bis 13", "13 bis 14"], A, B))


def test_a_code_for_the_sum_of_the_sexes_does_not_double_them(saved):
    counts = [*A, *B, *np.add(A, B)]
    sexes = np.repeat(list("FMC"), 8)
    path = saved("date,sex,CL,n", ["2022-03-14"] * 24, sexes, [*range(20, 28)] * 3, counts)
    assert sb.read_lengths(path, pool_sexes=True).tidy()["count"].sum() == sum(A) + sum(B)


def test_a_footnotes_mark_is_no_digit(saved):
    path = saved("year,catch (t)", [2019, "2020²"], ["487¹", 512], foot="¹ Preliminary")
    as_read = sb.read_catch(path).table
    assert (list(as_read["start"].dt.year), list(as_read["catch"])) == ([2019, 2020], [487, 512])


def test_a_date_that_the_year_and_month_contradict_is_asked_about(saved):
    path = saved("year,month,catch (t),Date entered", [2019] * 2, [3, 4], A, ["2020-01-15"] * 2)
    with pytest.raises(sb.InputError, match="different dates"):
        sb.read_catch(path)
    as_read = sb.read_catch(path, ignore_columns=["Date entered"])
    assert list(as_read.table["start"].astype(str)) == ["2019-03-01", "2019-04-01"]


def test_a_decline_leaves_out_totals(saved):
    ports = np.repeat(["Kino", "Guaymas", "Total"], 8)
    path = saved("month,port,catch (kg)", MONTHS * 3, ports, [*A, *B, *np.add(A, B)])
    assert list(read_decline(path, {})[0]["value"]) == list(np.add(A, B))


def test_one_catch_in_two_units(saved):
    tonnes = np.round(np.multiply(A, 0.45359237), 2)
    as_read = sb.read_catch(saved("month,Pounds,Metric Tons", MONTHS, np.multiply(A, 1000), tonnes))
    assert (as_read.unit, as_read.table["catch"].sum()) == ("lb", 1000 * sum(A))
