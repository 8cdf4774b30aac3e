"""The options for next year and the rules for ten, each run through the closed loop."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property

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
        return float(np.median(self.limit.reference.target_f / self.limit.f_today))

    def _quota(self, of_year: Callable[[int, Trajectory], Array | float]) -> ControlRule:
        return rules.quota(of_year, MOST_EFFORT * max(1, self._to_target))

    def _steady_catch(self, catch: float) -> ControlRule:
        return self._quota(lambda year, run: catch)

    @cached_property
    def _runs(self) -> tuple[dict[str, Trajectory], dict[str, Trajectory]]:
        """Those of the options and of the rules. One that is both is run once."""
        limit = self.limit
        settings = self.settings
        todays = self._steady_catch(self.todays_catch)
        options = {
            "no fishing": rules.steady_effort(0.0),
            f"the target, {limit.reference.names[0]}": rules.steady_effort(self._to_target),
            "today's catch": todays,
        }
        options |= {
            f"a catch of {own:,g}": self._steady_catch(own) for own in settings.catch_options
        }
        options |= {
            f"effort × {own:g}": rules.steady_effort(own) for own in settings.effort_options
        }
        tried = {
            STEADY_EFFORT: rules.steady_effort(settings.steady_effort),
            STEADY_CATCH: self._steady_catch(settings.steady_catch)
            if settings.steady_catch
            else todays,
            CLOSING: rules.closing(settings.steady_effort, settings.close_at),
        }
        if self.advised:
            options[THE_LIMIT] = tried[THE_LIMIT] = self._quota(limit.of_year)
        for name, function in (settings.rules or {}).items():
            tried[name] = rules.users_rule(name, function, limit.estimate)
        each = list(dict.fromkeys([*options.values(), *tried.values()]))
        with ThreadPoolExecutor(available_cores()) as threads:
            runs = dict(zip(each, threads.map(limit.loop.run, each), strict=True))
        first, *rest = ((name, runs[rule]) for name, rule in options.items())
        return (
            dict([first, ("today's F", self.at_todays_f), *rest]),
            {name: runs[rule] for name, rule in tried.items()},
        )

    def _by_year(self, run: Trajectory) -> tuple[Array, Array, Array]:
        """The catch, F, and the spawners in the model's unit (year × draw)."""
        loop = self.limit.loop
        catch = run.catch.reshape(YEARS, 12, -1).sum(axis=1)
        return catch, loop.f(run.effort), loop.mean_spawners(run, loop.first, YEARS)

    def options(self) -> pd.DataFrame:
        """A row for each option and result, in the first year and in the last."""
        reference = self.limit.reference
        rows = []
        weighed = abundance.spawners_weighed(reference.curve.stock, self.limit.loop.scales[0])
        for name, run in self._runs[0].items():
            catch, f, spawners = self._by_year(run)
            for year in (0, YEARS - 1):
                status = spawners[year] / reference.threshold
                results = {"catch": catch[year], "F": f[year], "spawners": spawners[year] * weighed}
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

    def _scores(self, run: Trajectory) -> tuple[Array, Array, Array]:
        """By draw: the mean catch, its mean change between years over that, and the years of low
        spawners as a share.
        """
        catch, _, spawners = self._by_year(run)
        mean = np.maximum(catch.mean(axis=0), 1e-300)
        low = spawners < LOW * self.limit.reference.threshold
        return mean, np.abs(np.diff(catch, axis=0)).mean(axis=0) / mean, low.mean(axis=0)

    def rules(self) -> pd.DataFrame:
        """The interval is of the mean catch, and `over_steady_catch` a median of its ratio."""
        scores = {name: self._scores(run) for name, run in self._runs[1].items()}
        return pd.DataFrame(
            {
                "rule": name,
                **interval_row(mean, self.prob),
                "over_steady_catch": float(np.median(mean / scores[STEADY_CATCH][0])),
                "variation": float(np.median(variation)),
                "p_low": float(low.mean()),
            }
            for name, (mean, variation, low) in scores.items()
        )
