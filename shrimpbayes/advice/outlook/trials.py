"""The options for next year and the rules for ten, each run through the closed loop."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from shrimpbayes.advice.options import LimitOptions
from shrimpbayes.advice.outlook import rules
from shrimpbayes.advice.outlook.limit import YEARS, Limit
from shrimpbayes.biology.types import Array
from shrimpbayes.processes import available_cores
from shrimpbayes.results.intervals import interval_row
from shrimpbayes.stock.interface import ControlRule, Trajectory, abundance

#: Spawners under this share of their reference point are low.
LOW = 0.5
#: A quota is chased with at most this many times today's effort, or the target's if that is more.
MOST_EFFORT = 3.0
STEADY_EFFORT = "steady effort"
STEADY_CATCH = "steady catch"
THE_LIMIT = "the limit, set each year"
CLOSING = "closing the season"


class _Runs(NamedTuple):
    """The closed loop's runs, by name."""

    options: dict[str, Trajectory]
    rules: dict[str, Trajectory]


class _Scores(NamedTuple):
    """How a rule did over the years of the loop, by draw."""

    mean_catch: Array
    #: The mean change in the catch between years, over the mean catch.
    variation: Array
    #: The share of the years with low spawners.
    low_share: Array


@dataclass(frozen=True, eq=False)
class Trials:
    limit: Limit
    settings: LimitOptions
    todays_catch: float
    #: Whether a limit is given.
    advised: bool
    prob: float

    @cached_property
    def at_todays_f(self) -> Trajectory:
        return self.limit.at_f(self.limit.f_today)

    @cached_property
    def _to_target(self) -> float:
        """The median of the target F over today's."""
        return float(np.median(self.limit.reference.target_f / self.limit.f_today))

    def _quota(self, of_year: Callable[[int, Trajectory], Array | float]) -> ControlRule:
        return rules.quota(of_year, MOST_EFFORT * max(1, self._to_target))

    def _steady_catch(self, catch: float) -> ControlRule:
        return self._quota(lambda year, run: catch)

    @cached_property
    def _quota_of_todays_catch(self) -> ControlRule:
        return self._steady_catch(self.todays_catch)

    @cached_property
    def _quota_of_limit(self) -> ControlRule:
        return self._quota(self.limit.of_year)

    def _options_to_try(self) -> dict[str, ControlRule]:
        options = {
            "no fishing": rules.steady_effort(0.0),
            f"the target, {self.limit.reference.names[0]}": rules.steady_effort(self._to_target),
            "today's catch": self._quota_of_todays_catch,
        }
        for catch in self.settings.catch_options:
            options[f"a catch of {catch:,g}"] = self._steady_catch(catch)
        for factor in self.settings.effort_options:
            options[f"effort × {factor:g}"] = rules.steady_effort(factor)
        if self.advised:
            options[THE_LIMIT] = self._quota_of_limit
        return options

    def _rules_to_try(self) -> dict[str, ControlRule]:
        settings = self.settings
        fixed_quota = self._quota_of_todays_catch
        if settings.steady_catch:
            fixed_quota = self._steady_catch(settings.steady_catch)
        tried = {
            STEADY_EFFORT: rules.steady_effort(settings.steady_effort),
            STEADY_CATCH: fixed_quota,
            CLOSING: rules.closure_rule(settings.steady_effort, settings.close_at),
        }
        if self.advised:
            tried[THE_LIMIT] = self._quota_of_limit
        for name, function in (settings.rules or {}).items():
            tried[name] = rules.users_rule(name, function, self.limit.estimate)
        return tried

    @cached_property
    def _runs(self) -> _Runs:
        """Run every option and every rule. An option that is also a rule is run once."""
        options = self._options_to_try()
        tried = self._rules_to_try()
        distinct = list(dict.fromkeys([*options.values(), *tried.values()]))
        with ThreadPoolExecutor(available_cores()) as threads:
            runs = dict(zip(distinct, threads.map(self.limit.loop.run, distinct), strict=True))
        option_runs = [(name, runs[rule]) for name, rule in options.items()]
        option_runs.insert(1, ("today's F", self.at_todays_f))
        return _Runs(dict(option_runs), {name: runs[rule] for name, rule in tried.items()})

    def _by_year(self, run: Trajectory) -> tuple[Array, Array, Array]:
        """The catch, F, and the spawners in the model's unit (year × draw)."""
        loop = self.limit.loop
        catch = run.catch.reshape(YEARS, 12, -1).sum(axis=1)
        return catch, loop.f(run.effort), loop.mean_spawners(run, loop.first, YEARS)

    def options(self) -> pd.DataFrame:
        """A row for each option and result, in the first year and in the last."""
        reference = self.limit.reference
        rows = []
        to_weight = abundance.spawners_weighed(reference.curve.stock, self.limit.loop.scales[0])
        for name, run in self._runs.options.items():
            catch, f, spawners = self._by_year(run)
            for year in (0, YEARS - 1):
                status = spawners[year] / reference.threshold
                results = {
                    "catch": catch[year],
                    "F": f[year],
                    "spawners": spawners[year] * to_weight,
                }
                rows += [
                    {
                        "option": name,
                        "year": self.limit.year_label(year),
                        "result": result,
                        **interval_row(values, self.prob),
                        "p_overfishing": float(np.mean(f[year] > reference.target_f)),
                        "p_overfished": float(np.mean(status < 1)),
                        "p_low": float(np.mean(status < LOW)),
                    }
                    for result, values in results.items()
                ]
        return pd.DataFrame(rows)

    def _scores(self, run: Trajectory) -> _Scores:
        catch, _, spawners = self._by_year(run)
        mean = np.maximum(catch.mean(axis=0), 1e-300)
        low = spawners < LOW * self.limit.reference.threshold
        return _Scores(mean, np.abs(np.diff(catch, axis=0)).mean(axis=0) / mean, low.mean(axis=0))

    def rules(self) -> pd.DataFrame:
        """A row for each rule, with the interval of its mean catch.

        `over_steady_catch` is the median ratio of that catch to the fixed quota's.
        """
        scores = {name: self._scores(run) for name, run in self._runs.rules.items()}
        return pd.DataFrame(
            {
                "rule": name,
                **interval_row(mean, self.prob),
                "over_steady_catch": float(np.median(mean / scores[STEADY_CATCH].mean_catch)),
                "variation": float(np.median(variation)),
                "p_low": float(low.mean()),
            }
            for name, (mean, variation, low) in scores.items()
        )
