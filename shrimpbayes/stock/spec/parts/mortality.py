"""Mortality: Z, and M below it. Both are those of a reference length, as M falls with size."""

import math

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.priors.presets import PRESETS
from shrimpbayes.stock.spec.declarations import derived, lognormal, packed, parameter
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet


def _formula(design: Design, fleet: Fleet) -> list[float]:
    return list(design.priors.formula.numbers()) if design.priors.formula else []


def further_years(design: Design) -> Array:
    """The years of M that a step in it adds to each interval."""
    start, factor = design.m_step
    after = np.maximum(design.time.breaks, start - design.time.origin)
    return np.asarray((factor - 1) * np.diff(after))


Z = parameter("Z", lambda known: PRESETS[known.preset].z)
#: Unless the user gives one, M's prior is log-normal about a formula of growth.
M = parameter("M", None)
#: M at half of the reference length, over M at the reference length: 2^c, where M ∝ L^−c.
M_SIZE_RATIO = parameter(
    "M_size_ratio",
    lognormal(2**0.5, 0.5 * math.log(2), "between a constant M and one inverse to length"),
)

#: The power c.
M_SLOPE = derived("M_slope")
#: The log of the reference length over L∞. The males' reference is the same share of their L∞.
LOG_M_SHARE = derived("log_M_share")

#: `MortalityFormula.numbers`, or nothing.
FORMULA = packed(_formula)
#: The length at which M is as stated.
M_LENGTH = packed(lambda design, _: design.m_length)
FURTHER_YEARS = packed(lambda design, _: further_years(design))
