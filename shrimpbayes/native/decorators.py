"""How a function is compiled with Numba. Each decorator states the rule that keeps it safe.

Native code checks no bounds, and a broken rule gives a crash or a wrong number, not an error.

| For a function that                           | Use           |
|-----------------------------------------------|---------------|
| Python calls                                  | `from_python` |
| loops over short arrays, or works on the tape | `strict`      |
| loops over long arrays, or makes arrays       | `fast`        |
| works in lanes                                | `in_place`    |
| is a few lines, called in an inner loop       | `inlined`     |

When in doubt use `strict`, which is the slowest and has no rule of its own. One rule holds for all:
a constant is compiled in, so it must stand in a file that `cache.py` watches.
"""

from collections.abc import Callable
from typing import Any

import numba
from numba import types

from shrimpbayes.native.cache import cache_folder, compile_apart

Function = Callable[..., Any]

#: The compiler may reorder sums and products. It may not assume that there is no NaN or infinity,
#: since the sampler must see those. Division by zero gives infinity, as in NumPy.
_FAST_MATH = {"fastmath": {"contract", "reassoc", "arcp", "nsz"}, "error_model": "numpy"}
STRICT_MATH = {"fastmath": False, "error_model": "numpy"}
#: A function with these options compiles sooner, but a call to it from Python would crash.
_NOT_FROM_PYTHON = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}

_DOUBLES = types.CPointer(types.float64)
#: nutpie's calling convention: (size, position, gradient, log density, data) -> error code.
DENSITY = types.int64(types.uint64, _DOUBLES, _DOUBLES, _DOUBLES, _DOUBLES)
_EXPANSION = types.int64(types.uint64, types.uint64, _DOUBLES, _DOUBLES, _DOUBLES)


def _cached(decorator: Function) -> Function:
    """The decorator, with its compiled code kept on disk between runs."""

    def decorate(function: Function) -> Any:
        if function.__module__.startswith("shrimpbayes."):
            compile_apart([function.__module__])
        # Numba reads the folder when it decorates, so other libraries' caches stay where they are.
        config: Any = numba.config
        previous = config.CACHE_DIR
        config.CACHE_DIR = str(cache_folder())
        try:
            return decorator(function)
        finally:
            config.CACHE_DIR = previous

    return decorate


def from_python(argument_types: str) -> Function:
    """For a function that Python calls. It releases the GIL, so threads use all the cores.

    Rule: check the lengths of its arrays in Python first, and pass exactly `argument_types`. Other
    types would be compiled in the user's process, whose rounding differs from that of cached code.
    """

    def compiled(function: Function) -> Any:
        options = {"cache": True, "nogil": True, "no_cfunc_wrapper": True, **_FAST_MATH}
        dispatcher = numba.njit(**options)(function)
        dispatcher.compile(f"({argument_types},)")
        return dispatcher

    return _cached(compiled)


def strict(function: Function) -> Any:
    """For a function that only native code calls. Its arithmetic is done in the order written."""
    return numba.njit(**_NOT_FROM_PYTHON, **STRICT_MATH)(function)


def fast(function: Function) -> Any:
    """As `strict`, but the compiler may reorder the arithmetic, and so work on vectors.

    Rule: do not use it for a loop that writes to one short array while it reads another. The
    compiler picks the scalar or the vector form of such a loop by where the arrays happen to lie.
    If the two forms round differently, a seed no longer gives the same draws.

    Even moving a statement may change the last digits, and with them every seeded draw.
    """
    return numba.njit(**_NOT_FROM_PYTHON, **_FAST_MATH)(function)


def in_place(function: Function) -> Any:
    """As `fast`, but it counts no references to arrays, which is slow for slices.

    Rule: it must make no array, and call no function that returns one. So it writes its results
    into arrays that its caller owns, and reads the data with `element`, `number` or
    `section_in_lanes`. Only such a function, or an `inlined` one inside it, may use `in_lanes`.
    """
    return numba.njit(_nrt=False, **_NOT_FROM_PYTHON, **_FAST_MATH)(function)


def inlined(function: Function) -> Any:
    """For a few lines that are copied into each caller, so that the caller's loop stays quick.

    Its sums keep their order, on which the series of `vector_math` rely. Rule: inside an `in_place`
    function, it must keep that function's rule too.
    """
    options = {"forceinline": True, "fastmath": {"contract"}, "error_model": "numpy"}
    return numba.njit(**_NOT_FROM_PYTHON, **options)(function)


#: For a log density that nutpie calls, with the arguments of `DENSITY`.
density = _cached(numba.cfunc(DENSITY, cache=True, **_FAST_MATH))
#: For the function with which nutpie turns a position into a stored draw.
expansion = _cached(numba.cfunc(_EXPANSION, cache=True, **_FAST_MATH))
