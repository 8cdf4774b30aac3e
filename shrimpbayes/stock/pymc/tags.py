"""Tagged animals' growth."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from shrimpbayes.biology.growth import growth_time
from shrimpbayes.stock.pymc.parameters import Parameters, Tensor
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.parts.growth import BURST, LINF, LINF_CV, WP, C, K
from shrimpbayes.stock.spec.parts.males import MALE_K, MALE_LINF
from shrimpbayes.stock.spec.parts.tags import (
    TAG_ANIMAL_CV,
    TAG_CV,
    TAG_DEGREES,
    TAG_EFFECT,
    TAG_SD,
    TAG_SLOPE,
    increments,
)


def tag_slope(design: Design, p: Parameters) -> Tensor:
    """The slope of an animal's own L∞ on its length at release.

    Larger animals tend to have a larger L∞. Ignoring that would bias K down.
    """
    first = increments(design).first
    if not len(first):
        return 0.0
    covariance = p[LINF_CV] ** 2 * p[LINF] * first.mean()
    return covariance / pt.sqrt(first.var(ddof=0) ** 2 + (covariance * first.mean() / p[LINF]) ** 2)


def observe_tags(design: Design, p: Parameters) -> None:
    """An animal's increments are multivariate Student t, and share its own rate."""
    animal, first, second, male, start, end, dated = increments(design)
    linf = p[LINF] + male * (p[MALE_LINF] - p[LINF])
    k = p[K] + male * (p[MALE_K] - p[K])
    strength = p[C] * dated  # with no dates, no season
    clock = [growth_time(time, strength, p[WP], p[BURST]) for time in (start, end)]
    share = 1 - pt.exp(-k * p[TAG_EFFECT] * (clock[1] - clock[0]))
    length_to_grow = linf + p[TAG_SLOPE] * (first - first.mean()) - first
    residual = second - first - length_to_grow * share
    scale = linf * share
    variance = 2 * p[TAG_SD] ** 2 + (p[TAG_CV] * scale) ** 2
    animal = np.unique(animal, return_inverse=True)[1]

    def by_animal(terms: Tensor) -> Tensor:
        return pt.inc_subtensor(pt.zeros(animal.max() + 1)[animal], terms / variance)

    determinant_ratio = 1 + p[TAG_ANIMAL_CV] ** 2 * by_animal(scale**2)
    distance = (
        by_animal(residual**2)
        - (p[TAG_ANIMAL_CV] * by_animal(residual * scale)) ** 2 / determinant_ratio
    )
    tails = (TAG_DEGREES + np.bincount(animal)) * pt.log1p(distance / TAG_DEGREES)
    pm.Potential(
        "tags", -0.5 * (pt.log(variance).sum() + (pt.log(determinant_ratio) + tails).sum())
    )
