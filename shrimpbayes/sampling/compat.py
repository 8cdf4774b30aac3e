"""The only module that knows which versions of nutpie and ArviZ are installed.

Python 3.11 resolves PyMC 5, ArviZ 0.23 and nutpie 0.16.8; later Pythons resolve PyMC 6, ArviZ 1
and a newer nutpie. This is slow to load, so a fit imports it while its search runs.
"""

import dataclasses
import warnings
from concurrent.futures import CancelledError
from threading import Event
from types import SimpleNamespace
from typing import Any

import numpy as np
import pyarrow
import xarray
from arviz_stats.base import array_stats

from shrimpbayes.biology.types import Array

with warnings.catch_warnings():
    warnings.simplefilter("ignore", FutureWarning)  # ArviZ 0.23 announces its successor
    import arviz
    import nutpie
    from nutpie.compile_pymc import CompiledPyMCModel


def run_nutpie(model: Any, stop: Event | None = None, **options: Any) -> tuple[Array, Array]:
    """One chain's points, and their `Chain.stats`. `stop` cancels it.

    They come from nutpie's raw tables: its conversion for ArviZ differs between versions, and
    takes as long as a short chain.
    """
    sampler = nutpie.sample(
        model,
        chains=1,
        cores=1,
        blocking=False,
        progress_bar=False,
        return_raw_trace=True,
        **options,
    )
    try:
        while True:
            try:
                draws, stats = sampler.wait(timeout=0.2).get_arrow_trace()
                break
            except TimeoutError:
                if stop and stop.is_set():
                    raise CancelledError from None
    except BaseException:
        sampler.cancel()
        raise

    def column(batches: Any, name: str, *shape: int) -> Array:
        array = pyarrow.array(batches[0].column(name))
        values = (array.flatten() if hasattr(array, "flatten") else array).to_numpy(False)
        return np.array(values.reshape(-1, *shape)[-options["draws"] :], dtype=float)

    diverging, energy, accepted = (
        column(stats, name) for name in ("diverging", "energy", "mean_tree_accept")
    )
    # Joined runs have densities with different constants, so energy is kept about its mean.
    return column(draws, "x", model.n_dim), np.column_stack(
        [diverging, energy - energy.mean(), accepted]
    )


def native_model(address: int, expand: int, data: Array, start: Array) -> Any:
    """A model for nutpie from the addresses of compiled functions."""
    size = len(start)
    attributes: dict[str, Any] = {
        "dims": {},
        "compiled_logp_func": SimpleNamespace(address=address),
        "compiled_expand_func": SimpleNamespace(address=expand),
        "initial_point_func": lambda seed=None: start.copy(),
        "user_data": data,
        "n_expanded": size,
        "shape_info": (["x"], [slice(0, size)], [(size,)]),
        "_n_dim": size,
        "_shapes": {"x": (size,)},
        "_coords": {},
    }
    return CompiledPyMCModel(
        **{
            field.name: attributes.get(field.name)
            for field in dataclasses.fields(CompiledPyMCModel)
        }
    )


def for_arviz(groups: dict[str, Any]) -> Any:
    """Datasets by group, as the container that the installed ArviZ works on."""
    if hasattr(arviz, "psislw"):  # before ArviZ 1
        return arviz.InferenceData(**groups)
    return xarray.DataTree.from_dict(groups)


def relative_efficiency(posterior: Any) -> float:
    """The variables' mean effective draws over all draws, as ArviZ takes it."""
    sizes = arviz.ess(posterior, method="mean")
    mean = np.nanmean(np.hstack([sizes[name].values.ravel() for name in sizes.data_vars]))
    return float(mean / (posterior.sizes["chain"] * posterior.sizes["draw"]))


def smooth_weights(log_weights: Array, efficiency: float = 1.0) -> tuple[Array, float]:
    """Pareto-smoothed importance weights that sum to one, and the Pareto k that judges them.

    `efficiency` is the draws' effective number over their number.
    """
    if np.ptp(log_weights) < 1e-9:
        return np.full(len(log_weights), 1 / len(log_weights)), 0.0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if hasattr(arviz, "psislw"):  # before ArviZ 1
            smoothed, k = arviz.psislw(log_weights.copy(), efficiency)
        else:
            try:  # it takes log likelihoods
                smoothed, k = array_stats.psislw(-log_weights, efficiency)
            except ValueError:  # the largest weights are all equal, so no tail can be fitted
                smoothed, k = log_weights, np.inf
    weights = np.exp(smoothed - np.max(smoothed))
    return weights / weights.sum(), float(k)
