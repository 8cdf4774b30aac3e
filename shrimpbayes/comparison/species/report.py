"""The part of a comparison's report that is about the species."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from shrimpbayes.report.page import Section
from shrimpbayes.results.intervals import percent, rounded
from shrimpbayes.results.quantities import symbol

if TYPE_CHECKING:
    from shrimpbayes.comparison.species.joining import Species

_HEADINGS = {"Linf": "L∞ (mm)", "K": "K", "M": "M"}


def _side_by_side(table: pd.DataFrame, key: str) -> pd.DataFrame:
    """The estimates as text, with a row for each value of `key` and a column for each trait."""
    texts = table.assign(text=list(map(rounded, table["median"], table["lower"], table["upper"])))
    wide = texts.pivot(index=key, columns="parameter", values="text").reindex(table[key].unique())
    return wide[list(_HEADINGS)].rename(columns=_HEADINGS).rename_axis(columns=None)


def species_section(species: "Species", prob: float) -> Section:
    traits = species.stocks(prob)
    stocks = _side_by_side(traits, "stock")
    stocks["P(belongs)"] = list(map(percent, species.joined.belongs))
    words = "Each stock as joined."
    for name in ("Linf", "K"):
        shares = traits.loc[traits["parameter"] == name, "p_published_lower"]
        if shares.notna().any():
            stocks[f"Published {symbol(name)} lower"] = [
                percent(share) if np.isfinite(share) else "" for share in shares
            ]
    if traits["p_published_lower"].notna().any():
        words += (
            " The last columns are the share of the distribution fitted to the published"
            " estimates for the species that is lower; for K, at the same L∞."
        )
    else:
        words += (
            " With --species in the fits, this would say where each stands among the published"
            " estimates."
        )
    whose = {"F": " Growth and M are the females'.", "M": " Growth and M are the males'."}.get(
        species.members[0].sex or "", ""
    )
    of_species = _side_by_side(species.table(prob), "of").rename_axis("Of").reset_index()
    return Section(
        "The species",
        [
            (f"Medians with {prob * 100:g}% intervals.{whose}", of_species),
            (words, stocks.rename_axis("Stock").reset_index()),
        ],
    )


def species_methods(species: "Species", version: str, prob: float) -> str:
    spreads = "; ".join(f"{symbol(name)}, {prior}" for name, prior in species.spread.items())
    return (
        f"The {len(species.members)} stocks were fitted separately and then joined in shrimpbayes"
        f" {version}, by a hierarchical model in which log L∞, log K (given L∞) and log M (given"
        " both, with the slopes of Pauly's 1980 formula) were normal about the species' means."
        f" The SDs between stocks were estimated, with priors ({spreads})."
        " Each fit's draws were reweighed by importance sampling, with its own prior divided out;"
        " the fits' priors, counted once, became those of the means. Each stock had a small prior"
        " probability of not belonging, in which case it kept its own prior. Only stocks with"
        " effort, or a survey beside their catch, informed the species' M, beyond its lying below"
        " each Z. The join approximates one model of all the stocks: the part of each fit's growth"
        " that is its discrepancy term was set aside while joining and then put back, so that more"
        " stocks do not average it away; and each stock's M is that of its own reference length."
        f" Intervals are equal-tailed and hold {prob * 100:g}%. Each stock's own methods are in"
        " its report."
    )
