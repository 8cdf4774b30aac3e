"""The options of an assessment."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.errors import InputError, check_between, check_choice
from shrimpbayes.options import check_all
from shrimpbayes.priors.distributions import Prior, parse_prior
from shrimpbayes.priors.lengths import parse_priors
from shrimpbayes.priors.natural_mortality import check_conditions
from shrimpbayes.priors.presets import PRESETS
from shrimpbayes.priors.species import Taxon, find_taxon
from shrimpbayes.reading.options import TABLE_READING
from shrimpbayes.reading.records.catches import read_catch, read_survey
from shrimpbayes.reading.records.tags import read_tags
from shrimpbayes.samples.effort import effort_pattern, season_pattern
from shrimpbayes.samples.lengths import LengthSamples, described, entries_of
from shrimpbayes.samples.records import Catches, Tags
from shrimpbayes.stock.inputs.options import SETTINGS
from shrimpbayes.wording import number


@dataclass(frozen=True)
class FitSettings:
    """`assess` describes each."""

    temperature: float | None = None
    total_length: tuple[float, float] | None = None
    preset: str | None = None
    priors: Mapping[str, Any] = field(default_factory=dict)
    seasonal: bool = True
    gear: str | None = None
    closed_season: str | None = None
    monthly_effort: Sequence[float] | None = None
    length_range: tuple[float, float] | None = None
    draws: int = 500
    seed: int = 1
    varying_growth: bool | None = None
    species: str | None = None
    broods: int | None = None
    catch: Catches | None = None
    tags: Tags | None = None
    length_weight: tuple[float, float] | None = None
    mating_season: str | None = None
    separate_sexes: bool = False
    changes_sex: bool | None = None
    year_starts: int | None = None
    maturity: Any = None
    survey: Catches | None = None
    survey_lengths: LengthSamples | None = None
    mature_stages: Sequence[Any] | None = None
    #: The options with which a command read the files, which an update uses again.
    reading: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        taxon = self.taxon
        if self.preset is None:
            object.__setattr__(self, "preset", taxon.preset if taxon else "penaeid")
        check_all(SETTINGS, vars(self) | {"priors": self.priors or {}})
        check_all(TABLE_READING, {"year_starts": self.year_starts})
        check_conditions(None, self.temperature, self.total_length)
        effort_pattern(self.closed_season, self.monthly_effort)
        object.__setattr__(self, "priors", parse_priors(self.priors or {}))
        if self.maturity is not None:
            object.__setattr__(
                self, "maturity", parse_prior("the length at maturity", self.maturity)
            )
        self._check_records()
        if not self.seasonal and {"C", "WP"} & self.priors.keys():
            raise InputError("A prior for C or WP needs seasons. Drop the prior, or --no-seasons.")
        if self.length_range is not None:
            check_between("The start of --length-range", self.length_range[0], 0, 1e6)
            check_between(
                "The end of --length-range", self.length_range[1], self.length_range[0], np.inf
            )

    def _check_records(self) -> None:
        readers = (
            ("catch", Catches, read_catch),
            ("survey", Catches, read_survey),
            ("tags", Tags, read_tags),
        )
        for name, kind, read in readers:
            if not isinstance(getattr(self, name), kind | None):
                object.__setattr__(
                    self, name, read(getattr(self, name), year_starts=self.year_starts)
                )
        if self.survey and self.survey.unit != "index":
            raise InputError(
                f'{self.survey.name} was read as a catch. Read a survey with catch_unit="index".'
            )
        if {"survey_q", "survey_L50"} & self.priors.keys() and not (
            self.survey or self.survey_lengths
        ):
            raise InputError("A prior for survey_q or survey_L50 needs --survey.")
        by_month = self.catch and self.catch.has_effort and not self.catch.by_year
        if self.catch and by_month and (self.closed_season or self.monthly_effort):
            raise InputError(
                f"{self.catch.name} gives the effort, closures too. Leave out --closed-season and"
                " --monthly-effort."
            )
        if self.length_weight is not None:
            check_between("A of --length-weight", self.length_weight[0], 1e-12, 1e3)
            check_between("B of --length-weight", self.length_weight[1], 1.5, 4.5)
        if self.mating_season is not None:
            season_pattern(self.mating_season)
        elif "M_m" in self.priors:
            raise InputError("A prior for M_m needs --mating-season.")
        if self.changes_sex and (self.separate_sexes or self.mating_season):
            raise InputError(
                "Shrimp that change sex are one stock. Leave out --separate-sexes and"
                " --mating-season."
            )
        if (
            self.changes_sex is None
            and self.taxon
            and self.taxon.changes_sex
            and not self.mating_season
        ):
            object.__setattr__(self, "changes_sex", True)

    @property
    def taxon(self) -> Taxon | None:
        return None if self.species is None else find_taxon(self.species)

    @property
    def species_notes(self) -> list[str]:
        """What was taken for the species, and what follows from that."""
        if not (taxon := self.taxon):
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
        return bool(self.taxon) or {"Linf", "K"} <= self.priors.keys()

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "FitSettings":
        for name in given:
            check_choice("option", name, LENGTH_SETTINGS)
        return cls(**given)

    @classmethod
    def restored(
        cls, stored: Mapping[str, Any], tables: Mapping[str, pd.DataFrame]
    ) -> "FitSettings":
        given = {name: stored[name] for name in LENGTH_SETTINGS if name in stored}
        given["priors"] = {name: Prior(**prior) for name, prior in stored["priors"].items()}
        if stored.get("maturity"):
            given["maturity"] = Prior(**stored["maturity"])
        if "catches" in tables:
            given["catch"] = Catches(
                tables["catches"],
                stored["catch_unit"],
                stored["catch"],
                index_unit=stored.get("index_unit"),
                parts=tables.get("catch_parts", pd.DataFrame()),
                grade_unit=stored.get("grade_unit"),
                heads_off=stored.get("heads_off"),
            )
        if "survey" in tables:
            given["survey"] = Catches(
                tables["survey"], "index", stored["survey"], index_unit=stored["survey_unit"]
            )
        if "survey_lengths" in tables:
            given["survey_lengths"] = LengthSamples(
                tables["survey_lengths"], **stored["survey_samples"]
            )
        if "tags" in tables:
            given["tags"] = Tags(tables["tags"], stored["tags"])
        given.setdefault("separate_sexes", True)  # as all fits were before version 0.3
        return cls(**given)

    def stored(self) -> dict[str, Any]:
        """Plain values, with the names of the tables in their place."""
        catch = self.catch
        survey = self.survey
        lengths = self.survey_lengths
        tables = {"catch": catch, "tags": self.tags, "survey": survey, "survey_lengths": lengths}
        plain = asdict(
            replace(self, catch=None, tags=None, survey=None, survey_lengths=None, priors={})
        )
        del plain["reading"]  # a fit keeps it among its details
        plain["priors"] = {name: asdict(prior) for name, prior in self.priors.items()}
        plain |= {option: table.name if table else None for option, table in tables.items()}
        return plain | {
            "catch_unit": catch and catch.unit,
            "index_unit": catch and catch.index_unit,
            "grade_unit": catch and catch.grade_unit,
            "heads_off": catch and catch.heads_off,
            "survey_unit": survey and survey.index_unit,
            "survey_samples": lengths and described(lengths),
        }

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        given = {"catches": self.catch, "survey": self.survey, "tags": self.tags}
        tables = {name: records.table for name, records in given.items() if records}
        if self.catch and (self.catch.labels("fleet") or self.catch.labels("grade")):
            tables["catch_parts"] = self.catch.parts
        if self.survey_lengths:
            tables["survey_lengths"] = entries_of(self.survey_lengths)
        return tables


LENGTH_SETTINGS = tuple(own.name for own in fields(FitSettings) if own.name != "reading")
