"""What the workflows of the small models share."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import PER_YEAR, per
from shrimpbayes.errors import InputError
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.results import doubts
from shrimpbayes.results.draft import Axes, Draft, by_group, prior_row, sample_stats
from shrimpbayes.results.fit import Fit
from shrimpbayes.streams import stream
from shrimpbayes.wording import number

DRAWS = 500
PRIOR_DRAWS = 1000
#: Per year. The widest preset's range for M ends at 7.
_MOST_M = 12


def require_kind(fit: object, kinds: tuple[str, ...], what: str) -> Fit:
    if not isinstance(fit, Fit) or fit.kind not in kinds:
        actual = f"a {fit.kind} fit" if isinstance(fit, Fit) else f"a {type(fit).__name__}"
        raise InputError(f"{what} must be a {' or '.join(kinds)} fit, not {actual}.")
    return fit


def by_point(arrays: Mapping[str, Array], point: str = "{}_point") -> xr.Dataset:
    """Observed variables, or their draws (chain × draw × point)."""
    shape = next(iter(arrays.values())).shape[:-1]
    coords = {dim: np.arange(size) for dim, size in zip(("chain", "draw"), shape, strict=False)}
    variables = {name: ((*coords, point.format(name)), values) for name, values in arrays.items()}
    return xr.Dataset(variables, coords)


def add_observed(draft: Draft, observed: Mapping[str, Any], stats: xr.Dataset) -> None:
    """Give the draft each `small.Observed` with its predictions and log likelihoods."""
    rng = np.random.default_rng(stream(draft.settings["seed"], stats["energy"].values))
    draft.arrays |= {
        "log_likelihood": by_point(
            {name: variable.log_likelihood() for name, variable in observed.items()}
        ),
        "posterior_predictive": by_point(
            {name: variable.predictions(rng) for name, variable in observed.items()}
        ),
        "observed_data": by_point({name: variable.values for name, variable in observed.items()}),
        "sample_stats": stats,
    }


def sample(draft: Draft, model: Any, judged: Iterable[str]) -> dict[str, Array]:
    """Sample a `small.SmallModel` for a draft."""
    from shrimpbayes.sampling.small import sample_small

    values, stats = sample_small(
        model, list(judged), draft.settings["draws"], draft.settings["seed"]
    )
    add_observed(draft, model.observed(values), sample_stats([stats]))
    return values


def before_data(draft: Draft, model: Any) -> dict[str, Array]:
    """Draws of a model's prior. The draft gets their predictions of what was observed."""
    rng = np.random.default_rng(stream(draft.settings["seed"], model.data, "prior"))
    values = model.prior_values(PRIOR_DRAWS, rng)
    predicted = {
        name: variable.predictions(rng) for name, variable in model.observed(values).items()
    }
    draft.arrays["prior_predictive"] = by_point(predicted)
    return dict(values)


def add_posterior(
    draft: Draft, groups: Mapping[str, Mapping[str, Array]], axes: Axes, judged: tuple[str, ...]
) -> None:
    draft.arrays["posterior"] = by_group(groups, axes)
    stats = draft.arrays.get("sample_stats")
    draft.diagnose(judged, float(stats["diverging"].mean()) if stats else 0.0)


def draws_under_defaults(draft: Draft, model: Any, judged: Iterable[str]) -> dict[str, Array]:
    """Draws of a model that has the default priors in place of the user's."""
    from shrimpbayes.sampling.small import sample_small

    return sample_small(model, list(judged), DRAWS, draft.settings["seed"])[0]


def add_priors(
    draft: Draft,
    group: str,
    priors: Mapping[str, Prior],
    values: Mapping[str, Array],
    judge: bool = True,
    without_them: Mapping[str, Array] | None = None,
) -> None:
    """Add a group's rows to the table of priors, and with `judge` any doubts about them.

    For the priors that the user gave, `without_them` has draws made under the default priors.
    """
    rng = np.random.default_rng(0)
    rows = []
    for name, prior in priors.items():
        drawn = prior.draw(rng, 4000)
        row = prior_row(group, name, prior, drawn, values[name])
        if without_them and name in without_them:
            gap = doubts.gap_from(drawn, without_them[name])
            row["conflict"] = row["conflict"] if abs(row["conflict"]) > abs(gap) else gap
        rows.append(row)
    table = draft.add_rows("priors", rows)
    if judge:
        draft.doubt(group, doubts.prior_findings(table, tuple(priors)))


def natural_mortality_doubts(m: Prior, time_unit: str) -> list[doubts.Doubt]:
    """A doubt about an M that was given per `time_unit` but seems to be meant per year."""
    median = float(m.quantile(0.5))
    if median * PER_YEAR[time_unit] <= _MOST_M or time_unit == "year":
        return []
    text = (
        f"M was taken {per(time_unit)}, so {number(median)} is"
        f" {number(median * PER_YEAR[time_unit])} per year, far more than any shrimp's. If you"
        f" meant {number(median)} per year, give"
        f" --natural-mortality {number(median / PER_YEAR[time_unit], 2)}."
    )
    return [doubts.Doubt(text, "M seems to be in the wrong unit of time")]


def stored_priors(priors: Mapping[str, Prior]) -> dict[str, Any]:
    return {name: vars(prior) for name, prior in priors.items()}
