"""A fit's draws fished month by month under a rule, with recruits that follow the spawners.

Every rule meets the same draws of recruitment, growth and catchability. Arrays have the draws last.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.stock.projection import history
from shrimpbayes.stock.projection.future import (
    MONTHLY_SD,
    continue_population,
    future_of,
    usual_effort,
)
from shrimpbayes.stock.projection.population import Population, Survivorship
from shrimpbayes.stock.projection.predictions import draw_scale
from shrimpbayes.stock.projection.several_fleets import combined_f, height_of
from shrimpbayes.stock.projection.stock_recruit import FutureRecruitment, StockRecruit
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.years import MONTH, YEAR

#: The years before the loop whose catch rates count as usual.
_USUAL_YEARS = 3
#: The efforts that are tried, to find the one that takes a quota.
_TRIALS = 4


class Allowance(NamedTuple):
    """What a rule allows in a month: an effort, as a multiple of today's in that month.

    A rule may give a `quota` as a year starts. The year is then fished at the steady effort that
    takes the quota, and `effort` is the most that may be used.
    """

    effort: Array | float
    quota: Array | float | None = None


@dataclass(frozen=True, eq=False)
class Trajectory:
    """What has happened in the loop's months so far (month × draw)."""

    catch: Array
    effort: Array
    #: The first fleet's catch rate as recorded, over the usual for the month. NaN with no fishing.
    catch_rate: Array
    #: By interval of the model's whole calendar, and draw.
    spawners: Array


#: From the number of a month, counted from zero, and what has happened so far.
ControlRule = Callable[[int, Trajectory], Allowance]


def steady(effort: Array | float) -> ControlRule:
    """The rule that allows the same effort in every month."""
    return lambda month_number, run: Allowance(effort)


class _Month(NamedTuple):
    state: Survivorship
    catch: Array
    #: The mean of what the first fleet selects, and each interval's spawners.
    selected: Array
    spawners: list[Array]


class _Start(NamedTuple):
    """The stock as the loop's first month starts."""

    state: Survivorship
    #: The log recruits by cohort, and the spawners by interval, so far.
    recruits: Array
    spawners: Array
    #: By calendar month of the loop, the usual stock that the first fleet selects.
    usual_stock: Array


@dataclass(frozen=True, eq=False)
class ClosedLoop:
    curve: StockRecruit
    elasticity: Array
    #: Today's F, the month in which the rules start, and the years for which they run.
    f_today: Array
    first: np.datetime64
    years: int
    seed: int

    @property
    def _past(self) -> Design:
        return self.curve.stock.states.design

    @cached_property
    def _coming(self) -> Population:
        """The stock on a calendar that reaches the loop's end.

        Any months between the data and the loop have the usual effort.
        """
        start = min(self._past.years.after_data, self.first)
        future = future_of(self._past, np.arange(start, self.first + self.years * YEAR), sampled=1)
        ends = future.time.breaks[:-1], future.time.breaks[1:]
        efforts = [
            usual_effort(self._past, fleet).between(*ends) for fleet in self._past.fishing_fleets
        ]
        return continue_population(
            future, self.curve.stock, efforts, np.random.default_rng(self.seed)
        )

    def _overlap(self, first: np.datetime64, count: int, length: np.timedelta64) -> Array:
        starts = first + np.arange(count) * length
        return history.overlap_of(self._coming.states.design, starts, length)

    @cached_property
    def _intervals(self) -> list[Array]:
        """The numbers of the intervals in each month of the loop."""
        return [
            np.flatnonzero(row > 1e-6) for row in self._overlap(self.first, 12 * self.years, MONTH)
        ]

    @cached_property
    def scales(self) -> Array:
        """The factor from the model's stock to the catches' unit (fleet × draw). A survey's is
        zero.
        """
        rng = np.random.default_rng([self.seed, 1])
        states = self.curve.stock.states
        none = np.zeros(len(self.f_today))
        return np.array(
            [
                none if fleet.is_survey else draw_scale(self._past, states[fleet], rng)
                for fleet in self._past.fleets
            ]
        )

    def _yearly_f(self, by_month: Array) -> Array:
        """The stock's F by year and draw, from each fleet's F summed over each month."""
        values = self.curve.stock.states.scalars
        by_year = by_month.reshape(-1, 12, *by_month.shape[1:]).sum(axis=1)
        fleets = [
            (height_of(values, fleet) * by_year[:, index]).T
            for index, fleet in enumerate(self._past.fishing_fleets)
        ]
        return combined_f(self._past, values, fleets).T

    @cached_property
    def _fished(self) -> Array:
        """F summed over each interval at today's effort (interval × fleet × draw).

        It is scaled so that the mean of the loop's years is today's F.
        """
        fished = self._coming.states.fished.T.copy()
        usual = self._yearly_f(np.array([fished[month].sum(axis=0) for month in self._intervals]))
        fished[self._intervals[0][0] :] *= self.f_today / np.maximum(usual.mean(axis=0), 1e-12)
        return np.asarray(fished)

    @cached_property
    def _fished_by_month(self) -> Array:
        return np.array([self._fished[month].sum(axis=0) for month in self._intervals])

    def f(self, effort: Array) -> Array:
        """F by year and draw, for an effort by month and draw."""
        return self._yearly_f(self._fished_by_month * effort[:, None])

    def mean_spawners(self, run: Trajectory, first: np.datetime64, years: int = 1) -> Array:
        """The mean spawners in each year from the month `first` (year × draw), in units of W∞."""
        return np.asarray(self._overlap(first, years, YEAR) @ run.spawners)

    @cached_property
    def _recruitment(self) -> FutureRecruitment:
        return FutureRecruitment(self.curve, self.elasticity, self._coming)

    def _fish(
        self, state: Survivorship, intervals: Array, effort: Array, recruits: Array
    ) -> _Month:
        """Fish the intervals of one month at this effort."""
        widths = np.diff(self._coming.states.design.time.breaks)[intervals]
        catch = np.zeros(len(effort))
        selected = np.zeros(len(effort))
        spawners = []
        for interval, width in zip(intervals, widths, strict=True):
            fished = self._fished[interval] * effort
            state, abundance = self._coming.step(state, fished, recruits)
            catch += (fished * abundance.stock * self.scales).sum(axis=0)
            selected += abundance.stock[0] * width / widths.sum()
            spawners.append(abundance.spawners)
        return _Month(state, catch, selected, spawners)

    @cached_property
    def _start(self) -> _Start:
        coming = self._coming
        ones = np.ones(len(self.f_today))
        state = coming.start()
        recruits = coming.recruits.copy()
        spawners, selected = np.zeros((2, len(self._fished), len(ones)))
        for interval in range(self._intervals[0][0]):
            self._recruitment.settle(recruits, interval, spawners)
            month = self._fish(state, np.array([interval]), ones, recruits)
            state = month.state
            selected[interval] = month.selected
            spawners[interval] = month.spawners[0]
        lately = self._overlap(self.first - _USUAL_YEARS * YEAR, 12 * _USUAL_YEARS, MONTH)
        by_month = (lately / lately.sum(axis=1, keepdims=True)) @ selected
        return _Start(state, recruits, spawners, by_month.reshape(-1, 12, len(ones)).mean(axis=0))

    @cached_property
    def _recording_errors(self) -> Array:
        """The error in each month's catch rate, as a factor."""
        values = self.curve.stock.states.scalars
        sd = MONTHLY_SD if self._past.fleet.yearly_landings else values["catch_sd"]
        size = 12 * self.years, len(self.f_today)
        return np.random.default_rng([self.seed, 2]).lognormal(0, sd, size)

    def _fish_months(
        self,
        state: Survivorship,
        numbers: range,
        rule: ControlRule,
        run: Trajectory,
        recruits: Array,
    ) -> Survivorship:
        """Fish these months, and write them into `run`."""
        usual = self._start.usual_stock
        for month_number in numbers:
            intervals = self._intervals[month_number]
            self._recruitment.settle(recruits, intervals[0], run.spawners)
            run.effort[month_number] = rule(month_number, run).effort
            month = self._fish(state, intervals, run.effort[month_number], recruits)
            state = month.state
            run.catch[month_number] = month.catch
            run.spawners[intervals] = month.spawners
            rate = month.selected / usual[month_number % 12] * self._recording_errors[month_number]
            run.catch_rate[month_number] = np.where(month.catch > 0, rate, np.nan)
        return state

    def _take_quota(
        self,
        allowance: Allowance,
        state: Survivorship,
        year: range,
        run: Trajectory,
        recruits: Array,
    ) -> Survivorship:
        """Fish a year at the effort that takes its quota.

        Effort over catch is nearly a line in effort, so the secant method finds it in a few trials.
        """
        quota = np.asarray(allowance.quota)
        last_effort = run.effort[year[0] - 1] if year[0] else np.ones(len(self.f_today))
        effort = np.minimum(last_effort, allowance.effort)
        last_per_catch = None
        for _ in range(_TRIALS):
            effort = np.maximum(effort, 1e-9)
            at_end = self._fish_months(state, year, steady(effort), run, recruits)
            per_catch = effort / (run.catch[year].sum(axis=0) + 1e-200)
            slope = 0.3 * per_catch / np.maximum(effort, 1)  # a guess, until two trials give it
            if last_per_catch is not None:
                change = effort - last_effort
                moved = np.abs(change) > 1e-6
                slope[moved] = ((per_catch - last_per_catch)[moved] / change[moved]).clip(0)
            last_effort = effort
            last_per_catch = per_catch
            # Solve effort / quota = intercept + slope × effort.
            intercept = np.maximum(per_catch - slope * effort, 0.1 * per_catch)
            effort = quota * intercept / np.maximum(1 - quota * slope, 1e-9)
            effort = np.minimum(effort, allowance.effort)
        return at_end

    def run(self, rule: ControlRule) -> Trajectory:
        """Follow the stock through the loop's years under a rule."""
        state, recruits, spawners, _ = self._start
        recruits = recruits.copy()
        shape = 12 * self.years, len(self.f_today)
        run = Trajectory(np.zeros(shape), np.zeros(shape), np.full(shape, np.nan), spawners.copy())
        for first in range(0, shape[0], 12):
            year = range(first, first + 12)
            allowance = rule(first, run)
            if allowance.quota is None:
                state = self._fish_months(state, year, rule, run, recruits)
            else:
                state = self._take_quota(allowance, state, year, run, recruits)
        return run
