"""A fit: draws, data, priors, settings, seed and versions in one object."""

import copy
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from shrimpbayes.biology.types import Array
from shrimpbayes.catalogue import analysis_of
from shrimpbayes.errors import InputError, check_choice
from shrimpbayes.options import DEFAULT_PROB
from shrimpbayes.results import storage, verdicts
from shrimpbayes.results.estimates import (
    caption,
    console_text,
    notebook_html,
    rounded_estimates,
    summary,
)
from shrimpbayes.results.for_arviz import arviz_groups
from shrimpbayes.results.intervals import unwrap
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.results.quantities import QUANTITIES, base_name
from shrimpbayes.results.record import Record, parameters


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """The result of any model. `load` opens a saved one."""

    #: For the package's own modules; it may change between releases.
    record: Record

    @property
    def name(self) -> str:
        return str(self.record.about["name"])

    @property
    def kind(self) -> str:
        """The model that made it, such as "lengths" or "mating"."""
        return str(self.record.about["kind"])

    @property
    def groups(self) -> list[str]:
        """What was fitted apart: "F" and "M", or "all"."""
        return self.record.groups

    @property
    def posterior(self) -> xr.Dataset:
        """Draws by chain, draw and group."""
        return self.record.posterior.copy(deep=True)

    @property
    def tree(self) -> xr.DataTree:
        """All arrays in ArviZ's groups: posterior, prior, predictions and log likelihoods."""
        return xr.DataTree.from_dict(
            {name: data.copy(deep=True) for name, data in self.record.arrays.items()}
        )

    def to_arviz(self, *, flat: bool = False) -> Any:
        """The posterior, the prior and the predictions of each, for either version of ArviZ.

        A length fit's prior predictions are made now. For leave-one-out its observations are whole
        samples, each standing as its "mean_length". With `flat`, a variable that has gaps becomes
        one variable for each year or period.
        """
        from shrimpbayes.sampling.compat import for_arviz

        arrays = self.record.arrays
        if predict := analysis_of(self.kind).prior_predictions:
            arrays = arrays | {"prior_predictive": predict(self)}
        return for_arviz(arviz_groups(arrays, self.record.tables, flat))

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The data, the priors, the separate solutions and the classical estimates, by name."""
        return {name: table.copy() for name, table in self.record.tables.items()}

    @property
    def settings(self) -> dict[str, Any]:
        """Every option of the fit, its seed and its units among them."""
        return copy.deepcopy(dict(self.record.about["settings"]))

    @property
    def versions(self) -> dict[str, str]:
        return dict(self.record.about["versions"])

    @property
    def warnings(self) -> list[str]:
        """Reasons not to trust the result, each with what to do."""
        return list(judgement_of(self.record).warnings)

    @property
    def notes(self) -> list[str]:
        """What was assumed or set aside."""
        return list(self.record.about["notes"])

    def draws(self, parameter: str, group: str | None = None) -> Array:
        """All draws of a parameter of `summary`."""
        group = self.record.only_group(group)
        if parameter in QUANTITIES and self.record.has(parameter, group):
            return self.record.values(parameter, group)
        by_name = dict(parameters(self.record.posterior, group))
        check_choice("parameter", parameter, by_name)
        return by_name[parameter].flatten()

    def probability(
        self,
        parameter: str,
        *,
        above: float | None = None,
        below: float | None = None,
        group: str | None = None,
    ) -> Any:
        """The probability of lying above and/or below a value: a float, or a Series by group."""
        if above is None and below is None:
            raise InputError('Give a threshold, such as probability("E", above=0.5).')
        if group is None and len(self.groups) > 1:
            having = [
                label for label in self.groups if self.record.has(base_name(parameter), label)
            ]
            return pd.Series(
                {
                    label: self.probability(parameter, above=above, below=below, group=label)
                    for label in having or self.groups
                }
            )
        values = self.draws(parameter, group)
        if parameter == "WP" and (above is None or below is None):
            values = unwrap(values)
        over = values > (-np.inf if above is None else above)
        under = values < (np.inf if below is None else below)
        past_new_year = (
            parameter == "WP" and above is not None and below is not None and above > below
        )
        return float(np.mean(over | under if past_new_year else over & under))

    def summary(self, prob: float = DEFAULT_PROB) -> pd.DataFrame:
        """Median and equal-tailed interval of every parameter, with its bulk ESS and R-hat."""
        return summary(self.record, prob)

    def verdict(self, prob: float = DEFAULT_PROB) -> str:
        """The main finding in plain words."""
        return "\n".join(verdicts.verdict(self.record, prob))

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write one NetCDF file, which `load` and ArviZ open."""
        target = Path(path)
        if target.exists() and not overwrite:
            raise InputError(
                f"{target} exists already. Choose another name, or pass overwrite=True."
            )
        target.parent.mkdir(parents=True, exist_ok=True)
        storage.write(target, self.record)

    def __repr__(self) -> str:
        lines = [caption(self.record, DEFAULT_PROB), self.verdict()]
        lines += [f"Warning: {warning}" for warning in self.warnings]
        return console_text(rounded_estimates(self.record, DEFAULT_PROB), lines, self.name)

    def _repr_html_(self) -> str:
        lines = [
            caption(self.record, DEFAULT_PROB),
            *self.verdict().splitlines(),
            *(f"Warning: {warning}" for warning in self.warnings),
        ]
        return notebook_html(self.name, rounded_estimates(self.record, DEFAULT_PROB), lines)


def load(path: str | os.PathLike[str]) -> Fit:
    """Open a fit that `Fit.save` or a command wrote; a folder stands for its fit.nc."""
    source = Path(path)
    return Fit(storage.read(source / "fit.nc" if source.is_dir() else source))
