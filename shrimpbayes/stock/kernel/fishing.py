"""F in each interval and its adjoint, in native code."""

import math

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import strict
from shrimpbayes.native.tape import Traced, exp, get, put
from shrimpbayes.stock.kernel.priors import add_normals, fill_ar1
from shrimpbayes.stock.kernel.sections import number, section, vector, vector_places
from shrimpbayes.stock.spec.parts.fishing import (
    CREEP_SCALE,
    CREEP_SKEW,
    CREEP_SLOPE,
    E_OFFSET,
    EFFORT,
    F_AS_Z,
    F_CORRELATION,
    F_CORRELATION_FROM_LENGTHS,
    F_DEVIATION_BASIS,
    F_DEVIATIONS,
    F_EFFECT_BASIS,
    F_EFFECTS,
    F_INFORMATION,
    F_SD,
    HAS_EFFORT,
    MEAN_WEIGHTS,
    RELATIVE_F,
    F,
)
from shrimpbayes.stock.spec.parts.mortality import M, Z


@strict
def add_f_effects(total: Traced, x: Array, data: Array, p: Array) -> Traced:
    """Fill in the deviations and the other effects on log F, and add their log prior to `total`."""
    as_z = number(data, F_AS_Z) > 0
    address = total.tape
    correlation = F_CORRELATION_FROM_LENGTHS if as_z else F_CORRELATION
    total += fill_ar1(x, data, p, F_DEVIATIONS, get(p, F_SD, address), F_INFORMATION, correlation)
    total = add_normals(total, x, data, p, F_EFFECTS)
    if number(data, HAS_EFFORT) > 0:
        # The first effect is the trend in catchability: `creep`, in `spec/parts/fishing.py`.
        trend, _, _ = vector_places(data, F_EFFECTS)
        score = get(p, trend, address)
        put(p, trend, CREEP_SLOPE * score + CREEP_SCALE * (exp(CREEP_SKEW * score) - 1))
    if as_z:
        # One over `effect_divisor`, in the same file as `creep`.
        scale = 1 / (2 - 2 * get(p, M, address) / get(p, Z, address) + E_OFFSET)
        for which in (F_DEVIATIONS, F_EFFECTS):
            start, stop, _ = vector_places(data, which)
            for i in range(start, stop):
                put(p, i, get(p, i, address) * scale)
    return total


@strict
def derive_f(p: Array, all_relative: Traced, peak: Traced) -> None:
    """Fill in a fleet's F: its share of Z − M, over the `peak` of its selectivity.

    `all_relative` is the sum of the fleets' `relative_F`.
    """
    address = peak.tape
    share = get(p, RELATIVE_F, address) / all_relative
    put(p, F, (get(p, Z, address) - get(p, M, address)) * share / peak)


@strict
def fishing(p: Array, data: Array, fished: Array, shares: Array) -> None:
    """Fill in, for each interval, F summed over it and its share in the mean F."""
    effort = section(data, EFFORT)
    weights = section(data, MEAN_WEIGHTS)
    logs = np.zeros(len(effort))
    for which, basis in ((F_DEVIATIONS, F_DEVIATION_BASIS), (F_EFFECTS, F_EFFECT_BASIS)):
        values = vector(p, data, which)
        columns = section(data, basis)
        for j in range(len(effort)):
            for i in range(len(values)):
                logs[j] += columns[j * len(values) + i] * values[i]
    total = 0.0
    for j in range(len(effort)):
        factor = math.exp(logs[j]) if logs[j] else 1.0
        fished[j] = effort[j] * factor
        shares[j] = weights[j] * factor
        total += shares[j]
    for j in range(len(effort)):
        fished[j] *= p[F] / total
        shares[j] /= total


@strict
def fishing_back(
    p: Array, d: Array, data: Array, fished: Array, shares: Array, d_fished: Array
) -> None:
    total = 0.0
    for j in range(len(d_fished)):
        total += d_fished[j] * fished[j]
    d[F] += total / p[F]
    for which, basis in ((F_DEVIATIONS, F_DEVIATION_BASIS), (F_EFFECTS, F_EFFECT_BASIS)):
        d_values = vector(d, data, which)
        columns = section(data, basis)
        for j in range(len(d_fished)):
            d_log = d_fished[j] * fished[j] - total * shares[j]
            for i in range(len(d_values)):
                d_values[i] += columns[j * len(d_values) + i] * d_log
