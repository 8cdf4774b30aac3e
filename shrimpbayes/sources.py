"""The sources of data that a stock's fit takes beside the fishery's lengths, each declared once.

The options, the reader, the model, the saved fit and the report all loop over these lists.
"""

from collections.abc import Container
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class SourceTable:
    """A table that the user may give."""

    #: The option that names its file.
    option: str
    #: What the table holds, which decides how it is read, checked and stored.
    holds: Literal["catches", "index", "lengths", "tags"]
    label: str
    help: str
    #: What a sentence calls its rows.
    rows: str

    @property
    def stored_as(self) -> str:
        """Its name among a fit's tables."""
        return "catches" if self.holds == "catches" else self.option


@dataclass(frozen=True)
class Survey:
    """A gear that takes nothing from the stock. It has an index, lengths or both.

    Each survey has its own selectivity, catchability and error.
    """

    #: The survey's name as it follows "the" in a sentence. Its options and parameters are named
    #: after it.
    name: str

    @property
    def prefix(self) -> str:
        """What the names of its parameters start with, as in survey_L50 and survey_q."""
        return f"{self.index.option}_"

    @property
    def index(self) -> SourceTable:
        return SourceTable(
            option=self.name.replace(" ", "_"),
            holds="index",
            label=self.name.capitalize(),
            help=f"A {self.name}'s biomass or index, in weight or numbers, with any CV.",
            rows=f"{self.name}'s values",
        )

    @property
    def lengths(self) -> SourceTable:
        return SourceTable(
            option=f"{self.prefix}lengths",
            holds="lengths",
            label=f"{self.name.capitalize()}'s lengths",
            help=f"Lengths from a {self.name}'s net, in the same measure and unit as the rest.",
            rows=f"{self.name}'s lengths",
        )


CATCH = SourceTable(
    option="catch",
    holds="catches",
    label="Catch and effort",
    help="Catch, effort or an index, by trip, month, year or any period.",
    rows="catches",
)
SURVEYS = (Survey("survey"),)
TAGS = SourceTable(
    option="tags",
    holds="tags",
    label="Tags",
    help="Lengths at release and recapture, with their dates.",
    rows="tags",
)

_OF_SURVEYS = [table for survey in SURVEYS for table in (survey.index, survey.lengths)]
#: Every table, by its option.
SOURCE_TABLES = {table.option: table for table in (CATCH, *_OF_SURVEYS, TAGS)}
#: The options of the tables that hold a catch or an index for each period.
BY_PERIOD = (CATCH.option, *(survey.index.option for survey in SURVEYS))
#: The surveys' parameters for which users may give a prior.
SURVEY_PRIORS = tuple(survey.prefix + name for survey in SURVEYS for name in ("q", "L50"))


def surveys_with_index(tables: Container[str]) -> list[Survey]:
    """The surveys whose index is among a fit's tables."""
    return [survey for survey in SURVEYS if survey.index.stored_as in tables]
