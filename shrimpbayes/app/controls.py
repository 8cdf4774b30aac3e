"""Each kind of value as a control with its boxes, and the one parser of what is typed in them.

A form keeps every box's text as it was typed, under the box's name. A value that came whole, from
an example or from an earlier release, is spread over the boxes when it is first shown.
"""

import calendar
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from shrimpbayes.errors import InputError
from shrimpbayes.options import Option
from shrimpbayes.priors.distributions import parse_prior
from shrimpbayes.samples.effort import closed_days, season_in_words
from shrimpbayes.typed import typed_number
from shrimpbayes.wording import counted

Choices = list[tuple[str, str]]
_MONTHS = [(str(month), calendar.month_name[month]) for month in range(1, 13)]
_DAYS = [(str(day), str(day)) for day in range(1, 32)]
_SEASON = re.compile(r"\s*(\d{1,2})(?:-(\d{1,2}))?\s*:\s*(\d{1,2})(?:-(\d{1,2}))?\s*")


class UnfinishedError(InputError):
    """Some of a control's boxes are still empty. That is not said while one is being filled in."""


@dataclass(frozen=True)
class Box:
    name: str
    #: The box's name within its control, such as "low end". It is empty for a lone box.
    part: str = ""
    #: The word that stands before the box.
    before: str = ""
    choices: Choices | None = None


def _number(text: str) -> str:
    try:
        return f"{typed_number(text):.12g}"
    except ValueError:
        raise InputError(f'"{text}" is not a number. Write it like 1.5 or 1,5.') from None


@dataclass(frozen=True)
class Control:
    """One box, read as a manifest's cell is."""

    option: Option
    name: str

    @property
    def boxes(self) -> list[Box]:
        return [Box(self.name)]

    def spread(self, whole: str) -> list[str] | None:
        """A whole value's text for each box; or None if the boxes cannot show it."""
        return [whole]

    def read(self, typed: list[str]) -> Any:
        if self.option.kind == "filters":
            return self.option.from_pairs(typed[0].splitlines())
        return self.option.from_text(typed[0])

    def echo(self, value: Any) -> str:
        return ""

    def typed(self, texts: Mapping[str, str]) -> list[str]:
        return [texts.get(box.name, "") for box in self.boxes]

    def value(self, texts: Mapping[str, str]) -> Any:
        """The value that the boxes hold, or None if nothing is typed."""
        typed = self.typed(texts)
        if not any(typed):
            return None
        value = self.read(typed)
        if self.name == self.option.name:
            self.option.check(value)
        return value


class NumberList(Control):
    """Any count of numbers in one box."""

    def echo(self, value: Any) -> str:
        numbers = "; ".join(f"{number:.12g}" for number in value)
        return f"Read as {counted(len(value), 'number')}: {numbers}"


class Numbers(Control):
    @property
    def boxes(self) -> list[Box]:
        labels = [word.replace("_mm", " (mm)") for word in str(self.option.metavar).lower().split()]
        if self.option.size == 12:
            labels = list(calendar.month_abbr[1:])
        return [Box(f"{self.name}:{index}", label, label) for index, label in enumerate(labels)]

    def spread(self, whole: str) -> list[str] | None:
        try:
            numbers = self.option.from_text(whole)
        except InputError:
            return None
        if len(numbers) != self.option.size:
            return None
        return [f"{number:.12g}" for number in numbers]

    def read(self, typed: list[str]) -> Any:
        for text in typed if self.option.name == "monthly_effort" else ():
            if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):  # an effort may be of any size
                raise InputError(
                    f'"{text}" could be {text.replace(",", "")} or {text.replace(",", ".")}. Write'
                    " it as one of those."
                )
        numbers = [float(_number(text)) for text in filter(None, typed)]
        if len(numbers) < len(typed):
            raise UnfinishedError(f"Fill in all {len(typed)} boxes, or none.")
        return numbers


class Range(Control):
    """A prior's two ends. The first box also takes a whole range, or a distribution."""

    @property
    def boxes(self) -> list[Box]:
        return [Box(f"{self.name}:low", "low end"), Box(f"{self.name}:high", "high end", "to")]

    def spread(self, whole: str) -> list[str] | None:
        ends = [end.strip() for end in whole.split(":")]
        return [whole, ""] if "(" in whole or len(ends) > 2 else [ends[0], ends[-1]]

    def read(self, typed: list[str]) -> Any:
        filled = [text for text in typed if text]
        if len(filled) == 1 and "(" in filled[0]:
            parse_prior(self.name.rpartition(":")[2], filled[0])
            return filled[0]
        ends = [_number(end.strip()) for text in filled for end in text.split(":") if end.strip()]
        if len(ends) > 2:
            raise InputError("Give one number in each box.")
        if len(ends) < 2:
            raise UnfinishedError("Give the other end too. For one value, give it in both boxes.")
        if float(ends[0]) > float(ends[1]) and not self.name.endswith("WP"):
            raise InputError("The low end is above the high end. Swap them.")
        return ends[0] if ends[0] == ends[1] else ":".join(ends)


class Season(Control):
    @property
    def boxes(self) -> list[Box]:
        return [
            Box(f"{self.name}:first_day", "first day", "", _DAYS),
            Box(f"{self.name}:first_month", "first month", "", _MONTHS),
            Box(f"{self.name}:last_day", "last day", "to", _DAYS),
            Box(f"{self.name}:last_month", "last month", "", _MONTHS),
        ]

    def spread(self, whole: str) -> list[str] | None:
        if not (match := _SEASON.fullmatch(whole)):
            return None
        texts = [str(int(match[group])) if match[group] else "" for group in (2, 1, 4, 3)]
        offered = all(
            not text or text in dict(box.choices or ())
            for text, box in zip(texts, self.boxes, strict=True)
        )
        return texts if offered else None

    def read(self, typed: list[str]) -> Any:
        ends = []
        for day, month in (typed[:2], typed[2:]):
            if not month:
                raise UnfinishedError("Pick both months. With no day, the whole month counts.")
            if day and int(day) > calendar.monthrange(2000, int(month))[1]:
                raise InputError(f"{calendar.month_name[int(month)]} has no day {day}.")
            ends.append(f"{int(month):02d}-{int(day):02d}" if day else month)
        season = ":".join(ends)
        closed_days(season)  # refuses a season that cannot be read
        return [season] if self.option.kind == "texts" else season

    def echo(self, value: Any) -> str:
        season = value if isinstance(value, str) else value[0]
        return f"{season_in_words(season)}: {closed_days(season).sum()} days a year."


def _in_boxes(option: Option) -> Control:
    if option.metavar == "MM-DD:MM-DD":
        return Season(option, option.name)
    if option.metavar in ("LOW:HIGH", "PRIOR"):
        return Range(option, option.name)
    if option.kind == "numbers" and option.size > 1:
        return Numbers(option, option.name)
    return Control(option, option.name)


def control_of(option: Option, texts: Mapping[str, str]) -> Control:
    """An option's control. A value that its boxes could not show stays in one box, to be mended."""
    if option.kind == "numbers" and not option.size:
        return NumberList(option, option.name)
    return Control(option, option.name) if texts.get(option.name) else _in_boxes(option)


def ranges_of(option: Option) -> dict[str, Range]:
    """A control for each usual prior of an option.

    Any further priors go in the option's own box.
    """
    return {name: Range(option, f"{option.name}:{name}") for name in option.ranges}


def _spread(control: Control, whole: str, texts: dict[str, str]) -> bool:
    if (parts := control.spread(whole)) is not None:
        texts |= {box.name: text for box, text in zip(control.boxes, parts, strict=True)}
    return parts is not None


def spread_out(option: Option, texts: dict[str, str]) -> None:
    """Move an option's whole value into its boxes."""
    whole = texts.get(option.name, "")
    ranges = ranges_of(option)
    if ranges:
        other_priors = []
        for line in filter(str.strip, whole.replace(";", "\n").splitlines()):
            name, _, prior = (side.strip() for side in line.partition("="))
            if not (name in ranges and _spread(ranges[name], prior, texts)):
                other_priors.append(line)
        texts[option.name] = "\n".join(other_priors)
    elif whole:
        control = _in_boxes(option)
        if len(control.boxes) > 1 and _spread(control, whole, texts):
            del texts[option.name]
