"""The sampler's coordinates and the packed data, as they follow from the parts' declarations.

The kernel's parameters `p` are every declared scalar, and then every vector of effects. Each fleet
has a whole copy of them, and of the data, in which those that are `of_fleet` are its own.
"""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.priors.lengths import MOST
from shrimpbayes.sampling import terms
from shrimpbayes.stock.spec import parts  # noqa: F401  (makes the declarations)
from shrimpbayes.stock.spec.declarations import SCALARS, SECTIONS, VECTORS, Scalar, Vector
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet

#: After the parts' sections come two tables. This one has a row for each scalar: the five of
#: `terms.prior_numbers`, and then its coordinate or −1.
PRIOR_TABLE = len(SECTIONS)
PRIOR_FAMILY = 0
PRIOR_FIRST = 1
PRIOR_LOW = 3
PRIOR_HIGH = 4
PRIOR_PLACE = 5
PRIOR_WIDTH = 6
#: The section with a row for each vector: its start and stop in `p`, and its first coordinate.
VECTOR_TABLE = PRIOR_TABLE + 1
#: The length of each copy of `p`.
WIDTH = VECTOR_TABLE + 1


def full_name(declared: Scalar | Vector, fleet: Fleet) -> str:
    """A parameter's name in the model, which has the fleet's prefix if each fleet has its own."""
    return fleet.prefix + declared.name if declared.of_fleet else declared.name


def prior_of(design: Design, scalar: Scalar, fleet: Fleet) -> Prior:
    if scalar.name == "M" and design.priors.formula:
        return Prior("uniform", 0, 1)  # stands in for the formula's, which the kernel adds
    return design.priors.named.get(full_name(scalar, fleet)) or Prior("fixed", scalar.off)


def bounds_of(design: Design, scalar: Scalar, fleet: Fleet) -> tuple[float, float]:
    """The range of a scalar. M has Z as a further upper bound."""
    if scalar.name == "M":
        return design.priors.mortality_bounds
    low, high = prior_of(design, scalar, fleet).support
    if scalar.name == "Z" and low < high:
        low = max(low, design.priors.mortality_bounds[0])
    return low, min(high, MOST.get(scalar.name, np.inf))


@dataclass(frozen=True, eq=False)
class Layout:
    #: By full name, the coordinate of each free scalar and the coordinates of each vector.
    places: dict[str, int]
    spans: dict[str, slice]
    size: int
    #: All the data and priors in one array, with a section for each fleet.
    data: Array
    #: What native code reads: `data`, and after it `Design.laplace_tolerance`.
    packed: Array

    def span(self, vector: int, fleet: Fleet) -> slice:
        return self.spans[full_name(VECTORS[vector], fleet)]


def _coordinates(design: Design) -> tuple[dict[str, int], dict[str, slice], int]:
    places = dict[str, int]()
    spans = dict[str, slice]()
    for fleet in design.fleets:
        for scalar in SCALARS:
            # The vector of the season stands for C and WP.
            free = not scalar.derived and not prior_of(design, scalar, fleet).fixed
            if free and scalar.name not in ("C", "WP"):
                places.setdefault(full_name(scalar, fleet), len(places))
    size = len(places)
    for fleet in design.fleets:
        for vector in VECTORS:
            name = full_name(vector, fleet)
            if name not in spans:
                spans[name] = slice(size, size + vector.size(design, fleet))
                size = spans[name].stop
    return places, spans, size


def vector_spans(design: Design, fleet: Fleet) -> list[slice]:
    """Where each vector lies in a fleet's copy of the parameters.

    The fleet's own vectors come last, since their sizes differ between fleets.
    """
    spans = {}
    start = len(SCALARS)
    for vector in sorted(VECTORS, key=lambda vector: vector.of_fleet):
        spans[vector] = slice(start, start + vector.size(design, fleet))
        start = spans[vector].stop
    return [spans[vector] for vector in VECTORS]


def parameter_width(design: Design) -> int:
    return max(span.stop for fleet in design.fleets for span in vector_spans(design, fleet))


def _pack(design: Design, fleet: Fleet, places: dict[str, int], spans: dict[str, slice]) -> Array:
    priors = []
    for scalar in SCALARS:
        numbers = terms.prior_numbers(
            prior_of(design, scalar, fleet), bounds_of(design, scalar, fleet)
        )
        priors.append(
            [*numbers, -1 if scalar.derived else places.get(full_name(scalar, fleet), -1)]
        )
    vectors = [
        (span.start, span.stop, spans[full_name(vector, fleet)].start)
        for vector, span in zip(VECTORS, vector_spans(design, fleet), strict=True)
    ]
    return terms.pack(
        *(values(design, fleet) for values in SECTIONS), priors, vectors, parameter_width(design)
    )


_LAYOUTS: WeakKeyDictionary[Design, Layout] = WeakKeyDictionary()


def layout_of(design: Design) -> Layout:
    if design not in _LAYOUTS:
        places, spans, size = _coordinates(design)
        data = terms.pack(*(_pack(design, fleet, places, spans) for fleet in design.fleets))
        _LAYOUTS[design] = Layout(
            places, spans, size, data, np.append(data, design.laplace_tolerance)
        )
    return _LAYOUTS[design]
