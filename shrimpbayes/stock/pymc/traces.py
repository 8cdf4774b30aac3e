"""A model's quantities at each draw of a user's own run."""

from typing import Any

import numpy as np
import pytensor
from pytensor.graph.traversal import ancestors

from shrimpbayes.biology.types import Array
from shrimpbayes.errors import InputError
from shrimpbayes.stock.pymc.parameters import Tensor
from shrimpbayes.wording import listed


def evaluate_outputs(model: Any, outputs: list[Tensor], posterior: Any) -> list[Array]:
    """Each output by chain and draw."""
    used = set(ancestors(outputs))
    free = [variable for variable in model.free_RVs if variable in used]
    if missing := [variable.name for variable in free if variable.name not in posterior]:
        raise InputError(
            f"The trace has no draws of {listed(missing)}. Give the result of sampling this model,"
            " with all its variables."
        )
    drawn = [posterior[each.name].transpose("chain", "draw", ...).values for each in free]
    function = pytensor.function(free, outputs, on_unused_input="ignore")
    shape = drawn[0].shape[:2]
    rows = [function(*(values[place] for values in drawn)) for place in np.ndindex(shape)]
    return [np.reshape(column, (*shape, *column[0].shape)) for column in zip(*rows, strict=True)]
