"""A user's own natural mortality or recruitment, in place of the built-in component."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pytensor.tensor as pt

from shrimpbayes.biology.mortality import LENGTH_SHARES
from shrimpbayes.errors import InputError
from shrimpbayes.stock.pymc.parameters import Parameters, Tensor
from shrimpbayes.stock.pymc.recruitment import log_recruitment
from shrimpbayes.stock.spec.design import Design
from shrimpbayes.stock.spec.parts.growth import LINF
from shrimpbayes.stock.spec.parts.mortality import LOG_M_SHARE


@dataclass(frozen=True)
class CustomComponents:
    """A user's functions. Each is called once, so it may declare PyMC variables."""

    natural_mortality: Callable[[Tensor], Tensor] | None = None
    recruitment: Callable[[np.ndarray, Tensor], Tensor] | None = None

    @property
    def names(self) -> list[str]:
        return [name for name, function in vars(self).items() if function]

    def m_tables(self, design: Design, sexes: list[Parameters]) -> list[Tensor]:
        """For each sex, the factor on M at `LENGTH_SHARES`; or None, for the built-in one."""
        if not self.natural_mortality:
            return [None] * len(sexes)
        shares = np.maximum(LENGTH_SHARES, LENGTH_SHARES[1])  # none is asked of length zero
        # M's reference length goes last, since the user's function is called only once.
        reference_share = pt.exp(sexes[0][LOG_M_SHARE])
        shares = pt.concatenate([shares, reference_share[None]])
        lengths = pt.concatenate([p[LINF] * shares for p in sexes])
        rates = _vector(self.natural_mortality(lengths), "natural_mortality", "length")
        rates = rates.reshape((len(sexes), -1))
        # Each rate over the last, which is the rate at the reference length.
        return [rates[sex, :-1] / rates[sex, -1] for sex in range(len(sexes))]

    def added_recruits(self, design: Design, first: Parameters) -> Tensor:
        """What the user's function adds to the first sex's log recruits, and so to both."""
        if not self.recruitment:
            return pt.zeros(len(design.time.arrivals))
        built_in = log_recruitment(design, first)
        users = self.recruitment(design.time.origin + design.time.arrivals, built_in)
        return _vector(users, "recruitment", "cohort") - built_in


def _vector(values: Tensor, function: str, of: str) -> Tensor:
    if np.ndim(values) != 1:
        raise InputError(f"The function given as {function}= must return a value for each {of}.")
    return pt.as_tensor(values)


def interpolated(table: Tensor, share: Tensor) -> Tensor:
    """`biology.mortality.at_length`, for one draw."""
    place = pt.clip(share, 0, 1 - 1e-9) * (len(LENGTH_SHARES) - 1)
    index = pt.floor(place).astype("int64")
    return table[index] + (place - index) * (table[index + 1] - table[index])
