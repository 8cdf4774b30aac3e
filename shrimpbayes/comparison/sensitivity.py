"""How the order of stocks moves with their priors for M."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd

from shrimpbayes.comparison.members import on_one_scale, stocks_of
from shrimpbayes.comparison.moving_m import FEWEST, with_m_moved
from shrimpbayes.comparison.pairing import as_joined, joint_draws, pair_draws
from shrimpbayes.comparison.result import Comparison, name_of
from shrimpbayes.comparison.words import ORDERED
from shrimpbayes.errors import InputError
from shrimpbayes.progress import Progress, reporter
from shrimpbayes.results.intervals import percent
from shrimpbayes.results.quantities import symbol
from shrimpbayes.wording import listed

#: By the name of a change, the quantile of the prior for M on which that prior is centred anew.
CHANGES = {"M very low": 0.05, "M low": 0.25, "as fitted": 0.5, "M high": 0.75, "M very high": 0.95}


def _with_m_prior_moved(
    comparison: Comparison, share: float, progress: Progress
) -> tuple[Comparison, dict[str, str]]:
    """The comparison with each prior for M centred on its quantile `share`, and any trouble."""
    members = comparison._members
    shared_m, seed = comparison._pairing
    species = comparison._species.with_m_moved(share, seed) if comparison._species else None
    joined = {member.fit for member in species.members} if species else set()
    stocks = [
        labels
        for labels in stocks_of(members).values()
        if any(members[label][0] in joined for label in labels)
    ]
    joined |= {members[label][0] for labels in stocks for label in labels}
    moved = {
        fit: (fit, "") if fit in joined else with_m_moved(fit, share=share, progress=progress)
        for fit in dict.fromkeys(fit for fit, _ in members.values())
    }
    troubles = {label: moved[fit][1] for label, (fit, _) in members.items()}
    members = {label: (moved[fit][0], group) for label, (fit, group) in members.items()}
    rows = pair_draws(members, shared_m, seed)
    if species:
        members, rows = as_joined(members, rows, species)
        effective = zip(species.members, species.joined.effective, strict=True)
        thin = {member.fit for member, count in effective if count < FEWEST}
        for label, (fit, _) in members.items():
            if fit in thin:
                troubles[label] = "too few of its draws suit that prior"
    draws = joint_draws(on_one_scale(members, comparison.parameter)[0], rows)
    return replace(comparison, draws=draws, _members=members, _rows=rows), troubles


def _least_probabilities(variants: list[Comparison], apart: bool) -> dict[tuple[str, str], float]:
    """For each order of two stocks, its lowest probability under any of the priors.

    With `apart`, the two stocks' priors need not move the same way.
    """
    ranked = variants[0].draws.columns.drop(list(variants[0]._withheld))
    pairs = [
        (first, second) for first in variants for second in variants if apart or first is second
    ]
    return {
        (high, low): min(
            float((first.draws[high] > second.draws[low]).mean()) for first, second in pairs
        )
        for high, low in permutations(ranked, 2)
    }


def _orders_that_hold(comparison: Comparison, variants: list[Comparison]) -> str:
    by_stock = comparison.by_stock
    probabilities = _least_probabilities(variants, apart=False)
    if not probabilities:
        return "No order could be tried against the priors for M."

    def in_words(orders: list[tuple[str, str]]) -> str:
        return listed(
            (f"{name_of(by_stock, high)} above {name_of(by_stock, low)}" for high, low in orders), 6
        )

    sure = f"with a probability of {ORDERED:.0%}"
    holding = [order for order, probability in probabilities.items() if probability >= ORDERED]
    if not holding:
        best = max(probabilities, key=probabilities.__getitem__)
        return (
            f"No order holds {sure} at every plausible M. The firmest is {in_words([best])}, whose"
            f" probability falls to {percent(probabilities[best])}."
        )
    text = (
        f"At every plausible M that moves all stocks alike, these hold {sure}: {in_words(holding)}."
    )
    if comparison._species or len(stocks_of(comparison._members)) == 1:
        return text
    probabilities = _least_probabilities(variants, apart=True)
    firm = [order for order in holding if probabilities[order] >= ORDERED]
    if not firm:
        which = "none does"
    elif firm == holding:
        which = "all do"
    else:
        which = f"only {in_words(firm)}"
    return f"{text} If one stock's M may be high while the other's is low, {which}."


def of_comparison(comparison: Comparison, progress: Progress = False) -> pd.DataFrame:
    """Each stock's estimate and rank under each of the `CHANGES`.

    `attrs["verdict"]` says which orders hold under them all.
    """
    if comparison.parameter not in ("E", "F", "M", "Z"):
        raise InputError(
            "Sensitivity is for a comparison by E, F, M or Z, and not by"
            f" {symbol(comparison.parameter)}."
        )
    if not comparison._members:
        raise InputError("Give the comparison itself, and not its `by_stock`.")
    by_stock = comparison.by_stock
    tables = []
    variants = []
    stocks = stocks_of(comparison._members)
    for change, share in CHANGES.items():
        reporter(progress)(f"Sensitivity: {change}")
        moved, troubles = (
            _with_m_prior_moved(comparison, share, progress) if share != 0.5 else (comparison, {})
        )
        variants.append(moved.by_stock)
        table = moved.by_stock.stocks.drop(columns="no_verdict", errors="ignore")
        ranked = table["median"].mask(table["stock"].isin(list(by_stock._withheld)))
        stock_troubles = [
            by_stock._withheld.get(stock)
            or " and ".join(
                {troubles.get(label, "") for label in stocks.get(stock, [stock])} - {""}
            )
            for stock in table["stock"]
        ]
        table.insert(1, "change", change)
        tables.append(
            table.assign(
                rank=ranked.rank(ascending=False),
                p_highest=np.asarray(moved.by_stock.ranks["rank_1"]),
                trouble=stock_troubles,
            )
        )
    table = pd.concat(tables).sort_index(kind="stable").reset_index(drop=True)
    table.attrs["verdict"] = _orders_that_hold(comparison, variants)
    return table


def with_sensitivity(comparison: Comparison, progress: Progress = False) -> Comparison:
    return replace(comparison, sensitivity=of_comparison(comparison, progress))
