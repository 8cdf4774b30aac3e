"""What the data added to the priors, and what would add most."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from shrimpbayes.biology.mortality import E_LIMIT
from shrimpbayes.results.details import Learnt, StockDetails
from shrimpbayes.results.doubts import MOSTLY_PRIOR, movement, share_narrowed
from shrimpbayes.results.intervals import percent
from shrimpbayes.results.record import Record
from shrimpbayes.sources import surveys_with_index
from shrimpbayes.wording import group_name, number

#: A move of M's median from its prior's is mentioned if it is over this on the log scale.
_LARGE_MOVE = 0.15


def learnt_from(
    arrays: Mapping[str, xr.Dataset], tables: Mapping[str, pd.DataFrame]
) -> dict[str, Learnt]:
    """By group: the shares of the prior variances of Z and E that remain, and the prior P(E > 0.5).

    These need the prior's draws. Without them only Z's share is given, from the table of priors.
    """
    if "prior" not in arrays:
        rows = tables["priors"].query("parameter == 'Z'").dropna(subset="kept")
        return {row["group"]: Learnt(Z_kept=row["kept"]) for row in rows.to_dict("records")}
    learnt = {}
    for group in arrays["posterior"]["group"].values:
        before = arrays["prior"].sel(group=group)
        after = arrays["posterior"].sel(group=group)
        z = movement(before["Z"].values.ravel(), after["Z"].values.ravel())
        e = movement(before["E"].values.ravel(), after["E"].values.ravel())
        # A fixed value has no variance to narrow, so it counts as keeping all of its prior.
        learnt[str(group)] = Learnt(
            Z_kept=float(np.nan_to_num(z["kept"], nan=1)),
            E_kept=float(np.nan_to_num(e["kept"], nan=1)),
            prior_chance=float((before["E"] > E_LIMIT).mean()),
        )
    return learnt


def can_split_z(tables: Mapping[str, pd.DataFrame]) -> bool:
    """Whether the data can tell M from F, which needs effort, or a survey beside the catches."""
    if "catches" not in tables:
        return False
    has_effort = (tables["catches"]["effort"] > 0).any()
    return bool(has_effort or surveys_with_index(tables))


def _sizes_seen(record: Record) -> bool:
    return not isinstance(record.details, StockDetails) or record.details.sizes_seen


def _has_users_prior(record: Record, parameter: str) -> bool:
    return parameter in record.about["settings"].get("priors", {})


def uninformed_reasons(record: Record) -> dict[str, str]:
    """By group, why its E is the priors' and not the data's."""
    reasons = {}
    for group, learnt in record.details.learnt.items():
        if min(learnt["Z_kept"], learnt.get("E_kept", 1)) > MOSTLY_PRIOR:
            reasons[group] = "the data hardly narrowed the priors for Z and E"
            if "E_kept" not in learnt:
                reasons[group] = "the data hardly narrowed the prior for Z"
    if not _sizes_seen(record) and not _has_users_prior(record, "L50"):
        reason = "no size was ever seen, so the sizes that F acts on are assumed"
        reasons |= dict.fromkeys(record.groups, reason)
    return reasons


def prior_probability_sentence(record: Record, group: str) -> str:
    """The probability of E > 0.5 before and after the data, if they hardly narrowed E."""
    learnt = record.details.learnt.get(group, {})
    if "prior_chance" not in learnt or learnt["E_kept"] <= MOSTLY_PRIOR:
        return ""
    probability = float(np.mean(record.values("E", group) > E_LIMIT))
    return (
        f"The probability that E is above 0.5 is {percent(learnt['prior_chance'])} by the priors"
        f" alone, and {percent(probability)} with the data"
    )


def _best_data_sentence(record: Record) -> str:
    """The data that would add most, of those that the fit does not have."""
    catches = record.tables.get("catches")
    if not _sizes_seen(record):
        return "Lengths from the catch would narrow them most."
    if not can_split_z(record.tables):
        then = (
            ""
            if _has_users_prior(record, "M")
            else ", and then a local estimate of M (--prior M=LOW:HIGH)"
        )
        return f"Monthly effort (--catch) would narrow them most{then}."
    surveys = surveys_with_index(record.tables)
    for survey in surveys:
        if _has_users_prior(record, f"{survey.prefix}q"):
            return f"They also rest on the prior for the {survey.name}'s catchability."
    if surveys:
        option = f"--prior {surveys[0].prefix}q=LOW:HIGH"
        return f"The {surveys[0].name}'s catchability ({option}) would narrow them."
    if "samples" not in record.tables:
        return "Monthly lengths would narrow them most."
    if catches is not None and not (catches["catch"] > 0).any():
        return "The monthly catch beside the effort would narrow them most."
    return "Lengths from years of other effort, or around a closure, would narrow them most."


def _m_move_sentences(record: Record) -> list[str]:
    """A sentence on any large move of M from its prior. M may move far and hardly be narrowed."""
    lines = []
    for group, learnt in record.details.learnt.items():
        before = learnt.get("M_before")
        if not before:
            continue
        after = np.median(record.values("M", group))
        if abs(np.log(after / before)) > _LARGE_MOVE:
            whose = f" of {group_name(group)}" if len(record.stocks) > 1 else ""
            lines.append(
                f"The fit moved the M{whose} to {number(after, 2)}, from its prior's"
                f" {number(before, 2)}."
            )
    if lines and not can_split_z(record.tables):
        lines.append("Without effort such a move is weak evidence of the true M.")
    return [" ".join(lines)] if lines else []


def split_of_z_sentences(record: Record, doubted: bool) -> list[str]:
    """Sentences on where a stock's M, F and E come from, and on any large move of M.

    Nothing is credited to a fit that is `doubted`.
    """
    if record.about["kind"] != "lengths" or not record.details.learnt:
        return []
    return _split_source_sentences(record, doubted) + _m_move_sentences(record)


def _split_source_sentences(record: Record, doubted: bool) -> list[str]:
    leans = "M, F and E lean on the prior for M"
    if any(learnt["Z_kept"] > MOSTLY_PRIOR for learnt in record.details.learnt.values()):
        priors = "the priors for Z and M" if record.about["leaning"] else "the prior for Z"
        advice = "More months of lengths, in which cohorts can be followed, would narrow them most."
        if can_split_z(record.tables) or not _sizes_seen(record):
            advice = _best_data_sentence(record)
        return [f"F and E lean on {priors}: the data hardly narrowed Z. {advice}"]
    if not can_split_z(record.tables):
        told = "lengths cannot split Z" if doubted else "the data tell Z, but not its split"
        return [f"{leans}: without effort {told}. {_best_data_sentence(record)}"]
    if doubted:
        return [f"{leans}. {_best_data_sentence(record)}"] if record.about["leaning"] else []
    # Of several stocks, the one that learnt least speaks for the fit.
    gained = share_narrowed(record.tables["priors"].query("parameter == 'M'")["kept"].max())
    source = leans if record.about["leaning"] else "M, F and E come mostly from the data"
    return [
        f"{source}: the data narrowed M's interval by {gained:.0%}. {_best_data_sentence(record)}"
    ]
