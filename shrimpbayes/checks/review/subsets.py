"""A stock's design with some of its data taken away."""

from dataclasses import replace

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.stock.interface import Design, amounts_name, sizes_name

PEELS = 5


def peel_ends(design: Design) -> Array:
    """The month after the whole series, and then the month after each retrospective peel.

    Every peel keeps at least half of the longest series.
    """
    series = [fleet.frequencies.dates for fleet in design.fleets if fleet.has_sizes]
    series += [fleet.periods["start"].to_numpy() for fleet in design.fleets if fleet.has_amounts]
    after = design.years.covered[1]
    yearly = any(
        (fleet.catches and fleet.catches.by_year)
        or (len(fleet.counts) > 1 and np.diff(fleet.frequencies.times).min() > 0.8)
        for fleet in design.fleets
    )
    starts = [dates[0].astype("datetime64[M]") for dates in series]
    longest_months = int((after - min(starts)).astype(int))
    shortest_months = int((after - max(starts)).astype(int))
    step = max(1, min(longest_months // 10, shortest_months // 8))
    if yearly or shortest_months >= 8 * 12:
        step = 12
    ends = after - step * np.arange(PEELS + 1)
    longest = max(series, key=len)
    return np.asarray(ends[[np.mean(longest < end) >= 0.5 for end in ends]])


def design_before(design: Design, after: np.datetime64) -> Design:
    """The design with only the data from before the month `after`."""
    fleets = tuple(fleet.between(None, after) for fleet in design.fleets)
    return _same_growth_if_unsampled(replace(design, fleets=fleets))


def _same_growth_if_unsampled(design: Design) -> Design:
    """The design without cohort deviations in K, if it has no sizes to show them."""
    if any(fleet.has_sizes for fleet in design.fleets):
        return design
    named = {name: prior for name, prior in design.priors.named.items() if name != "cohort_cv"}
    return replace(design, priors=replace(design.priors, named=named))


def without_each_source(design: Design) -> dict[str, Design]:
    """The design without each source in turn, by its name; empty if there is only one.

    A fleet's effort stays when its catches go.
    """
    designs = {}
    for fleet in design.fleets:
        if fleet.has_sizes:
            empty = fleet.with_samples(np.zeros(len(fleet.counts), dtype=bool))
            designs[sizes_name(fleet)] = _same_growth_if_unsampled(
                design.changing(fleet, frequencies=empty.frequencies, durations=None)
            )
        if fleet.catches and fleet.has_amounts:
            table = fleet.catches.table
            catches = replace(
                fleet.catches, table=table.assign(catch=table["catch"].where(table["catch"] == 0))
            )
            designs[amounts_name(fleet)] = design.changing(fleet, catches=catches)
    if design.tags and designs:
        designs["the tags"] = replace(design, tags=None)
    return designs if len(designs) > 1 else {}
