"""What is said of the classical estimates."""

from typing import Any

import pandas as pd

from shrimpbayes.priors.natural_mortality import MortalityFormula
from shrimpbayes.wording import group_name, number

NEGATIVE_F = (
    "The classical F and E are below zero or missing: the catch curve's Z is under the formula's M,"
    " so one of the two is wrong, and neither F nor E means anything."
)


def spread_of_searches(searches: pd.DataFrame) -> str:
    def span(name: str) -> str:
        return " to ".join(dict.fromkeys(map(number, searches[name].agg(["min", "max"]))))

    return (
        f"this is the best curve of {len(searches)} searches, and there may be a better one. The"
        f" searches ended with Rn {span('Rn')}, L∞ {span('Linf')}, K {span('K')} and Z {span('Z')}."
        " Curves that score almost as well can differ far more than that."
    )


def notes_on(
    group: str,
    estimates: dict[Any, float],
    searches: pd.DataFrame,
    formula: MortalityFormula,
    k_range: tuple[float, float],
) -> list[str]:
    """Where one group's M comes from, how far its searches agree, and what is doubtful."""
    name = group_name(group)
    low, high = k_range
    notes = [f"M is by {formula.classical_source}.", f"{name}: {spread_of_searches(searches)}"]
    if min(estimates["K"] - low, high - estimates["K"]) < 0.03 * (high - low):
        notes.append(f"{name}: K lies at the edge of the range searched; widen --k-range.")
    if not estimates["F"] >= 0:
        notes.append(f"{name}: {NEGATIVE_F}")
    return notes
