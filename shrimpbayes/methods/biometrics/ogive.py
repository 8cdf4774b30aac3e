"""The share that is mature, as a logistic curve of length whose middle differs between samples."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from shrimpbayes.biology.selectivity import QUARTILES, logistic
from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import density
from shrimpbayes.native.tape import coordinate, exp, log
from shrimpbayes.sampling import terms
from shrimpbayes.sampling.small import Observed, SmallModel, Values

#: The log-normal priors of the middle and of the range, with medians over the animals' median
#: length; and the half-normal scale of the SD of the log middle between samples.
_MIDDLE = (1.0, 0.4)
_RANGE = (0.15, 0.7)
_BETWEEN = 0.05


@density
def _log_density(size: int, position: Any, slope: Any, value: Any, packed: Any) -> int:
    """Coordinates: the middle, the range, the SD between samples, and each sample's effect."""
    x, data, storage, tape = terms.begin(size, position, packed, 6)
    usual = terms.section(data, 0)[0]
    middle, logp = terms.log_normal(x, 0, _MIDDLE[0] * usual, _MIDDLE[1], tape)
    width, prior = terms.log_normal(x, 1, _RANGE[0] * usual, _RANGE[1], tape)
    between, between_prior = terms.half_normal(x, 2, _BETWEEN, tape)
    logp += prior + between_prior
    for i in range(3, len(x)):
        logp -= 0.5 * coordinate(x, i, tape) * coordinate(x, i, tape)
    for sample, length, mature, animals in terms.section(data, 1).reshape((-1, 4)):
        sample_middle = middle * exp(between * coordinate(x, 3 + int(sample), tape))
        odds = QUARTILES * (length - sample_middle) / width
        if odds.value > 0:
            logp -= (animals - mature) * odds + animals * log(1 + exp(-1.0 * odds))
        else:
            logp += mature * odds - animals * log(1 + exp(odds))
    return terms.finish(storage, logp, size, slope, value)


def ogive_model(cells: pd.DataFrame) -> SmallModel:
    """The model of the mature animals in `cells`, which has a row for each month and length."""
    sample = pd.factorize(cells["month"])[0]
    length = cells["length"].to_numpy()
    mature = cells["mature"].to_numpy(int)
    animals = cells["animals"].to_numpy(int)
    usual = float(np.quantile(length, 0.5, weights=animals, method="inverted_cdf"))

    def values(x: Array) -> Values:
        middle = _MIDDLE[0] * usual * np.exp(_MIDDLE[1] * x[..., 0])
        by_sample = middle[..., None] * np.exp(_BETWEEN * np.exp(x[..., 2:3]) * x[..., 3:])
        width = _RANGE[0] * usual * np.exp(_RANGE[1] * x[..., 1])
        return {"maturity": middle, "maturity_range": width, "by_sample": by_sample}

    def observed(drawn: Values) -> dict[str, Observed]:
        share = logistic(
            length, drawn["by_sample"][..., sample], drawn["maturity_range"][..., None]
        )
        return {"mature": Observed(mature, stats.binom(animals, share))}

    def to_prior(x: Array, rng: np.random.Generator) -> None:
        x[:, 2] = np.log(np.abs(x[:, 2]))

    data = terms.pack([usual], np.column_stack([sample, length, mature, animals]))
    return SmallModel(_log_density, data, np.zeros(4 + sample.max()), values, observed, to_prior)
