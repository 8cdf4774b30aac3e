"""Filling in the form by mouse and keyboard, in Chromium, and in Firefox where that is installed.

Nothing is fitted: earlier work comes from saved results.
"""

import re
import shutil
import threading
import tomllib

import pytest
from playwright.sync_api import Error, expect
from werkzeug.serving import make_server

from shrimpbayes.app.job_folders import Form

pytestmark = pytest.mark.once
LENGTHS = "date,length,count\n" + "".join(
    f"2022-{month:02d}-20,{length},{3 + length % 7}\n"
    for month in range(1, 9)
    for length in range(12, 30)
)
UNCLEAR = "date,length\n03/04/2022,12.5\n04/05/2022,13.5\n"


@pytest.fixture(scope="module", params=["chromium", "firefox"])
def any_browser(request, playwright, browser):
    if request.param == "chromium":
        return browser
    if not (program := shutil.which("firefox") or shutil.which("firefox-esr")):
        pytest.skip("needs Firefox on the PATH")
    firefox = playwright.firefox.launch(channel="moz-firefox", executable_path=program)
    try:
        firefox.new_context().close()
    except Error as error:
        pytest.skip(f"this Firefox is too old for Playwright: {error}")
    return firefox


@pytest.fixture
def runner(client):
    return client.application.extensions["runner"]


@pytest.fixture
def page(any_browser, client):
    server = make_server("127.0.0.1", 0, client.application, threaded=True)
    threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    context = any_browser.new_context(
        base_url=f"http://127.0.0.1:{server.port}", viewport={"width": 1024, "height": 600}
    )
    expect.set_options(timeout=30_000)
    (page := context.new_page()).goto(f"/?token={client.application.config['TOKEN']}")
    yield page
    context.close()
    server.shutdown()


@pytest.fixture
def file(tmp_path):
    def write(text, name="a.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def form(page, file):
    page.get_by_label("Drop your file").set_input_files(file(LENGTHS))
    expect(page.locator("#facts")).to_be_visible()
    page.wait_for_load_state()
    return page


@pytest.fixture
def finished(runner, root):
    def make(command, saved, title):
        job = runner.workspace.new(Form(command, state="done", title=title))
        stored = root / "tests" / "fixtures" / "release_0_4"
        (job.folder / "result").mkdir()
        shutil.copy(stored / f"{saved}.nc", job.folder / "result" / "fit.nc")
        shutil.copy(stored / f"{saved}.csv", job.folder / "result" / "summary.csv")
        return job

    return make


@pytest.fixture
def run(runner):
    def press(page):
        with page.expect_navigation():
            page.locator("#start").click()
        folder = runner.workspace.jobs()[0].folder
        return tomllib.loads((folder / "settings.toml").read_text(encoding="utf-8"))

    return press


def box(page, label):
    return page.get_by_label(label, exact=True)


def saved(page):
    expect(page.get_by_role("status")).to_be_empty()


def typed(page, label, text):
    page.bring_to_front()
    box(page, label).fill(text)
    box(page, label).press("Tab")
    saved(page)


def test_a_file_chosen_straight_after_typing_is_attached(form, file, run):
    box(form, "Water temperature (°C)").fill("26,5")
    box(form, "Water temperature (°C)").blur()
    form.locator("#upload-survey").set_input_files(
        file("date,index\n2022-03-01,4\n2022-07-01,6\n", "s.csv")
    )
    expect(form.locator("#facts-survey")).to_be_visible()
    settings = run(form)
    assert (settings["temperature"], settings["survey"]) == (26.5, "inputs/survey/s.csv")


def test_messages_stand_beside_their_fields_and_wait_for_the_typing(form, started):
    box(form, "K, low end").click()
    top = box(form, "K, low end").bounding_box()["y"]
    typed(form, "K, low end", "0.8")
    expect(box(form, "K, high end")).to_be_focused()
    expect(form.get_by_text("Give the other end")).to_be_hidden()
    assert box(form, "K, low end").bounding_box()["y"] == pytest.approx(top, abs=2)
    typed(form, "Water temperature (°C)", "warm")
    with form.expect_navigation():
        form.locator("#start").click()
    expect(form.locator('[id="about-priors:K"]').get_by_text("Give the other end")).to_be_visible()
    expect(form.locator("#about-temperature .problem")).to_contain_text('a number, not "warm"')
    assert started == []


def test_a_whole_range_in_the_lower_box_is_taken_and_can_be_corrected(form, run):
    typed(form, "Z, low end", "3:6")
    expect(box(form, "Z, low end")).to_have_value("3:6")
    assert run(form)["priors"] == {"Z": "3:6"}
    typed(form, "Z, low end", "3,5")
    typed(form, "Z, high end", "7")
    assert run(form)["priors"] == {"Z": "3.5:7"}


def test_thousands_in_the_animals_measured(form):
    form.get_by_text("Expert settings").click()
    for text, animals in (("1,000", "8,000"), ("2 000", "16,000")):
        typed(form, "Animals measured", text)
        expect(form.locator("#facts")).to_contain_text(animals)


def test_an_answer_stays_in_sight_and_goes_with_its_file(form, file):
    form.locator("#upload-file").set_input_files(file(UNCLEAR, "b.csv"))
    form.locator("#question").get_by_label("Order in dates").select_option("day-first")
    expect(form.locator("#answers-file").get_by_label("Order in dates")).to_have_value("day-first")
    form.locator("#upload-file").set_input_files(file(UNCLEAR, "c.csv"))
    expect(form.locator("#question").get_by_label("Order in dates")).to_have_value("")


def pick_season(page, label):
    for part, value in (
        ("first day", "1"),
        ("first month", "June"),
        ("last day", "1"),
        ("last month", "August"),
    ):
        box(page, f"{label}, {part}").select_option(label=value)
    expect(page.get_by_text("1 June to 1 August: 62 days a year.")).to_be_visible()


def test_a_season_is_picked_and_shown_in_words(form, run):
    pick_season(form, "Closed season")
    assert run(form)["closed_season"] == "06-01:08-01"


def test_a_mesh_in_mm_with_a_closure(page, finished, run):
    page.goto(f"/work/{finished('fit', 'lengths', 'North').number}")
    page.get_by_role("button", name="Advice").click()
    expect(page.locator("#about-first_capture")).to_contain_text(
        re.compile(r"Today's is [\d.]+ mm")
    )
    typed(page, "Mesh to try (mm), today", "10")
    typed(page, "Mesh to try (mm), new", "12")
    pick_season(page, "Closed seasons to try")
    settings = run(page)
    assert (settings["mesh"], settings["closed_seasons"]) == ([10, 12], ["06-01:08-01"])


def test_two_tabs_add_to_each_other(form, run):
    (other := form.context.new_page()).goto(form.url)
    typed(form, "Water temperature (°C)", "24")
    typed(other, "Name", "South")
    expect(box(other, "Water temperature (°C)")).to_have_value("24")
    settings = run(form)
    assert (settings["temperature"], settings["name"]) == (24, "South")


def test_earlier_work_is_tidied_and_told_apart(page, finished, runner, started):
    for _ in range(2):
        finished("published", "published", "Paper")
        page.goto("/")
        page.locator("button[name=command][value=mating]").click()
        expect(page.locator("#start")).to_be_visible()
    page.goto("/")
    assert len(runner.workspace.jobs()) == 3
    expect(page.locator(".jobs tbody a")).to_have_text(["Paper (no. 3)", "Paper (no. 1)"])
    page.get_by_text("Rename").first.click()
    box(page, "New name for Paper (no. 3)").fill("Hormoz")
    page.get_by_role("button", name="Save").click()
    box(page, "Delete Hormoz").click()
    expect(page.locator(".jobs tbody a")).to_have_text(["Paper"])
    page.get_by_role("button", name="Undo").click()
    for name in ("Hormoz", "Paper"):
        box(page, f"Compare {name}").check()
    with page.expect_navigation():
        page.get_by_role("button", name="Compare E").click()
    assert started[0][-2:] == ["--name=Hormoz", "--name=Paper"]


def test_help_gives_each_field_and_an_index(form, client, root):
    form.goto(form.get_by_role("link", name="Help on this").get_attribute("href"))
    expect(form.get_by_text("Unit: °C. Example: 26.5.")).to_be_visible()
    form.get_by_role("link", name="Index of help").click()
    for path in (root / "docs").glob("*.md"):
        expect(form.locator(f'a[href="/help/{path.name}"]')).to_be_visible()
        assert not re.search("&lt;/?(sub|img)", client.get(f"/help/{path.name}").text)


def test_only_fits_that_can_serve_are_offered(page, finished):
    finished("mating", "mating", "Ratios")
    finished("decline", "decline", "Catches")
    finished("fit", "lengths", "North")
    page.reload()
    expect(page.get_by_role("checkbox", name=re.compile("^Compare"))).to_have_count(1)
    page.locator("button[name=command][value=split]").click()
    expect(box(page, "Mating fit").locator("option")).to_have_text(["not stated", "Ratios"])
    expect(box(page, "Fit").locator("option")).to_have_text(["not stated", "North", "Catches"])


def test_a_running_review_says_what_it_does_and_what_stop_keeps(page, runner):
    job = runner.workspace.new(Form("review", state="running"))
    (job.folder / "progress.txt").write_text(
        "[ 9 s] Refitted a (1 of 9); about 2 min left\n", "utf-8"
    )
    page.goto(f"/work/{job.number}")
    for words in ("as a reviewer would", "about 2 min left", "Stop keeps the refits"):
        expect(page.get_by_text(words)).to_be_visible()


def test_a_preview_keeps_its_size_on_a_phone(form):
    form.set_viewport_size({"width": 390, "height": 700})
    assert form.evaluate("document.documentElement.scrollWidth") <= 390
    assert form.get_by_alt_text("Each month's lengths").bounding_box()["width"] >= 600
