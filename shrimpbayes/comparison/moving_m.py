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
    """One stock's prior for M, which its groups share.

    For an empirical formula, `prior` is that of M over the formula's value.
    """

    groups: list[str]
    prior: Prior
    #: By draw: what `prior` is a prior of, and the most that Z leaves room for.
    value: Array
    most: Array
    #: A formula's prior is cut off at each Z. A stated one is kept where Z lies above it.
    is_formula: bool

    def factor_at(self, share: float) -> float:
        """The factor that centres the prior on its own quantile `share`."""
        return float(self.prior.quantile(share) / self.prior.quantile(0.5))

    def _log_density(self, prior: Prior) -> Array:
        room = np.log(prior.share_below(self.most)) if self.is_formula else 0
        return np.asarray(prior.log_density(self.value) - room)

    def log_weights(self, factor: float) -> Array:
        """The log importance weight of each draw, for the prior multiplied by `factor`."""
        with np.errstate(divide="ignore"):
            logs = self._log_density(self.prior.times(factor)) - self._log_density(self.prior)
        return np.asarray(np.maximum(logs, -700))


def priors_of_m(fit: Fit) -> list[PriorOfM]:
    """The prior for M of each stock in a fit."""
    record = fit.record
    priors = []
    stated = record.details.m_prior or fit.settings.get("priors", {}).get("M")
    errors = [facts["error"] for facts in record.details.m_formulas if facts["error"]]
    for groups in record.stocks:
        first = groups[0]
        if not (record.has("E", first) and (stated or (errors and record.has("M_error", first)))):
            raise InputError(
                f"{fit.name}, a {fit.kind} fit, has no E with a stored prior for M to move. If an"
                " earlier release made it, fit it again."
            )
        m = record.values("M", first)
        limiting_groups = groups if fit.kind == "split" else [first]
        most = m + np.min([record.values("F", group) for group in limiting_groups], axis=0)
        if stated:
            priors.append(PriorOfM(list(groups), Prior(**stated), m, most, False))
        else:
            value = np.exp(record.values("M_error", first))
            formula = Prior("lognormal", 1, max(errors))
            priors.append(PriorOfM(list(groups), formula, value, most * value / m, True))
    return priors


def _systematic_resample(weights: Array, rng: np.random.Generator) -> Array:
    """The indices of draws, by systematic resampling, which adds the least noise."""
    places = (np.arange(len(weights)) + rng.random()) / len(weights)
    rows = np.searchsorted(np.cumsum(weights / weights.sum()), places)
    return rng.permutation(np.minimum(rows, len(weights) - 1))


def _scalars(fit: Fit, group: str, rows: Array) -> dict[str, Array]:
    posterior = fit.record.posterior
    names = [str(name) for name in posterior if posterior[name].ndim == 3]
    return {name: fit.record.values(name, group)[rows] for name in names}


def _drawn_again(
    fit: Fit, m_prior: PriorOfM, factor: float, rng: np.random.Generator
) -> tuple[dict[str, dict[str, Array]], str]:
    """Each group's draws with M drawn from its moved prior, and any doubt about them.

    This is for a fit whose data say nothing of M, except that it is below Z.
    """
    moved = m_prior.prior.times(factor)
    room = moved.share_below(m_prior.most)
    weights = (
        np.ones(len(room)) if m_prior.is_formula else room / m_prior.prior.share_below(m_prior.most)
    )
    if not weights.any():
        weights = np.ones(len(room))
        moved = m_prior.prior
    rows = _systematic_resample(weights, rng)
    value = moved.quantile(np.maximum(rng.random(len(rows)) * room[rows], 1e-12))
    change = np.minimum(value, m_prior.most[rows]) / np.maximum(m_prior.value[rows], 1e-300)
    groups = {}
    for group in m_prior.groups:
        values = _scalars(fit, group, rows)
        f = values["F"] + values["M"] * (1 - change)
        unchanged = {name: draws for name, draws in values.items() if name in ("Linf", "K", "Z")}
        groups[group] = unchanged | {
            "M": values["M"] * change,
            "F": f,
            "E": f / values["Z"],
            "M_critical": critical_m(values["Z"], values["Z"] - values["M"] - values["F"]),
        }
    return groups, "that M leaves almost no room below Z" if room.mean() < 0.05 else ""


def with_m_moved(
    fit: Fit, *, share: float = 0.5, factor: float | None = None, progress: Progress = False
) -> tuple[Fit, str]:
    """The fit's scalars under another prior for M, and any doubt about them.

    The prior is multiplied by `factor`, or else centred on its own quantile `share`.

    The draws are reweighed. Where too few then count, a stock is fitted again, and any other fit's
    M is drawn again. That is exact, and so always done, for published estimates and a decline.
    """
    from shrimpbayes.sampling.compat import smooth_weights

    rng = np.random.default_rng(0)
    groups: dict[str, dict[str, Array]] = {}
    troubles: list[str] = []
    for m_prior in priors_of_m(fit):
        m_factor = factor or m_prior.factor_at(share)
        weights, k = smooth_weights(m_prior.log_weights(m_factor))
        enough = k <= PARETO_LIMIT and 1 / (weights**2).sum() >= FEWEST
        enough &= m_factor == 1 or not (m_prior.prior.fixed or m_prior.prior.family == "uniform")
        enough &= fit.settings.get("split_of", fit.kind) not in ("published", "decline")
        can_refit = fit.kind == "lengths" and not is_users_run(fit.record)
        if not enough and can_refit:
            again = fit_again(fit, {}, progress, m_factor=m_factor)
            converged = UNCONVERGED not in judgement_of(again.record).faults()
            return again, "" if converged else UNCONVERGED
        if enough or fit.kind == "lengths":
            rows = _systematic_resample(weights, rng)
            groups |= {group: _scalars(fit, group, rows) for group in m_prior.groups}
            if not enough:
                troubles.append("too few of its draws suit that prior")
        else:
            drawn, trouble = _drawn_again(fit, m_prior, m_factor, rng)
            groups |= drawn
            if trouble:
                troubles.append(trouble)
    shaped = {
        group: {name: draws[None] for name, draws in groups[group].items()} for group in fit.groups
    }
    arrays: dict[str, xr.Dataset] = {"posterior": by_group(shaped)}
    return Fit(replace(fit.record, arrays=arrays)), " and ".join(dict.fromkeys(troubles))
