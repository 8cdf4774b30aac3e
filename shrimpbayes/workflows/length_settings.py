"""The options of an assessment, and the model's design that follows from them."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import Any

import numpy as np

from shrimpbayes.errors import InputError, check_between, check_choice
from shrimpbayes.models.lengths.design import Design, age_grid
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.priors.lengths import length_priors, parse_priors
from shrimpbayes.priors.natural_mortality import check_conditions, choose_formula, total_length_line
from shrimpbayes.priors.presets import PRESETS
from shrimpbayes.results.verdicts import group_name
from shrimpbayes.samples.adequacy import check_units, unusable
from shrimpbayes.samples.effort import effort_pattern
from shrimpbayes.samples.frequencies import POOLING_DAYS, Frequencies
from shrimpbayes.samples.lengths import LengthSamples
from shrimpbayes.samples.reading.entries import UNDATED
from shrimpbayes.workflows.assembly import check_sampling

MOST_SAMPLES = 400


@dataclass(frozen=True)
class LengthSettings:
    """`assess` describes each."""

    temperature: float | None = None
    total_length: tuple[float, float] | None = None
    preset: str = "penaeid"
    priors: Mapping[str, Any] = field(default_factory=dict)
    seasonal: bool = True
    gear: str = "logistic"
    closed_season: str | None = None
    monthly_effort: Sequence[float] | None = None
    length_range: tuple[float, float] | None = None
    draws: int = 500
    seed: int = 1
    varying_growth: bool = False

    def __post_init__(self) -> None:
        check_choice("preset", self.preset, PRESETS)
        check_choice("gear", self.gear, ("logistic", "dome"))
        check_sampling(self.seed, self.draws)
        check_conditions(None, self.temperature, self.total_length)
        effort_pattern(self.closed_season, self.monthly_effort)
        object.__setattr__(self, "priors", parse_priors(self.priors or {}))
        for name in ("seasonal", "varying_growth"):
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"`{name}` must be true or false, without quotes.")
        if not self.seasonal and {"C", "WP"} & self.priors.keys():
            raise InputError("A prior for C or WP needs seasons. Drop the prior, or --no-seasons.")
        if self.length_range is not None:
            if np.shape(self.length_range) != (2,):
                raise InputError(
                    "--length-range takes two lengths: the smallest and the largest that could be"
                    " sampled."
                )
            check_between("The start of --length-range", self.length_range[0], 0, 1e6)
            check_between(
                "The end of --length-range", self.length_range[1], self.length_range[0], np.inf
            )

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "LengthSettings":
        for name in given:
            check_choice("option", name, LENGTH_SETTINGS)
        return cls(**given)

    @classmethod
    def restored(cls, stored: Mapping[str, Any]) -> "LengthSettings":
        priors: Any = {name: Prior(**prior) for name, prior in stored["priors"].items()}
        return cls(
            **{name: stored[name] for name in LENGTH_SETTINGS if name in stored}
            | {"priors": priors}
        )

    def stored(self) -> dict[str, Any]:
        return asdict(self)


LENGTH_SETTINGS = tuple(setting.name for setting in fields(LengthSettings))


def as_animals(samples: LengthSamples, counted: Frequencies, notes: list[str]) -> Frequencies:
    """Whole animals measured, from counts that may be weighted or raised to the catch."""
    counted = counted.without_empty_dates()
    factors = np.ones(len(counted.dates)) if samples.sized else counted.raising_factors()
    if (factors > 1).any():
        notes.append(
            "Some counts look raised, so each such sample was scaled down until its smallest count"
            " was one animal. If you know how many were measured, give --sample-size."
        )
    return counted.as_animals(factors)


def _window(
    samples: LengthSamples, counted: Frequencies, settings: LengthSettings, notes: list[str]
) -> Frequencies:
    low, high = settings.length_range or (0, np.inf)
    low = max(low, samples.edges[1]) if samples.minus_group else low
    inside = counted.between(low, high).without_empty_dates()
    if left_out := counted.counts.sum() - inside.counts.sum():
        notes.append(
            f"{left_out:,.0f} animals in classes outside {low:g}–{high:g} {samples.unit} were left"
            " out."
        )
    if not inside.counts.sum():
        return inside
    return inside.trimmed().coarsened().padded().between(low, high)


def _design(
    samples: LengthSamples,
    frequencies: Frequencies,
    settings: LengthSettings,
    line_mm: tuple[float, float] | None,
) -> Design:
    largest = frequencies.quantile(0.999)
    line_cm = total_length_line(str(samples.measure), str(samples.unit), line_mm)
    priors = length_priors(
        largest=largest,
        lower_quartile=frequencies.quantile(0.25),
        preset=settings.preset,
        formula=choose_formula(largest, line_cm, settings.temperature),
        given=settings.priors,
        seasonal=settings.seasonal,
        dome=settings.gear == "dome",
        varying_growth=settings.varying_growth,
    )
    for name in ("Linf", "L50"):
        if not largest / 5 < priors[name].quantile(0.5) * (1 + (name == "L50")) < largest * 5:
            raise InputError(
                f"The prior for {name}, {priors[name]}, does not suit animals of up to"
                f" {largest:.3g} {samples.unit}. Give it in {samples.unit}."
            )
    effort = effort_pattern(settings.closed_season, settings.monthly_effort)
    return Design(
        frequencies, priors, effort, *age_grid(priors), (frequencies.quantile(0.5), largest)
    )


def designs(
    samples: LengthSamples,
    settings: LengthSettings,
    lines_mm: Mapping[str, tuple[float, float]] | None = None,
) -> tuple[dict[str, Design], list[str], list[str]]:
    """Each group's design, with notes on its preparation and warnings of groups left out.

    `lines_mm` holds the groups' own lines from carapace to total length, where they are known.
    """
    check_units(samples, settings.preset)
    check_conditions(samples.measure, settings.temperature, settings.total_length)
    if samples.only_years:
        raise InputError(
            f"{samples.name} is dated by year alone. A whole year's sample {UNDATED}. Give each"
            " sample's month."
        )
    made, notes, refusals = {}, list[str](), {}
    for group, counted in samples._frequencies().items():
        frequencies = _window(samples, as_animals(samples, counted, notes), settings, notes)
        if reason := unusable(frequencies):
            refusals[group] = reason
            continue
        pooled = frequencies.pooled()
        days = POOLING_DAYS if len(pooled.dates) <= 150 else 28
        pooled = frequencies.pooled(days)
        if len(pooled.dates) > MOST_SAMPLES:
            raise InputError(
                f"{samples.name} has {len(pooled.dates)} months of samples, and one fit takes"
                f" {MOST_SAMPLES}. Fit fewer years with --where."
            )
        if len(pooled.dates) < len(frequencies.dates):
            notes.append(
                f"Hauls under {days} days apart were joined, since they are not independent"
                " samples."
            )
        made[group] = _design(
            samples, pooled, settings, settings.total_length or (lines_mm or {}).get(group)
        )
    if not made:
        group, reason = next(iter(refusals.items()))
        raise InputError(
            f"{samples.name}{'' if group == 'all' else f' ({group_name(group)})'} {reason}."
        )
    return (
        made,
        notes,
        [
            f"{group_name(group)}: not fitted, as this group {reason}."
            for group, reason in refusals.items()
        ],
    )
