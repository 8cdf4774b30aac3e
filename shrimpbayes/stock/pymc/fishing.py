"""Fishing mortality through time."""

import pytensor.tensor as pt

from shrimpbayes.stock.pymc.effects import ar1, normals
from shrimpbayes.stock.pymc.parameters import Parameters, Tensor
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.parts.fishing import (
    F_CORRELATION,
    F_CORRELATION_FROM_LENGTHS,
    F_DEVIATIONS,
    F_EFFECTS,
    F_INFORMATION,
    F_SD,
    F,
    creep,
    effect_divisor,
    effort_by_interval,
    mean_weights,
)
from shrimpbayes.stock.spec.parts.mortality import M, Z


def add_f_effects(design: Design, fleet: Fleet, p: Parameters) -> None:
    plan = design.fishing(fleet)
    scale = 1.0
    correlation = F_CORRELATION_FROM_LENGTHS if plan.as_z else F_CORRELATION
    if plan.as_z:
        scale = 1 / effect_divisor(p[Z], p[M])
    count = plan.deviation_basis.shape[1]
    p.vectors[F_DEVIATIONS] = scale * ar1(
        fleet.prefix + "F_knots", p[F_SD], F_INFORMATION, correlation, count
    )
    p.vectors[F_EFFECTS] = scale * normals(fleet.prefix + "F_effects", plan.effect_basis.shape[1])
    if fleet.has_effort:
        scores = p.vectors[F_EFFECTS]
        p.vectors[F_EFFECTS] = pt.set_subtensor(scores[0], creep(scores[0]))


def fishing(design: Design, fleet: Fleet, p: Parameters) -> Tensor:
    """F summed over each interval. It follows effort and the effects, and has the mean F."""
    plan = design.fishing(fleet)
    logs = pt.dot(plan.deviation_basis, p.vectors[F_DEVIATIONS])
    factors = pt.exp(logs + pt.dot(plan.effect_basis, p.vectors[F_EFFECTS]))
    mean = (mean_weights(design, fleet) * factors).sum()
    return p[F] * effort_by_interval(design, fleet) * factors / mean
