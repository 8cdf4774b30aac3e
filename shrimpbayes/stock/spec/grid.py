"""How many cohorts the model follows, and for how long."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from shrimpbayes.biology.types import Array, Number
from shrimpbayes.priors.lengths import LengthPriors

#: The furthest that the seasons put the clock of growth ahead of the calendar, in years.
SEASON_REACH = 0.2
_FEWEST_A_YEAR = 12
_FOR_YEARLY_DATA = 6
#: Terms of the series for 1 / (1 − anchor / L∞), which stays finite when L∞ is below the anchor.
ANCHOR_TERMS = 10


def anchor_age(anchor: Number, linf: Number) -> Number:
    """K times the age at the length `anchor`: −log(1 − anchor / L∞), kept finite by a series."""
    return np.log(sum((anchor / linf) ** power for power in range(ANCHOR_TERMS)))


@dataclass(frozen=True)
class CohortGrid:
    """How many cohorts a year the model has, and for how long it follows each.

    A cohort is followed from `youth` years before it reaches the median length to `old_age` years
    after. The cohorts of the `history` years before the first sample have their own strength.
    """

    per_year: int
    youth: float
    old_age: float
    history: float
    #: The most intervals a year that growth needs, where that is fewer than the cohorts suggest.
    intervals_a_year: float = 100.0

    def covering(self, youth: float, old_age: float) -> "CohortGrid":
        """The grid with these spans, kept within about a factor of two of its own."""
        return replace(
            self,
            youth=float(np.clip(youth, 0.5 * self.youth, 2 * self.youth)),
            old_age=float(np.clip(old_age, 0.5 * self.old_age, 2.5 * self.old_age)),
        )


def spans(values: Mapping[str, Array], smallest: float, median: float) -> tuple[Array, Array]:
    """For each draw, the `youth` and the `old_age` that its cohorts need.

    The first is the years to grow from the smallest length seen to the median. The second is the
    years from there until all but 0.3% have died or are out of the gear's reach.
    """
    linf, k = values["Linf"], values["K"]
    youth = (anchor_age(median, linf) - anchor_age(0.85 * smallest, linf)) / k
    f = values["Z"] - values["M"]
    m = values["M"] * values["M_size_ratio"] ** -0.3  # of animals a quarter over the reference
    old_age = np.log(300) / (f + m)
    if "dome_gap" in values:
        # Past the falling arm fishing slackens, so those still in sight die more slowly.
        out = (linf - values["L50"] - values["dome_gap"]) / values["dome_range"]
        reached = 1 / (1 + 9 ** np.clip(out, -9, 9))
        old_age = np.log(300 * np.maximum(reached, 0.1)) / (m + f * reached)
    return youth + SEASON_REACH * values["C"], old_age


def sliding(grid: CohortGrid, priors: LengthPriors, median: float) -> float:
    """The SD of the log of a factor on age that slides a monthly grid by up to half a step.

    A stock may be born within less than that step. A fixed grid could not put its mode in the
    right place, and large samples would then bend K, Z and M to move it there.
    """
    if grid.per_year > _FEWEST_A_YEAR:
        return 0.0
    linf, k = priors.centres
    step = k / grid.per_year / float(anchor_age(median, linf))
    return 0.25 * step


def cohort_grid(
    priors: LengthPriors,
    smallest: float,
    median: float,
    large: float,
    has_sizes: bool,
    yearly: bool = False,
) -> CohortGrid:
    """A grid that suits nine in ten of the stocks that the priors allow.

    Its cohorts are close enough for a fast K not to blur their lengths. Catches alone need no more
    than a cohort a month; and if they are `yearly`, one in two months.
    """
    values = priors.draw(np.random.default_rng(0), 400)
    values["Linf"] = np.maximum(values["Linf"], large)
    values.pop("dome_gap", None)
    youth, old_age = (float(np.quantile(span, 0.9)) for span in spans(values, smallest, median))
    old_age = float(np.clip(old_age, 0.5, 20))
    fast = float(priors["K"].quantile(0.9))
    # A quarter's growth of the slowest animals is less than a month's of the usual.
    fewest = 4 if fast < 0.35 else _FEWEST_A_YEAR
    most = 100
    if not has_sizes:
        most = _FOR_YEARLY_DATA if yearly else _FEWEST_A_YEAR
    return CohortGrid(
        per_year=int(min(max(np.ceil(7 * fast), fewest), most)),
        youth=min(youth, 10),
        old_age=old_age,
        history=0.4 * old_age,
        intervals_a_year=max(5 * fast, 0.45 * fewest),
    )
