"""Putting a model's draws, tables and messages together as a fit."""

import platform
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib import metadata
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr

from shrimpbayes.biology.types import Array
from shrimpbayes.priors.natural_mortality import MortalityFormula
from shrimpbayes.results import doubts, storage
from shrimpbayes.results.details import Details, FormulaFacts, details_for
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.judgement import judgement_of
from shrimpbayes.results.migration import REVISION
from shrimpbayes.results.quantities import QUANTITIES
from shrimpbayes.results.record import Record, parameters
from shrimpbayes.samples.adequacy import data_notes, describe
from shrimpbayes.samples.lengths import LengthSamples, entries_of, is_measured, sample_attributes
from shrimpbayes.samples.read_lines import read_line
from shrimpbayes.wording import group_name

if TYPE_CHECKING:
    from shrimpbayes.reading.table import Notes

#: By variable, the name and labels of any dimension besides chain, draw and group.
Axes = Mapping[str, tuple[str, Sequence[Any]]]


def by_group(groups: Mapping[str, Mapping[str, Array]], axes: Axes | None = None) -> xr.Dataset:
    """Chain × draw arrays as one dataset with a group dimension; NaN where a group lacks one."""
    variables: dict[str, Any] = {}
    coords: dict[str, Any] = {"group": np.array(list(groups), dtype=object)}
    for name in dict.fromkeys(name for values in groups.values() for name in values):
        shape = next(values[name].shape for values in groups.values() if name in values)
        stacked = np.stack(
            [values.get(name, np.full(shape, np.nan)) for values in groups.values()], axis=2
        )
        dims = ["chain", "draw", "group"]
        if axes and name in axes:
            dims.append(axes[name][0])
            coords[axes[name][0]] = np.array(axes[name][1], dtype=object)
        variables[name] = (
            dims,
            stacked,
            {"long_name": QUANTITIES[name].meaning} if name in QUANTITIES else {},
        )
        coords |= {"chain": np.arange(shape[0]), "draw": np.arange(shape[1])}
    return xr.Dataset(variables, coords)


def sample_stats(runs: list[Array]) -> xr.Dataset:
    """ArviZ's statistics, from independent runs' divergences and energies (chain × draw × 2)."""
    total = np.sum(runs, axis=0)
    variables = {"diverging": total[..., 0] > 0, "energy": total[..., 1]}
    coords = {"chain": np.arange(total.shape[0]), "draw": np.arange(total.shape[1])}
    return xr.Dataset(
        {name: (("chain", "draw"), values) for name, values in variables.items()}, coords
    )


def prior_row(group: str, name: str, prior: Any, drawn: Array, posterior: Array) -> dict[str, Any]:
    """One row of a fit's table of priors. `prior` prints as itself and has a `source`."""
    moved = doubts.movement(drawn.ravel(), posterior.ravel(), circular=name == "WP")
    return {"group": group, "parameter": name, "prior": str(prior), "source": prior.source, **moved}


def versions() -> dict[str, str]:
    names = ("shrimpbayes", "pymc", "pytensor", "nutpie", "arviz", "numba", "numpy")
    return {"python": platform.python_version()} | {name: metadata.version(name) for name in names}


def _about(group: str, texts: list[str]) -> list[str]:
    return [text if group == "all" else f"{group_name(group)}: {text}" for text in texts]


@dataclass
class Draft:
    """A fit being put together."""

    kind: str
    name: str
    settings: dict[str, Any]
    arrays: dict[str, xr.Dataset] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    #: Sentences that end the verdict.
    findings: list[str] = field(default_factory=list)
    #: The parameters that lean on the prior for M.
    leaning: list[str] = field(default_factory=list)
    details: Details = field(init=False)

    def __post_init__(self) -> None:
        self.details = details_for(self.kind, {})

    def add_rows(self, table: str, rows: Any) -> pd.DataFrame:
        new = pd.DataFrame(rows)
        if len(new):
            self.tables[table] = (
                pd.concat([self.tables[table], new], ignore_index=True)
                if table in self.tables
                else new
            )
        return new

    def warn(self, group: str, texts: list[str]) -> None:
        self.warnings += _about(group, texts)

    def doubt(self, group: str, raised: list[doubts.Doubt]) -> None:
        """Warn of each doubt, and withhold the group's verdict for the grave ones."""
        self.doubt_all([group], raised)

    def doubt_all(self, groups: Sequence[str], raised: list[doubts.Doubt]) -> None:
        """Warn once of each doubt, and withhold these groups' verdicts for the grave ones."""
        self.warn(groups[0] if len(groups) == 1 else "all", [doubt.warning for doubt in raised])
        if reasons := [doubt.grave for doubt in raised if doubt.grave]:
            for group in groups:
                self.details.withheld.setdefault(group, []).extend(reasons)

    def note(self, group: str, texts: list[str]) -> None:
        self.notes += _about(group, texts)

    def add_reading(self, notes: "Notes") -> None:
        """Add the reader's notes on a small table."""
        self.notes += notes
        self.details.read = [notes.read]

    def add_formula(self, formula: MortalityFormula) -> None:
        """Say that M's prior is centred on these empirical formulas."""
        self.notes.append(f"M's prior is centred on {formula.source}.")
        facts = FormulaFacts(
            factor=round(float(np.exp(formula.bias)), 2),
            error=formula.error,
            pauly=formula.temperature is not None,
            penaeids=formula.weight < 1,
        )
        if facts not in self.details.m_formulas:
            self.details.m_formulas.append(facts)

    def diagnose(self, judged: tuple[str, ...], diverging: float = 0.0) -> None:
        """Add the ESS and R-hat of every parameter, for a posterior with a single solution."""
        from shrimpbayes.sampling.convergence import diagnose

        posterior = self.arrays["posterior"]
        for index, group in enumerate(posterior["group"].values):
            rows = [
                {
                    "group": group,
                    "parameter": name,
                    **diagnose(values)._asdict(),
                }
                for name, values in parameters(posterior, group)
            ]
            if rows:
                table = self.add_rows("diagnostics", rows)
                # The groups are sampled together, so only the first is warned of divergences.
                divergences = diverging if index == 0 else 0.0
                self.doubt(group, doubts.convergence(table, judged, divergences))

    def inherit(
        self, source: Fit, source_name: str, groups: Sequence[str], mortality: bool = True
    ) -> None:
        """Take on the doubts about `source`, a fit from which this one's `groups` are made.

        `source_name` is what sentences call that fit. With `mortality` false its mortality is not
        used, so only its faults withhold a verdict, and not that its data said little of E.
        """
        judgement = judgement_of(source.record)
        doubted = judgement.reasons if mortality else judgement.faults
        self.warnings += [f"From {source_name}: {warning}" for warning in judgement.warnings]
        for group in groups:
            made_from = [group] if group in source.groups else source.groups[:1]
            if reasons := [f"in {source_name} {reason}" for reason in doubted(made_from)]:
                self.details.withheld.setdefault(group, []).extend(reasons)

    def inherit_notes(self, source: Fit, source_name: str) -> None:
        self.notes += [f"From {source_name}: {note}" for note in source.notes]

    def record(self) -> Record:
        about = {
            "kind": self.kind,
            "name": self.name,
            "settings": self.settings,
            "findings": self.findings,
            "leaning": self.leaning,
            "details": self.details.stored(),
            "warnings": list(dict.fromkeys(self.warnings)),
            "notes": list(dict.fromkeys(self.notes)),
            "versions": versions(),
            "revision": REVISION,
        }
        # Through JSON, so that a fit is the same before it is saved and after it is loaded.
        return Record.from_json(self.arrays, self.tables, storage.as_stored(about))

    def finish(self) -> Fit:
        return Fit(self.record())


def start_draft(
    kind: str, samples: LengthSamples, settings: dict[str, Any], mixed: bool = False
) -> Draft:
    """A draft that holds the samples and their account. With `mixed` the sexes are one stock."""
    units = {"measure": samples.measure, "unit": samples.unit, "time_unit": "year"}
    draft = Draft(kind, samples.name, settings | units)
    rows = entries_of(samples)
    draft.details.samples = sample_attributes(samples)
    # The examples are files, and say in their names what they are.
    draft.details.simulated = samples.layout == "simulated" or "simulated" in samples.name
    if is_measured(samples):
        draft.notes += data_notes(samples, mixed)
        keys = ["date", "group", "sex", "length"]
        # Rows with further columns, such as weights or hauls, cannot be summed.
        has_further_columns = len(rows.columns) > len([*keys, "count"])
        draft.tables["data"] = (
            rows if has_further_columns else rows.groupby(keys, as_index=False)[["count"]].sum()
        )
        draft.details.account = describe(samples)
        draft.details.read = [read_line(samples)]
    return draft
