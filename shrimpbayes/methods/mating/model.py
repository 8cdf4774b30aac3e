"""Mating mortality from the sex ratio through the season (after Deng, Han & Ye).

If the sexes share F and M, ln(females / males) rises by exactly the males' mating mortality.
The season's total has its own prior and is then shared out, so it does not grow with the periods.
"""

from typing import Any

import numpy as np
from scipy import special, stats

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import density
from shrimpbayes.native.tape import constant, coordinate, exp, get, log, put
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.sampling import terms
from shrimpbayes.sampling.small import Observed, SmallModel, Values

#: The SD of the log shares by period, the scale of the log ratio before mating, and the precision.
_SHARES_SD = 1.2
_BEFORE_SCALE = 0.1
_PRECISION = (300.0, 1.5)
#: The scales of the years' SDs: of the log total, of the ratio before, and of the log shares.
_YEAR_SCALES = (0.3, 0.1, 0.5)


@density
def _log_density(size: int, position: Any, slope: Any, value: Any, packed: Any) -> int:
    """Coordinates: total, ratio before, precision, log shares; the years' SDs and effects."""
    x, data, storage, tape = terms.begin(size, position, packed, 24)
    years = int(terms.section(data, 0)[0])
    steps = int(terms.section(data, 0)[1])
    rows = terms.section(data, 2)
    total, logp = terms.scalar(x, 0, terms.section(data, 1), tape)
    precision, prior = terms.log_normal(x, 2, _PRECISION[0], _PRECISION[1], tape)
    before = coordinate(x, 1, tape)
    sds = np.zeros((2, 3))
    logp += prior - 2.5 * log(1 + before * before / 4)  # Student's t with four degrees of freedom
    for i in range(3, len(x)):
        if 0 <= i - 3 - steps < 3:
            sd, prior = terms.half_normal(x, i, _YEAR_SCALES[i - 3 - steps], tape)
            put(sds, i - 3 - steps, sd)
            logp += prior
        else:
            logp -= 0.5 * coordinate(x, i, tape) * coordinate(x, i, tape)
    so_far = np.zeros((2, steps + 1))
    zero = constant(0.0, tape)
    for year in range(years):
        first = 6 + steps + year * (2 + steps)
        year_total = total
        start = _BEFORE_SCALE * before
        if years > 1:
            year_total *= exp(get(sds, 0, tape) * coordinate(x, first, tape))
            start += get(sds, 1, tape) * coordinate(x, first + 1, tape)
        for step in range(steps):
            late = get(sds, 2, tape) * coordinate(x, first + 2 + step, tape) if years > 1 else zero
            put(
                so_far,
                step + 1,
                get(so_far, step, tape) + exp(_SHARES_SD * coordinate(x, 3 + step, tape) + late),
            )
        for row in range(0, len(rows), 4):
            if rows[row] == year:
                odds = exp(
                    start
                    + year_total * get(so_far, int(rows[row + 1]), tape) / get(so_far, steps, tape)
                )
                logp += terms.beta_binomial(
                    rows[row + 2], rows[row + 3], odds / (1 + odds), precision
                )
    return terms.finish(storage, logp, size, slope, value)


def mating_model(
    year: Array, period: Array, females: Array, animals: Array, total_prior: Prior
) -> SmallModel:
    """The model of the females among the animals sexed in each year and period.

    `year` and `period` number the seasons and their sampled periods from zero.
    """
    years = int(year.max()) + 1
    steps = int(period.max())

    def values(x: Array) -> Values:
        total = terms.within(x[..., :1], *total_prior.support)
        before = _BEFORE_SCALE * x[..., 1:2]
        logs = _SHARES_SD * x[..., None, 3 : 3 + steps]
        year_effects = np.zeros((*x.shape[:-1], years, 2 + steps))
        if years > 1:
            sds = np.repeat(
                _YEAR_SCALES * np.exp(x[..., 3 + steps : 6 + steps]), [1, 1, steps], axis=-1
            )
            year_effects = x[..., 6 + steps :].reshape(year_effects.shape) * sds[..., None, :]
        by_year = (
            total[..., None]
            * np.exp(year_effects[..., :1])
            * special.softmax(logs + year_effects[..., 2:], axis=-1)
        )
        ratios = (before + year_effects[..., 1])[..., None] + np.insert(
            by_year.cumsum(axis=-1), 0, 0, axis=-1
        )
        return {
            "M_m": total[..., 0],
            "M_m_period": total * special.softmax(logs[..., 0, :], axis=-1),
            "M_m_by_year": by_year,
            "log_ratio_before": before[..., 0],
            "female_share_before": special.expit(before[..., 0]),
            "precision": _PRECISION[0] * np.exp(_PRECISION[1] * x[..., 2]),
            "share": special.expit(ratios[..., year, period]),
        }

    def observed(drawn: Values) -> dict[str, Observed]:
        share = np.clip(drawn["share"], 1e-9, 1 - 1e-9)
        precision = drawn["precision"][..., None]
        return {
            "females": Observed(
                females, stats.betabinom(animals, share * precision, (1 - share) * precision)
            )
        }

    def to_prior(x: Array, rng: np.random.Generator) -> None:
        x[:, 0] = terms.coordinate_of(total_prior.draw(rng, len(x)), *total_prior.support)
        x[:, 1] = rng.standard_t(4, len(x))
        x[:, 3 + steps : 6 + steps] = np.log(np.abs(x[:, 3 + steps : 6 + steps]))

    of_years = 3 + years * (2 + steps) if years > 1 else 0  # their SDs and effects
    start = np.zeros(3 + steps + of_years)
    start[0] = terms.start_for(total_prior)
    data = terms.pack(
        [years, steps],
        terms.prior_numbers(total_prior),
        np.column_stack([year, period, females, animals]),
    )
    return SmallModel(_log_density, data, start, values, observed, to_prior)
