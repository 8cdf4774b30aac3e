"""Reading the packed data in native code, by the numbers that the parts' declarations gave."""

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import inlined
from shrimpbayes.native.lanes import View, in_lanes
from shrimpbayes.sampling.terms import section
from shrimpbayes.stock.spec.layout import PRIOR_TABLE, PRIOR_WIDTH, VECTOR_TABLE

__all__ = [
    "element",
    "fleet_count",
    "laplace_tolerance",
    "number",
    "prior_row",
    "section",
    "section_in_lanes",
    "vector",
    "vector_places",
]


@inlined
def number(data: Array, which: int) -> float:
    """A section that holds one number."""
    return data[int(data[which])]


@inlined
def element(data: Array, which: int, index: int) -> float:
    """One number of a section."""
    return data[int(data[which]) + index]


@inlined
def section_in_lanes(data: Array, which: int, start: int) -> View:
    return in_lanes(data, int(data[which]) + start)


@inlined
def prior_row(data: Array, scalar: int) -> Array:
    return section(data, PRIOR_TABLE)[PRIOR_WIDTH * scalar :]


@inlined
def vector_places(data: Array, which: int) -> tuple[int, int, int]:
    """Where a vector starts and stops among the parameters, and its first coordinate."""
    row = int(data[VECTOR_TABLE]) + 3 * which
    return int(data[row]), int(data[row + 1]), int(data[row + 2])


@inlined
def vector(p: Array, data: Array, which: int) -> Array:
    """A vector of effects among the parameters, or its part of their gradient."""
    start, stop, _ = vector_places(data, which)
    return p[start:stop]


@inlined
def fleet_count(packed: Array) -> int:
    """`packed` has a section for each fleet, which is the `data` that the other functions take."""
    return int(packed[0]) - 1


@inlined
def laplace_tolerance(packed: Array) -> float:
    return packed[-1]
