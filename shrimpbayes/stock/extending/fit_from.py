"""From a user's own run of the PyMC model back to a fit."""

from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from shrimpbayes.errors import InputError
from shrimpbayes.results import doubts
from shrimpbayes.results.details import StockDetails
from shrimpbayes.results.draft import Draft
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import interval, rounded
from shrimpbayes.samples.lengths import LengthSamples
from shrimpbayes.sampling.convergence import diagnose
from shrimpbayes.stock.assess import finish_assessment
from shrimpbayes.stock.fitting.classical import add_classical
from shrimpbayes.stock.fitting.posterior import PREDICTIONS, results_of
from shrimpbayes.stock.inputs.designs import Conversions
from shrimpbayes.stock.inputs.settings import FitSettings
from shrimpbayes.stock.projection.draws import Components, States, states_at
from shrimpbayes.stock.pymc.traces import evaluate_outputs
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.streams import stream


@dataclass(frozen=True, eq=False)
class Origin:
    """What `length_model` made a model from."""

    samples: LengthSamples
    settings: FitSettings
    draft: Draft
    label: str
    design: Design
    conversions: Conversions
    #: From `build_model`.
    outputs: list[Any]
    #: The components that were swapped, and the names of the built-in variables.
    swapped: list[str]
    built_in: set[str]


ORIGINS: WeakKeyDictionary[Any, Origin] = WeakKeyDictionary()


def _states(model: Any, origin: Origin, posterior: Any) -> States:
    """The states at each draw of the run.

    The kernel gives them while no component is swapped. Otherwise the user's graph must.
    """
    if not origin.swapped:
        return states_at(
            origin.design, evaluate_outputs(model, origin.outputs[:1], posterior)[0], True
        )
    parameters, fished, stock, *rest = evaluate_outputs(model, origin.outputs, posterior)
    count = len(Components._fields)
    return States(origin.design, parameters, fished, stock, Components(*rest[:count]), rest[count:])


def _add_users_variables(draft: Draft, model: Any, origin: Origin, posterior: Any) -> None:
    """Report the user's scalars, and judge their convergence."""
    names = [variable.name for variable in model.free_RVs if variable.name not in origin.built_in]
    for name in names:
        if name in posterior and posterior[name].ndim == 2:
            drawn = posterior[name].transpose("chain", "draw").values
            words = rounded(*interval(drawn.ravel(), 0.9))
            draft.findings.append(f"Your own parameter {name} is {words}, with a 90% interval.")
            if diagnose(drawn).shortfall >= 1:
                text = f"Your own parameter {name} has not converged. Sample for longer."
                draft.doubt(origin.design.groups[0], [doubts.Doubt(text, doubts.UNCONVERGED)])


def fit_from(model: Any, trace: Any) -> Fit:
    """A fit from the `trace` of a model that `length_model` made, whatever was added to it.

    The report, `compare`, `advise` and `forecast` take it. Whatever must fit it again cannot.
    """
    if not hasattr(model, "free_RVs") or model not in ORIGINS:
        raise InputError(
            "fit_from needs the model that length_model returned in this program, and not a copy."
            " Make it again with the same data, settings and additions; the old trace still suits."
        )
    if not hasattr(trace, "posterior") or trace.posterior.sizes["chain"] < 2:
        raise InputError("Give the result of pymc.sample, with two chains or more, as the trace.")
    origin = ORIGINS[model]
    posterior = trace.posterior
    states = _states(model, origin, posterior)
    draft = deepcopy(origin.draft)
    StockDetails.of(draft).own_model = origin.swapped
    step = max(1, posterior.sizes["draw"] // PREDICTIONS)
    thinned = states.mapped(lambda values: values[:, ::step])
    rng = np.random.default_rng(stream(origin.settings.seed, states.parameters[0]))
    with ThreadPoolExecutor(1) as threads:
        stock = results_of(states, thinned, draft.settings, origin.conversions, rng, threads)
    stats = stock.stats.copy()
    sample_stats = getattr(trace, "sample_stats", {})
    for place, name in enumerate(("diverging", "energy")):
        if name in sample_stats:
            stats[..., place] = sample_stats[name].values
    _add_users_variables(draft, model, origin, posterior)
    draft.notes.append(
        "This is a run of your own PyMC model. No search was made for other solutions, and the"
        " priors shown are the built-in ones."
    )
    add_classical(draft, {origin.label: origin.design}, origin.samples, origin.settings)
    return finish_assessment(draft, {origin.label: replace(stock, stats=stats)})
