"""How a part of the model declares its parameters and its data.

Each declaration returns a number, by which native code and the PyMC form find the thing declared.
`layout` derives the sampler's coordinates and the packed data from these lists.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from shrimpbayes.priors.distributions import Prior
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet


@dataclass(frozen=True)
class Known:
    """What is known of a stock before it is fitted, on which the default priors depend."""

    #: The 99.9% length, and where L50 is likely to lie.
    largest: float
    l50_span: tuple[float, float]
    preset: str
    #: The priors for L∞ and K of a named species.
    species: tuple[Prior, Prior] | None = None
    seasonal: bool = True
    #: "dome" or "logistic", and whether K differs between cohorts, if the user has said.
    selectivity: str | None = None
    varying_growth: bool | None = None
    has_lengths: bool = True
    two_sexes: bool = False
    mating: bool = False
    has_tags: bool = False
    #: Whether the data span several years; and whether the first fleet's catches do.
    several_years: bool = False
    years_of_catches: bool = False
    #: The SD of the log of the factor by which the cohorts' ages may slide on their grid.
    slide: float = 0.0

    # The rest is of one fleet.
    #: Whether the fleet has samples of sizes; whether those are by sex; and whether of grades.
    has_sizes: bool = False
    sexed: bool = False
    graded: bool = False
    #: Whether set numbers of each sex were measured, so that their ratio says nothing.
    quotas: bool = False
    varying_f: bool = False
    has_effort: bool = False
    has_catch: bool = False
    #: Whether the fleet has landings only by year or half-year; and an index with stated CVs.
    yearly_landings: bool = False
    has_cv: bool = False
    #: For a further fleet, its catch over the first's.
    relative_catch: float = 0.0


#: A default prior, or the function that chooses it. With None the parameter is switched off.
DefaultPrior = Prior | Callable[[Known], Prior | None] | None


@dataclass(frozen=True)
class Scalar:
    name: str
    #: A derived scalar follows from the others, and has no prior or coordinate.
    derived: bool = False
    prior: DefaultPrior = None
    #: The field of `Known` that must be true for the parameter to be in the model.
    needs: str = ""
    #: The parameter's value while it is switched off.
    off: float = 1.0
    #: If not zero, the sampler works on about the parameter's square root: an SD is this scale
    #: times softplus(coordinate)², and a precision is the scale over that square. The data bound
    #: such an SD from above, which on a log scale would make the sampler's steps short.
    root_scale: float = 0.0
    #: Whether the parameter has a separate value for each fleet.
    of_fleet: bool = False

    def default(self, known: Known) -> Prior | None:
        if self.needs and not getattr(known, self.needs):
            return None
        return self.prior(known) if callable(self.prior) else self.prior


class Series(NamedTuple):
    """The prior of effects that form an AR(1) series."""

    #: The scalar that is their SD, and the correlation of neighbours.
    sd: int
    correlation: float
    #: Roughly what the data say about each effect. It only shapes the sampler's coordinates.
    information: float


@dataclass(frozen=True)
class Vector:
    """Effects whose number depends on the data. `name` is that of the PyMC variable."""

    name: str
    size: Callable[[Design, Fleet], int]
    series: Series | None = None
    of_fleet: bool = False


SCALARS: list[Scalar] = []
VECTORS: list[Vector] = []
SECTIONS: list[Callable[[Design, Fleet], ArrayLike]] = []


def parameter(name: str, prior: DefaultPrior, **options: Any) -> int:
    """A scalar with a prior. `options` are further fields of `Scalar`."""
    SCALARS.append(Scalar(name, prior=prior, **options))
    return len(SCALARS) - 1


def derived(name: str, count: int = 1) -> int:
    """A scalar that follows from the parameters; or the first of `count` in a row."""
    first = len(SCALARS)
    SCALARS.extend(Scalar(name, derived=True, off=0.0) for _ in range(count))
    return first


def effects(
    name: str,
    size: Callable[[Design, Fleet], int],
    series: Series | None = None,
    of_fleet: bool = False,
) -> int:
    """A vector of effects, whose size depends on the data."""
    VECTORS.append(Vector(name, size, series, of_fleet))
    return len(VECTORS) - 1


def along_the_cohorts() -> dict[int, Series]:
    """The AR(1) series that belong to the stock and not to a fleet, by their numbers.

    Each gets its prior in both forms of the model, and is continued in forecasts.
    """
    return {
        i: vector.series
        for i, vector in enumerate(VECTORS)
        if vector.series and not vector.of_fleet
    }


def packed(values: Callable[[Design, Fleet], ArrayLike]) -> int:
    """A section of the data that native code reads: an array, or one number."""
    SECTIONS.append(values)
    return len(SECTIONS) - 1


def lognormal(median: float, sd_of_log: float, source: str) -> Prior:
    return Prior("lognormal", median, sd_of_log, source)
