"""Click's parameters from declared options, and their values from what was typed."""

from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import click

from shrimpbayes.errors import InputError
from shrimpbayes.options import Option, flag_of
from shrimpbayes.reading.options import READ_OPTIONS
from shrimpbayes.sources import BY_PERIOD
from shrimpbayes.wording import whole_text

OUT = Option("out", "file", "Folder", "Folder for the results.", metavar="DIR", required=True)
OVERWRITE = Option("overwrite", "switch", "Overwrite", "Replace an earlier result.")
PROB = Option("prob", "number", "Probability", "Probability of the intervals.  [default: 0.95]")
OUTPUT = (OUT, OVERWRITE, PROB)
#: A command with more options than this shows only those of `_FIRST` in its help.
_MANY = 60
_MAIN = "Main options"
_FIRST = (
    *(
        "out",
        "measure",
        "unit",
        "species",
        "temperature",
    ),
    *BY_PERIOD,
    "tags",
    *("length_weight", "closed_season", "maturity", "priors"),
)
_TYPES: dict[str, Any] = {"number": float, "numbers": float, "whole": int}
_TYPES |= dict.fromkeys(("file", "fit"), click.Path(path_type=Path))


def _key(flag: str) -> str:
    return "flag" + flag.replace("-", "_")


def _once(context: click.Context, parameter: click.Parameter, values: tuple[Any, ...]) -> Any:
    """The one value of a flag. Click by itself would keep only the last of several."""
    different = list(dict.fromkeys(values))
    if len(different) > 1:
        first, second = (
            " ".join(map(str, value)) if isinstance(value, tuple) else value
            for value in different[:2]
        )
        raise InputError(
            f'{parameter.opts[0]} was given as "{first}" and again as "{second}", but only one'
            " can be used. Give it once."
        )
    return different[0] if different else None


def _parameters(option: Option) -> Iterator[click.Parameter]:
    if option.flags:
        for flag, (_, words) in option.flags.items():
            yield click.Option([flag, _key(flag)], is_flag=True, default=None, help=words)
    elif option.kind == "switch":
        yield click.Option(
            [option.typed_as, option.name], is_flag=True, default=None, help=option.help
        )
    elif option.kind == "folders":
        yield click.Argument([option.name], type=_TYPES["file"], metavar=option.metavar, nargs=-1)
    elif not option.typed_as:
        yield click.Argument(
            [option.name], type=_TYPES["file"], metavar=option.metavar, required=option.required
        )
    else:
        repeatable = option.kind in ("texts", "pairs", "filters") or not option.size
        yield click.Option(
            [option.typed_as, option.name],
            type=click.Choice(option.choices)
            if option.choices and option.kind == "text"
            else _TYPES.get(option.kind),
            nargs=option.size or 1,
            multiple=True,
            callback=None if repeatable else _once,
            metavar=option.metavar,
            required=option is OUT,
            help=option.help + ("  [required]" if option.required and option is not OUT else ""),
        )


def parameters(options: Iterable[Option]) -> list[click.Parameter]:
    return [parameter for option in options for parameter in _parameters(option)]


def typed_values(options: Iterable[Option], typed: dict[str, Any]) -> dict[str, Any]:
    """The options that were typed, under their names in Python."""
    values = {}
    for option in options:
        value = typed.get(option.name)
        if isinstance(value, str):
            value = whole_text(value)
        flags = [flag for flag in option.flags if typed[_key(flag)]]
        if len(flags) > 1:
            raise InputError(f"Give {' or '.join(flags)}, not both.")
        if flags:
            values[option.name] = option.flags[flags[0]][0]
        elif value is not None and value is not False and value != ():
            values[option.name] = (
                option.from_pairs(value) if option.kind in ("pairs", "filters") else value
            )
    return values


def _heading(option: Option) -> str:
    if option.name in _FIRST:
        return _MAIN
    if option.of != "file":
        return f"Reading {flag_of(option.of)}"
    return (
        "Reading the lengths" if option.name in (*READ_OPTIONS, "weight_unit") else "More options"
    )


def _show_all(context: click.Context, parameter: click.Parameter, wanted: bool) -> None:
    if wanted:
        context.meta["all"] = True
        click.echo(context.get_help())
        context.exit()


class _LongCommand(click.Command):
    """A command whose --help has the main options, and whose --help-all has all in groups."""

    def __init__(self, declared: tuple[Option, ...], *arguments: Any, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self._declared = declared
        self.params.append(
            click.Option(
                ["--help-all"], is_flag=True, is_eager=True, expose_value=False, callback=_show_all
            )
        )

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        groups: dict[str, list[tuple[str, str]]] = {_MAIN: [], "More options": []}
        for option in self._declared:
            rows = (flag.get_help_record(ctx) for flag in _parameters(option) if option.typed_as)
            groups.setdefault(_heading(option), []).extend(filter(None, rows))
        if not ctx.meta.get("all"):
            hidden = sum(map(len, groups.values())) - len(groups[_MAIN])
            groups = {
                _MAIN: [*groups[_MAIN], ("--help-all", f"Show the other {hidden} options too.")]
            }
        for heading, records in groups.items():
            with formatter.section(heading):
                formatter.write_dl(records)


def command(name: str, words: str, options: Iterable[Option], action: Any) -> click.Command:
    """A command that calls `action` with the options that were typed."""
    declared = tuple(options)
    kind = partial(_LongCommand, declared) if len(declared) > _MANY else click.Command
    return kind(
        name,
        help=words,
        params=parameters(declared),
        callback=lambda **typed: action(**typed_values(declared, typed)),
    )
