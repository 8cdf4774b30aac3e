"""The `shrimpbayes` command."""

import gc
import io
import os
import signal
import sys

import click

from shrimpbayes.cli import app, console, inspecting, results, tasks
from shrimpbayes.errors import InputError, PresentationError
from shrimpbayes.native import cache_folders


@click.group(
    commands=[app.app, *tasks.commands(), inspecting.inspect, *results.commands()],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="shrimpbayes")
def cli() -> None:
    """Bayesian stock assessment for shrimp. Start with `app`, or with `demo` and `fit`."""


def run(arguments: list[str] | None = None) -> int:
    """Run a command and return its exit code: 2 for bad input, 130 after Ctrl-C, else 0 or 1."""
    cache_folders.prepare()
    try:
        return int(cli.main(arguments, "shrimpbayes", standalone_mode=False) or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
        return 2
    except (InputError, click.ClickException) as error:
        console.error(
            error.format_message() if isinstance(error, click.ClickException) else str(error)
        )
        return 2
    except (click.Abort, KeyboardInterrupt):
        click.echo("Stopped. No file was left half written.", err=True)
        return 130
    except (PresentationError, OSError) as error:
        console.error(str(error))
        return 1


def prepare_process() -> None:
    """Set up threads and garbage collection. Call it before any numerical library is loaded."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads would spin against ours
    # Importing and unloading the libraries makes millions of lasting objects, and collecting
    # them again and again takes a second or two of every run.
    gc.set_threshold(200_000, 20, 100)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # SIGTERM acts like Ctrl-C, so that it too leaves no stray files.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    prepare_process()
    code = run()
    gc.freeze()
    sys.exit(code)
