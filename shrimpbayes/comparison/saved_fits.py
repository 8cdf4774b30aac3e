"""Several saved fits, by names that tell them apart."""

from collections.abc import Sequence
from pathlib import Path

from shrimpbayes.errors import InputError
from shrimpbayes.methods.published.published import read_published
from shrimpbayes.results.fit import Fit, load
from shrimpbayes.wording import whole_text


def named_fits(
    files: Sequence[Path],
    tables: bool = False,
    measure: str | None = None,
    given: Sequence[str] = (),
) -> dict[str, Fit]:
    """Load fits by their own names, or by those of their folders where the names clash.

    With `tables`, a file that is no fit is read as published estimates. `given` are the user's
    names.
    """
    if len({file.resolve() for file in files}) < len(files):
        raise InputError("One file is given twice. Give each fit once.")
    loaded = []
    files = [file / "fit.nc" if file.is_dir() else file for file in files]
    for file in files:
        is_table = tables and file.is_file() and file.suffix.lower() != ".nc"
        fits = read_published(file, measure=measure).values() if is_table else [load(file)]
        loaded += [(file, fit) for fit in fits]
    if given:
        if len(set(given)) != len(loaded) or len(given) != len(loaded):
            raise InputError(f"Give --name once for each of the {len(loaded)} fits, all different.")
        return {name: fit for name, (_, fit) in zip(given, loaded, strict=True)}
    names = [fit.name for _, fit in loaded]
    file_names = [_file_name(file) for file, _ in loaded]
    named = {}
    for (file, fit), short in zip(loaded, file_names, strict=True):
        if names.count(fit.name) == 1:
            named[fit.name] = fit
        elif file_names.count(short) == 1 and short not in names:
            named[short] = fit
        else:
            place = whole_text(str(file.parent if file.name == "fit.nc" else file))
            named[f"{fit.name} ({place})"] = fit
    return named


def _file_name(file: Path) -> str:
    """What the user called a fit's folder, or its file."""
    path = file.resolve()
    return whole_text(path.parent.name if path.name == "fit.nc" else path.name.removesuffix(".nc"))
