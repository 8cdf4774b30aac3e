"""Warnings about a length at maturity."""

import numpy as np
import pandas as pd

from shrimpbayes.biology.types import Array
from shrimpbayes.results.doubts import Doubt
from shrimpbayes.wording import number


def _share_mature(cells: pd.DataFrame) -> float:
    return float(cells["mature"].sum() / cells["animals"].sum())


def ogive_doubts(cells: pd.DataFrame, middle: Array, unit: str) -> list[Doubt]:
    """Doubts if the smallest animals are not mostly immature, or the largest mostly mature."""
    by_length = cells.sort_values("length")
    below = by_length["animals"].cumsum() / by_length["animals"].sum()
    small = _share_mature(by_length[below.shift(fill_value=0) < 0.15])
    large = _share_mature(by_length[below > 0.85])
    if not small < 0.5 < large:
        text = (
            f"{small:.0%} of the smallest animals are mature and {large:.0%} of the largest, so the"
            f" length at maturity ({number(np.median(middle))} {unit}) lies outside what was seen."
            " Check which stages count as mature, and stage animals of other sizes."
        )
        return [Doubt(text, "the stages do not show a length at maturity")]
    if large < 0.8:
        text = (
            f"Only {large:.0%} of the largest animals are in the mature stages. If the rest are"
            " resting, the length at maturity is too high: use only the spawning season."
        )
        return [Doubt(text)]
    return []
