"""What the model expects of a fleet's samples and catches, and new ones drawn from it."""

from dataclasses import replace

import numpy as np
from scipy.special import expit

from shrimpbayes.biology.growth import growth_time, share_to_grow
from shrimpbayes.biology.types import Array
from shrimpbayes.stock.projection.draws import FleetStates
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.parts.catches import (
    CATCH_CORRELATION,
    CATCH_FLOOR,
    CATCH_SD,
    catch_gaps,
    index_shares,
    known_errors,
    log_catches,
    period_of,
)
from shrimpbayes.stock.spec.parts.growth import BURST, LINF, WP, C, K
from shrimpbayes.stock.spec.parts.lengths import (
    LUMPINESS,
    LUMPINESS_RATIO,
    PATCHINESS,
    PRECISION,
    STRAYS,
    class_share,
    clustering,
    effect_shapes,
    lump_places,
)
from shrimpbayes.stock.spec.parts.males import MALE_K, MALE_LINF
from shrimpbayes.stock.spec.parts.sex_ratio import SCHOOLING
from shrimpbayes.stock.spec.parts.tags import (
    TAG_ANIMAL_CV,
    TAG_CV,
    TAG_DEGREES,
    TAG_EFFECT,
    TAG_SD,
    TAG_SLOPE,
    increments,
)


def _selected(states: FleetStates) -> Array:
    return np.asarray(np.maximum(states.selected, 0) + 1e-300)


def expected_shares(states: FleetStates) -> Array:
    """The stock's shares by class (... × kind × sample × class)."""
    selected = _selected(states)
    shares = selected / selected.sum(axis=-1, keepdims=True)
    return np.asarray(shares * (1 - STRAYS) + STRAYS / shares.shape[-1])


def predict_counts(design: Design, states: FleetStates, rng: np.random.Generator) -> Array:
    """New samples of the same sizes, with their own effects (... × kind × sample × class)."""
    p = states.parameters
    shares = expected_shares(states)
    by_size = p[..., [LUMPINESS_RATIO]] ** lump_places(design, states.fleet)
    sds = np.concatenate([p[..., [PATCHINESS]], p[..., [LUMPINESS]] * by_size], axis=-1)
    effects = rng.normal(0, sds[..., None, :] * np.sqrt(clustering(design, states.fleet))[:, None])
    logs = (
        np.log(shares) + (effects @ effect_shapes(design, states.fleet)[:, 1:].T)[..., None, :, :]
    )
    size = p[..., PRECISION, None, None, None] * class_share(design, states.fleet)
    weights = np.exp(logs - logs.max(axis=-1, keepdims=True)) * rng.gamma(size, size=logs.shape)
    weights += 1e-300
    return rng.multinomial(
        states.fleet.animals.round().astype(int), weights / weights.sum(axis=-1, keepdims=True)
    )


def predict_females(design: Design, states: FleetStates, rng: np.random.Generator) -> Array:
    """The females in new samples with as many animals sexed (... × sample)."""
    totals = np.log(_selected(states).sum(axis=-1))
    schools = rng.normal(
        0, states.parameters[..., SCHOOLING, None] * np.sqrt(clustering(design, states.fleet))
    )
    share = expit(totals[..., 1, :] - totals[..., 2, :] + schools)
    return np.asarray(rng.binomial(states.fleet.animals[1:].sum(axis=0).round().astype(int), share))


def predict_sexes(design: Design, states: FleetStates, rng: np.random.Generator) -> Array:
    """For one draw, new samples in which the number of each sex is drawn too."""
    frequencies = states.fleet.frequencies
    females = predict_females(design, states, rng)
    assert frequencies.sexed is not None
    both = frequencies.sexed.sum(axis=0)
    share = (females / np.maximum(both.sum(axis=1), 1))[:, None]
    sexed = np.stack([share * both, (1 - share) * both])
    fleet = replace(states.fleet, frequencies=replace(frequencies, sexed=sexed))
    return predict_counts(design, replace(states, fleet=fleet), rng)


def predict_increments(design: Design, states: FleetStates, rng: np.random.Generator) -> Array:
    """For one draw, the growth of each tagged animal, as if each were recaptured once."""
    p = states.parameters
    tagged = increments(design)
    linf = p[LINF] + tagged.male * (p[MALE_LINF] - p[LINF])
    k = p[K] + tagged.male * (p[MALE_K] - p[K])
    season = p[C], p[WP], p[BURST]
    growth_years = growth_time(tagged.end, *season) - growth_time(tagged.start, *season)
    share = 1 - share_to_grow(growth_years, k * p[TAG_EFFECT])
    room = linf + p[TAG_SLOPE] * (tagged.first - tagged.first.mean()) - tagged.first
    variance = 2 * p[TAG_SD] ** 2 + (p[TAG_CV] ** 2 + p[TAG_ANIMAL_CV] ** 2) * (linf * share) ** 2
    return np.asarray(room * share + np.sqrt(variance) * rng.standard_t(TAG_DEGREES, len(room)))


def expected_catches(design: Design, states: FleetStates) -> Array:
    """The catch or the index in each period, in the units of the model's stock."""
    fleet = states.fleet
    taken = index_shares(design, fleet) if fleet.is_index else states.fished
    within = np.equal.outer(period_of(design, fleet), np.arange(len(fleet.periods)))
    return np.asarray((taken * states.stock) @ within)


def predict_catches(design: Design, states: FleetStates, rng: np.random.Generator) -> Array:
    """For one draw, the `expected_catches` with new AR(1) errors."""
    correlations = states.parameters[CATCH_CORRELATION] ** catch_gaps(design, states.fleet)
    errors = rng.normal(size=len(correlations)) * np.sqrt(1 - correlations**2)
    for period in range(1, len(errors)):
        errors[period] += correlations[period] * errors[period - 1]
    return np.asarray(
        expected_catches(design, states) * np.exp(catch_errors(design, states) * errors)
    )


def fitted_catches(design: Design, states: FleetStates) -> tuple[Array, Array]:
    """The catch by period, and the factor that takes the model's stock to the catches' unit."""
    fleet = states.fleet
    observed = states.fleet.periods["catch"].to_numpy()
    predicted = expected_catches(design, states)
    mean = predicted.mean(axis=-1, keepdims=True)
    errors = log_catches(design, fleet) - np.log(predicted / mean + CATCH_FLOOR)
    scale = np.exp(errors.mean(axis=-1, keepdims=True)) * observed.mean() / mean
    return predicted * scale, scale


def catch_errors(design: Design, states: FleetStates) -> Array:
    """The SD of each period's log catch about the model's."""
    return np.asarray(
        np.hypot(states.parameters[..., CATCH_SD, None], known_errors(design, states.fleet))
    )


def draw_scale(design: Design, states: FleetStates, rng: np.random.Generator) -> Array:
    """The factor from the model's stock to the catches' unit, with the error of their mean."""
    gaps = catch_gaps(design, states.fleet)[1:]
    correlation = states.parameters[..., CATCH_CORRELATION] ** (np.median(gaps) if len(gaps) else 1)
    independent = len(states.fleet.periods) * (1 - correlation) / (1 + correlation)
    sd = catch_errors(design, states).mean(axis=-1) / np.sqrt(np.maximum(independent, 1))
    return np.asarray(fitted_catches(design, states)[1][..., 0] * rng.lognormal(0, sd))
