"""What the sexes' lengths show of how they were sampled, and of a change of sex."""

import numpy as np
import pandas as pd

from shrimpbayes.samples.frequencies import Frequencies
from shrimpbayes.samples.lengths import LengthSamples, bin_rows, entries_of


def has_quotas(counted: Frequencies) -> bool:
    """Whether the sex ratio is far steadier than chance allows, as with 100 of each sex."""
    assert counted.sexed is not None
    females, males = counted.sexed.sum(axis=2)
    enough = females + males >= 20
    if enough.sum() < 4:
        return False
    animals = (females + males)[enough]
    females = females[enough]
    share = females.sum() / animals.sum()
    return bool(
        np.mean((females - share * animals) ** 2 / (share * (1 - share) * animals + 1e-9)) < 0.08
    )


def change_length(counted: Frequencies) -> float | None:
    """The length at which half are female, if nearly all the small are male and the large female.

    Where the sexes only grow apart, the smallest animals are of both.
    """
    assert counted.sexed is not None
    females, males = counted.sexed.sum(axis=1)
    below = np.cumsum(females + males) / (females + males).sum()
    small = below <= max(0.15, below[below > 0][0])
    large = below > 0.85
    if (
        females[small].sum() > 0.08 * males[small].sum()
        or males[large].sum() > 0.25 * females[large].sum()
    ):
        return None
    return float(counted.edges[1:][np.argmax(np.cumsum(males - females))])


def sex_counts(samples: LengthSamples) -> pd.DataFrame:
    """Date and whole numbers of F and M in length samples, with raised counts scaled down."""
    rows = entries_of(samples)
    rows = rows[rows["sex"].isin(["F", "M"]) & (rows["count"] > 0)]
    table = rows.pivot_table(
        index="date", columns="sex", values="count", aggfunc="sum", fill_value=0
    )
    if len(table) and not samples.sized:
        by_sex = [bin_rows(samples, sex_rows) for _, sex_rows in rows.groupby("sex")]
        largest = (
            pd.concat(
                [pd.Series(counted.raising_factors(), index=counted.dates) for counted in by_sex]
            )
            .groupby(level=0)
            .max()
        )
        table = table.div(largest.to_numpy(), axis=0)
    return (
        table.reindex(columns=["F", "M"], fill_value=0)
        .round()
        .rename_axis(columns=None)
        .reset_index()
    )
