"""The errors that users are meant to see."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from difflib import get_close_matches

#: What stands in quotation marks comes from the user, and is never an option of ours.
_QUOTED_OR_FLAG = re.compile(r'"[^"\n]*"|(?<![\w-])(--[a-z](?:[a-z0-9-]*[a-z0-9])?)(?![\w.-]\w)')


@dataclass(frozen=True)
class Message:
    """Words for the user, and the options that they name.

    Code writes an option as its flag. Each reader may then show it in their own way.
    """

    #: The words before each option, and then those after the last.
    words: tuple[str, ...]
    options: tuple[str, ...]

    @classmethod
    def of(cls, text: str) -> "Message":
        flags = [match for match in _QUOTED_OR_FLAG.finditer(text) if match[1]]
        starts = [0, *(flag.end() for flag in flags)]
        ends = [*(flag.start() for flag in flags), len(text)]
        words = (text[start:end] for start, end in zip(starts, ends, strict=True))
        return cls(tuple(words), tuple(flag[1] for flag in flags))

    def worded(self, names: Mapping[str, str]) -> str:
        """The text, with each option that is in `names` replaced by its name there."""
        options = [*(names.get(option, option) for option in self.options), ""]
        return "".join(words + option for words, option in zip(self.words, options, strict=True))


class InputError(ValueError):
    """The data or the options cannot be used. The message names the cause and the fix."""

    def __init__(self, *arguments: object) -> None:
        super().__init__(*arguments)
        self._message = Message.of(str(self))
        #: The flags of the options that would mend it, such as "--unit".
        self.options = tuple(dict.fromkeys(self._message.options))

    def worded(self, names: Mapping[str, str]) -> str:
        return self._message.worded(names)


class PresentationError(RuntimeError):
    """The numbers are saved, but the figures or the report could not be made."""


def check_choice(what: str, value: object, choices: Collection[str]) -> None:
    """Refuse a name that is not one of `choices`, suggesting the nearest."""
    if isinstance(value, str) and value in choices:
        return
    lowered = {choice.lower(): choice for choice in choices}
    near = get_close_matches(str(value).lower(), lowered, n=1)
    hint = f" Did you mean {lowered[near[0]]}?" if near else ""
    raise InputError(f'Unknown {what} "{value}".{hint} Choose from: {", ".join(choices)}.')


def check_between(what: str, value: object, low: float, high: float) -> None:
    """Refuse anything but a number from `low` to `high`."""
    try:
        inside = not isinstance(value, bool) and low <= value <= high  # type: ignore[operator]
    except (TypeError, ValueError):
        inside = False
    if not inside:
        raise InputError(f"{what} must be a number from {low:g} to {high:g}, not {value}.")
