"""Whether a stock's catches and tags can belong with its lengths."""

from dataclasses import replace

import numpy as np

from shrimpbayes.biology.allometry import CONDITION, weight_at
from shrimpbayes.biology.units import MILLIMETRES, decimal_years
from shrimpbayes.errors import InputError
from shrimpbayes.options import flag_of
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.samples.lengths import LengthSamples, label_sex
from shrimpbayes.samples.records import CATCH_GRAMS, Catches, Tags
from shrimpbayes.samples.sexes import has_quotas
from shrimpbayes.sources import Survey
from shrimpbayes.stock.inputs.settings import FitSettings
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.wording import number


def records_for(
    groups: tuple[str, ...], settings: FitSettings, notes: list[str]
) -> tuple[Catches | None, Tags | None]:
    """The part of the records that a fit of these groups can use."""
    catches = settings.catch
    tags = settings.tags
    sex = label_sex(groups[0])
    if len(groups) > 1 or not sex:
        return catches, tags
    if catches and catches.has_catch and settings.separate_sexes:
        if not catches.has_effort:
            raise InputError(
                "The catch is of both sexes, so it needs them fitted together. Leave out"
                " --separate-sexes."
            )
        catches = replace(catches, table=catches.table.assign(catch=np.nan))
        notes.append("The catch is of both sexes, so their separate fits used only the effort.")
    if tags:
        of_sex = tags.table[tags.table["sex"].isin([sex, ""])]
        tags = replace(tags, table=of_sex) if len(of_sex) else None
    return catches, tags


def _check_dates(design: Design, fleet: Fleet, catches: Catches) -> None:
    dates = np.sort(np.concatenate([other.frequencies.dates for other in design.fleets]))
    if not len(dates):
        return
    start, end = catches.span
    times = decimal_years(dates)
    spare_years = 1 if fleet.is_survey else 0
    if times.max() < start - spare_years or times.min() > end + spare_years:
        first, last = catches.table["start"].min(), catches.table["end"].max()
        raise InputError(
            f"{catches.name} runs from {first:%Y-%m-%d} to {last:%Y-%m-%d}, and misses the"
            f" lengths, which are from {dates[0]} to {dates[-1]}. Check the years in both files."
        )


def _check_catch_unit(design: Design, fleet: Fleet, catches: Catches) -> list[str]:
    """Refuse a unit that is unknown or cannot be right, and return notes on what was assumed."""
    if not catches.has_catch or catches.unit == "index":
        return []
    a, b = design.length_weight
    if catches.unit is None and a is None:
        raise InputError(
            f"{catches.name} does not say whether the catch is a weight or a number. Give"
            " --catch-unit kg, t, g, lb, numbers or index."
        )
    if catches.unit is None:
        return [
            "The catch was taken to be a weight. Give --catch-unit for the numbers of recruits."
        ]
    if catches.unit != "numbers" and a is None:
        return ["No weights are known, so weight is the cube of length. Give --length-weight."]
    if fleet.measured:
        one_animal = 1
        if catches.unit != "numbers":
            one_animal = weight_at(fleet.frequencies.middles, a, b) / CATCH_GRAMS[catches.unit]
        landed = catches.table["catch"].sum()
        measured = (fleet.counts * one_animal).sum()
        if landed < 0.2 * measured:
            raise InputError(
                f"The whole catch in {catches.name}, {number(landed)} {catches.unit}, is less than"
                f" the animals measured, {number(measured)}. Check --catch-unit and"
                " --length-weight."
            )
    return []


def comparable_units(design: Design, survey: Fleet) -> bool:
    """Whether a survey's index can be set against the catches."""
    catches = design.fleet.catches
    index = survey.catches
    if not (catches and index and design.fleet.has_amounts):
        return False
    units = {catches.unit, index.index_unit}
    if not units <= {*CATCH_GRAMS, "numbers"}:
        return False
    return "numbers" not in units or len(units) == 1 or design.length_weight[0] is not None


def _check_catchability(design: Design, survey: Fleet) -> None:
    if design.has("q", survey) and not comparable_units(design, survey):
        raise InputError(
            f"A prior for {survey.prefix}q sets the {survey.name} against the catch, so it needs"
            ' both, with their units in their headings, as in "biomass (t)". If one is a number'
            " and the other a weight, give --length-weight too."
        )


def _assumed_selectivity(design: Design, fleet: Fleet) -> str:
    low, high = design.priors[fleet.prefix + "L50"].quantile(np.array([0.05, 0.95]))
    assumed = f"was assumed to be {number(low)} to {number(high)}"
    if fleet.is_survey:
        flag = flag_of(Survey(fleet.name).lengths.option)
        return (
            f"The {fleet.name}'s L50 {assumed}. Give {flag}, or --prior {fleet.prefix}L50=LOW:HIGH."
        )
    if fleet is not design.fleet:
        return f"The L50 of {fleet.name} {assumed}. Give lengths from its catch."
    return f"L50 {assumed}. M and F rest on that; give --prior L50=LOW:HIGH."


def check_records(design: Design, samples: LengthSamples) -> list[str]:
    """Refuse units and dates that cannot be right, and return notes on what was assumed."""
    a, b = design.length_weight
    largest = design.largest
    unit = str(samples.unit)
    if a is not None:
        usual = CONDITION[str(samples.measure)] * (largest * MILLIMETRES[unit]) ** 3
        if not 0.1 < weight_at(largest, a, b) / usual < 10:
            raise InputError(
                f"--length-weight makes an animal of {number(largest)} {unit} weigh"
                f" {number(weight_at(largest, a, b))} g, and such shrimp weigh about {usual:.2g}"
                f" g. A and B must give grams from {samples.measure} length in {unit}."
            )
    if design.tags:
        tagged = design.tags.table["second"].median()
        if not 0.15 < tagged / largest < 2:
            raise InputError(
                f"The animals in {design.tags.name} are about {number(tagged)} long, and the"
                f" largest sampled is {number(largest)}. Give both as {samples.measure} length in"
                f" {unit}."
            )
    for survey in design.surveys:
        _check_catchability(design, survey)
    notes = []
    for fleet in design.fleets:
        if fleet.catches:
            _check_dates(design, fleet, fleet.catches)
            notes += _check_catch_unit(design, fleet, fleet.catches)
        if fleet.frequencies.sexed is not None and has_quotas(fleet.frequencies):
            notes.append(
                "The numbers of each sex look set in advance, so their ratio was not used."
            )
            if design.mating and fleet is design.sampled:
                raise InputError(
                    "Mating mortality shows in the sex ratio, but these samples have a set number"
                    " of each sex. Leave out --mating-season."
                )
        l50_is_stated = design.priors[fleet.prefix + "L50"].source == Prior.source
        if not (fleet.has_sizes or l50_is_stated):
            notes.append(_assumed_selectivity(design, fleet))
    return notes
