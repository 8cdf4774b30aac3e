"""What a fishery records beside lengths: catch and effort by period, and tagged animals."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import day_starts

#: The grams in each unit of a catch in weight.
CATCH_GRAMS = {"g": 1.0, "lb": 453.59237, "kg": 1e3, "t": 1e6}


@dataclass(frozen=True, eq=False)
class Catches:
    """Catch and effort by period, or a survey's index.

    `table` has start, end (the day after), catch and effort, in order; NaN is unknown. `unit` is a
    weight's, "numbers" or "index"; or None if the table does not say. An index is a survey's catch
    rate, and has no effort.
    """

    table: pd.DataFrame = field(repr=False)
    unit: str | None
    name: str
    notes: tuple[str, ...] = ()
    #: As `LengthSamples.account`.
    account: tuple[tuple[str, str, str], ...] = field(default=(), repr=False)
    #: The unit of an index: a unit of catch, or "weight". None is taken as numbers.
    index_unit: str | None = None
    #: The same catch and effort by period, fleet and grade, where "" is none.
    parts: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    #: The unit of weight in which the grades count animals, such as "lb".
    grade_unit: str | None = None
    #: Whole weight over that which was weighed and graded, where that was without heads.
    heads_off: float | None = None
    #: By "catch" and "effort", the headings that they were read or worked out from.
    headers: Mapping[str, tuple[str, ...]] = field(default_factory=dict, repr=False)

    @property
    def value_unit(self) -> str | None:
        return (self.index_unit or "numbers") if self.unit == "index" else self.unit

    @property
    def in_numbers(self) -> bool:
        return self.value_unit == "numbers"

    @property
    def by_year(self) -> bool:
        """Whether any period is so long that it hides the seasons."""
        return bool(((self.table["end"] - self.table["start"]).dt.days > 170).any())

    def of_fleet(self, fleet: str) -> "Catches":
        """One fleet's catches. In a period that has only other fleets' rows, it did not fish."""
        parts = self.parts[self.parts["fleet"] == fleet]
        period = ["start", "end"]
        totals = parts.groupby(period)[["catch", "effort"]].sum(min_count=1)
        table = totals.reindex(pd.MultiIndex.from_frame(self.parts[period].drop_duplicates()))
        table.loc[~table.index.isin(totals.index), totals.columns[totals.notna().any()]] = 0.0
        table = table.reset_index().sort_values("start", ignore_index=True)
        return replace(self, table=table, parts=parts)

    def labels(self, name: str) -> list[str]:
        """The different values of "fleet" or "grade"."""
        return [label for label in self.parts[name].unique() if label] if len(self.parts) else []

    @property
    def has_effort(self) -> bool:
        return bool((self.table["effort"] > 0).any())

    @property
    def has_catch(self) -> bool:
        return bool((self.table["catch"] > 0).any())

    @property
    def span(self) -> tuple[float, float]:
        return float(day_starts(self.table["start"])[0]), float(day_starts(self.table["end"])[-1])

    def efforts(self) -> tuple[Array, Array, Array]:
        """The start, the end, and the effort a year, of each period whose effort is known.

        With no column of effort, a catch of zero is a closure, and all else is unknown.
        """
        effort = self.table["effort"]
        if self.unit != "index":
            effort = effort.mask(effort.isna() & (self.table["catch"] == 0), 0)
        with_effort = self.table[effort.notna()]
        start, end = day_starts(with_effort["start"]), day_starts(with_effort["end"])
        return start, end, effort.dropna().to_numpy() / (end - start)

    def closed(self, month: np.datetime64) -> bool:
        """Whether a month had no fishing; or, if that is unknown, that month of other years."""
        start, end, effort = self.efforts()
        middle = float(day_starts(month)) + 1 / 24
        this_month = (start <= middle) & (middle < end)
        any_year = (middle - start) % 1 < end - start
        return bool(
            any_year.any() and not effort[this_month if this_month.any() else any_year].any()
        )

    def observed(self) -> pd.DataFrame:
        """The periods whose catch tells of the stock. Short ones are joined into about months."""
        rows = self.table[self.table["catch"].notna()]
        days = (rows["end"] - rows["start"]).dt.days.to_numpy()
        blocks = [0]
        opened = 0
        follows = rows["start"].to_numpy()[1:] == rows["end"].to_numpy()[:-1]
        for index, joined in enumerate(follows, start=1):
            if not joined or days[opened : index + 1].sum() > 31:
                opened = index
            blocks.append(opened)
        errors = {"cv": ("cv", lambda cv: cv.mean() / np.sqrt(len(cv)))} if "cv" in rows else {}
        rows = rows.groupby(np.array(blocks[: len(rows)], dtype=int)).agg(
            **errors,
            start=("start", "min"),
            end=("end", "max"),
            catch=("catch", "mean" if self.unit == "index" else "sum"),
            effort=("effort", lambda effort: effort.sum(skipna=False)),
        )
        if self.unit != "index":  # a closure says nothing of the stock
            rows = rows[(rows["catch"] > 0) | (rows["effort"] > 0)]
        rows = rows.reset_index(drop=True)
        return rows.assign(opens=day_starts(rows["start"]), closes=day_starts(rows["end"]))


@dataclass(frozen=True, eq=False)
class Tags:
    """The growth increments of tagged animals.

    `table` has animal, sex, released, recaptured, first and second (the two lengths), and dated.
    Where `dated` is false, only the time between the two dates is known. An animal's rows stand
    together, in order of time, and do not overlap.
    """

    table: pd.DataFrame = field(repr=False)
    name: str
    notes: tuple[str, ...] = ()
    #: As `LengthSamples.account`.
    account: tuple[tuple[str, str, str], ...] = field(default=(), repr=False)
    #: The headings of the lengths.
    headers: tuple[str, ...] = field(default=(), repr=False)


@dataclass(frozen=True, eq=False)
class Grades:
    """Landings by size, as the trade records them."""

    #: The whole animal's weight at which each grade starts, from the smallest, and the last ends.
    grams: Array
    #: Each period's first day, the day after its last, and its weight by grade (period × grade).
    start: Array
    end: Array
    landed: Array
    #: The labels that give no size, such as "pieces".
    unsized: tuple[str, ...] = ()
