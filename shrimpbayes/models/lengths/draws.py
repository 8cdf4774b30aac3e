"""From the sampler's coordinates to what users read: parameters, patterns and predictions."""

import numpy as np
from scipy.special import gammaln

from shrimpbayes.biology.growth import growth_time
from shrimpbayes.biology.mortality import exploitation
from shrimpbayes.biology.types import Array
from shrimpbayes.models.lengths import layout as at
from shrimpbayes.models.lengths.density import constrain
from shrimpbayes.models.lengths.design import Design, anchor_age, yearly_pattern
from shrimpbayes.models.lengths.kernel import untilted_catch
from shrimpbayes.models.lengths.pointwise import sample_log_likelihood
from shrimpbayes.priors.lengths import WAVE_SD

_WAVES = slice(at.SEASON + 2, at.SEASON + 2 + 2 * len(WAVE_SD))
#: Separate solutions differ in growth, Z, the gear, the season or the main pulses.
TELLING = np.r_[0, 1, 2, 4, at.SEASON : at.SEASON + 6]
_BATCH = 200


def _constrain(design: Design, points: Array) -> tuple[Array, Array]:
    named, full = constrain(np.array(points.reshape(-1, design.size), order="C"), design.packed)
    return named, full


def scalars(design: Design, points: Array) -> dict[str, Array]:
    """The model's named scalars, with F and E, shaped like `points` without its last axis."""
    columns = _constrain(design, points)[0].T.reshape((-1, *points.shape[:-1]))
    values = dict(zip((*at.SCALAR_NAMES, "C", "WP"), columns, strict=True))
    values = {name: value for name, value in values.items() if name in (*design.priors.named, "M")}
    return values | {"F": values["Z"] - values["M"], "E": exploitation(values["Z"], values["M"])}


def free_values(design: Design, point: Array) -> dict[str, Array]:
    """One point by the names of the PyMC model's variables."""
    samples, first_knot = len(design.times), _WAVES.stop + design.paces
    return scalars(design, point) | {
        "season": point[at.SEASON : _WAVES.start],
        "waves": point[_WAVES],
        "paces": point[_WAVES.stop : first_knot],
        "deviations": point[first_knot:-samples],
        "tilts": point[-samples:],
    }


def starting_points(design: Design, rng: np.random.Generator, count: int) -> Array:
    """Starts scattered in growth, season and pulses, with K spread evenly over its prior."""
    values = design.priors.draw(rng, count)
    values["K"] = design.priors["K"].quantile(np.linspace(0.02, 0.98, count))
    values["Linf"] = np.sqrt(values["Linf"] * np.median(values["Linf"]))
    for name in values.keys() - {"Linf", "K", "C", "WP"}:
        values[name] = np.full(count, np.median(values[name]))
    points = design.coordinates(values, rng)
    points[:, _WAVES.stop :] = 0
    return points


def _lag(design: Design, values: dict[str, Array]) -> Array:
    return np.asarray(anchor_age(design.scale[0], values["Linf"]) / values["K"])


def monthly_recruitment(design: Design, points: Array, values: dict[str, Array]) -> Array:
    """The share of a usual year's recruits that are born (are of length zero) in each month."""
    births = (np.arange(36) + 0.5) / 36
    phase = growth_time(births, values["C"][..., None], values["WP"][..., None])
    pattern = np.exp(yearly_pattern(phase + _lag(design, values)[..., None], points[..., _WAVES]))
    months = pattern.reshape(*pattern.shape[:-1], 12, 3).sum(axis=-1)
    return np.asarray(months / months.sum(axis=-1, keepdims=True))


def pulse_births(design: Design, points: Array, values: dict[str, Array]) -> Array:
    """The growth time at which each solution's two largest pulses are born; NaN for a missing one.

    Each draw's pulse is its peak nearest the solution's, so that a curve follows one cohort.
    """
    phases = np.arange(96) / 96
    births = np.full((*points.shape[:-1], 2), np.nan)
    for solution, waves in enumerate(points[..., _WAVES]):
        logs = yearly_pattern(phases, waves)
        mean = logs.mean(axis=(0, 1))
        tops = np.flatnonzero((mean > np.roll(mean, 1)) & (mean >= np.roll(mean, -1)))
        for pulse, top in enumerate(tops[np.argsort(-mean[tops])][:2]):
            if mean[top] > mean.max() - np.log(8):
                near = top + np.arange(-12, 13)
                births[solution, ..., pulse] = near[logs[..., near % 96].argmax(axis=-1)] / 96
    return births - _lag(design, values)[..., None]


def log_likelihood(design: Design, points: Array, counts: Array | None = None) -> Array:
    """Each whole sample's log likelihood (... × sample), of the design's counts or of others."""
    counts = np.array(design.counts if counts is None else counts, dtype=float, order="C")
    named, full = _constrain(design, points)
    precision, patchiness = (
        named[:, at.SCALAR_NAMES.index(name)].copy() for name in ("precision", "patchiness")
    )
    batches = [
        sample_log_likelihood(
            untilted_catch(full[rows], design.packed),
            counts,
            design.lean,
            precision[rows],
            patchiness[rows],
        )
        for rows in (slice(start, start + _BATCH) for start in range(0, len(full), _BATCH))
    ]
    constant = gammaln(counts.sum(axis=1) + 1) - gammaln(counts + 1).sum(axis=1)
    return np.asarray((np.concatenate(batches) + constant).reshape(*points.shape[:-1], -1))


def expected_shares(design: Design, points: Array) -> Array:
    """Expected shares by draw, sample and class, for points in rows."""
    full = _constrain(design, points)[1]
    catch = untilted_catch(full, design.packed) * np.exp(
        full[:, -len(design.times) :, None] * design.lean
    )
    shares = catch / np.maximum(catch.sum(axis=-1, keepdims=True), 1e-300) * (
        1 - at.STRAYS
    ) + at.STRAYS / len(design.lean)
    return np.asarray(shares / shares.sum(axis=-1, keepdims=True))


def predict_counts(design: Design, points: Array, rng: np.random.Generator) -> Array:
    """New samples of the same sizes (... × sample × class)."""
    precision = scalars(design, points)["precision"].reshape(-1, 1, 1)
    weights = rng.gamma(precision * expected_shares(design, points)) + 1e-300
    animals = design.frequencies.counts.sum(axis=1).astype(int)
    counts = rng.multinomial(animals, weights / weights.sum(axis=-1, keepdims=True))
    return counts.reshape(*points.shape[:-1], *counts.shape[1:])
