"""The length model before the data, and as a PyMC model to extend."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from shrimpbayes.errors import InputError, check_choice
from shrimpbayes.progress import reporter
from shrimpbayes.samples.lengths import UNSEXED, LengthSamples, label_sex
from shrimpbayes.stock.inputs.designs import designs
from shrimpbayes.stock.inputs.preparation import start_assessment
from shrimpbayes.stock.inputs.settings import FitSettings
from shrimpbayes.stock.spec.design import Design


def _for_group(settings: dict[str, Any], group: str | None) -> FitSettings:
    chosen = FitSettings.of(settings)
    apart = chosen.separate_sexes or label_sex(group or "") is not None or group == UNSEXED
    return replace(chosen, separate_sexes=apart)


def _one_of(groups: dict[str, Design], group: str | None) -> str:
    if group is None and len(groups) > 1:
        raise InputError(
            f"These samples have several groups; choose one with group=: {', '.join(groups)}."
        )
    chosen = next(iter(groups)) if group is None else group
    check_choice("group", chosen, groups)
    return chosen


def prior_predictive(
    samples: LengthSamples, *, group: str | None = None, **settings: Any
) -> xr.Dataset:
    """Draws of the parameters from their priors, and the `counts` that each would give.

    `settings` are those of `assess`. Only the samples' dates, sizes and range of lengths are used.
    """
    from shrimpbayes.stock.fitting.posterior import with_derived
    from shrimpbayes.stock.projection import draws
    from shrimpbayes.stock.projection.predictions import predict_counts
    from shrimpbayes.stock.spec.coordinates import coordinates

    chosen = _for_group(settings, group)
    groups = designs(samples, chosen)[0]
    design = groups[_one_of(groups, group)]
    rng = np.random.default_rng(chosen.seed)
    if not design.sampled.measured:
        raise InputError("Counts can be predicted only for length samples. Give some.")
    values = design.priors.draw(rng, chosen.draws)
    states = draws.states(design, coordinates(design, values, rng), with_sizes=True)
    counts = predict_counts(design, states[design.sampled], rng).sum(axis=1)
    variables: dict[str, Any] = {
        name: ("draw", value) for name, value in with_derived(values, str(samples.unit)).items()
    }
    coords = {
        "date": design.sampled.frequencies.dates.astype("datetime64[s]"),
        "length": design.sampled.frequencies.middles,
    }
    return xr.Dataset(variables | {"counts": (("draw", "date", "length"), counts)}, coords)


def length_model(
    samples: LengthSamples,
    *,
    group: str | None = None,
    native: bool = True,
    natural_mortality: Callable[[Any], Any] | None = None,
    recruitment: Callable[[Any, Any], Any] | None = None,
    **settings: Any,
) -> Any:
    """The stock's `pymc.Model`, or one `group`'s, with initial values at the best solution.

    `settings` are those of `assess`. With `native=False` the likelihood is plain PyTensor, with an
    observed `counts`. Sampling the model yourself explores only the solution at which it starts.
    `fit_from` makes a fit of the run.

    These two swap a component for a PyTensor function, and so use the plain likelihood:
    natural_mortality: from a vector of lengths to how M varies with them. Only the shape counts,
        as it is scaled to the parameter M at the reference length.
    recruitment: from the cohorts' decimal years, at which each is of the samples' median length,
        and their built-in log numbers, to the log numbers to use.
    """
    from shrimpbayes.sampling.threads import workers
    from shrimpbayes.stock.extending.fit_from import ORIGINS, Origin
    from shrimpbayes.stock.fitting.sampling import design_and_peaks, search
    from shrimpbayes.stock.projection import draws
    from shrimpbayes.stock.pymc.custom_components import CustomComponents
    from shrimpbayes.stock.pymc.model import build_model, start_at

    chosen = _for_group(settings, group)
    draft, groups, conversions = start_assessment(samples, chosen, reporter(False))
    label = _one_of(groups, group)
    with workers() as pool:
        peaks = search(groups[label], np.random.default_rng(chosen.seed), pool)()
        design, peaks = design_and_peaks(groups[label], peaks, pool)
    custom = CustomComponents(natural_mortality, recruitment)
    model, outputs = build_model(design, native and not custom.names, custom)
    start = draws.free_values(design, peaks[0].point)
    start_at(model, start)
    ORIGINS[model] = Origin(
        samples, chosen, draft, label, design, conversions, outputs, custom.names, set(start)
    )
    return model
