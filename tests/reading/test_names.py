"""Only the unit changes a number. A name, a title and the order of the rows do not."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import shrimpbayes as sb

MONTHS = [f"2021-{month:02d}" for month in range(1, 9)]
CATCH = [457.0, 742, 492, 889, 286, 516, 617, 471]
DAYS = [31.0, 52, 47, 20, 66, 38, 59, 44]
LENGTHS = [24.3, 26.1, 19.8, 22.4, 28.0, 25.5, 21.7, 23.9, 27.2]
#: Words of places and boats that look like units, multipliers, sexes, errors or totals.
WORDS = """GSA Div. 3K 4T K M F T G N SE NE miles mil Mt Upper Lower Total Mixed boats under over
    zone Station Thousand-Islands Cape May Day Bay Price Media-Luna lanchas arrastre HP m km
    net"""
NAMES = st.lists(
    st.sampled_from(WORDS.split())
    | st.sampled_from(["10", "100", "1000", "10000", "0.1", "2020", "10-12", ">10"])
    | st.integers(0, 9999).map(str)
    | st.text("bcdfjqvwz", min_size=3, max_size=8),
    min_size=1,
    max_size=4,
).map(" ".join)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    def save(columns, title=""):
        path = tmp_path_factory.mktemp("names") / "a.csv"
        text = pd.DataFrame(columns).to_csv(index=False)
        path.write_text(f"{title}\n{text}" if title else text, encoding="utf-8")
        return path

    return save


@given(NAMES, st.booleans())
@pytest.mark.parametrize(
    ("unit", "name", "times"),
    [("t", "t", 1), ("1000 lb", "lb", 1000), ("millions of individuals", "numbers", 1e6)],
)
def test_a_catchs_name(saved, unit, name, times, added, first):
    header = f"{added} landings ({unit})" if first else f"Landings {added} ({unit})"
    as_read = sb.read_catch(saved({"month": MONTHS, header: CATCH}))
    assert (as_read.unit, list(as_read.table["catch"])) == (name, [times * each for each in CATCH])


@given(NAMES, NAMES)
def test_the_names_of_an_effort_and_a_rate(saved, of_effort, of_rate):
    columns = {f"Effort {of_effort} (hours)": DAYS, f"CPUE {of_rate} (kg/30 min)": CATCH}
    as_read = sb.read_catch(saved({"month": MONTHS, **columns}))
    assert list(as_read.table["effort"]) == DAYS
    assert list(as_read.table["catch"]) == pytest.approx(2 * np.multiply(DAYS, CATCH))


@given(NAMES)
def test_a_surveys_name(saved, added):
    as_read = sb.read_catch(saved({"year": range(2010, 2018), f"Biomass {added} (t)": CATCH}))
    assert (as_read.unit, as_read.index_unit, list(as_read.table["catch"])) == ("index", "t", CATCH)


@given(NAMES)
def test_a_lengths_name(saved, added):
    # Beside a length these may head its standard error or its mean, so the reader asks.
    assume(not {"SE", "Media-Luna"} & set(added.split()))
    path = saved({"date": "2021-03-14", f"CL {added} (mm)": LENGTHS})
    as_read = sb.read_lengths(path, unit="mm").tidy()
    assert (sorted(as_read["length"]), set(as_read["sex"])) == (sorted(LENGTHS), {""})


@given(
    NAMES, st.sampled_from(["Table {}", "Landings of {}", "Landings in area {} (t)", "{} survey"])
)
def test_a_title(saved, added, title):
    by_year = {"year": range(2010, 2018), "catch (t)": CATCH}
    as_read = sb.read_catch(saved(by_year, title.format(added)))
    assert (as_read.unit, list(as_read.table["catch"])) == ("t", CATCH)
    assert list(as_read.table["start"].astype(str)) == [f"{year}-01-01" for year in by_year["year"]]
    animals = {"date": "2021-03-14", "CL (mm)": LENGTHS}
    as_read = sb.read_lengths(saved(animals, title.format(added)), unit="mm").tidy()
    assert (sorted(as_read["length"]), set(as_read["sex"])) == (sorted(LENGTHS), {""})
    assert set(as_read["date"].astype(str)) == {"2021-03-14"}


@given(st.integers(0, 10**6))
def test_shuffled_ports_with_their_totals(seed):
    rng = np.random.default_rng(seed)
    catches = {name: rng.integers(50, 900, 8) for name in ("SE", "Mixed", "All Saints")}
    total = sum(catches.values())
    rows = pd.concat(
        pd.DataFrame({"month": MONTHS, "port": name, "catch (kg)": catch})
        for name, catch in (catches | {"Total": total}).items()
    )
    as_read = sb.read_catch(rows.sample(frac=1, random_state=rng, ignore_index=True))
    assert list(as_read.table["catch"]) == list(total)


@given(st.integers(0, 10**6), st.booleans())
def test_shuffled_animals_with_their_numbers(seed, afresh):
    rng = np.random.default_rng(seed)
    dates = np.repeat(["2021-03-14", "2021-04-18", "2021-05-16"], rng.integers(8, 40, 3))
    rows = pd.DataFrame({"date": dates, "CL": rng.normal(24, 2, len(dates)).round()})
    rows["Number"] = 1 + (rows.groupby("date").cumcount() if afresh else rows.index)
    as_read = sb.read_lengths(rows.sample(frac=1, random_state=rng, ignore_index=True)).tidy()
    assert list(as_read["count"]) == list(rows.groupby(["date", "CL"]).size())
