"""The page in Chromium, and the wheel from which users serve it."""

import os
import re
import shutil
import subprocess
import sys
import zipfile
from contextlib import contextmanager
from urllib.parse import urljoin

import numpy as np
import pandas as pd
import psutil
import pytest
from playwright.sync_api import expect

from shrimpbayes.app.settings import offered_tasks
from shrimpbayes.catalogue import tasks

pytestmark = pytest.mark.once
COMMAND = [sys.executable, "-m", "shrimpbayes"]
LONG = 600_000


@contextmanager
def serving(folder, **options):
    command = [*COMMAND, "app", "--no-browser", "--port", "0", "--folder", folder / "work"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, cwd=folder, **options
    ) as process:
        try:
            yield process.stdout.readline().split()[-1], psutil.Process(process.pid)
        finally:
            process.terminate()


@pytest.fixture
def server(tmp_path):
    with serving(tmp_path) as served:
        yield served


def test_the_wheel_serves_the_page_outside_the_checkout(browser, root, tmp_path):
    from hatchling.builders.wheel import WheelBuilder

    wheel = next(WheelBuilder(str(root)).build(directory=str(tmp_path), versions=["standard"]))
    zipfile.ZipFile(wheel).extractall(site := tmp_path / "site")
    for file in (root / "shrimpbayes").rglob("*.*"):
        assert file.suffix == ".pyc" or (site / file.relative_to(root)).exists(), file
    environment = os.environ | {"PYTHONPATH": str(site)}
    where = [sys.executable, "-c", "import shrimpbayes; print(shrimpbayes.__file__)"]
    location = subprocess.check_output(where, text=True, cwd=tmp_path, env=environment)
    assert location.startswith(str(site))

    with serving(tmp_path, env=environment) as (address, _):
        page = browser.new_page()
        expect.set_options(timeout=60_000)
        page.goto(address)
        page.get_by_role("button", name="A fishery (simulated)", exact=True).press("Enter")
        expect(page.get_by_label("Role of effort")).to_be_visible()
        expect(page.get_by_alt_text("The series as it was read")).to_be_visible()
        help_page = page.get_by_role("link", name="Help on this").get_attribute("href")
        assert page.request.get(urljoin(address, help_page)).ok


@pytest.fixture
def workbook(samples, tmp_path):
    """With a title, a running number, each date written once, and two columns of sizes."""
    tidy = samples.tidy()
    rows = tidy.loc[tidy.index.repeat(tidy["count"].astype(int))][::3].reset_index(drop=True)
    table = pd.DataFrame(
        {
            "No.": np.arange(len(rows)) + 1,
            "Date": rows["date"].dt.date.mask(rows["date"].duplicated(), None),
            "Length": rows["length"] * 4.4,
            "Head": rows["length"],
        }
    )
    with pd.ExcelWriter(tmp_path / "North (ground).xlsx") as book:
        pd.DataFrame({"About": ["Measured on board"]}).to_excel(book, sheet_name="Notes")
        table.to_excel(book, sheet_name="Data", index=False, startrow=2)
        book.sheets["Data"].write(0, 0, "Shrimp survey")
    return tmp_path / "North (ground).xlsx"


def test_from_an_untidy_workbook_to_the_same_numbers_on_the_command_line(
    browser, server, workbook, tmp_path
):
    address, process = server
    seen = []
    assert {each.laddr.ip for each in process.net_connections()} == {"127.0.0.1"}
    page = browser.new_page(viewport={"width": 1024, "height": 600})
    page.set_default_timeout(60_000)
    expect.set_options(timeout=60_000)
    page.on("request", lambda request: seen.append(request.url))
    page.on("console", lambda message: seen.append(message.text))
    page.on("pageerror", lambda error: seen.append(str(error)))

    def state(label, value):
        field = page.get_by_label(label, exact=True)
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(value)
        else:
            field.fill(value)
            field.press("Enter")
        expect(page.get_by_role("status")).to_be_empty()

    def press(name):
        page.get_by_role("button", name=name, exact=True).press("Enter")

    def finished():
        expect(page.get_by_role("heading", name="Verdict")).to_be_visible(timeout=LONG)

    page.goto(address)
    page.get_by_label("Drop your file").set_input_files(workbook)
    expect(page.locator("#facts")).to_contain_text('lengths from "Length"')
    state("Role of Head", "length_column")
    expect(page.locator("#facts")).to_contain_text('lengths from "Head"')
    state("Kind of length", "carapace")
    state("Unit of length", "mm")
    priors = page.get_by_alt_text("The priors").get_attribute("src")
    state("Species", "Penaeus semisulcatus")
    assert page.get_by_alt_text("The priors").get_attribute("src") != priors
    page.get_by_text("Expert settings").press("Enter")
    state("Draws", "100")
    page.reload()
    expect(page.get_by_label("Species", exact=True)).to_have_value("Penaeus semisulcatus")
    assert page.evaluate("document.documentElement.scrollWidth") <= 1024
    press("Fit")
    expect(page.locator("#stages")).to_be_visible()
    page.reload()
    finished()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download").click()
    zipfile.ZipFile(download.value.path()).extractall(tmp_path / "download")

    press("Try other settings")
    state("Name", "Heavier M")
    state("Draws", "50000")
    press("Fit")
    expect(page.locator("#stages")).to_contain_text("sampling")
    (child,) = process.children()  # none waits while it works
    press("Stop")
    expect(page.get_by_text("This was stopped")).to_be_visible()
    assert not child.is_running()
    state("Draws", "100")
    state("M, low end", "3.5")
    state("M, high end", "4")
    press("Fit")
    finished()

    page.goto(address)
    for box in page.get_by_label(re.compile("^Compare")).all():
        box.press("Space")
    press("Compare E of those ticked")
    finished()
    expect(page.locator(".verdict")).to_contain_text(re.compile(r"North \(ground\)"))

    again = [*COMMAND, "fit", tmp_path / "download" / "settings.toml", "--out", tmp_path / "again"]
    subprocess.run(again, check=True, capture_output=True, cwd=tmp_path)
    ours, theirs = ((tmp_path / n / "summary.csv").read_bytes() for n in ("download", "again"))
    assert ours == theirs
    origin = urljoin(address, "/")
    assert [entry for entry in seen if not entry.startswith((origin, "data:"))] == []


def test_run_can_be_pressed_on_every_form(browser, server, tmp_path):
    page = browser.new_page()
    ran = {}
    page.set_default_timeout(60_000)
    expect.set_options(timeout=60_000)

    def state(label, value):
        field = page.get_by_label(label, exact=True)
        if label == "Draws" and not field.is_visible():
            page.get_by_text("Expert settings").click()
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(value)
        else:
            field.fill(value)
            field.press("Enter")
        expect(page.get_by_role("status")).to_be_empty()

    def run(command):
        if page.get_by_label("Draws", exact=True).count():
            state("Draws", "100")
        page.locator("#start").click()
        ended = page.get_by_role("link", name="Download everything").or_(page.locator("#question"))
        expect(page.locator("#stages").or_(ended)).to_be_visible()
        if command in ("review", "plan"):  # they are long, and their own tests run them through
            ended = page.locator("#stages li", has_text=re.compile("Refitting|Trying plan 2"))
        expect(ended).to_be_visible(timeout=LONG)
        if command in ("review", "plan"):
            page.get_by_role("button", name="Stop").click()
            expect(page.get_by_text("This was stopped")).to_be_visible()
        assert page.locator("#question").all_inner_texts() == [], command
        ran[command] = page.url.rpartition("/")[2].partition("#")[0]

    for command in ("mating", "decline", *(c for c in tasks() if c not in ("mating", "decline"))):
        page.goto(server[0])
        example = page.locator(f"button[name=example][value={command}]")
        if command == "fit":
            page.locator("button[name=example][value=hardwickii]").click()
        else:
            (example if example.count() else page.locator(f"button[value={command}]")).click()
        for option in tasks()[command].options:
            if option.name in ("fit", "mating"):
                state(option.label, ran["mating" if option.name == "mating" else "decline"])
        run(command)
    rival = shutil.copytree(tmp_path / "work" / ran["fit"], tmp_path / "work" / "50").name
    for command in sorted(offered_tasks().keys() - tasks().keys()):
        source = ran["mating" if command == "sensitivity" else "fit"]
        page.goto(urljoin(server[0], f"/work/{source}"))
        page.locator(f"button[name=command][value={command}]").click()
        if command == "compare-models":
            page.locator(f"input[name='files:{rival}']").check()
            page.get_by_text("Expert settings").click()
            state("No refit", "yes")
        if command == "manuscript":
            page.get_by_role("checkbox", name="Advice: ").check()
        run(command)
        assert not re.search(r"(?<![\w-])--[a-z]", page.inner_text("main")), command
    assert ran.keys() == offered_tasks().keys()
