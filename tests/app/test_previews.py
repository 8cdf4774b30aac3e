"""What the page shows before anything is fitted."""

import io
import re
import tomllib

import pytest

from shrimpbayes.app.settings import offered_tasks
from shrimpbayes.catalogue import tasks

OWN = {"Origin": "http://localhost"}
CATCHES = "month,landed,kilos sold,days\n2020-01,5,4,1\n2020-02,7,6,2\n2020-03,9,8,2\n"
TAGS = "tag,L1,L2,days at liberty\na,10,14,50\nb,12,15,40\nc,20,22,45\n"


def post(client, address, **data):
    return client.post(address, data=data, headers=OWN, follow_redirects=True).text


@pytest.mark.parametrize(
    "example",
    sorted(tasks().keys() - {"fit", "split"} | {"catches"}),
)
def test_every_analysis_has_an_example_with_a_preview(client, example):
    assert f'name="example" value="{example}"' in client.get("/").text
    page = post(client, "/new", example=example)
    assert 'class="facts"' in page
    assert 'id="question"' not in page


@pytest.mark.parametrize("command", offered_tasks())
def test_every_analysis_links_to_its_help(client, command):
    fields = client.get(
        re.search(r'href="(/help/fields/[^"]+)"', post(client, "/new", command=command))[1]
    ).text
    assert fields.count("Example: ") == len(offered_tasks()[command].options)
    assert not re.search(r"--[a-z]|Example: \.", fields)
    address, anchor = re.search(r'href="(/help/[^#"]+)#([^"]+)"', fields).groups()
    assert anchor != "commands"
    assert f'id="{anchor}"' in client.get(address).text


def test_a_dropped_table_of_catches_is_shown_and_its_roles_can_be_changed(client):
    page = post(client, "/new", file=(io.BytesIO(CATCHES.encode()), "a.csv"))
    assert 'name="role:catch:landed"' in page
    page = post(client, "/work/1", **{"role:catch:landed": "catch_column"})
    assert "The series as it was read" in page
    assert "21 of no stated unit in all" in page


def test_a_dropped_table_of_tags_is_shown(client):
    assert "Each recapture" in post(client, "/new", file=(io.BytesIO(TAGS.encode()), "a.csv"))


def test_priors_have_fields_and_typed_ones_are_kept(client, tmp_path):
    post(client, "/new", example="hardwickii")
    page = post(client, "/work/1", priors="K=0.8:1.6")
    assert re.search(r'name="priors:K:high"[^>]* value="1.6"', page)
    fields = {
        "priors:K:low": "0,9",
        "priors:K:high": "1,5",
        "priors:M:low": "2",
        "priors:M:high": "2",
    }
    post(client, "/work/1", priors="Z=lognormal(5,0.3)", start="yes", **fields)
    stored = tomllib.loads((tmp_path / "own" / "1" / "settings.toml").read_text(encoding="utf-8"))
    assert stored["priors"] == {"K": "0.9:1.5", "M": "2", "Z": "lognormal(5,0.3)"}
