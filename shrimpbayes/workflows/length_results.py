"""One group's draws of the length model, turned into its part of a fit."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from shrimpbayes.biology import growth
from shrimpbayes.biology.allometry import total_length, weight_at
from shrimpbayes.biology.mortality import exploitation
from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import MILLIMETRES, MONTHS
from shrimpbayes.inference.convergence import Mixture
from shrimpbayes.models.lengths import draws
from shrimpbayes.models.lengths.design import Design
from shrimpbayes.priors.lengths import NAMES
from shrimpbayes.priors.natural_mortality import total_length_line
from shrimpbayes.results import checks, length_checks
from shrimpbayes.results.intervals import unwrap
from shrimpbayes.results.quantities import QUANTITIES
from shrimpbayes.workflows.assembly import Draft, by_group, prior_row

JUDGED = ("Linf", "K", "Z", "E")
AXES = {"recruitment": ("month", MONTHS), "pulse_birth": ("pulse", ("main", "second"))}
#: Predictions are large, so about this many draws of each chain have one.
PREDICTIONS = 100


def derived(values: dict[str, Array], unit: str) -> dict[str, Array]:
    """The model's scalars, and what follows from them."""
    half = values["selection_range"] / 2
    more = {
        "F": values["Z"] - values["M"],
        "E": exploitation(values["Z"], values["M"]),
        "L25": values["L50"] - half,
        "L75": values["L50"] + half,
        "phi_prime": growth.phi_prime(values["Linf"] * MILLIMETRES[unit], values["K"]),
        "longevity": growth.longevity(values["K"]),
        "M_over_K": values["M"] / values["K"],
    }
    if "dome_gap" in values:
        more["D50"] = values["L50"] + values["dome_gap"]
    if not values["C"].any():
        more["WP"] = np.full_like(values["C"], np.nan)
    return values | more


def _sizes(
    values: dict[str, Array], settings: dict[str, Any], body: dict[str, Array]
) -> dict[str, Array]:
    """TL∞, t0, W∞ and Φ, where the conversions are known. `body` holds draws of those fitted."""
    body = {name: np.resize(drawn, values["K"].shape) for name, drawn in body.items()}
    line_mm: Any = settings["total_length"] or (
        "tl_slope" in body and (body["tl_intercept"], body["tl_slope"])
    )
    sizes = dict(body)
    if line := total_length_line(settings["measure"], settings["unit"], line_mm or None):
        sizes["TLinf"] = total_length(values["Linf"], *line)
        sizes["t0"] = growth.pauly_t0(sizes["TLinf"], values["K"])
    if "weight_b" in body:
        sizes["Winf"] = weight_at(values["Linf"], body["weight_a"], body["weight_b"])
        sizes["phi"] = growth.phi(sizes["Winf"], values["K"])
    return sizes


@dataclass(frozen=True, eq=False)
class GroupDraws:
    """Values by solution × chain × draw, and the arrays of the mixed posterior."""

    design: Design
    mixture: Mixture
    values: dict[str, Array]
    prior: dict[str, Array]
    log_likelihood: Array
    predicted: Array
    expected: Array


def group_draws(
    design: Design,
    mixture: Mixture,
    settings: dict[str, Any],
    body: dict[str, Array],
    rng: np.random.Generator,
) -> GroupDraws:
    values = draws.scalars(design, mixture.points)
    values["recruitment"] = draws.monthly_recruitment(design, mixture.points, values)
    values["pulse_birth"] = draws.pulse_births(design, mixture.points, values)
    values = derived(values, settings["unit"]) | _sizes(values, settings, body)
    if formula := design.priors.formula:
        values["M_error"] = np.log(values["M"] / formula.centre(values["Linf"], values["K"]))
    points = mixture.mix(mixture.points)
    some = points[:, :: max(1, points.shape[1] // PREDICTIONS)]
    return GroupDraws(
        design,
        mixture,
        values,
        prior=derived(design.priors.draw(rng, 2000), settings["unit"]),
        log_likelihood=draws.log_likelihood(design, points),
        predicted=draws.predict_counts(design, some, rng),
        expected=draws.expected_shares(design, some).mean(axis=0)
        * design.frequencies.counts.sum(axis=1)[:, None],
    )


def _diagnostics(group: str, part: GroupDraws) -> list[dict[str, Any]]:
    columns = {
        name: value for name, value in part.values.items() if name in QUANTITIES and value.ndim == 3
    }
    if np.isfinite(columns["WP"]).all():
        columns["WP"] = np.array([unwrap(chains) for chains in columns["WP"]])
    columns |= {
        f"recruitment[{month}]": part.values["recruitment"][..., i]
        for i, month in enumerate(MONTHS)
    }
    return [
        {
            "group": group,
            "parameter": name,
            **dict(zip(("ess", "r_hat"), part.mixture.diagnose(value), strict=True)),
        }
        for name, value in columns.items()
    ]


def _priors(group: str, part: GroupDraws, mixed: dict[str, Array]) -> list[dict[str, Any]]:
    described = part.design.priors.describe()
    names = [name for name in QUANTITIES if name in described and np.isfinite(mixed[name]).all()]
    rows = {
        name: prior_row(group, name, described[name], part.prior[name], mixed[name])
        for name in names
    }
    if formula := part.design.priors.formula:
        # Learning K moves the formula's centre; what the data say of M is what moves its error.
        errors = np.random.default_rng(0).normal(0, formula.error, 2000)
        rows["M"] |= {"kept": checks.movement(errors, mixed["M_error"])["kept"], "conflict": np.nan}
    return list(rows.values())


def _judge(draft: Draft, group: str, part: GroupDraws, mixed: dict[str, Array]) -> None:
    design, mixture = part.design, part.mixture
    solutions = [
        {"group": group, "solution": index + 1, "weight": weight}
        | {name: float(np.median(part.values[name][index])) for name in JUDGED}
        for index, weight in enumerate(mixture.weights)
    ]
    formula_m = mixed["M"] / np.exp(mixed["M_error"]) if "M_error" in mixed else None
    priors = draft.add_rows("priors", _priors(group, part, mixed))
    # A uniform prior on C or WP claims nothing, and a C near zero leaves WP rightly unknown.
    judged = tuple(
        name for name in NAMES if name not in ("C", "WP") or design.priors[name].family != "uniform"
    )
    draft.warn(
        group,
        checks.convergence(
            draft.add_rows("diagnostics", _diagnostics(group, part)),
            JUDGED,
            mixture.mix(mixture.diverging).mean(),
        )
        + length_checks.solutions_warning(draft.add_rows("solutions", solutions))
        + checks.prior_findings(priors, judged)
        + length_checks.sampling_warnings(design.frequencies)
        + length_checks.cut_off_warning(design.frequencies, draft.settings["length_range"])
        + length_checks.fit_warnings(mixed, design.max_age, formula_m),
    )
    peaks = draws.scalars(design, mixture.peaks)
    draft.note(group, length_checks.runner_up_note(peaks, mixed["K"]))
    draft.notes += length_checks.large_samples_note(design.frequencies, design.most_animals)
    if not design.paces:
        draft.notes += length_checks.long_series_note(design.frequencies)
    if design.priors.formula:
        draft.notes.append(f"M's prior is centred on {design.priors.formula.source}.")


def _log_priors(design: Design, mixed: dict[str, Array]) -> dict[str, Array]:
    """Each stated prior's log density at the draws, of the log where it is log-normal."""
    logs = {
        name: (
            prior.log_density(mixed[name])
            + (np.log(mixed[name]) if prior.family == "lognormal" else 0)
        )
        for name, prior in design.priors.named.items()
        if name in NAMES and prior.family not in ("fixed", "uniform")
    }
    if design.priors.formula:
        logs["M"] = -0.5 * (mixed["M_error"] / design.priors.formula.error) ** 2
    return logs


def cells(group: str, design: Design) -> pd.DataFrame:
    """One row for each sample and length class, as prepared for the model."""
    counted = design.frequencies
    samples, classes = counted.counts.shape
    return pd.DataFrame(
        {
            "group": group,
            "date": np.repeat(counted.dates, classes),
            "lower": np.tile(counted.edges[:-1], samples),
            "upper": np.tile(counted.edges[1:], samples),
            "count": counted.counts.ravel().astype(int),
        }
    )


def _flat(parts: list[Array], dim: str, step: int = 1) -> xr.Dataset:
    joined = np.concatenate([part.reshape(*part.shape[:2], -1) for part in parts], axis=-1)
    coords = {"chain": np.arange(len(joined)), "draw": np.arange(joined.shape[1]) * step}
    return xr.Dataset({"counts": (("chain", "draw", dim), joined)}, coords)


def add_groups(draft: Draft, parts: dict[str, GroupDraws]) -> None:
    mixed = {}
    for group, part in parts.items():
        mixed[group] = {name: part.mixture.mix(value) for name, value in part.values.items()}
        mixed[group]["solution"] = part.mixture.source + 1
        _judge(draft, group, part, mixed[group])
        draft.add_rows("cells", cells(group, part.design).assign(expected=part.expected.ravel()))
        draft.add_rows("samples", {"group": group, "date": part.design.frequencies.dates})
        draft.details["most_animals"] = part.design.most_animals
        draft.details.setdefault("grids", {})[group] = [
            part.design.cohorts_per_year,
            part.design.max_age,
        ]
    step = max(1, draft.settings["draws"] // PREDICTIONS)
    draft.arrays |= {
        "posterior": by_group(mixed, AXES),
        "prior": by_group(
            {
                group: {name: part.prior[name][None] for name in (*NAMES, "F", "E")}
                for group, part in parts.items()
            }
        ),
        "log_prior": by_group(
            {group: _log_priors(part.design, mixed[group]) for group, part in parts.items()}
        ),
        "sample_stats": (
            by_group(
                {
                    group: {"diverging": p.mixture.mix(p.mixture.diverging)}
                    for group, p in parts.items()
                }
            ).any("group")
        ),
        "log_likelihood": _flat([part.log_likelihood for part in parts.values()], "sample"),
        "posterior_predictive": _flat(
            [part.predicted.astype(np.int32) for part in parts.values()], "cell", step
        ),
        "observed_data": xr.Dataset(
            {"counts": ("cell", draft.tables["cells"]["count"].to_numpy())}
        ),
    }
