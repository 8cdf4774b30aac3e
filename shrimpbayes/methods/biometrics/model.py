"""Lines between measures, mean sizes and the sex ratio, allowing for differences among samples."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import special, stats

from shrimpbayes.biology.types import Array
from shrimpbayes.methods.biometrics.lines import Lines
from shrimpbayes.native.decorators import density
from shrimpbayes.native.tape import constant, coordinate, exp, get, log, put
from shrimpbayes.sampling import terms
from shrimpbayes.sampling.small import Observed, SmallModel, Values

#: Medians of the log-normal priors, of SD 1, for the scatter of animals about their sample's line
#: and of the samples' levels and slopes. They are in units of the scatter about one line for all.
SCATTERS = (1.0, 0.3, 0.15)
_PRECISION = (50.0, 1.5)


@density
def _log_density(size: int, position: Any, slope: Any, value: Any, packed: Any) -> int:
    """Coordinates: each line's level, slope and three scatters; then the share and precision."""
    x, data, storage, tape = terms.begin(size, position, packed, 8)
    lines = terms.section(data, 0).reshape((-1, 6))
    sexed = terms.section(data, 2)
    logp = constant(0.0, tape)
    parameters = np.zeros((2, len(x)))
    for i in range(5 * len(lines)):
        u = coordinate(x, i, tape)
        line = lines[i // 5]
        place = i % 5
        logp -= 0.5 * u * u
        if place < 2:  # the level or the slope
            put(parameters, i, line[2 * place] + line[2 * place + 1] * u)
        else:  # one of the three variances
            put(parameters, i, (line[4] * SCATTERS[place - 2]) ** 2 * exp(2 * u))
    for row in terms.section(data, 1).reshape((-1, 9)):
        line_number, animals, gap_x, y, sloped, spread, sample_slope, residual, freedom = row
        first = 5 * int(line_number)
        level = get(parameters, first, tape)
        steepness = get(parameters, first + 1, tape)
        noise = get(parameters, first + 2, tape)
        logp += terms.normal(
            y - level - steepness * gap_x, noise / animals + get(parameters, first + 3, tape)
        )
        logp -= 0.5 * (freedom * log(noise) + residual / noise)
        if sloped:
            between = get(parameters, first + 4, tape) / lines[int(line_number), 5] ** 2
            logp += terms.normal(sample_slope - steepness, noise / spread + between)
    if len(sexed):
        share = 1 / (1 + exp(-1.0 * coordinate(x, len(x) - 2, tape)))
        precision, prior = terms.log_normal(x, len(x) - 1, _PRECISION[0], _PRECISION[1], tape)
        logp += prior + 2 * log(share * (1 - share))  # Beta(2, 2)
        for i in range(0, len(sexed), 2):
            logp += terms.beta_binomial(sexed[i], sexed[i + 1], share, precision)
    return terms.finish(storage, logp, size, slope, value)


def biometrics_model(
    tables: Sequence[pd.DataFrame], females: Array | None = None, animals: Array | None = None
) -> SmallModel:
    """Any lines y = intercept + slope · x, and the monthly females among the animals sexed."""
    data = Lines(tables) if tables else None
    count = len(tables)

    def values(x: Array) -> Values:
        results = dict[str, Array]()
        coordinates = x[..., : 5 * count].reshape(*x.shape[:-1], count, 5)
        if data:
            level = data.level_prior[0] + data.level_prior[1] * coordinates[..., 0]
            slope = data.slope_prior[0] + data.slope_prior[1] * coordinates[..., 1]
            scatters = data.scatter[:, None] * SCATTERS * np.exp(coordinates[..., 2:])
            results |= {
                "level": level,
                "slope": slope,
                "intercept": level - slope * data.mean_x,
                "scatters": scatters,
            }
        if females is not None:
            results |= {
                "female_share": special.expit(x[..., -2]),
                "precision": _PRECISION[0] * np.exp(_PRECISION[1] * x[..., -1]),
            }
        return results

    def observed(drawn: Values) -> dict[str, Observed]:
        results = {}
        if data:
            noise = drawn["scatters"][..., data.line, 0]
            level_sd = drawn["scatters"][..., data.line, 1]
            mean = drawn["level"][..., data.line] + drawn["slope"][..., data.line] * data.gap_x
            results["means"] = Observed(
                data.y, stats.norm(mean, np.sqrt(noise**2 / data.animals + level_sd**2))
            )
        if females is not None:
            share = drawn["female_share"][..., None]
            precision = drawn["precision"][..., None]
            results["females"] = Observed(
                females, stats.betabinom(animals, share * precision, (1 - share) * precision)
            )
        return results

    by_line: Any = (
        np.column_stack([*data.level_prior, *data.slope_prior, data.scatter, data.sd_x])
        if data
        else []
    )
    names = (
        "line",
        "animals",
        "gap_x",
        "y",
        "sloped",
        "spread",
        "sample_slope",
        "residual",
        "freedom",
    )
    by_sample: Any = np.column_stack([getattr(data, name) for name in names]) if data else []
    sexed: Any = [] if females is None or animals is None else np.column_stack([females, animals])
    start = np.zeros(5 * count + (0 if females is None else 2))

    def to_prior(x: Array, rng: np.random.Generator) -> None:
        if females is not None:
            x[:, -2] = special.logit(rng.beta(2, 2, len(x)))

    packed = terms.pack(by_line, by_sample, sexed)
    return SmallModel(_log_density, packed, start, values, observed, to_prior)
