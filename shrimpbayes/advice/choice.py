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
from shrimpbayes.per_recruit.status import stock_curves, summed
from shrimpbayes.results.intervals import interval, interval_row, percent, rounded
from shrimpbayes.results.judgement import Judgement
from shrimpbayes.samples.effort import Effort

#: A scenario is safe if it keeps SPR over the limit with this probability.
SAFE = 0.8


@dataclass(frozen=True, eq=False)
class Choice:
    """A stock's scenarios, with the sexes' yield summed and the females' spawners counted."""

    sexes: list[Draws]
    today: Effort
    #: The first is no change.
    changes: list[Scenario]
    prices: Mapping[float, float] | None
    spr_limit: float
    prob: float

    @property
    def aim(self) -> str:
        return "value" if self.prices else "yield"

    @cached_property
    def of_each_sex(self) -> list[PerRecruit]:
        """By draw and scenario."""
        return [
            per_recruit(own, [c.regime(own["F"], self.today) for c in self.changes], self.prices)
            for own in self.sexes
        ]

    @cached_property
    def results(self) -> PerRecruit:
        return summed(self.sexes, self.of_each_sex)

    @cached_property
    def _unfished(self) -> Array:
        """The spawners (draw × 1)."""
        first = self.sexes[0]
        return per_recruit(first, [Regime(0 * first["F"], self.today)]).spawners

    @cached_property
    def _curves(self) -> Curves:
        return stock_curves(self.sexes, self.today)

    @cached_property
    def _ratios(self) -> dict[str, Array]:
        """Over today's, and SPR."""
        named = outputs(self.results, bool(self.prices))
        ratios = {name: v / v[:, :1] for name, v in named.items() if name != "biomass"}
        return ratios | {"SPR": self.results.spawners / self._unfished}

    @cached_property
    def _p_above_limit(self) -> Array:
        return np.asarray(np.mean(self._ratios["SPR"] > self.spr_limit, axis=0))

    def _best(self, among: Array) -> int | None:
        """Of scenarios that are alike but for rounding, the first."""
        gains = np.where(among, np.median(self._ratios[self.aim], axis=0), -1)
        return int(np.argmax(gains > gains.max() - 1e-4)) if among.any() else None

    @cached_property
    def chosen(self) -> int | None:
        return self._best(self._p_above_limit >= SAFE)

    def promising(self, among: Array) -> int:
        """The best of these that is safe; or if none is, the nearest to safe."""
        best = self._best(among & (self._p_above_limit >= SAFE))
        if best is None:
            return int(np.argmax(np.where(among, np.median(self._ratios["SPR"], axis=0), -1)))
        return best

    def table(self, advised: bool) -> pd.DataFrame:
        """A row for each scenario and output."""
        return pd.DataFrame(
            {
                "kind": change.kind,
                "scenario": change.label,
                "output": name,
                **interval_row(values[:, index], self.prob),
                "p_above_limit": self._p_above_limit[index],
                "advised": advised and index == self.chosen,
            }
            for index, change in enumerate(self.changes)
            for name, values in self._ratios.items()
        )

    def _percent(self, values: Array) -> str:
        return f"{rounded(*interval(100 * values, self.prob))} percent"

    def _effect(self, gain: Array, spawners: Array) -> str:
        return (
            f"{self._percent(gain)} of today's {self.aim} and {self._percent(spawners)} of today's"
            " spawners"
        )

    def _effect_of(self, index: int) -> str:
        return self._effect(self._ratios[self.aim][:, index], self._ratios["spawners"][:, index])

    def safe_effort(self) -> float:
        """The most effort that is safe, as a multiple of today's, in whole percent."""
        first = self.sexes[0]
        low, high = 0, 101  # the first is safe, and the second is taken not to be
        while high - low > 1:
            middle = (low + high) // 2
            left = per_recruit(first, [Regime(middle / 100 * first["F"], self.today)]).spawners
            if np.mean(left / self._unfished > self.spr_limit) >= SAFE:
                low = middle
            else:
                high = middle
        return low / 100

    def _effort_alone(self) -> list[str]:
        """The safe cut in effort, where something else is advised."""
        cuts = np.array([change.kind == "effort" for change in self.changes])
        cut = self._best(cuts & (self._p_above_limit >= SAFE))
        if cut is None or cut == self.chosen or self._p_above_limit[0] >= SAFE:
            return []
        return [
            f"To keep the limit by effort alone, {self.changes[cut].action}, which gives"
            f" {self._effect_of(cut)}."
        ]

    def _status(self) -> str:
        first = self.sexes[0]
        past = [
            percent(float(np.mean(first["F"] > point * first["M"])))
            for point in (self._curves.f_01(), self._curves.f_max())
        ]
        return (
            f"Today the spawners are {self._percent(self._ratios['SPR'][:, 0])} of what they would"
            " be unfished (the spawning potential ratio, SPR), and the probability that this is"
            " over"
            f" the limit is {percent(self._p_above_limit[0])}. The probability that effort is past"
            f" F0.1, beyond which more adds little yield, is {past[0]}; and past Fmax, beyond which"
            f" it lowers yield, {past[1]}."
        )

    def _cost(self, chosen: int) -> list[str]:
        """What the limit costs, against the scenario that gives most without it."""
        most = self._best(np.ones(len(self.changes), bool))
        if most is None or most in (chosen, 0):
            return []
        return [
            f'"{self.changes[most].label}" would give more {self.aim},'
            f" {self._percent(self._ratios[self.aim][:, most])} of"
            " today's, but the probability that it keeps the limit is"
            f" {percent(self._p_above_limit[most])}."
        ]

    def sentences(self, judgement: Judgement) -> list[str]:
        """The advice first, and then its grounds."""
        rule = (
            f"keep the spawners over {self.spr_limit * 100:g}% of the unfished with a probability"
            f" of {SAFE:.0%}"
        )
        tried = f"the {len(self.changes)} scenarios tried"
        assert self.chosen is not None  # some cut in effort is always safe
        lines = [f"{judgement.conditional(self.changes[self.chosen].action)}."]
        grounds = f"Of {tried}, it has the most {self.aim} among those that {rule} or more."
        lines.append(
            f"That gives {self._effect_of(self.chosen)}. {grounds}" if self.chosen else grounds
        )
        lines += self._cost(self.chosen)
        return [*lines, *self._effort_alone(), self._status()]


def further(choice: Choice) -> list[Scenario]:
    """The scenarios that follow from the first ones: the least cut in effort that is safe; and
    with each mesh the user's closures, and the best of the others.
    """
    found = []
    if (factor := choice.safe_effort()) < 1:
        found.append(more_effort(factor))
    meshes = [change for change in choice.changes if change.kind == "L50"]
    closures = [change for change in choice.changes if change.effort is not None]
    pairs = [(closure, mesh) for mesh in meshes for closure in closures]
    both = replace(choice, changes=[NO_CHANGE, *(together(*pair) for pair in pairs)])
    for mesh in meshes:
        own = np.array([False, *(pair[1] is mesh for pair in pairs)])
        found.append(both.changes[both.promising(own)])
    return [*found, *(together(*pair) for pair in pairs if pair[0].kind == "closed season")]
