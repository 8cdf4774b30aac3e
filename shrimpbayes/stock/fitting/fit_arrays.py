"""The stocks' draws as the arrays of a fit, in ArviZ's groups."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from shrimpbayes.biology.types import Array
from shrimpbayes.priors.lengths import NAMES
from shrimpbayes.results.draft import Draft, by_group, sample_stats
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.for_arviz import PER_SAMPLE
from shrimpbayes.results.record import is_users_run
from shrimpbayes.stock.fitting import fit_tables
from shrimpbayes.stock.fitting.earlier_draws import keep_draws
from shrimpbayes.stock.fitting.posterior import PREDICTIONS, StockDraws, Values, priors_of
from shrimpbayes.stock.fitting.stored_states import keep_states
from shrimpbayes.stock.inputs.saved_fits import other_model, stored_designs
from shrimpbayes.stock.projection import draws
from shrimpbayes.stock.projection.series import FittedSeries, mean_lengths, predictions
from shrimpbayes.stock.spec.coordinates import coordinates
from shrimpbayes.stock.spec.design import Design

_PRIOR_PREDICTIONS = 200
#: The dimension of each prediction besides the counts.
_PREDICTED_ALONG = {
    PER_SAMPLE: "sample",
    "females": "sexed_sample",
    "catch": "period",
    "fitted_catch": "period",
}


class _Predicted(NamedTuple):
    design: Design
    values: Values
    series: list[FittedSeries]


def _log_priors(stock: StockDraws, group: str) -> Values:
    """Each stated prior's log density at the draws. That of a log-normal is the density of the log.

    The priors of growth are the group's own, and the others are the first sex's.
    """
    design = stock.design
    priors = priors_of(design, group)
    tied = dict(stock.first_sex)
    prefix = ""
    if design.is_male(group):
        prefix = "male_"
        tied["male_Linf"] = stock.values[group]["Linf"]
        tied["male_K"] = stock.values[group]["K"]
    # A prior that moves with other parameters is of the value over `LengthPriors.factor`.
    untied = dict(stock.first_sex)
    for name in ("Linf", "K"):
        untied[name] = tied[prefix + name] / design.priors.factor(prefix + name, tied)

    log_densities = {}
    for name, prior in priors.named.items():
        if name in NAMES and prior.family not in ("fixed", "uniform"):
            log_densities[name] = prior.log_density(untied[name])
            if prior.family in ("lognormal", "logt"):
                log_densities[name] = log_densities[name] + np.log(untied[name])
    if priors.formula:
        log_densities["M"] = -0.5 * (untied["M_error"] / priors.formula.error) ** 2
    return log_densities


def _side_by_side(pieces: dict[str, tuple[str, list[Array]]], step: int = 1) -> xr.Dataset:
    """Join each variable's pieces along the dimension that is named with them.

    The pieces run by chain and draw, and hold every `step`-th draw of the posterior.
    """
    variables = {}
    chains = draw_count = 0
    for name, (dimension, arrays) in pieces.items():
        if any(array.size for array in arrays):
            flat = [array.reshape(*array.shape[:2], array[0, 0].size) for array in arrays]
            variables[name] = ("chain", "draw", dimension), np.concatenate(flat, axis=-1)
            chains, draw_count = arrays[0].shape[:2]
    return xr.Dataset(variables, {"chain": np.arange(chains), "draw": np.arange(draw_count) * step})


def _predictions(stocks: list[_Predicted], step: int = 1) -> xr.Dataset:
    """The counts follow the rows of the table "cells", and the sources those of "sources"."""
    counts = [
        stock.values["counts"][:, :, kind.place, kind.sampled].astype(np.int32)
        for stock in stocks
        if stock.design.sampled.measured
        for kind in fit_tables.kinds_of(stock.design)
    ]
    pieces = {"counts": ("cell", counts)}
    for name, dimension in _PREDICTED_ALONG.items():
        pieces[name] = dimension, [stock.values[name] for stock in stocks if name in stock.values]
    if fit_tables.has_several_sources(stocks[0].design):
        pieces["sources"] = "source_row", [series.predicted for series in stocks[0].series]
    return _side_by_side(pieces, step)


def prior_predictions(fit: Fit) -> xr.Dataset:
    """Data drawn from the priors. Empty for a fit that today's built-in model did not make.

    The level of the catches has no prior, and is taken from the data.
    """
    if other_model(fit) or is_users_run(fit.record):
        return xr.Dataset()
    rng = np.random.default_rng(fit.settings["seed"])
    stocks = []
    for design in stored_designs(fit).values():
        points = coordinates(design, design.priors.draw(rng, _PRIOR_PREDICTIONS), rng)
        states = draws.states(design, points[None], with_sizes=True)
        stocks.append(_Predicted(design, *predictions(design, states, fit.settings["unit"], rng)))
    return _predictions(stocks)


def _widen_to_common_axes(stocks: list[StockDraws]) -> dict[str, tuple[str, list[str]]]:
    """Give all the stocks one set of years and months, with NaN where a stock has none."""
    axes = dict(stocks[0].axes)
    for name, (dimension, _) in stocks[0].axes.items():
        if dimension not in ("year", "time"):
            continue
        labels = sorted({label for stock in stocks for label in stock.axes[name][1]})
        axes[name] = dimension, labels
        for stock in stocks:
            places = np.searchsorted(labels, stock.axes[name][1])
            for values in stock.values.values():
                if name in values:
                    wide = np.full((*values[name].shape[:2], len(labels)), np.nan)
                    wide[..., places] = values[name]
                    values[name] = wide
    return axes


def _posterior(stocks: list[StockDraws]) -> xr.Dataset:
    axes = _widen_to_common_axes(stocks)
    values = {group: stock.values[group] for stock in stocks for group in stock.design.groups}
    posterior = by_group(values, axes)
    return posterior.drop_vars([name for name in posterior if posterior[name].isnull().all()])


def _prior(stocks: list[StockDraws]) -> xr.Dataset:
    """The main parameters' draws from their priors, as one chain."""
    return by_group(
        {
            group: {name: prior[name][None] for name in (*NAMES, "F", "E")}
            for stock in stocks
            for group, prior in stock.prior.items()
        }
    )


def _add_observed(draft: Draft, stocks: list[StockDraws]) -> None:
    """The length samples, and their log likelihoods where those are known."""
    by_sample = [stock.log_likelihood for stock in stocks]
    if log_likelihood := _side_by_side({"counts": ("sample", by_sample)}):
        draft.arrays["log_likelihood"] = log_likelihood
    fleets = [stock.design.sampled for stock in stocks]
    means = np.concatenate([mean_lengths(fleet, fleet.counts) for fleet in fleets])
    counts = draft.tables["cells"]["count"].to_numpy()
    draft.arrays["observed_data"] = xr.Dataset(
        {"counts": ("cell", counts), PER_SAMPLE: ("sample", means)}
    )


def add_stocks(draft: Draft, by_label: dict[str, StockDraws]) -> None:
    """Give the draft its arrays, its tables of the data as fitted, and its details."""
    fit_tables.add_details(draft, {label: stock.design for label, stock in by_label.items()})
    for label, stock in by_label.items():
        fit_tables.add_tables(draft, label, stock)
        keep_states(draft, label, stock.states)
        if stock.mixture:
            keep_draws(draft, label, stock.design, stock.mixture)
    stocks = list(by_label.values())
    if fit_tables.has_several_sources(stocks[0].design):  # there is then only one stock
        fit_tables.add_sources(draft, stocks[0])

    posterior = _posterior(stocks)
    log_priors = {
        group: _log_priors(stock, group) for stock in stocks for group in stock.design.groups
    }
    predicted = [_Predicted(stock.design, stock.predicted, stock.series) for stock in stocks]
    step = max(1, posterior.sizes["draw"] // PREDICTIONS)
    draft.arrays |= {
        "posterior": posterior,
        "prior": _prior(stocks),
        "log_prior": by_group(log_priors),
        "sample_stats": sample_stats([stock.stats for stock in stocks]),
        "posterior_predictive": _predictions(predicted, step),
    }
    if "cells" in draft.tables:
        _add_observed(draft, stocks)
