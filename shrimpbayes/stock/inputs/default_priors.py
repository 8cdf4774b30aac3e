"""A stock's priors: the parts' defaults for what is known of it, with the user's in their place."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from shrimpbayes.priors.distributions import Prior
from shrimpbayes.priors.lengths import NAMES, LengthPriors, draw_ordered
from shrimpbayes.priors.natural_mortality import MortalityFormula
from shrimpbayes.priors.species import tie_slope
from shrimpbayes.samples.sexes import has_quotas
from shrimpbayes.stock.spec.declarations import SCALARS, Known
from shrimpbayes.stock.spec.fleets import Fleet, only_yearly_amounts
from shrimpbayes.stock.spec.parts.growth import default_linf

#: Samples that span this many years may show F changing.
_LONG = 1.5
#: Data that span more years than this give recruitment a history.
_SEVERAL = 3.5


def default_priors(known: Known) -> dict[str, Prior]:
    """By name, for each parameter that is in the model."""
    defaults = {scalar.name: scalar.default(known) for scalar in SCALARS}
    return {name: prior for name, prior in defaults.items() if prior}


def _l50_span(fleet: Fleet, largest: float) -> tuple[float, float]:
    if fleet.measured:
        median = fleet.frequencies.quantile(0.5)
        return max(fleet.frequencies.quantile(0.02), 0.1 * median), median
    if fleet.is_survey:
        return 0.25 * largest, 0.55 * largest
    return 0.37 * largest, 0.63 * largest


def _known_of(fleet: Fleet, fleets: Sequence[Fleet], stock: Known) -> Known:
    sized = len(fleet.counts) > 0
    catches = fleet.catches
    sexed = fleet.frequencies.sexed is not None
    times = np.concatenate(
        [each.frequencies.times for each in fleets]
        + [each.bounds.ravel() for each in fleets if each.is_survey]
    )
    long = len(times) > 0 and np.ptp(times) >= _LONG
    relative = 0.0
    if fleet.prefix and not fleet.is_survey:
        relative = fleet.periods["catch"].sum() / fleets[0].periods["catch"].sum()
    # One gear that takes all large animals is what tells their leaving from their dying.
    logistic = fleet.is_survey or not (sized or stock.selectivity)
    return replace(
        stock,
        l50_span=_l50_span(fleet, stock.largest),
        selectivity="logistic" if logistic else stock.selectivity,
        has_sizes=sized,
        sexed=sexed,
        graded=bool(fleet.grades),
        quotas=sexed and has_quotas(fleet.frequencies),
        varying_f=not fleet.is_survey
        and bool(long or fleet.has_effort or (catches and not fleet.is_index)),
        has_effort=fleet.has_effort,
        has_catch=len(fleet.periods) > 0,
        yearly_landings=fleet.yearly_landings,
        has_cv="cv" in fleet.periods and bool(fleet.periods["cv"].notna().any()),
        relative_catch=float(relative),
    )


def _with_known_errors(named: Mapping[str, Prior]) -> dict[str, Prior]:
    """Every year has its own recruits, from which one value a year cannot tell its own error."""
    source = "assumed: yearly values with no sizes cannot tell it from changes in recruitment"
    return {
        name: Prior("fixed", float(prior.quantile(0.5)), source=source)
        for name, prior in named.items()
        if name.endswith("catch_sd") and not prior.fixed
    }


def stock_priors(
    growth: LengthPriors, known: Known, fleets: Sequence[Fleet], given: Mapping[str, Prior]
) -> LengthPriors:
    """`growth` has the priors of the groups. To those come the rest of the stock's, and the
    fleets'.
    """
    of_fleet = {scalar.name for scalar in SCALARS if scalar.of_fleet}
    times = np.concatenate([np.append(each.frequencies.times, each.bounds) for each in fleets])
    known = replace(
        known,
        several_years=bool(np.ptp(times) > _SEVERAL),
        years_of_catches=bool(fleets[0].landed and np.diff(fleets[0].bounds).sum() > _SEVERAL),
    )
    shared = default_priors(known) | dict(growth.named)
    named = {name: prior for name, prior in shared.items() if name not in of_fleet}
    for fleet in fleets:
        own = default_priors(_known_of(fleet, fleets, known))
        named |= {fleet.prefix + name: prior for name, prior in own.items() if name in of_fleet}
    if only_yearly_amounts(fleets):
        named |= _with_known_errors(named)
    others = ("L50", "M_m", "survey_L50", "survey_q", "misfit")
    named |= {name: given[name] for name in others if name in given}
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
        draw_ordered(np.random.default_rng(0), named["Z"], named["M"], 1)
    # A species' K is for its published L∞; a preset's is for whatever L∞ is expected.
    linf = default_linf(known) if known.species else named["Linf"]
    tie = (0.0, 1.0) if "K" in given else (tie_slope(), float(linf.quantile(0.5)))
    return LengthPriors(named, formula, tie, broods)
