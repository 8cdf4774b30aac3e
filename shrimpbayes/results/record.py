"""What a fit holds, as the rest of the package reads it. Users see it through `Fit`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypedDict, cast

import numpy as np
import pandas as pd
import xarray as xr

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import per
from shrimpbayes.errors import InputError, check_choice
from shrimpbayes.results.details import Details, StockDetails, details_for
from shrimpbayes.results.quantities import QUANTITIES, base_name


class About(TypedDict):
    """A fit's name, settings and sentences. They are stored as JSON, with its `Details`."""

    kind: str
    name: str
    #: The options of the analysis, by name.
    settings: dict[str, Any]
    versions: dict[str, str]
    warnings: list[str]
    notes: list[str]
    #: Sentences that end the verdict.
    findings: list[str]
    #: The parameters that lean on the prior for M.
    leaning: list[str]
    #: The version of these fields. `migration` brings an older fit up to date.
    revision: int


def parameters(posterior: xr.Dataset, group: str) -> Iterator[tuple[str, Array]]:
    """Each reported parameter of a group, with its chain × draw values, in the manual's order."""
    for name in QUANTITIES:
        if name not in posterior:
            continue
        array = posterior[name].sel(group=group)
        labels = [name]
        if array.ndim == 3:
            stem = name.removesuffix("_year").removesuffix("_fleet")
            labels = [f"{stem}[{label}]" for label in array[array.dims[2]].values]
        columns = np.moveaxis(array.values.reshape(*array.shape[:2], -1), -1, 0)
        for label, values in zip(labels, columns, strict=True):
            if np.isfinite(values).any():
                yield label, values


@dataclass(frozen=True, eq=False)
class Record:
    """A fit's arrays, tables and settings. They are shared and not copied, so never change them."""

    arrays: dict[str, xr.Dataset]
    tables: dict[str, pd.DataFrame]
    about: About
    details: Details

    @classmethod
    def from_json(
        cls, arrays: dict[str, xr.Dataset], tables: dict[str, pd.DataFrame], stored: dict[str, Any]
    ) -> "Record":
        about = {key: value for key, value in stored.items() if key != "details"}
        details = details_for(about["kind"], stored["details"])
        return cls(arrays, tables, cast(About, about), details)

    @property
    def posterior(self) -> xr.Dataset:
        return self.arrays["posterior"]

    @property
    def groups(self) -> list[str]:
        return [str(group) for group in self.posterior["group"].values]

    @property
    def stocks(self) -> list[list[str]]:
        """The groups of each stock whose draws are one posterior."""
        return self.details.together or [[group] for group in self.groups]

    def only_group(self, group: str | None) -> str:
        """The group asked for, which may be left out if the fit has only one."""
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
        if base_name(parameter) == "spawners" and isinstance(self.details, StockDetails):
            return self.details.spawners_unit
        return QUANTITIES[base_name(parameter)].unit.format(
            length=settings.get("unit") or "", rate=per(time), time=time
        )


def is_users_run(record: Record) -> bool:
    """Whether the user sampled the PyMC model, so that it cannot be fitted again here."""
    return isinstance(record.details, StockDetails) and record.details.own_model is not None
