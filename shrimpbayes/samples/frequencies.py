"""The length frequencies of one group of animals, and their preparation for a likelihood."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from shrimpbayes.biology.types import Array
from shrimpbayes.biology.units import decimal_years

#: Hauls this close in time are one sample: they share their ground, and growth between is slight.
POOLING_DAYS = 10
MOST_CLASSES = 50
#: An empty class is surely missing if it should hold this many animals, and it matters if they are
#: also this share.
_SURELY_SEEN = 10
_WORTH_SEEING = 0.003


@dataclass(frozen=True, eq=False)
class Frequencies:
    """Counts by date (rows) and length class (columns).

    With `plus_group` the last class holds all larger animals, and its upper edge is nominal.
    """

    dates: Array
    edges: Array
    counts: Array
    plus_group: bool = False
    #: Each date's effective number of hauls, given their unequal sizes. None means one each.
    hauls: Array | None = None
    #: Where the sexes are fitted together, the females and the males among `counts`.
    sexed: Array | None = None
    #: Whether some counts looked raised to the catch, and were scaled down.
    raised: bool = False

    @property
    def effective_hauls(self) -> Array:
        return np.ones(len(self.dates)) if self.hauls is None else self.hauls

    @property
    def times(self) -> Array:
        return decimal_years(self.dates)

    @property
    def middles(self) -> Array:
        return (self.edges[1:] + self.edges[:-1]) / 2

    def _changed(self, change: Callable[[Array], Array], **fields: Any) -> "Frequencies":
        """A copy with `change` made to the last two axes of both `counts` and `sexed`."""
        sexed = None if self.sexed is None else change(self.sexed)
        return replace(self, counts=change(self.counts), sexed=sexed, **fields)

    def of_sex(self, index: int) -> "Frequencies":
        """The females (0), the males (1) or the unsexed (2) alone."""
        assert self.sexed is not None
        counts = [*self.sexed, self.counts - self.sexed.sum(axis=0)][index]
        return replace(self, counts=counts, sexed=None)

    def quantile(self, share: float) -> float:
        below = np.append(0, self.counts.sum(axis=0).cumsum())
        return float(np.interp(share * below[-1], below, self.edges))

    def spans_the_seasons(self) -> bool:
        """Whether every quarter of the year was sampled in three years or more."""
        quarters = np.unique(self.dates.astype("datetime64[M]").astype(int) // 3)
        return bool(np.bincount(quarters % 4, minlength=4).min() >= 3)

    def without_empty_dates(self) -> "Frequencies":
        filled = self.counts.sum(axis=1) > 0
        dates = self.dates[filled]
        hauls = self.effective_hauls[filled]
        return self._changed(lambda counts: counts[..., filled, :], dates=dates, hauls=hauls)

    def emptied(self, sample: int) -> "Frequencies":
        """A copy with no animals in one sample."""
        return self._changed(
            lambda counts: counts * (np.arange(len(self.dates)) != sample)[:, None]
        )

    def between(self, low: float, high: float) -> "Frequencies":
        """The whole classes that lie from `low` to `high`."""
        slack = 0.05 * np.diff(self.edges)
        inside = np.flatnonzero((self.edges[:-1] >= low - slack) & (self.edges[1:] <= high + slack))
        return self._classes(inside[0], inside[-1] + 1) if len(inside) else self._classes(0, 0)

    def trimmed(self) -> "Frequencies":
        """A copy without the empty classes at either end."""
        filled = np.flatnonzero(self.counts.sum(axis=0))
        return self._classes(filled[0], filled[-1] + 1)

    def _classes(self, start: int, stop: int) -> "Frequencies":
        plus_group = self.plus_group and stop == self.counts.shape[1]
        edges = self.edges[start : stop + 1]
        return self._changed(lambda c: c[..., start:stop], edges=edges, plus_group=plus_group)

    def coarsened(self, most: int = MOST_CLASSES) -> "Frequencies":
        """A copy with neighbouring classes joined until there are at most `most`."""
        size = self.counts.shape[1]
        starts = np.arange(0, size, -(-size // most))
        edges = np.append(self.edges[starts], self.edges[-1])
        return self._changed(lambda counts: np.add.reduceat(counts, starts, axis=-1), edges=edges)

    def padded(self) -> "Frequencies":
        """A copy with empty classes at both ends, since it is informative that they are empty."""
        reach = 0.15 * self.edges[-1]
        widths = np.maximum(np.diff(self.edges)[[0, -1]], reach / 5)
        below = self.edges[0] - widths[0] * np.arange(np.ceil(reach / widths[0]), 0, -1)
        below = below[below >= 0]
        extra = 0 if self.plus_group else np.ceil(reach / widths[1])
        above = self.edges[-1] + widths[1] * np.arange(1, extra + 1)
        return self._changed(
            lambda counts: np.pad(
                counts, [*[(0, 0)] * (counts.ndim - 1), (len(below), len(above))]
            ),
            edges=np.concatenate([below, self.edges, above]),
        )

    def pooled(self, days: int = POOLING_DAYS) -> "Frequencies":
        """Dates within `days` of one another joined, at the mean date of their animals."""
        day = self.dates.astype("datetime64[D]").astype(int)
        starts = [0]
        for index in range(1, len(day)):
            if day[index] - day[starts[-1]] >= days:
                starts.append(index)
        totals = self.counts.sum(axis=1)
        mean = np.add.reduceat(day * totals, starts) / np.add.reduceat(totals, starts)
        dates = np.round(mean).astype(int).astype("datetime64[D]")
        squares = np.add.reduceat(totals**2 / self.effective_hauls, starts)
        return self._changed(
            lambda counts: np.add.reduceat(counts, starts, axis=-2),
            dates=dates,
            hauls=np.add.reduceat(totals, starts) ** 2 / squares,
        )

    def abrupt_ends(self) -> tuple[float | None, float | None]:
        """The lengths below and above which animals seem to have been left out, if any.

        A natural tail thins to a lone animal. An end is abrupt if the empty class beyond it should
        have held many, even had the tail begun to fall twice as steeply.
        """
        totals = self.counts.sum(axis=0)
        first, last = np.flatnonzero(totals)[[0, -1]]

        def abrupt(end: int, outwards: int) -> bool:
            if first == last or not 0 <= end + outwards < len(totals):
                return False
            fall = min(totals[end] / max(totals[end - outwards], 1), 1)
            return bool(totals[end] * fall**2 >= max(_SURELY_SEEN, _WORTH_SEEING * totals.sum()))

        return (
            float(self.edges[first]) if abrupt(first, -1) else None,
            float(self.edges[last + 1]) if abrupt(last, 1) else None,
        )

    def raising_factors(self) -> Array:
        """What each date's counts seem to have been multiplied by; ones for animals measured.

        A real sample nearly always has a lone animal in one of its tails, so the smallest count
        of a raised sample is about one animal. Where it was really two or three, the sample is
        taken for smaller than it was, which widens intervals and so is the safe mistake.

        Whole counts may all be even, or all large, by chance. So one such sample among plain ones
        is taken as raised only if chance could not have made it.
        """
        smallest = np.where(self.counts > 0, self.counts, np.inf).min(axis=1)
        whole = np.isclose(self.counts, np.round(self.counts), rtol=0, atol=1e-6).all(axis=1)
        divisor = np.gcd.reduce(np.round(self.counts).astype(np.int64), axis=1)
        spread_out = (self.counts > 0).sum(axis=1) >= 6
        suspect = ~whole | (spread_out & ((divisor > 1) | (smallest >= 8)))
        certain = ~whole | (spread_out & ((divisor >= 5) | (smallest >= 30)))
        raised = certain | (suspect.mean() >= 0.5)
        return np.where(raised, np.maximum(smallest, 1), 1.0)

    def as_animals(self, factors: Array) -> "Frequencies":
        """Counts divided by `factors` and rounded so that each date keeps its total."""

        def rounded(counts: Array) -> Array:
            running = np.floor(np.cumsum(counts / factors[:, None], axis=-1) + 0.5)
            return np.diff(running, axis=-1, prepend=0)

        if self.sexed is None:
            return self._changed(rounded).without_empty_dates()
        sexed = rounded(self.sexed)
        unsexed = rounded(np.maximum(self.of_sex(2).counts, 0))
        return replace(self, counts=sexed.sum(axis=0) + unsexed, sexed=sexed).without_empty_dates()
