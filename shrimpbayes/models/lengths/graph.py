"""The length model in PyMC: growth, recruitment, survival, capture and observation."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from shrimpbayes.biology.gear import logistic, selection
from shrimpbayes.biology.growth import TWO_PI, growth_time, length_at, length_spread
from shrimpbayes.biology.mortality import exploitation
from shrimpbayes.models.distributions import distribution, mortalities, variable
from shrimpbayes.models.lengths import layout as at
from shrimpbayes.models.lengths.design import Design, anchor_age, yearly_pattern
from shrimpbayes.models.lengths.op import LogLikelihood
from shrimpbayes.priors.lengths import WAVE_SD


@dataclass(frozen=True)
class Parameters:
    linf: Any
    k: Any
    c: Any
    winter_point: Any
    m: Any
    f: Any
    #: L50 and L75 − L25, and for a dome the same of its falling arm.
    gear: tuple[Any, ...]
    linf_cv: Any
    k_cv: Any
    #: Each cohort's K, where they differ.
    cohort_k: Any = None


def season(design: Design) -> tuple[Any, Any]:
    """C and WP, from a normal vector whose direction is WP and whose length gives a uniform C."""
    c_prior, wp_prior = design.priors["C"], design.priors["WP"]
    low, high = design.bounds("C")
    if wp_prior.fixed:
        return variable("C", c_prior, high=None if c_prior.family == "beta" else 1.0), variable(
            "WP", wp_prior
        )
    vector = pm.Normal("season", shape=2)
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


def half_centred(name: str, sd: Any, information: Any, size: int) -> Any:
    """Normal effects with `sd`, sampled in units of about their posterior SD to avoid a funnel."""
    stretch = pt.sqrt(1 + information * sd**2)
    return sd / stretch * pm.Normal(name, 0, stretch, shape=size)


def log_recruitment(design: Design, p: Parameters, waves: Any, innovations: Any) -> Any:
    """A yearly pattern plus smooth deviations, in the time at which a cohort is of middling length.

    The data show when cohorts pass that length, not when they were born, so the pattern stays
    put as growth changes.
    """
    phase = (
        growth_time(design.births, p.c, p.winter_point) + anchor_age(design.scale[0], p.linf) / p.k
    )
    lags = np.subtract.outer(np.arange(design.knots), np.arange(design.knots))
    memory = np.tril(at.PERSISTENCE ** np.abs(lags))
    memory[:, 1:] *= np.sqrt(1 - at.PERSISTENCE**2)
    start, per_year = design.knot_grid
    position = pt.clip((phase - start) * per_year, 0, design.knots - 3)
    distance = pt.abs(position[:, None] + 1 - np.arange(design.knots))
    cubic_spline = (pt.maximum(2 - distance, 0) ** 3 - 4 * pt.maximum(1 - distance, 0) ** 3) / 6
    return yearly_pattern(phase, waves) + cubic_spline @ (memory @ innovations)


def cohort_k(design: Design, k: Any, knots: Any) -> Any:
    """Each cohort's K: log-normal about the stock's, and alike in those born close together."""
    first, (before, after) = design.pace_basis[:, 0].astype(int), design.pace_basis[:, 1:].T
    return k * pt.exp(before * knots[first] + after * knots[first + 1])


def survivors(design: Design, p: Parameters, recruits: Any) -> tuple[Any, Any]:
    """Numbers and mean length / L∞ by sample and cohort: exp(−M · age − F · exposure)."""

    def k(cohorts: Any) -> Any:
        return p.k if p.cohort_k is None else p.cohort_k[cohorts]

    middles, efforts, following = design.intervals
    first, stop = design.fished
    fished = first[:, None] + np.arange(design.ages)
    doses = efforts[:, None] * (fished < stop[:, None])
    born = np.minimum(design.births[fished], middles[:, None] + 1e-3)
    lengths = length_at(middles[:, None], born, p.linf, k(fished), p.c, p.winter_point)
    exposure = pt.zeros((len(design.times), len(design.births)))
    exposure = pt.inc_subtensor(
        exposure[following[:, None], fished], doses * selection(lengths, *p.gear)
    )
    cohort, times = design.oldest[:, None] + np.arange(design.ages), design.times[:, None]
    exposure = pt.cumsum(exposure, axis=0)[np.arange(len(times))[:, None], cohort]
    numbers = pt.exp(recruits[cohort] - p.m * (times - design.births[cohort]) - p.f * exposure)
    return numbers, length_at(times, design.births[cohort], 1, k(cohort), p.c, p.winter_point)


def on_nodes(numbers: Any, shares: Any, samples: int) -> Any:
    """Cohorts spread on nodes of length / L∞ by a quadratic B-spline (sample × node)."""
    position = pt.clip(shares / at.NODE_STEP, 0, at.NODES - 3)
    nearest = pt.floor(position + 0.5).astype("int64")
    offset, index = position - nearest, (np.arange(samples)[:, None] * at.NODES + nearest).ravel()
    density = pt.zeros(samples * at.NODES)
    for step, weight in enumerate(
        ((0.5 - offset) ** 2 / 2, 0.75 - offset**2, (0.5 + offset) ** 2 / 2)
    ):
        density = pt.inc_subtensor(density[index + step], (numbers * weight).ravel())
    return density.reshape((samples, at.NODES))


def class_chances(design: Design, p: Parameters) -> Any:
    """The chance that an animal on each node is in each length class.

    Lengths at one age are log-normal, since animals differ in L∞ and in K.
    The faster reach the gear sooner and are fished for longer, so
    those that pass it are on average slower (Lee's phenomenon, here to first order).
    """
    share = at.NODE_SHARES
    left = np.clip(1 - share, 1e-9, 1)
    at_gear = pt.minimum(p.gear[0] / p.linf, at.LEE_CAP)
    slower = p.linf_cv**2 * at_gear / (1 - at_gear)
    slower += p.k_cv**2 * pt.log(1 - at_gear) * left * np.log(left) / share
    slower *= logistic(p.linf * share, *p.gear[:2]) * p.f / p.k
    variance = (length_spread(share, p.linf_cv, p.k_cv) ** 2 + at.LEAST_SPREAD**2) / share**2
    mean = pt.log(p.linf * share) - slower - variance / 2
    below = pt.erf((design.log_edges - mean[:, None]) / pt.sqrt(2 * variance[:, None])) / 2
    return below[:, 1:] - below[:, :-1]


def expected_shares(design: Design, p: Parameters, recruits: Any, tilts: Any) -> Any:
    """Each sample's expected shares by length class, in plain PyTensor."""
    present = on_nodes(*survivors(design, p, recruits), len(design.times)) @ class_chances(
        design, p
    )
    caught = (
        present
        * selection(design.gear_points, *p.gear).mean(axis=1)
        * pt.exp(tilts[:, None] * design.lean)
    )
    return caught / caught.sum(axis=1, keepdims=True) * (1 - at.STRAYS) + at.STRAYS / len(
        design.lean
    )


def native_likelihood(
    design: Design, p: Parameters, precision: Any, recruits: Any, tilts: Any
) -> Any:
    angle = TWO_PI * p.winter_point
    scalars = [p.linf, p.k, -p.c * pt.cos(angle), p.c * pt.sin(angle), p.m, p.f, *(p.gear * 2)[:4]]
    faster = [] if p.cohort_k is None else [p.cohort_k / p.k - 1]
    vector = pt.concatenate(
        [pt.stack([*scalars, p.linf_cv, p.k_cv, precision]), recruits, *faster, tilts]
    )
    return LogLikelihood()(vector, design.packed)[0]


def build_model(design: Design, native: bool = True) -> pm.Model:
    """The model of one group's samples.

    With `native` the likelihood is the fast kernel, as a Potential. Without, it is plain PyTensor
    and an observed `counts`, from which PyMC can also draw predictions.
    """
    priors = design.priors

    def scalar(name: str) -> Any:
        return variable(name, priors[name])

    with pm.Model() as model:
        linf, k = scalar("Linf"), scalar("K")
        formula = priors.formula
        z, m = mortalities(priors["Z"], formula or priors["M"], formula and formula.centre(linf, k))
        f = pm.Deterministic("F", z - m)
        pm.Deterministic("E", exploitation(z, m))
        gear: tuple[Any, ...] = (scalar("L50"), scalar("selection_range"))
        if design.dome:
            gear += (pm.Deterministic("D50", gear[0] + scalar("dome_gap")), scalar("dome_range"))
        p = Parameters(linf, k, *season(design), m, f, gear, scalar("Linf_cv"), scalar("K_cv"))
        if design.paces:
            knots = half_centred("paces", scalar("cohort_cv"), at.PACE_INFORMATION, design.paces)
            p = replace(p, cohort_k=cohort_k(design, k, knots))

        waves = pm.Normal("waves", shape=2 * len(WAVE_SD))
        steps = half_centred(
            "deviations", scalar("recruitment_sd"), at.KNOT_INFORMATION, design.knots
        )
        recruits = log_recruitment(design, p, waves, steps)
        tilts = half_centred("tilts", scalar("patchiness"), design.information, len(design.times))

        precision, counts = scalar("precision"), design.counts.astype(int)
        if native:
            pm.Potential("counts", native_likelihood(design, p, precision, recruits, tilts))
        else:
            shares = expected_shares(design, p, recruits, tilts)
            pm.DirichletMultinomial(
                "counts", n=counts.sum(axis=1), a=precision * shares, observed=counts
            )
    return model
