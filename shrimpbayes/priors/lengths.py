"""The full set of priors for the length model of one group of animals."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from shrimpbayes.biology.types import Array, Number
from shrimpbayes.errors import InputError, check_choice
from shrimpbayes.priors.distributions import Prior, parse_prior
from shrimpbayes.priors.natural_mortality import MortalityFormula, draw_below
from shrimpbayes.sources import SURVEY_PRIORS

#: The priors that users may replace.
NAMES = ("Linf", "K", "C", "WP", "Z", "M", "L50")
USER_NAMES = (*NAMES, "M_m", "male_Linf", "male_K", *sorted(SURVEY_PRIORS), "misfit")
#: The priors that depend on other values, each after those that it depends on.
TIED = ("K", "male_Linf", "male_K")
#: The correlation of the sexes' log K between the stocks of one species, in SeaLifeBase.
SEXES_ALIKE = 0.8
#: Where priors are cut off. Cohorts that varied more would often overtake one another.
MOST = {"C": 1.0, "cohort_cv": 0.3}
#: Prior SD of each yearly harmonic of log recruitment, by the broods a year that the user states.
WAVE_SD = {None: (1.7, 1.0, 0.5, 0.3), 1: (2.2, 0.3, 0.1, 0.05), 2: (0.8, 1.0, 0.4, 0.3)}


@dataclass(frozen=True)
class LengthPriors:
    """The priors of one group. `named` has each scalar's, and M's unless it follows `empirical`."""

    named: Mapping[str, Prior]
    empirical: MortalityFormula
    #: The slope of log K on log L∞, and the L∞ at which K's prior is as `named` has it.
    tie: tuple[float, float] = (0.0, 1.0)
    broods: int | None = None
    male_tie: float = 1.0
    #: The slopes of the males' log L∞ and log K on the females', each about its prior's centre.
    links: tuple[float, float] = (0.0, 0.0)

    def with_males(self, males: "LengthPriors", from_user: Collection[str] = ()) -> "LengthPriors":
        """The priors of a fit of both sexes: these for the females, with the males' growth added.

        Two independent priors would count one guess twice. So the males' move with the females',
        and stay as wide as they were, unless they are among those `from_user`.
        """
        named = dict(self.named)
        links = []
        for name in ("Linf", "K"):
            prior = males[name]
            linked = name not in from_user and f"male_{name}" not in from_user
            links.append(SEXES_ALIKE * prior.b / self[name].b if linked else 0.0)
            if linked:
                source = f"{prior.source}; moves with the females'"
                prior = replace(prior, b=prior.b * (1 - SEXES_ALIKE**2) ** 0.5, source=source)
            named[f"male_{name}"] = prior
        return replace(self, named=named, male_tie=males.tie[1], links=(links[0], links[1]))

    def factor(self, name: str, values: Mapping[str, Number]) -> Number:
        """What the prior of K or of the males' growth is multiplied by, at these other values."""
        if name == "K":
            return (values["Linf"] / self.tie[1]) ** self.tie[0]
        if name == "male_Linf":
            return (values["Linf"] / self.centres[0]) ** self.links[0]
        if name == "male_K":
            faster = values["K"] / self.factor("K", values) / self.centres[1]
            return (values["male_Linf"] / self.male_tie) ** self.tie[0] * faster ** self.links[1]
        return 1.0

    @property
    def centres(self) -> tuple[float, float]:
        return float(self["Linf"].quantile(0.5)), float(self["K"].quantile(0.5))

    @property
    def of_males(self) -> "LengthPriors":
        growth = {"Linf": self["male_Linf"], "K": self["male_K"]}
        return replace(self, named={**self.named, **growth})

    @property
    def formula(self) -> MortalityFormula | None:
        """M's prior, unless the user gave one."""
        return None if "M" in self.named else self.empirical

    @property
    def wave_sd(self) -> tuple[float, ...]:
        return WAVE_SD[self.broods]

    def __getitem__(self, name: str) -> Prior:
        return self.named[name]

    @property
    def mortality_bounds(self) -> tuple[float, float]:
        return (0.0, np.inf) if self.formula else self["M"].support

    def m_factor_at(self, share: float) -> float:
        """A quantile of M's prior over its median."""
        prior = Prior("lognormal", 1, self.formula.error) if self.formula else self["M"]
        return float(prior.quantile(share) / prior.quantile(0.5))

    def m_times(self, factor: float) -> "LengthPriors":
        if self.formula:
            return replace(self, empirical=replace(self.formula, factor=factor))
        return replace(self, named={**self.named, "M": self["M"].times(factor)})

    def m_centred_on(self, share: float) -> "LengthPriors":
        return self.m_times(self.m_factor_at(share))

    def describe(self) -> dict[str, Prior | MortalityFormula]:
        return {**self.named, **({"M": self.formula} if self.formula else {})}

    def draw(self, rng: np.random.Generator, size: int) -> dict[str, Array]:
        """Independent draws from the joint prior, in which Z lies above M."""
        draws = {name: prior.draw(rng, size) for name, prior in self.named.items()}
        for name in (name for name in TIED if name in draws):
            draws[name] = draws[name] * self.factor(name, draws)
        for name in MOST.keys() & draws.keys():
            while (over := draws[name] > MOST[name]).any():
                draws[name][over] = self[name].draw(rng, over.sum())
        if self.formula:
            centre = self.formula.centre(draws["Linf"], draws["K"])
            draws["M"] = draw_below(rng, centre, self.formula.error, draws["Z"])
        else:
            draws["Z"], draws["M"] = draw_ordered(rng, self["Z"], self["M"], size)
        return draws


def draw_ordered(rng: np.random.Generator, z: Prior, m: Prior, size: int) -> tuple[Array, Array]:
    """Pairs of Z and M from their own priors, kept where Z is the larger."""
    zs = z.draw(rng, 40 * size + 10_000)
    ms = m.draw(rng, 40 * size + 10_000)
    possible = np.flatnonzero(zs > ms)
    if len(possible) < 0.001 * len(zs):
        raise InputError(
            f"Z must lie above M, but the priors Z {z} and M {m} leave almost no room for that. "
            "Raise Z's prior or lower M's; both are rates per year."
        )
    picks = np.resize(possible, size)
    return zs[picks], ms[picks]


def parse_priors(
    typed: Mapping[str, object], allowed: tuple[str, ...] = USER_NAMES
) -> dict[str, Prior]:
    """The user's priors; an unknown name is an error."""
    if not isinstance(typed, Mapping):
        raise InputError('Give priors by name, such as {"K": (0.8, 1.6)}.')
    for name in typed:
        check_choice("prior", name, allowed)
    return {name: parse_prior(name, value) for name, value in typed.items()}
