"""Whether samples can carry an assessment, and a plain account of them."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from shrimpbayes.biology.units import MILLIMETRES
from shrimpbayes.errors import InputError
from shrimpbayes.samples.frequencies import Frequencies
from shrimpbayes.samples.lengths import (
    POOLED,
    LengthSamples,
    bin_rows,
    entries_of,
    frequencies_of,
    groups_of,
)
from shrimpbayes.wording import listed, number

#: The largest animals of a sample, in mm: from small sergestids to the giant tiger prawn.
_POSSIBLE_MM = {"carapace": (3.0, 130.0), "total": (10.0, 420.0)}
_SMALLEST_PRAWN_CARAPACE_MM = 7.0
FEWEST_ANIMALS = 30
UNDATED = "can inform Z/K but not K, because growth shows only as lengths change through time"
_ANY_SIZE = " `fit` takes animals of any size once --prior gives Linf, K and Z."


def check_units(samples: LengthSamples, preset: str | None = "sergestid") -> tuple[str, str]:
    """The samples' measure and unit. With a `preset`, sizes impossible for it are refused."""
    if not isinstance(samples, LengthSamples):
        raise InputError("Give the samples that read_lengths or simulate returns.")
    measure = samples.measure
    unit = samples.unit
    if measure is None or unit is None:
        raise InputError(
            "Say what was measured with --measure (carapace or total) and --unit (mm or cm):"
            " units change the verdict, so they are never guessed."
        )
    if preset:
        largest = bin_rows(samples, entries_of(samples)).quantile(0.99)
        check_size(samples.name, largest, measure, unit, preset, _ANY_SIZE)
    return measure, unit


def check_size(
    name: str, largest: float, measure: str, unit: str, preset: str = "sergestid", hint: str = ""
) -> None:
    low, high = _POSSIBLE_MM[measure]
    if measure == "carapace" and preset != "sergestid":
        low = _SMALLEST_PRAWN_CARAPACE_MM
    if not low <= largest * MILLIMETRES[unit] <= high:
        raise InputError(
            f"{name}: {measure} lengths of up to {number(largest)} {unit} are impossible for such"
            f" shrimp, whose largest are {low:g}–{high:g} mm. Check --unit, --measure and --preset."
            + hint
        )


def unusable(frequencies: Frequencies) -> str | None:
    """Why one group's samples cannot tell growth, if they cannot."""
    counts = frequencies.counts
    if counts.sum() < FEWEST_ANIMALS:
        return (
            f"has only {counts.sum():.0f} animals, and needs at least {FEWEST_ANIMALS} (1,000 is"
            " good). Pool groups, or measure more"
        )
    filled = frequencies.without_empty_dates()
    if len(filled.pooled().dates) < 2:
        return (
            f"has one sampling date (or dates under ten days apart), which {UNDATED}. Add samples"
            " from other months"
        )
    if (counts.sum(axis=0) > 0).sum() < 4:
        return "has animals in fewer than four length classes. Measure more finely"
    return None


def adequacy(frequencies: Frequencies) -> str:
    """How adequate one group's samples are, in words.

    After Hoenig et al. (1987): over six months 1,000 animals is very good, and 1,500 excellent.
    """
    filled = frequencies.without_empty_dates()
    animals = (filled.counts / filled.raising_factors()[:, None]).sum()
    months = len(np.unique(filled.dates.astype("datetime64[M]").astype(int) % 12))
    size = f"{animals:,.0f} animals in {months} calendar month{'s' if months != 1 else ''}"
    if reason := unusable(frequencies):
        return f"not enough: it {reason}"
    if (months < 6 and not filled.spans_the_seasons()) or animals < 1000:
        return f"thin ({size}); aim for 1,000 animals over six months or more"
    return f"{'excellent' if animals >= 1500 else 'very good'} ({size})"


def animals_by_month(samples: LengthSamples) -> pd.DataFrame:
    rows = entries_of(samples)
    months = (
        rows["date"]
        .to_numpy()
        .astype("datetime64[Y]" if samples.only_years else "datetime64[M]")
        .astype(str)
    )
    table = rows.assign(month=months, sex=rows["sex"].replace("", "unsexed")).pivot_table(
        index="month", columns="sex", values="count", aggfunc="sum", fill_value=0
    )
    return table.rename_axis(columns=None)


def account_table(account: Iterable[tuple[str, str, str]]) -> pd.DataFrame:
    """What became of every sheet, column and row."""
    table = pd.DataFrame(list(account), columns=["Where", "What", "Read as"])
    return table.drop(columns=["Where"] if table["Where"].nunique() < 2 else [])


def _fate_of_unsexed(samples: LengthSamples, mixed: bool) -> str:
    if samples.unsexed == "pool":
        return "pooled with the rest"
    if samples.unsexed == "share":
        return "shared equally between the sexes"
    if mixed:
        return "taken as a mixture of the two sexes"
    fitted = sum(group["count"].sum() for group in groups_of(samples).values())
    left_out = entries_of(samples)["count"].sum() - fitted
    fate = "in neither sex's fit" if left_out > 1e-6 else "fitted as a group of their own"
    return f"{fate}; --pool-sexes or --share-unsexed puts them with the others"


def data_notes(samples: LengthSamples, mixed: bool = False) -> list[str]:
    """The reader's notes, and what else a user should know of the samples.

    With `mixed`, the sexes are fitted together.
    """
    notes = list(samples.notes)
    rows = entries_of(samples)
    by_month = animals_by_month(samples).sum(axis=1)
    if not samples.only_years:
        span = np.arange(
            np.datetime64(by_month.index[0]),
            np.datetime64(by_month.index[-1]) + np.timedelta64(1, "M"),
        ).astype(str)
        empty = [month for month in span if not by_month.get(month, 0)]
        if len(empty) > 12:
            notes.append(f"{len(span) - len(empty)} of the {len(span)} months have animals.")
        elif empty:
            notes.append(f"Months with no animals: {listed(empty, 12)}.")
    unsexed = rows.loc[rows["sex"] == "", "count"].sum()
    if 0 < unsexed < rows["count"].sum():
        notes.append(f"{unsexed:,.0f} unsexed animals are {_fate_of_unsexed(samples, mixed)}.")
    if samples.plus_group:
        notes.append("The last class is a plus group, and holds all larger animals.")
    if samples.minus_group:
        notes.append("The first class is open-ended, so a fit starts above it.")
    return notes


def describe(samples: LengthSamples) -> list[tuple[str, str]]:
    """What was understood, as headings and their texts."""
    rows = entries_of(samples)
    widths = np.diff(samples.edges)
    dates = np.unique(rows["date"].to_numpy().astype("datetime64[D]"))
    filled = rows.loc[rows["count"] > 0, "date"].nunique()
    width = (
        f"{widths[0]:.4g}"
        if np.allclose(widths, widths[0])
        else f"{widths.min():.4g} to {widths.max():.4g}"
    )
    unit = f" {samples.unit}" if samples.unit else ""
    return [
        ("Layout", samples.layout),
        (
            "Dates",
            f"{len(dates)}, from {dates[0]} to {dates[-1]}"
            + (f" ({filled} with animals)" if filled < len(dates) else ""),
        ),
        (
            "Classes",
            (
                f"{len(widths)}, {width}{unit} wide, from {samples.edges[0]:g} to"
                f" {samples.edges[-1]:g}{unit}"
            ),
        ),
        ("Animals", f"{rows['count'].sum():,.0f}"),
        *(
            ("Sampling" + (f", {label}" if label != POOLED else ""), adequacy(group))
            for label, group in frequencies_of(samples).items()
        ),
    ]
