"""The model's variables, by the numbers that the parts' declarations gave."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pytensor.tensor as pt

from shrimpbayes.stock.spec.declarations import SCALARS, VECTORS

#: A PyTensor variable, or a number or array in its place.
Tensor = Any


@dataclass(frozen=True)
class Parameters:
    """`p[LINF]` is L∞, and `p.vectors[WAVES]` the harmonics of recruitment."""

    scalars: list[Tensor]
    vectors: list[Tensor]

    @classmethod
    def switched_off(cls) -> "Parameters":
        return cls([scalar.off for scalar in SCALARS], [np.empty(0) for _ in VECTORS])

    def __getitem__(self, scalar: int) -> Tensor:
        return self.scalars[scalar]

    def __setitem__(self, scalar: int, value: Tensor) -> None:
        self.scalars[scalar] = value

    def copy(self) -> "Parameters":
        return Parameters(list(self.scalars), list(self.vectors))

    def flat(self, width: int) -> Tensor:
        """One fleet's parameters as one vector, in the order in which the kernel takes them."""
        order = sorted(range(len(VECTORS)), key=lambda which: VECTORS[which].of_fleet)
        values = [
            pt.stack(self.scalars),
            *(self.vectors[which] for which in order),
            np.zeros(width),
        ]
        return pt.concatenate(values)[:width]
