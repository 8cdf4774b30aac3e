"""What a fit keeps beside its arrays and tables: one record for each kind of analysis.

Every field is a plain value, since the record is stored as JSON.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any, Literal, Protocol, Self, TypedDict


class FormulaFacts(TypedDict):
    """The empirical formulas on which a prior for M was centred."""

    #: The factor for the formulas' bias in fish, and the SD of log M, where a fit recorded them.
    factor: float | None
    error: float | None
    #: Whether Pauly's formula stands beside Srinath's, and the measured penaeids beside both.
    pauly: bool
    penaeids: bool


class Learnt(TypedDict, total=False):
    """What the data added to the priors of one group."""

    #: The share of the prior's variance that the posterior keeps.
    Z_kept: float
    E_kept: float
    #: The probability that E is above 0.5, by the priors alone.
    prior_chance: float
    #: The median of M by its prior, given the fitted growth and Z.
    M_before: float


class FleetFacts(TypedDict):
    name: str
    survey: bool
    #: What is known of the sizes that the fleet catches.
    sizes: Literal["lengths", "grades", ""]
    #: Whether the table `cells` holds this fleet's samples.
    sampled: bool


class GrowthPriors(TypedDict):
    """The priors behind a fit's growth, M and Z, so that a species' prior can take their place."""

    #: By parameter, the fields of its `Prior`.
    named: dict[str, dict[str, Any]]
    #: The fields of the `MortalityFormula`.
    empirical: dict[str, Any]
    #: `LengthPriors.tie`.
    tie: tuple[float, float]


class _HasDetails(Protocol):
    @property
    def details(self) -> "Details": ...


@dataclass
class Details:
    """What the verdicts, the report and a comparison may ask of any fit."""

    #: By group, the reasons for which it gets no verdict.
    withheld: dict[str, list[str]] = field(default_factory=dict)
    #: The groups of each stock whose draws are one posterior. Empty if each group stands alone.
    together: list[list[str]] = field(default_factory=list)
    #: What was read, in one line for each table.
    read: list[str] = field(default_factory=list)

    # Where there are length samples:
    #: The fields of the `LengthSamples`, and a summary of the samples as headings and texts.
    samples: dict[str, Any] = field(default_factory=dict)
    account: list[tuple[str, str]] = field(default_factory=list)
    simulated: bool = False

    # Where Z is split into F and M:
    #: The formulas on which M's prior is centred, unless the user gave that prior.
    m_formulas: list[FormulaFacts] = field(default_factory=list)
    #: The fields of M's `Prior`, where that is neither a formula's nor among the settings.
    m_prior: dict[str, Any] = field(default_factory=dict)
    #: By group.
    learnt: dict[str, Learnt] = field(default_factory=dict)
    #: By group, the first and last month of the whole years that F, Z and E are the mean of.
    headline_months: dict[str, tuple[str, str]] = field(default_factory=dict)
    #: The first and last month of the fitted F from which today's season of fishing is taken.
    season_months: tuple[str, str] | None = None

    #: What is now known to be wrong in the release that made the fit: keys of `OUTDATED`.
    outdated: list[str] = field(default_factory=list)
    #: What another release stored and this one does not read. It is saved again as it was.
    unread: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, fit: _HasDetails) -> Self:
        """The details of a record or a draft that is known to be of this kind."""
        if not isinstance(fit.details, cls):
            raise TypeError(f"This needs {cls.__name__}, not {type(fit.details).__name__}.")
        return fit.details

    def stored(self) -> dict[str, Any]:
        values = {name: value for name, value in asdict(self).items() if value is not None}
        unread: dict[str, Any] = values.pop("unread")
        return values | unread


@dataclass
class StockDetails(Details):
    #: The version of the stock model.
    model: int = 0
    #: For a user's own run of the PyMC model, the components that were swapped. Otherwise None.
    own_model: list[str] | None = None
    #: The options with which a command read the files.
    reading: dict[str, Any] = field(default_factory=dict)
    #: Whether any lengths or grades were fitted, and whether some counts looked raised.
    sizes_seen: bool = True
    raised: bool = False
    #: Empty unless there is a survey, grades or several fleets.
    fleets: list[FleetFacts] = field(default_factory=list)
    #: The labels of the whole years that have catches, and whether they are enough for B40%.
    years_of_catches: list[str] = field(default_factory=list)
    has_biomass_point: bool = False
    spawners_unit: str = "t"
    #: The factor on the usual SDs of the discrepancy in growth.
    misfit: float = 0.0
    #: By stock: the fields of its `CohortGrid`, the names of its coordinates, and its priors.
    cohort_grids: dict[str, dict[str, Any]] = field(default_factory=dict)
    coordinates: dict[str, list[str]] = field(default_factory=dict)
    growth_priors: dict[str, GrowthPriors] = field(default_factory=dict)
    #: Where the model that made the fit differed from today's: the sentences of its methods, by
    #: the part of the model. Two fits weigh their samples alike if their "counts" are the same.
    earlier_methods: dict[str, list[str]] = field(default_factory=dict)


@dataclass
class CatchCurveDetails(Details):
    #: By parameter of growth that was stated without an error, the SD of its log that was assumed.
    assumed_errors: dict[str, float] = field(default_factory=dict)


@dataclass
class DeclineDetails(Details):
    #: What the values are, such as "cpue"; and whether they are counts.
    index: str = ""
    counts: bool = False
    dated: bool = False
    #: Whether the sexes have values at the same times.
    paired: bool = False


@dataclass
class MatingDetails(Details):
    #: The periods that were sampled, counted from New Year.
    periods: list[int] = field(default_factory=list)


@dataclass
class PublishedDetails(Details):
    #: Under "all".
    growth_priors: dict[str, GrowthPriors] = field(default_factory=dict)


@dataclass
class SplitDetails(Details):
    #: Whether Z came from a decline that has dates.
    dated: bool = False
    #: Whether the sexes have one M in each draw.
    one_m: bool = True


_BY_KIND: dict[str, type[Details]] = {
    "lengths": StockDetails,
    "catch curve": CatchCurveDetails,
    "decline": DeclineDetails,
    "mating": MatingDetails,
    "published": PublishedDetails,
    "split": SplitDetails,
}


def details_for(kind: str, stored: Mapping[str, Any]) -> Details:
    """The record for a fit of this kind. A field that is not `stored` has its default."""
    record_type = _BY_KIND.get(kind, Details)
    names = {each.name for each in fields(record_type)}
    known = {name: value for name, value in stored.items() if name in names}
    unread = {name: value for name, value in stored.items() if name not in names}
    return record_type(**known, unread=unread)
