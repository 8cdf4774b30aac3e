"""What a fit would have forecast of data that came after it."""

from typing import Any, NamedTuple

import numpy as np

from shrimpbayes.advice.forecast.effort import Plan
from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import decimal_years
from shrimpbayes.results.intervals import interval_row
from shrimpbayes.stock.interface import (
    Design,
    FittedSeries,
    Fleet,
    Posterior,
    future_with,
    mean_lengths,
    project,
)

Rows = list[dict[str, Any]]

#: A series is yearly if all its values lie more than this many years apart.
_YEARLY_GAP = 0.8
#: In years. Past values are of one season if they are within this of the nearest in time of year.
_HALF_MONTH = 1 / 24


class Peel(NamedTuple):
    """A retrospective peel, whose data end before the month `after`.

    It predicts the data of the `whole` design from that month on, up to but not including `until`.
    """

    whole: Design
    after: np.datetime64
    until: np.datetime64


def _naive(past: Fleet, coming: FittedSeries) -> Array:
    """The naive forecast: the usual value for the season, or for yearly data the last value.

    Catches are taken per unit of effort where that is known, and else per unit of time.
    """
    rows = past.periods
    later = coming.fleet.periods
    if not coming.is_amount:
        times = past.frequencies.times
        values = mean_lengths(past, past.counts)
        scale = 1.0
    elif past.is_index:
        times = past.bounds.mean(axis=1)
        values = rows["catch"].to_numpy()
        scale = 1.0
    else:
        if past.has_effort and (later["effort"] > 0).all():
            exposure = rows["effort"].to_numpy()
            scale = later["effort"].to_numpy()
        else:
            exposure = (rows["closes"] - rows["opens"]).to_numpy()
            scale = (later["closes"] - later["opens"]).to_numpy()
        times = past.bounds.mean(axis=1)
        values = rows["catch"].to_numpy() / exposure
    times = times[values > 0]
    logs = np.log(values[values > 0])
    if len(times) < 2 or np.diff(times).min() > _YEARLY_GAP:
        return np.asarray(np.exp(np.full(len(coming.dates), logs[-1])) * scale)
    gaps = np.abs((np.subtract.outer(decimal_years(coming.dates), times) + 0.5) % 1 - 0.5)
    same_season = gaps < gaps.min(axis=1, keepdims=True) + _HALF_MONTH
    return np.asarray(np.exp(same_season @ logs / same_season.sum(axis=1)) * scale)


def hindcast(posterior: Posterior, peel: Peel, unit: str, prob: float) -> Rows:
    """A row for each value after the peel: as observed, as forecast, and as naively forecast.

    Values are left out unless both the observation and the forecast's median are positive.
    """
    design = posterior.design
    later = [fleet.between(peel.after, peel.until) for fleet in peel.whole.fleets]
    if not any(fleet.has_sizes or len(fleet.periods) for fleet in later):
        return []
    future = future_with(design, later, peel.after)
    efforts = [
        Plan().effort(future, old, [], new.catches if old.has_effort and new.has_effort else None)
        for old, new in zip(design.fishing_fleets, later, strict=False)
    ]
    coming = project(posterior.population(), future, efforts, seed=1)
    rng = np.random.default_rng(0)
    rows: Rows = []
    for fleet, old in enumerate(design.fleets):
        for source in coming.sources(fleet, unit, rng):
            for date, observed, naive, drawn in zip(
                source.dates,
                source.observed,
                _naive(old, source),
                source.predicted[0].T,
                strict=True,
            ):
                row = {
                    "source": source.name,
                    "axis": source.axis,
                    "date": str(date),
                    "observed": float(observed),
                    "naive": float(naive),
                }
                rows.append(row | interval_row(drawn, prob))
    return [row for row in rows if row["observed"] > 0 and row["median"] > 0]
