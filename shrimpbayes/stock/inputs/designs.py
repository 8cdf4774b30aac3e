"""From samples and settings to the design of each stock that is fitted."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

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
    bin_rows,
    entries_of,
    frequencies_of,
    is_measured,
    label_sex,
    sexes_together,
    ungrouped,
)
from shrimpbayes.samples.preparation import prepare_frequencies
from shrimpbayes.samples.sexes import change_length
from shrimpbayes.stock.inputs.default_priors import group_priors, refuse_contradicted, stock_priors
from shrimpbayes.stock.inputs.fleet_choice import FleetChoice, lengths_by_fleet
from shrimpbayes.stock.inputs.record_checks import check_records, records_for
from shrimpbayes.stock.inputs.settings import FitSettings
from shrimpbayes.stock.spec.declarations import Known
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import only_yearly_amounts
from shrimpbayes.stock.spec.grid import cohort_grid, sliding
from shrimpbayes.wording import group_name, listed, number

#: By group, draws of its lines of weight and of total length on length, where the file has both.
Conversions = Mapping[str, Mapping[str, Array]]


class _Sizes(NamedTuple):
    """The lengths below which are 0.2%, half, 95% and 99.9% of the animals."""

    smallest: float
    median: float
    large: float
    largest: float


class _Stock(NamedTuple):
    """What is fitted as one: one group, or the females and the males."""

    groups: tuple[str, ...]
    frequencies: Frequencies


@dataclass
class _DesignMaker:
    #: The lengths that set the groups and the priors of growth. They may be a survey's.
    samples: LengthSamples
    fishery_samples: LengthSamples
    settings: FitSettings
    conversions: Conversions
    notes: list[str]

    def _fitted_line(self, group: str, first: str, second: str) -> tuple[float, float] | None:
        """The medians of the two coefficients of one of a group's conversions."""
        draws = self.conversions.get(group, {})
        if second not in draws:
            return None
        return float(np.median(draws[first])), float(np.median(draws[second]))

    def _length_weight(self, groups: tuple[str, ...]) -> tuple[float | None, float]:
        """Weight on length: as stated, or fitted to the first group weighed, or else a cube."""
        fitted = [self._fitted_line(group, "weight_a", "weight_b") for group in groups]
        return next(filter(None, [self.settings.length_weight, *fitted]), (None, 3.0))

    def _known(self, largest: float, l50_span: tuple[float, float]) -> Known:
        settings = self.settings
        has_lengths = is_measured(self.samples)
        c_prior = settings.priors.get("C")
        c_is_zero = c_prior and c_prior.fixed and c_prior.a == 0
        return Known(
            largest,
            l50_span,
            str(settings.preset),
            seasonal=settings.seasonal and not c_is_zero,
            selectivity=settings.gear or (None if has_lengths else "logistic"),
            varying_growth=settings.varying_growth if has_lengths else False,
            has_lengths=has_lengths,
        )

    def _priors(self, group: str, largest: float, l50_span: tuple[float, float]) -> LengthPriors:
        """One group's priors, as if it were fitted by itself."""
        settings = self.settings
        measure = str(self.samples.measure)
        unit = str(self.samples.unit)
        line = settings.total_length or self._fitted_line(group, "tl_intercept", "tl_slope")
        stated = dict(settings.priors)
        if label_sex(group) == "M":
            stated |= {
                name.removeprefix("male_"): prior
                for name, prior in settings.priors.items()
                if name.startswith("male_")
            }
        known = self._known(largest, l50_span)
        if settings.taxon:
            species = settings.taxon.growth(label_sex(group), measure, unit, line)
            known = replace(known, species=species)
        to_total_cm = total_length_line(measure, unit, line)
        formula = choose_formula(largest, to_total_cm, settings.temperature, str(settings.preset))
        return group_priors(known, stated, formula, settings.broods)

    def _priors_from_lengths(
        self, group: str, of_group: Frequencies, of_stock: Frequencies
    ) -> LengthPriors:
        median = of_stock.quantile(0.5)
        l50_span = max(of_stock.quantile(0.02), 0.1 * median), median
        priors = self._priors(group, of_group.quantile(0.999), l50_span)
        kind_of_length = f"{self.samples.measure} length in {self.samples.unit}"
        refuse_contradicted(priors, of_group, kind_of_length)
        return priors

    def _design(
        self,
        groups: tuple[str, ...],
        frequencies: Frequencies | None,
        priors: LengthPriors,
        sizes: _Sizes,
    ) -> Design:
        """Add the fleets, the grid of cohorts and the remaining priors to those of growth."""
        settings = self.settings
        smallest, median, large, largest = sizes
        two_sexes = len(groups) > 1
        if settings.maturity and label_sex(groups[0]) != "M":
            check_maturity(settings.maturity, largest, str(self.samples.unit))
        catches, tags = records_for(groups, settings, self.notes)
        length_weight = self._length_weight(groups)

        choice = FleetChoice(settings, two_sexes, length_weight, largest, self.notes)
        fishery_frequencies = frequencies if self.samples is self.fishery_samples else None
        fisheries = choice.fisheries(self.fishery_samples, fishery_frequencies, catches)
        fleets = (*fisheries, *choice.surveys())
        for fleet in fleets:
            if fleet.measured:
                smallest = min(smallest, fleet.frequencies.quantile(0.002))

        has_sizes = any(fleet.has_sizes for fleet in fleets)
        grid = cohort_grid(priors, smallest, median, large, has_sizes, only_yearly_amounts(fleets))
        known = replace(
            self._known(largest, (smallest, median)),
            two_sexes=two_sexes,
            mating=bool(settings.mating_season),
            has_tags=bool(tags),
            slide=sliding(grid, priors, median) if frequencies else 0.0,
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

    def with_lengths(self, groups: tuple[str, ...], frequencies: Frequencies) -> Design:
        if len(groups) == 1:
            priors = self._priors_from_lengths(groups[0], frequencies, frequencies)
        else:
            females = self._priors_from_lengths(groups[0], frequencies.of_sex(0), frequencies)
            males = self._priors_from_lengths(groups[1], frequencies.of_sex(1), frequencies)
            priors = females.with_males(males, self.settings.priors)
        sizes = _Sizes(*(float(frequencies.quantile(share)) for share in (0.002, 0.5, 0.95, 0.999)))
        return self._design(groups, frequencies, priors, sizes)

    def without_lengths(self) -> Design:
        """The sizes of the animals are then taken from the priors for L∞ and L50."""
        settings = self.settings
        if not (settings.catch and settings.catch.has_catch):
            raise InputError("Give a file of lengths, or --catch with a column of catches.")
        if not settings.states_growth:
            raise InputError(
                "With no lengths, growth must come from elsewhere. Give --species, or --prior for"
                " both Linf and K."
            )
        # The prior for L∞ is stated or the species', so it does not depend on these sizes.
        linf = float(self._priors(POOLED, 1.0, (0.3, 0.5))["Linf"].quantile(0.5))
        priors = self._priors(POOLED, 0.95 * linf, (0.35 * linf, 0.6 * linf))
        l50 = float(priors["L50"].quantile(0.5))
        if not 0.1 * linf < l50 < linf:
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
        sizes = _Sizes(smallest=0.5 * l50, median=l50, large=0.7 * linf, largest=0.95 * linf)
        return self._design((POOLED,), None, replace(priors, named=named), sizes)


def _stocks(samples: LengthSamples, settings: FitSettings, notes: list[str]) -> dict[str, _Stock]:
    """The stocks by label. Both sexes are one stock where they can be, and else each group is."""
    stocks = {
        group: _Stock((group,), frequencies)
        for group, frequencies in frequencies_of(samples).items()
    }
    if settings.separate_sexes:
        return stocks
    for label, (sexes, frequencies) in sexes_together(samples).items():
        if any(unusable(frequencies.of_sex(sex)) for sex in range(2)):
            continue
        unsexed = sexes[0].removesuffix("F") + "unsexed"
        for group in (*sexes, unsexed):
            stocks.pop(group, None)
        length = change_length(frequencies)
        if settings.changes_sex or (settings.changes_sex is None and length):
            stocks[label] = _Stock((label,), replace(frequencies, sexed=None))
            at_length = f", at about {number(length)} {samples.unit}" if length else ""
            notes.append(
                f"These shrimp were taken to change sex{at_length}, so all were fitted to one"
                " growth curve. If they do not, give --no-sex-change."
            )
        else:
            stocks[label] = _Stock(sexes, frequencies)
    return stocks


def reference_samples(samples: LengthSamples, settings: FitSettings) -> LengthSamples:
    """The fishery's lengths; or the first survey's, where those say more of the sexes or growth."""
    if lengths_by_fleet(samples, settings.catch):
        samples = ungrouped(samples)
    if not settings.survey_samples:
        return samples
    first_survey = settings.survey_samples[0]
    if not is_measured(samples):
        samples = first_survey
    for survey in settings.survey_samples:
        if (survey.measure, survey.unit) != (samples.measure, samples.unit):
            raise InputError(
                f"{survey.name} is {survey.measure} length in {survey.unit}, and {samples.name} is"
                f" {samples.measure} length in {samples.unit}. Give both in the same."
            )
    too_thin = samples.only_years or unusable(bin_rows(samples, entries_of(samples)))
    if too_thin or (sexes_together(first_survey) and not entries_of(samples)["sex"].any()):
        return first_survey
    return samples


def _check_lengths(samples: LengthSamples, settings: FitSettings) -> None:
    # Whoever gives all three priors needs no preset, and may fit animals of any size.
    any_size = {"Linf", "K", "Z"} <= settings.priors.keys() or not is_measured(samples)
    check_units(samples, None if any_size else settings.preset)
    check_conditions(samples.measure, settings.temperature, settings.total_length)
    if samples.only_years and not (settings.states_growth or settings.tags):
        raise InputError(
            f"{samples.name} is dated by year alone. A whole year's sample {UNDATED}. Give each"
            " sample's month; or give growth with --tags, --species, or --prior for Linf and K."
        )


def _check_stocks(stocks: dict[str, _Stock], maker: _DesignMaker) -> None:
    """Refuse options and tables that need the sexes together, or a single stock."""
    settings = maker.settings
    samples = maker.samples
    all_of_two_sexes = bool(stocks) and all(len(stock.groups) > 1 for stock in stocks.values())
    if settings.mating_season and not all_of_two_sexes:
        raise InputError(
            "--mating-season needs lengths of both sexes, fitted together, since mating mortality"
            " shows in their ratio."
        )
    if settings.catch and entries_of(samples)["group"].nunique() > 1:
        raise InputError("One table of catches cannot serve several groups. Pick one with --where.")
    if len(stocks) > 1 and (settings.surveys or samples is not maker.fishery_samples):
        raise InputError(
            f"A survey or several fleets serve one stock, and {samples.name} would be fitted as"
            f" {len(stocks)}: {listed(list(stocks), 4)}. Leave out --separate-sexes and --group-by,"
            " or give --pool-sexes."
        )


def designs(
    fishery_samples: LengthSamples, settings: FitSettings, conversions: Conversions | None = None
) -> tuple[dict[str, Design], list[str], list[str]]:
    """Each stock's design, notes on its preparation, and warnings of the groups left out."""
    samples = reference_samples(fishery_samples, settings)
    _check_lengths(samples, settings)
    notes = settings.species_notes
    maker = _DesignMaker(samples, fishery_samples, settings, conversions or {}, notes)
    stocks = _stocks(samples, settings, maker.notes)
    _check_stocks(stocks, maker)
    if not is_measured(samples):
        return {POOLED: maker.without_lengths()}, maker.notes, []

    from_survey = any(samples is survey for survey in settings.survey_samples)
    length_range = None if from_survey else settings.length_range
    by_stock = {}
    refusals = {}
    for label, stock in stocks.items():
        frequencies = prepare_frequencies(samples, stock.frequencies, length_range, maker.notes)
        if reason := unusable(frequencies):
            refusals[label] = reason
        else:
            by_stock[label] = maker.with_lengths(stock.groups, frequencies)
    if not by_stock:
        group, reason = next(iter(refusals.items()))
        which = "" if group == POOLED else f" ({group_name(group)})"
        raise InputError(f"{samples.name}{which} {reason}.")
    left_out = [
        f"{group_name(group)}: not fitted, as this group {reason}."
        for group, reason in refusals.items()
    ]
    return by_stock, maker.notes, left_out
