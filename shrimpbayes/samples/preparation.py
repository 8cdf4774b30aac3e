"""Counts made ready for a likelihood: whole animals, in few enough classes and samples."""

from dataclasses import replace

import numpy as np

from shrimpbayes.errors import InputError
from shrimpbayes.samples.frequencies import POOLING_DAYS, Frequencies
from shrimpbayes.samples.lengths import LengthSamples

MOST_SAMPLES = 400


def as_animals(samples: LengthSamples, counted: Frequencies, notes: list[str]) -> Frequencies:
    """Whole animals measured, from counts that may be weighted or raised to the catch."""
    counted = counted.without_empty_dates()
    factors = np.ones(len(counted.dates)) if samples.sized else counted.raising_factors()
    if (factors > 1).any():
        notes.append(
            "Some counts look raised, so each such sample was scaled down until its smallest count"
            " was one animal. If you know how many were measured, give --sample-size."
        )
    return replace(counted.as_animals(factors), raised=bool((factors > 1).any()))


def prepare_frequencies(
    samples: LengthSamples,
    counted: Frequencies,
    length_range: tuple[float, float] | None,
    notes: list[str],
) -> Frequencies:
    """The counts as animals, within `length_range`. What is left out is added to `notes`."""
    counted = as_animals(samples, counted, notes)
    low, high = length_range or (0, np.inf)
    low = max(low, samples.edges[1]) if samples.minus_group else low
    inside = counted.between(low, high).without_empty_dates()
    if left_out := counted.counts.sum() - inside.counts.sum():
        notes.append(
            f"{left_out:,.0f} animals in classes outside {low:g}–{high:g} {samples.unit} were left"
            " out."
        )
    if not inside.counts.sum():
        return inside
    inside = inside.trimmed().coarsened().padded().between(low, high)
    days = POOLING_DAYS if len(inside.pooled().dates) <= 150 else 28
    pooled = inside.pooled(days)
    if len(pooled.dates) > MOST_SAMPLES:
        raise InputError(
            f"{samples.name} has {len(pooled.dates)} months of samples, and one fit takes"
            f" {MOST_SAMPLES}. Fit fewer years with --where."
        )
    if len(pooled.dates) < len(inside.dates):
        notes.append(
            f"Hauls under {days} days apart were joined, since they are not independent samples."
        )
    return replace(pooled, raised=counted.raised)
