"""Messages and reports in the page's words: a field's label for a flag, a button for a command."""

import re
from functools import cache

from shrimpbayes.app.settings import offered_tasks
from shrimpbayes.catalogue import Task
from shrimpbayes.comparison import COMPARING
from shrimpbayes.errors import Message
from shrimpbayes.options import Option


def by_flag(options: tuple[Option, ...]) -> dict[str, Option]:
    return {flag: o for o in options for flag in o.flags or [o.typed_as] if flag}


@cache
def _labels(command: str) -> dict[str, str]:
    """Each flag's label. All tasks' flags are included, and this command's take precedence."""
    of_command = offered_tasks()[command].options if command in offered_tasks() else COMPARING
    others = (option for task in reversed(offered_tasks().values()) for option in task.options)
    labels = {}
    for flag, option in by_flag((*COMPARING, *others, *of_command)).items():
        labels[flag] = f"“{option.label}”"
        if option.flags:
            value = option.flags[flag][0]
            labels[flag] = f"“{option.label}: {({True: 'yes', False: 'no'}).get(value, value)}”"
    return labels


def _button(match: re.Match[str]) -> str:
    task: Task | None = offered_tasks().get(match[1])
    return f"“{task.title}”" if task else match[0]


def without_flags(text: str, command: str) -> str:
    text = re.sub(r"--prior (\w+)=LOW:HIGH", r"a range for \1 under --prior", text)
    text = re.sub(r"(?<=[a-z])(?<!--prior) (?:MONTH|FACTOR|FILE|LOW:HIGH)\b", "", text)
    text = re.sub(r"`(?:shrimpbayes )?([a-z-]+)`", _button, text)
    return Message.of(text).worded(_labels(command))
