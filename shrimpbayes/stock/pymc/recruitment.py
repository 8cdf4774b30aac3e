"""Recruitment."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from shrimpbayes.stock.pymc.effects import along_cohorts, normals
from shrimpbayes.stock.pymc.parameters import Parameters, Tensor
from shrimpbayes.stock.spec.coordinates import ar1_matrix
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.parts.growth import year_class_basis
from shrimpbayes.stock.spec.parts.males import IS_MALE, LOG_SHARE, MALE_DEVIATIONS
from shrimpbayes.stock.spec.parts.recruitment import (
    RECRUITMENT_DEVIATIONS,
    RECRUITMENT_HARMONICS,
    WAVE_TAIL,
    WAVES,
    recruitment_basis,
    yearly_pattern,
)
from shrimpbayes.stock.spec.parts.year_classes import (
    SPAWNER_ELASTICITY,
    YEAR_CLASS_SD,
    YEAR_CORRELATION,
    YEAR_EFFECTS,
    beverton_holt,
    log_jacobian,
    self_share,
    spawner_weights,
    year_basis,
    year_count,
)


def add_waves(design: Design, p: Parameters) -> None:
    """The yearly harmonics of log recruitment. The first has a long tail, for one short pulse."""
    raw = normals("waves", 2 * RECRUITMENT_HARMONICS)
    tail = pt.exp(WAVE_TAIL * (raw[:2] ** 2).sum() * (np.arange(2 * RECRUITMENT_HARMONICS) < 2))
    if design.priors.broods == 2:
        pm.Potential("two_broods", 2 * pt.log((raw[2:4] ** 2).sum()))
    p.vectors[WAVES] = raw * tail * np.repeat(design.priors.wave_sd, 2)


def log_recruitment(design: Design, p: Parameters) -> Tensor:
    """Each cohort's log numbers at the anchor length, were none fished."""
    logs = yearly_pattern(design.time.arrivals, p.vectors[WAVES]) + p[LOG_SHARE]
    logs += along_cohorts(recruitment_basis(design), p.vectors[RECRUITMENT_DEVIATIONS])
    if year_count(design):
        logs += along_cohorts(year_basis(design), p.vectors[YEAR_EFFECTS])
    if design.two_sexes:
        logs += p[IS_MALE] * along_cohorts(year_class_basis(design), p.vectors[MALE_DEVIATIONS])
    return logs


def follow_spawners(design: Design, p: Parameters, spawners: Tensor) -> None:
    """Move the prior of the years' effects from about zero to about Beverton and Holt's curve."""
    weights = spawner_weights(design)
    if not len(weights):
        return
    logs = pt.log(weights @ spawners)
    effects = p.vectors[YEAR_EFFECTS]
    logs = logs - logs.mean()
    elasticity = p[SPAWNER_ELASTICITY]
    departures = effects - beverton_holt(logs, elasticity)
    whitening = np.linalg.inv(ar1_matrix(len(weights), YEAR_CORRELATION))
    squares = ((whitening @ departures) ** 2 - (whitening @ effects) ** 2).sum()
    volume = log_jacobian(logs, elasticity, self_share(design)).sum()
    pm.Potential("stock_and_recruits", volume - 0.5 * squares / p[YEAR_CLASS_SD] ** 2)
