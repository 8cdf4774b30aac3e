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


def _this_year(values: Array, number: int) -> Array:
    return values[number - number % 12 : number]


def catch_rate(run: Trajectory, number: int) -> Array:
    rates = _this_year(run.catch_rate, number)
    fished = np.isfinite(rates)
    last_two = fished & (fished[::-1].cumsum(axis=0)[::-1] <= 2)
    return np.where(last_two.sum(axis=0) == 2, np.where(last_two, rates, 0).sum(axis=0) / 2, np.nan)


def steady_effort(by_year: Array | float) -> ControlRule:
    """A multiple of today's: one for all, or by year and draw."""
    return lambda number, run: Allowance(by_year[number // 12] if np.ndim(by_year) else by_year)  # type: ignore[index]


def quota(of_year: Callable[[int, Trajectory], Array | float], most_effort: float) -> ControlRule:
    return lambda number, run: Allowance(most_effort, of_year(number // 12, run))


def closing(effort: float, close_at: float) -> ControlRule:
    """Fishing ends for the year once the catch rate falls under a share of the usual."""
    return lambda number, run: Allowance(np.where(catch_rate(run, number) < close_at, 0.0, effort))


def users_rule(
    name: str,
    function: Callable[[Seen], Array | float],
    estimate: Callable[[int, Trajectory], Array],
) -> ControlRule:
    def rule(number: int, run: Trajectory) -> Allowance:
        year, month = divmod(number, 12)
        caught = _this_year(run.catch, number).sum(axis=0)
        effort = function(Seen(year, month, catch_rate(run, number), caught, estimate(year, run)))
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
