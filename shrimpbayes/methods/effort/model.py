"""Z against fishing effort: a straight line, and beside it a curve that levels off."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import stats

from shrimpbayes.biology.mortality import linear_mortality, saturating_mortality
from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import density
from shrimpbayes.native.tape import constant, exp, get, log, put
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.sampling import terms
from shrimpbayes.sampling.small import Observed, SmallModel, Values

FORMS = {"linear": ("M", "q"), "saturating": ("M", "A", "b")}
_NOISE = Prior("lognormal", 0.15, 0.8)


@density
def _log_density(size: int, position: Any, slope: Any, value: Any, packed: Any) -> int:
    """The coordinates: M, q and the noise; then M, A, b and the noise."""
    x, data, storage, tape = terms.begin(size, position, packed, 16)
    logp = constant(0.0, tape)
    parameters = np.zeros((2, 7))
    z = terms.section(data, 2)
    for i in range(7):
        parameter, prior = terms.scalar(x, i, terms.section(data, 0)[5 * i :], tape)
        put(parameters, i, parameter)
        logp += prior
    for i, effort in enumerate(terms.section(data, 1)):
        line = get(parameters, 0, tape) + get(parameters, 1, tape) * effort
        curve = get(parameters, 3, tape) + get(parameters, 4, tape) * exp(
            get(parameters, 5, tape) / -effort
        )
        logp += terms.normal(math.log(z[i]) - log(line), get(parameters, 2, tape) ** 2)
        logp += terms.normal(math.log(z[i]) - log(curve), get(parameters, 6, tape) ** 2)
    return terms.finish(storage, logp, size, slope, value)


def effort_model(effort: Array, z: Array, priors: Mapping[str, Prior]) -> SmallModel:
    effort = np.maximum(effort, 1e-9 * effort.max())
    named = {
        f"{form}_{name}": priors.get(name, _NOISE)
        for form in FORMS
        for name in (*FORMS[form], "noise")
    }

    def values(x: Array) -> Values:
        return {
            name: terms.within(x[..., i], *prior.support)
            for i, (name, prior) in enumerate(named.items())
        }

    def observed(drawn: Values) -> dict[str, Observed]:
        curves: dict[str, Any] = {"linear": linear_mortality, "saturating": saturating_mortality}
        means = {
            form: curves[form](
                effort, *(drawn[f"{form}_{name}"][..., None] for name in FORMS[form])
            )
            for form in FORMS
        }
        return {
            form: Observed(z, stats.lognorm(drawn[f"{form}_noise"][..., None], scale=means[form]))
            for form in FORMS
        }

    def to_prior(x: Array, rng: np.random.Generator) -> None:
        for i, prior in enumerate(named.values()):
            x[:, i] = terms.coordinate_of(prior.draw(rng, len(x)), *prior.support)

    start = np.array(list(map(terms.start_for, named.values())))
    data = terms.pack(list(map(terms.prior_numbers, named.values())), effort, z)
    return SmallModel(_log_density, data, start, values, observed, to_prior)
