"""Z from the decline of catches, CPUE or tag recaptures."""

from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import PER_YEAR, per
from shrimpbayes.classical.catch_curve import log_slope
from shrimpbayes.errors import InputError, check_choice
from shrimpbayes.methods.decline import words
from shrimpbayes.methods.decline.sexes import partners, repeated_ratios
from shrimpbayes.options import check_sampling
from shrimpbayes.progress import Tell
from shrimpbayes.reading.records.declines import read_decline
from shrimpbayes.reading.sources import Source, source_name
from shrimpbayes.reading.vocabulary import key
from shrimpbayes.results import small as small_models
from shrimpbayes.results.details import DeclineDetails
from shrimpbayes.results.draft import Draft, by_group
from shrimpbayes.results.fit import Fit
from shrimpbayes.samples.periods import calendar_time, seasons, usual_unit
from shrimpbayes.wording import listed, number

#: The SD of Z's prior, per year. A fished autumn run reaches 12, and tags 20.
PRIOR_SD = 25.0


def _with_times(rows: pd.DataFrame, time_unit: str, period_unit: str | None) -> pd.DataFrame:
    """The rows with `time` in the unit of the rates, and with each year as a series of its own."""
    if "period" in rows:
        named = {key(unit): unit for unit in PER_YEAR}.get(key(rows.attrs.get("period", "")))
        length = period_unit or named
        if not length:
            raise InputError(
                "The table numbers its periods. Say how long one is with --period-unit"
                f" {'|'.join(PER_YEAR)}."
            )
        check_choice("period unit", length, PER_YEAR)
        return rows.assign(time=rows["period"] * PER_YEAR[time_unit] / PER_YEAR[length])
    dates = rows["date"].to_numpy()
    year = seasons(dates, usual_unit(dates))[0]
    labels = (rows["series"] + " " + year.astype(str)).str.strip()
    return rows.assign(
        series=labels, time=(calendar_time(dates) - (year - 1970)) * PER_YEAR[time_unit]
    )


def _usable(rows: pd.DataFrame, counts: bool, draft: Draft) -> pd.DataFrame:
    if not counts and (rows["value"] == 0).any():
        row = rows["row"][rows["value"] == 0].iloc[0]
        raise InputError(
            f"{draft.name}, row {row}: an index of zero has no logarithm. Empty the cell if there"
            " was no fishing, or give whole counts."
        )
    # Dates of one day on the calendar of periods, such as the 30th and the 31st, share a time.
    by_time = rows.groupby(["group", "series", "time"], as_index=False)[["value"]]
    rows = by_time.mean() if DeclineDetails.of(draft).index == "cpue" else by_time.sum()
    by_series = rows.groupby(["group", "series"])["value"]
    short = (by_series.transform("size") < 2) | (by_series.transform("sum") == 0)
    if short.all() or (~short).sum() < 3:
        raise InputError(
            f"{draft.name} has too few periods: a decline needs at least three values, two of them"
            " in one year or release."
        )
    if short.any():
        draft.notes.append(
            "Set aside, with one period or nothing caught:"
            f" {listed(rows['series'][short].unique())}."
        )
    return rows[~short].reset_index(drop=True)


def _by_sex(values: dict[str, Array], series: pd.DataFrame) -> dict[str, dict[str, Array]]:
    labels = sorted(series["series"].unique())
    results = {}
    for index, (group, group_series) in enumerate(series.groupby("group", sort=False)):
        names = ("Z", "noise", "Z_sd") if len(group_series) > 1 else ("Z", "noise")
        by_series = np.full((*values["Z"].shape[:2], len(labels)), np.nan)
        by_series[..., list(map(labels.index, group_series["series"]))] = values["Z_series"][
            ..., group_series.index
        ]
        results[str(group)] = {name: values[name][..., index] for name in names}
        results[str(group)]["Z_series"] = by_series
    return results


def _prior_row(group: str, z: Array, prior_sd: float, time_unit: str) -> dict[str, Any]:
    """Z's row in the table of priors, with the share of its variance that the posterior kept."""
    return {
        "group": group,
        "parameter": "Z",
        "prior": f"normal(0, {number(prior_sd)})",
        "source": f"weak, {per(time_unit)}, and free to be negative",
        "median": 0.0,
        "lower": -1.645 * prior_sd,
        "upper": 1.645 * prior_sd,
        "kept": float(z.var() / prior_sd**2),
        "conflict": np.nan,
    }


def _add_regressions(draft: Draft, rows: pd.DataFrame) -> None:
    """Add each series' classical Z, by least squares on its log values."""
    for (group, label), series in rows[rows["value"] > 0].groupby(["group", "series"]):
        if len(series) > 1:
            z = log_slope(series["time"].to_numpy(), series["value"].to_numpy())
            row = {"group": group, "parameter": f"Z_series[{label}]", "estimate": z}
            draft.add_rows("classical", [row])


def decline(
    source: Source,
    *,
    time_unit: str = "year",
    period_unit: str | None = None,
    name: str | None = None,
    draws: int = small_models.DRAWS,
    seed: int = 1,
    **options: Any,
) -> Fit:
    """Z per `time_unit` for each sex, with years or releases partly pooled.

    `source` has catch, cpue or recaptured, by date or by numbered period; `period_unit` is the
    length of those periods. `options` are the reader's.
    """
    check_sampling(seed, draws)
    check_choice("time unit", time_unit, PER_YEAR)
    settings = {
        "time_unit": time_unit,
        "period_unit": period_unit,
        "draws": draws,
        "seed": seed,
        **options,
    }
    draft = Draft("decline", name or source_name(source), settings)
    rows, what, notes = read_decline(source, options)
    draft.add_reading(notes)
    details = DeclineDetails.of(draft)
    details.index = what
    details.dated = "date" in rows
    counts = bool(
        (rows["value"] % 1 == 0).all()
        and (what == "recaptured" or (what == "count" and rows["value"].min() < 20))
    )
    rows = _usable(_with_times(rows, time_unit, period_unit), counts, draft)
    series = rows[["group", "series"]].drop_duplicates().reset_index(drop=True)
    partner = partners(rows, ["series", "time"])
    repeated = [] if counts else repeated_ratios(rows, partner)
    if repeated:
        draft.notes.append(words.repeated_ratios(repeated))
    if (partner >= 0).any():
        details.paired = True

    from shrimpbayes.methods.decline.model import Index, decline_model

    scale = PRIOR_SD / PER_YEAR[time_unit]
    index = Index(
        group=pd.factorize(series["group"])[0],
        series_partner=partners(series, ["series"]),
        series=rows.groupby(["group", "series"]).ngroup().to_numpy(),
        time=rows["time"].to_numpy(),
        value=rows["value"].to_numpy(),
        partner=partner,
        counted=(partner < 0) | ~rows["series"].isin(repeated).to_numpy(),
    )
    model = decline_model(index, counts, scale)
    results = _by_sex(small_models.sample(draft, model, ["Z"]), series)
    axes = {"Z_series": ("series", sorted(series["series"].unique()))}
    draft.arrays["prior"] = by_group(_by_sex(small_models.before_data(draft, model), series), axes)
    for group, values in results.items():
        p_rising = float(np.mean(values["Z"] <= 0))
        if p_rising > 0.025:
            draft.warn(group, [words.no_clear_fall(p_rising)])
        draft.add_rows("priors", [_prior_row(group, values["Z"], scale, time_unit)])
    small_models.add_posterior(draft, results, axes, ("Z",))
    _add_regressions(draft, rows)
    draft.tables["data"] = rows
    details.counts = counts
    if {"F", "M"} <= results.keys():
        gap = results["M"]["Z"] - results["F"]["Z"]
        draft.findings.append(words.gap_between_sexes(gap, time_unit))
    draft.findings.append(words.CAVEATS.get(what, words.CAVEATS["count"]))
    return draft.finish()


def run(tell: Tell, file: Source, **options: Any) -> Fit:
    tell("Fitting")
    return decline(file, **options)
