"""Reading the packed data in native code. `layout` names its sections."""

from shrimpbayes.biology.types import Array
from shrimpbayes.models.lengths import layout as at
from shrimpbayes.native import inlined


@inlined
def section(data: Array, which: int) -> Array:
    return data[int(data[which]) : int(data[which + 1])]


@inlined
def sizes(data: Array) -> tuple[int, int, int]:
    """Numbers of cohorts, fishing intervals and samples."""
    intervals, samples = len(section(data, at.EFFORT)), len(section(data, at.SAMPLED)) // 3
    return len(section(data, at.TIMES)) - intervals - samples, intervals, samples
