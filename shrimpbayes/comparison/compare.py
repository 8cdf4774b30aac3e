"""Comparing fits, their groups, and published points."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.biology.units import MILLIMETRES
from shrimpbayes.catalogue import analysis_of
from shrimpbayes.comparison.members import members_of, named, not_ranked, on_one_scale
from shrimpbayes.comparison.naming import differing_settings, member_names, subject
from shrimpbayes.comparison.pairing import PAIRINGS, Rows, as_joined, joint_draws, paired
from shrimpbayes.comparison.result import Comparison
from shrimpbayes.errors import InputError, check_between, check_choice
from shrimpbayes.options import DEFAULT_PROB, check_sampling
from shrimpbayes.report.parts import fingerprint
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import check_prob
from shrimpbayes.results.judgement import ASSUMED_MATURITY, IF_M, judgement_of
from shrimpbayes.results.quantities import QUANTITIES, base_name, symbol
from shrimpbayes.wording import listed

_TOO_SURE = (
    "--shared-m only pairs the stocks' draws, and is too sure of their order. For stocks of one"
    " species give --one-species in its place."
)


def _growth(fits: list[tuple[str, Fit]], rows: Rows, notes: list[str]) -> pd.DataFrame:
    """`rows` are the draws of those that were joined."""
    parts = []
    for name, fit in fits:
        for group in (group for group in fit.groups if fit.record.has("Linf", group)):
            label = name if group == "all" else f"{name} {group}"
            linf, k = (fit.record.values(n, group)[rows.get(label, ...)] for n in ("Linf", "K"))
            about = {"stock": label, "measure": fit.settings["measure"]}
            linf_mm = linf * MILLIMETRES[fit.settings["unit"]]
            parts.append(pd.DataFrame(about | {"Linf": linf_mm, "K": k}))
    if not parts:
        return pd.DataFrame(columns=["stock", "measure", "Linf", "K"])
    growth = pd.concat(parts, ignore_index=True)
    if growth["measure"].nunique() > 1:
        notes.append(
            "Carapace and total lengths cannot share an axis, so the growth plot has a panel for"
            " each."
        )
    return growth


def _of_todays_model(fits: list[tuple[str, Fit]], notes: list[str]) -> list[tuple[str, Fit]]:
    """Stocks can share an M only if it means the same in each."""
    from shrimpbayes.stock.assess import up_to_date

    renewed = []
    for name, fit in fits:
        fit, said = up_to_date(fit, "the join of one species")
        renewed.append((name, fit))
        notes += said
    return renewed


def _notes_on_sources(fits: list[tuple[str, Fit]]) -> list[str]:
    printed = {name: fit for name, fit in fits if not analysis_of(fit.kind).raw}
    if not printed:
        return []
    notes = [f"These rest on printed estimates and no raw data: {', '.join(printed)}."]
    said = pd.Series([note for fit in printed.values() for note in fit.notes], dtype=str)
    for note in said.unique():
        names = [name for name, fit in printed.items() if note in fit.notes]
        whose = "All published stocks" if len(names) == len(printed) > 1 else listed(names)
        notes.append(f"{whose}: {note}")
    return notes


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
    check_choice("parameter", base_name(parameter), QUANTITIES)
    if above is not None:
        check_between("--above", above, -np.inf, np.inf)
    if (one_species and shared_m is not None) or (spread and not one_species):
        raise InputError(
            "--spread goes with --one-species, and --shared-m and --independent-m do not."
        )
    given = named(fits)
    notes = list[str]()
    current = _of_todays_model(given, notes) if one_species else given
    members, left_out = members_of(current, parameter)
    notes += left_out
    values, unit = on_one_scale(members, parameter)
    if any(drawn.ndim > 1 for drawn in values.values()):
        raise InputError(
            f"{parameter} has several values. Choose one as summary.csv names it, such as"
            " recruitment[Jan]."
        )

    rows = paired(members, shared_m, seed)
    species = None
    alone = pd.DataFrame()
    if one_species:
        from shrimpbayes.comparison.species.joining import one_species as join

        alone = joint_draws(values, rows)
        species = join(dict(current), spread, PAIRINGS, seed)
        members, rows = as_joined(members, rows, species)
        values = on_one_scale(members, parameter)[0]
        current = list((dict(current) | {m.of_fit: m.fit for m in species.members}).items())
        notes += species.notes()

    judgements = [judgement_of(fit.record) for fit, _ in members.values()]
    leans = any(judgement.leans(parameter) for judgement in judgements)
    if leans and not one_species:
        whom = {
            None: "by the groups of each fit and the sexes of each paper, and not between stocks"
            " (for one species give --one-species)",
            True: "by all the stocks",
            False: "by none of the stocks",
        }[shared_m]
        notes.append(
            f"{symbol(parameter)} leans on the prior for M, whose error is taken to be shared"
            f" {whom}."
        )
    withheld, of_seasons = not_ranked(members, parameter)
    warnings = [f"{name}: {warning}" for name, fit in current for warning in fit.warnings]
    warnings += of_seasons + [_TOO_SURE] * bool(shared_m and len(given) > 1)
    if any(judgement.rests_on_maturity(parameter) for judgement in judgements):
        notes.append(ASSUMED_MATURITY)
    notes += _notes_on_sources(current) + differing_settings(dict(given))
    threshold = 0.5 if above is None and base_name(parameter) in ("E", "E_year") else above
    comparison = Comparison(
        parameter,
        unit,
        prob,
        threshold,
        joint_draws(values, rows),
        _growth(current, rows if species else {}, notes),
        (*(species.warnings() if species else ()), *dict.fromkeys(warnings)),
        tuple(notes),
        _members=members,
        _rows=rows,
        _names=member_names(members),
        _withheld=withheld,
        _subject=subject(members),
        _condition=f", {IF_M}" if leans else "",
        _alone=alone,
        _species=species,
        _pairing=(shared_m, seed),
        _fits=tuple(fingerprint(fit) for _, fit in given),
    )
    if not sensitivity:
        return comparison
    from shrimpbayes.comparison.sensitivity import with_sensitivity

    return with_sensitivity(comparison)
