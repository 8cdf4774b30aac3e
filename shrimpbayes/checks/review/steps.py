"""Whether the data fit better with a step in a catch rate, as when reporting changes, or in M.

The model would take such a step for a change in recruitment or in F, with little trace in the
residuals. So each step is put in, and the posterior's peak is searched for again.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from shrimpbayes.biology.units import day_starts
from shrimpbayes.stock.interface import Design, EarlierDraws, Fleet, amounts_name, peak_gains

FACTORS = (0.5, 2.0)
#: A step is tried at each of this many last periods, if it leaves a few periods on each side.
_LAST = 36
_MARGIN = 3


class Step(NamedTuple):
    #: What steps, and in which series.
    what: str
    source: str
    #: The mean over all steps of the peak's height over that with none; NaN for a short series.
    ratio: float
    #: The likeliest, such as "× 0.5 from 2022-01".
    likeliest: str


def _undone(design: Design, fleet: Fleet, start: np.datetime64, factor: float) -> Design:
    """The design with a step of `factor` in a fleet's catches, from `start` on, divided out."""
    assert fleet.catches is not None
    table = fleet.catches.table
    catch = table["catch"] / np.where(table["start"] >= start, factor, 1)
    return design.changing(fleet, catches=replace(fleet.catches, table=table.assign(catch=catch)))


def _with_m_step(design: Design, start: np.datetime64, factor: float) -> Design:
    return replace(design, m_step=(float(day_starts(start)), factor))


def steps(design: Design, earlier: EarlierDraws) -> list[Step]:
    """The odds of a step in each catch rate or index, and in M.

    Without effort or an index there are none, since a step is then only a change in F.
    """
    rates = [
        fleet
        for fleet in design.fleets
        if fleet.has_amounts and (fleet.has_effort or fleet.is_index)
    ]
    if not rates:
        return []
    gains_of = peak_gains(design, earlier)

    def odds(fleet: Fleet, stepped: Callable[[np.datetime64, float], Design]) -> tuple[float, str]:
        starts = fleet.periods["start"].to_numpy()[_MARGIN : 1 - _MARGIN][-_LAST:]
        if len(starts) < _MARGIN:
            return np.nan, ""
        gains: dict[str, float] = {}
        for factor in FACTORS:
            # The latest step moves the peak least, and each search starts where the last one ended.
            names = [f"× {factor:g} from {start.astype('datetime64[M]')}" for start in starts[::-1]]
            variants = (stepped(start, factor) for start in starts[::-1])
            gains |= dict(zip(names, gains_of(variants), strict=True))
        log_ratio = logsumexp(list(gains.values()), b=1 / len(gains))
        return float(np.exp(min(log_ratio, 700))), max(gains, key=gains.__getitem__)

    of_rates = [
        Step("the catch rate", amounts_name(fleet), *odds(fleet, partial(_undone, design, fleet)))
        for fleet in rates
    ]
    return [*of_rates, Step("M", "the stock", *odds(rates[0], partial(_with_m_step, design)))]
