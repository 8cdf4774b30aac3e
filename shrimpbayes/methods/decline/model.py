"""Z from the fall of an index through time: catches in numbers, CPUE or tag recaptures.

log index = level − Z · time, for each series (a year or a release) of each group. Z may be
negative, so that a rising index shows as one. The sexes of one year are partners: their random
effects on Z are correlated, and so are their log-normal errors in each period.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import special, stats

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import density, strict
from shrimpbayes.native.tape import Traced, constant, coordinate, exp, get, log, put
from shrimpbayes.sampling import terms
from shrimpbayes.sampling.small import Observed, SmallModel, Values

#: The median and log SD of the noise's prior; the SD of a series' level about its mean; and the SD
#: of Z between series, over Z.
_NOISE = (0.3, 0.6)
_LEVEL_SD = 2.0
_BETWEEN = 1 / 6
#: Each correlation is uniform between zero and this.
_MOST_ALIKE = 0.99
#: SciPy cannot draw a count with a larger mean, which the prior allows.
_LARGEST_COUNT = 1e12


class Index(NamedTuple):
    """The data of a decline.

    A partner is an earlier series or value of the other sex, or else −1.
    """

    #: By series.
    group: Array
    series_partner: Array
    #: By value.
    series: Array
    time: Array
    value: Array
    partner: Array
    #: Whether the value was observed, and not derived from its partner.
    counted: Array


@strict
def _correlation(x: Array, index: int, tape: int) -> tuple[Traced, Traced]:
    share = 1 / (1 + exp(-1.0 * coordinate(x, index, tape)))
    return _MOST_ALIKE * share, log(share * (1 - share))


@density
def _log_density(size: int, position: Any, slope: Any, value: Any, packed: Any) -> int:
    """Coordinates: by group, Z, its SD and the noise; by series, its effect and level; and the
    correlations of the effects and of the errors.
    """
    x, data, storage, tape = terms.begin(size, position, packed, 12)
    groups = int(terms.section(data, 0)[0])
    scale = terms.section(data, 0)[1]
    counts = terms.section(data, 0)[2]
    series = terms.section(data, 1).reshape((-1, 4))
    rows = terms.section(data, 2).reshape((-1, 4))
    of_effects, logp = _correlation(x, len(x) - 2, tape)
    of_errors, prior = _correlation(x, len(x) - 1, tape)
    logp += prior
    by_group = np.zeros((2, 3 * groups))
    for group in range(groups):
        z = coordinate(x, group, tape)
        between, prior = terms.half_normal(x, groups + group, _BETWEEN * scale, tape)
        noise, noise_prior = terms.log_normal(x, 2 * groups + group, _NOISE[0], _NOISE[1], tape)
        logp += prior + noise_prior - 0.5 * z * z
        put(by_group, 3 * group, scale * z)
        put(by_group, 3 * group + 1, between)
        put(by_group, 3 * group + 2, noise)
    lines = np.zeros((2, 2 * len(series)))
    for number in range(len(series)):
        group = int(series[number, 0])
        first = 3 * groups + 2 * number
        effect = coordinate(x, first, tape)
        level = coordinate(x, first + 1, tape)
        logp -= 0.5 * (effect * effect + level * level)
        if series[number, 3] >= 0:
            shared = coordinate(x, 3 * groups + 2 * int(series[number, 3]), tape)
            effect = of_effects * shared + (1 - of_effects * of_effects) ** 0.5 * effect
        random_effect = series[number, 1] * get(by_group, 3 * group + 1, tape) * effect
        put(lines, 2 * number, get(by_group, 3 * group, tape) + random_effect)
        put(lines, 2 * number + 1, series[number, 2] + _LEVEL_SD * level)
    scores = np.zeros((2, len(rows)))
    for row in range(len(rows)):
        number = int(rows[row, 0])
        partner = int(rows[row, 3])
        mean = get(lines, 2 * number + 1, tape) - get(lines, 2 * number, tape) * rows[row, 1]
        noise = get(by_group, 3 * int(series[number, 0]) + 2, tape)
        if counts:
            logp += terms.negative_binomial(rows[row, 2], exp(mean), 1 / (noise * noise))
        else:
            gap = math.log(rows[row, 2]) - mean
            put(scores, row, gap / noise)
            alike = of_errors if partner >= 0 else constant(0.0, tape)
            expected = alike * noise * get(scores, max(partner, 0), tape)
            logp += terms.normal(gap - expected, noise * noise * (1 - alike * alike))
    return terms.finish(storage, logp, size, slope, value)


def decline_model(index: Index, counts: bool, scale: float) -> SmallModel:
    """The model of an index, with negative binomial `counts` or else log-normal errors.

    `scale` is the SD of Z's prior.
    """
    group = index.group
    groups = int(index.group.max()) + 1
    sizes = np.bincount(index.series)
    centred = index.time - (np.bincount(index.series, index.time) / sizes)[index.series]
    levels = np.bincount(index.series, np.log(index.value + (0.5 if counts else 0.0))) / sizes
    pooled = np.bincount(group)[group] > 1
    partner = np.where(index.partner < 0, -1, (np.cumsum(index.counted) - 1)[index.partner])
    series = index.series[index.counted]
    partner = partner[index.counted]
    centred = centred[index.counted]
    value = index.value[index.counted]

    def values(x: Array) -> Values:
        z, between, noise, by_series = np.split(x[..., :-2], groups * np.arange(1, 4), axis=-1)
        z = scale * z
        between = _BETWEEN * scale * np.exp(between)
        correlations = _MOST_ALIKE * special.expit(x[..., -2:])
        alike = correlations[..., :1] * (index.series_partner >= 0)
        effects = by_series[..., ::2]
        effects = alike * effects[..., index.series_partner] + np.sqrt(1 - alike**2) * effects
        z_series = z[..., group] + pooled * between[..., group] * effects
        mean = (levels + _LEVEL_SD * by_series[..., 1::2])[..., series] - z_series[
            ..., series
        ] * centred
        return {
            "Z": z,
            "Z_sd": between,
            "Z_series": z_series,
            "noise": _NOISE[0] * np.exp(_NOISE[1] * noise),
            "mean": mean,
            "Z_correlation": correlations[..., 0],
            "noise_correlation": correlations[..., 1],
        }

    def observed(drawn: Values) -> dict[str, Observed]:
        noise = drawn["noise"][..., group[series]]
        mean = drawn["mean"]
        if counts:
            probability = 1 / (1 + np.minimum(np.exp(mean), _LARGEST_COUNT) * noise**2)
            return {"index": Observed(value.astype(int), stats.nbinom(noise**-2, probability))}
        alike = drawn["noise_correlation"][..., None] * (partner >= 0)
        expected = mean + alike * noise * ((np.log(value) - mean) / noise)[..., partner]
        given_partner = stats.lognorm(noise * np.sqrt(1 - alike**2), scale=np.exp(expected))
        return {"index": Observed(value, given_partner, stats.lognorm(noise, scale=np.exp(mean)))}

    def to_prior(x: Array, rng: np.random.Generator) -> None:
        x[:, groups : 2 * groups] = np.log(np.abs(x[:, groups : 2 * groups]))
        x[:, -2:] = rng.logistic(size=(len(x), 2))

    data = terms.pack(
        [groups, scale, counts],
        np.column_stack([group, pooled, levels, index.series_partner]),
        np.column_stack([series, centred, value, partner]),
    )
    start = np.zeros(3 * groups + 2 * len(group) + 2)
    return SmallModel(_log_density, data, start, values, observed, to_prior)
