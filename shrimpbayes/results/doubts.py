"""Reasons not to trust a fit, in plain words and with what to do about each."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from shrimpbayes.biology.types import Array
from shrimpbayes.convergence_limits import ESS, R_HAT
from shrimpbayes.results.intervals import interval, unwrap
from shrimpbayes.results.quantities import symbol
from shrimpbayes.wording import number

#: A posterior that keeps more than this share of its prior's variance is mostly prior.
MOSTLY_PRIOR = 0.6
#: Where the prior is right, the data pull further than this about one time in a hundred.
CONFLICT = 2.5


class Doubt(NamedTuple):
    """A warning, and if it rules out a verdict, the cause in a few words."""

    warning: str
    grave: str = ""


UNCONVERGED = "the chains have not converged"


def convergence(
    diagnostics: pd.DataFrame, judged: tuple[str, ...], diverging: float
) -> list[Doubt]:
    """Doubts from one group's ESS and R-hat of the `judged`, and its share of divergences."""
    table = diagnostics[diagnostics["parameter"].isin(judged)]
    fewest = table[["ess", "ess_tail"]].min(axis=1)
    bad = table[(table["r_hat"] >= R_HAT) | (fewest < ESS)]
    doubts = []
    if len(bad):
        text = (
            f"The chains have not converged for {', '.join(map(symbol, bad['parameter']))} (R-hat"
            f" up to {bad['r_hat'].max():.3f}, effective draws in the bulk or the tails down to"
            f" {fewest.min():.0f}; they should be under {R_HAT} and over {ESS}). Do not publish"
            " these intervals: raise --draws, or narrow a prior that you know more about."
        )
        doubts.append(Doubt(text, UNCONVERGED))
    if diverging > 0.02:
        text = (
            f"{diverging:.0%} of the sampler's steps failed (divergences), so the intervals may be"
            " too narrow. Check that another --seed gives the same answer, and narrow a prior that"
            " you know more about."
        )
        doubts.append(Doubt(text))
    return doubts


def movement(prior: Array, posterior: Array, circular: bool = False) -> dict[str, float]:
    """How far the data moved a parameter, on a scale on which its prior is standard normal.

    `kept` is the share of the prior's variance that remains. `conflict` is the shift of the mean,
    in SDs of the shift that the prior itself expects.
    """
    median, lower, upper = interval(prior, 0.9, circular)
    row = {"median": median, "lower": lower, "upper": upper, "kept": np.nan, "conflict": np.nan}
    if np.ptp(prior) == 0:
        return row
    if circular:
        even = abs(np.exp(2j * np.pi * prior).mean()) < 0.1
        centre = np.median(unwrap(posterior if even else prior))
        prior, posterior = ((x - centre + 0.5) % 1 for x in (prior, posterior))
        if even:
            row |= {"median": 0.5, "lower": 0.05, "upper": 0.95}
    scores = ndtri((np.searchsorted(np.sort(prior), posterior.ravel()) + 0.5) / (len(prior) + 1))
    kept = float(scores.var())
    return row | {"kept": kept, "conflict": float(scores.mean() / np.sqrt(max(1 - kept, 0.1)))}


def gap_from(prior: Array, unaided: Array) -> float:
    """How far above a prior's draws the data put a parameter by themselves, in SDs.

    `unaided` are its draws under a weak prior. A narrow prior can hold a posterior in place while
    the model blames the misfit on noise, and `movement` then sees no conflict.
    """
    above = np.searchsorted(np.sort(prior), unaided.ravel()).mean() / len(prior)
    return float(ndtri(np.clip(above, 1e-4, 1 - 1e-4)))


def share_narrowed(kept: float) -> float:
    """The share of a prior's width that the data took away, from the variance that they `kept`."""
    return float(np.nan_to_num(max(0, 1 - np.sqrt(kept))))


def prior_findings(table: pd.DataFrame, judged: tuple[str, ...]) -> list[Doubt]:
    """Conflicts, results that are mostly prior, and fixed values, from one group's prior table."""
    doubts = []
    for row in table[table["parameter"].isin(judged)].to_dict("records"):
        name = symbol(row["parameter"])
        if abs(row["conflict"]) > CONFLICT:
            stated = f"the prior's range of {number(row['lower'])}–{number(row['upper'])}"
            if row["lower"] == row["upper"]:
                stated = f"its fixed value of {number(row['lower'])}"
            text = (
                f"The data and the prior for {name} conflict: the data want it"
                f" {'higher' if row['conflict'] > 0 else 'lower'} than {stated}. Check the units"
                " and where the prior comes from, then refit with a wider"
                f" --prior {row['parameter']}=LOW:HIGH."
            )
            doubts.append(Doubt(text, f"the data and the prior for {name} conflict"))
        elif row["kept"] > MOSTLY_PRIOR and row["parameter"] != "M":
            text = (
                f"{name} is mostly prior: the data hardly narrowed it. Report it as an assumption,"
                " or add data, above all from other months."
            )
            doubts.append(Doubt(text))
        elif row["lower"] == row["upper"] and row["parameter"] in ("Linf", "K", "Z", "M"):
            text = (
                f"{name} was fixed, so no interval here includes its error, and they are too narrow"
                " unless it is truly known. Give it a range instead."
            )
            doubts.append(Doubt(text))
    return doubts


def formula_conflict(formula_m: Array, z: Array) -> list[Doubt]:
    """A doubt if the prior's M is probably well above Z."""
    if np.mean(formula_m > 1.3 * z) <= 0.5:
        return []
    text = (
        "The data and the prior for M conflict: the prior puts M at about"
        f" {np.median(formula_m):.2g}, which is more than all the mortality seen. Fishing is light,"
        " or M or K is off; give what you know with --prior M=LOW:HIGH."
    )
    return [Doubt(text, "the data and the prior for M conflict")]
