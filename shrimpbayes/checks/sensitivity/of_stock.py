"""How E and its verdict move with the priors and with the ends of the data."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.checks.sensitivity.rows import M_FACTORS, e_row, table_with_verdicts
from shrimpbayes.errors import InputError
from shrimpbayes.progress import Progress, reporter
from shrimpbayes.results.doubts import UNCONVERGED
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.loo import PARETO_LIMIT
from shrimpbayes.stock.interface import (
    Design,
    Posterior,
    earlier_draws,
    other_model,
    refit,
    require_built_in,
    stored_designs,
    stored_samples,
)

POWERS = (0.8, 1.25)
#: The shares of animals left out at the small and at the large end.
SMALL = 0.2
LARGE = 0.05


def _m_span(design: Design) -> list[float]:
    """The factors that centre the prior for M on the ends of its 90% range."""
    ends = [float(f"{design.priors.m_factor_at(share):.2g}") for share in (0.05, 0.95)]
    return [end for end in ends if end != 1]


def changed_designs(fit: Fit) -> dict[tuple[str, str], Design]:
    """The designs with M's prior moved or the ends of the lengths cut, by stock and change."""
    unit = fit.settings["unit"]
    variants = dict[tuple[str, str], Design]()
    for group, design in stored_designs(fit).items():
        frequencies = design.sampled.frequencies
        if other_model(fit):
            variants[group, "fitted again by this version"] = design
        for factor in sorted({*M_FACTORS, *_m_span(design)}):
            variants[group, f"M's prior × {factor:g}"] = replace(
                design, priors=design.priors.m_times(factor)
            )
        if not design.sampled.measured or design.sampled.durations is not None:
            continue
        low, high = (
            frequencies.edges[np.abs(frequencies.edges - frequencies.quantile(share)).argmin()]
            for share in (SMALL, 1 - LARGE)
        )
        for label, ends in (
            (f"without animals under {low:.4g} {unit}", (low, np.inf)),
            (f"without animals over {high:.4g} {unit}", (0, high)),
        ):
            variants[group, label] = design.changing(
                design.sampled, frequencies=frequencies.between(*ends).without_empty_dates()
            )
    return variants


def _power_scaled_rows(fit: Fit, prob: float) -> list[dict[str, Any]]:
    """Each group's E as fitted, and with each prior raised to each of the `POWERS`."""
    from shrimpbayes.sampling.compat import smooth_weights

    rows = []
    for group in fit.groups:
        e = fit.record.values("E", group)
        z = fit.record.values("Z", group)
        rows.append(e_row(group, "as fitted", e, z, prob))
        for name, log_prior in fit.record.arrays["log_prior"].sel(group=group).items():
            if not np.isfinite(log_prior.values).all():
                continue
            for power in POWERS:
                weights, k = smooth_weights((power - 1) * log_prior.values.ravel())
                change = f"{name}'s prior {'weaker' if power < 1 else 'stronger'} (power {power:g})"
                trouble = f"Pareto k is {k:.2f}" if k > PARETO_LIMIT else ""
                rows.append(e_row(group, change, e, z, prob, weights, trouble))
    return rows


def _refitted_rows(
    fit: Fit, seed: int, size: int, prob: float, cores: int | None, progress: Progress
) -> list[dict[str, Any]]:
    """Each group's E under each of the `changed_designs`, or why that cannot be fitted."""
    from shrimpbayes.sampling.convergence import diagnose

    earlier = {} if other_model(fit) else earlier_draws(fit.record)
    rows: list[dict[str, Any]] = []
    designs = {}
    changes = {}
    starts = {}
    for (stock, change), design in changed_designs(fit).items():
        try:
            design.priors.draw(np.random.default_rng(0), 1)
        except InputError as error:
            rows += [
                {"group": group, "change": change, "trouble": str(error)} for group in design.groups
            ]
        else:
            label = f"{stock}, {change}"
            designs[label] = design
            changes[label] = change
            starts[label] = earlier.get(stock)

    def summarise(label: str, posterior: Posterior) -> list[Any]:
        group_rows = []
        for group in posterior.design.groups:
            values = posterior.values(group)
            e, z = values["E"], values["Z"]
            trouble = UNCONVERGED if diagnose(e).shortfall >= 1 else ""
            group_rows.append(
                e_row(group, changes[label], e.ravel(), z.ravel(), prob, trouble=trouble)
            )
        return group_rows

    refitted = refit(
        designs,
        summarise,
        seed=seed,
        size=size,
        cores=cores,
        tell=reporter(progress),
        earlier=starts,
    )
    return rows + [row for group_rows in refitted.values() for row in group_rows]


def of_stock(fit: Fit, prob: float, cores: int | None, progress: Progress) -> pd.DataFrame:
    """The table of sensitivity for a stock's fit."""
    _, settings = stored_samples(fit)
    require_built_in(fit, "a sensitivity analysis")
    rows = _power_scaled_rows(fit, prob)
    rows += _refitted_rows(fit, settings.seed, settings.draws, prob, cores, progress)
    return table_with_verdicts(fit, rows)
