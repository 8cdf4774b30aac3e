"""One sample in many layouts, among distracting columns, is read back or refused."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import shrimpbayes as sb


def of_sample(rows, rng):
    return rows["date"].map({day: rng.integers(20, 900) for day in rows["date"].unique()})


DISTRACTIONS = {
    "No.": lambda rows, rng: np.arange(len(rows)) + 1,
    "N°": lambda rows, rng: rows.groupby("date").cumcount() + 1,
    "Catch (kg)": of_sample,
    "Total number": of_sample,
    "Depth": of_sample,
    "Maturity": lambda rows, rng: rng.integers(1, 5, len(rows)),
    "Time": lambda rows, rng: "08:30",
    "Remarks": lambda rows, rng: rng.choice(["", "soft shell", "2 legs lost"], len(rows)),
    "Recorder": lambda rows, rng: rng.choice(["AB", "CD"], len(rows)),
}


def counted(animals):
    return animals.groupby(["date", "length"]).size().reset_index(name="count")


def once(rows):
    return rows.assign(date=rows["date"].mask(rows["date"].duplicated(), ""))


def ragged(animals):
    columns = {day: rows["length"].reset_index(drop=True) for day, rows in animals.groupby("date")}
    return pd.DataFrame(columns)


LONG = {"animals": lambda animals: animals, "counts": counted}
WIDE = {
    "dates across": lambda a: pd.crosstab(a["length"], a["date"]).reset_index(),
    "dates down": lambda a: pd.crosstab(a["date"], a["length"]).reset_index(),
    "ragged": ragged,
}


def attempt(folder, layout, seed, extra, date_once, title, sheets):
    rng = np.random.default_rng(seed)
    days = ["2021-11-18", "2021-12-20", "2022-01-17"]
    dates = np.repeat(days, rng.integers(12, 40, 3))
    animals = pd.DataFrame({"date": dates, "length": rng.normal(24, 3, len(dates)).round() + 0.5})
    rows = (LONG | WIDE)[layout](animals)
    if layout in LONG:
        rows = rows.assign(**{name: DISTRACTIONS[name](rows, rng) for name in extra})
        rows = rows[list(rng.permutation(rows.columns))]
    parts = dict(list(rows.groupby("date"))) if sheets and layout in LONG else {"Sheet1": rows}
    with pd.ExcelWriter(folder / "a.xlsx", engine="xlsxwriter") as book:
        for name, part in parts.items():
            part = once(part) if date_once and layout in LONG else part
            part.to_excel(book, sheet_name=name, index=False, startrow=2 * title)
            if title:
                book.sheets[name].write(0, 0, "Shrimp survey, north ground")
    try:
        tidy = sb.read_lengths(folder / "a.xlsx").tidy()
    except sb.InputError:
        return False
    as_read = {(f"{r.date:%Y-%m-%d}", r.length): r.count for r in tidy.itertuples()}
    assert as_read == Counter(zip(animals["date"], animals["length"], strict=True))
    return True


@settings(max_examples=25)
@given(
    st.integers(0, 999),
    st.lists(st.sampled_from(list(DISTRACTIONS)), unique=True, max_size=4),
    *[st.booleans()] * 3,
)
@pytest.mark.parametrize("layout", LONG | WIDE)
def test_the_sample_comes_back_or_is_refused(tmp_path_factory, layout, seed, extra, a, b, c):
    read = attempt(tmp_path_factory.mktemp("layout"), layout, seed, extra, a, b, c)
    assert read or (extra and layout in LONG)  # only a distraction may be asked about


def test_sex_codes_can_be_mapped():
    table = pd.DataFrame({"date": "2022-11-20", "sex": [1, 2, 2], "length": [12.5, 13.5, 13.5]})
    tidy = sb.read_lengths(table, sex_codes={1: "M", 2: "F"}).tidy()
    assert dict(zip(tidy["sex"], tidy["count"], strict=True)) == {"F": 2, "M": 1}


def test_samples_with_different_class_widths_share_the_wider():
    text = {"2022-11-20": ["10-11", "11-12", "12-13", "13-14"], "2022-12-18": ["10-12", "12-14"]}
    rows = [(day, label, 3 + i) for day in text for i, label in enumerate(text[day])]
    wide = sb.read_lengths(pd.DataFrame(rows, columns=["date", "class", "count"])).wide()
    assert (wide.index.tolist(), wide.values.tolist()) == ([11, 13], [[7, 3], [11, 4]])
