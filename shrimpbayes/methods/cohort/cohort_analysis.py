"""Numbers and F by period, from a season's catches and its mating mortality."""

from functools import partial
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from shrimpbayes.biology.mortality import pope_numbers, pope_survivors
from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import PER_YEAR
from shrimpbayes.convergence_limits import CHAINS
from shrimpbayes.errors import InputError
from shrimpbayes.methods.cohort import words
from shrimpbayes.methods.mating.mating import assumptions_of, mating_so_far
from shrimpbayes.options import check_sampling
from shrimpbayes.priors.distributions import Prior, parse_prior, soft_range
from shrimpbayes.progress import Tell
from shrimpbayes.reading.options import READ_OPTIONS
from shrimpbayes.reading.small_tables import read_catch_by_sex
from shrimpbayes.reading.sources import Source, source_name
from shrimpbayes.results import small as small_models
from shrimpbayes.results.details import MatingDetails
from shrimpbayes.results.draft import Draft, by_group
from shrimpbayes.results.fit import Fit
from shrimpbayes.samples.periods import period_label, seasons, usual_unit
from shrimpbayes.streams import stream


def _final_prior(last_catch: float, harvest_rate: object, final_males: object) -> Prior:
    if (harvest_rate is None) == (final_males is None):
        raise InputError(
            "Give either --harvest-rate (such as 0.15:0.3) or --final-males, to say how many males"
            " were left at the end."
        )
    if final_males is not None:
        return parse_prior("the final number of males", final_males)
    rate = parse_prior("the harvest rate", harvest_rate)
    low, high = rate.quantile(np.array([0.05, 0.95]))
    if high > 1 or not last_catch > 0:
        raise InputError(
            "The harvest rate must lie below 1, and needs a last catch of males above zero; else"
            " give --final-males."
        )
    source = f"the last catch of males over a harvest rate of {rate}"
    return (
        Prior("fixed", last_catch / low, source=source)
        if rate.fixed
        else soft_range(last_catch / high, last_catch / low, source)
    )


def _periods(dates: Array, name: str, time_unit: str) -> Array:
    year, period = seasons(dates, time_unit)
    if len(dates) < 2 or len(set(year)) > 1:
        raise InputError(
            f"{name} must hold two or more periods of one season. Pick one with --where year=YEAR."
        )
    if usual_unit(dates) != time_unit:
        raise InputError(
            f"The catches are by {usual_unit(dates)}, but the mating fit is by {time_unit}. Refit"
            f" it with --time-unit {usual_unit(dates)}."
        )
    if (np.diff(period) != 1).any():
        raise InputError(
            f"{name} must have one row for every period of the season. Give a catch of 0 where"
            " there was none."
        )
    return period


def _results(numbers: Array, losses: Array) -> dict[str, Array]:
    fishing = np.log(numbers[..., :-1] / numbers[..., 1:]) - losses
    return {
        "N_start": numbers[..., 0],
        "N_end": numbers[..., -1],
        "N": numbers[..., :-1],
        "F_period": fishing,
        "F": fishing.mean(axis=-1),
    }


def _numbers(
    catches: pd.DataFrame, drawn: dict[str, Array], females_per_male: Array
) -> dict[str, Array]:
    """Draws of the numbers of males, backwards from the end, and then of females, forwards."""
    losses = drawn["M"] + drawn["mating"].T
    males = pope_numbers(drawn["N_end"], list(catches["M"]), list(losses))
    survivors = partial(pope_survivors, m=drawn["M"])
    females = accumulate(catches["F"], survivors, initial=males[0] * females_per_male)
    return {
        "male_numbers": np.column_stack(males),
        "female_numbers": np.column_stack(list(females)),
    }


def _possible_draws(draft: Draft, female_numbers: Array) -> Array:
    """The indices of the draws in which the catch of females never exceeds their stock."""
    possible = np.flatnonzero((female_numbers > 0).all(axis=1))
    lost = 1 - len(possible) / len(female_numbers)
    if lost > 0.5:
        raise InputError(
            f"The catch of females is larger than the stock in {lost:.0%} of the draws. Check the"
            " catches' units, or allow more males at the end."
        )
    if lost > 0.005:
        draft.warnings.append(words.dropped_draws(lost))
    return possible


class _Mating(NamedTuple):
    """What the mating fit says of the catches' periods, by draw."""

    #: M_m in each period.
    mortality: Array
    #: Females for each male, before the first period's M_m.
    sex_ratio: Array


def _mating_by_period(mating: Fit, periods: Array) -> _Mating:
    """A period's M_m is the rise in ln(females / males) since the period before."""
    in_year = PER_YEAR[mating.settings["time_unit"]]
    times = (np.append(periods[0] - 1, periods) + 0.5) / in_year
    so_far = mating_so_far(mating, times)
    female_share = mating.record.values("female_share_before", "all")
    season_start = (MatingDetails.of(mating.record).periods[0] + 0.5) / in_year
    season = np.floor(times[-1] - season_start + 1e-9)
    earlier = np.maximum(so_far[:, 0] - season * mating.record.values("M_m", "all"), 0)
    return _Mating(np.diff(so_far), female_share / (1 - female_share) * np.exp(earlier))


def _draw_numbers(
    draft: Draft, catches: pd.DataFrame, mating: _Mating, final: Prior, natural: Prior
) -> dict[str, Array]:
    """Twice the draws asked for, since up to half may give a stock smaller than its catch."""
    rng = np.random.default_rng(
        stream(
            draft.settings["seed"], catches[["F", "M"]], mating.sex_ratio, str(final), str(natural)
        )
    )
    picks = rng.integers(len(mating.sex_ratio), size=2 * CHAINS * draft.settings["draws"])
    drawn = {
        "M": natural.draw(rng, len(picks)),
        "N_end": final.draw(rng, len(picks)),
        "mating": mating.mortality[picks],
    }
    return drawn | _numbers(catches, drawn, mating.sex_ratio[picks])


def _add_draws(
    draft: Draft, drawn: dict[str, Array], labels: list[str], final: Prior, natural: Prior
) -> None:
    """Add the possible draws as the posterior, and the draws before that cut as the prior."""
    draws = draft.settings["draws"]
    possible = _possible_draws(draft, drawn["female_numbers"])
    rows = possible[: CHAINS * draws].reshape(CHAINS, draws)
    values = {key: value[rows] for key, value in drawn.items()}
    natural_deaths = values["M"][..., None]
    groups = {
        "F": _results(values["female_numbers"], natural_deaths),
        "M": _results(values["male_numbers"], natural_deaths + values["mating"]),
    }
    axis = ("period", labels)
    small_models.add_posterior(draft, groups, {"N": axis, "F_period": axis}, ())
    small_models.add_priors(draft, "M", {"N_end": final, "M": natural}, values, judge=False)
    before_cut = {key: drawn[key][None, : small_models.PRIOR_DRAWS] for key in ("N_end", "M")}
    draft.arrays["prior"] = by_group({"M": before_cut})


def _add_caveats(draft: Draft, mating: Fit, final: Prior, natural: Prior) -> None:
    """Add what the results rest on: the two priors and the mating fit."""
    time_unit = draft.settings["time_unit"]
    sexes = ["F", "M"]
    for sex in sexes:
        draft.doubt(sex, small_models.natural_mortality_doubts(natural, time_unit))
    if final.fixed:
        draft.warnings.append(words.FIXED_FINAL)
    if natural.fixed:
        draft.findings.append(words.fixed_natural_mortality(natural.a, time_unit))
    draft.inherit(mating, "the mating fit", sexes)
    draft.inherit_notes(mating, "the mating fit")
    draft.findings += [*assumptions_of(mating), "These catches were given that usual year's M_m."]


def cohort_analysis(
    source: Source,
    mating: Fit,
    *,
    harvest_rate: Any = None,
    final_males: Any = None,
    natural_mortality: Any = None,
    name: str | None = None,
    draws: int = small_models.DRAWS,
    seed: int = 1,
    **options: Any,
) -> Fit:
    """Pope's cohort analysis, backwards for males and then forwards for females.

    `source` has each period's catch in numbers of each sex. The males left at the end are
    `final_males`, or the last catch over `harvest_rate`. `natural_mortality` is per period, and
    zero by default. Each of the three is a range, a distribution or a value.
    """
    check_sampling(seed, draws)
    small_models.require_kind(mating, ("mating",), "The mating mortality")
    time_unit = mating.settings["time_unit"]
    settings = {
        "time_unit": time_unit,
        "harvest_rate": harvest_rate,
        "final_males": final_males,
        "natural_mortality": natural_mortality,
        "mating": mating.name,
        "draws": draws,
        "seed": seed,
        **options,
    }
    draft = Draft("cohort", name or source_name(source), settings)
    catches, notes = read_catch_by_sex(source, options)
    draft.add_reading(notes)
    periods = _periods(catches["date"].to_numpy(), draft.name, time_unit)
    final = _final_prior(catches["M"].iloc[-1], harvest_rate, final_males)
    natural = Prior("fixed", 0, source="no natural deaths but mating")
    if natural_mortality not in (None, 0, "0"):
        natural = parse_prior("M", natural_mortality)
    labels = [period_label(number, time_unit) for number in periods]
    drawn = _draw_numbers(draft, catches, _mating_by_period(mating, periods), final, natural)
    _add_draws(draft, drawn, labels, final, natural)
    _add_caveats(draft, mating, final, natural)
    draft.tables["data"] = catches.drop(columns="date").assign(period=labels)
    return draft.finish()


def run(tell: Tell, file: Source, mating: Fit | None = None, **options: Any) -> Fit:
    if mating is None:  # a fault in the table is told first, since it may make the mating fit idle
        read_catch_by_sex(file, {k: v for k, v in options.items() if k in READ_OPTIONS})
        raise InputError("cohort needs --mating, a fit from `mating`.")
    return cohort_analysis(file, mating, **options)
