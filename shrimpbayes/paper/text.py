"""A manuscript as it is written: its blocks, and every number that its text states."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.report.document import Block, Break, Figure, Heading, Table, for_print, italic
from shrimpbayes.report.drawing import Drawn, Picture
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import interval, rounded
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.wording import group_name


def who(group: str) -> str:
    """A group's name as it stands within a sentence, such as "females"."""
    return group_name(group).lower() if group in ("F", "M", "all", "unsexed") else group


def joined(texts: Iterable[str]) -> str:
    """Such as "a, b and c"."""
    *others, last = texts
    return f"{', '.join(others)} and {last}" if others else last


@dataclass
class Paper:
    #: The fit, renamed as the figures are to show it.
    fit: Fit
    prob: float
    blocks: list[Block] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    #: Figures that came ready drawn.
    drawn: list[Drawn] = field(default_factory=list)
    #: By group and name, the median and the interval of each number stated.
    numbers: dict[tuple[str, str], tuple[float, float, float]] = field(default_factory=dict)
    #: What stands before the numbers of tables and figures: "S" in the supplement.
    series: str = ""
    _counts: dict[str, int] = field(default_factory=dict)
    #: The tables and figures that will follow the paragraph being written.
    _waiting: list[Block] = field(default_factory=list)

    @property
    def unit(self) -> str:
        return str(self.fit.settings["unit"])

    @property
    def subject(self) -> str:
        """What captions call the stock."""
        species = self.fit.settings.get("species")
        return italic(species) if species == self.fit.name else self.fit.name or "the stock"

    def heading(self, text: str, level: int = 2) -> None:
        self.blocks.append(Heading(text, level))

    def say(self, *blocks: Block) -> None:
        """Add a paragraph, and then the tables and figures that it has cited."""
        self.blocks += [*blocks, Break(), *self._waiting]
        self._waiting.clear()

    def label(self, kind: str) -> str:
        self._counts[kind + self.series] = count = self._counts.get(kind + self.series, 0) + 1
        return f"{kind} {self.series}{count}"

    def table(self, caption: str, cells: pd.DataFrame) -> str:
        """Add a table, and return the label by which to cite it."""
        label = self.label("Table")
        self._waiting.append(Table(f"{label}. {for_print(caption)}", cells))
        return label

    def figure(self, picture: Picture | Drawn, group: str = "all") -> str:
        """Add a figure, and return the label by which to cite it."""
        label = self.label("Figure")
        caption = picture.caption
        name = label.replace(" ", "_").lower()
        if isinstance(picture, Drawn):
            self.drawn.append(replace(picture, name=name))
        else:
            self.pictures.append(replace(picture, name=name))
            caption += " " + judgement_of(self.fit.record).caveat(picture.shows)
        whose = self.subject if group == "all" else f"{who(group)} of {self.subject}"
        opening = whose[0].upper() + whose[1:] if group != "all" or not self.fit.name else whose
        self._waiting.append(Figure(f"{label}. {opening}. {for_print(caption.strip())}", name))
        return label

    def estimate(self, name: str, group: str, source: Fit | Array | None = None) -> str:
        """A median with its interval, of the fit, of another, or of these draws."""
        draws = (
            source if isinstance(source, np.ndarray) else (source or self.fit).draws(name, group)
        )
        self.numbers[group, name] = ends = interval(draws, self.prob, circular=name == "WP")
        return rounded(*ends)

    def value(self, name: str, group: str, value: Any, form: str = ",.0f") -> str:
        """A count, a statistic or a probability, which has no interval."""
        self.numbers[group, name] = float(value), np.nan, np.nan
        return format(value, form).replace("-", "−")

    def probability(self, name: str, group: str, happens: Array) -> str:
        """The probability of an event, from whether it `happens` in each draw."""
        share = float(np.mean(happens))
        text = self.value(name, group, share, ".2f")
        if share > 0.99:
            return "over 0.99"
        return "under 0.01" if share < 0.01 else text

    def by_group(self, say: Callable[[str], str], groups: Iterable[str] | None = None) -> str:
        """Such as "1.2 (…) for females and 1.4 (…) for males"."""
        groups = list(self.fit.groups if groups is None else groups)
        return joined(
            say(group) + (f" for {who(group)}" if groups != ["all"] else "") for group in groups
        )

    def each(self, name: str, unit: str = "", source: Fit | None = None) -> str:
        """A parameter's estimate for every group that has it."""
        fit = source or self.fit
        groups = [group for group in fit.groups if fit.record.has(name, group)]
        return self.by_group(
            lambda label: f"{self.estimate(name, label, fit)} {unit}".strip(), groups
        )

    def summary(self) -> pd.DataFrame:
        rows = [(*key, *ends, self.prob) for key, ends in self.numbers.items()]
        return pd.DataFrame(
            rows, columns=["group", "parameter", "median", "lower", "upper", "prob"]
        )
