"""One choice for a stock: the most yield that keeps enough spawners, and what it costs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from shrimpbayes.advice.by_sex import outputs
from shrimpbayes.advice.scenarios import NO_CHANGE, Scenario, more_effort, together
from shrimpbayes.biology.types import Array
from shrimpbayes.per_recruit.cohorts import PerRecruit, Regime, per_recruit
from shrimpbayes.per_recruit.inputs import Draws
from shrimpbayes.per_recruit.reference_points import Curves
from shrimpbayes.per_recruit.status import stock_curves, sum_of_sexes
from shrimpbayes.results.intervals import interval_row
from shrimpbayes.samples.effort import Effort

#: A scenario is safe if it keeps SPR over the limit with this probability.
SAFE = 0.8


@dataclass(frozen=True, eq=False)
class Choice:
    """A stock's scenarios, with the sexes' yield summed and the females' spawners counted."""

    sexes: list[Draws]
    today: Effort
    #: The first scenario is `NO_CHANGE`.
    changes: list[Scenario]
    prices: Mapping[float, float] | None
    spr_limit: float
    prob: float

    @property
    def aim(self) -> str:
        """The output that the choice maximises."""
        return "value" if self.prices else "yield"

    @cached_property
    def of_each_sex(self) -> list[PerRecruit]:
        """Each sex's results per recruit, by draw and scenario."""
        return [
            per_recruit(
                draws,
                [change.regime(draws["F"], self.today) for change in self.changes],
                self.prices,
            )
            for draws in self.sexes
        ]

    @cached_property
    def results(self) -> PerRecruit:
        return sum_of_sexes(self.sexes, self.of_each_sex)

    @cached_property
    def _unfished(self) -> Array:
        """The spawners per recruit without fishing (draw × 1)."""
        first = self.sexes[0]
        return per_recruit(first, [Regime(0 * first["F"], self.today)]).spawners

    @cached_property
    def curves(self) -> Curves:
        return stock_curves(self.sexes, self.today)

    @cached_property
    def ratios(self) -> dict[str, Array]:
        """Each output over today's, and SPR, by draw and scenario."""
        named = outputs(self.results, bool(self.prices))
        ratios = {
            name: values / values[:, :1] for name, values in named.items() if name != "biomass"
        }
        return ratios | {"SPR": self.results.spawners / self._unfished}

    @cached_property
    def p_above_limit(self) -> Array:
        return np.asarray(np.mean(self.ratios["SPR"] > self.spr_limit, axis=0))

    def best(self, among: Array) -> int | None:
        """The index of the scenario with the most yield or value, of those marked in `among`.

        Of scenarios that are alike but for rounding, the first is taken.
        """
        gains = np.where(among, np.median(self.ratios[self.aim], axis=0), -1)
        return int(np.argmax(gains > gains.max() - 1e-4)) if among.any() else None

    @cached_property
    def chosen(self) -> int | None:
        """The index of the best safe scenario."""
        return self.best(self.p_above_limit >= SAFE)

    def promising(self, among: Array) -> int:
        """The index of the best safe scenario in `among`, or else of that with most SPR."""
        best = self.best(among & (self.p_above_limit >= SAFE))
        if best is None:
            return int(np.argmax(np.where(among, np.median(self.ratios["SPR"], axis=0), -1)))
        return best

    def table(self, advised: bool) -> pd.DataFrame:
        """A row for each scenario and output."""
        return pd.DataFrame(
            {
                "kind": change.kind,
                "scenario": change.label,
                "output": name,
                **interval_row(values[:, index], self.prob),
                "p_above_limit": self.p_above_limit[index],
                "advised": advised and index == self.chosen,
            }
            for index, change in enumerate(self.changes)
            for name, values in self.ratios.items()
        )

    def safe_effort(self) -> float:
        """The most effort that is safe, as a multiple of today's, in whole percent."""
        first_sex = self.sexes[0]
        low, high = 0, 101  # the first is safe, and the second is taken not to be
        while high - low > 1:
            middle = (low + high) // 2
            spawners = per_recruit(
                first_sex, [Regime(middle / 100 * first_sex["F"], self.today)]
            ).spawners
            if np.mean(spawners / self._unfished > self.spr_limit) >= SAFE:
                low = middle
            else:
                high = middle
        return low / 100


def further(choice: Choice) -> list[Scenario]:
    """The scenarios that follow from the first ones.

    They are the least cut in effort that is safe, and each mesh together with the user's closures
    and with the most promising closure.
    """
    scenarios = []
    factor = choice.safe_effort()
    if factor < 1:
        scenarios.append(more_effort(factor))
    meshes = [change for change in choice.changes if change.kind == "L50"]
    closures = [change for change in choice.changes if change.effort is not None]
    pairs = [(closure, mesh) for mesh in meshes for closure in closures]
    combined = replace(choice, changes=[NO_CHANGE, *(together(*pair) for pair in pairs)])
    for mesh in meshes:
        with_this_mesh = np.array([False, *(pair[1] is mesh for pair in pairs)])
        scenarios.append(combined.changes[combined.promising(with_this_mesh)])
    return [*scenarios, *(together(*pair) for pair in pairs if pair[0].kind == "closed season")]
