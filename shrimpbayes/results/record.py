"""What a fit holds, as the rest of the package reads it. Users see it through `Fit`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypedDict

import numpy as np
import pandas as pd
import xarray as xr

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import per
from shrimpbayes.errors import InputError, check_choice
from shrimpbayes.results.quantities import QUANTITIES, base_name


class FormulaFacts(TypedDict):
    #: The factor for the formulas' bias in fish, and the SD of log M. Early fits may have neither.
    factor: float | None
    error: float | None
    #: Whether Pauly's formula stands beside Srinath's, and the measured penaeids beside both.
    pauly: bool
    penaeids: bool


class Learnt(TypedDict, total=False):
    #: The share of the prior's variance that the posterior keeps.
    Z_kept: float
    E_kept: float
    #: The probability that E is above 0.5, by the priors alone.
    prior_chance: float
    #: The median of M by its prior, given the fitted growth and Z.
    M_before: float


class Details(TypedDict, total=False):
    """What an analysis keeps beside its tables."""

    #: By group, why it gets no verdict.
    withheld: dict[str, list[str]]
    #: The groups of each stock whose draws are one posterior.
    together: list[tuple[str, ...]]
    #: By group, the first and last month of the whole years that F, Z and E are the mean of.
    headline_months: dict[str, tuple[str, str]]
    #: The labels of the whole years that have catches, and the unit of `spawners`.
    years_of_catches: list[str]
    spawners_unit: str
    #: The fields of the `LengthSamples`, and a summary of them as headings and texts.
    samples: dict[str, Any]
    account: list[tuple[str, str]]
    #: What was read, in one line for each table.
    read: list[str]
    #: The options with which a command read its files. Releases up to 0.5 kept none.
    reading: dict[str, Any]
    #: The version of the stock model; and for a user's own run, the components that were swapped.
    model: int
    own_model: list[str]
    #: The factor on the usual SDs of the discrepancy in growth.
    misfit: float
    #: By stock, the fields of its `CohortGrid`.
    cohort_grids: dict[str, dict[str, Any]]
    #: With a survey, grades or several fleets, each fleet's name; whether it is the "survey"; its
    #: "sizes", which are lengths, grades or none; and whether it is the one "sampled" in `cells`.
    fleets: list[dict[str, Any]]
    #: By stock: the names of the sampler's coordinates, and the priors of growth, M and Z.
    coordinates: dict[str, list[str]]
    growth_priors: dict[str, dict[str, Any]]
    #: In fits of release 0.4, the SDs of the errors that were added to log L∞ and log K: the
    #: greatest of any stock's. Then those in C and WP, and in log L50.
    growth_error: tuple[float, float]
    season_error: tuple[float, float]
    l50_error: float
    #: The same in log F, if it was taken as steady.
    steady_f_error: float
    #: The empirical formulas on which M's prior is centred, unless the user gave that prior.
    m_formulas: list[FormulaFacts]
    #: The fields of M's `Prior`, where that is neither a formula's nor among the settings.
    m_prior: dict[str, Any]
    #: By group, what the data added to the priors.
    learnt: dict[str, Learnt]
    #: Whether any lengths or grades were fitted, and whether some counts looked raised.
    sizes_seen: bool
    raised: bool
    #: Whether the lengths are of no real animals.
    simulated: bool
    #: What is now known to be wrong in the release that made it: keys of `judgement.OUTDATED`.
    outdated: list[str]
    #: The most animals that a sample was taken for, in fits of version 0.2.
    most_animals: float
    #: The SD of the log that a catch curve gave to growth that was stated with none.
    assumed_errors: dict[str, float]
    #: A mating fit's periods, counted from New Year.
    periods: list[int]
    #: What a decline's values are, whether they have dates, and whether they are counts.
    index: str
    dated: bool
    #: Whether its sexes have values at the same times.
    paired: bool
    counts: bool


class About(TypedDict):
    """All of a fit that is not an array or a table. It is stored as JSON."""

    kind: str
    name: str
    #: Its analysis's options, by name.
    settings: dict[str, Any]
    versions: dict[str, str]
    warnings: list[str]
    notes: list[str]
    #: Sentences that end the verdict.
    findings: list[str]
    #: The parameters that lean on the prior for M.
    leaning: list[str]
    details: Details
    #: Which fields it has. `migration` fills those that an earlier release lacked.
    revision: int


def parameters(posterior: xr.Dataset, group: str) -> Iterator[tuple[str, Array]]:
    """Each reported parameter of a group with its chain × draw values, in the order of the
    manual.
    """
    for name in QUANTITIES:
        if name in posterior:
            array = posterior[name].sel(group=group)
            labels = (
                [
                    f"{name.removesuffix('_year').removesuffix('_fleet')}[{label}]"
                    for label in array[array.dims[2]].values
                ]
                if array.ndim == 3
                else [name]
            )
            columns = np.moveaxis(array.values.reshape(*array.shape[:2], -1), -1, 0)
            yield from (
                (label, values)
                for label, values in zip(labels, columns, strict=True)
                if np.isfinite(values).any()
            )


@dataclass(frozen=True, eq=False)
class Record:
    """Nothing here is a copy, so nothing must be changed."""

    arrays: dict[str, xr.Dataset]
    tables: dict[str, pd.DataFrame]
    about: About

    @property
    def posterior(self) -> xr.Dataset:
        return self.arrays["posterior"]

    @property
    def details(self) -> Details:
        return self.about["details"]

    @property
    def groups(self) -> list[str]:
        return [str(group) for group in self.posterior["group"].values]

    def only_group(self, group: str | None) -> str:
        if group is None and len(self.groups) > 1:
            raise InputError(
                f"This fit has several groups; choose one with group=: {', '.join(self.groups)}."
            )
        chosen = self.groups[0] if group is None else group
        check_choice("group", chosen, self.groups)
        return chosen

    def has(self, name: str, group: str) -> bool:
        return name in self.posterior and bool(
            np.isfinite(self.posterior[name].sel(group=group).values).any()
        )

    def values(self, name: str, group: str) -> Array:
        """A stored variable by draw (and its own dimension), reported or not."""
        values = self.posterior[name].sel(group=group).values
        return np.array(values).reshape(-1, *values.shape[2:])

    def unit(self, parameter: str) -> str:
        settings = self.about["settings"]
        time = settings.get("time_unit") or "year"
        if base_name(parameter) == "biomass" and settings.get("catch_unit"):
            return str(settings["catch_unit"])
        if base_name(parameter) == "spawners":
            return self.details.get("spawners_unit", "t")
        return QUANTITIES[base_name(parameter)].unit.format(
            length=settings.get("unit") or "", rate=per(time), time=time
        )
