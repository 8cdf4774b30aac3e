"""Plain counts of the samples, as papers print them."""

import numpy as np
import pandas as pd

from shrimpbayes.classical.sex_ratio import chi_square
from shrimpbayes.samples.lengths import LengthSamples, bin_rows, entries_of

#: The most size classes in the table of the sex ratio.
_SIZES = 12


def by_month_and_sex(samples: LengthSamples) -> pd.DataFrame:
    rows = samples.tidy()
    summaries = []
    months = rows["date"].to_numpy().astype("datetime64[M]").astype(str)
    for (month, sex), sample in rows.groupby([months, rows["sex"].replace("", "unsexed")]):
        count = sample["count"].sum()
        lengths = sample["length"].to_numpy()
        mean = np.average(lengths, weights=sample["count"])
        squares = sample["count"] @ (lengths - mean) ** 2
        sd = np.sqrt(squares / (count - 1)) if count > 1 else np.nan
        summaries.append((month, sex, round(count), lengths.min(), lengths.max(), mean, sd))
    return pd.DataFrame(
        summaries, columns=["month", "sex", "n", "smallest", "largest", "mean", "SD"]
    )


def sex_ratio_by_size(samples: LengthSamples) -> pd.DataFrame:
    rows = entries_of(samples)
    edges = bin_rows(samples, rows).trimmed().coarsened(_SIZES).edges
    counts = {}
    for sex in "FM":
        of_sex = rows[rows["sex"] == sex]
        lengths = of_sex["length"].clip(*edges[[0, -1]])
        counts[sex] = np.histogram(lengths, edges, weights=of_sex["count"])[0]
    table = pd.DataFrame({"from": edges[:-1], "to": edges[1:]} | counts)
    table = table.astype({"from": float}).round({"F": 0, "M": 0}).query("F + M > 0")
    statistic, p_value = chi_square(table["F"].to_numpy(), table["M"].to_numpy())
    return (
        table.astype({"F": int, "M": int})
        .assign(chi_square=statistic, p_value=p_value)
        .reset_index(drop=True)
    )
