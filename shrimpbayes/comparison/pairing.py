"""Which draws of the fits stand together, so that errors which they share cancel."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from shrimpbayes.biology.types import Array
from shrimpbayes.catalogue import analysis_of
from shrimpbayes.comparison.members import Members, name_of_fit, stocks_of
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import unwrap

if TYPE_CHECKING:
    from shrimpbayes.comparison.species.joining import Species

PAIRINGS = 4000
#: The correlation between the M formula's errors for two stocks of one species.
SHARED = 0.9
#: By member's label, the index of the member's draw in each joint draw.
Rows = dict[str, Array]


def _error_in_m(fit: Fit, group: str) -> Array:
    """Draws that rank the error in a group's M; zeros if the group has no M."""
    name = next((name for name in ("M_error", "M") if fit.record.has(name, group)), None)
    sizes = fit.record.posterior.sizes
    return fit.record.values(name, group) if name else np.zeros(sizes["chain"] * sizes["draw"])


def _sampled_together(members: Members, label: str) -> list[str]:
    """The labels whose draws are one posterior with this one's."""
    fit, group = members[label]
    together = [group]
    for groups in fit.record.details.together:
        if group in groups:
            together = list(groups)
    if analysis_of(fit.kind).joint:
        together = fit.groups
    return [
        other
        for other, (other_fit, other_group) in members.items()
        if other_fit is fit and other_group in together
    ]


def pair_draws(members: Members, shared_m: bool | None, seed: int) -> Rows:
    """Pair the members' draws, so that those of one family share their error in M.

    The groups of one fit are a family, as are the sexes of one paper; with `shared_m`, all the
    members are. Within a family the ranks of the errors in M have a correlation of `SHARED` (a
    Gaussian copula). Each stock's own posterior is unchanged.
    """
    rng = np.random.default_rng(seed)
    common = dict[object, Array]()
    rows = Rows()
    for label, (fit, group) in members.items():
        first = _sampled_together(members, label)[0]
        if first != label:
            rows[label] = rows[first]
            continue
        error = _error_in_m(fit, group)
        family = "all" if shared_m else fit.record.about["settings"].get("stock") or id(fit)
        correlation = SHARED if shared_m is not False and np.ptp(error) > 0 else 0
        common.setdefault(family, rng.normal(size=PAIRINGS))
        score = np.sqrt(correlation) * common[family] + np.sqrt(1 - correlation) * rng.normal(
            size=PAIRINGS
        )
        order = np.argsort(error, kind="stable")
        rows[label] = order[score.argsort().argsort() * len(error) // PAIRINGS]
    return rows


def _correlated_draws(leader: Array, rows: Array, error: Array, rng: np.random.Generator) -> Array:
    """Draws whose `error` goes with the `leader`'s in these rows, by the same copula."""
    score = ndtri((leader.argsort().argsort()[rows] + 0.5) / len(leader))
    share = ndtr(rng.normal(SHARED * score, np.sqrt(1 - SHARED**2)))
    return np.argsort(error)[np.minimum(share * len(error), len(error) - 1).astype(int)]


def as_joined(members: Members, alone: Rows, species: "Species") -> tuple[Members, Rows]:
    """The members and their paired draws, after the stocks were joined as one species.

    A fit that was made again takes its original's place. A paper's other sex follows the sex that
    was joined. A member that was not joined keeps its rows from `alone`.
    """
    joined = dict(members)
    rows = Rows()
    for label, (_, group) in members.items():
        for member, member_rows in zip(species.members, species.joined.rows, strict=True):
            if member.of_fit == name_of_fit(label, group) and group in member.groups:
                joined[label] = (member.fit, group)
                rows[label] = member_rows
    rng = np.random.default_rng(0)
    for labels in stocks_of(members).values():
        leaders = [label for label in labels if label in rows]
        if not leaders:
            continue
        leader = leaders[0]
        for label in labels:
            if label not in rows:
                leader_error = _error_in_m(*joined[leader])
                rows[label] = _correlated_draws(
                    leader_error, rows[leader], _error_in_m(*joined[label]), rng
                )
    return joined, alone | rows


def joint_draws(values: Mapping[str, Array], rows: Rows) -> pd.DataFrame:
    return pd.DataFrame({label: drawn[rows[label]] for label, drawn in values.items()})


def stock_draws(draws: pd.DataFrame, members: Members, circular: bool) -> pd.DataFrame:
    """Each stock's mean of its sexes.

    Sexes that were not sampled together may share errors of which we know nothing, such as those
    of a paper's method. So their mean is made as uncertain as if they shared them all.
    """
    means = {}
    for stock, labels in stocks_of(members).items():
        by_sex = draws[labels].to_numpy()
        by_sex = unwrap(by_sex.ravel()).reshape(by_sex.shape) if circular else by_sex
        mean = by_sex.mean(axis=1)
        if not set(labels) <= set(_sampled_together(members, labels[0])):
            mean = np.sort(by_sex, axis=0).mean(axis=1)[mean.argsort().argsort()]
        means[stock] = mean % 1 if circular else mean
    return pd.DataFrame(means)
