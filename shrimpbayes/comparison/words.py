"""The sentences of a comparison: its verdict, its notes and its warnings."""

import pandas as pd

from shrimpbayes.catalogue import analysis_of
from shrimpbayes.results.fit import Fit
from shrimpbayes.results.intervals import percent
from shrimpbayes.results.quantities import symbol
from shrimpbayes.wording import listed

#: The probability at which two stocks count as ordered.
ORDERED = 0.95
BY_MEAN_OF_SEXES = "A stock with both sexes is ranked by their mean."
TWO_MEASURES = (
    "Carapace and total lengths cannot share an axis, so the growth plot has a panel for each."
)


TOO_SURE = (
    "--shared-m only pairs the stocks' draws, and is too sure of their order. For stocks of one"
    " species give --one-species in its place."
)


def notes_on_sources(fits: list[tuple[str, Fit]]) -> list[str]:
    """Which fits rest on printed estimates, and the notes of those fits."""
    printed = {name: fit for name, fit in fits if not analysis_of(fit.kind).from_raw_data}
    if not printed:
        return []
    notes = [f"These rest on printed estimates and no raw data: {', '.join(printed)}."]
    all_notes = pd.Series([note for fit in printed.values() for note in fit.notes], dtype=str)
    for note in all_notes.unique():
        names = [name for name, fit in printed.items() if note in fit.notes]
        whose = "All published stocks" if len(names) == len(printed) > 1 else listed(names)
        notes.append(f"{whose}: {note}")
    return notes


def shared_error(parameter: str, shared_m: bool | None) -> str:
    """Who is taken to share the error in M."""
    whom = {
        None: "by the groups of each fit and the sexes of each paper, and not between stocks"
        " (for one species give --one-species)",
        True: "by all the stocks",
        False: "by none of the stocks",
    }[shared_m]
    return (
        f"{symbol(parameter)} leans on the prior for M, whose error is taken to be shared {whom}."
    )


NO_ORDER = "So there is no verdict on the order."


def not_ranked(stock: str, because: str) -> str:
    return f"{stock} is not ranked, because {because}."


def likeliest_highest(parameter: str, stock: str, probability: float, condition: str) -> str:
    name = symbol(parameter)
    if probability < 0.8:
        return (
            f"These data cannot tell which has the highest {name}. The likeliest is {stock}, with"
            f" probability {percent(probability)}. To see what data would narrow a stock's"
            " interval, run `shrimpbayes plan` on its fit."
        )
    return (
        f"{stock} is the likeliest to have the highest {name}, with probability"
        f" {percent(probability)}{condition}."
    )


def ordered_pairs(pairs: pd.DataFrame, condition: str) -> str:
    clear = int(((pairs["p_greater"] - 0.5).abs() >= ORDERED - 0.5).sum())
    return (
        f"{clear} of {len(pairs)} {'pair' if len(pairs) == 1 else 'pairs'} can be ordered with a"
        f" probability of 95% or more{condition if clear else ''}."
    )
