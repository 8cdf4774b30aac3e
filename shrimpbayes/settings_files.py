"""Settings files: a command's options as TOML."""

import tomllib
from pathlib import Path
from typing import Any

from shrimpbayes.catalogue import Task
from shrimpbayes.errors import InputError

FORMAT_VERSION = 1


def examples() -> Path:
    """The folder that holds models/ and data/: inside a wheel, or at the top of a checkout."""
    package = Path(__file__).parent
    return package / "examples" if (package / "examples").is_dir() else package.parent


def read_settings(path: Path) -> dict[str, Any]:
    """A settings file's keys, spelt as in Python. Paths in it stay relative to its folder."""
    try:
        stored = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from None
    except (tomllib.TOMLDecodeError, UnicodeError) as error:
        raise InputError(
            f"{path.name} is not valid TOML in UTF-8: {error}. Put text in quotes, as in the files"
            " in models/."
        ) from None
    if (version := stored.pop("format", FORMAT_VERSION)) != FORMAT_VERSION:
        raise InputError(
            f"{path.name} has format {version}, and this shrimpbayes reads format {FORMAT_VERSION}."
            " Upgrade shrimpbayes."
        )
    return python_keys(stored)


def python_keys(settings: dict[str, Any]) -> dict[str, Any]:
    spelt = {}
    for key, value in settings.items():
        name = key.replace("-", "_")
        if name in spelt:
            raise InputError(f"The settings give `{name}` twice, once with hyphens. Give it once.")
        spelt[name] = value
    return spelt


def resolve_paths(task: Task, settings: dict[str, Any], folder: Path) -> dict[str, Any]:
    """The settings, with the files that they name taken as lying in `folder`."""
    files = [option.name for option in task.options if option.kind in ("file", "fit")]
    several = [option.name for option in task.options if option.kind == "folders"]
    settings = settings | {
        name: [folder / path for path in settings[name]] for name in several if name in settings
    }
    return settings | {
        name: folder / settings[name] for name in files if isinstance(settings.get(name), str)
    }


def settings_for(task: Task, path: Path, typed: dict[str, Any]) -> dict[str, Any]:
    """A settings file's options, with those that were `typed` going before them."""
    stored = read_settings(path)
    if "step" in stored:
        raise InputError(
            f"{path.name} is a study of several steps. Run it with `shrimpbayes study`."
        )
    if (command := stored.pop("command", task.command)) != task.command:
        raise InputError(
            f"{path.name} is for another command. Run it with `shrimpbayes {command}`."
        )
    tables = {option.name for option in task.options if option.kind == "file"}
    needs_table = any(option.kind == "file" and not option.typed_as for option in task.options)
    if needs_table and not tables & stored.keys():
        raise InputError(f'{path.name} needs the name of its data: file = "lengths.csv".')
    merged = {
        name: stored[name] | typed[name] for name in typed if isinstance(stored.get(name), dict)
    }
    return resolve_paths(task, stored, path.parent) | typed | merged
