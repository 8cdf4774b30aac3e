"""Recruitment: on the log scale, yearly harmonics plus a spline of AR(1) deviations."""

import numpy as np

from shrimpbayes.biology.growth import TWO_PI
from shrimpbayes.biology.types import Array, Number
from shrimpbayes.stock.spec.declarations import (
    Series,
    effects,
    lognormal,
    packed,
    parameter,
)
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.timeline import SplinePlaces

RECRUITMENT_HARMONICS = 4
#: The first harmonic is a normal vector z times exp(this · |z|²), since a single short pulse takes
#: an amplitude of ten or more.
WAVE_TAIL = 1 / 6
#: The AR(1) correlation of neighbouring deviations.
RECRUITMENT_CORRELATION = 0.5


def yearly_pattern(phase: Number, waves: Number) -> Number:
    """The part of log recruitment that repeats every year."""
    return sum(
        wave(TWO_PI * (order + 1) * phase) * waves[..., 2 * order + offset, None]
        for order in range(RECRUITMENT_HARMONICS)
        for offset, wave in enumerate((np.sin, np.cos))
    )


def _places(design: Design) -> SplinePlaces:
    per_year = design.grid.per_year / 4
    if design.priors.broods == 1 or not design.has_sizes:
        per_year = min(per_year, 2)
    return design.time.spline_places(per_year)


def recruitment_basis(design: Design) -> Array:
    """For each cohort, the first of the four deviations that reach it, and their cubic B-spline."""
    first, along, _ = _places(design)
    gaps = np.abs(along[:, None] + 1 - np.arange(4))
    weights = (np.maximum(2 - gaps, 0) ** 3 - 4 * np.maximum(1 - gaps, 0) ** 3) / 6
    return np.column_stack([first, weights])


RECRUITMENT_SD = parameter(
    "recruitment_sd",
    lognormal(0.4, 0.5, "weak: deviations of log recruitment from its pattern"),
    root_scale=0.1,
)

#: The weights of the sine and the cosine of each harmonic.
WAVES = effects("waves", lambda design, _: 2 * RECRUITMENT_HARMONICS)
RECRUITMENT_DEVIATIONS = effects(
    "deviations",
    lambda design, _: _places(design).last + 4,
    Series(RECRUITMENT_SD, RECRUITMENT_CORRELATION, information=2.0),
)

#: The harmonics at each cohort's arrival (cohort × wave).
WAVE_BASIS = packed(
    lambda design, _: yearly_pattern(design.time.arrivals, np.eye(2 * RECRUITMENT_HARMONICS)).T
)
#: The prior SD of each harmonic.
WAVE_SDS = packed(lambda design, _: design.priors.wave_sd)
TWO_BROODS = packed(lambda design, _: design.priors.broods == 2)
RECRUITMENT_BASIS = packed(lambda design, _: recruitment_basis(design))
