"""Files as people save them."""

import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import shrimpbayes as sb
from shrimpbayes.samples.adequacy import data_notes
from shrimpbayes.samples.lengths import groups_of

INPUTS = Path(__file__).parents[1] / "fixtures" / "inputs"
WIDE = "ML,2022-11-20,2022-12-18\n12.5,4,1\n13.5,19,8\n"
RIGHT = [
    ("2022-11-20", 12.5, 4),
    ("2022-11-20", 13.5, 19),
    ("2022-12-18", 12.5, 1),
    ("2022-12-18", 13.5, 8),
]


@pytest.fixture
def read(tmp_path):
    def call(text, encoded="utf-8", **options):
        (tmp_path / "lengths.csv").write_bytes(text.encode(encoded))
        return sb.read_lengths(tmp_path / "lengths.csv", **options)

    return call


def rows(samples):
    return [
        (str(r["date"])[:10], r["length"], r["count"]) for r in samples.tidy().to_dict("records")
    ]


@pytest.mark.parametrize("answer", sorted(INPUTS.glob("*.*.*")), ids=lambda path: path.name)
def test_each_input_gives_its_table_or_its_refusal(answer, cli):
    stem = answer.name.split(".")[0]
    source = next(path for path in INPUTS.glob(f"{stem}.*") if path != answer)
    code, out, err = cli("inspect", source, "--tidy")
    if answer.suffix == ".csv":
        assert (code, out) == (0, answer.read_text(encoding="utf-8"))
    else:
        assert code == 2
        assert re.search(answer.read_text(encoding="utf-8").strip(), err)


@pytest.mark.parametrize(
    "text",
    [
        WIDE.replace("2022-11-20,2022-12-18", dates)
        for dates in (
            "11/20/2022,12/18/2022",
            "20.11.22,18.12.22",
            "20-Nov-2022,18-Dec-2022",
            "44885,44913",
            '"Nov 20, 2022","December 18th, 2022"',
            "20 de noviembre de 2022,18 déc. 2022",
            "2022年11月20日,2022年12月18日",
            "X2022.11.20,X2022.12.18",
            "2022_11_20,2022_12_18",
            "X2022-20-11,X2022-18-12",
            "20221120,20221218",
            "2022-11-20 08:30:00,2022-12-18T00:00:00Z",
        )
    ]
    + [
        "sep=;\n" + WIDE.replace(",", ";").replace(".", ","),
        WIDE.replace(",", "   "),
        "2022-12-18,2022-11-20,ML\n1,4,12.5\n8,19,13.5\n",
        "Survey,2022\n\ncm\n" + WIDE + "\nTOTAL,23,9\nSource: logbooks\n",
        "Class,2022-11-20,2022-12-18\n12-13,4,1\n13–14,19,8\n",
        'CL,2022-11-20,2022-12-18\n"[12,13)",4,1\n"[13,14)",19,8\n',
        "lower bound,2022-11-20,2022-12-18\n12,4,1\n13,19,8\n",
        "date,12.5,13.5,Total\n2022-11-20,4,19,23\n2022-12-18,1,8,9\nTotal,5,27,32\n",
        "ML,2022-11-20\n12.5,4\n13.5,19\n\nML,2022-12-18\n12.5,1\n13.5,8\n",
        "Year,Month,Day,TL (mm),N\n2022,11,20,12.5,4\n2022,Nov,20,13.5,19\n"
        "2022,12,18,12.5,1\n2022,12,18,13.5,8\n,,,Total,32\n",
        "tanggal,panjang,jumlah\n2022-11-20,12.5,4\n2022-11-20,13.5,19\n2022-12-18,12.5,1\n2022-12-18,13.5,8\n",
        "ML,2022-11-20,2022-12-18\n12.5,17.391304347826%,11.111111111111%\n13.5,82.608695652174%,88.888888888889%\nn,23,9\n",
    ],
)
def test_spellings_of_one_table(read, text):
    assert rows(read(text)) == RIGHT


@pytest.mark.parametrize(
    ("header", "sexes", "encoding"),
    [
        ("日期,性别,体长,尾数", "雌 雄", "gb18030"),
        ("日期,性別,體長,數量", "雌 雄", "big5"),
        ("Data,Sexo,Comprimento,Frequência", "Fêmea Macho", "cp1252"),
        ("Date,Sexe,Taille,Fréquence", "femelle mâle", "cp1252"),
        ("DATE,SEX,CL,COUNT", "♀ ♂", "utf-16"),
        ("tanggal,jenis kelamin,panjang,frekuensi", "B J", "utf-16-le"),
    ],
)
def test_languages_and_encodings(read, header, sexes, encoding):
    female, male = sexes.split()
    tidy = read(
        f"{header}\r\n2022-11-20,{female},12.5,4\r\n2022-11-20,{male},13.5,2\r\n", encoding
    ).tidy()
    assert list(zip(tidy["sex"], tidy["count"], strict=True)) == [("F", 4), ("M", 2)]


@pytest.mark.parametrize(
    "text",
    [
        "date,length,Females,Males,Total\n2022-11-20,12.5,4,2,6\n2022-12-18,12.5,1,3,4\n",
        "ML,2022-11-20,,2022-12-18,\n,F,M,F,M\n12.5,4,2,1,3\n",
        "Females\nML,2022-11-20,2022-12-18\n12.5,4,1\n\nMales\nML,2022-11-20,2022-12-18\n12.5,2,3\n",
        "sex,ML,2022-11-20,2022-12-18\nF,12.5,4,1\nM,12.5,2,3\nBoth,12.5,6,4\n",
    ],
)
def test_ways_to_split_the_sexes(read, text):
    tidy = read(text).tidy()
    assert list(zip(tidy["sex"], tidy["count"], strict=True)) == [
        ("F", 4),
        ("M", 2),
        ("F", 1),
        ("M", 3),
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (WIDE.replace("19", "-19"), 'row 3: the count "-19" is negative'),
        (WIDE.replace("13.5", "-13.5"), "negative"),
        (WIDE.replace("19", "l9"), 'row 3: "l9" is not a number'),
        (WIDE.replace("13.5", "1O.5"), "row 3"),
        (WIDE.replace("2022-12-18", "2022-12-38"), "not a day of the calendar"),
        (WIDE.replace("2022-12-18", "2202-12-18"), "year 2202"),
        (WIDE.replace("2022-12-18", "1922-12-18"), "years from the other dates"),
        (WIDE.replace("2022-11-20,2022-12-18", "20/11/2022,12/18/2022"), "one order"),
        (WIDE.replace("2022-11-20,2022-12-18", "Nov,Dec"), "--year"),
        ("ML,2022-11-20,2022-12-18,\n12.5,4,1,5\n13.5,19,8,27\n", "call it Total"),
        ("ML,2022-11-20,2022-12-18\n12.5,40.5,10.5\n13.5,59.5,89.5\n", "--sample-size"),
        ("date;length;count\n2022-11-20;12;1.234\n", "--decimal"),
        ("date,length,count\n2022-11-20,12,0\n", "no animals"),
        ("date,length,count\n", "no animals"),
        ("date,length,abund\n2022-11-20,12,4\n2022-11-20,13,7\n", "--count-column"),
        ("date,sex,length\n2022-11-20,2,12\n", "--pool-sexes"),
        ("species,date,length\na,2022-11-20,12\nb,2022-11-20,12\n", "--group-by"),
        ('date,length,note\n2022-11-20,12,"open\n2022-11-20,13,\n', "quotation mark"),
        ("length,count\n12,4\n", "Z/K but not K"),
        ("", "empty"),
    ],
)
def test_refusals_name_the_cause(read, text, words):
    with pytest.raises(sb.InputError, match=words):
        read(text)


def test_units_in_the_header_must_agree(read):
    with pytest.raises(sb.InputError, match="is in cm"):
        read("date,CL (cm)\n2022-11-20,1.2\n", unit="mm")
    with pytest.raises(sb.InputError, match="not total length"):
        read("date,CL\n2022-11-20,12\n", measure="total")


def test_months_without_years_run_on_past_december(read):
    samples = read("month,length\nNov,12\nDec,13\nJan,14\n", year=2022)
    assert [row[0] for row in rows(samples)] == ["2022-11-15", "2022-12-15", "2023-01-15"]


def test_a_typing_slip_is_named_and_set_aside(read):
    lengths = [*np.linspace(18, 28, 80).round(1), 235]
    text = "date,length\n" + "".join(f"2022-11-20,{length}\n" for length in lengths)
    samples = read(text)
    assert samples.tidy()["length"].max() == 28
    assert "235 (lengths.csv, row 82)" in samples.notes[0]
    assert read(text, keep_outliers=True).tidy()["length"].max() == 235


def test_a_slip_in_one_group_leaves_that_length_in_the_others(read):
    inshore = [*np.linspace(14, 20, 80).round(1), 35]
    offshore = [*range(25, 41)] * 5
    text = "date,area,length\n"
    text += "".join(f"2022-11-20,inshore,{length}\n" for length in inshore)
    text += "".join(f"2022-11-20,offshore,{length}\n" for length in offshore)
    samples = read(text, group_by="area")
    assert "35 (lengths.csv, row 82)" in samples.notes[0]
    assert samples.tidy()["count"].sum() == 80 + 80


def test_a_missing_column_is_blamed_on_the_option_that_named_it(read):
    text = "date,length\n2022-11-20,12\n2022-11-20,13\n"
    with pytest.raises(sb.InputError, match='"area" for --group-by'):
        read(text, group_by="area")
    with pytest.raises(sb.InputError, match='"area" for --where'):
        read(text, where={"area": "north"})


def test_a_stray_length_just_below_zero_is_set_aside(read):
    samples = read(
        "date,length,count\n2022-11-20,-0.5,1\n2022-11-20,12.5,200\n2022-11-20,13.5,200\n"
    )
    assert samples.tidy()["count"].sum() == 400
    assert "rows 2" in samples.notes[0]


@pytest.mark.parametrize(
    ("labels", "edges"),
    [
        ("10.5 11.5 14.5", [10, 11, 12, 13, 14, 15]),
        ("10-11 12-13 14-15", [9.5, 11.5, 13.5, 15.5]),
        ("10-11 11-12 12-15", [10, 11, 12, 15]),
        ("10.5 11.5 13 15", [10, 11, 12, 14, 16]),
        ("10-12 12-14 14+", [10, 12, 14, 16]),
    ],
)
def test_class_limits(read, labels, edges):
    samples = read(
        "date,length,count\n" + "".join(f"2022-11-20,{label},5\n" for label in labels.split())
    )
    assert list(samples.edges) == edges
    assert samples.plus_group == ("+" in labels)


@pytest.mark.parametrize("step", [0.1, 0.25, 0.3, 1])
def test_rounding_makes_no_comb(step):
    readings = np.arange(400 // (10 * step)) * step + 10
    samples = sb.read_lengths(pd.DataFrame({"date": "2022-11-20", "length": readings.round(2)}))
    assert len(set(samples.wide().iloc[1:-1, 0])) == 1


def test_picking_grouping_and_unsexed_animals(read):
    text = (
        "date,area,sex,length\n"
        + "2022-11-20,north,F,12\n" * 9
        + "2022-11-20,north,,9\n2023-01-20,south,M,13\n"
    )
    assert read(text, where={"area": "South"}).tidy()["length"].tolist() == [13]
    assert list(groups_of(read(text, group_by="year"))) == ["2022 F", "2023 M"]
    assert "1 unsexed animals are in neither sex's fit" in data_notes(read(text))[-1]
    assert "2022-12" in " ".join(data_notes(read(text)))
    assert read(text, share_unsexed=True).wide("F").to_numpy().sum() == 9.5
    assert list(groups_of(read(text, pool_sexes=True))) == ["all"]


def test_a_dataframe_with_lengths_as_its_index():
    assert rows(sb.read_lengths(pd.read_csv(io.StringIO(WIDE), index_col=0))) == RIGHT


def test_samples_cannot_be_changed_through_their_tables(read):
    samples = read(WIDE)
    table = samples.tidy()
    table["count"] = 0
    assert rows(samples) == RIGHT
