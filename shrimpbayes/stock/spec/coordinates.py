"""The sampler's coordinates for given values of the scalars: the inverse of `kernel.density`."""

import numpy as np
from scipy.special import ndtri

from shrimpbayes.biology.growth import TWO_PI
from shrimpbayes.biology.types import Array, Number
from shrimpbayes.stock.spec.declarations import SCALARS, VECTORS, Scalar
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.grid import anchor_age
from shrimpbayes.stock.spec.layout import bounds_of, full_name, layout_of
from shrimpbayes.stock.spec.parts.growth import (
    K_CORRELATION,
    K_CV_WEIGHT,
    K_DEVIATIONS,
    SEASON,
    C,
    k_deviation_count,
    k_deviation_weights,
)
from shrimpbayes.stock.spec.parts.recruitment import (
    WAVES,
)


def ar1_matrix(size: int, correlation: float) -> Array:
    """The matrix that turns independent innovations into a stationary AR(1) series."""
    lags = np.abs(np.subtract.outer(np.arange(size), np.arange(size)))
    matrix = np.tril(correlation**lags)
    matrix[:, 1:] *= np.sqrt(1 - correlation**2)
    return matrix


def _season(design: Design, values: dict[str, Array], vector: Array) -> None:
    """Fill in the vector whose direction is WP and whose length gives C."""
    low, high = bounds_of(design, SCALARS[C], design.fleet)
    share = np.clip((values["C"] - low) / (high - low), 1e-9, 1 - 1e-9) if low < high else 0.9
    if design.priors["WP"].fixed:
        vector[:, 0] = np.log(share / (1 - share))
    else:
        radius = np.sqrt(-2 * np.log(1 - share))
        angle = TWO_PI * values["WP"]
        vector[:, 0] = radius * np.cos(angle)
        vector[:, 1] = radius * np.sin(angle)


def _to_coordinate(scalar: Scalar, value: Array, low: float, high: Number) -> Array:
    """The coordinate of a scalar that lies between `low` and `high`."""
    above = np.maximum(value - low, 1e-9)
    if np.isfinite(high).all():
        return np.asarray(ndtri(above / (above + np.maximum(high - value, 1e-9))))
    if scalar.root_scale:
        soft = (above / scalar.root_scale) ** (-0.5 if scalar.name == "precision" else 0.5)
        return np.asarray(np.log(np.expm1(soft)))
    return np.asarray(np.log(above))


def _scalars(design: Design, values: dict[str, Array], points: Array) -> None:
    """Fill in the scalars' coordinates. Those of the two CVs are their total and their ratio."""
    places = layout_of(design).places
    for fleet in design.fleets:
        for scalar in SCALARS:
            name = full_name(scalar, fleet)
            low, high = bounds_of(design, scalar, fleet)
            if name in places and low < high:
                top = np.minimum(high, values["Z"]) if name == "M" else high
                points[:, places[name]] = _to_coordinate(scalar, values[name], low, top)
    linf_cv = places["Linf_cv"]
    k_cv = places["K_cv"]
    points[:, k_cv] -= points[:, linf_cv]
    points[:, linf_cv] += 0.5 * np.log1p(K_CV_WEIGHT * np.exp(2 * points[:, k_cv]))


def _shear_k(design: Design, values: dict[str, Array], points: Array) -> None:
    """Turn each K's coordinate into the log growth rate of the sampled cohorts at the anchor
    length.
    """
    layout = layout_of(design)
    deviation = np.zeros(len(points))
    if count := k_deviation_count(design):
        innovations = points[:, layout.span(K_DEVIATIONS, design.fleet)]
        weighed = innovations @ ar1_matrix(count, K_CORRELATION).T @ k_deviation_weights(design)
        deviation = values["cohort_cv"] * weighed
    for k, linf in (("K", "Linf"), ("male_K", "male_Linf")):
        if k in layout.places and design.priors[k].support[1] == np.inf:
            age = anchor_age(design.median, values[linf])
            points[:, layout.places[k]] += deviation - age + np.log(values[linf])


def coordinates(
    design: Design, values: dict[str, Array], rng: np.random.Generator, effects: float = 1.0
) -> Array:
    """Points with these scalars, and with the rest drawn from their priors times `effects`."""
    layout = layout_of(design)
    points = rng.normal(size=(len(values["K"]), layout.size))
    season = layout.span(SEASON, design.fleet)
    waves = layout.span(WAVES, design.fleet)
    for span in layout.spans.values():
        if span not in (season, waves):
            points[:, span] *= effects
    _scalars(design, values, points)
    _season(design, values, points[:, season])
    if design.priors.broods == 2:
        second = points[:, waves][:, 2:4]
        second *= np.sqrt(rng.chisquare(6, len(points)) / (second**2).sum(axis=1))[:, None]
    _shear_k(design, values, points)
    for vector in VECTORS:
        for fleet in design.fleets if vector.of_fleet else design.fleets[:1]:
            series = vector.series
            if series and (sd := full_name(SCALARS[series.sd], fleet)) in values:
                stretch = np.sqrt(1 + series.information * values[sd] ** 2)
                points[:, layout.spans[full_name(vector, fleet)]] *= stretch[:, None]
    return points


def starting_points(design: Design, rng: np.random.Generator, count: int) -> Array:
    """Starts scattered in growth, season and pulses, with K spread evenly over its prior."""
    values = design.priors.draw(rng, count)
    values["K"] = design.priors["K"].quantile(np.linspace(0.02, 0.98, count))
    apart = np.sqrt(values["Linf"] / np.median(values["Linf"]))
    for name in values.keys() - {"K", "C", "WP", "L50", "dome_gap"}:
        values[name] = np.full(count, np.median(values[name]))
    for name in {"Linf", "male_Linf"} & values.keys():
        values[name] *= apart
    if "male_K" in values:
        values["male_K"] = values["K"] * np.sqrt(values["Linf"] / values["male_Linf"])
    values["cohort_cv"] = np.full(count, 0.05)
    for fleet in design.fleets:  # a forgiving start has fewer false peaks
        values[fleet.prefix + "lumpiness"] = np.full(count, 0.4)
    points = coordinates(design, values, rng, effects=0)
    points[:, layout_of(design).span(WAVES, design.fleet)] *= 0.6
    return points
