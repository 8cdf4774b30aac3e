"""Fishing mortality through time: it follows any effort, times the effects of a `FishingPlan`."""

import numpy as np

from shrimpbayes.biology.mortality import exploitation
from shrimpbayes.biology.types import Array, Number
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.stock.spec.declarations import (
    Known,
    Series,
    derived,
    effects,
    lognormal,
    packed,
    parameter,
)
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet

#: The AR(1) correlation of neighbouring deviations of log F: about effort or with catches, and
#: from one year to the next with lengths alone.
F_CORRELATION = 0.5
F_CORRELATION_FROM_LENGTHS = 0.8
#: Roughly what the data say about each deviation. It only shapes the sampler's coordinates.
F_INFORMATION = 15.0
#: What keeps `effect_divisor` from zero.
E_OFFSET = 0.2
#: The terms of `creep`.
CREEP_SLOPE = 0.004
CREEP_SCALE = 0.012
CREEP_SKEW = 0.9


def effect_divisor(z: Number, m: Number) -> Number:
    """What divides the effects on log F under `FishingPlan.as_z`.

    They then move Z about as much at any E.
    """
    return 2 * exploitation(z, m) + E_OFFSET


def creep(score: Number) -> Number:
    """The yearly change in log catchability, from a standard normal.

    Fleets learn, so a lasting fall is far less likely than a rise: nine in ten lie between −1.6%
    and +4.7% a year. An even prior would let falling catchability explain a stock's collapse.
    """
    return CREEP_SLOPE * score + CREEP_SCALE * (np.exp(CREEP_SKEW * score) - 1)


def _f_sd(known: Known) -> Prior:
    if known.has_effort:
        return lognormal(0.12, 0.6, "weak: how far F strays from effort")
    return lognormal(0.25, 0.7, "weak: how far F differs between years")


def effort_by_interval(design: Design, fleet: Fleet) -> Array:
    """The effort in each interval, in years of average fishing."""
    breaks = design.time.breaks
    return design.fishing(fleet).effort * fleet.season.between(breaks[:-1], breaks[1:])


def mean_weights(design: Design, fleet: Fleet) -> Array:
    """What each interval counts for in the mean F, before any effect."""
    rates = effort_by_interval(design, fleet) / np.diff(design.time.breaks)
    return np.asarray(design.fishing(fleet).weights * rates)


def _relative_f(known: Known) -> Prior:
    return lognormal(known.relative_catch, 1.5, "weak, about the fleets' shares of the catch")


F_SD = parameter("F_sd", _f_sd, needs="varying_f", root_scale=0.04, of_fleet=True)
#: A further fleet's F over the first's. The fleets' Fs add up to Z − M.
RELATIVE_F = parameter("relative_F", _relative_f, needs="relative_catch", of_fleet=True)

#: The factor on the fleet's selectivity. It is the fleet's mean F, divided by the height of any
#: dome, because the product of the two arms is not scaled to peak at one.
F = derived("F")

F_DEVIATIONS = effects(
    "F_knots",
    lambda design, fleet: design.fishing(fleet).deviation_basis.shape[1],
    Series(F_SD, F_CORRELATION, F_INFORMATION),
    of_fleet=True,
)
#: The trend, the season, and periods whose effort is missing. Each is standard normal.
F_EFFECTS = effects(
    "F_effects", lambda design, fleet: design.fishing(fleet).effect_basis.shape[1], of_fleet=True
)

#: The number of fleets that fish. The surveys stand after them, and take nothing.
FISHING_FLEETS = packed(lambda design, _: len(design.fishing_fleets))
EFFORT = packed(effort_by_interval)
MEAN_WEIGHTS = packed(mean_weights)
F_DEVIATION_BASIS = packed(lambda design, fleet: design.fishing(fleet).deviation_basis)
F_EFFECT_BASIS = packed(lambda design, fleet: design.fishing(fleet).effect_basis)
F_AS_Z = packed(lambda design, fleet: design.fishing(fleet).as_z)
HAS_EFFORT = packed(lambda _, fleet: fleet.has_effort)
