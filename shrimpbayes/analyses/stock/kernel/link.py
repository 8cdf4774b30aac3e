"""The density's call of the likelihood, by address, so that the two can compile side by side."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from shrimpbayes.biology.types import Array

_ROW, _TABLE = types.float64[::1], types.float64[:, ::1]
#: That of `likelihood.evaluate`.
SIGNATURE = types.Tuple((_ROW, _ROW, types.List(types.float64[:, :, ::1]), _TABLE, _TABLE))(
    _ROW, _ROW
)


def with_likelihood(whole: Array) -> Array:
    """The data of `density.log_density`: the likelihood's address, and then `whole`."""
    from shrimpbayes.analyses.stock.kernel.likelihood import evaluate

    compiled = evaluate.overloads[SIGNATURE.args]
    assert compiled.signature == SIGNATURE
    address = compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)
    return np.append(np.array([address], dtype=np.int64).view(float), whole)


def _evaluate_at(context: Any, address: Any, parameters: Any, whole: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        calling, kinds = context.call_conv, (SIGNATURE.return_type, SIGNATURE.args)
        function = builder.inttoptr(values[0], calling.get_function_type(*kinds).as_pointer())
        status, result = calling.call_function(builder, function, *kinds, values[1:])
        with builder.if_then(status.is_error, likely=False):
            calling.return_status_propagate(builder, status)
        return result

    return SIGNATURE.return_type(types.int64, *SIGNATURE.args), generate


#: `likelihood.evaluate`, with its address as a first argument.
evaluate_at: Any = intrinsic(_evaluate_at)
