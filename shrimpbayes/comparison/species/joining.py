"""Joining saved fits as one species: refitting those whose draws cannot carry it, and the
results.
"""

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
from shrimpbayes.results.intervals import interval_row, percent
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.results.record import is_users_run
from shrimpbayes.sampling.threads import workers
from shrimpbayes.stock.assess import fit_again
from shrimpbayes.wording import listed

#: The fewest effective draws with which a stock's reweighing is trusted.
FEWEST = 100
_SOURCE = "the species' other stocks"


@dataclass(frozen=True, eq=False)
class Species:
    members: list[Member]
    joined: Joined
    spread: Mapping[str, Prior]
    refitted: list[str]
    #: Published estimates for another sex.
    others: list[Member]

    def with_m_moved(self, share: float, seed: int) -> "Species":
        """Joined again, with each prior for M centred on this quantile of itself."""
        members = [
            replace(member, own=replace(member.own, priors=member.own.priors.m_centred_on(share)))
            for member in self.members
        ]
        with workers() as pool:
            joined = join(members, self.spread, len(self.joined.means), seed, pool)
        return replace(self, members=members, joined=joined)

    def _means(self) -> Array:
        """With the allowance for the model's error that all the stocks have, once."""
        least = min(float(member.allowance.std()) for member in self.members)
        rng = np.random.default_rng(1)
        allowance = rng.normal(0, max(least, LINF_MISFIT), len(self.joined.means))
        return with_allowance(self.joined.means, allowance)

    def _new_stock(self) -> dict[str, Array]:
        rng = np.random.default_rng(0)
        return from_traits(rng.normal(self._means(), self.joined.spreads))

    def priors(self, millimetres: float = 1.0) -> dict[str, Prior]:
        """For a further stock. Its males differ from its females as those of these stocks do."""
        values = self._new_stock()
        rng = np.random.default_rng(0)
        both = [
            pair
            for pair in zip(self.members, self.joined.rows, strict=True)
            if len(pair[0].groups) > 1
        ]
        for name in ("Linf", "K") if both else ():
            ratios = [
                (m.fit.record.values(name, m.groups[1]) / m.fit.record.values(name, m.groups[0]))[
                    rows
                ]
                for m, rows in both
            ]
            values[f"male_{name}"] = values[name] * rng.choice(
                np.concatenate(ratios), len(values[name])
            )
        return {
            name: soft_range(
                *np.quantile(
                    drawn / (millimetres if name.endswith("Linf") else 1), [0.05, 0.95]
                ).tolist(),
                source=_SOURCE,
            )  # type: ignore[misc]
            for name, drawn in values.items()
        }

    def table(self, prob: float) -> pd.DataFrame:
        """The species' own values, the spread between its stocks, and the prior of a
        further one.
        """
        rows = [
            {"parameter": name, "of": "the species", **interval_row(v, prob)}
            for name, v in from_traits(self._means()).items()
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
        """Each stock's traits as joined, and the share of the published estimates that are
        lower.
        """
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

    def warnings(self) -> list[str]:
        found = []
        for member, belongs, effective in zip(
            self.members, self.joined.belongs, self.joined.effective, strict=True
        ):
            if belongs < 0.5:
                found.append(
                    f"{member.name} is not like the others in growth or M (the probability that it"
                    f" belongs is {percent(belongs)}), so it mostly keeps its own estimates. Check"
                    " its species and units."
                )
            if effective < FEWEST:
                found.append(
                    f"Only about {effective:.0f} of the draws of {member.name} suit the species,"
                    " so its interval is rough. Fit it again with more --draws."
                )
        if self.joined.effective_species < FEWEST:
            found.append(
                "The species' own values rest on few draws, so all intervals are rough. The"
                " stocks may be of two kinds."
            )
        if doubted := [m.name for m in self.members if judgement_of(m.fit.record).faults(m.groups)]:
            found.append(
                "The species' values, and so every joined result, rest partly on"
                f" {listed(doubted)}, of which there is no verdict. Compare the result without"
                " them."
            )
        return found

    def notes(self) -> list[str]:
        knowing = [member.name for member in self.members if member.knows_m]
        notes = [
            f"The species' M is informed by the catches of {listed(knowing)}, and by every stock's"
            " Z."
            if knowing
            else "No stock has effort or a survey that tells M from F, so the species' M is its"
            " prior, cut off at the stocks' Z."
        ]
        if self.others:
            notes.append(
                "These are of another sex than those joined, so their growth is the paper's own:"
                f" {listed(member.name for member in self.others)}. Their error in M follows that"
                " of their stock's other sex, if it has one."
            )
        if self.refitted:
            notes.append(
                "Fitted again, as too few of their draws suited the species:"
                f" {listed(self.refitted)}."
            )
        return notes


def _refitted(member: Member, species: Species) -> Member:
    """With the species' values as a wide prior, which the join then takes out again."""
    wide = {
        name: replace(prior, b=1.3 * prior.b)
        for name, prior in species.priors(member.own.millimetres).items()
    }
    if len(member.groups) == 1:
        wide = {name: wide[name] for name in TRAITS}
    fit = fit_again(member.fit, wide)
    return replace(members_of(member.of_fit, fit)[0], own=member.own)


def one_species(
    fits: Mapping[str, Fit], spread: Mapping[str, Any] | None, size: int, seed: int
) -> Species:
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
    members = [_refitted(member, species) if member in thin else member for member in members]
    with workers() as pool:
        joined = join(members, spreads, size, seed, pool)
    return Species(members, joined, spreads, [member.name for member in thin], others)
