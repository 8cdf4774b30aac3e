"""What each stock's saved fit brings to its species: its draws, and the prior behind them.

The hierarchy is on three traits of the first sex: log L∞ in mm; log K, less its usual dependence on
L∞; and log M, less its usual dependence on both. Every density here is of those logs.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr

from shrimpbayes.biology.growth import RIDGE_SLOPE
from shrimpbayes.biology.mortality import PAULY_SLOPES
from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import MILLIMETRES
from shrimpbayes.errors import InputError
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.priors.lengths import LengthPriors, draw_ordered
from shrimpbayes.priors.natural_mortality import MortalityFormula, draw_below
from shrimpbayes.priors.species import find_taxon, tie_slope
from shrimpbayes.results.details import GrowthPriors, PublishedDetails, StockDetails
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.learning import can_split_z
from shrimpbayes.samples.lengths import POOLED, label_sex
from shrimpbayes.wording import listed

TRAITS = ("Linf", "K", "M")


def _to_traits_matrix() -> Array:
    """The matrix that takes the logs of L∞, K and M to the traits. Its determinant is one."""
    return np.array([[1, 0, 0], [-tie_slope(), 1, 0], [*np.negative(PAULY_SLOPES), 1]])


def from_traits_matrix() -> Array:
    """The matrix that takes the traits to the logs of L∞, K and M."""
    return np.linalg.inv(_to_traits_matrix())


def as_traits(linf_mm: Array, k: Array, m: Array) -> Array:
    return np.asarray(np.log(np.column_stack([linf_mm, k, m])) @ _to_traits_matrix().T)


def from_traits(traits: Array) -> dict[str, Array]:
    """L∞ in mm, K and M."""
    return dict(zip(TRAITS, np.exp(from_traits_matrix() @ traits.T), strict=True))


def with_allowance(traits: Array, allowance: Array) -> Array:
    """Traits whose log L∞ is greater by `allowance`, along the ridge with K, at the same M."""
    return np.asarray(traits + np.outer(allowance, _to_traits_matrix() @ [1, RIDGE_SLOPE, 0]))


@dataclass(frozen=True)
class TraitPriors:
    """A fit's priors for the traits."""

    priors: LengthPriors
    #: The millimetres in the fit's unit of length.
    millimetres: float

    def users_prior(self, trait: str) -> Prior | None:
        """The prior for a trait, if the user gave it."""
        prior = self.priors.named.get(trait)
        return prior if prior and prior.source == Prior.source else None

    def log_densities(self, traits: Array, z: Array | None = None) -> Array:
        """The log prior density, by draw and trait.

        With `z`, the formula's prior for M is cut off there, as in the fit.
        """
        values = from_traits(traits)
        formula = self.priors.formula
        values["Linf"] = values["Linf"] / self.millimetres
        untied = values | {"K": values["K"] / self.priors.factor("K", values)}
        logs = [
            self.priors[trait].log_density(untied[trait]) + np.log(untied[trait])
            for trait in TRAITS
            if trait in self.priors.named
        ]
        if formula:
            centre = formula.centre(values["Linf"], values["K"])
            logs.append(
                Prior("lognormal", 1, formula.error).log_density(values["M"] / centre)
                + np.log(values["M"] / centre)
            )
            if z is not None:
                logs[-1] -= log_ndtr(np.log(z / centre) / formula.error)
        return np.column_stack(logs)


@dataclass(frozen=True, eq=False)
class Member:
    """One stock of the species, with its draws of the traits."""

    name: str
    #: The stock's fit, and the user's name for that fit.
    fit: Fit
    of_fit: str
    #: The stock's groups, whose draws are one posterior.
    groups: tuple[str, ...]
    #: By draw. The traits are without the allowance for the model's error, which stocks share and
    #: which more of them would not average away.
    traits: Array
    allowance: Array
    z: Array
    #: The priors that the stock was first fitted with, and the priors behind these draws.
    original_priors: TraitPriors
    sampling_priors: TraitPriors
    #: Whether the stock's data tell M from F. Lengths alone give hints of M, but those of all
    #: the stocks would share a bias.
    knows_m: bool

    @property
    def sex(self) -> str | None:
        return label_sex(self.groups[0]) or self.fit.record.about["settings"].get("sex")


def _trait_priors(name: str, fit: Fit, stored: GrowthPriors) -> TraitPriors:
    named = {trait: Prior(**prior) for trait, prior in stored["named"].items()}
    if fixed := [trait for trait in TRAITS if trait in named and named[trait].fixed]:
        raise InputError(
            f"{name} has {fixed[0]} fixed, so it cannot learn from others. Give a range, and"
            " fit again."
        )
    slope, linf = stored["tie"]
    priors = LengthPriors(named, MortalityFormula(**stored["empirical"]), (slope, linf))
    return TraitPriors(priors, MILLIMETRES[fit.settings["unit"]])


def _published_member(name: str, fit: Fit) -> Member:
    """The member for a paper's estimates.

    Its draws of growth are the paper's likelihood alone, as if under a flat prior. With no Z the
    paper says nothing of M, and both Z and M come from their priors.
    """
    original = _trait_priors(name, fit, PublishedDetails.of(fit.record).growth_priors["all"])
    flat = {trait: Prior("lognormal", original.priors[trait].a, 100) for trait in ("Linf", "K")}
    flat_growth = replace(
        original, priors=replace(original.priors, named={**original.priors.named, **flat})
    )
    linf = fit.record.values("Linf", "all")
    k = fit.record.values("K", "all")
    rng = np.random.default_rng(0)
    if "Z" in fit.record.posterior:
        z = fit.record.values("Z", "all")
        m = fit.record.values("M", "all")
    elif formula := original.priors.formula:
        z = original.priors["Z"].draw(rng, len(k))
        m = draw_below(rng, formula.centre(linf, k), formula.error, z)
    else:
        z, m = draw_ordered(rng, original.priors["Z"], original.priors["M"], len(k))
    traits = as_traits(linf * original.millimetres, k, m)
    return Member(
        name=name,
        fit=fit,
        of_fit=name,
        groups=("all",),
        traits=traits,
        allowance=0 * k,
        z=z,
        original_priors=original,
        sampling_priors=flat_growth,
        knows_m=False,
    )


def members_of(name: str, fit: Fit) -> list[Member]:
    """A member for each stock in a fit."""
    record = fit.record
    if isinstance(record.details, PublishedDetails) and record.details.growth_priors:
        return [_published_member(name, fit)]
    if "growth_allowance" not in record.posterior:
        raise InputError(
            f"{name} is not a fit of a stock, so its prior cannot be taken out."
            " Fit it again with `fit` or `published`, or leave out --one-species."
        )
    members = []
    stocks = zip(StockDetails.of(record).growth_priors.items(), record.stocks, strict=True)
    for (label, stored), groups in stocks:
        original = _trait_priors(name, fit, stored)
        linf, k, m, z = (record.values(trait, groups[0]) for trait in (*TRAITS, "Z"))
        allowance = record.values("growth_allowance", groups[0])
        members.append(
            Member(
                name=name if label == POOLED else f"{name} {label}",
                fit=fit,
                of_fit=name,
                groups=tuple(groups),
                traits=with_allowance(as_traits(linf * original.millimetres, k, m), -allowance),
                allowance=allowance,
                z=z,
                original_priors=original,
                sampling_priors=original,
                knows_m=can_split_z(record.tables),
            )
        )
    return members


def of_one_sex(members: list[Member]) -> tuple[list[Member], list[Member]]:
    """The members to join, and the published members of another sex.

    The sex joined is the commonest of the raw fits, or without any of all the members. Females win
    a tie.
    """
    raw = [member for member in members if member.fit.kind != "published"]
    sexes = [member.sex for member in raw or members]
    sex = max(("F", "M", None), key=sexes.count)
    others = [member for member in members if member not in raw and member.sex != sex]
    return [member for member in members if member not in others], others


def check_alike(members: list[Member]) -> None:
    if len(members) < 2:
        raise InputError(
            "--one-species needs two stocks or more, with estimates for the same sex. The sexes of"
            " one fit are one stock."
        )
    stated = {
        find_taxon(member.fit.settings["species"]).name: member
        for member in members
        if member.fit.settings.get("species")
    }
    species = [name for name in stated if " " in name]
    if len(species) > 1 and any(stated[name].fit.kind == "published" for name in species):
        raise InputError(
            f"These are not one species, but {listed(species)}. Leave out --one-species, or keep"
            " the stocks of one."
        )
    measures = {member.fit.settings["measure"]: member.name for member in members}
    if len(measures) > 1:
        raise InputError(
            f"{measures['carapace']} has carapace lengths and {measures['total']} total lengths, so"
            " they cannot share an L∞. Convert one, and fit it again."
        )
    sexes = {member.sex: member.name for member in members}
    if len(sexes) > 1:
        raise InputError(
            f"The sexes grow differently, and {' and '.join(sexes.values())} are not of the same."
            " Fit all with their sexes together, or all with --pool-sexes."
        )
