"""The full set of priors for the length model of one group of animals."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError, check_choice
from shrimpbayes.priors.distributions import Prior, parse_prior
from shrimpbayes.priors.natural_mortality import MortalityFormula, draw_below
from shrimpbayes.priors.presets import PRESETS

#: The priors that users may replace.
NAMES = ("Linf", "K", "C", "WP", "Z", "M", "L50")
#: Prior SD of each yearly harmonic of log recruitment.
WAVE_SD = (1.5, 1.0, 0.5, 0.3)


@dataclass(frozen=True)
class LengthPriors:
    """`named` holds every scalar's prior. M is among them unless it follows `formula`."""

    named: Mapping[str, Prior]
    formula: MortalityFormula | None

    def __getitem__(self, name: str) -> Prior:
        return self.named[name]

    @property
    def mortality_bounds(self) -> tuple[float, float]:
        return (0.0, np.inf) if self.formula else self["M"].support

    def describe(self) -> dict[str, Prior | MortalityFormula]:
        return {**self.named, **({"M": self.formula} if self.formula else {})}

    def draw(self, rng: np.random.Generator, size: int) -> dict[str, Array]:
        """Independent draws from the joint prior, in which Z lies above M."""
        draws = {name: prior.draw(rng, size) for name, prior in self.named.items()}
        while (over := draws["C"] > 1).any():
            draws["C"][over] = self["C"].draw(rng, over.sum())
        if self.formula:
            centre = self.formula.centre(draws["Linf"], draws["K"])
            draws["M"] = draw_below(rng, centre, self.formula.error, draws["Z"])
        else:
            draws["Z"], draws["M"] = draw_ordered(rng, self["Z"], self["M"], size)
        return draws


def draw_ordered(rng: np.random.Generator, z: Prior, m: Prior, size: int) -> tuple[Array, Array]:
    """Pairs of Z and M from their own priors, kept where Z is the larger."""
    zs, ms = z.draw(rng, 40 * size + 10_000), m.draw(rng, 40 * size + 10_000)
    possible = np.flatnonzero(zs > ms)
    if len(possible) < 0.001 * len(zs):
        raise InputError(
            f"Z must lie above M, but the priors Z {z} and M {m} leave almost no room for that. "
            "Raise Z's prior or lower M's; both are rates per year."
        )
    kept = np.resize(possible, size)
    return zs[kept], ms[kept]


def parse_priors(given: Mapping[str, object], allowed: tuple[str, ...] = NAMES) -> dict[str, Prior]:
    """The user's priors; an unknown name is an error."""
    if not isinstance(given, Mapping):
        raise InputError('Give priors by name, such as {"K": (0.8, 1.6)}.')
    for name in given:
        check_choice("prior", name, allowed)
    return {name: parse_prior(name, value) for name, value in given.items()}


def length_priors(
    *,
    largest: float,
    lower_quartile: float,
    preset: str,
    formula: MortalityFormula,
    given: Mapping[str, Prior],
    seasonal: bool,
    dome: bool,
    varying_growth: bool = False,
) -> LengthPriors:
    """The preset's priors, scaled to the animals' size, with the user's in their place."""

    def weak(median: float, spread: float, source: str) -> Prior:
        return Prior("lognormal", median, spread, source)

    sized = "weak, scaled to the largest animals"
    named = {
        # Wide, because heavy fishing leaves no animal near L∞, and a prior that ties L∞ to the
        # largest one then biases K and Z (de Barros et al. 2024).
        "Linf": weak(largest / 0.95, 0.3, "weak, centred on the 99.9% length over 0.95"),
        "K": PRESETS[preset].k,
        "C": Prior("uniform", 0, 1, "any strength of season"),
        "WP": Prior("uniform", 0, 1, "any time of year"),
        "Z": PRESETS[preset].z,
        "L50": weak(lower_quartile, 0.3, "weak, centred on the lower quartile of the lengths"),
        "selection_range": weak(0.1 * largest, 0.6, sized),
        "Linf_cv": weak(0.07, 0.4, "weak: variation in L∞ between animals"),
        "K_cv": weak(0.07, 0.5, "weak: variation in K between animals"),
        "precision": weak(500, 1.5, "weak: the most animals that one sample can be worth"),
        "patchiness": weak(0.12, 0.9, "weak: how far samples lean to small or large animals"),
        "recruitment_sd": weak(0.4, 0.5, "weak: departures of log recruitment from its pattern"),
    }
    if dome:
        named["dome_gap"] = weak(0.4 * largest, 0.5, sized)
        named["dome_range"] = weak(0.2 * largest, 0.5, sized)
    if varying_growth:
        named["cohort_cv"] = weak(0.1, 0.5, "weak: variation in K between cohorts")
    named |= given
    if not seasonal:
        named["C"] = Prior("fixed", 0, source="seasons are switched off")
    if named["C"].fixed and named["C"].a == 0:
        named["WP"] = Prior("fixed", 0, source="no meaning without seasons")
    if "M" in named:
        draw_ordered(np.random.default_rng(0), named["Z"], named["M"], 1)
    return LengthPriors(named, None if "M" in named else formula)
