"""Reasons not to trust a fit of the length model, beyond those of every model."""

import numpy as np
import pandas as pd

from shrimpbayes.biology.growth import relative_age
from shrimpbayes.biology.types import Array
from shrimpbayes.results.intervals import percent
from shrimpbayes.samples.frequencies import Frequencies


def solutions_warning(solutions: pd.DataFrame) -> list[str]:
    shown = solutions[solutions["weight"] >= 0.01]
    if len(shown) < 2:
        return []
    each = "; ".join(
        f"L∞ {row.Linf:.3g}, K {row.K:.2f}, Z {row.Z:.1f} with weight {percent(row.weight)}"
        for row in shown.itertuples()
    )  # type: ignore[arg-type]
    return [
        f"The lengths fit {len(shown)} separate solutions: {each}. The intervals cover them all, so"
        " a median may describe none. Tagging, spawning times or more months would settle it;"
        " state what you know with --prior."
    ]


def runner_up_note(peaks: dict[str, Array], k: Array) -> list[str]:
    """The best of the search's peaks whose K lies well outside the draws `k`.

    A model that is a little wrong gives weights that are much too sure, and the user may know,
    from spawning times for example, that the curve it passed over is the right one.
    """
    low, high = np.quantile(k, [0.005, 0.995])
    apart = np.flatnonzero((peaks["K"] < low / 1.15) | (peaks["K"] > high * 1.15))
    return [
        "Another growth curve fits less well and is not in the intervals:"
        f" L∞ {peaks['Linf'][i]:.3g}, K {peaks['K'][i]:.2f}, Z {peaks['Z'][i]:.1f}. If it agrees"
        " better with what you know, such as the number of broods a year, say so with"
        " --prior K=LOW:HIGH."
        for i in apart[:1]
    ]


def long_series_note(frequencies: Frequencies) -> list[str]:
    """For a fit in which all cohorts share one K."""
    if np.ptp(frequencies.times) < 1.5:
        return []
    return [
        "The samples span more than 18 months, and all cohorts were given one K. If growth differed"
        " between years the intervals are too narrow: compare a fit with --varying-growth."
    ]


def large_samples_note(frequencies: Frequencies, most: float) -> list[str]:
    if frequencies.counts.sum(axis=1).max() <= most:
        return []
    return [
        f"Samples of more than {most:g} animals were given the weight of {most:g}. All the animals"
        " shape the histogram, but more weight would make the intervals narrower than the model is"
        " exact."
    ]


def sampling_warnings(frequencies: Frequencies) -> list[str]:
    months = len(np.unique(frequencies.dates.astype("datetime64[M]").astype(int) % 12))
    if months >= 6:
        return []
    return [
        f"The samples cover only {months} calendar month{'s' * (months > 1)}, so growth in the rest"
        " of the year is unseen and K and Z lean on the model and the priors. Sample at least six"
        " months."
    ]


def cut_off_warning(frequencies: Frequencies, stated: tuple[float, float] | None) -> list[str]:
    """`stated` is the user's --length-range, whose other end the advice keeps."""
    low, high = frequencies.abrupt_ends()
    ends = [f"{side} {end:g}" for side, end in (("below", low), ("above", high)) if end is not None]
    if not ends:
        return []
    given_low, given_high = stated or (0, np.inf)
    return [
        f"The lengths stop abruptly, with none {' or '.join(ends)}. If such animals were sorted out"
        " or not recorded, L∞, K and Z are wrong and their intervals too narrow: fit again with"
        f" --length-range {low or given_low:g} {high or min(given_high, 1000):g}."
    ]


def lifespan(values: dict[str, Array]) -> float:
    """The age by which 99.5% of the animals that reach the gear have died, in three draws
    of four.
    """
    entry = relative_age(
        np.minimum(values["L50"], 0.9 * values["Linf"]), values["Linf"], values["K"]
    )
    return float(np.quantile(entry + np.log(200) / values["Z"], 0.75))


def fit_warnings(values: dict[str, Array], max_age: float, formula_m: Array | None) -> list[str]:
    """From one group's draws.

    `formula_m` is M by the empirical formulas, if they were the prior.
    """
    found = []
    if lifespan(values) > 1.3 * max_age:
        found.append(
            f"Animals may outlive the {max_age:.1f} years that the model follows, which biases Z. "
            "Use the cold-water preset, or give priors for K and Z that reach lower."
        )
    if np.median(values["precision"]) < 40:
        found.append(
            "The model explains the histograms poorly: a sample is worth only about"
            f" {np.median(values['precision']):.0f} animals. Look at the residuals for mixed"
            " species, areas or gears, or for rounded lengths."
        )
    return found if formula_m is None else found + formula_conflict(formula_m, values["Z"])


def formula_conflict(formula_m: Array, z: Array) -> list[str]:
    if np.mean(formula_m > 1.3 * z) <= 0.5:
        return []
    return [
        "The data and the prior for M conflict: the formulas give M of about"
        f" {np.median(formula_m):.2g}, which is more than all the mortality seen. Fishing is light,"
        " or M or K is off; give what you know with --prior M=LOW:HIGH."
    ]
