"""What the page refuses, and what it asks."""

import html
import io
import re
import tomllib

import pytest

from shrimpbayes.app.settings import offered_tasks

OWN = {"Origin": "http://localhost"}
LENGTHS = "date,length\n2022-11-20,12.5\n2022-12-18,13.5\n"


def post(client, address, **data):
    return client.post(address, data=data, headers=OWN, follow_redirects=True)


def upload(client, text=LENGTHS, name="a.csv"):
    return post(client, "/new", file=(io.BytesIO(text.encode()), name))


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "localhost:81"},
        {"Origin": "http://other.example"},
        {"Origin": "http://localhost:81"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_another_site_can_neither_read_nor_start(client, started, headers):
    assert upload(client).status_code == 200
    assert client.get("/work/1", headers=headers).status_code == 403
    assert client.post("/work/1", data={"start": 1}, headers=OWN | headers).status_code == 403
    assert started == []


def test_a_post_must_name_its_origin_and_no_site_may_frame_the_page(client):
    assert client.post("/new").status_code == 403
    assert "frame-ancestors 'none'" in client.get("/").headers["Content-Security-Policy"]


@pytest.mark.parametrize("name", ["../../out.csv", "..\\..\\out.csv", "CON.csv", "..", "a.toml"])
def test_an_upload_stays_in_its_folder_whatever_it_is_named(client, tmp_path, name):
    assert "Each month" in upload(client, name=name).text
    (file,) = (path for path in tmp_path.rglob("*") if path.is_file() and path.name != "form.json")
    assert file.parent == tmp_path / "own" / "1" / "inputs" / "file"
    assert file.suffix != ".toml"
    assert file.stem.upper() != "CON"


def test_no_field_can_name_a_file(client, tmp_path, started):
    (tmp_path / "private.csv").write_text("month,catch\n2020-01,31337\n", encoding="utf-8")
    upload(client)
    path = str(tmp_path / "private.csv")
    page = post(client, "/work/1", catch=path, file=path, out=path, start="yes")
    stored = tomllib.loads((tmp_path / "own" / "1" / "settings.toml").read_text(encoding="utf-8"))
    assert stored == {"format": 1, "command": "fit", "name": "a", "file": "inputs/file/a.csv"}
    assert ("31337" in page.text, started) == (False, [["fit", "settings.toml"]])
    assert post(client, "/new", example="../models/hormoz").status_code == 404


def test_names_and_cells_stay_text(client):
    mark = "<img src=x>"
    text = f"date,length,{mark}\n2022-11-20,12.5,{mark}\n2022-12-18,13.5,b\n"
    upload(client, text, f"{mark}.csv")
    for page in (post(client, "/work/1", species=mark).text, client.get("/").text):
        assert mark not in page
        assert html.escape(mark) in page


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("date,length\n03/04/2022,12.5\n04/05/2022,13.5\n", {"date_order": "day-first"}),
        ("date,sex,length\n2022-11-20,1,12.5\n2022-12-18,2,13.5\n", {"code:1": "M", "code:2": "F"}),
        ("species,date,length\na,2022-11-20,12\nb,2022-11-20,12\n", {"where": "species=a"}),
        ("date,length,abund\n2022-11-20,12,4\n2022-11-20,13,7\n", {"count_column": "abund"}),
        ("date,length,abund\n2022-11-20,12,4\n2022-11-20,13,7\n", {"count_column": "none"}),
    ],
)
def test_a_question_from_the_reader_is_a_choice(client, text, answer):
    page = upload(client, text).text
    question = page.partition('id="question"')[2].partition("<h2>")[0]
    assert not re.search(r"--[a-z]", question)
    for name, value in answer.items():
        assert re.search(rf'<select [^>]*name="{name}".*?value="{value}"', question, re.DOTALL)
    assert "Each month" not in page
    assert "Each month" in post(client, "/work/1", **answer).text


@pytest.mark.parametrize("command", offered_tasks())
def test_every_analysis_has_a_form_with_its_options(client, command):
    page = post(client, "/new", command=command).text
    needed = [o.name for o in offered_tasks()[command].options if o.required or o.basic]
    assert all(re.search(rf'(name="|id="about-){name}[:"]', page) for name in needed)
    assert not re.search(r"--[a-z]", page)


def test_a_species_of_no_letters_is_a_question(client):
    upload(client)
    page = post(client, "/work/1", species="_")
    assert (page.status_code, "scientific name" in page.text) == (200, True)


def test_a_catch_option_with_a_space_is_one_number(client, tmp_path):
    post(client, "/new", command="advise")
    assert "Read as 1 number: 300000" in post(client, "/work/1", catch_options="300 000").text
    assert "put a semicolon" in post(client, "/work/1", catch_options="800 900").text


def test_an_effort_that_may_be_in_thousands_is_a_question(client):
    upload(client)
    months = {f"monthly_effort:{month}": "900" for month in range(12)}
    page = post(client, "/work/1", **months | {"monthly_effort:3": "1,200"})
    assert "could be 1200 or 1.200" in page.text
