"""Where compiled code is kept, and the processes that fill that folder.

Numba notices a change only in the file that defines a function, not in the functions that it
calls. So the cache folder is named after a hash of every file that holds compiled code.
"""

import hashlib
import os
import pickletools
import platform
import shutil
import subprocess
import sys
import zlib
from collections import deque
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock
from llvmlite.binding import get_host_cpu_name
from numba.core.codegen import get_host_cpu_features
from platformdirs import user_cache_path

from shrimpbayes.native.cache_folders import can_write, spare_folder

#: Constants that native code reads stand in these files, in the stock's `parts`, or beside such
#: code.
_CONSTANTS = (
    "decorators.py",
    "growth.py",
    "selectivity.py",
    "maturity.py",
    "mortality.py",
    "distributions.py",
    "layout.py",
    "declarations.py",
    "grid.py",
)
_IMPORTED = (b"from shrimpbayes.native.decorators import", b"from numba")

#: Set in a process that only compiles.
_COMPILING = "SHRIMPBAYES_COMPILING"
_COMPILE = (
    "import sys; sys.path[:] = sys.argv[2:];"
    " from shrimpbayes.native.compiling import compile_modules;"
    " compile_modules(sys.argv[1].split())"
)


def _checksum(file: Path) -> str:
    return str(zlib.crc32(file.read_bytes()))


def _seal(folder: Path) -> None:
    """Note the checksum of each new file of machine code."""
    with suppress(OSError):
        for file in folder.glob("*/*.nbc"):
            if not file.with_suffix(".crc").exists():
                file.with_suffix(".crc").write_text(_checksum(file), encoding="ascii")


def _is_whole(file: Path) -> bool:
    """Whether a file of Numba's is as it was written. Damaged machine code would crash the process.

    One with no checksum must at least hold all its pickles: two in an index, and else one.
    """
    try:
        if file.suffix == ".nbc" and (seal := file.with_suffix(".crc")).exists():
            return seal.read_text(encoding="ascii") == _checksum(file)
        with file.open("rb") as stream:
            for _ in range(2 if file.suffix == ".nbi" else 1):
                deque(pickletools.genops(stream), maxlen=0)
    except (ValueError, OSError):
        return False
    return True


def _processor() -> str:
    """Machine code is for one kind of processor, and a home folder may be shared by several."""
    config: Any = numba.config
    features = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
    return f"{platform.machine()} {config.CPU_NAME or get_host_cpu_name()} {features}"


@cache
def cache_folder() -> Path:
    """Where this version's compiled code lives; SHRIMPBAYES_CACHE moves it."""
    digest = hashlib.sha256(f"{numba.__version__} {sys.version} {__file__} {_processor()}".encode())
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        source = path.read_bytes()
        if (
            path.name in _CONSTANTS
            or path.parent.name == "parts"
            or any(line in source for line in _IMPORTED)
        ):
            digest.update(source)
    root = Path(os.environ.get("SHRIMPBAYES_CACHE") or user_cache_path("shrimpbayes"))
    folder = root / digest.hexdigest()[:16]
    if not all(map(_is_whole, folder.glob("*/*.nb[ic]"))):
        shutil.rmtree(folder, ignore_errors=True)  # it is compiled again
    if not os.environ.get(_COMPILING):
        _seal(folder)
    return folder if can_write(folder) else spare_folder() / folder.name


def is_warm() -> bool:
    """Whether an earlier run has compiled the length model."""
    return any(cache_folder().glob("*/density.log_density*.nbi"))


def _mark(module: str) -> Path:
    return cache_folder() / f"{module}.compiled"


def mark_compiled() -> None:
    for module in [name for name in sys.modules if name.startswith("shrimpbayes.")]:
        _mark(module).touch()


def _compiled(modules: list[str]) -> bool:
    return all(_mark(module).exists() for module in modules)


def compile_apart(*groups: list[str]) -> None:
    """Fill the cache for these groups of modules, each in a process of its own.

    Code that has just been compiled rounds differently from the same code loaded from the cache.
    So this process only ever loads it, or a seed would give other draws on the first run. If the
    other process fails, the code is compiled here after all.
    """
    if os.environ.get(_COMPILING) or all(map(_compiled, groups)):
        return
    environment = os.environ | {_COMPILING: "1", "SHRIMPBAYES_CACHE": str(cache_folder().parent)}
    quiet: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    with suppress(OSError), FileLock(cache_folder() / ".lock"), ExitStack() as stack:
        children = []
        for modules in (modules for modules in groups if not _compiled(modules)):
            command = [sys.executable, "-c", _COMPILE, " ".join(modules), *map(str, sys.path)]
            children.append(subprocess.Popen(command, env=environment, **quiet))
            stack.callback(children[-1].kill)
        for child in children:
            child.wait()
        _seal(cache_folder())
