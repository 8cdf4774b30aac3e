"""A program that follows the user docs of the last release keeps working."""

import inspect
import json
import re
from dataclasses import fields
from functools import reduce
from pathlib import Path
from typing import get_type_hints

import pytest

import shrimpbayes as sb
from shrimpbayes.catalogue import tasks
from shrimpbayes.cli.main import cli

FIXTURES = Path(__file__).parents[1] / "fixtures"
#: The names that release 0.5.0's docs show, and the arguments and flags that their help gives.
DOCUMENTED = json.loads((FIXTURES / "documented_names.json").read_text(encoding="utf-8"))


def documented(kind):
    return [pytest.param(name, words.split(), id=name) for name, words in DOCUMENTED[kind].items()]


@pytest.mark.parametrize(("name", "old"), documented("python"))
def test_names_and_arguments_stay(name, old):
    """A word is an argument. It starts with * if it goes by name, and ends in = with a default."""
    public = reduce(getattr, name.split("."), sb)
    if not old:
        return
    signature = inspect.signature(public)
    positional = [word.rstrip("=") for word in old if not word.startswith("*")]
    assert list(signature.parameters)[: len(positional)] == positional
    named = [word.strip("*=") for word in old if not word.startswith("**")]
    signature.bind(*positional, **dict.fromkeys(named[len(positional) :]))
    signature.bind(**{word.strip("*"): 0 for word in old if word[-1] != "=" and word[:2] != "**"})


@pytest.mark.parametrize(("name", "old"), documented("commands"))
def test_commands_and_flags_stay(name, old):
    flags = {
        f"{flag}:{0 if getattr(parameter, 'is_flag', False) else parameter.nargs}"
        for parameter in cli.commands[name].params
        for flag in parameter.opts
    }
    assert set(old) <= flags


@pytest.mark.parametrize(("function", "old"), documented("results"))
def test_what_a_result_offers_stays(function, old):
    result = inspect.signature(getattr(sb, function)).return_annotation
    assert set(old) <= {*dir(result), *(field.name for field in fields(result))}


def test_every_argument_of_assess_is_an_option_of_the_command():
    declared = {option.name for option in tasks()["fit"].options}
    assert set(inspect.signature(sb.assess).parameters) - declared == {"samples", "progress"}


@pytest.mark.parametrize("function", ["assess", "advise"])
def test_a_function_with_declared_options_shows_their_types_and_help(function):
    public = getattr(sb, function)
    parameters = inspect.signature(public).parameters
    assert parameters["seed"].default == 1
    assert get_type_hints(public)["length_weight"] == tuple[float, float] | None
    assert re.findall(r"^(\w+): \S", public.__doc__, re.MULTILINE) == list(parameters)
    with pytest.raises(TypeError, match=rf"^{function}\(\) .* 'sede'"):
        public(None, sede=2)
