"""A stock's length samples, with their units."""

from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.errors import check_choice
from shrimpbayes.samples.frequencies import Frequencies

POOLED = "all"
UNSEXED = "unsexed"
#: Unsexed animals are a group of their own from this share of the animals.
_LEAST_UNSEXED_SHARE = 0.25


def group_label(group: str, sex: str) -> str:
    return f"{group} {sex}" if group and sex != POOLED else group or sex


def no_lengths(measure: str | None, unit: str | None, name: str) -> "LengthSamples":
    rows = pd.DataFrame(
        {"date": np.empty(0, "datetime64[s]"), "group": "", "sex": "", "length": 0.0, "count": 0.0}
    )
    return LengthSamples(rows, edges=(0.0, 1.0), measure=measure, unit=unit, name=name)


def label_sex(label: str) -> str | None:
    """The sex of a group that `group_label` named."""
    last = label.rsplit(" ", 1)[-1]
    return last if last in ("F", "M") else None


@dataclass(frozen=True, eq=False)
class LengthSamples:
    """Lengths by date and sex, made by `read_lengths` or `simulate`. It never changes.

    `notes` says what the reader assumed or set aside.
    """

    _rows: pd.DataFrame = field(repr=False)
    _: KW_ONLY
    edges: tuple[float, ...] = field(repr=False)
    measure: str | None
    unit: str | None
    name: str
    layout: str = ""
    notes: tuple[str, ...] = ()
    plus_group: bool = False
    minus_group: bool = False
    only_years: bool = False
    dated: bool = True
    #: Whether the counts are known to be animals measured, and so not raised.
    sized: bool = False
    #: Whether to "pool" the sexes, "share" unsexed animals between them, or keep those "apart".
    unsexed: str = "apart"
    #: Where, what (a sheet, a column or rows), and what the reader made of it.
    account: tuple[tuple[str, str, str], ...] = field(default=(), repr=False)
    #: The headings under which the lengths and their counts stood.
    headers: tuple[str, ...] = field(default=(), repr=False)
    #: The table of catch and effort of a simulated fishery.
    catch: pd.DataFrame | None = field(default=None, repr=False)
    #: The tables of a simulated survey's index and lengths.
    survey: pd.DataFrame | None = field(default=None, repr=False)
    survey_lengths: pd.DataFrame | None = field(default=None, repr=False)

    def tidy(self) -> pd.DataFrame:
        """Date, sex, length and count (and group, if grouped), sorted and without zeros."""
        rows = self._rows[self._rows["count"] > 0]
        if self.unsexed == "pool":
            rows = rows.assign(sex="")
        keys = ["date", "sex", "length", *(["group"] if rows["group"].any() else [])]
        return rows.groupby(keys, as_index=False)[["count"]].sum()

    def wide(self, group: str | None = None) -> pd.DataFrame:
        """Class midpoints by date, as FiSAT and TropFishR take them: one group, or all pooled."""
        if group is not None:
            check_choice("group", group, groups_of(self))
        counted = bin_rows(self, self._rows if group is None else groups_of(self)[group])
        index = pd.Index(counted.middles.round(9), name="midlength")
        return pd.DataFrame(counted.counts.T, index=index, columns=counted.dates.astype(str))


def sample_attributes(samples: LengthSamples) -> dict[str, Any]:
    """The samples' attributes, without their tables."""
    tables = ("_rows", "catch", "survey", "survey_lengths")
    return {name: value for name, value in vars(samples).items() if name not in tables}


def entries_of(samples: LengthSamples) -> pd.DataFrame:
    """Every row as it was read, with zeros, weights and total lengths."""
    return samples._rows.copy()


def bin_rows(samples: LengthSamples, rows: pd.DataFrame) -> Frequencies:
    edges = np.array(samples.edges)
    dates, sample = np.unique(rows["date"].to_numpy().astype("datetime64[D]"), return_inverse=True)
    place = np.clip(np.searchsorted(edges, rows["length"], side="right") - 1, 0, len(edges) - 2)
    counts = np.zeros((len(dates), len(edges) - 1))
    if "width" in rows:  # a narrow class may straddle two of the wide ones
        low = (rows["length"] - rows["width"] / 2).to_numpy()
        width = rows["width"].to_numpy()
        below = np.clip((edges - low[:, None]) / width[:, None], 0, 1).round(9)
        np.add.at(counts, sample, np.diff(below) * rows["count"].to_numpy()[:, None])
    else:
        np.add.at(counts, (sample, place), rows["count"].to_numpy())
    hauls = None
    if "haul" in rows:
        by_haul = rows["count"].groupby([sample, rows["haul"].fillna(-1).to_numpy()]).sum()
        squares = (by_haul**2).groupby(level=0).sum().to_numpy()
        hauls = np.maximum(counts.sum(axis=1) ** 2 / np.maximum(squares, 1e-300), 1)
    return Frequencies(dates, edges, counts, samples.plus_group, hauls)


def groups_of(samples: LengthSamples) -> dict[str, pd.DataFrame]:
    """The rows of each group that is fitted by itself."""
    groups = {}
    for group, rows in samples._rows[samples._rows["count"] > 0].groupby("group"):
        name = str(group) or ("(blank)" if samples._rows["group"].any() else "")
        unsexed = rows[rows["sex"] == ""]
        if samples.unsexed == "pool" or len(unsexed) == len(rows):
            groups[group_label(name, POOLED)] = rows
            continue
        for sex, sex_rows in rows[rows["sex"] != ""].groupby("sex"):
            shared = (
                [unsexed.assign(count=unsexed["count"] / 2)] if samples.unsexed == "share" else []
            )
            groups[group_label(name, str(sex))] = pd.concat([sex_rows, *shared])
        if (
            samples.unsexed == "apart"
            and unsexed["count"].sum() >= _LEAST_UNSEXED_SHARE * rows["count"].sum()
        ):
            groups[group_label(name, UNSEXED)] = unsexed
    return groups


def frequencies_of(samples: LengthSamples) -> dict[str, Frequencies]:
    return {label: bin_rows(samples, rows) for label, rows in groups_of(samples).items()}


def sexes_together(samples: LengthSamples) -> dict[str, tuple[tuple[str, ...], Frequencies]]:
    """For each stock with both sexes: its two groups, and all its animals with their sexes."""
    groups = groups_of(samples)
    stocks = {}
    for group, rows in samples._rows[samples._rows["count"] > 0].groupby("group"):
        name = str(group) or ("(blank)" if samples._rows["group"].any() else "")
        labels = tuple(group_label(name, sex) for sex in "FM")
        if all(label in groups for label in labels):
            halves = np.where(rows["sex"] == "", 0.5, 0.0) if samples.unsexed == "share" else 0.0
            shares = [(rows["sex"] == sex) + halves for sex in "FM"]
            sexed = [
                bin_rows(samples, rows.assign(count=rows["count"] * share)).counts
                for share in shares
            ]
            counted = replace(bin_rows(samples, rows), sexed=np.array(sexed))
            stocks[group_label(name, POOLED)] = labels, counted
    return stocks


def split_by_group(samples: LengthSamples) -> dict[str, LengthSamples]:
    """One set of samples for each value of the column that they were grouped by."""
    return {
        str(group) or "(blank)": replace(
            samples, _rows=rows.assign(group=""), name=f"{samples.name} {group}".strip()
        )
        for group, rows in samples._rows.groupby("group")
    }


def ungrouped(samples: LengthSamples) -> LengthSamples:
    return replace(samples, _rows=samples._rows.assign(group=""))


def is_measured(samples: LengthSamples) -> bool:
    """False for the empty samples that stand in for lengths in a fit to catches alone."""
    return len(samples._rows) > 0
