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

#: A series comes down to these sums. Its errors, and a constant error of one, are each taken in
#: SDs and less what the period before foretold; then come the squares of the first, the products
#: of the two, the squares of the second, and the logs of the SDs. The last two are the mean
#: prediction and the catchability.
_SQUARES, _CROSS, _PRECISION, _LOG_SDS, _MEAN, _Q, _SUMS = range(7)
#: The rows kept by period.
_PREDICTED, _SD, _ERROR, _CARRIED, _SPREAD, _NEW_ERROR, _NEW_ONE, _D_PREDICTED, _ROWS = range(9)


@strict
def _series(p: Array, data: Array, kept: Array, sums: Array, values: Array) -> None:
    """Fill in a fleet's sums, and each period's log likelihood with a scale of the fleet's own."""
    observed = section(data, LOG_CATCHES)
    gaps = section(data, CATCH_GAPS)
    known = section(data, KNOWN_ERRORS)
    n = len(observed)
    log_correlation = math.log(p[CATCH_CORRELATION])
    last_error = 0.0
    last_one = 0.0
    for i in range(n):
        sums[_MEAN] += kept[_PREDICTED, i] / n
    for i in range(n):
        sd = math.sqrt(p[CATCH_SD] ** 2 + known[i] ** 2)
        error = (observed[i] - math.log(kept[_PREDICTED, i] / sums[_MEAN] + CATCH_FLOOR)) / sd
        carried = math.exp(log_correlation * gaps[i])
        spread = math.sqrt(1 - carried**2)
        new_error = (error - carried * last_error) / spread
        new_one = (1 / sd - carried * last_one) / spread
        last_error = error
        last_one = 1 / sd
        values[i] = -math.log(sd * spread)
        kept[_SD, i] = sd
        kept[_ERROR, i] = error
        kept[_CARRIED, i] = carried
        kept[_SPREAD, i] = spread
        kept[_NEW_ERROR, i] = new_error
        kept[_NEW_ONE, i] = new_one
        sums[_SQUARES] += new_error**2
        sums[_CROSS] += new_error * new_one
        sums[_PRECISION] += new_one**2
        sums[_LOG_SDS] -= values[i]
    level = sums[_CROSS] / sums[_PRECISION]
    share = math.log(sums[_PRECISION]) / n
    for i in range(n):
        values[i] -= 0.5 * ((kept[_NEW_ERROR, i] - kept[_NEW_ONE, i] * level) ** 2 + share)
    sums[_Q] = p[Q]


@strict
def _series_back(p: Array, d: Array, data: Array, kept: Array, mean: float, d_sums: Array) -> None:
    """Fill in d(predicted)."""
    gaps = section(data, CATCH_GAPS)
    d_error = 0.0
    d_one = 0.0
    d_mean = d_sums[_MEAN]
    for i in range(len(gaps) - 1, -1, -1):
        sd = kept[_SD, i]
        carried = kept[_CARRIED, i]
        spread = kept[_SPREAD, i]
        new_error = kept[_NEW_ERROR, i]
        new_one = kept[_NEW_ONE, i]
        by_error = (2 * d_sums[_SQUARES] * new_error + d_sums[_CROSS] * new_one) / spread
        by_one = (2 * d_sums[_PRECISION] * new_one + d_sums[_CROSS] * new_error) / spread
        d_spread = d_sums[_LOG_SDS] / spread - by_error * new_error - by_one * new_one
        d_carried = -d_spread * carried / spread
        if i:
            d_carried -= by_error * kept[_ERROR, i - 1] + by_one / kept[_SD, i - 1]
        d[CATCH_CORRELATION] += d_carried * carried * gaps[i] / p[CATCH_CORRELATION]
        d_error = d_error + by_error
        d_one = d_one + by_one
        d_log_sd = d_sums[_LOG_SDS] - d_error * kept[_ERROR, i] - d_one / sd
        d[CATCH_SD] += d_log_sd * p[CATCH_SD] / sd**2
        predicted = kept[_PREDICTED, i]
        kept[_D_PREDICTED, i] = -d_error / (sd * (predicted + CATCH_FLOOR * mean))
        d_mean -= kept[_D_PREDICTED, i] * predicted / mean
        d_error = -carried * by_error
        d_one = -carried * by_one
    for i in range(len(gaps)):
        kept[_D_PREDICTED, i] += d_mean / len(gaps)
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
            left = coordinate(sums, first + _SQUARES, address) - precision * level * level
            total -= 0.5 * (left + log(precision)) + coordinate(sums, first + _LOG_SDS, address)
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
def _taken(data: Array, fished: Array) -> Array:
    """A catch is F times the stock, and an index the stock's mean."""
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
    kept = np.zeros((fleets, _ROWS, len(values)))
    sums = np.zeros(fleets * _SUMS)
    d_sums = np.empty(fleets * _SUMS)
    for fleet in range(fleets):
        data = section(packed, fleet)
        periods = section(data, PERIOD_OF)
        taken = _taken(data, fished[fleet])
        for j in range(len(periods)):
            if periods[j] >= 0:
                kept[fleet, _PREDICTED, int(periods[j])] += taken[j] * stock[fleet, j]
        if len(section(data, LOG_CATCHES)):
            _series(p[fleet], data, kept[fleet], sums[_SUMS * fleet :], values[done:])
            done += len(section(data, LOG_CATCHES))

    agreement = _integrate_scales(packed, sums, d_sums)
    for i in range(len(values)):
        values[i] += agreement / len(values)

    for fleet in range(fleets):
        data = section(packed, fleet)
        first = _SUMS * fleet
        periods = section(data, PERIOD_OF)
        taken = _taken(data, fished[fleet])
        _series_back(p[fleet], d[fleet], data, kept[fleet], sums[first + _MEAN], d_sums[first:])
        for j in range(len(periods)):
            if periods[j] >= 0:
                d_predicted = kept[fleet, _D_PREDICTED, int(periods[j])]
                d_stock[fleet, j] = d_predicted * taken[j]
                if not len(section(data, INDEX_SHARES)):
                    d_fished[fleet, j] = d_predicted * stock[fleet, j]
