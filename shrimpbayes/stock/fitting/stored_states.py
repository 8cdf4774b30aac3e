"""What the model gave for a fit's draws, kept so that forecasts read it and recompute nothing."""

import numpy as np
import xarray as xr

from shrimpbayes.biology.types import Array
from shrimpbayes.results.details import StockDetails
from shrimpbayes.results.draft import Draft
from shrimpbayes.results.record import Record
from shrimpbayes.stock.projection.draws import Components, States
from shrimpbayes.stock.projection.population import Population
from shrimpbayes.stock.spec.design import Design

#: The most draws of a chain that are kept.
_MOST_DRAWS = 250
_DIMS = {
    "parameters": ("parameter",),
    "fished": ("fleet", "interval"),
    "stock": ("fleet", "interval"),
    "log_recruits": ("sex", "cohort"),
    "k": ("sex", "cohort"),
    "m_factor": ("sex", "share_of_Linf"),
    "added": ("sex", "cohort"),
}


def _compact(values: Array) -> Array:
    """The values in single precision, unless one is too large or too small for that."""
    sizes = np.abs(values[values != 0])
    return values.astype(np.float32) if ((sizes < 1e37) & (sizes > 1e-37)).all() else values


def keep_states(draft: Draft, label: str, states: States) -> None:
    """Store some of a stock's states. Each name ends in the stock's number among the fit's."""
    number = list(StockDetails.of(draft).cohort_grids).index(label)
    count = states.parameters.shape[1]
    kept = np.arange(0, count, -(-count // _MOST_DRAWS))
    arrays = states.parameters, states.fished, states.stock, *states.components
    variables = {
        f"{name}_{number}": (
            ("chain", "draw", *(f"{dim}_{number}" for dim in dims)),
            _compact(values[:, kept]),
        )
        for (name, dims), values in zip(_DIMS.items(), arrays, strict=True)
    }
    earlier = draft.arrays.get("components", xr.Dataset(coords={"draw": kept}))
    draft.arrays["components"] = earlier.assign(variables)


def stored_population(record: Record, design: Design) -> Population:
    """The population that a fit of one stock stored."""
    kept = record.arrays["components"]
    first = design.groups[0]
    parameters, fished, stock, *components = (kept[f"{n}_0"].values.astype(float) for n in _DIMS)
    maturity = record.posterior["maturity" if record.has("maturity", first) else "Linf"]
    return Population(
        States(design, parameters, fished, stock, Components(*components)).in_one_row(),
        maturity.sel(group=first).values[:, kept["draw"].values].ravel(),
    )


def stored_rows(record: Record) -> Array:
    """Which of the posterior's draws, in one row, those of `stored_population` are."""
    sizes = record.posterior.sizes
    kept = record.arrays["components"]["draw"].values
    return np.add.outer(sizes["draw"] * np.arange(sizes["chain"]), kept).ravel()
