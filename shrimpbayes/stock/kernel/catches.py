"""The likelihood of catches and indices, with its adjoint, in native code."""

import math

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import strict
from shrimpbayes.native.tape import constant, coordinate, log, new_tape, sweep
from shrimpbayes.stock.kernel.sections import fleet_count, section
from shrimpbayes.stock.spec.parts.catches import (
    CATCH_CORRELATION,
    CATCH_FLOOR,
    CATCH_GAPS,
    CATCH_SD,
    INDEX_SHARES,
    KNOWN_ERRORS,
    LOG_CATCHES,
    PERIOD_OF,
    SCALE_OFFSET,
    Q,
)

#: The sufficient statistics of a series. The AR(1) innovations are taken of its standardised
#: residuals, and of a constant residual of one (the unit innovations). The first four sums are of
#: the innovations squared, their products with the unit innovations, the unit innovations squared,
#: and the logs of the SDs. Then come the mean prediction, the catchability, and the count of sums.
_SQUARES, _CROSS, _PRECISION, _LOG_SDS, _MEAN, _Q, _SUMS = range(7)
#: The rows of `by_period`, and their count. `_CORRELATION` is with the period before.
(
    _PREDICTED,
    _SD,
    _RESIDUAL,
    _CORRELATION,
    _INNOVATION_SD,
    _INNOVATION,
    _UNIT_INNOVATION,
    _D_PREDICTED,
    _ROWS,
) = range(9)


@strict
def _series(p: Array, data: Array, by_period: Array, sums: Array, values: Array) -> None:
    """Fill in a fleet's sums, and each period's log likelihood with a scale of the fleet's own."""
    observed = section(data, LOG_CATCHES)
    gaps = section(data, CATCH_GAPS)
    known = section(data, KNOWN_ERRORS)
    n = len(observed)
    log_correlation = math.log(p[CATCH_CORRELATION])
    last_residual = 0.0
    last_unit = 0.0
    for i in range(n):
        sums[_MEAN] += by_period[_PREDICTED, i] / n
    for i in range(n):
        sd = math.sqrt(p[CATCH_SD] ** 2 + known[i] ** 2)
        residual = (
            observed[i] - math.log(by_period[_PREDICTED, i] / sums[_MEAN] + CATCH_FLOOR)
        ) / sd
        correlation = math.exp(log_correlation * gaps[i])
        innovation_sd = math.sqrt(1 - correlation**2)
        innovation = (residual - correlation * last_residual) / innovation_sd
        unit_innovation = (1 / sd - correlation * last_unit) / innovation_sd
        last_residual = residual
        last_unit = 1 / sd
        values[i] = -math.log(sd * innovation_sd)
        by_period[_SD, i] = sd
        by_period[_RESIDUAL, i] = residual
        by_period[_CORRELATION, i] = correlation
        by_period[_INNOVATION_SD, i] = innovation_sd
        by_period[_INNOVATION, i] = innovation
        by_period[_UNIT_INNOVATION, i] = unit_innovation
        sums[_SQUARES] += innovation**2
        sums[_CROSS] += innovation * unit_innovation
        sums[_PRECISION] += unit_innovation**2
        sums[_LOG_SDS] -= values[i]
    level = sums[_CROSS] / sums[_PRECISION]
    log_precision_share = math.log(sums[_PRECISION]) / n
    for i in range(n):
        values[i] -= 0.5 * (
            (by_period[_INNOVATION, i] - by_period[_UNIT_INNOVATION, i] * level) ** 2
            + log_precision_share
        )
    sums[_Q] = p[Q]


@strict
def _series_back(
    p: Array, d: Array, data: Array, by_period: Array, mean: float, d_sums: Array
) -> None:
    """Fill in d(predicted)."""
    gaps = section(data, CATCH_GAPS)
    d_residual = 0.0
    d_unit = 0.0
    d_mean = d_sums[_MEAN]
    for i in range(len(gaps) - 1, -1, -1):
        sd = by_period[_SD, i]
        correlation = by_period[_CORRELATION, i]
        innovation_sd = by_period[_INNOVATION_SD, i]
        innovation = by_period[_INNOVATION, i]
        unit_innovation = by_period[_UNIT_INNOVATION, i]
        by_residual = (
            2 * d_sums[_SQUARES] * innovation + d_sums[_CROSS] * unit_innovation
        ) / innovation_sd
        by_unit = (
            2 * d_sums[_PRECISION] * unit_innovation + d_sums[_CROSS] * innovation
        ) / innovation_sd
        d_innovation_sd = (
            d_sums[_LOG_SDS] / innovation_sd - by_residual * innovation - by_unit * unit_innovation
        )
        d_correlation = -d_innovation_sd * correlation / innovation_sd
        if i:
            d_correlation -= (
                by_residual * by_period[_RESIDUAL, i - 1] + by_unit / by_period[_SD, i - 1]
            )
        d[CATCH_CORRELATION] += d_correlation * correlation * gaps[i] / p[CATCH_CORRELATION]
        d_residual = d_residual + by_residual
        d_unit = d_unit + by_unit
        d_log_sd = d_sums[_LOG_SDS] - d_residual * by_period[_RESIDUAL, i] - d_unit / sd
        d[CATCH_SD] += d_log_sd * p[CATCH_SD] / sd**2
        predicted = by_period[_PREDICTED, i]
        by_period[_D_PREDICTED, i] = -d_residual / (sd * (predicted + CATCH_FLOOR * mean))
        d_mean -= by_period[_D_PREDICTED, i] * predicted / mean
        d_residual = -correlation * by_residual
        d_unit = -correlation * by_unit
    for i in range(len(gaps)):
        by_period[_D_PREDICTED, i] += d_mean / len(gaps)
    d[Q] += d_sums[_Q]


@strict
def _integrate_scales(packed: Array, sums: Array, d_sums: Array) -> float:
    """Fill in d(sums). Returns the log likelihood that the series which share a scale agree."""
    storage, address = new_tape(len(sums), 40 + 6 * len(sums))
    total = agreement = squares = cross = precisions = log_precisions = constant(0.0, address)
    for fleet in range(fleet_count(packed)):
        data = section(packed, fleet)
        first = _SUMS * fleet
        if len(section(data, LOG_CATCHES)):
            precision = coordinate(sums, first + _PRECISION, address)
            level = coordinate(sums, first + _CROSS, address) / precision
            residual_squares = (
                coordinate(sums, first + _SQUARES, address) - precision * level * level
            )
            total -= 0.5 * (residual_squares + log(precision)) + coordinate(
                sums, first + _LOG_SDS, address
            )
            for offset in section(data, SCALE_OFFSET):
                unit = coordinate(sums, first + _MEAN, address) * coordinate(
                    sums, first + _Q, address
                )
                scale = level + offset - log(unit)
                squares = squares + precision * scale * scale
                cross = cross + precision * scale
                precisions = precisions + precision
                log_precisions = log_precisions + log(precision)
    if precisions.value > 0:
        agreement = -0.5 * (squares - cross * cross / precisions + log(precisions) - log_precisions)
    sweep(storage, total + agreement, np.empty((2, 0)), np.empty(0), d_sums)
    return float(agreement.value)


@strict
def _stock_multipliers(data: Array, fished: Array) -> Array:
    """By interval, the stock's factor: F for a catch, or the share in the mean for an index."""
    shares = section(data, INDEX_SHARES)
    return shares if len(shares) else fished


@strict
def observe_catches(
    p: Array,
    d: Array,
    packed: Array,
    fished: Array,
    stock: Array,
    d_fished: Array,
    d_stock: Array,
    values: Array,
) -> None:
    """Fill in the log likelihood of each fleet's periods. All arrays but `values` are by fleet."""
    fleets = fleet_count(packed)
    done = 0
    by_period = np.zeros((fleets, _ROWS, len(values)))
    sums = np.zeros(fleets * _SUMS)
    d_sums = np.empty(fleets * _SUMS)
    for fleet in range(fleets):
        data = section(packed, fleet)
        periods = section(data, PERIOD_OF)
        multipliers = _stock_multipliers(data, fished[fleet])
        for j in range(len(periods)):
            if periods[j] >= 0:
                by_period[fleet, _PREDICTED, int(periods[j])] += multipliers[j] * stock[fleet, j]
        if len(section(data, LOG_CATCHES)):
            _series(p[fleet], data, by_period[fleet], sums[_SUMS * fleet :], values[done:])
            done += len(section(data, LOG_CATCHES))

    agreement = _integrate_scales(packed, sums, d_sums)
    for i in range(len(values)):
        values[i] += agreement / len(values)

    for fleet in range(fleets):
        data = section(packed, fleet)
        first = _SUMS * fleet
        periods = section(data, PERIOD_OF)
        multipliers = _stock_multipliers(data, fished[fleet])
        _series_back(
            p[fleet], d[fleet], data, by_period[fleet], sums[first + _MEAN], d_sums[first:]
        )
        for j in range(len(periods)):
            if periods[j] >= 0:
                d_predicted = by_period[fleet, _D_PREDICTED, int(periods[j])]
                d_stock[fleet, j] = d_predicted * multipliers[j]
                if not len(section(data, INDEX_SHARES)):
                    d_fished[fleet, j] = d_predicted * stock[fleet, j]
