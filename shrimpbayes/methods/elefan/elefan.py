"""The classical answer: ELEFAN I, the regression catch curve, Pauly's M and ELEFAN II."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from shrimpbayes.biology.growth import phi_prime
from shrimpbayes.biology.mortality import exploitation
from shrimpbayes.biology.units import MILLIMETRES, MONTHS
from shrimpbayes.catalogue import lazy
from shrimpbayes.classical.catch_curve import catch_curve_points, recruitment_pattern, regression_z
from shrimpbayes.errors import InputError, check_between, check_choice
from shrimpbayes.methods.elefan import words
from shrimpbayes.methods.elefan.search import Elefan
from shrimpbayes.options import check_sampling
from shrimpbayes.priors.natural_mortality import (
    MortalityFormula,
    check_conditions,
    choose_formula,
    total_length_line,
)
from shrimpbayes.priors.presets import PRESETS
from shrimpbayes.progress import Tell
from shrimpbayes.reading.lengths import read_lengths
from shrimpbayes.reading.options import take_reading
from shrimpbayes.reading.sources import Source
from shrimpbayes.report.presentation import Presentation
from shrimpbayes.report.presenting import present
from shrimpbayes.samples.adequacy import check_units, data_notes, unusable
from shrimpbayes.samples.frequencies import Frequencies
from shrimpbayes.samples.lengths import LengthSamples, frequencies_of
from shrimpbayes.samples.read_lines import read_line
from shrimpbayes.wording import group_name, number

#: Rn has many peaks of about one height, and a single search ends on any of them.
SEARCHES = 8


@dataclass(frozen=True, eq=False)
class ElefanResult:
    """Point estimates by group, and the tables behind them. None has an honest error."""

    name: str
    unit: str | None
    estimates: pd.DataFrame
    surface: pd.DataFrame
    catch_curve: pd.DataFrame
    recruitment: pd.DataFrame
    notes: tuple[str, ...]
    #: Each sample's peaks (above zero) and troughs, by date and class.
    restructured: pd.DataFrame = field(default_factory=pd.DataFrame)


def _estimates(
    search: Elefan,
    k_range: Any,
    seasonal: bool,
    seed: int | np.random.Generator,
    formula: MortalityFormula,
    points: tuple[float, float] | None = None,
) -> dict[str, float]:
    estimates = search.search(k_range, seasonal, seed)
    linf, k = estimates["Linf"], estimates["K"]
    for name, c, winter_point in (("Z", estimates["C"], estimates["WP"]), ("Z_no_seasons", 0, 0)):
        curve = catch_curve_points(search.frequencies, linf, k, c, winter_point, points)
        estimates[name] = regression_z(curve)
    estimates["M"] = formula.classical(linf, k)
    estimates |= {
        "F": estimates["Z"] - estimates["M"],
        "E": exploitation(estimates["Z"], estimates["M"]),
    }
    return estimates if seasonal else estimates | {"WP": np.nan}


def _prepare_frequencies(counted: Frequencies) -> Frequencies:
    return counted.without_empty_dates().trimmed().coarsened()


def point_estimates(
    counted: Frequencies, k_range: Any, seasonal: bool, seed: int, formula: MortalityFormula
) -> tuple[dict[str, float], list[str]]:
    """The estimates that stand beside a fit's, and any note on them."""
    estimates = _estimates(Elefan(_prepare_frequencies(counted)), k_range, seasonal, seed, formula)
    return estimates, [] if estimates["F"] >= 0 else [words.NEGATIVE_F]


def _tables(
    search: Elefan,
    estimates: dict[Any, float],
    k_range: tuple[float, float],
    catch_curve_lengths: tuple[float, float] | None,
) -> dict[str, pd.DataFrame]:
    """One group's tables for its best curve, under the names that `ElefanResult` has for them."""
    season = estimates["C"], np.nan_to_num(estimates["WP"])
    curve = (estimates["Linf"], estimates["K"], *season)
    recruitment = recruitment_pattern(search.frequencies, *curve)
    return {
        "estimates": pd.DataFrame(
            {"parameter": list(estimates), "estimate": list(estimates.values())}
        ),
        "surface": search.surface(k_range, *season),
        "catch_curve": catch_curve_points(search.frequencies, *curve, catch_curve_lengths),
        "restructured": search.restructured(),
        "recruitment": pd.DataFrame({"month": MONTHS, "share": recruitment}),
    }


def elefan(
    samples: LengthSamples,
    *,
    temperature: float | None = None,
    total_length: tuple[float, float] | None = None,
    preset: str = "penaeid",
    k_range: tuple[float, float] | None = None,
    seasonal: bool = True,
    moving_average: int = 5,
    seed: int = 1,
    catch_curve_lengths: tuple[float, float] | None = None,
) -> ElefanResult:
    """ELEFAN I and what FiSAT makes of it, for each sex. It needs no sampler.

    K is searched over `k_range`, or else over the preset's range. M is Pauly's where the units,
    the temperature and total length are known, and Srinath's otherwise.
    `catch_curve_lengths` choose the catch curve's points: those from one length to another.
    """
    check_choice("preset", preset, PRESETS)
    check_sampling(seed)
    check_conditions(samples.measure, temperature, total_length)
    if moving_average not in range(3, 22, 2):
        raise InputError("--moving-average must be an odd number of classes from 3 to 21.")
    low, high = k_range or PRESETS[preset].k.quantile(np.array([0.05, 0.95]))
    check_between("The start of --k-range", low, 0.02, 20)
    check_between("The end of --k-range", high, low, 20)
    line = (
        total_length_line(*check_units(samples), total_length) if temperature is not None else None
    )
    notes = [read_line(samples), *data_notes(samples)]
    tables: dict[str, list[pd.DataFrame]] = {
        "estimates": [],
        "surface": [],
        "catch_curve": [],
        "recruitment": [],
        "restructured": [],
    }
    for group, counted in frequencies_of(samples).items():
        if reason := unusable(counted):
            notes.append(f"{group_name(group)}: this group {reason}.")
            continue
        search = Elefan(_prepare_frequencies(counted).pooled(), moving_average)
        formula = choose_formula(counted.quantile(0.999), line, temperature)
        searches = pd.DataFrame(
            _estimates(search, (low, high), seasonal, rng, formula, catch_curve_lengths)
            for rng in np.random.default_rng(seed).spawn(SEARCHES)
        )
        estimates = searches.loc[searches["Rn"].idxmax()].to_dict()
        if catch_curve_lengths and np.isnan(estimates["Z"]):
            raise InputError(
                f"{group_name(group)}: --catch-curve-lengths leaves under three points. Widen it;"
                " without it, catch_curve.csv has the length of each point."
            )
        if samples.unit:
            estimates["phi_prime"] = phi_prime(
                estimates["Linf"] * MILLIMETRES[samples.unit], estimates["K"]
            )
        else:
            notes.append("Φ′ is worked out with L∞ in mm, so it needs --unit.")
        notes += words.notes_on(group, estimates, searches, formula, (low, high))
        for name, table in _tables(search, estimates, (low, high), catch_curve_lengths).items():
            tables[name].append(table.assign(group=group)[["group", *table.columns]])
    if not tables["estimates"]:
        raise InputError(f"{samples.name}: {notes[-1]}")
    joined = {name: pd.concat(parts, ignore_index=True) for name, parts in tables.items()}
    return ElefanResult(samples.name, samples.unit, **joined, notes=tuple(dict.fromkeys(notes)))


@present.register
def _present(result: ElefanResult, prob: float) -> Presentation:
    table = result.estimates.pivot_table(
        index="parameter", columns="group", values="estimate", sort=False
    )
    numbers = {
        "elefan": result.estimates,
        "response_surface": result.surface,
        "catch_curve": result.catch_curve,
        "recruitment": result.recruitment,
        "restructured": result.restructured,
    }
    verdict = "Rates are per year. These points have no error; `fit` gives intervals."
    brief = table.map(number).replace("nan", "none").reset_index()
    pictures = partial(lazy(str(__package__), "figures", "pictures"), result)
    return Presentation("", brief, "", verdict, (), result.notes, numbers, pictures)


def run(tell: Tell, file: Source, **options: Any) -> ElefanResult:
    return elefan(read_lengths(file, **take_reading(options)), **options)
