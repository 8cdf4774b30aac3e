"""A stock's priors: the parts' defaults for what is known of it, with the user's in their place."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from shrimpbayes.errors import InputError
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.priors.lengths import NAMES, LengthPriors, draw_ordered
from shrimpbayes.priors.natural_mortality import MortalityFormula
from shrimpbayes.priors.species import tie_slope
from shrimpbayes.samples.frequencies import Frequencies
from shrimpbayes.samples.sexes import has_quotas
from shrimpbayes.sources import SURVEY_PRIORS
from shrimpbayes.stock.spec.declarations import SCALARS, Known
from shrimpbayes.stock.spec.fleets import Fleet, only_yearly_amounts
from shrimpbayes.stock.spec.parts.growth import default_linf
from shrimpbayes.wording import number

#: Samples that span this many years may show F changing.
_YEARS_FOR_VARYING_F = 1.5
#: Data that span more years than this give recruitment a history.
_YEARS_FOR_YEAR_CLASSES = 3.5
#: A user's priors for these replace the defaults once the fleets are known.
_STATED_LAST = ("L50", "M_m", *sorted(SURVEY_PRIORS), "misfit")


def default_priors(known: Known) -> dict[str, Prior]:
    """The default prior of each parameter that is in the model, by name."""
    defaults = {scalar.name: scalar.default(known) for scalar in SCALARS}
    return {name: prior for name, prior in defaults.items() if prior}


def _l50_span(fleet: Fleet, largest: float) -> tuple[float, float]:
    """Where the fleet's L50 is likely to lie."""
    if fleet.measured:
        median = fleet.frequencies.quantile(0.5)
        return max(fleet.frequencies.quantile(0.02), 0.1 * median), median
    if fleet.is_survey:
        return 0.25 * largest, 0.55 * largest
    return 0.37 * largest, 0.63 * largest


def _known_of(fleet: Fleet, fleets: Sequence[Fleet], stock: Known) -> Known:
    """What is known of the stock, with the fields that are of one fleet filled in."""
    sexed = fleet.frequencies.sexed is not None
    sample_times = [other.frequencies.times for other in fleets]
    survey_times = [other.bounds.ravel() for other in fleets if other.is_survey]
    times = np.concatenate(sample_times + survey_times)
    long_series = len(times) > 0 and np.ptp(times) >= _YEARS_FOR_VARYING_F
    has_records = fleet.has_effort or (fleet.catches and not fleet.is_index)
    relative_catch = 0.0
    if not fleet.is_survey and fleet is not fleets[0]:
        relative_catch = fleet.periods["catch"].sum() / fleets[0].periods["catch"].sum()
    # One gear that takes all large animals is what tells their leaving from their dying.
    logistic = fleet.is_survey or not (fleet.has_sizes or stock.selectivity)
    return replace(
        stock,
        l50_span=_l50_span(fleet, stock.largest),
        selectivity="logistic" if logistic else stock.selectivity,
        has_sizes=fleet.has_sizes,
        sexed=sexed,
        graded=bool(fleet.grades),
        quotas=sexed and has_quotas(fleet.frequencies),
        varying_f=not fleet.is_survey and bool(long_series or has_records),
        has_effort=fleet.has_effort,
        has_catch=fleet.has_amounts,
        yearly_landings=fleet.yearly_landings,
        has_cv="cv" in fleet.periods and bool(fleet.periods["cv"].notna().any()),
        relative_catch=float(relative_catch),
    )


def _with_known_errors(named: Mapping[str, Prior]) -> dict[str, Prior]:
    """Each series' error, fixed at the median of its prior.

    Every year has its own recruits, so one value a year cannot tell its error from those.
    """
    source = "assumed: yearly values with no sizes cannot tell it from changes in recruitment"
    return {
        name: Prior("fixed", float(prior.quantile(0.5)), source=source)
        for name, prior in named.items()
        if name.endswith("catch_sd") and not prior.fixed
    }


def stock_priors(
    growth: LengthPriors, known: Known, fleets: Sequence[Fleet], given: Mapping[str, Prior]
) -> LengthPriors:
    """The priors of the groups, `growth`, with those of the rest of the stock and of each fleet."""
    of_fleet = {scalar.name for scalar in SCALARS if scalar.of_fleet}
    times = np.concatenate([np.append(fleet.frequencies.times, fleet.bounds) for fleet in fleets])
    known = replace(
        known,
        several_years=bool(np.ptp(times) > _YEARS_FOR_YEAR_CLASSES),
        years_of_catches=bool(
            fleets[0].landed and np.diff(fleets[0].bounds).sum() > _YEARS_FOR_YEAR_CLASSES
        ),
    )
    shared = default_priors(known) | dict(growth.named)
    named = {name: prior for name, prior in shared.items() if name not in of_fleet}
    for fleet in fleets:
        fleet_priors = default_priors(_known_of(fleet, fleets, known))
        named |= {
            fleet.prefix + name: prior for name, prior in fleet_priors.items() if name in of_fleet
        }
    if only_yearly_amounts(fleets):
        named |= _with_known_errors(named)
    named |= {name: given[name] for name in _STATED_LAST if name in given}
    return replace(growth, named=named)


def group_priors(
    known: Known, given: Mapping[str, Prior], formula: MortalityFormula, broods: int | None
) -> LengthPriors:
    """The priors of one group of animals, as if it were fitted by itself."""
    named = default_priors(known)
    for name in NAMES:
        if name in given and (known.seasonal or name != "WP"):
            named[name] = given[name]
    if "M" in named:
        # This refuses priors that leave no M below Z.
        draw_ordered(np.random.default_rng(0), named["Z"], named["M"], 1)
    # A species' K is for its published L∞; a preset's is for whatever L∞ is expected.
    linf = default_linf(known) if known.species else named["Linf"]
    tie = (0.0, 1.0) if "K" in given else (tie_slope(), float(linf.quantile(0.5)))
    return LengthPriors(named, formula, tie, broods)


def refuse_contradicted(priors: LengthPriors, frequencies: Frequencies, lengths: str) -> None:
    """Stop at a prior that the lengths rule out, which no sampler could make sense of."""
    largest = frequencies.quantile(0.999)
    large = frequencies.quantile(0.99)
    for name, share_of_largest in (("Linf", 1.0), ("L50", 0.5)):
        if not largest / 5 < priors[name].quantile(0.5) / share_of_largest < largest * 5:
            raise InputError(
                f"The prior for {name}, {priors[name]} ({priors[name].source}), does not suit"
                f" animals of up to {number(largest)}, as {lengths}. Check --unit, --measure and"
                " --species, and give priors in the data's unit."
            )
    # Animals differ in L∞ by 5 to 10%, so hardly any exceeds the stock's L∞ by a quarter.
    most = priors["Linf"].quantile(0.99)
    if large > 1.25 * most:
        raise InputError(
            f"The prior for Linf, {priors['Linf']} ({priors['Linf'].source}), keeps it under"
            f" {number(most)}, but one animal in a hundred is longer than {number(large)}, and they"
            f" reach {number(largest)}, as {lengths}. Check --unit, --measure and --species, or"
            " give a prior that reaches the largest animals."
        )
    least = priors["L50"].quantile(0.01)
    if least > largest:
        raise InputError(
            f"The prior for L50, {priors['L50']}, keeps it over {number(least)}, but the animals"
            f" caught reach only {number(largest)}, as {lengths}. Give a lower one, or none."
        )
