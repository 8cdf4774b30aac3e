"""Workbooks and R files, their limits, and every layout written and read back."""

import datetime
import gzip
import struct
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st

import shrimpbayes as sb
from shrimpbayes.reading import limits

DATES = [datetime.date(2022, 11, 20), datetime.date(2022, 12, 18)]
TABLE = pd.DataFrame({"date": DATES, "length": [12.125, 13.125], "count": [4, 8]})


def as_rows(table):
    return sorted((str(r["date"])[:10], r["length"], r["count"]) for r in table.to_dict("records"))


@pytest.mark.parametrize("ending", ["xlsx", "ods", "xls"])
def test_workbooks(tmp_path, ending):
    path = tmp_path / f"lengths.{ending}"
    if ending == "xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("data")
        for r, row in enumerate([TABLE.columns, *TABLE.itertuples(index=False)]):
            for c, value in enumerate(row):
                sheet.write(
                    r,
                    c,
                    value,
                    xlwt.easyxf(num_format_str="YYYY-MM-DD" if r and not c else "General"),
                )
        book.save(path)
    else:
        TABLE.to_excel(path, index=False, engine={"xlsx": "openpyxl", "ods": "odf"}[ending])
    assert as_rows(sb.read_lengths(path).tidy()) == as_rows(TABLE)


def test_an_error_cell_in_an_old_workbook_is_no_zero(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for r, row in enumerate([("ML", "2022-11-20", "2022-12-18"), (12.5, 4, 1), (13.5, 19)]):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    sheet.row(2).set_cell_error(2, "#REF!")
    book.save(tmp_path / "a.xls")
    with pytest.raises(sb.InputError, match="row 3: the cell holds the spreadsheet error #REF!"):
        sb.read_lengths(tmp_path / "a.xls")


@pytest.mark.parametrize(("names", "sexes"), [("FM", {"F", "M"}), ("EF", {""})])
def test_a_sheet_named_by_a_letter_is_a_sex_only_beside_the_other(tmp_path, names, sexes):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        for name in names:
            TABLE.to_excel(book, sheet_name=name, index=False)
    assert set(sb.read_lengths(tmp_path / "a.xlsx", sheet="all").tidy()["sex"]) == sexes


def test_several_sheets_need_a_choice(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        TABLE.to_excel(book, sheet_name="north", index=False)
        TABLE[:1].to_excel(book, sheet_name="south", index=False)
    with pytest.raises(sb.InputError, match="--sheet"):
        sb.read_lengths(tmp_path / "a.xlsx")
    assert len(sb.read_lengths(tmp_path / "a.xlsx", sheet="South").tidy()) == 1


def r_object(kind, values, **attributes):
    """One vector in R's serialisation format, version 2."""

    def text(value):
        return struct.pack(">ii", 0x40009, len(value)) + value.encode()

    write = {
        13: lambda v: struct.pack(">i", v),
        14: lambda v: struct.pack(">d", v),
        16: text,
        19: bytes,
    }[kind]
    body = struct.pack(">ii", kind | 0x200 * bool(attributes), len(values)) + b"".join(
        map(write, values)
    )
    for name, value in attributes.items():
        body += struct.pack(">ii", 0x402, 1) + text(name.rstrip("_")) + value
    return body + struct.pack(">i", 254) * bool(attributes)


def test_a_tropfishr_object(tmp_path):
    parts = [
        r_object(14, [12.5, 13.5]),
        r_object(14, [19316, 19344], class_=r_object(16, ["Date"])),
        r_object(14, [4, 19, 1, 8], dim=r_object(13, [2, 2])),
    ]
    lfq = r_object(
        19,
        parts,
        names=r_object(16, ["midLengths", "dates", "catch"]),
        class_=r_object(16, ["lfq"]),
    )
    (tmp_path / "lfq.rds").write_bytes(
        gzip.compress(b"X\n" + struct.pack(">iii", 2, 0x40000, 0x20300) + lfq)
    )
    wide = sb.read_lengths(tmp_path / "lfq.rds").wide()
    assert wide.to_dict("list") == {"2022-11-20": [4, 19], "2022-12-18": [1, 8]}


def test_a_workbook_that_unpacks_too_far_is_refused(tmp_path):
    TABLE.to_excel(tmp_path / "a.xlsx", index=False)
    with zipfile.ZipFile(tmp_path / "a.xlsx", "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 30_000_000)
    with pytest.raises(sb.InputError, match="unpacks to far more"):
        sb.read_lengths(tmp_path / "a.xlsx")


def test_one_far_cell_is_refused_before_the_sheet_is_laid_out(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = "date"
    book.active["ZZ100000"] = 1
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(sb.InputError, match="stray cells"):
        sb.read_lengths(tmp_path / "a.xlsx")


@pytest.mark.parametrize(
    ("limit", "words"),
    [("ROWS", "rows"), ("FILE_BYTES", "bytes"), ("CLASSES", "classes"), ("DATES", "dates")],
)
def test_limits(tmp_path, monkeypatch, samples, limit, words):
    samples.tidy().to_csv(tmp_path / "a.csv", index=False)
    monkeypatch.setattr(limits, limit, 5)
    with pytest.raises(sb.InputError, match=f"{words} than the limit"):
        sb.read_lengths(tmp_path / "a.csv")


@pytest.mark.parametrize("name", ["a.xlsx", "a.rds"])
def test_damaged_files(tmp_path, name):
    (tmp_path / name).write_bytes(
        b"PK\x03\x04 cut short" if "xlsx" in name else b"\x1f\x8b cut short"
    )
    with pytest.raises(sb.InputError, match="cannot be"):
        sb.read_lengths(tmp_path / name)


LAYOUTS = {
    "long": lambda t: t,
    "animals": lambda t: t.loc[t.index.repeat(t["count"]), ["date", "length"]],
    "dates in columns": lambda t: t.pivot_table("count", "length", "date", "sum").reset_index(),
    "dates in rows": lambda t: t.pivot_table("count", "date", "length", "sum").reset_index(),
    "with totals": (
        lambda t: t.pivot_table(
            "count", "length", "date", "sum", margins=True, margins_name="Total"
        ).reset_index()
    ),
    "year, month and day": (
        lambda t: t.assign(
            **{
                part: getattr(pd.to_datetime(t["date"]).dt, part)
                for part in ("year", "month", "day")
            }
        ).drop(columns="date")
    ),
}


@given(
    counts=st.lists(st.lists(st.integers(0, 30), min_size=5, max_size=5), min_size=2, max_size=5),
    start=st.integers(0, 15_000),
    width=st.sampled_from([0.5, 1, 2, 2.5]),
    marks=st.sampled_from([(",", "."), (";", ","), ("\t", "."), ("\t", ",")]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_random_samples_survive_every_layout(
    tmp_path_factory, layout, counts, start, width, marks, encoding
):
    table = pd.DataFrame(
        {
            "date": str(datetime.date(1980, 1, 1) + datetime.timedelta(start + 29 * s)),
            "length": 20.5 + width * c,
            "count": n + (s == 0) * (1 + 40 * (c == 2)),  # counts that only rise are asked about
        }
        for s, row in enumerate(counts)
        for c, n in enumerate(row)
    )
    path = tmp_path_factory.mktemp("layout") / "a.csv"
    LAYOUTS[layout](table).to_csv(
        path, index=False, sep=marks[0], decimal=marks[1], encoding=encoding
    )
    samples = sb.read_lengths(path)
    assert as_rows(samples.tidy()) == as_rows(table[table["count"] > 0])
    assert as_rows(sb.read_lengths(samples.wide()).tidy()) == as_rows(samples.tidy())
