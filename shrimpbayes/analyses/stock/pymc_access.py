"""The length model before the data, and as a PyMC model to extend."""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from shrimpbayes.analyses.stock.model.design import Design
from shrimpbayes.analyses.stock.preparation import designs
from shrimpbayes.analyses.stock.settings import LengthSettings
from shrimpbayes.errors import InputError, check_choice
from shrimpbayes.samples.lengths import UNSEXED, LengthSamples, label_sex


def _one_design(samples: LengthSamples, group: str | None, settings: LengthSettings) -> Design:
    apart = settings.separate_sexes or label_sex(group or "") is not None or group == UNSEXED
    groups = designs(samples, replace(settings, separate_sexes=apart))[0]
    if group is None and len(groups) > 1:
        raise InputError(
            f"These samples have several groups; choose one with group=: {', '.join(groups)}."
        )
    chosen = next(iter(groups)) if group is None else group
    check_choice("group", chosen, groups)
    return groups[chosen]


def prior_predictive(
    samples: LengthSamples, *, group: str | None = None, **settings: Any
) -> xr.Dataset:
    """Draws of the parameters from their priors, and the `counts` that each would give.

    `settings` are those of `assess`. Only the samples' dates, sizes and range of lengths are used.
    """
    from shrimpbayes.analyses.stock.model import draws
    from shrimpbayes.analyses.stock.model.coordinates import coordinates
    from shrimpbayes.analyses.stock.model.predictions import predict_counts
    from shrimpbayes.analyses.stock.posterior import with_derived

    chosen = LengthSettings.of(settings)
    design, rng = _one_design(samples, group, chosen), np.random.default_rng(chosen.seed)
    if not design.sampled.measured:
        raise InputError("Counts can be predicted only for length samples. Give some.")
    values = design.priors.draw(rng, chosen.draws)
    found = draws.states(design, coordinates(design, values, rng), present=True)
    counts = predict_counts(design, found[design.sampled], rng).sum(axis=1)
    variables: dict[str, Any] = {
        name: ("draw", value) for name, value in with_derived(values, str(samples.unit)).items()
    }
    coords = {
        "date": design.sampled.frequencies.dates.astype("datetime64[s]"),
        "length": design.sampled.frequencies.middles,
    }
    return xr.Dataset(variables | {"counts": (("draw", "date", "length"), counts)}, coords)


def length_model(
    samples: LengthSamples, *, group: str | None = None, native: bool = True, **settings: Any
) -> Any:
    """The stock's `pymc.Model`, or one `group`'s, with initial values at the best solution.

    `settings` are those of `assess`. With `native=False` the likelihood is plain PyTensor, with an
    observed `counts`. Sampling the model yourself explores only the solution at which it starts.
    """
    from shrimpbayes.analyses.stock.graph.model import build_model
    from shrimpbayes.analyses.stock.model import draws
    from shrimpbayes.analyses.stock.sampling import search
    from shrimpbayes.inference.threads import workers

    chosen = LengthSettings.of(settings)
    design = _one_design(samples, group, chosen)
    with workers() as pool:
        best = search(design, np.random.default_rng(chosen.seed), pool)()[0].point
    model, start = build_model(design, native), draws.free_values(design, best)
    for variable in model.free_RVs:
        model.set_initval(variable, start[variable.name])
    return model
