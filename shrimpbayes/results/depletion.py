"""Whether a stock's spawners have fallen far, which E and SPR cannot show."""

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.results.intervals import interval, rounded
from shrimpbayes.results.record import Record

#: Shrimp vary much from year to year, so the means of this many years are compared.
_YEARS = 3


def spawners_left(record: Record) -> Array | None:
    """The last years' spawners over the first years', if they have probably fallen by over half."""
    if not record.has("B_over_B40", record.groups[0]):
        return None
    spawners = record.values("B_over_B40", record.groups[0])
    if spawners.shape[1] < 2 * _YEARS:
        return None
    left = spawners[:, -_YEARS:].mean(axis=1) / spawners[:, :_YEARS].mean(axis=1)
    return left if np.mean(left < 0.5) >= 0.8 else None


def fall_in_words(record: Record, prob: float) -> list[str]:
    left = spawners_left(record)
    if left is None:
        return []
    return [
        f"The spawners of the last three years are {rounded(*interval(100 * left, prob))} percent"
        " of those of the first three. E and SPR are per recruit, and do not show a loss of"
        " recruits, whether from fishing or from other causes."
    ]
