"""Programs written against a release keep working. Never change its list."""

import inspect
import json
from dataclasses import fields
from functools import reduce
from pathlib import Path

import pytest

import shrimpbayes as sb
from shrimpbayes.app.job_folders import Workspace
from shrimpbayes.app.runs import Runner
from shrimpbayes.app.server import create_app
from shrimpbayes.catalogue import tasks
from shrimpbayes.cli.main import cli

FIXTURES = Path(__file__).parents[1] / "fixtures"


def released(kind):
    for release in sorted(FIXTURES.glob("release_*")):
        listed = json.loads((release / "surface.json").read_text(encoding="utf-8"))
        for name, words in listed.get(kind, {}).items():
            yield pytest.param(name, words.split(), id=f"{release.name}-{name}")


@pytest.mark.parametrize(("name", "old"), list(released("python")))
def test_names_and_arguments_stay(name, old):
    found = reduce(getattr, name.split("."), sb)
    if not old:
        return
    signature = inspect.signature(found)
    positional = [word.rstrip("=") for word in old if not word.startswith("*")]
    assert list(signature.parameters)[: len(positional)] == positional
    named = [word.strip("*=") for word in old if not word.startswith("**")]
    signature.bind(*positional, **dict.fromkeys(named[len(positional) :]))
    signature.bind(**{word.strip("*"): 0 for word in old if word[-1] != "=" and word[:2] != "**"})


@pytest.mark.parametrize(("name", "old"), list(released("commands")))
def test_commands_and_flags_stay(name, old):
    flags = {
        f"{flag}:{0 if getattr(parameter, 'is_flag', False) else parameter.nargs}"
        for parameter in cli.commands[name].params
        for flag in parameter.opts
    }
    assert set(old) <= flags


def test_every_argument_of_assess_is_a_declared_option():
    declared = {option.name for option in tasks()["fit"].options}
    assert set(inspect.signature(sb.assess).parameters) - declared == {"samples", "progress"}


@pytest.mark.parametrize(("route", "_"), list(released("routes")))
def test_the_pages_routes_stay(route, _, tmp_path):
    rules = create_app(Runner(Workspace(tmp_path))).url_map.iter_rules()
    assert route in {f"{rule.rule} {method}" for rule in rules for method in rule.methods}


@pytest.mark.parametrize(("name", "old"), list(released("results")))
def test_what_a_result_offers_stays(name, old):
    made_by = {
        "Advice": sb.advise,
        "Batch": sb.batch,
        "Comparison": sb.compare,
        "ElefanResult": sb.elefan,
        "Forecast": sb.forecast,
        "Manuscript": sb.manuscript,
        "Plans": sb.plan,
        "Review": sb.review,
    }
    kind = inspect.signature(made_by[name]).return_annotation
    assert set(old) <= {*dir(kind), *(each.name for each in fields(kind))}
