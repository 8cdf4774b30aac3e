"""The draws of one stock's sexes, with one M between them."""

from collections.abc import Mapping

import numpy as np

from shrimpbayes.biology.mortality import critical_m
from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.priors.distributions import Prior

Values = dict[str, Array]
#: Each draw of Z meets this many of M and M_m.
TRIES = 20
#: The results that are proportional to M, and so are rescaled when a sex takes the shared M.
_WITH_M = ("M_at_length", "M_over_K")


def draws_by_sex(
    sexes: Mapping[str, Values],
    rates: Mapping[str, Array],
    m_prior: Prior,
    rng: np.random.Generator,
) -> tuple[dict[str, Values], Array, float]:
    """Each sex's draws, the draw of the mating fit in each, and the share that was dropped.

    `rates` are each sex's mating deaths, by draw of the mating fit. M is the first sex's, or else
    from its prior. A draw is dropped for both sexes if it leaves either no room for fishing.
    """
    first = next(iter(sexes.values()))
    count = len(first["Z"])
    rows = np.repeat(np.arange(count), TRIES)
    picks = rng.integers(len(next(iter(rates.values()))), size=len(rows))
    m = first["M"][rows] if "M" in first else m_prior.draw(rng, len(rows))
    room = np.min(
        [sex_draws["Z"][rows] - rates[group][picks] for group, sex_draws in sexes.items()], axis=0
    )
    possible = np.flatnonzero(room > m)
    lost = 1 - len(possible) / len(rows)
    if lost > 0.9:
        raise InputError(
            f"In {lost:.0%} of the draws M and M_m exceed all of Z. Check that the fits are of one"
            " stock, and M's time unit."
        )
    thinned = possible[np.linspace(0, len(possible) - 1, count).astype(int)]
    rows = rows[thinned]
    picks = picks[thinned]
    m = m[thinned]

    results = {}
    for group, sex_draws in sexes.items():
        values = {name: drawn[rows] for name, drawn in sex_draws.items()}
        z = values["Z"]
        rate = rates[group][picks]
        f = z - m - rate
        for name in values.keys() & _WITH_M:
            values[name] = (values[name].T * m / values["M"]).T
        if "M_error" in first:
            values["M_error"] = first["M_error"][rows]
        if "F_month" in values:
            values["F_month"] *= (f / values["F"])[:, None]
        results[group] = values | {
            "M": m,
            "F": f,
            "E": f / z,
            "share_of_M": m / z,
            "M_critical": critical_m(z, rate),
        }
    return results, picks, lost
