"""A fit's draws as they would be were its prior for M higher or lower."""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from shrimpbayes.biology.mortality import critical_m
from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.progress import Progress
from shrimpbayes.results.doubts import UNCONVERGED
from shrimpbayes.results.draft import by_group
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.results.loo import PARETO_LIMIT
from shrimpbayes.results.record import is_users_run
from shrimpbayes.stock.assess import fit_again

#: The fewest effective draws with which a reweighing is trusted.
FEWEST = 200


@dataclass(frozen=True, eq=False)
class PriorOfM:
    """That of one stock, whose groups share it. A formula's is the prior of M over its centre."""

    groups: list[str]
    prior: Prior
    #: By draw: what `prior` is a prior of, and the most that Z leaves room for.
    value: Array
    most: Array
    #: A formula's prior is cut off at each Z. A stated one is kept where Z lies above it.
    is_formula: bool

    def factor_at(self, share: float) -> float:
        return float(self.prior.quantile(share) / self.prior.quantile(0.5))

    def _log_density(self, prior: Prior) -> Array:
        room = np.log(prior.share_below(self.most)) if self.is_formula else 0
        return np.asarray(prior.log_density(self.value) - room)

    def log_weights(self, factor: float) -> Array:
        with np.errstate(divide="ignore"):
            logs = self._log_density(self.prior.times(factor)) - self._log_density(self.prior)
        return np.asarray(np.maximum(logs, -700))


def priors_of_m(fit: Fit) -> list[PriorOfM]:
    record = fit.record
    found = []
    stated = record.details.m_prior or fit.settings.get("priors", {}).get("M")
    formulas = [own["error"] for own in record.details.m_formulas if own["error"]]
    for groups in record.stocks:
        first = groups[0]
        if not (record.has("E", first) and (stated or (formulas and record.has("M_error", first)))):
            raise InputError(
                f"{fit.name}, a {fit.kind} fit, has no E with a stored prior for M to move. If an"
                " earlier release made it, fit it again."
            )
        m = record.values("M", first)
        own_groups = groups if fit.kind == "split" else [first]
        most = m + np.min([record.values("F", group) for group in own_groups], axis=0)
        if stated:
            found.append(PriorOfM(list(groups), Prior(**stated), m, most, False))
        else:
            value = np.exp(record.values("M_error", first))
            prior = max(formulas)
            formula = Prior("lognormal", 1, prior)
            found.append(PriorOfM(list(groups), formula, value, most * value / m, True))
    return found


def _resampled(weights: Array, rng: np.random.Generator) -> Array:
    """Systematically, which adds the least noise."""
    places = (np.arange(len(weights)) + rng.random()) / len(weights)
    rows = np.searchsorted(np.cumsum(weights / weights.sum()), places)
    return rng.permutation(np.minimum(rows, len(weights) - 1))


def _scalars(fit: Fit, group: str, rows: Array) -> dict[str, Array]:
    posterior = fit.record.posterior
    names = [str(name) for name in posterior if posterior[name].ndim == 3]
    return {name: fit.record.values(name, group)[rows] for name in names}


def _drawn_again(
    fit: Fit, own: PriorOfM, factor: float, rng: np.random.Generator
) -> tuple[dict[str, dict[str, Array]], str]:
    """For a fit whose data say nothing of M, except that it is below Z."""
    moved = own.prior.times(factor)
    room = moved.share_below(own.most)
    weights = np.ones(len(room)) if own.is_formula else room / own.prior.share_below(own.most)
    if not weights.any():
        weights = np.ones(len(room))
        moved = own.prior
    rows = _resampled(weights, rng)
    value = moved.quantile(np.maximum(rng.random(len(rows)) * room[rows], 1e-12))
    change = np.minimum(value, own.most[rows]) / np.maximum(own.value[rows], 1e-300)
    groups = {}
    for group in own.groups:
        values = _scalars(fit, group, rows)
        f = values["F"] + values["M"] * (1 - change)
        groups[group] = {n: v for n, v in values.items() if n in ("Linf", "K", "Z")} | {
            "M": values["M"] * change,
            "F": f,
            "E": f / values["Z"],
            "M_critical": critical_m(values["Z"], values["Z"] - values["M"] - values["F"]),
        }
    return groups, "that M leaves almost no room below Z" if room.mean() < 0.05 else ""


def with_m_moved(
    fit: Fit, *, share: float = 0.5, factor: float | None = None, progress: Progress = False
) -> tuple[Fit, str]:
    """Its scalars, with M's prior times `factor` or centred on a quantile of itself; and any doubt.

    The draws are reweighed. Where too few then count, a stock is fitted again, and any other fit's
    M is drawn again. That is exact, and so always done, for published estimates and a decline.
    """
    from shrimpbayes.sampling.compat import smooth_weights

    rng = np.random.default_rng(0)
    groups: dict[str, dict[str, Array]] = {}
    troubles: list[str] = []
    for own in priors_of_m(fit):
        by = factor or own.factor_at(share)
        weights, k = smooth_weights(own.log_weights(by))
        enough = k <= PARETO_LIMIT and 1 / (weights**2).sum() >= FEWEST
        enough &= by == 1 or not (own.prior.fixed or own.prior.family == "uniform")
        enough &= fit.settings.get("split_of", fit.kind) not in ("published", "decline")
        can_refit = fit.kind == "lengths" and not is_users_run(fit.record)
        if not enough and can_refit:
            again = fit_again(fit, {}, progress, m_factor=by)
            return again, UNCONVERGED * (UNCONVERGED in judgement_of(again.record).faults())
        if enough or fit.kind == "lengths":
            rows = _resampled(weights, rng)
            groups |= {group: _scalars(fit, group, rows) for group in own.groups}
            troubles += [] if enough else ["too few of its draws suit that prior"]
        else:
            drawn, trouble = _drawn_again(fit, own, by, rng)
            groups |= drawn
            troubles += [trouble] if trouble else []
    shaped = {g: {n: v[None] for n, v in groups[g].items()} for g in fit.groups}
    arrays: dict[str, xr.Dataset] = {"posterior": by_group(shaped)}
    return Fit(replace(fit.record, arrays=arrays)), " and ".join(dict.fromkeys(troubles))
