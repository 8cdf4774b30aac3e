"""Growth: a seasonal von Bertalanffy curve, with variation between animals and between cohorts."""

from dataclasses import replace

import numpy as np

from shrimpbayes.biology.growth import TWO_PI
from shrimpbayes.biology.types import Array
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.priors.presets import PRESETS
from shrimpbayes.priors.species import tie_slope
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
from shrimpbayes.stock.spec.timeline import SplinePlaces

#: The harmonics of the season.
SEASON_HARMONICS = 4
#: The AR(1) correlation of neighbouring deviations in log K: a year class grows much alike.
K_CORRELATION = 0.8
#: How much K's variation adds to the spread of lengths, against L∞'s, at the usual sizes.
K_CV_WEIGHT = 0.3


def default_linf(known: Known) -> Prior:
    if known.species:
        return known.species[0]
    # With heavy tails, because heavy fishing leaves no animal near L∞, and a prior that ties L∞
    # to the largest one then biases K and Z (de Barros et al. 2024).
    source = "weak, centred on the 99.9% length over 0.95"
    return Prior("logt", known.largest / 0.95, 0.17, source)


def _k(known: Known) -> Prior:
    if known.species:
        return known.species[1]
    # K's dependence on L∞ takes over its part of the preset's spread.
    k = PRESETS[known.preset].k
    from_linf = tie_slope() * default_linf(known).b
    return replace(k, b=float(np.sqrt(k.b**2 - from_linf**2)))


def _winter_point(known: Known) -> Prior:
    if known.seasonal:
        return Prior("uniform", 0, 1, "any time of year")
    return Prior("fixed", 0, source="no meaning without seasons")


def _strength(known: Known) -> Prior:
    if known.seasonal:
        return Prior("uniform", 0, 1, "any strength of season")
    return Prior("fixed", 0, source="seasons are switched off")


def _cohort_cv(known: Known) -> Prior | None:
    if known.varying_growth is None:
        return Prior("gamma", 0.08, 0.045, "shrunk towards none: variation in K between cohorts")
    if known.varying_growth:
        return lognormal(0.1, 0.5, "weak: variation in K between cohorts")
    return None


def _age_ratio(known: Known) -> Prior:
    return lognormal(1, known.slide, "within a step of the cohorts' grid")


def season_waves(times: Array) -> Array:
    """The terms by which the clock of growth may depart from the calendar (harmonic × time)."""
    turns = TWO_PI * np.arange(1, SEASON_HARMONICS + 1)
    return np.array([wave(turn * times) / turn for turn in turns for wave in (np.sin, np.cos)])


def year_class_places(design: Design) -> SplinePlaces:
    """Where each cohort lies among the deviations of year classes.

    There are two deviations a year, or one where the cohorts' grid is coarse. Cohorts between two
    are on the line that joins them.
    """
    return design.time.spline_places(1 if design.grid.per_year < 15 else 2)


def year_class_basis(design: Design) -> Array:
    """For each cohort, the first of the two deviations that reach it, and their weights."""
    first, along, _ = year_class_places(design)
    return np.column_stack([first, 1 - along, along])


def k_deviation_count(design: Design) -> int:
    return year_class_places(design).last + 2 if "cohort_cv" in design.priors.named else 0


def k_deviation_weights(design: Design) -> Array:
    """Each deviation's share in the mean K of the cohorts sampled."""
    weights = np.zeros(k_deviation_count(design))
    basis = year_class_basis(design)
    if not len(weights):
        return weights
    gaps = np.abs(design.time.samples[:, None] - design.time.arrivals)
    seen = np.exp(-gaps * 3 / design.grid.history).sum(axis=0)
    for step in range(2):
        np.add.at(weights, basis[:, 0].astype(int) + step, seen * basis[:, 1 + step])
    return weights / weights.sum()


LINF = parameter("Linf", default_linf)
K = parameter("K", _k)
C = parameter("C", _strength)
WP = parameter("WP", _winter_point)
BURST = parameter(
    "burst",
    Prior("beta", 1, 3, "shrunk towards none: a season sharper than a sine"),
    needs="seasonal",
    off=0.0,
)
LINF_CV = parameter("Linf_cv", lognormal(0.07, 0.4, "weak: variation in L∞ between animals"))
K_CV = parameter("K_cv", lognormal(0.07, 0.5, "weak: variation in K between animals"))
COHORT_CV = parameter("cohort_cv", _cohort_cv, off=0.0)
AGE_RATIO = parameter("age_ratio", _age_ratio, needs="slide")

#: K times the age at the anchor length.
ANCHOR_AGE = derived("anchor_age")
#: The mean K of the cohorts sampled.
SAMPLED_K = derived("sampled_K")
#: The first of the weights of `season_waves` in the clock of growth.
CLOCK_WEIGHTS = derived("clock_weight", 2 * SEASON_HARMONICS)

#: A normal vector whose direction is WP and whose length gives C.
SEASON = effects("season", lambda design, _: 2)
#: The cohorts' deviations in log K.
K_DEVIATIONS = effects(
    "K_deviations",
    lambda design, _: k_deviation_count(design),
    Series(COHORT_CV, K_CORRELATION, information=20.0),
)

#: The length by which recruitment is timed: the median of those sampled.
ANCHOR = packed(lambda design, _: design.median)
#: b of weight on length.
WEIGHT_POWER = packed(lambda design, _: design.length_weight[1])
TIME_WAVES = packed(lambda design, _: season_waves(design.time.evaluated))
YEAR_CLASS_BASIS = packed(lambda design, _: year_class_basis(design))
K_DEVIATION_WEIGHTS = packed(lambda design, _: k_deviation_weights(design))
#: The slope of log K on log L∞ in their prior, and the L∞ at which K's prior is as stated.
TIE_SLOPE = packed(lambda design, _: design.priors.tie[0])
TIE_LINF = packed(lambda design, _: design.priors.tie[1])
