"""Recruitment and its adjoint, in native code."""

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import strict
from shrimpbayes.native.tape import Traced, constant, coordinate, exp, log, put
from shrimpbayes.stock.kernel.sections import number, section, vector, vector_places
from shrimpbayes.stock.spec.parts.growth import YEAR_CLASS_BASIS
from shrimpbayes.stock.spec.parts.males import IS_MALE, LOG_SHARE, MALE_DEVIATIONS
from shrimpbayes.stock.spec.parts.recruitment import (
    RECRUITMENT_BASIS,
    RECRUITMENT_DEVIATIONS,
    RECRUITMENT_HARMONICS,
    TWO_BROODS,
    WAVE_BASIS,
    WAVE_SDS,
    WAVE_TAIL,
    WAVES,
)
from shrimpbayes.stock.spec.parts.year_classes import YEAR_BASIS, YEAR_EFFECTS


@strict
def fill_waves(x: Array, data: Array, p: Array, address: int) -> Traced:
    """Fill in the weights of the seasonal harmonics of recruitment, and return their log prior."""
    total = constant(0.0, address)
    start, _, place = vector_places(data, WAVES)
    for h in range(RECRUITMENT_HARMONICS):
        u = coordinate(x, place + 2 * h, address)
        v = coordinate(x, place + 2 * h + 1, address)
        square = u * u + v * v + 1e-300
        scale = section(data, WAVE_SDS)[h] * exp((0.0 if h else WAVE_TAIL) * square)
        put(p, start + 2 * h, scale * u)
        put(p, start + 2 * h + 1, scale * v)
        total -= 0.5 * square
        if h == 1 and number(data, TWO_BROODS) > 0:
            total += 2 * log(square)
    return total


@strict
def log_recruitment(p: Array, data: Array, log_recruits: Array) -> None:
    """Fill in each cohort's log numbers at the anchor length, were none fished."""
    waves = vector(p, data, WAVES)
    harmonics = section(data, WAVE_BASIS).reshape((len(log_recruits), -1))
    deviations = vector(p, data, RECRUITMENT_DEVIATIONS)
    spline = section(data, RECRUITMENT_BASIS).reshape((-1, 5))
    of_males = vector(p, data, MALE_DEVIATIONS)
    line = section(data, YEAR_CLASS_BASIS).reshape((-1, 3))
    years = vector(p, data, YEAR_EFFECTS)
    by_year = section(data, YEAR_BASIS).reshape((-1, 3))
    for c in range(len(log_recruits)):
        value = p[LOG_SHARE]
        for i in range(2 if len(years) else 0):
            value += by_year[c, 1 + i] * years[int(by_year[c, 0]) + i]
        for i in range(2 * RECRUITMENT_HARMONICS):
            value += harmonics[c, i] * waves[i]
        for i in range(4):
            value += spline[c, 1 + i] * deviations[int(spline[c, 0]) + i]
        if p[IS_MALE] > 0:
            for i in range(2):
                value += line[c, 1 + i] * of_males[int(line[c, 0]) + i]
        log_recruits[c] = value


@strict
def log_recruitment_back(p: Array, d: Array, data: Array, d_logs: Array) -> None:
    d_waves = vector(d, data, WAVES)
    harmonics = section(data, WAVE_BASIS).reshape((len(d_logs), -1))
    d_deviations = vector(d, data, RECRUITMENT_DEVIATIONS)
    spline = section(data, RECRUITMENT_BASIS).reshape((-1, 5))
    d_of_males = vector(d, data, MALE_DEVIATIONS)
    line = section(data, YEAR_CLASS_BASIS).reshape((-1, 3))
    d_years = vector(d, data, YEAR_EFFECTS)
    by_year = section(data, YEAR_BASIS).reshape((-1, 3))
    for c in range(len(d_logs)):
        d[LOG_SHARE] += d_logs[c]
        for i in range(2 if len(d_years) else 0):
            d_years[int(by_year[c, 0]) + i] += d_logs[c] * by_year[c, 1 + i]
        for i in range(2 * RECRUITMENT_HARMONICS):
            d_waves[i] += d_logs[c] * harmonics[c, i]
        for i in range(4):
            d_deviations[int(spline[c, 0]) + i] += d_logs[c] * spline[c, 1 + i]
        if p[IS_MALE] > 0:
            for i in range(2):
                d_of_males[int(line[c, 0]) + i] += d_logs[c] * line[c, 1 + i]
