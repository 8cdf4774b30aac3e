"""What is said of this analysis in its report."""

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.results.details import MatingDetails
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import interval, rounded
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.results.record import Record
from shrimpbayes.results.verdicts import estimate_clause
from shrimpbayes.wording import day_name, number, span_of_years

FROM_LENGTHS = (
    "These counts come from length samples. The gear and growth also shift the sex ratio,"
    " since females grow faster and are caught sooner, and so does recruitment. Trust only"
    " a rise in the mating season."
)
ONE_SEASON = "There is one season, so the interval says nothing of how M_m varies between years."


def methods(fit: Fit) -> list[str]:
    text = (
        "Males' mating mortality was estimated from the rise in ln(females / males) through the "
        "season, assuming that the sexes share F and M. Cumulative mortality could not fall, the "
        "ratio before mating was estimated with a prior near even, and the counts were beta-"
        "binomial."
    )
    return [text, "Years were partly pooled." if len(fit.groups) > 1 else ""]


def females_rise(table: pd.DataFrame) -> bool:
    """Whether the log sex ratio rises by two standard errors from the first period to the last."""
    totals = table.groupby("period")[["F", "M"]].sum() + 0.5
    ratio = np.log(totals["F"] / totals["M"]).to_numpy()
    error = np.sqrt((1 / totals).sum(axis=1)).to_numpy()
    return bool(ratio[-1] - ratio[0] >= 2 * np.hypot(error[0], error[-1]))


def verdict(record: Record, prob: float) -> list[str]:
    total = record.values("M_m", "all")
    if because := judgement_of(record).because(["all"]):
        return [f"No verdict on mating mortality, because {because}. See the warnings."]
    if not females_rise(record.tables["data"]):
        return [
            "These data show no mating mortality: the share of females does not clearly rise. They"
            f" cannot rule out an M_m of up to {number(interval(total, prob)[2], 2)}."
        ]
    middle, early, late = (
        day_name(day - 1) for day in interval(record.values("half_time", "all"), prob)
    )
    lost = rounded(*interval(100 * (1 - np.exp(-total)), prob))
    return [
        (
            f"Over the season {estimate_clause(record, 'M_m', 'all', prob)}: mating alone would"
            f" kill {lost} percent of males."
        ),
        f"Half of it has happened by {middle} ({early} to {late}).",
    ]


def data(fit: Fit) -> pd.DataFrame:
    labels = dict(
        zip(
            MatingDetails.of(fit.record).periods, fit.record.posterior["period"].values, strict=True
        )
    )
    return fit.tables["data"].assign(period=lambda table: table["period"].map(labels))


def warnings(table: pd.DataFrame, values: dict[str, Array]) -> list[str]:
    texts = []
    if not females_rise(table):
        texts.append(
            "The share of females does not clearly rise, so these data show no mating mortality."
            " M_m cannot be negative: read its upper limit and ignore its median."
        )
    if abs(np.median(values["log_ratio_before"])) > 0.3:
        texts.append(
            "The sexes are far from even in the first samples. If mating had begun by then, M_m"
            " misses those deaths: sample earlier."
        )
    return texts


def assumptions_of(mating: Fit) -> list[str]:
    """What a result that uses this fit's M_m must say of it."""
    years = span_of_years(mating.tables["data"]["year"])
    sentences = [
        f"M_m is from the sex ratios of {years}, and assumes that the sexes share F and M."
    ]
    size = str(mating.settings.get("sample_size"))
    if size.replace(".", "", 1).isdigit():
        sentences.append(
            f"Each of those ratios was assumed to be of {float(size):,.0f} animals. With fewer, the"
            " intervals would be wider."
        )
    return sentences
