"""Next year's limit, and the assessments that would set it in the years after."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shrimpbayes.advice.outlook.reference import Reference
from shrimpbayes.advice.outlook.rules import steady_effort
from shrimpbayes.biology.types import Array
from shrimpbayes.stock.interface import YEAR, ClosedLoop, Trajectory, recorded_months

#: The years of the closed loop.
YEARS = 10
#: The correlation of one assessment's error with the next one's.
_ERRORS_PERSIST = 0.5


@dataclass(frozen=True, eq=False)
class Limit:
    """The catch limit: a quantile of the catch at the target F, lowered for few spawners."""

    reference: Reference
    #: The last whole year of catches, and draws of F in it.
    year: str
    f_today: Array
    risk: float
    #: The spawners under which the limit is lowered, as a multiple of their reference point.
    trigger: float

    @cached_property
    def place(self) -> int:
        """The index of `year` among the fit's whole years."""
        return self.reference.design.years.labels.index(self.year)

    @cached_property
    def delay(self) -> int:
        """The years from `year` to the first that has no catches yet."""
        design = self.reference.design
        assert design.fleet.catches is not None
        since = recorded_months(design.fleet.catches)[1] - design.years.starts[self.place]
        return int(np.ceil(since / YEAR))

    @cached_property
    def loop(self) -> ClosedLoop:
        reference = self.reference
        first = reference.design.years.starts[self.place] + self.delay * YEAR
        return ClosedLoop(
            reference.curve, reference.elasticity, self.f_today, first, YEARS, reference.seed
        )

    def year_label(self, year: int) -> str:
        """The calendar name of a year of the loop, which counts from zero."""
        return self.reference.design.years.label(self.loop.first + year * YEAR)

    @cached_property
    def f_at_todays_effort(self) -> Array:
        return self.loop.f(np.ones((12 * YEARS, len(self.f_today))))

    def at_f(self, f: Array) -> Trajectory:
        """The closed loop's run at this F in every year."""
        return self.loop.run(steady_effort(f / np.maximum(self.f_at_todays_effort, 1e-12)))

    @cached_property
    def at_target(self) -> Trajectory:
        return self.at_f(self.reference.target_f)

    @cached_property
    def status(self) -> float:
        """The median of the spawners over their reference point."""
        return float(np.median(self.reference.spawners[self.place] / self.reference.threshold))

    def lowering(self, status: Array | float) -> Array:
        """The factor on the limit: one, but falling in proportion to spawners below the trigger."""
        return np.asarray(np.minimum(status / max(self.trigger, 1e-9), 1))

    @cached_property
    def before_lowering(self) -> float:
        return float(np.quantile(self.at_target.catch[:12].sum(axis=0), self.risk))

    @property
    def catch(self) -> float:
        return float(self.before_lowering * self.lowering(self.status))

    @property
    def effort(self) -> float:
        """The limit on effort, as a multiple of today's."""
        to_target = self.reference.target_f / np.maximum(self.f_at_todays_effort[0], 1e-12)
        return float(np.quantile(to_target, self.risk) * self.lowering(self.status))

    def _true_change(self, year: int, run: Trajectory) -> Array:
        """The spawners in the last year that a later assessment would see, over those in
        `self.year`.
        """
        today = self.loop.first - self.delay * YEAR
        later = self.loop.mean_spawners(run, today + year * YEAR)[0]
        now = self.loop.mean_spawners(run, today)[0]
        return np.asarray(np.maximum(later / now, 1e-12))

    @cached_property
    def _errors(self) -> Array:
        """The errors of later assessments in the spawners' trend, as factors (year × draw).

        Their logs are AR(1), with the SD of this fit's error in the trend.
        """
        spawners = self.reference.spawners
        sd = np.log(spawners[self.place] / spawners.mean(axis=0)).std()
        innovations = np.random.default_rng([self.reference.seed, 5]).normal(
            0, sd, (YEARS, len(self.f_today))
        )
        logs = np.zeros(innovations.shape)
        for year in range(1, YEARS):
            logs[year] = (
                _ERRORS_PERSIST * logs[year - 1]
                + np.sqrt(1 - _ERRORS_PERSIST**2) * innovations[year]
            )
        return np.exp(logs)

    def estimate(self, year: int, run: Trajectory) -> Array:
        """The spawners over their reference point, as that year's assessment would have them.

        It starts from our median in every draw, and so keeps our own error in the stock's level.
        """
        return np.asarray(self.status * self._true_change(year, run) * self._errors[year])

    @cached_property
    def _foresight(self) -> float:
        """The slope of a year's log catch at the target on the log spawners last seen."""
        catches = np.log(self.at_target.catch.reshape(YEARS, 12, -1).sum(axis=1) + 1e-300)
        log_spawners = np.log([self._true_change(year, self.at_target) for year in range(YEARS)])
        catches = catches - catches.mean(axis=0)
        log_spawners = log_spawners - log_spawners.mean(axis=0)
        slopes = (catches * log_spawners).sum(axis=0) / np.maximum(
            (log_spawners**2).sum(axis=0), 1e-12
        )
        return float(np.clip(np.median(slopes), 0, 1))

    def of_year(self, year: int, run: Trajectory) -> Array:
        """The limit that the same rule would set in a year of the loop."""
        estimate = self.estimate(year, run)
        expected = self.before_lowering * (estimate / self.status) ** self._foresight
        return np.asarray(expected * self.lowering(estimate))
