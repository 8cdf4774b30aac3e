"""The share of the animals of each length that is mature."""

from shrimpbayes.biology.selectivity import logistic
from shrimpbayes.biology.types import Number

#: Animals mature over this share of their L∞, from a quarter of them to three quarters.
MATURING = 0.1


def share_mature(length: Number, length_at_maturity: Number, linf: Number = 1) -> Number:
    """The ogive of spawning and of mating. Leave out `linf` where lengths are shares of L∞."""
    return logistic(length, length_at_maturity, MATURING * linf)
