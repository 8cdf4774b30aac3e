"""One fishery's records, laid out in many ways."""

import calendar

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import shrimpbayes as sb

CATCH_HEADINGS = {
    "catch (kg)": 1,
    "Landings (t)": 1e3,
    "captura (miles de kg)": 1e3,
    "kg/month": 1,
    "catch ('000 lb)": 453.59237,
}
KILOGRAMS = {"kg": 1, "t": 1e3, "lb": 0.45359237}


def dated(months, way):
    season = months.year - (months.month < months[0].month)
    return {
        "iso": {"period": months.strftime("%Y-%m")},
        "names": {"Fecha": months.strftime("%b %Y")},
        "apart": {"year": months.year, "month": months.month},
        "seasons": {
            "season": [f"{y}/{(y + 1) % 100:02d}" for y in season],
            "month": months.strftime("%b"),
        },
        "decimal": {"time": np.round(months.year + (months.month - 1) / 12, 3)},
        "middles": {"time": np.round(months.year + (months.month - 0.5) / 12, 3)},
        "ends": {
            "from": months.strftime("%Y-%m-%d"),
            "to": (months + pd.offsets.MonthEnd()).strftime("%Y-%m-%d"),
        },
    }[way]


def laid_out(table, heading, factor, catch, effort, way):
    amount = catch / factor
    if way == "plain":
        return table.assign(**{heading: amount, "effort": effort, "value (USD)": 7 * catch})
    if way == "closed":
        return table.assign(
            **{
                heading: np.where(catch > 0, amount.astype(object), "closed"),
                "days": np.where(catch > 0, effort, np.nan),
            }
        )
    if way == "rate":
        return table.assign(**{"kg/day": catch / np.maximum(effort, 1), "days": effort})
    if way == "catch and rate":
        return table.assign(**{heading: amount, "cpue (kg/h)": catch / np.maximum(effort, 1)})
    if way == "per boat":
        return table.assign(**{heading: amount, "boats": 4, "days per boat": effort / 4})
    if way == "fleet columns":
        return table.assign(
            **{
                f"trawl {heading}": 0.7 * amount,
                f"inshore {heading}": 0.3 * amount,
                f"total {heading}": amount,
                "effort": effort,
            }
        )
    shares = {
        "ports": {"North": 0.25, "South": 0.75, "Total": 1},
        "grades": {"U/15": 0.25, "16/20": 0.75},
    }[way]
    label = "port" if way == "ports" else "count per lb"
    parts = [
        table.assign(
            **{
                label: name,
                heading: share * amount,
                "trips": effort * (share if way == "ports" else 1),
            }
        )
        for name, share in shares.items()
    ]
    return pd.concat(parts).sort_index(kind="stable")


@settings(max_examples=100)
@given(
    st.integers(0, 999),
    st.integers(1, 12),
    st.integers(5, 30),
    st.sampled_from(list(CATCH_HEADINGS)),
    st.sampled_from(["iso", "names", "apart", "seasons", "decimal", "middles", "ends"]),
    st.sampled_from(
        [
            "plain",
            "closed",
            "rate",
            "catch and rate",
            "per boat",
            "fleet columns",
            "ports",
            "grades",
        ]
    ),
)
def test_any_layout_gives_the_records_back_or_a_refusal(seed, first, count, heading, dating, way):
    rng = np.random.default_rng(seed)
    months = pd.date_range(f"2019-{first}-01", periods=count, freq="MS")
    effort = rng.integers(20, 900, count) * (np.arange(count) != 2)
    catch = effort * rng.integers(50, 400, count) * 1.0
    table = laid_out(
        pd.DataFrame(dated(months, dating)), heading, CATCH_HEADINGS[heading], catch, effort, way
    )
    try:
        read = sb.read_catch(table.reset_index(drop=True))
    except sb.InputError as error:  # only seasons whose months never pass New Year are unclear
        assert (dating, "--year-starts" in str(error)) == ("seasons", True)
        return
    assert list(read.table["start"]) == list(months)
    assert list(read.table["end"]) == list(months + pd.offsets.MonthBegin())
    assert read.table["catch"].to_numpy() * KILOGRAMS[read.unit] == pytest.approx(catch)
    assert read.table["effort"].to_numpy() == pytest.approx(effort)


@pytest.fixture
def read(tmp_path):
    def call(text, **options):
        (tmp_path / "a.csv").write_text(text, encoding="utf-8")
        return sb.read_catch(tmp_path / "a.csv", **options)

    return call


def spans(catches):
    return [f"{row.start:%y-%m-%d} {row.end:%y-%m-%d}" for row in catches.table.itertuples()]


@pytest.mark.parametrize(
    ("dates", "first", "last"),
    [
        ("2018 2019 2021", "18-01-01 19-01-01", "21-01-01 22-01-01"),
        ("2018 2019 2020-01 2020-02", "18-01-01 19-01-01", "20-02-01 20-03-01"),
        ("2020-07 2020-09 2020-11", "20-07-01 20-09-01", "20-11-01 21-01-01"),
        ("2020-09-01 2020-12-01 2021-03-01", "20-09-01 20-12-01", "21-03-01 21-06-01"),
        ("2020-08-15 2020-11-15 2021-02-15", "20-07-01 20-10-01", "21-01-01 21-04-01"),
        ("2020-03-31 2020-06-30 2020-09-30", "20-01-01 20-04-01", "20-07-01 20-10-01"),
        ("2020 2020.25 2020.5 2020.75", "20-01-01 20-04-01", "20-10-01 21-01-01"),
        ("Jan-Feb2020 Mar-Jun2020", "20-01-01 20-03-01", "20-03-01 20-07-01"),
        ("2020-01-05 2020-01-15 2020-01-25 2020-02-05", "20-01-01 20-01-11", "20-02-01 20-02-11"),
        ("2020-01-03 2020-01-04 2020-01-29 2020-02-11", "20-01-01 20-02-01", "20-02-01 20-03-01"),
    ],
)
def test_a_period_is_a_start_and_an_end(read, dates, first, last):
    periods = spans(read("date,catch (t)\n" + "".join(f"{date},5\n" for date in dates.split())))
    assert (periods[0], periods[-1]) == (first, last)


def test_a_unit_in_the_cells_must_be_the_headings(read):
    assert list(read("month,catch (kg),days\n2020-01,5 kg,1\n2020-02,7 kg,1").table["catch"]) == [
        5,
        7,
    ]
    with pytest.raises(sb.InputError, match="row 3"):
        read("month,catch (kg),days\n2020-01,5 kg,1\n2020-02,7 t,1")


def test_a_season_needs_its_first_month(read):
    text = "season,catch (t)\n2010/11,5\n2011/12,6\n"
    with pytest.raises(sb.InputError, match="--year-starts"):
        read(text)
    assert spans(read(text, year_starts=7))[0] == "10-07-01 11-07-01"


@pytest.mark.parametrize("years", [("2020", "2021"), ("2019/20", "2020/21")])
@pytest.mark.parametrize("turned", [False, True])
def test_a_matrix_of_months_and_years(read, years, turned):
    months = [1, 2, 3] if years[0] == "2020" else [12, 1, 2]
    table = pd.DataFrame([[1, 4], [2, 5], [3, 6]], [calendar.month_abbr[m] for m in months], years)
    table = (table.T if turned else table).assign(Total=99)
    catches = read("Landings (x100 kg)\n" + table.to_csv())
    assert (catches.unit, list(catches.table["catch"])) == ("kg", [100, 200, 300, 400, 500, 600])
    assert catches.table["start"].min() == pd.Timestamp(
        "2020-01" if years[0] == "2020" else "2019-12"
    )


def test_a_logbook_keeps_its_fleets_and_fills_in_a_missing_effort(read):
    catches = read(
        "date,vessel,gear,kg,hours\n2020-01-03,A,trawl,100,10\n2020-01-20,B,trawl,50,\n"
        "2020-01-20,C,trap,8,4\n2020-02-02,A,trawl,70,7\n"
    )
    assert catches.table[["catch", "effort"]].to_numpy().tolist() == [[158, 19], [70, 7]]
    assert catches.parts.groupby("fleet")["catch"].sum().to_dict() == {"trap": 8, "trawl": 220}
    assert "4 rows were added up into 2 periods." in catches.notes


def test_grades_are_kept(read):
    catches = read(
        "month,count per kg,catch"
        " (kg)\n2020-01,U30,4\n2020-01,31/50,6\n2020-02,U30,\n2020-02,31/50,9\n"
    )
    assert (list(catches.table["catch"]), catches.labels("grade"), catches.grade_unit) == (
        [10, 9],
        ["31/50", "U30"],
        "kg",
    )


def test_hauls_become_cruises_and_an_index_keeps_its_kind(read):
    hauls = read("date,haul,number caught\n2020-01-30,1,10\n2020-02-02,2,30\n2020-05-11,1,5\n")
    assert (spans(hauls), list(hauls.table["catch"])) == (
        ["20-01-30 20-02-03", "20-05-11 20-05-12"],
        [20, 5],
    )
    assert hauls.in_numbers
    rate = read("date,kg/h,se\n2020-01-30,10,2\n2020-05-11,5,2\n")
    assert (rate.unit, rate.in_numbers, list(rate.table["cv"])) == ("index", False, [0.2, 0.4])


def test_units_in_a_column_or_a_row_and_weight_without_heads(read):
    assert list(
        read("month,catch,unit\n2020-01,500,kg\n2020-02,2,t\n2020-03,1,kg").table["catch"]
    ) == [500, 2000, 1]
    assert list(read("month,catch\n,x1000 kg\n2020-01,5\n2020-02,2").table["catch"]) == [5000, 2000]
    assert list(read("month,tails (lb)\n2020-01,10\n2020-02,20", heads_off=1.6).table["catch"]) == [
        16,
        32,
    ]
