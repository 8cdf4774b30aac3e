"""Z against fishing effort, in two forms compared by LOO."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import PER_YEAR
from shrimpbayes.errors import InputError, check_choice
from shrimpbayes.methods.effort import words
from shrimpbayes.options import check_sampling
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.priors.lengths import parse_priors
from shrimpbayes.progress import Tell
from shrimpbayes.reading.sources import Source, source_name
from shrimpbayes.reading.studies import read_effort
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
    draft = Draft(
        "effort",
        name or source_name(source),
        {
            "time_unit": time_unit,
            "priors": small_models.stored_priors(user_priors),
            "draws": draws,
            "seed": seed,
            **options,
        },
    )
    rows, notes = read_effort(source, options)
    draft.add_reading(notes)
    if len(rows) < 4 or rows["effort"].nunique() < 3:
        raise InputError(
            f"{draft.name} needs at least four years, at three or more levels of effort, to tell M"
            " from F."
        )
    effort = rows["effort"].to_numpy()
    z = rows["Z"].to_numpy()
    weak = _weak_priors(effort, z)
    chosen = weak | user_priors

    from shrimpbayes.methods.effort.model import FORMS, effort_model
    from shrimpbayes.results import loo

    judged = [f"{form}_{key}" for form in FORMS for key in FORMS[form]]
    model = effort_model(effort, z, chosen)
    values = small_models.sample(draft, model, judged)
    unaided = (
        small_models.unaided(draft, effort_model(effort, z, weak), judged) if user_priors else {}
    )

    def by_form(drawn: dict[str, Array]) -> dict[str, dict[str, Array]]:
        return {
            form: {key: drawn[f"{form}_{key}"] for key in (*keys, "noise")}
            for form, keys in FORMS.items()
        }

    groups = by_form(values)
    draft.arrays["prior"] = by_group(by_form(small_models.before_data(draft, model)))
    small_models.add_posterior(draft, groups, {}, tuple(chosen))
    for form, keys in FORMS.items():
        form_priors = {key: chosen[key] for key in keys}
        alone = {key: unaided[f"{form}_{key}"] for key in keys if key in user_priors}
        small_models.add_priors(draft, form, form_priors, groups[form], without_them=alone)
    draft.tables["loo"] = loo.ranking(
        {
            form: loo.leave_one_out(
                draft.arrays["log_likelihood"][form].values, draft.arrays["posterior"]
            )
            for form in FORMS
        }
    )
    draft.findings += loo.findings(draft.tables["loo"])
    if np.min(effort) > 0.5 * np.max(effort):
        draft.warnings.append(words.LONG_EXTRAPOLATION)
    draft.tables["data"] = rows
    return draft.finish()


def run(tell: Tell, file: Source, **options: Any) -> Fit:
    tell("Fitting")
    return effort_curve(file, **options)
