"""Comparing fits, their groups, and published points."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import MILLIMETRES
from shrimpbayes.comparison import words
from shrimpbayes.comparison.members import (
    Members,
    fits_with_names,
    members_of,
    not_ranked,
    on_one_scale,
)
from shrimpbayes.comparison.naming import differing_settings, member_names, subject
from shrimpbayes.comparison.pairing import PAIRINGS, Rows, as_joined, joint_draws, pair_draws
from shrimpbayes.comparison.result import Comparison
from shrimpbayes.errors import InputError, check_between, check_choice
from shrimpbayes.options import DEFAULT_PROB, check_sampling
from shrimpbayes.report.parts import fingerprint
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import check_prob
from shrimpbayes.results.judgement import ASSUMED_MATURITY, IF_M, judgement_of
from shrimpbayes.results.quantities import QUANTITIES, base_name


def _growth(fits: list[tuple[str, Fit]], rows: Rows, notes: list[str]) -> pd.DataFrame:
    """Each group's draws of L∞ in mm and of K. `rows` picks the draws of joined groups."""
    tables = []
    for name, fit in fits:
        for group in fit.groups:
            if not fit.record.has("Linf", group):
                continue
            label = name if group == "all" else f"{name} {group}"
            chosen = rows.get(label, slice(None))
            linf = fit.record.values("Linf", group)[chosen]
            k = fit.record.values("K", group)[chosen]
            about = {"stock": label, "measure": fit.settings["measure"]}
            linf_mm = linf * MILLIMETRES[fit.settings["unit"]]
            tables.append(pd.DataFrame(about | {"Linf": linf_mm, "K": k}))
    if not tables:
        return pd.DataFrame(columns=["stock", "measure", "Linf", "K"])
    growth = pd.concat(tables, ignore_index=True)
    if growth["measure"].nunique() > 1:
        notes.append(words.TWO_MEASURES)
    return growth


def _of_todays_model(fits: list[tuple[str, Fit]], notes: list[str]) -> list[tuple[str, Fit]]:
    """The fits, with any of an earlier model fitted again.

    Stocks can share an M only if it means the same in each.
    """
    from shrimpbayes.stock.assess import up_to_date

    renewed = []
    for name, fit in fits:
        fit, refit_notes = up_to_date(fit, "the join of one species")
        renewed.append((name, fit))
        notes += refit_notes
    return renewed


def _check_options(
    parameter: str,
    above: float | None,
    one_species: bool,
    spread: Mapping[str, Any] | None,
    shared_m: bool | None,
) -> None:
    check_choice("parameter", base_name(parameter), QUANTITIES)
    if above is not None:
        check_between("--above", above, -np.inf, np.inf)
    if (one_species and shared_m is not None) or (spread and not one_species):
        raise InputError(
            "--spread goes with --one-species, and --shared-m and --independent-m do not."
        )


def _scalar_draws(members: Members, parameter: str) -> tuple[dict[str, Array], str]:
    """Each member's draws on one scale, and their unit. The parameter must be a single number."""
    values, unit = on_one_scale(members, parameter)
    if any(drawn.ndim > 1 for drawn in values.values()):
        raise InputError(
            f"{parameter} has several values. Choose one as summary.csv names it, such as"
            " recruitment[Jan]."
        )
    return values, unit


def compare(
    fits: Fit | Sequence[Fit] | Mapping[str, Fit],
    *,
    parameter: str = "E",
    above: float | None = None,
    one_species: bool = False,
    spread: Mapping[str, Any] | None = None,
    shared_m: bool | None = None,
    prob: float = DEFAULT_PROB,
    seed: int = 1,
    sensitivity: bool = False,
) -> Comparison:
    """Compare every group of every fit on one parameter.

    `above` is the threshold whose probability is given: 0.5 for E. With `one_species` the stocks
    share what they know of growth and M, and `spread` may give priors for the SD between stocks of
    log Linf, K or M. `shared_m` only pairs the draws by their error in M, as is done by default
    for the groups of one fit; between stocks it is too sure. `sensitivity` adds how the order
    moves with the priors for M.
    """
    check_prob(prob)
    check_sampling(seed)
    _check_options(parameter, above, one_species, spread, shared_m)
    as_given = fits_with_names(fits)
    notes = list[str]()
    current = _of_todays_model(as_given, notes) if one_species else as_given
    members, left_out = members_of(current, parameter)
    notes += left_out
    values, unit = _scalar_draws(members, parameter)
    rows = pair_draws(members, shared_m, seed)
    species = None
    alone = pd.DataFrame()
    warnings = []
    if one_species:
        from shrimpbayes.comparison.species import words as species_words
        from shrimpbayes.comparison.species.joining import one_species as join

        alone = joint_draws(values, rows)
        species = join(dict(current), spread, PAIRINGS, seed)
        members, rows = as_joined(members, rows, species)
        values = on_one_scale(members, parameter)[0]
        joined_fits = {member.of_fit: member.fit for member in species.members}
        current = list((dict(current) | joined_fits).items())
        notes += species_words.notes(species)
        warnings += species_words.warnings(species)

    judgements = [judgement_of(fit.record) for fit, _ in members.values()]
    leans = any(judgement.leans(parameter) for judgement in judgements)
    if leans and not one_species:
        notes.append(words.shared_error(parameter, shared_m))
    withheld, of_seasons = not_ranked(members, parameter)
    warnings += [f"{name}: {warning}" for name, fit in current for warning in fit.warnings]
    warnings += of_seasons
    if shared_m and len(as_given) > 1:
        warnings.append(words.TOO_SURE)
    if any(judgement.rests_on_maturity(parameter) for judgement in judgements):
        notes.append(ASSUMED_MATURITY)
    notes += words.notes_on_sources(current) + differing_settings(dict(as_given))
    threshold = 0.5 if above is None and base_name(parameter) in ("E", "E_year") else above
    growth = _growth(current, rows if species else {}, notes)
    comparison = Comparison(
        parameter=parameter,
        unit=unit,
        prob=prob,
        threshold=threshold,
        draws=joint_draws(values, rows),
        growth=growth,
        warnings=tuple(dict.fromkeys(warnings)),
        notes=tuple(notes),
        _members=members,
        _rows=rows,
        _names=member_names(members),
        _withheld=withheld,
        _subject=subject(members),
        _condition=f", {IF_M}" if leans else "",
        _alone=alone,
        _species=species,
        _pairing=(shared_m, seed),
        _fits=tuple(fingerprint(fit) for _, fit in as_given),
    )
    if not sensitivity:
        return comparison
    from shrimpbayes.comparison.sensitivity import with_sensitivity

    return with_sensitivity(comparison)
