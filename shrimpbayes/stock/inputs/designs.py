"""From samples and settings to the design of each stock that is fitted."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.per_recruit.inputs import check_maturity
from shrimpbayes.priors.distributions import soft_range
from shrimpbayes.priors.lengths import LengthPriors
from shrimpbayes.priors.natural_mortality import check_conditions, choose_formula, total_length_line
from shrimpbayes.samples.adequacy import UNDATED, check_units, unusable
from shrimpbayes.samples.effort import season_pattern
from shrimpbayes.samples.frequencies import Frequencies
from shrimpbayes.samples.lengths import (
    POOLED,
    LengthSamples,
    binned,
    entries_of,
    frequencies_of,
    label_sex,
    measured,
    sexes_together,
    ungrouped,
)
from shrimpbayes.samples.preparation import prepared
from shrimpbayes.samples.sexes import change_length
from shrimpbayes.stock.inputs.default_priors import group_priors, stock_priors
from shrimpbayes.stock.inputs.fleet_choice import FleetChoice, lengths_by_fleet
from shrimpbayes.stock.inputs.record_checks import check_records, records_for
from shrimpbayes.stock.inputs.settings import FitSettings
from shrimpbayes.stock.spec.declarations import Known
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import only_yearly_amounts
from shrimpbayes.stock.spec.grid import cohort_grid, sliding
from shrimpbayes.wording import group_name, listed, number


def refuse_contradicted(priors: LengthPriors, frequencies: Frequencies, lengths: str) -> None:
    """Stop at a prior that the lengths rule out, which no sampler could make sense of."""
    largest = frequencies.quantile(0.999)
    large = frequencies.quantile(0.99)
    for name in ("Linf", "L50"):
        if not largest / 5 < priors[name].quantile(0.5) * (1 + (name == "L50")) < largest * 5:
            raise InputError(
                f"The prior for {name}, {priors[name]} ({priors[name].source}), does not suit"
                f" animals of up to {number(largest)}, as {lengths}. Check --unit, --measure and"
                " --species, and give priors in the data's unit."
            )
    # Animals differ in L∞ by 5 to 10%, so hardly any passes the stock's by a quarter.
    if large > 1.25 * (most := priors["Linf"].quantile(0.99)):
        raise InputError(
            f"The prior for Linf, {priors['Linf']} ({priors['Linf'].source}), keeps it under"
            f" {number(most)}, but one animal in a hundred is longer than {number(large)}, and they"
            f" reach {number(largest)}, as {lengths}. Check --unit, --measure and --species, or"
            " give a prior that reaches the largest animals."
        )
    if (least := priors["L50"].quantile(0.01)) > largest:
        raise InputError(
            f"The prior for L50, {priors['L50']}, keeps it over {number(least)}, but the animals"
            f" caught reach only {number(largest)}, as {lengths}. Give a lower one, or none."
        )


@dataclass
class _Maker:
    #: The lengths that set the groups and the priors of growth; and the fishery's, if they differ.
    samples: LengthSamples
    of_fishery: LengthSamples
    settings: FitSettings
    #: Each group's median lines, of weight and of total length, where the file gives them.
    conversions: Mapping[str, Mapping[str, float]]
    notes: list[str] = field(default_factory=list)

    def _known(self, largest: float, l50_span: tuple[float, float]) -> Known:
        settings = self.settings
        has_lengths = measured(self.samples)
        strength = settings.priors.get("C")
        return Known(
            largest,
            l50_span,
            str(settings.preset),
            seasonal=settings.seasonal and not (strength and strength.fixed and strength.a == 0),
            selectivity=settings.gear or (None if has_lengths else "logistic"),
            varying_growth=settings.varying_growth if has_lengths else False,
            has_lengths=has_lengths,
        )

    def _priors(self, group: str, largest: float, span: tuple[float, float]) -> LengthPriors:
        settings = self.settings
        own = self.conversions.get(group, {})
        measure = str(self.samples.measure)
        unit = str(self.samples.unit)
        preset = str(settings.preset)
        line = settings.total_length or (
            (own["tl_intercept"], own["tl_slope"]) if "tl_slope" in own else None
        )
        given = dict(settings.priors)
        known = self._known(largest, span)
        if label_sex(group) == "M":
            given |= {name[5:]: prior for name, prior in given.items() if name.startswith("male_")}
        if settings.taxon:
            known = replace(
                known, species=settings.taxon.growth(label_sex(group), measure, unit, line)
            )
        conversion = total_length_line(measure, unit, line)
        formula = choose_formula(largest, conversion, settings.temperature, preset)
        return group_priors(known, given, formula, settings.broods)

    def _from_lengths(self, group: str, own: Frequencies, everyone: Frequencies) -> LengthPriors:
        median = everyone.quantile(0.5)
        span = max(everyone.quantile(0.02), 0.1 * median), median
        priors = self._priors(group, own.quantile(0.999), span)
        refuse_contradicted(priors, own, f"{self.samples.measure} length in {self.samples.unit}")
        return priors

    def _finish(
        self,
        groups: tuple[str, ...],
        counted: Frequencies | None,
        priors: LengthPriors,
        sizes: Array,
    ) -> Design:
        """`sizes` are the smallest, the median, a large and the largest length."""
        settings = self.settings
        smallest, median, large, largest = map(float, sizes)
        if settings.maturity and label_sex(groups[0]) != "M":
            check_maturity(settings.maturity, largest, str(self.samples.unit))
        catches, tags = records_for(groups, settings, self.notes)
        weights = [
            own for group in groups if "weight_b" in (own := self.conversions.get(group, {}))
        ]
        fitted_weight = (weights[0]["weight_a"], weights[0]["weight_b"]) if weights else (None, 3.0)
        length_weight = settings.length_weight or fitted_weight
        choice = FleetChoice(settings, len(groups) > 1, length_weight, largest, self.notes)
        of_fishery = counted if self.samples is self.of_fishery else None
        fleets = (*choice.fishing(self.of_fishery, of_fishery, catches), *choice.survey())
        smallest = min([smallest, *(f.frequencies.quantile(0.002) for f in fleets if f.measured)])
        sized = any(len(fleet.counts) for fleet in fleets)
        grid = cohort_grid(priors, smallest, median, large, sized, only_yearly_amounts(fleets))
        known = replace(
            self._known(largest, (smallest, median)),
            two_sexes=len(groups) > 1,
            mating=bool(settings.mating_season),
            has_tags=bool(tags),
            slide=sliding(grid, priors, median) if counted else 0.0,
        )
        design = Design(
            groups=groups,
            fleets=fleets,
            priors=stock_priors(priors, known, fleets, settings.priors),
            grid=grid,
            smallest=smallest,
            median=median,
            largest=largest,
            length_weight=length_weight,
            tags=tags,
            mating=season_pattern(settings.mating_season) if settings.mating_season else None,
            year_starts=settings.year_starts,
            maturity=float(settings.maturity.quantile(0.5)) if settings.maturity else None,
        )
        self.notes += check_records(design, self.samples)
        return design

    def design(self, groups: tuple[str, ...], counted: Frequencies) -> Design:
        own = [counted.of_sex(i) for i in range(2)] if len(groups) > 1 else [counted]
        each = [self._from_lengths(*pair, counted) for pair in zip(groups, own, strict=True)]
        priors = each[0].with_males(each[1], self.settings.priors) if len(groups) > 1 else each[0]
        sizes = np.array([counted.quantile(share) for share in (0.002, 0.5, 0.95, 0.999)])
        return self._finish(groups, counted, priors, sizes)

    def without_lengths(self) -> Design:
        settings = self.settings
        if not (settings.catch and settings.catch.has_catch):
            raise InputError("Give a file of lengths, or --catch with a column of catches.")
        if not settings.states_growth:
            raise InputError(
                "With no lengths, growth must come from elsewhere. Give --species, or --prior for"
                " both Linf and K."
            )
        linf = float(self._priors(POOLED, 1.0, (0.3, 0.5))["Linf"].quantile(0.5))
        priors = self._priors(POOLED, 0.95 * linf, (0.35 * linf, 0.6 * linf))
        if not 0.1 * linf < (l50 := float(priors["L50"].quantile(0.5))) < linf:
            raise InputError(
                f"The prior for L50, {priors['L50']}, does not suit an L∞ of {number(linf)}"
                f" {self.samples.unit}. Check --measure and --unit."
            )
        named = dict(priors.named)
        if not settings.tags:
            # Long tails let lengths overrule a prior. Catches would use them to mend any misfit.
            for name in {"Linf", "K"} - settings.priors.keys():
                low, high = (float(named[name].quantile(share)) for share in (0.05, 0.95))
                named[name] = soft_range(low, high, named[name].source)
        sizes = np.array([0.5 * l50, l50, 0.7 * linf, 0.95 * linf])
        return self._finish((POOLED,), None, replace(priors, named=named), sizes)


def _stocks(
    samples: LengthSamples, settings: FitSettings, notes: list[str]
) -> dict[str, tuple[tuple[str, ...], Frequencies]]:
    """What is fitted as one: both sexes where they can be, and else each group."""
    stocks = {group: ((group,), counted) for group, counted in frequencies_of(samples).items()}
    together = {} if settings.separate_sexes else sexes_together(samples)
    for label, (groups, counted) in together.items():
        if any(unusable(counted.of_sex(index)) for index in range(2)):
            continue
        stem = groups[0].removesuffix("F")
        stocks = {g: s for g, s in stocks.items() if g not in (*groups, stem + "unsexed")}
        length = change_length(counted)
        if settings.changes_sex or (settings.changes_sex is None and length):
            stocks[label] = (label,), replace(counted, sexed=None)
            notes.append(
                "These shrimp were taken to change sex"
                + (f", at about {number(length)} {samples.unit}" if length else "")
                + ", so all were fitted to one growth curve. If they do not, give --no-sex-change."
            )
        else:
            stocks[label] = groups, counted  # type: ignore[assignment]
    return stocks  # type: ignore[return-value]


def reference_samples(samples: LengthSamples, settings: FitSettings) -> LengthSamples:
    """The fishery's lengths; or the survey's, where those say more of the sexes or of growth."""
    if lengths_by_fleet(samples, settings.catch):
        samples = ungrouped(samples)
    survey = settings.survey_lengths
    if survey is None:
        return samples
    if not measured(samples):
        return survey
    if (survey.measure, survey.unit) != (samples.measure, samples.unit):
        raise InputError(
            f"{survey.name} is {survey.measure} length in {survey.unit}, and {samples.name} is"
            f" {samples.measure} length in {samples.unit}. Give both in the same."
        )
    thin = samples.only_years or unusable(binned(samples, entries_of(samples)))
    return (
        survey
        if thin or (sexes_together(survey) and not entries_of(samples)["sex"].any())
        else samples
    )


def designs(
    samples: LengthSamples,
    settings: FitSettings,
    conversions: Mapping[str, Mapping[str, Array]] | None = None,
) -> tuple[dict[str, Design], list[str], list[str]]:
    """Each stock's design, with notes on its preparation and warnings of groups left out."""
    of_fishery = samples
    samples = reference_samples(samples, settings)
    # Whoever gives all three priors needs no preset, and may fit animals of any size.
    free = {"Linf", "K", "Z"} <= settings.priors.keys() or not measured(samples)
    check_units(samples, None if free else settings.preset)
    check_conditions(samples.measure, settings.temperature, settings.total_length)
    if samples.only_years and not (settings.states_growth or settings.tags):
        raise InputError(
            f"{samples.name} is dated by year alone. A whole year's sample {UNDATED}. Give each"
            " sample's month; or give growth with --tags, --species, or --prior for Linf and K."
        )
    medians = {
        g: {name: float(np.median(v)) for name, v in own.items()}
        for g, own in (conversions or {}).items()
    }
    maker = _Maker(samples, of_fishery, settings, medians, settings.species_notes)
    stocks = _stocks(samples, settings, maker.notes)
    if settings.mating_season and not all(
        len(groups) > 1 for groups, _ in stocks.values() or [((), ())]
    ):
        raise InputError(
            "--mating-season needs lengths of both sexes, fitted together, since mating mortality"
            " shows in their ratio."
        )
    if not measured(samples):
        return {POOLED: maker.without_lengths()}, maker.notes, []
    if settings.catch and entries_of(samples)["group"].nunique() > 1:
        raise InputError("One table of catches cannot serve several groups. Pick one with --where.")
    if len(stocks) > 1 and (
        settings.survey or settings.survey_lengths or samples is not of_fishery
    ):
        raise InputError(
            f"A survey or several fleets serve one stock, and {samples.name} would be fitted as"
            f" {len(stocks)}: {listed(list(stocks), 4)}. Leave out --separate-sexes and --group-by,"
            " or give --pool-sexes."
        )
    made = {}
    refusals = {}
    limits = None if samples is settings.survey_lengths else settings.length_range
    for label, (groups, counted) in stocks.items():
        frequencies = prepared(samples, counted, limits, maker.notes)
        if reason := unusable(frequencies):
            refusals[label] = reason
        else:
            made[label] = maker.design(groups, frequencies)
    if not made:
        group, reason = next(iter(refusals.items()))
        raise InputError(
            f"{samples.name}{'' if group == 'all' else f' ({group_name(group)})'} {reason}."
        )
    left_out = [f"{group_name(g)}: not fitted, as this group {why}." for g, why in refusals.items()]
    return made, maker.notes, left_out
