"""Tables of numbers as text for people."""

import numpy as np
import pandas as pd

from shrimpbayes.results.cells import Cell, decimal_cell, significant_cell
from shrimpbayes.results.intervals import percent, rounded
from shrimpbayes.results.quantities import QUANTITIES, symbol


def readable_cell(value: object) -> Cell:
    """A number to three figures, or whole from 100 upwards; and anything else as its text."""
    if not isinstance(value, float):
        return str(value)
    if np.isnan(value):
        return ""
    return decimal_cell(value, 0, ",") if abs(value) >= 100 else significant_cell(value)


def _heading(name: object) -> str:
    if name in QUANTITIES:
        return symbol(str(name))
    return str(name).replace("p_", "P ").replace("_", " ")


def readable(table: pd.DataFrame) -> pd.DataFrame:
    """The table as text, with numbers to three figures or whole, and intervals as one column."""
    if {"median", "lower", "upper", "prob"} <= set(table):
        intervals = list(map(rounded, table["median"], table["lower"], table["upper"]))
        table = table.assign(median=intervals).drop(columns=["lower", "upper", "prob"])
        table = table.rename(columns={"median": "median (interval)"})
    probabilities = {
        name: table[name].map(percent, na_action="ignore")
        for name in map(str, table)
        if name.startswith(("p_", "rank_")) and name != "p_value"
    }
    texts = table.assign(**probabilities).map(lambda value: str(readable_cell(value)))
    return texts.rename(columns=_heading)
