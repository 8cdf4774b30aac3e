"""Numba decorators whose compiled code is kept on disk between runs."""

from collections.abc import Callable
from typing import Any

import numba
from numba import types

from shrimpbayes.native.cache import cache_folder, compile_apart

# Every fast-math flag except those that assume no NaN or infinity: the sampler must see these.
_OPTIONS = {"fastmath": {"contract", "reassoc", "arcp", "nsz"}, "error_model": "numpy"}
EXACT = {"fastmath": False, "error_model": "numpy"}
_DOUBLES = types.CPointer(types.float64)
#: nutpie's calling convention: (size, position, gradient, log density, data) -> error code.
DENSITY = types.int64(types.uint64, _DOUBLES, _DOUBLES, _DOUBLES, _DOUBLES)
_EXPANSION = types.int64(types.uint64, types.uint64, _DOUBLES, _DOUBLES, _DOUBLES)


def _cached(decorator: Callable[..., Any]) -> Callable[..., Any]:
    def decorate(function: Callable[..., Any]) -> Any:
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


def entry(arguments: str) -> Callable[..., Any]:
    """A function that Python calls, with these types. It releases the GIL, so threads use all the
    cores.
    """

    def compiled(function: Callable[..., Any]) -> Any:
        options = {"cache": True, "nogil": True, "no_cfunc_wrapper": True, **_OPTIONS}
        dispatcher = numba.njit(**options)(function)
        dispatcher.compile(f"({arguments},)")
        return dispatcher

    return _cached(compiled)


#: A log density that nutpie calls.
density = _cached(numba.cfunc(DENSITY, cache=True, **_OPTIONS))
#: The function with which nutpie turns a position into a stored draw.
expansion = _cached(numba.cfunc(_EXPANSION, cache=True, **_OPTIONS))
#: A function that only compiled code calls.
helper: Callable[..., Any] = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)
#: A helper that makes no arrays, and so need not count references to its slices, which is slow.
#: It must call no function that returns an array.
in_place: Callable[..., Any] = numba.njit(
    no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False, **_OPTIONS
)
#: A helper for short arrays, without fast-math. LLVM picks the scalar or the vector form of a
#: loop by where such arrays happen to lie, and if the two round differently a seed means nothing.
exact: Callable[..., Any] = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **EXACT)
#: A short helper that inner loops call. Its sums keep their order, on which `vector_math` relies.
inlined: Callable[..., Any] = numba.njit(
    forceinline=True,
    no_cpython_wrapper=True,
    no_cfunc_wrapper=True,
    fastmath={"contract"},
    error_model="numpy",
)
