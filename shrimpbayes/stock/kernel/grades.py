"""From length classes to the weight in commercial grades, with the adjoint, in native code."""

import math

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import strict
from shrimpbayes.native.vector_math import normal
from shrimpbayes.stock.kernel.sections import section
from shrimpbayes.stock.spec.parts.grades import (
    CLASS_LOG_WEIGHTS,
    GRADE_BIAS,
    LOG_GRADE_LIMITS,
    SORTING_SD,
)


@strict
def grams_by_grade(p: Array, data: Array) -> Array:
    """The grams that an animal of each class adds to each grade, and their two slopes.

    The three are each grade × class. The slopes are in the SD and in the bias.
    """
    limits = section(data, LOG_GRADE_LIMITS)
    classes = section(data, CLASS_LOG_WEIGHTS).reshape((2, -1))
    grams = np.zeros((3, len(limits) - 1, classes.shape[1]))
    for c in range(classes.shape[1]):
        weight = math.exp(classes[0, c])
        sd = math.sqrt(p[SORTING_SD] ** 2 + classes[1, c])
        for edge in range(len(limits)):
            score = (limits[edge] - classes[0, c] - math.log(p[GRADE_BIAS])) / sd
            cdf, pdf = normal(score)
            cdf_and_slopes = cdf, -pdf * score * p[SORTING_SD] / sd**2, -pdf / (sd * p[GRADE_BIAS])
            for i in range(3):
                if edge > 0:
                    grams[i, edge - 1, c] += weight * cdf_and_slopes[i]
                if edge < len(limits) - 1:
                    grams[i, edge, c] -= weight * cdf_and_slopes[i]
    return grams


@strict
def grams_by_grade_back(d: Array, grams: Array, selected: Array, d_graded: Array) -> None:
    d_grams = np.dot(d_graded, selected.T)
    for grade in range(len(d_grams)):
        for c in range(d_grams.shape[1]):
            d[SORTING_SD] += d_grams[grade, c] * grams[1, grade, c]
            d[GRADE_BIAS] += d_grams[grade, c] * grams[2, grade, c]
