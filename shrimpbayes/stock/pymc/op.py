"""The native likelihood as a PyTensor Op."""

from typing import Any

import numba
import numpy as np
import pytensor.tensor as pt
from pytensor.gradient import DisconnectedType
from pytensor.graph.basic import Apply
from pytensor.graph.op import Op
from pytensor.link.numba.dispatch import numba_funcify

from shrimpbayes.stock.kernel.likelihood import evaluate


class LogLikelihood(Op):
    """From the kernel's parameters and packed data to the log likelihood and its gradient."""

    __props__ = ()

    def make_node(self, *inputs: Any) -> Any:
        return Apply(self, [pt.as_tensor_variable(x) for x in inputs], [pt.dscalar(), pt.dvector()])

    def perform(self, node: Any, inputs: Any, output_storage: Any) -> None:
        parts, gradient, *_ = evaluate(inputs[0].copy(), inputs[1].copy())
        output_storage[0][0] = np.asarray(parts.sum())
        output_storage[1][0] = gradient

    def pullback(self, inputs: Any, outputs: Any, cotangents: Any) -> Any:
        if not isinstance(cotangents[1].type, DisconnectedType):
            raise NotImplementedError("For second derivatives build the model with native=False.")
        return [cotangents[0] * outputs[1], DisconnectedType()()]

    L_op = pullback  # its name before PyTensor 3

    def connection_pattern(self, node: Any) -> list[list[bool]]:
        return [[True, True], [False, False]]


@numba_funcify.register(LogLikelihood)
def _to_numba(op: LogLikelihood, **kwargs: Any) -> Any:
    @numba.njit
    def call(parameters: Any, data: Any) -> Any:
        parts, gradient, _, _, _ = evaluate(parameters.copy(), data.copy())
        return np.asarray(parts.sum()), gradient

    return call
