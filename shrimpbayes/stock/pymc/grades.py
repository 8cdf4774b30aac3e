"""From length classes to the weight in commercial grades."""

import numpy as np
import pytensor.tensor as pt

from shrimpbayes.stock.pymc.parameters import Parameters, Tensor
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.parts.grades import (
    GRADE_BIAS,
    SORTING_SD,
    class_log_weights,
    log_grade_limits,
)


def grams_by_grade(design: Design, fleet: Fleet, p: Parameters) -> Tensor:
    """The grams that an animal of each class adds to each grade (class × grade)."""
    log_grams, variance = class_log_weights(design, fleet)[..., None]
    sd = pt.sqrt(p[SORTING_SD] ** 2 + variance)
    limits = log_grade_limits(design, fleet) - log_grams - pt.log(p[GRADE_BIAS])
    # The normal CDF less a half, which cancels in the differences.
    centred_cdf = pt.erf(limits / (np.sqrt(2) * sd)) / 2
    return np.exp(log_grams) * (centred_cdf[:, 1:] - centred_cdf[:, :-1])
