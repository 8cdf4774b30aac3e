"""Set shrimpbayes up in a folder of its own, and run it. This needs nothing but Python.

python run.py app     the page; any other command of shrimpbayes works too
python run.py test    the tests; further arguments go to pytest
python run.py lint    ruff, mypy and the import rules
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ENVIRONMENT = HERE / os.environ.get("VENV", ".venv")
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")
#: This file marks an environment that this script made, or began. No other is ever cleared.
OURS = ENVIRONMENT / ".made-by-run.py"
#: The folders that hold an environment's Python and its packages, on any system.
PARTS = ("bin", "Scripts", "lib", "Lib", "include", "Include")
#: The first and the last Python for which every dependency has a wheel.
OLDEST = (3, 11)
NEWEST = (3, 14)
#: The versions that the tests passed with.
TESTED = HERE / "tested-versions.txt"
#: Files go to the cores in their own order, which puts the slow ones early.
SHARED_OUT = "-n auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder"
#: For each job of contributors: the extra that it needs, and its commands.
JOBS = {
    "test": ("test", [f"python -m pytest -q {SHARED_OUT}"]),
    "lint": ("lint", ["ruff check .", "ruff format --check .", "mypy", "lint-imports"]),
    "notebooks": ("test", ["python notebooks/execute.py"]),
    "set-up": ("test", []),
}


def call(command: "list[str]", folder: "Path | None" = None) -> int:
    """Run a command to its end. Ctrl-C reaches it too, and it needs time to clean up."""
    process = subprocess.Popen(command, cwd=folder)
    try:
        return process.wait()
    except KeyboardInterrupt:
        process.wait()
        raise


def _is_whole() -> bool:
    """Whether the environment has a Python that runs, is new enough, and has pip."""
    check = "import sys, pip; sys.exit(sys.version_info < (3, 11))"
    try:
        return not subprocess.call([str(PYTHON), "-c", check], stderr=subprocess.DEVNULL)
    except OSError:
        return False


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8") if path.is_file() else ""


def _claim() -> None:
    """Mark a new or empty folder as ours, before anything else is put into it."""
    if OURS.is_file():
        return
    if ENVIRONMENT.is_file() or any(ENVIRONMENT.glob("*")):
        sys.exit(
            f"{ENVIRONMENT} holds other files, which run.py will not delete. If you do not need"
            " them, delete that folder yourself. Or set VENV to a new folder."
        )
    ENVIRONMENT.mkdir(parents=True, exist_ok=True)
    OURS.touch()


def make_environment() -> None:
    """Make the environment afresh if it is half made, was moved, or is another Python's."""
    stamp = ENVIRONMENT / ".made-for"
    wanted = f"{HERE} {sys.version_info[:2]}"
    if _read(stamp) == wanted and _is_whole():
        return
    is_running = Path(sys.prefix).resolve() == ENVIRONMENT.resolve()  # and so it is whole
    if not is_running:
        _claim()
    for record in (stamp, *ENVIRONMENT.glob(".has-*")):
        record.unlink(missing_ok=True)
    if not is_running:
        for folder in PARTS:
            shutil.rmtree(ENVIRONMENT / folder, ignore_errors=True)
        if call([sys.executable, "-m", "venv", str(ENVIRONMENT)]):
            sys.exit("This Python cannot make an environment. On Debian, install python3-venv.")
    stamp.write_text(wanted, encoding="utf-8")


def install(extra: str) -> None:
    """Install into the environment, unless that was done for these requirements."""
    make_environment()
    done = ENVIRONMENT / f".has-{extra or 'base'}"
    wanted = hashlib.sha256((_read(HERE / "pyproject.toml") + _read(TESTED)).encode()).hexdigest()
    if _read(done) == wanted:
        return
    print(f"Installing into {ENVIRONMENT}. This takes some minutes, once.", flush=True)
    target = f".[{extra}]" if extra else "."
    command = [str(PYTHON), "-m", "pip", "install", "--quiet", "--prefer-binary", "-e", target]
    if call([*command, "--constraint", TESTED.name], HERE):
        print("The tested versions cannot be installed here. Trying others.", flush=True)
        if call(command, HERE):
            sys.exit("Installing failed. docs/install.md lists the computers that work.")
    done.write_text(wanted, encoding="utf-8")


def main(arguments: "list[str]") -> int:
    if not OLDEST <= sys.version_info[:2] <= NEWEST:
        running = "{}.{}".format(*sys.version_info)
        oldest, newest = ("{}.{}".format(*version) for version in (OLDEST, NEWEST))
        sys.exit(
            f"shrimpbayes needs Python {oldest} to {newest}, and this is {running}. Install Python"
            f" {newest}, and run this with it: `py -{newest} run.py` on Windows, and"
            f" `python{newest} run.py` elsewhere."
        )
    if not arguments or arguments[0] not in JOBS:
        install("manuscript")
        return call([str(PYTHON), "-m", "shrimpbayes", *arguments])
    extra, commands = JOBS[arguments[0]]
    install(extra)
    for program, *its_arguments in map(str.split, commands):
        if code := call([str(PROGRAMS / program), *its_arguments, *arguments[1:]], HERE):
            return code
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
