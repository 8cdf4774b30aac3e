"""The catches, or an index."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from shrimpbayes.stock.pymc.fishing import fishing
from shrimpbayes.stock.pymc.parameters import Parameters, Tensor
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.stock.spec.parts.catches import (
    CATCH_CORRELATION,
    CATCH_FLOOR,
    CATCH_SD,
    Q,
    catch_gaps,
    index_shares,
    known_errors,
    log_catches,
    period_of,
    scale_offset,
)


def _series(design: Design, fleet: Fleet, p: Parameters, stock: Tensor) -> tuple[Tensor, Tensor]:
    """Log values have AR(1) normal errors, whose mean (the log scale) is integrated out.

    Returns the estimate of the log of that scale, over the values' mean, and its precision.
    """
    multipliers = index_shares(design, fleet) if fleet.is_index else fishing(design, fleet, p)
    predicted = (multipliers * stock) @ np.equal.outer(
        period_of(design, fleet), range(len(fleet.periods))
    )
    errors = log_catches(design, fleet) - pt.log(predicted / predicted.mean() + CATCH_FLOOR)
    sd = pt.sqrt(p[CATCH_SD] ** 2 + known_errors(design, fleet) ** 2)
    correlation = p[CATCH_CORRELATION] ** catch_gaps(design, fleet)
    innovation_sd = pt.sqrt(1 - correlation**2)

    def innovations(series: Tensor) -> Tensor:
        return (series / sd - correlation * pt.roll(series / sd, 1)) / innovation_sd

    innovation = innovations(errors)
    unit_innovation = innovations(np.ones(len(fleet.periods)))
    precision = unit_innovation @ unit_innovation
    level = innovation @ unit_innovation / precision
    squares = innovation @ innovation - level**2 * precision
    value = -0.5 * (squares + pt.log(precision)) - pt.log(sd * innovation_sd).sum()
    pm.Potential(fleet.prefix + "catches", value)
    return level - pt.log(predicted.mean()), precision


def observe_catches(design: Design, by_fleet: list[Parameters], stocks: list[Tensor]) -> None:
    """Series that share one scale must also agree on it."""
    scales = []
    precisions = []
    for fleet, p, stock in zip(design.fleets, by_fleet, stocks, strict=True):
        if fleet.has_amounts:
            scale, precision = _series(design, fleet, p, stock)
            for offset in scale_offset(design, fleet):
                scales.append(scale + offset - pt.log(p[Q]))
                precisions.append(precision)
    if scales:
        weights = pt.stack(precisions)
        estimates = pt.stack(scales)
        squares = weights @ (estimates - weights @ estimates / weights.sum()) ** 2
        pm.Potential("one_scale", -0.5 * (squares + pt.log(weights.sum()) - pt.log(weights).sum()))
