"""The process that runs one job of the page. It loads the model while it waits for that job."""

import json
import os
import sys
from importlib import import_module

from shrimpbayes.cli.main import main, prepare_process
from shrimpbayes.native import cache_folders
from shrimpbayes.processes import follow_parent


def _load() -> None:
    cache_folders.prepare()
    from shrimpbayes.native import cache

    import_module("shrimpbayes.stock.assess").load_ahead(cache.is_warm())


def work() -> None:
    follow_parent(int(sys.argv[1]))
    prepare_process()
    if sys.argv[2:] == ["ahead"]:
        _load()
    line = sys.stdin.readline()
    if line:
        folder, out, errors, arguments = json.loads(line)
        os.chdir(folder)
        for name, stream in ((out, sys.stdout), (errors, sys.stderr)):
            with open(name, "ab") as file:  # noqa: PTH123
                os.dup2(file.fileno(), stream.fileno())
        sys.argv[1:] = arguments
        main()


if __name__ == "__main__":
    work()
