"""No option that was given is dropped, or read as another."""

import click
import pytest

import shrimpbayes as sb
from shrimpbayes.advice import ADVISE
from shrimpbayes.cli.main import cli as commands
from shrimpbayes.options import Option
from shrimpbayes.settings_files import read_settings

CATCHES = next(option for option in ADVISE.options if option.name == "catch_options")


def two_values(parameter):
    return getattr(parameter.type, "choices", ("1", "2"))[:2]


@pytest.mark.parametrize("command", commands.commands.values(), ids=lambda command: command.name)
def test_of_two_values_for_any_flag_both_are_kept_or_both_are_refused(command):
    for parameter in command.params:
        if isinstance(parameter, click.Argument) or parameter.is_flag:
            continue
        flag = parameter.opts[0]
        first, second = ([flag, *[value] * parameter.nargs] for value in two_values(parameter))
        alone = click.Command("alone", params=[parameter])
        try:
            kept = alone.make_context("alone", [*first, *second]).params[parameter.name]
        except sb.InputError as error:
            assert flag in error.options
        else:
            assert isinstance(kept, tuple) and len(set(kept)) == 2, flag


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("fit --survey a.csv --survey b.csv", '--survey was given as "a.csv" and again as "b.csv"'),
        ("inspect a.csv --day-first --month-first", "--day-first or --month-first, not both"),
        ("compare a.nc --shared-m --independent-m", "not both"),
        ("compare-models a.toml b.nc", "Name the other files in it"),
    ],
)
def test_the_refusal_names_both(cli, tmp_path, arguments, words):
    out = [] if "inspect" in arguments else ["--out", tmp_path]
    code, _, said = cli(*arguments.split(), *out)
    assert (code, words in said) == (2, True), said


def test_the_same_value_may_be_given_twice():
    arguments = ["--out", "a", "--unit", "mm", "--unit", "mm"]
    assert commands.commands["fit"].make_context("fit", arguments).params["unit"] == "mm"


def test_a_setting_under_both_its_spellings_is_refused(tmp_path):
    (tmp_path / "a.toml").write_text("year-starts = 7\nyear_starts = 4\n", encoding="utf-8")
    with pytest.raises(sb.InputError, match="twice"):
        read_settings(tmp_path / "a.toml")


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("300 000", [300_000]),
        ("300\u202f000", [300_000]),
        ("1 000 000", [1_000_000]),
        ("12 050,5", [12_050.5]),
        ("250 500; 300 000", [250_500, 300_000]),
        ("300 000, 400 000", [300_000, 400_000]),
        ("300,000 400,000", [300_000, 400_000]),
        ("800; 900", [800, 900]),
        ("800, 900", [800, 900]),
        ("800 1200", [800, 1200]),
        ("1200 800", [1200, 800]),
        ("0.5 0,8", [0.5, 0.8]),
    ],
)
def test_several_numbers_in_one_field(text, numbers):
    assert CATCHES.from_text(text) == numbers


@pytest.mark.parametrize("text", ["800 900", "1 200", "300 000 400 000", "1500 000"])
def test_a_space_that_may_be_inside_a_number_is_asked_about(text):
    with pytest.raises(sb.InputError, match="put a semicolon"):
        CATCHES.from_text(text)


def test_a_fixed_count_of_numbers_settles_its_spaces():
    pair = Option("pair", "numbers", "Pair", "", size=2)
    assert pair.from_text("20 150") == [20, 150]
    assert pair.from_text("1 000") == [1000]
