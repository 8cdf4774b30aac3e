"""The draws of one stock's sexes, with one M between them, and the check of what M_m assumes."""

from collections.abc import Mapping

import numpy as np

from shrimpbayes.biology.mortality import critical_m
from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.results.doubts import Doubt
from shrimpbayes.results.intervals import interval, rounded

Values = dict[str, Array]
#: Each draw of Z meets this many of M and M_m.
TRIES = 20
#: What a sex's own M is a factor of.
_WITH_M = ("M_at_length", "M_over_K")


def divided(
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
    room = np.min([own["Z"][rows] - rates[group][picks] for group, own in sexes.items()], axis=0)
    possible = np.flatnonzero(room > m)
    if (lost := 1 - len(possible) / len(rows)) > 0.9:
        raise InputError(
            f"In {lost:.0%} of the draws M and M_m exceed all of Z. Check that the fits are of one"
            " stock, and M's time unit."
        )
    kept = possible[np.linspace(0, len(possible) - 1, count).astype(int)]
    rows = rows[kept]
    picks = picks[kept]
    m = m[kept]

    results = {}
    for group, own in sexes.items():
        values = {name: drawn[rows] for name, drawn in own.items()}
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


def unequal_fishing(females: Array, males: Array, unit: str) -> tuple[str, list[Doubt]]:
    """From each sex's F: the gap in words, and a doubt if its 95% interval leaves out zero.

    The draws are never made to agree. Catches are often divided between the sexes by the very
    ratios that gave M_m, which would then count twice.
    """
    median, lower, upper = interval(males - females, 0.95)
    said = f"The males' F less the females' is {rounded(median, lower, upper)} {unit}, at 95%"
    if lower <= 0 <= upper:
        return f"{said}, which does not speak against their sharing F and M.", []
    cause = "less" if median > 0 else "more"
    warning = (
        f"M_m assumes that the sexes share F and M, but mating explains {cause} than the gap"
        " between their Z. Check that the two fits are of one stock and season. If they are, the"
        " sexes differ in F or M, or in where they live, and M_m is wrong."
    )
    return f"{said}.", [Doubt(warning, "the sexes' F differ, against what M_m assumes")]
