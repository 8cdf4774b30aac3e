"""The page opens the folder that an earlier release left."""

import io
import shutil
import tomllib
import zipfile

import pytest


@pytest.fixture(params=["release_0_4", "release_0_5"])
def folder(request, client, root, tmp_path):
    page = root / "tests" / "fixtures" / request.param / "page"
    return shutil.copytree(page, tmp_path / "own", dirs_exist_ok=True)


def test_its_result_opens_and_downloads(client, folder):
    assert "P. merguiensis females, Hormoz" in client.get("/").text
    assert "Verdict" in client.get("/work/1").text
    archive = zipfile.ZipFile(io.BytesIO(client.get("/work/1/download").data))
    assert archive.read("fit.nc") == (folder / "1" / "result" / "fit.nc").read_bytes()


def test_its_draft_runs_with_all_that_was_typed(client, folder, started):
    assert client.get("/work/2").status_code == 200
    client.post("/work/2", data={"start": "yes"}, headers={"Origin": "http://localhost"})
    assert started == [["fit", "settings.toml"]]
    settings = tomllib.loads((folder / "2" / "settings.toml").read_text(encoding="utf-8"))
    assert settings["priors"] == {"K": "0.8:1.6"}
    assert (settings["closed_season"], settings["date_column"]) == ("06-01:07-31", "date")
    assert settings["total_length"] == [20.2428, 3.60047]
