"""A saved fit's samples, settings and designs again, for those who refit it."""

from dataclasses import replace

from shrimpbayes.errors import InputError
from shrimpbayes.results.details import StockDetails
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.record import is_users_run
from shrimpbayes.results.small import require_kind
from shrimpbayes.samples.lengths import LengthSamples, entries_of, no_lengths
from shrimpbayes.stock.inputs.designs import designs
from shrimpbayes.stock.inputs.settings import FitSettings
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.grid import CohortGrid

#: Raised whenever a parameter changes its meaning, so that no old draws are read as new ones.
MODEL_VERSION = 2


def stored_samples(fit: Fit) -> tuple[LengthSamples, FitSettings]:
    """The samples and settings from which a length fit was made."""
    if fit.kind != "lengths":
        raise InputError(
            f"This needs a fit of length samples, from `fit`; {fit.name} is a {fit.kind} fit."
        )
    rows = fit.tables.get("data", entries_of(no_lengths(None, None, "")))
    samples = LengthSamples(rows, **fit.record.details.samples)
    settings = FitSettings.restored(fit.settings, fit.tables)
    return samples, replace(settings, reading=StockDetails.of(fit.record).reading)


def other_model(fit: Fit) -> bool:
    """Whether a length fit's draws are of another version of the model."""
    return StockDetails.of(fit.record).model != MODEL_VERSION


def require_built_in(fit: Fit, purpose: str) -> None:
    if is_users_run(fit.record):
        raise InputError(
            f"{fit.name} is a run of your own PyMC model, which {purpose} would have to fit again"
            " and cannot. Change and sample that model yourself, or use a fit from `assess`."
        )


def stored_designs(fit: Fit) -> dict[str, Design]:
    """A length fit's designs, with the grid of cohorts on which each was sampled."""
    record = fit.record
    names = ("tl_intercept", "tl_slope", "weight_a", "weight_b")
    conversions = {
        group: {name: record.values(name, group) for name in names if record.has(name, group)}
        for group in fit.groups
    }
    samples, settings = stored_samples(fit)
    by_stock, _, _ = designs(samples, settings, conversions)
    if other_model(fit):
        return by_stock
    grids = StockDetails.of(record).cohort_grids
    return {
        label: replace(design, grid=CohortGrid(**grids[label]))
        for label, design in by_stock.items()
    }


def require_one_stock(fit: Fit, purpose: str) -> None:
    require_kind(fit, ("lengths",), f"The fit for {purpose}")
    count = len(fit.record.stocks)
    if count > 1:
        raise InputError(
            f"{fit.name} holds {count} separate fits, and {purpose} is of one stock. Fit one"
            " with --where, and with its sexes together."
        )
