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
#: The correlation between the errors of the M formula for one species: most of it, but not all.
SHARED = 0.9
#: By label, its draw in each joint draw.
Rows = dict[str, Array]


def _error_in_m(fit: Fit, group: str) -> Array:
    name = next((name for name in ("M_error", "M") if fit.record.has(name, group)), None)
    sizes = fit.record.posterior.sizes
    return fit.record.values(name, group) if name else np.zeros(sizes["chain"] * sizes["draw"])


def _sampled_together(members: Members, label: str) -> list[str]:
    """The labels whose draws are one posterior with this one's."""
    fit, group = members[label]
    together = [group]
    for groups in fit.record.details.together:
        together = list(groups) if group in groups else together
    together = fit.groups if analysis_of(fit.kind).joint else together
    return [other for other, (f, g) in members.items() if f is fit and g in together]


def paired(members: Members, shared_m: bool | None, seed: int) -> Rows:
    """The groups of one fit are a family, as are the sexes of one paper; with `shared_m`, all.

    Within a family the ranks of the errors in M have a correlation of `SHARED` (a Gaussian
    copula). Each stock's own posterior is unchanged.
    """
    rng = np.random.default_rng(seed)
    common = dict[object, Array]()
    rows = Rows()
    for label, (fit, group) in members.items():
        if (first := _sampled_together(members, label)[0]) != label:
            rows[label] = rows[first]
            continue
        error = _error_in_m(fit, group)
        family = "all" if shared_m else fit.record.about["settings"].get("stock") or id(fit)
        alike = SHARED if shared_m is not False and np.ptp(error) > 0 else 0
        common.setdefault(family, rng.normal(size=PAIRINGS))
        score = np.sqrt(alike) * common[family] + np.sqrt(1 - alike) * rng.normal(size=PAIRINGS)
        order = np.argsort(error, kind="stable")
        rows[label] = order[score.argsort().argsort() * len(error) // PAIRINGS]
    return rows


def _following(leader: Array, rows: Array, error: Array, rng: np.random.Generator) -> Array:
    """Draws whose `error` goes with the `leader`'s in these rows, by the same copula."""
    score = ndtri((leader.argsort().argsort()[rows] + 0.5) / len(leader))
    share = ndtr(rng.normal(SHARED * score, np.sqrt(1 - SHARED**2)))
    return np.argsort(error)[np.minimum(share * len(error), len(error) - 1).astype(int)]


def as_joined(members: Members, alone: Rows, species: "Species") -> tuple[Members, Rows]:
    """With any fit that was made again in its place.

    A paper's other sex follows the one that was joined. What was not joined stays as it was.
    """
    joined = dict(members)
    rows = Rows()
    for label, (_, group) in members.items():
        for member, own in zip(species.members, species.joined.rows, strict=True):
            if member.of_fit == name_of_fit(label, group) and group in member.groups:
                joined[label] = (member.fit, group)
                rows[label] = own
    rng = np.random.default_rng(0)
    for labels in stocks_of(members).values():
        for leader in [label for label in labels if label in rows][:1]:
            for label in [label for label in labels if label not in rows]:
                errors = _error_in_m(*joined[leader]), _error_in_m(*joined[label])
                rows[label] = _following(errors[0], rows[leader], errors[1], rng)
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
        own = draws[labels].to_numpy()
        own = unwrap(own.ravel()).reshape(own.shape) if circular else own
        mean = own.mean(axis=1)
        if not set(labels) <= set(_sampled_together(members, labels[0])):
            mean = np.sort(own, axis=0).mean(axis=1)[mean.argsort().argsort()]
        means[stock] = mean % 1 if circular else mean
    return pd.DataFrame(means)
