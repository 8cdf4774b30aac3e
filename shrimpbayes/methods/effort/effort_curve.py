"""Z against fishing effort, in two forms compared by LOO."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import PER_YEAR
from shrimpbayes.errors import InputError, check_choice
from shrimpbayes.methods.effort import words
from shrimpbayes.options import check_sampling
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.priors.lengths import parse_priors
from shrimpbayes.progress import Tell
from shrimpbayes.reading.small_tables import read_effort
from shrimpbayes.reading.sources import Source, source_name
from shrimpbayes.results import small as small_models
from shrimpbayes.results.draft import Draft, by_group
from shrimpbayes.results.fit import Fit


def _weak_priors(effort: Array, z: Array) -> dict[str, Prior]:
    source = "weak, scaled to the mean Z and effort"
    return {
        "M": Prior("gamma", 0.6 * z.mean(), 0.6 * z.mean(), source),
        "q": Prior("gamma", z.mean() / effort.mean(), z.mean() / effort.mean(), source),
        "A": Prior("lognormal", z.mean(), 1, source),
        "b": Prior("lognormal", 0.6 * effort.mean(), 1, source),
    }


def _read_years(draft: Draft, source: Source, options: dict[str, Any]) -> pd.DataFrame:
    """Each year's effort and Z, if there are enough to tell M from F."""
    rows, notes = read_effort(source, options)
    draft.add_reading(notes)
    if len(rows) < 4 or rows["effort"].nunique() < 3:
        raise InputError(
            f"{draft.name} needs at least four years, at three or more levels of effort, to tell M"
            " from F."
        )
    return rows


def _fit_forms(draft: Draft, effort: Array, z: Array, user_priors: dict[str, Prior]) -> None:
    """Add the posterior and the priors of each form, as a group."""
    from shrimpbayes.methods.effort.model import FORMS, effort_model

    def by_form(drawn: dict[str, Array]) -> dict[str, dict[str, Array]]:
        return {
            form: {key: drawn[f"{form}_{key}"] for key in (*keys, "noise")}
            for form, keys in FORMS.items()
        }

    weak = _weak_priors(effort, z)
    priors = weak | user_priors
    judged = [f"{form}_{key}" for form in FORMS for key in FORMS[form]]
    model = effort_model(effort, z, priors)
    groups = by_form(small_models.sample(draft, model, judged))
    unaided = {}
    if user_priors:  # a fit under the weak priors shows whether the user's conflict with the data
        unaided = small_models.draws_under_defaults(draft, effort_model(effort, z, weak), judged)
    draft.arrays["prior"] = by_group(by_form(small_models.before_data(draft, model)))
    small_models.add_posterior(draft, groups, {}, tuple(priors))
    for form, keys in FORMS.items():
        form_priors = {key: priors[key] for key in keys}
        alone = {key: unaided[f"{form}_{key}"] for key in keys if key in user_priors}
        small_models.add_priors(draft, form, form_priors, groups[form], without_them=alone)


def _compare_forms(draft: Draft) -> None:
    """Add the forms' ranking by leave-one-out."""
    from shrimpbayes.methods.effort.model import FORMS
    from shrimpbayes.results import loo

    log_likelihood = draft.arrays["log_likelihood"]
    pointwise = {
        form: loo.leave_one_out(log_likelihood[form].values, draft.arrays["posterior"])
        for form in FORMS
    }
    draft.tables["loo"] = loo.ranking(pointwise)
    draft.findings += loo.findings(draft.tables["loo"])


def effort_curve(
    source: Source,
    *,
    time_unit: str = "year",
    priors: Mapping[str, Any] | None = None,
    name: str | None = None,
    draws: int = small_models.DRAWS,
    seed: int = 1,
    **options: Any,
) -> Fit:
    """Fit Z = M + q f (group "linear") and Z = M + A e^(−b/f) (group "saturating").

    `source` has a row for each year with its effort and its Z per `time_unit`. `priors` may set
    M, q, A and b. The table "loo" compares the two forms.
    """
    check_sampling(seed, draws)
    check_choice("time unit", time_unit, PER_YEAR)
    user_priors = parse_priors(priors or {}, ("M", "q", "A", "b"))
    settings = {
        "time_unit": time_unit,
        "priors": small_models.stored_priors(user_priors),
        "draws": draws,
        "seed": seed,
        **options,
    }
    draft = Draft("effort", name or source_name(source), settings)
    rows = _read_years(draft, source, options)
    effort = rows["effort"].to_numpy()
    _fit_forms(draft, effort, rows["Z"].to_numpy(), user_priors)
    _compare_forms(draft)
    if np.min(effort) > 0.5 * np.max(effort):
        draft.warnings.append(words.LONG_EXTRAPOLATION)
    draft.tables["data"] = rows
    return draft.finish()


def run(tell: Tell, file: Source, **options: Any) -> Fit:
    tell("Fitting")
    return effort_curve(file, **options)
