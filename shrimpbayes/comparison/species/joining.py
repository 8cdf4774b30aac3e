"""Joining saved fits as one species, with a refit of any that has too few suitable draws."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtr

from shrimpbayes.biology.growth import LINF_MISFIT
from shrimpbayes.biology.types import Array
from shrimpbayes.comparison.species.hierarchy import SPREADS, Joined, join
from shrimpbayes.comparison.species.members import (
    TRAITS,
    Member,
    check_alike,
    from_traits,
    members_of,
    of_one_sex,
    with_allowance,
)
from shrimpbayes.errors import check_between
from shrimpbayes.priors.distributions import TAIL_DEGREES, Prior, soft_range
from shrimpbayes.priors.from_species import FURTHER_STOCK
from shrimpbayes.priors.lengths import parse_priors
from shrimpbayes.priors.species import find_taxon, tie_slope
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import interval_row
from shrimpbayes.results.record import is_users_run
from shrimpbayes.sampling.threads import workers
from shrimpbayes.stock.assess import fit_again

#: The fewest effective draws with which a stock's reweighing is trusted.
FEWEST = 100
_SOURCE = "the species' other stocks"


def _with_m_centred_on(member: Member, share: float) -> Member:
    original = member.original_priors
    moved = replace(original, priors=original.priors.m_centred_on(share))
    return replace(member, original_priors=moved)


@dataclass(frozen=True, eq=False)
class Species:
    members: list[Member]
    joined: Joined
    spread: Mapping[str, Prior]
    refitted: list[str]
    #: Published estimates for another sex.
    others: list[Member]

    def with_m_moved(self, share: float, seed: int) -> "Species":
        """The species joined again, with each prior for M centred on this quantile of itself."""
        members = [_with_m_centred_on(member, share) for member in self.members]
        with workers() as pool:
            joined = join(members, self.spread, len(self.joined.means), seed, pool)
        return replace(self, members=members, joined=joined)

    def _means(self) -> Array:
        """Draws of the species' means, with one allowance for the model's error put back.

        All the stocks share that error, so the least of their allowances is added once.
        """
        least = min(float(member.allowance.std()) for member in self.members)
        rng = np.random.default_rng(1)
        allowance = rng.normal(0, max(least, LINF_MISFIT), len(self.joined.means))
        return with_allowance(self.joined.means, allowance)

    def _new_stock(self) -> dict[str, Array]:
        """Draws of L∞ in mm, K and M for a further stock of the species."""
        rng = np.random.default_rng(0)
        return from_traits(rng.normal(self._means(), self.joined.spreads))

    def _male_ratios(self, name: str) -> list[Array]:
        """The males' L∞ or K over the females', in each stock that has both sexes."""
        ratios = []
        for member, rows in zip(self.members, self.joined.rows, strict=True):
            if len(member.groups) > 1:
                females = member.fit.record.values(name, member.groups[0])
                males = member.fit.record.values(name, member.groups[1])
                ratios.append((males / females)[rows])
        return ratios

    def priors(self, millimetres: float = 1.0) -> dict[str, Prior]:
        """The priors for a further stock, whose sexes differ as those of these stocks do."""
        values = self._new_stock()
        rng = np.random.default_rng(0)
        for name in ("Linf", "K"):
            if ratios := self._male_ratios(name):
                drawn_ratios = rng.choice(np.concatenate(ratios), len(values[name]))
                values[f"male_{name}"] = values[name] * drawn_ratios
        priors = {}
        for name, drawn in values.items():
            unit = millimetres if name.endswith("Linf") else 1
            low, high = np.quantile(drawn / unit, [0.05, 0.95]).tolist()
            priors[name] = soft_range(low, high, source=_SOURCE)
        return priors

    def table(self, prob: float) -> pd.DataFrame:
        """The species' values, the SDs between its stocks, and the priors of a further stock."""
        rows = [
            {"parameter": name, "of": "the species", **interval_row(values, prob)}
            for name, values in from_traits(self._means()).items()
        ]
        for name, values in zip(TRAITS, self.joined.spreads.T, strict=True):
            rows.append(
                {
                    "parameter": name,
                    "of": "SD of the log between stocks",
                    **interval_row(values, prob),
                }
            )
        for name, prior in self.priors().items():
            median, lower, upper = prior.quantile(np.array([0.5, (1 - prob) / 2, (1 + prob) / 2]))
            rows.append(
                {
                    "parameter": name,
                    "of": FURTHER_STOCK,
                    "median": median,
                    "lower": lower,
                    "upper": upper,
                    "prob": prob,
                }
            )
        return pd.DataFrame(rows).assign(measure=self.members[0].fit.settings["measure"], unit="mm")

    def stocks(self, prob: float) -> pd.DataFrame:
        """Each stock's traits as joined, and the share of published estimates that are lower."""
        rows = []
        for index, member in enumerate(self.members):
            traits = with_allowance(member.traits, member.allowance)
            values = from_traits(traits[self.joined.rows[index]])
            settings = member.fit.settings
            below = dict.fromkeys(TRAITS, np.nan)
            if settings.get("species"):
                linf, k = find_taxon(settings["species"]).growth(
                    member.sex, settings["measure"], "mm"
                )
                at_usual_linf = values["K"] * (linf.a / values["Linf"]) ** tie_slope()
                for name, prior, drawn in (("Linf", linf, values["Linf"]), ("K", k, at_usual_linf)):
                    below[name] = float(
                        stdtr(TAIL_DEGREES, np.log(np.median(drawn) / prior.a) / prior.b)
                    )
            for name, drawn in values.items():
                rows.append(
                    {"stock": member.name, "parameter": name, **interval_row(drawn, prob)}
                    | {
                        "p_published_lower": below[name],
                        "p_belongs": self.joined.belongs[index],
                        "ess": self.joined.effective[index],
                    }
                )
        return pd.DataFrame(rows)


def _refit_member(member: Member, species: Species) -> Member:
    """The member fitted again under a wide prior from the species, which the join divides out."""
    wide = {
        name: replace(prior, b=1.3 * prior.b)
        for name, prior in species.priors(member.original_priors.millimetres).items()
    }
    if len(member.groups) == 1:
        wide = {name: wide[name] for name in TRAITS}
    fit = fit_again(member.fit, wide)
    return replace(members_of(member.of_fit, fit)[0], original_priors=member.original_priors)


def one_species(
    fits: Mapping[str, Fit], spread: Mapping[str, Any] | None, size: int, seed: int
) -> Species:
    """Join the fits' stocks, and again after refitting any whose draws do not suit the species."""
    spreads = SPREADS | parse_priors(spread or {}, TRAITS)
    for trait, prior in spreads.items():
        check_between(
            f"The spread of {trait}, an SD of its log,", float(prior.quantile(0.5)), 0.005, 2
        )
    members = [member for name, fit in fits.items() for member in members_of(name, fit)]
    members, others = of_one_sex(members)
    check_alike(members)
    with workers() as pool:
        species = Species(members, join(members, spreads, size, seed, pool), spreads, [], others)
    thin = [
        member
        for member, effective in zip(members, species.joined.effective, strict=True)
        if effective < FEWEST
        and len(member.fit.groups) == len(member.groups)
        and member.fit.record.details.samples
        and not is_users_run(member.fit.record)
    ]
    if not thin:
        return species
    members = [_refit_member(member, species) if member in thin else member for member in members]
    with workers() as pool:
        joined = join(members, spreads, size, seed, pool)
    return Species(members, joined, spreads, [member.name for member in thin], others)
