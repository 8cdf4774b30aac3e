"""What a fit says of the trend in catchability, and whether its verdict rests on that."""

import numpy as np

from shrimpbayes.biology.mortality import E_LIMIT
from shrimpbayes.biology.types import Array
from shrimpbayes.results.doubts import MOSTLY_PRIOR, movement
from shrimpbayes.results.intervals import interval, percent
from shrimpbayes.stock.spec.parts.fishing import creep

#: A verdict rests on the trend if the probability of overexploitation moves with it by this much.
_MATTERS = 0.25
_PRIOR_DRAWS = 4000


def trend_note(trend: Array) -> str:
    """A note on the `trend`, which is the yearly change in catchability as a share."""
    median, lower, upper = (100 * value for value in interval(trend.ravel(), 0.9))
    text = (
        f"Catchability changes by {median:+.1f}% a year"
        f" (90% interval {lower:+.1f} to {upper:+.1f})."
    ).replace("-", "−")
    scores = np.random.default_rng(0).normal(size=_PRIOR_DRAWS)
    prior = np.expm1(creep(scores))  # from the yearly change in log catchability to a share
    if movement(prior, trend.ravel())["kept"] > MOSTLY_PRIOR:
        text += (
            " The data can hardly tell that from a change in the stock, so it leans on the prior,"
            " by which fleets seldom get worse at fishing."
        )
    return text


def resting_on_trend(trend: Array, e: Array) -> list[str]:
    """A sentence if the probability that E is above 0.5 moves much with the trend."""
    thirds = np.array_split(e.ravel()[np.argsort(trend.ravel())] > E_LIMIT, 3)
    low, high = float(thirds[0].mean()), float(thirds[-1].mean())
    if abs(high - low) < _MATTERS:
        return []
    return [
        "The verdict rests on the trend in catchability: the probability that E is above 0.5 is"
        f" {percent(low)} in the third of the draws with the lowest trend, and {percent(high)} in"
        " the third with the highest. A survey would tell the trend."
    ]
