"""Growth."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from shrimpbayes.biology.growth import BURST_WAVES, TWO_PI, growth_time
from shrimpbayes.biology.types import Array
from shrimpbayes.stock.pymc.distributions import distribution, variable
from shrimpbayes.stock.pymc.effects import along_cohorts, normals
from shrimpbayes.stock.pymc.parameters import Parameters, Tensor
from shrimpbayes.stock.spec.declarations import SCALARS
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.grid import anchor_age
from shrimpbayes.stock.spec.layout import bounds_of
from shrimpbayes.stock.spec.parts.growth import (
    AGE_RATIO,
    ANCHOR_AGE,
    BURST,
    CLOCK_WEIGHTS,
    K_DEVIATIONS,
    LINF,
    SAMPLED_K,
    SEASON,
    WP,
    C,
    K,
    k_deviation_count,
    k_deviation_weights,
    year_class_basis,
)
from shrimpbayes.stock.spec.parts.males import MALE_K, MALE_LINF


def _season(design: Design) -> tuple[Tensor, Tensor]:
    """C and WP, from a normal vector whose direction is WP and whose length gives a uniform C."""
    c_prior = design.priors["C"]
    wp_prior = design.priors["WP"]
    low, high = bounds_of(design, SCALARS[C], design.fleet)
    if wp_prior.fixed:
        most = None if c_prior.family == "beta" else 1.0
        return variable("C", c_prior, high=most), variable("WP", wp_prior)
    vector = normals("season", 2)
    square = (vector**2).sum()
    c = pm.Deterministic("C", low + (high - low) * (1 - pt.exp(-square / 2)))
    winter_point = pm.Deterministic("WP", pt.arctan2(vector[1], vector[0]) / TWO_PI % 1)
    if c_prior.fixed:
        pm.Potential("season_length", 2 * pt.log(square))  # keeps WP defined
    elif c_prior.family != "uniform":
        pm.Potential("C_prior", pm.logp(distribution(c_prior), c))
    if wp_prior.family == "vonmises":
        pm.Potential("WP_prior", wp_prior.b * pt.cos(TWO_PI * (winter_point - wp_prior.a)))
    return c, winter_point


def add_growth_rates(design: Design, p: Parameters) -> None:
    """K, whose prior moves with L∞, and the males' growth, whose priors move with the females'."""
    priors = design.priors
    named = {"Linf": p[LINF]}
    for which in (K, MALE_LINF, MALE_K):
        name = SCALARS[which].name
        if name == "K" and not priors.tie[0]:
            p[which] = variable(name, priors[name])
        elif name in priors.named:
            untied = variable(f"{name}_untied", priors[name])
            p[which] = pm.Deterministic(name, untied * priors.factor(name, named))
        named[name] = p[which]


def add_season(design: Design, p: Parameters) -> None:
    p[C], p[WP] = _season(design)
    p.vectors[SEASON] = np.zeros(2)  # only its C and WP are used


def add_growth(design: Design, p: Parameters) -> None:
    """The clock of growth, and what follows from the cohorts' deviations in K."""
    for harmonic, sharp in enumerate(BURST_WAVES):
        plain = 0.0 if harmonic else -1.0
        angle = TWO_PI * (harmonic + 1) * p[WP]
        size = p[C] * (plain + p[BURST] * (sharp - plain))
        p[CLOCK_WEIGHTS + 2 * harmonic] = size * pt.cos(angle)
        p[CLOCK_WEIGHTS + 2 * harmonic + 1] = -size * pt.sin(angle)
    p[SAMPLED_K] = p[K] * pt.exp((k_deviation_weights(design) * p.vectors[K_DEVIATIONS]).sum())
    p[ANCHOR_AGE] = anchor_age(design.median, p[LINF]) * p[AGE_RATIO]


def cohort_k(design: Design, p: Parameters) -> Tensor:
    if not k_deviation_count(design):
        return p[K] * pt.ones(len(design.time.arrivals))
    return p[K] * pt.exp(along_cohorts(year_class_basis(design), p.vectors[K_DEVIATIONS]))


def share_to_grow(design: Design, p: Parameters, times: Array, cohorts: Array) -> Tensor:
    """1 − length / L∞ of these cohorts at these times (Somers 1988)."""
    grown = growth_time(times, p[C], p[WP], p[BURST]) - design.time.arrivals[cohorts]
    return pt.exp(-cohort_k(design, p)[cohorts] * grown - p[ANCHOR_AGE])
