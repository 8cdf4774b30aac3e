"""Users' names as names of files."""

import re
from dataclasses import replace

from shrimpbayes.results.fit import Fit


def file_name(text: str) -> str:
    """Text that is safe as a file's name on any system."""
    name = re.sub(r"[^\w-]+", "_", text).strip("_")[:60] or "stock"
    return name + "_" if re.fullmatch(r"(?i)con|prn|aux|nul|com\d|lpt\d", name) else name


def group_suffix(groups: list[str], group: str) -> str:
    """What tells one group's file from the others'."""
    if len(groups) == 1:
        return ""
    clash = [file_name(other).casefold() for other in groups].count(file_name(group).casefold()) > 1
    return f"_{file_name(group)}" + (f"_{groups.index(group) + 1}" if clash else "")


def named_after_its_file(fit: Fit) -> bool:
    files = [where for where, *_ in fit.record.details.samples.get("account", [])]
    files += [fit.record.about["settings"].get("catch") or ""]
    return any(file == fit.name or file.startswith(f"{fit.name}.") for file in files)


def with_figure_name(fit: Fit, name: str | None = None) -> Fit:
    """The fit as named in figures: by `name`, or by its species if it has only a file's name."""
    species = fit.record.about["settings"].get("species")
    if name is None:
        name = species if species and named_after_its_file(fit) else fit.name
    return Fit(replace(fit.record, about=fit.record.about | {"name": name}))
