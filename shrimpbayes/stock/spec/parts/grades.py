"""Landings by commercial grade. The animals selected are weighed, and sorted with an error.

The shares of the weight in each grade are then fitted as those of a length sample are.
"""

import numpy as np

from shrimpbayes.biology.allometry import weight_at
from shrimpbayes.biology.types import Array
from shrimpbayes.stock.spec.declarations import lognormal, packed, parameter
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet


def class_log_weights(design: Design, fleet: Fleet) -> Array:
    """The mean and the variance of the log of the grams in each length class (2 × class)."""
    if not fleet.grades:
        return np.empty((2, 0))
    a, b = design.length_weight
    edges = fleet.class_edges
    middles = (edges[1:] + edges[:-1]) / 2
    return np.array([np.log(weight_at(middles, a, b)), (b * np.diff(edges) / middles) ** 2 / 12])


def log_grade_limits(design: Design, fleet: Fleet) -> Array:
    return np.log(np.clip(fleet.grades.grams, 1e-6, 1e6)) if fleet.grades else np.empty(0)


SORTING_SD = parameter(
    "sorting_sd",
    lognormal(0.15, 0.5, "weak: error of the log weight by which an animal is graded"),
    needs="graded",
    of_fleet=True,
)
#: No number of months averages this away.
GRADE_BIAS = parameter(
    "grade_bias",
    lognormal(1, 0.08, "the length-weight line, water and the graders' habits err by about 8%"),
    needs="graded",
    of_fleet=True,
)

CLASS_LOG_WEIGHTS = packed(class_log_weights)
LOG_GRADE_LIMITS = packed(log_grade_limits)
