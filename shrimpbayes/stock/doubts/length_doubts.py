"""Reasons not to trust a fit of the length model, beyond those of every model."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.priors.distributions import Prior
from shrimpbayes.results.doubts import Doubt
from shrimpbayes.results.intervals import percent
from shrimpbayes.samples.frequencies import Frequencies
from shrimpbayes.stock.spec.fleets import Fleet
from shrimpbayes.wording import number


def _not_yet(given: Collection[str], *names: str) -> str:
    """How to state each of these options and priors, but for those that the user has `given`."""
    ways = {"broods": "--broods", "species": "--species"}
    return " or ".join(ways.get(n, f"--prior {n}=LOW:HIGH") for n in names if n not in given)


def solutions_warning(solutions: pd.DataFrame, given: Collection[str] = ()) -> list[str]:
    """A warning if more than one solution has weight."""
    shown = solutions[solutions["weight"] >= 0.01]
    if len(shown) < 2:
        return []
    each = "; ".join(
        f"L∞ {number(row.Linf)}, K {row.K:.2f}, Z {row.Z:.1f} with weight {percent(row.weight)}"
        for row in shown.itertuples()
    )  # type: ignore[arg-type]
    ways = _not_yet(given, "broods", "species", "K")
    return [
        f"The lengths fit {len(shown)} separate solutions: {each}. The intervals cover them all, so"
        " a median may describe none. Tagging, spawning times or more months would settle it"
        + (f"; state what you know with {ways}." if ways else ".")
    ]


def runner_up_note(peaks: dict[str, Array], k: Array, given: Collection[str] = ()) -> list[str]:
    """The best of the search's peaks whose K lies well outside the draws `k`.

    A model that is a little wrong gives weights that are much too sure, and the user may know,
    from spawning times for example, that the curve it passed over is the right one.
    """
    low, high = np.quantile(k, [0.005, 0.995])
    apart = np.flatnonzero((peaks["K"] < low / 1.15) | (peaks["K"] > high * 1.15))
    ways = _not_yet(given, "broods", "K")
    remedy = f" If it agrees better with what you know, say so with {ways}." if ways else ""
    return [
        "Another growth curve fits less well and is not in the intervals:"
        f" L∞ {number(peaks['Linf'][i])}, K {peaks['K'][i]:.2f}, Z {peaks['Z'][i]:.1f}.{remedy}"
        for i in apart[:1]
    ]


def long_series_note(frequencies: Frequencies) -> list[str]:
    """A note for a long series whose cohorts were all given one K."""
    if np.ptp(frequencies.times) < 1.5:
        return []
    return [
        "The samples span more than 18 months, and all cohorts were given one K. If growth differed"
        " between years the intervals are too narrow: compare a fit without --steady-growth."
    ]


def sampling_warnings(fleets: Sequence[Fleet]) -> list[str]:
    dates = np.unique(np.concatenate([fleet.frequencies.dates for fleet in fleets]))
    frequencies = replace(fleets[0].frequencies, dates=dates)
    if len(dates) > 2 and np.diff(frequencies.times).min() > 0.8:
        return [
            "There is one sample a year, so the season of growth is unseen, and K and Z lean on"
            " what you gave of growth."
        ]
    months = len(np.unique(frequencies.dates.astype("datetime64[M]").astype(int) % 12))
    if months >= 6 or frequencies.spans_the_seasons():
        return []
    return [
        f"The samples cover only {months} calendar month{'s' if months > 1 else ''}, so growth in"
        " the rest of the year is unseen and K and Z lean on the model and the priors. Sample at"
        " least six months, or every quarter for three years."
    ]


def cut_off(frequencies: Frequencies, stated: tuple[float, float] | None) -> list[Doubt]:
    """A doubt if the lengths stop abruptly at either end.

    `stated` is the user's --length-range, whose other end the remedy keeps.
    """
    low, high = frequencies.abrupt_ends()
    ends = [f"{side} {end:g}" for side, end in (("below", low), ("above", high)) if end is not None]
    if not ends:
        return []
    given_low, given_high = stated or (0, np.inf)
    text = (
        f"The lengths stop abruptly, with none {' or '.join(ends)}. If such animals were sorted out"
        " or not recorded, L∞, K and Z are wrong and their intervals too narrow: fit again with"
        f" --length-range {low or given_low:g} {high or min(given_high, 1000):g}."
    )
    return [Doubt(text, "large animals seem to have been left out" if high is not None else "")]


def missing_large(values: dict[str, Array], frequencies: Frequencies, unit: str) -> list[Doubt]:
    """A doubt if the samples lack the large animals that the growth curve leads to."""
    large = frequencies.quantile(0.99)
    linf = float(np.median(values["Linf"]))
    if "D50" in values and np.mean(values["D50"] < np.minimum(large, values["Linf"])) > 0.85:
        sign = f"half are out of the gear's reach by {number(np.median(values['D50']))} {unit}"
    elif frequencies.quantile(0.999) < 0.62 * linf:
        sign = f"hardly any is over {number(large)} {unit}"
    else:
        return []
    text = (
        f"Large animals are missing: {sign}, though L∞ is about {number(linf)}. They leave the"
        " ground or dodge the net, and lengths cannot tell that from death. Z and E are not the"
        " whole stock's. Add samples from where the adults are."
    )
    return [Doubt(text, "large animals are missing from the samples")]


def beyond_linf(
    linf: Array, frequencies: Frequencies, unit: str, given: Collection[str] = ()
) -> list[Doubt]:
    """A doubt if many animals are longer than L∞. A few may be, since animals differ in L∞."""
    median = float(np.median(linf))
    shares = frequencies.counts.sum(axis=0) / frequencies.counts.sum()
    longer = float(1 - np.interp(median, frequencies.edges, np.append(0, np.cumsum(shares))))
    if longer < 0.15:
        return []
    ways = _not_yet(given, "Linf")
    remedy = f"give what you know with {ways}" if ways else "your prior for L∞"
    text = (
        f"{longer:.0%} of the animals are longer than L∞, {number(median)} {unit}. The model takes"
        " them for old ones that have stopped growing, so K, Z and E may be far out. Check the"
        f" prior for M, and {remedy}."
    )
    return [Doubt(text, "many animals are longer than L∞" if longer > 0.3 else "")]


def lifespan_warnings(needed: float, followed: float, preset: str) -> list[str]:
    """A warning if the cohorts were `followed` for far fewer years than they `needed`."""
    if needed <= 1.3 * followed:
        return []
    remedy = "Give" if preset == "cold-water" else "Use the cold-water preset, or give"
    return [
        f"Animals may outlive the {followed:.1f} years that the model follows, which biases Z. "
        f"{remedy} priors for K and Z that reach lower."
    ]


def lumpy(lumpiness: Array, prior: Prior, histograms: str) -> list[Doubt]:
    """A doubt if the samples' random effects are large.

    They take up whatever the cohorts miss, and so can hide a bad fit.
    """
    usual = float(prior.quantile(0.95))
    median = float(np.median(lumpiness))
    if np.quantile(lumpiness, 0.05) <= usual:
        return []
    text = (
        f"The growth curves miss much of {histograms}: the samples depart from the model by lumps"
        f" with an SD of {number(median, 2)} on the log scale, where up to {number(usual, 2)} is"
        " usual. Look at the growth figure and the residuals for modes that no curve passes"
        " through, and for mixed areas, depths or gears."
    )
    return [Doubt(text, f"the model misses much of {histograms}" if median > 3 * usual else "")]


def poor_fit(precision: Array, histograms: str) -> list[str]:
    if np.median(precision) >= 40:
        return []
    return [
        f"The model explains {histograms} poorly: a sample is worth only about"
        f" {np.median(precision):.0f} animals. Look at the residuals for mixed"
        " species, areas or gears, or for rounded lengths."
    ]
