"""How E and its verdict move with the priors and with the ends of the data."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.checks.sensitivity.rows import M_FACTORS, e_row, judged
from shrimpbayes.errors import InputError
from shrimpbayes.progress import Progress, reporter
from shrimpbayes.results.doubts import UNCONVERGED
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.loo import PARETO_LIMIT
from shrimpbayes.stock.interface import (
    Design,
    Posterior,
    earlier_draws,
    need_built_in,
    other_model,
    refit,
    stored_designs,
    stored_samples,
)

POWERS = (0.8, 1.25)
#: The shares of animals left out at the small and at the large end.
SMALL = 0.2
LARGE = 0.05


def _m_span(design: Design) -> list[float]:
    ends = [float(f"{design.priors.m_factor_at(share):.2g}") for share in (0.05, 0.95)]
    return [end for end in ends if end != 1]


def changed_designs(fit: Fit) -> dict[tuple[str, str], Design]:
    """By stock and change."""
    unit = fit.settings["unit"]
    variants = dict[tuple[str, str], Design]()
    for group, design in stored_designs(fit).items():
        counted = design.sampled.frequencies
        if other_model(fit):
            variants[group, "fitted again by this version"] = design
        for factor in sorted({*M_FACTORS, *_m_span(design)}):
            variants[group, f"M's prior × {factor:g}"] = replace(
                design, priors=design.priors.m_times(factor)
            )
        if not design.sampled.measured or design.sampled.durations is not None:
            continue
        low, high = (
            counted.edges[np.abs(counted.edges - counted.quantile(share)).argmin()]
            for share in (SMALL, 1 - LARGE)
        )
        for label, ends in (
            (f"without animals under {low:.4g} {unit}", (low, np.inf)),
            (f"without animals over {high:.4g} {unit}", (0, high)),
        ):
            variants[group, label] = design.changing(
                design.sampled, frequencies=counted.between(*ends).without_empty_dates()
            )
    return variants


def of_stock(fit: Fit, prob: float, cores: int | None, progress: Progress) -> pd.DataFrame:
    settings = stored_samples(fit)[1]
    need_built_in(fit, "a sensitivity analysis")
    from shrimpbayes.sampling.compat import smooth_weights
    from shrimpbayes.sampling.convergence import diagnose

    rows = []
    for group in fit.groups:
        e = fit.record.values("E", group)
        z = fit.record.values("Z", group)
        rows.append(e_row(group, "as fitted", e, z, prob))
        for name, logs in fit.record.arrays["log_prior"].sel(group=group).items():
            for power in POWERS if np.isfinite(logs.values).all() else ():
                weights, k = smooth_weights((power - 1) * logs.values.ravel())
                change = f"{name}'s prior {'weaker' if power < 1 else 'stronger'} (power {power:g})"
                rows.append(
                    e_row(
                        group,
                        change,
                        e,
                        z,
                        prob,
                        weights,
                        f"Pareto k is {k:.2f}" if k > PARETO_LIMIT else "",
                    )
                )

    keys = {}
    designs = {}
    earlier = {} if other_model(fit) else earlier_draws(fit.record)
    for (group, change), design in changed_designs(fit).items():
        try:
            design.priors.draw(np.random.default_rng(0), 1)
        except InputError as error:
            rows += [{"group": g, "change": change, "trouble": str(error)} for g in design.groups]
        else:
            keys[f"{group}, {change}"] = (group, change)
            designs[f"{group}, {change}"] = design

    def summarise(label: str, posterior: Posterior) -> list[Any]:
        found = []
        for group in posterior.design.groups:
            e, z = (posterior.values(group)[name] for name in "EZ")
            trouble = UNCONVERGED if diagnose(e).shortfall >= 1 else ""
            found.append(e_row(group, keys[label][1], e.ravel(), z.ravel(), prob, trouble=trouble))
        return found

    refitted = refit(
        designs,
        summarise,
        seed=settings.seed,
        size=settings.draws,
        cores=cores,
        tell=reporter(progress),
        earlier={label: earlier.get(stock) for label, (stock, _) in keys.items()},
    )
    rows += [row for own in refitted.values() for row in own]
    return judged(fit, rows)
