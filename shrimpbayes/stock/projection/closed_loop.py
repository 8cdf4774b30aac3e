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
from shrimpbayes.stock.projection.future import MONTHLY_SD, continued, future_of, usual_effort
from shrimpbayes.stock.projection.population import Population, Survivorship
from shrimpbayes.stock.projection.predictions import draw_scale
from shrimpbayes.stock.projection.several_fleets import combined_f, height_of
from shrimpbayes.stock.projection.stock_recruit import FutureRecruitment, StockRecruit
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.years import MONTH, YEAR

#: The years before the loop whose catch rates count as usual.
_USUAL_YEARS = 3
_TRIALS = 4


class Allowance(NamedTuple):
    """A month's effort, as a multiple of today's in that month.

    With a `quota`, at the start of a year, it is the most that may be used all year to take that.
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
    #: By interval of the whole calendar.
    spawners: Array


ControlRule = Callable[[int, Trajectory], Allowance]


def steady(effort: Array | float) -> ControlRule:
    return lambda number, run: Allowance(effort)


class _Month(NamedTuple):
    state: Survivorship
    catch: Array
    #: The mean of what the first fleet selects, and each interval's spawners.
    selected: Array
    spawners: list[Array]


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
        """Any months between the data and the loop have the usual effort."""
        start = min(self._past.years.after_data, self.first)
        future = future_of(self._past, np.arange(start, self.first + self.years * YEAR), sampled=1)
        ends = future.time.breaks[:-1], future.time.breaks[1:]
        efforts = [
            usual_effort(self._past, own).between(*ends) for own in self._past.fishing_fleets
        ]
        return continued(future, self.curve.stock, efforts, np.random.default_rng(self.seed))

    def _overlap(self, first: np.datetime64, count: int, length: np.timedelta64) -> Array:
        starts = first + np.arange(count) * length
        return history.overlap_of(self._coming.states.design, starts, length)

    @cached_property
    def _intervals(self) -> list[Array]:
        """Those of each month."""
        return [
            np.flatnonzero(row > 1e-6) for row in self._overlap(self.first, 12 * self.years, MONTH)
        ]

    @cached_property
    def scales(self) -> Array:
        """From the model's stock to the catches' unit (fleet × draw). A survey lands nothing."""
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
        """From each fleet's F summed over each month (month × fleet × draw), to year × draw."""
        values = self.curve.stock.states.scalars
        by_year = by_month.reshape(-1, 12, *by_month.shape[1:]).sum(axis=1)
        fleets = [
            (height_of(values, fleet) * by_year[:, index]).T
            for index, fleet in enumerate(self._past.fishing_fleets)
        ]
        return combined_f(self._past, values, fleets).T

    @cached_property
    def _fished(self) -> Array:
        """At today's effort (interval × fleet × draw), whose F is today's on average."""
        fished = self._coming.states.fished.T.copy()
        usual = self._yearly_f(np.array([fished[own].sum(axis=0) for own in self._intervals]))
        fished[self._intervals[0][0] :] *= self.f_today / np.maximum(usual.mean(axis=0), 1e-12)
        return np.asarray(fished)

    @cached_property
    def _fished_by_month(self) -> Array:
        return np.array([self._fished[own].sum(axis=0) for own in self._intervals])

    def f(self, effort: Array) -> Array:
        """By year and draw, for an effort by month and draw."""
        return self._yearly_f(self._fished_by_month * effort[:, None])

    def mean_spawners(self, run: Trajectory, first: np.datetime64, years: int = 1) -> Array:
        """In each year from a month (year × draw), in units of W∞."""
        return np.asarray(self._overlap(first, years, YEAR) @ run.spawners)

    @cached_property
    def _renewal(self) -> FutureRecruitment:
        return FutureRecruitment(self.curve, self.elasticity, self._coming)

    def _fish(
        self, state: Survivorship, intervals: Array, effort: Array, recruits: Array
    ) -> _Month:
        widths = np.diff(self._coming.states.design.time.breaks)[intervals]
        catch = np.zeros(len(effort))
        selected = np.zeros(len(effort))
        spawners = []
        for interval, width in zip(intervals, widths, strict=True):
            fished = self._fished[interval] * effort
            state, counted = self._coming.step(state, fished, recruits)
            catch += (fished * counted.stock * self.scales).sum(axis=0)
            selected += counted.stock[0] * width / widths.sum()
            spawners.append(counted.spawners)
        return _Month(state, catch, selected, spawners)

    @cached_property
    def _start(self) -> tuple[Survivorship, Array, Array, Array]:
        """The state, the recruits and the spawners so far, and each month's usual stock."""
        coming = self._coming
        ones = np.ones(len(self.f_today))
        state = coming.start()
        recruits = coming.recruits.copy()
        spawners, selected = np.zeros((2, len(self._fished), len(ones)))
        for interval in range(self._intervals[0][0]):
            self._renewal.settle(recruits, interval, spawners)
            month = self._fish(state, np.array([interval]), ones, recruits)
            state, selected[interval], (spawners[interval],) = month.state, *month[2:]
        lately = self._overlap(self.first - _USUAL_YEARS * YEAR, 12 * _USUAL_YEARS, MONTH)
        by_month = (lately / lately.sum(axis=1, keepdims=True)) @ selected
        return state, recruits, spawners, by_month.reshape(-1, 12, len(ones)).mean(axis=0)

    @cached_property
    def _recording(self) -> Array:
        """The error in each month's catch rate, as a factor."""
        values = self.curve.stock.states.scalars
        sd = MONTHLY_SD if self._past.fleet.yearly_landings else values["catch_sd"]
        size = 12 * self.years, len(self.f_today)
        return np.random.default_rng([self.seed, 2]).lognormal(0, sd, size)

    def _months(
        self,
        state: Survivorship,
        numbers: range,
        rule: ControlRule,
        run: Trajectory,
        recruits: Array,
    ) -> Survivorship:
        """Fish these months, and write them into `run`."""
        usual = self._start[3]
        for number in numbers:
            intervals = self._intervals[number]
            self._renewal.settle(recruits, intervals[0], run.spawners)
            run.effort[number] = rule(number, run).effort
            month = self._fish(state, intervals, run.effort[number], recruits)
            state = month.state
            run.catch[number] = month.catch
            run.spawners[intervals] = month.spawners
            rate = month.selected / usual[number % 12] * self._recording[number]
            run.catch_rate[number] = np.where(month.catch > 0, rate, np.nan)
        return state

    def _taking(
        self, order: Allowance, state: Survivorship, year: range, run: Trajectory, recruits: Array
    ) -> Survivorship:
        """Fish a year at the effort that takes its quota.

        Effort over catch is nearly a line in effort, so a few trials find it.
        """
        most = order.effort
        quota = np.asarray(order.quota)
        effort = np.minimum(
            run.effort[year[0] - 1] if year[0] else np.ones(len(self.f_today)), most
        )
        before = None
        for _ in range(_TRIALS):
            effort = np.maximum(effort, 1e-9)
            after = self._months(state, year, steady(effort), run, recruits)
            inverse = effort / (run.catch[year].sum(axis=0) + 1e-200)
            slope = 0.3 * inverse / np.maximum(effort, 1)
            if before:
                moved = np.abs(effort - before[0]) > 1e-6
                slope[moved] = ((inverse - before[1])[moved] / (effort - before[0])[moved]).clip(0)
            before = (effort, inverse)
            room = np.maximum(1 - quota * slope, 1e-9)
            effort = np.minimum(
                quota * np.maximum(inverse - slope * effort, 0.1 * inverse) / room, most
            )
        return after

    def run(self, rule: ControlRule) -> Trajectory:
        state, recruits, spawners, _ = self._start
        recruits = recruits.copy()
        shape = 12 * self.years, len(self.f_today)
        run = Trajectory(np.zeros(shape), np.zeros(shape), np.full(shape, np.nan), spawners.copy())
        for first in range(0, shape[0], 12):
            year = range(first, first + 12)
            order = rule(first, run)
            if order.quota is None:
                state = self._months(state, year, rule, run, recruits)
            else:
                state = self._taking(order, state, year, run, recruits)
        return run
