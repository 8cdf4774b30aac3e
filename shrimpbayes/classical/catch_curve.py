"""The length-converted catch curve by regression, and ELEFAN II's recruitment pattern."""

import numpy as np
import pandas as pd

from shrimpbayes.biology.growth import birth_time, relative_age
from shrimpbayes.biology.types import Array
from shrimpbayes.samples.frequencies import Frequencies

#: Nearer to L∞ than this share, a length says almost nothing of age.
USABLE = 0.95


def log_slope(times: Array, values: Array) -> float:
    """Minus the least-squares slope of log `values` against time: Z."""
    return -float(np.polyfit(times, np.log(values), 1)[0])


def catch_curve_points(
    counted: Frequencies,
    linf: float,
    k: float,
    c: float = 0,
    winter_point: float = 0,
    chosen: tuple[float, float] | None = None,
) -> pd.DataFrame:
    """ln(N / Δt) against relative age, and whether each point lies on the falling arm.

    With seasons the samples are first sliced along the seasonal curve (Pauly 1990), so that a
    slice holds animals of one age. The falling arm starts one point past the highest, and ends
    before a slice of fewer than three animals. Or it is the points between two `chosen` lengths.
    """
    edges = np.maximum(counted.edges[counted.edges < USABLE * linf], 0)
    if counted.plus_group:
        edges = edges[: len(counted.edges) - 1]
    ages = relative_age(edges, linf, k)
    numbers = np.zeros(max(len(edges) - 1, 0))
    for time, counts in zip(counted.times, counted.counts, strict=True):
        if len(numbers):
            seasonal_ages = time - birth_time(time, edges, linf, k, c, winter_point)
            numbers += np.diff(
                np.interp(ages, seasonal_ages, np.append(0, np.cumsum(counts[: len(numbers)])))
            )
    points = pd.DataFrame(
        {"age": (ages[1:] + ages[:-1]) / 2, "number": numbers, "width": np.diff(ages)}
    )
    points["length"] = (edges[1:] + edges[:-1]) / 2
    points = points[points["number"] > 1e-9].reset_index(drop=True)
    points["log_rate"] = np.log(points["number"] / points["width"])
    past_top = points.index > (points["log_rate"].idxmax() if len(points) else 0)
    points["used"] = past_top & ~(past_top & (points["number"] < 3)).cummax()
    if chosen:
        points["used"] = points["length"].between(*chosen)
    return points[["age", "log_rate", "used", "length"]]


def regression_z(points: pd.DataFrame) -> float:
    used = points[points["used"]]
    return (
        log_slope(used["age"].to_numpy(), np.exp(used["log_rate"].to_numpy()))
        if len(used) >= 3
        else np.nan
    )


def recruitment_pattern(
    counted: Frequencies, linf: float, k: float, c: float = 0, winter_point: float = 0
) -> Array:
    """ELEFAN II: lengths projected back to the month of zero length, above the lowest month."""
    parts = np.linspace(0.05, 0.95, 10)  # each class is projected as ten lengths across it
    lengths = counted.edges[:-1, None] + np.diff(counted.edges)[:, None] * parts
    usable = (lengths > 0) & (lengths < USABLE * linf)
    months = np.zeros(12)
    for time, counts in zip(counted.times, counted.counts, strict=True):
        births = birth_time(time, lengths[usable], linf, k, c, winter_point)
        shares = np.broadcast_to(counts[:, None] / counts.sum(), lengths.shape)[usable]
        months += np.bincount((births % 1 * 12).astype(int) % 12, shares, 12)
    months -= months.min()
    return months / months.sum() if months.any() else np.full(12, 1 / 12)
