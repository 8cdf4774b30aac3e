"""A fit's options once they are checked, with its tables read; and how a saved fit keeps them."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from shrimpbayes.errors import InputError, check_between, check_choice
from shrimpbayes.options import check_all, flag_of, names
from shrimpbayes.priors.distributions import Prior, parse_prior
from shrimpbayes.priors.lengths import parse_priors
from shrimpbayes.priors.natural_mortality import check_conditions
from shrimpbayes.priors.presets import PRESETS
from shrimpbayes.priors.species import Taxon, find_taxon
from shrimpbayes.reading.records.given import Records, read_table
from shrimpbayes.samples.effort import effort_pattern, season_pattern
from shrimpbayes.samples.lengths import LengthSamples, entries_of, sample_attributes
from shrimpbayes.samples.records import Catches, Tags
from shrimpbayes.sources import SOURCE_TABLES, SURVEYS, SourceTable, Survey
from shrimpbayes.stock.inputs.options import FIT_OPTIONS, FitOptions
from shrimpbayes.wording import number

OPTION_NAMES = names(FIT_OPTIONS)


class SurveyTables(NamedTuple):
    survey: Survey
    index_table: Catches | None
    lengths: LengthSamples | None


@dataclass(frozen=True, kw_only=True)
class FitSettings(FitOptions):
    """Making one checks the options, parses the priors, and reads the tables."""

    catch: Catches | None = None
    tags: Tags | None = None
    priors: Mapping[str, Any] = field(default_factory=dict)
    #: The options with which a command read the files, which an update uses again.
    reading: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        taxon = self.taxon
        if self.preset is None:
            self._set("preset", taxon.preset if taxon else "penaeid")
        self._set("priors", self.priors or {})
        check_all(FIT_OPTIONS, vars(self))
        check_conditions(None, self.temperature, self.total_length)
        effort_pattern(self.closed_season, self.monthly_effort)
        self._set("priors", parse_priors(self.priors))
        if self.maturity is not None:
            self._set("maturity", parse_prior("the length at maturity", self.maturity))
        for source, table in self.given_tables.items():
            reading = {source.option: table, "year_starts": self.year_starts}
            self._set(source.option, read_table(source.option, reading))
        self._check_surveys()
        self._check_effort()
        self._check_sexes()
        self._check_sizes()
        if not self.seasonal and {"C", "WP"} & self.priors.keys():
            raise InputError("A prior for C or WP needs seasons. Drop the prior, or --no-seasons.")
        if self.changes_sex is None and taxon and taxon.changes_sex and not self.mating_season:
            self._set("changes_sex", True)

    def _set(self, name: str, value: Any) -> None:
        object.__setattr__(self, name, value)

    def _check_surveys(self) -> None:
        for survey, index, lengths in self._every_survey():
            if index and index.unit != "index":
                raise InputError(
                    f'{index.name} was read as a catch. Read a survey with catch_unit="index".'
                )
            q, l50 = f"{survey.prefix}q", f"{survey.prefix}L50"
            if {q, l50} & self.priors.keys() and not (index or lengths):
                raise InputError(f"A prior for {q} or {l50} needs {flag_of(survey.index.option)}.")

    def _check_effort(self) -> None:
        catch = self.catch
        stated = self.closed_season or self.monthly_effort
        if catch and catch.has_effort and not catch.by_year and stated:
            raise InputError(
                f"{catch.name} gives the effort, closures too. Leave out --closed-season and"
                " --monthly-effort."
            )

    def _check_sexes(self) -> None:
        if self.mating_season is not None:
            season_pattern(self.mating_season)
        elif "M_m" in self.priors:
            raise InputError("A prior for M_m needs --mating-season.")
        if self.changes_sex and (self.separate_sexes or self.mating_season):
            raise InputError(
                "Shrimp that change sex are one stock. Leave out --separate-sexes and"
                " --mating-season."
            )

    def _check_sizes(self) -> None:
        if self.length_weight is not None:
            check_between("A of --length-weight", self.length_weight[0], 1e-12, 1e3)
            check_between("B of --length-weight", self.length_weight[1], 1.5, 4.5)
        if self.length_range is not None:
            low, high = self.length_range
            check_between("The start of --length-range", low, 0, 1e6)
            check_between("The end of --length-range", high, low, np.inf)

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "FitSettings":
        """From options by name. A misspelt name gets an error that suggests the right one."""
        for name in options:
            check_choice("option", name, OPTION_NAMES)
        return cls(**options)

    @property
    def given_tables(self) -> dict[SourceTable, Records]:
        tables = {source: getattr(self, option) for option, source in SOURCE_TABLES.items()}
        return {source: table for source, table in tables.items() if table is not None}

    def _every_survey(self) -> list[SurveyTables]:
        return [
            SurveyTables(
                survey, getattr(self, survey.index.option), getattr(self, survey.lengths.option)
            )
            for survey in SURVEYS
        ]

    @property
    def surveys(self) -> list[SurveyTables]:
        """The surveys for which a table was given."""
        return [tables for tables in self._every_survey() if tables.index_table or tables.lengths]

    @property
    def survey_samples(self) -> list[LengthSamples]:
        return [tables.lengths for tables in self.surveys if tables.lengths]

    @property
    def taxon(self) -> Taxon | None:
        return None if self.species is None else find_taxon(self.species)

    @property
    def species_notes(self) -> list[str]:
        """What was taken for the species, and what follows from that."""
        taxon = self.taxon
        if not taxon:
            return []
        if self.preset != "cold-water" or taxon.preset != "cold-water" or "Z" in self.priors:
            return taxon.notes
        low, high = PRESETS["cold-water"].z.quantile(np.array([0.05, 0.95]))
        slow = (
            f"{taxon.name} grows slowly, so the prior for Z is the cold-water preset's,"
            f" {number(low)} to {number(high)} per year. If your stock lives only a year or two,"
            " give --preset penaeid."
        )
        return [*taxon.notes, slow]

    @property
    def states_growth(self) -> bool:
        """Whether growth is known from elsewhere than the data."""
        return bool(self.taxon) or {"Linf", "K"} <= self.priors.keys()

    def stored(self) -> dict[str, Any]:
        """The settings of a saved fit: plain values, with each table's name in its place."""
        values = {name: getattr(self, name) for name in OPTION_NAMES}
        values |= {source.option: table.name for source, table in self.given_tables.items()}
        values["priors"] = {name: asdict(prior) for name, prior in self.priors.items()}
        values["maturity"] = asdict(self.maturity) if self.maturity else None
        values["catch_unit"] = self.catch.unit if self.catch else None
        for name in ("index_unit", "grade_unit", "heads_off"):
            values[name] = getattr(self.catch, name) if self.catch else None
        for survey, index, lengths in self._every_survey():
            values[f"{survey.prefix}unit"] = index.index_unit if index else None
            values[f"{survey.prefix}samples"] = sample_attributes(lengths) if lengths else None
        return values

    def stored_tables(self) -> dict[str, pd.DataFrame]:
        tables = {
            source.stored_as: entries_of(table) if isinstance(table, LengthSamples) else table.table
            for source, table in self.given_tables.items()
        }
        if self.catch and (self.catch.labels("fleet") or self.catch.labels("grade")):
            tables["catch_parts"] = self.catch.parts
        return tables

    @classmethod
    def restored(
        cls, stored: Mapping[str, Any], tables: Mapping[str, pd.DataFrame]
    ) -> "FitSettings":
        """The inverse of `stored` and `stored_tables`. An option not stored has its default."""
        options = {name: stored[name] for name in OPTION_NAMES if name in stored}
        options["priors"] = {name: Prior(**prior) for name, prior in stored["priors"].items()}
        if stored.get("maturity"):
            options["maturity"] = Prior(**stored["maturity"])
        if "catches" in tables:
            options["catch"] = Catches(
                tables["catches"],
                stored["catch_unit"],
                stored["catch"],
                index_unit=stored.get("index_unit"),
                parts=tables.get("catch_parts", pd.DataFrame()),
                grade_unit=stored.get("grade_unit"),
                heads_off=stored.get("heads_off"),
            )
        for survey in SURVEYS:
            index = survey.index.option
            if index in tables:
                unit = stored[f"{survey.prefix}unit"]
                options[index] = Catches(tables[index], "index", stored[index], index_unit=unit)
            lengths = survey.lengths.option
            if lengths in tables:
                description = stored[f"{survey.prefix}samples"]
                options[lengths] = LengthSamples(tables[lengths], **description)
        if "tags" in tables:
            options["tags"] = Tags(tables["tags"], stored["tags"])
        return cls(**options)
