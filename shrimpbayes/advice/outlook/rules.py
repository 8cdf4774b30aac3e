"""Ways of managing a fishery, as rules for the closed loop."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.stock.interface import Allowance, ControlRule, Trajectory


@dataclass(frozen=True, eq=False)
class Seen:
    """What a manager knows as a month starts. Each array has a value for each draw."""

    #: The year of the loop and the month of the fishing year, both from zero.
    year: int
    month: int
    #: The mean of this year's last two catch rates, over the usual for their months. NaN at first.
    catch_rate: Array
    #: The catch so far this year.
    caught: Array
    #: The latest estimate of the spawners over their threshold, with the fit's error and delay.
    spawners: Array


def _this_year(values: Array, loop_month: int) -> Array:
    """The values of the months of this fishing year that come before `loop_month`."""
    return values[loop_month - loop_month % 12 : loop_month]


def catch_rate(run: Trajectory, loop_month: int) -> Array:
    """The mean of this year's last two catch rates, by draw; NaN until there are two."""
    rates = _this_year(run.catch_rate, loop_month)
    fished = np.isfinite(rates)
    last_two = fished & (fished[::-1].cumsum(axis=0)[::-1] <= 2)
    return np.where(last_two.sum(axis=0) == 2, np.where(last_two, rates, 0).sum(axis=0) / 2, np.nan)


def steady_effort(by_year: Array | float) -> ControlRule:
    """The rule of a set effort, as a multiple of today's: one for all, or by year and draw."""
    if isinstance(by_year, np.ndarray) and by_year.ndim:
        return lambda loop_month, run: Allowance(by_year[loop_month // 12])
    return lambda loop_month, run: Allowance(by_year)


def quota(of_year: Callable[[int, Trajectory], Array | float], most_effort: float) -> ControlRule:
    """The rule of a yearly quota, which is fished with at most `most_effort` times today's."""
    return lambda loop_month, run: Allowance(most_effort, of_year(loop_month // 12, run))


def closure_rule(effort: float, close_at: float) -> ControlRule:
    """Fishing ends for the year once the catch rate falls under a share of the usual."""
    return lambda loop_month, run: Allowance(
        np.where(catch_rate(run, loop_month) < close_at, 0.0, effort)
    )


def users_rule(
    name: str,
    function: Callable[[Seen], Array | float],
    estimate: Callable[[int, Trajectory], Array],
) -> ControlRule:
    """The user's function as a rule, with a check of the effort that it returns."""

    def rule(loop_month: int, run: Trajectory) -> Allowance:
        year, month = divmod(loop_month, 12)
        caught = _this_year(run.catch, loop_month).sum(axis=0)
        effort = function(
            Seen(year, month, catch_rate(run, loop_month), caught, estimate(year, run))
        )
        try:
            effort = np.broadcast_to(np.asarray(effort, dtype=float), caught.shape)
        except (TypeError, ValueError):
            effort = np.array(np.nan)
        if not (np.isfinite(effort) & (effort >= 0)).all():
            raise InputError(
                f'The rule "{name}" must return effort as a multiple of today\'s: zero or more, as'
                " one number or one for each draw. Its catch rate is NaN early in each year."
            )
        return Allowance(effort)

    return rule
