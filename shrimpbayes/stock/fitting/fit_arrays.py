"""The stocks' draws and data, as the arrays and tables of a fit."""

from dataclasses import asdict

import numpy as np
import pandas as pd
import xarray as xr

from shrimpbayes.biology.types import Array
from shrimpbayes.priors.lengths import NAMES
from shrimpbayes.results.draft import Draft, by_group, sample_stats
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.for_arviz import PER_SAMPLE
from shrimpbayes.samples.frequencies import Frequencies
from shrimpbayes.samples.lengths import UNSEXED
from shrimpbayes.stock.fitting.earlier_draws import keep_draws
from shrimpbayes.stock.fitting.posterior import PREDICTIONS, StockDraws, Values, priors_of
from shrimpbayes.stock.fitting.stored_states import keep_states
from shrimpbayes.stock.inputs.saved_fits import MODEL_VERSION, other_model, stored_designs
from shrimpbayes.stock.projection import draws
from shrimpbayes.stock.projection.abundance import spawners_unit
from shrimpbayes.stock.projection.series import FittedSeries, mean_lengths, predictions
from shrimpbayes.stock.spec.coordinates import coordinates
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.years import MONTH

_PRIOR_PREDICTIONS = 200


def _by_source(design: Design) -> bool:
    return len(design.fleets) > 1 or bool(design.fleet.grades)


def _add_sources(draft: Draft, stocks: list[StockDraws]) -> None:
    """Where a fit has a survey, grades or several fleets, add a row for each value of each."""
    design = stocks[0].design
    sources = stocks[0].sources
    if not _by_source(design):
        return
    for source in sources:
        rows = {"date": source.dates, "observed": source.observed, "residual": source.residuals}
        draft.add_rows("sources", {"source": source.name, "axis": source.axis} | rows)
    draft.details["fleets"] = [
        {
            "name": fleet.name,
            "survey": fleet.is_survey,
            "sizes": "grades" if fleet.grades else "lengths" if fleet.measured else "",
            "sampled": fleet is design.sampled,
        }
        for fleet in design.fleets
    ]


def _log_priors(design: Design, group: str, values: dict[str, Values]) -> Values:
    """Each stated prior's log density at the draws, of the log where it is log-normal.

    The priors for Z and M are those of the first group of the stock.
    """
    priors = priors_of(design, group)
    first = values[design.groups[0]]
    stem = ""
    both = dict(first)
    if group in design.groups[1:]:
        stem = "male_"
        both["male_Linf"] = values[group]["Linf"]
        both["male_K"] = values[group]["K"]
    own = first | {
        name: both[stem + name] / design.priors.factor(stem + name, both) for name in ("Linf", "K")
    }
    logs = {
        name: prior.log_density(own[name])
        + (np.log(own[name]) if prior.family in ("lognormal", "logt") else 0)
        for name, prior in priors.named.items()
        if name in NAMES and prior.family not in ("fixed", "uniform")
    }
    if priors.formula:
        logs["M"] = -0.5 * (own["M_error"] / priors.formula.error) ** 2
    return logs


def _kinds(design: Design) -> list[tuple[str, int, Frequencies]]:
    """Each group of animals, with its place among the predictions and its counts."""
    counted = design.sampled.frequencies
    if not design.two_sexes:
        return [(design.groups[0], 0, counted)]
    labels = (*design.groups, design.groups[0].removesuffix("F") + UNSEXED)
    return [(label, (i + 1) % 3, counted.of_sex(i)) for i, label in enumerate(labels)]


def _add_cells(draft: Draft, part: StockDraws) -> None:
    """Add a row for each sample and length class, as prepared."""
    for group, kind, own in _kinds(part.design):
        filled = own.counts.sum(axis=1) > 0
        classes = own.counts.shape[1]
        rows = {
            "group": group,
            "date": np.repeat(own.dates[filled], classes),
            "lower": np.tile(own.edges[:-1], filled.sum()),
            "upper": np.tile(own.edges[1:], filled.sum()),
            "count": own.counts[filled].ravel().astype(int),
            "expected": part.expected[kind, filled].ravel(),
        }
        draft.add_rows("cells", pd.DataFrame(rows))


def _flat(parts: dict[str, tuple[str, list[Array]]], step: int = 1) -> xr.Dataset:
    """Each variable's parts side by side, along one named dimension."""
    variables = {
        name: (
            ("chain", "draw", dim),
            np.concatenate([a.reshape(*a.shape[:2], a[0, 0].size) for a in arrays], -1),
        )
        for name, (dim, arrays) in parts.items()
        if any(array.size for array in arrays)
    }
    chains, size = next(iter(variables.values()))[1].shape[:2] if variables else (0, 0)
    return xr.Dataset(variables, {"chain": np.arange(chains), "draw": np.arange(size) * step})


def _predictions(
    stocks: list[tuple[Design, Values, list[FittedSeries]]], step: int = 1
) -> xr.Dataset:
    """From each stock's design, its predictions, and those of its sources."""
    cells = [
        predicted["counts"][:, :, kind, own.counts.sum(axis=1) > 0].astype(np.int32)
        for design, predicted, _ in stocks
        if design.sampled.measured
        for _, kind, own in _kinds(design)
    ]
    dims = {
        PER_SAMPLE: "sample",
        "females": "sexed_sample",
        "catch": "period",
        "fitted_catch": "period",
    }
    parts = {n: (dim, [own[n] for _, own, _ in stocks if n in own]) for n, dim in dims.items()}
    design, _, series = stocks[0]
    parts["sources"] = "source_row", [own.predicted for own in series if _by_source(design)]
    return _flat({"counts": ("cell", cells)} | parts, step)


def prior_predictions(fit: Fit) -> xr.Dataset:
    """None for a fit of another model. The level of the catches has no prior, and is the data's."""
    if other_model(fit) or "own_model" in fit.record.details:
        return xr.Dataset()
    rng = np.random.default_rng(fit.settings["seed"])
    stocks = []
    for design in stored_designs(fit).values():
        points = coordinates(design, design.priors.draw(rng, _PRIOR_PREDICTIONS), rng)
        states = draws.states(design, points[None], present=True)
        stocks.append((design, *predictions(design, states, fit.settings["unit"], rng)))
    return _predictions(stocks)


def add_stocks(draft: Draft, parts: dict[str, StockDraws]) -> None:
    """Give the draft its arrays, and its tables of the data as fitted."""
    log_prior: dict[str, Values] = {}
    sized = [fleet for part in parts.values() for fleet in part.design.fleets if len(fleet.counts)]
    draft.details["model"] = MODEL_VERSION
    draft.details["sizes_seen"] = bool(sized)
    draft.details["raised"] = any(fleet.frequencies.raised for fleet in sized)
    for label, part in parts.items():
        design = part.design
        if design.sampled.measured:
            _add_cells(draft, part)
            draft.add_rows("samples", {"group": label, "date": design.sampled.frequencies.dates})
        draft.details.setdefault("cohort_grids", {})[label] = asdict(design.grid)
        if "misfit" in design.priors.named:
            draft.details["misfit"] = float(design.priors["misfit"].quantile(0.5))
        keep_states(draft, label, part.states)
        if part.mixture:
            keep_draws(draft, label, design, part.mixture)
        draft.details.setdefault("growth_priors", {})[label] = {
            "named": {
                n: asdict(design.priors[n])
                for n in ("Linf", "K", "M", "Z")
                if n in design.priors.named
            },
            "empirical": asdict(design.priors.empirical),
            "tie": design.priors.tie,
        }
        draft.details.setdefault("together", []).append(design.groups)
        if "F_sd" in design.priors.named:
            first, after = design.years.headline
            spans = draft.details.setdefault("headline_months", {})
            spans |= dict.fromkeys(design.groups, (str(first), str(after - MONTH)))
        if len(design.fleet.periods):
            draft.tables["periods"] = design.fleet.periods[["start", "end", "catch", "effort"]]
        if design.years_of_catches and len(parts) == 1:
            draft.details["years_of_catches"] = design.years_of_catches
        if design.fleet.landed:
            draft.details["spawners_unit"] = spawners_unit(design)
        if design.two_sexes:
            females, males = design.sampled.animals[1:].astype(int)
            draft.add_rows(
                "sexes",
                {
                    "group": label,
                    "date": design.sampled.frequencies.dates,
                    "F": females,
                    "M": males,
                },
            )
        log_prior |= {group: _log_priors(design, group, part.values) for group in design.groups}
    stocks = list(parts.values())
    _add_sources(draft, stocks)
    priors = {group: own for part in stocks for group, own in part.prior.items()}
    axes = _joined_axes(stocks)
    posterior = by_group({g: own for p in stocks for g, own in p.values.items()}, axes)
    draft.arrays |= {
        "posterior": posterior.drop_vars(
            [name for name in posterior if posterior[name].isnull().all()]
        ),
        "prior": by_group(
            {g: {n: own[n][None] for n in (*NAMES, "F", "E")} for g, own in priors.items()}
        ),
        "log_prior": by_group(log_prior),
        "sample_stats": sample_stats([part.stats for part in stocks]),
        "posterior_predictive": _predictions(
            [(part.design, part.predicted, part.sources) for part in stocks],
            max(1, posterior.sizes["draw"] // PREDICTIONS),
        ),
    }
    if "cells" in draft.tables:
        if logs := _flat({"counts": ("sample", [p.log_likelihood for p in stocks])}):
            draft.arrays["log_likelihood"] = logs
        means = np.concatenate(
            [mean_lengths(part.design.sampled, part.design.sampled.counts) for part in stocks]
        )
        observed = {
            "counts": ("cell", draft.tables["cells"]["count"].to_numpy()),
            PER_SAMPLE: ("sample", means),
        }
        draft.arrays["observed_data"] = xr.Dataset(observed)


def _joined_axes(stocks: list[StockDraws]) -> dict[str, tuple[str, list[str]]]:
    """One set of years and months for all the stocks, whose values are widened to it."""
    axes = dict(stocks[0].axes)
    for name, (dim, _) in axes.items():
        if dim in ("year", "time"):
            axes[name] = (
                dim,
                (labels := sorted({label for p in stocks for label in p.axes[name][1]})),
            )
            for part in stocks:
                for own in (own for own in part.values.values() if name in own):
                    wide = np.full((*own[name].shape[:2], len(labels)), np.nan)
                    wide[..., np.searchsorted(labels, part.axes[name][1])] = own[name]
                    own[name] = wide
    return axes
