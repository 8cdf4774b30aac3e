"""Every option that a refusal names reaches the table that was refused."""

import re

import pytest

from shrimpbayes.catalogue import tasks
from shrimpbayes.stock.inputs.job import read_job

MONTHS = "\n2021-01,{}\n2021-02,{}\n"
GROWTH = (
    "\na,{},2021-01-15,10,2021-03-15,14"
    "\nb,{},2021-01-15,12,2021-04-15,16"
    "\nc,{},2021-01-15,20,2021-02-15,21\n"
)
TAGS = "tag,{},release date,release length,recapture date,recapture length"
CASES = [
    ("catch", "when,catch (kg)\n202101,5\n202102,6\n", "--catch-date-column when"),
    (
        "catch",
        "date,sale date,catch (kg)\n2021-01-15,2021-01-20,5\n2021-02-15,2021-02-20,6\n",
        "--catch-date-column date",
    ),
    ("catch", "month,catch (kg)\nJan,5\nFeb,6\n", "--catch-year 2021"),
    ("catch", "date,catch (kg)\n01/02/2021,5\n01/03/2021,6\n", "--day-first"),
    (
        "catch",
        "month;catch (kg)" + MONTHS.replace(",", ";").format("1.234", "2.345"),
        "--decimal point",
    ),
    (
        "catch",
        "month,species,catch (kg)" + MONTHS.format("a,5\n2021-01,b,1", "a,6"),
        "--catch-where species=a",
    ),
    (
        "catch",
        "month,white (kg),brown (kg)" + MONTHS.format("5,1", "6,2"),
        "--catch-column white_(kg)",
    ),
    ("catch", "month,amount,days" + MONTHS.format("5,1", "6,2"), "--catch-column amount"),
    ("catch", "month,kg,days,trips" + MONTHS.format("5,1,1", "6,2,1"), "--effort-column days"),
    ("catch", "month,kg,days per boat" + MONTHS.format("5,1", "6,2"), "--effort-column none"),
    ("catch", "month,kg/h,days" + MONTHS.format("5,1", "6,2"), "--effort-column none"),
    ("catch", "month,kg heads off" + MONTHS.format(5, 6), "--heads-off 1.6"),
    (
        "catch",
        "month,catch,unit" + MONTHS.format("5,kg\n2021-01,90,numbers", "6,kg"),
        "--catch-where unit=kg",
    ),
    ("catch", "month,catch (boxes)" + MONTHS.format(5, 6), "--catch-unit 25_kg"),
    (
        "catch",
        "month,CL,catch (kg)" + MONTHS.format("21,5\n2021-01,23,5", "22,6\n2021-02,20,6"),
        "--catch-repeats once",
    ),
    ("catch", "season,catch (t)\n2020/21,5\n2021/22,6\n", "--year-starts 7"),
    ("tags", TAGS.format("sex") + GROWTH.format(1, 2, 1), "--sex-code 1=M --sex-code 2=F"),
    ("tags", TAGS.format("sex,sexo") + GROWTH.format(*["F,F"] * 3), "--tags-sex-column sex"),
    (
        "tags",
        TAGS.format("species") + GROWTH.format(*"aaa") + "d,b,2021-01-15,9,2021-03-15,14\n",
        "--tags-where species=a",
    ),
    ("tags", TAGS.format("animal") + GROWTH.format(1, 5, 3), "--tag-column tag"),
    (
        "tags",
        TAGS.format("release CL") + GROWTH.format(3, 4, 5),
        "--release-length-column release_length",
    ),
    (
        "tags",
        TAGS.replace("recapture length", "grown to").format("note") + GROWTH.format(*"xxx"),
        "--recapture-length-column grown_to",
    ),
    (
        "tags",
        "L1,L2,time at liberty\n10,14,50\n12,15,40\n20,22,45\n",
        "--days-column time_at_liberty",
    ),
    ("tags", "tag,month,length\na,Jan,10\na,Feb,12\na,Mar,13\na,May,15\n", "--tags-year 2021"),
]


@pytest.mark.parametrize(("table", "text", "answer"), CASES, ids=[case[2] for case in CASES])
def test_the_named_option_settles_it(cli, root, tmp_path, monkeypatch, table, text, answer):
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    words = [word.replace("_", " ") for word in answer.split()]
    read = []

    def only_read(samples, settings, cores, tell, reported):
        read.append(getattr(settings, table))

    monkeypatch.setattr("shrimpbayes.stock.assess.run_assessment", only_read)
    monkeypatch.setattr("shrimpbayes.report.writing.write_folder", lambda *arguments: None)
    fit = "fit", root / "data" / "simulated" / "fishery_lengths.csv", "--out", tmp_path / "out"
    for command in (("inspect",), fit):
        code, _, refusal = cli(*command, f"--{table}", tmp_path / "a.csv")
        assert (code, words[0] in refusal) == (2, True)
        assert cli(*command, f"--{table}", tmp_path / "a.csv", *words)[0] == 0
    assert len(read[0].table) >= 2


def test_no_message_of_these_readers_names_a_flag_that_fit_lacks(root):
    flags = {
        flag for option in tasks()["fit"].options for flag in option.flags or [option.typed_as]
    }
    flags.add("--repeats")  # reworded for each table, as the cases above show
    for path in (root / "shrimpbayes" / "reading" / "records").glob("*.py"):
        assert (
            set(re.findall(r"(?<![\w-])--[a-z][a-z-]*[a-z]", path.read_text(encoding="utf-8")))
            <= flags
        )


def test_with_no_lengths_the_plain_options_are_the_catches(tmp_path):
    (tmp_path / "a.csv").write_text("month,area,kg\nJan,a,5\nFeb,a,6\nJan,b,1\n", encoding="utf-8")
    settings = read_job(None, {"catch": tmp_path / "a.csv", "year": 2021, "where": {"area": "a"}})[
        1
    ]
    assert list(settings.catch.table["catch"]) == [5, 6]


def test_inspect_tells_the_kind_of_a_table(cli, root):
    out = cli("inspect", root / "data" / "simulated" / "fishery_catch.csv")[1]
    assert out.startswith("Catch: 24 months, ")
    assert "Periods: 24, each of 28 to 31 days, from 2020-07-01 to 2022-06-30" in out
