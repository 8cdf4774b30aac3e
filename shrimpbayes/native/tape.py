"""Reverse-mode derivatives of scalar arithmetic, in native code.

Numba has no automatic differentiation. The loops over cohorts and classes have adjoints of their
own, for speed; the few hundred steps of the priors are recorded here as they run, so that they can
be written as plain formulas.

A tape is an array of floats: the number of nodes, then each node's two parents and its slope in
each. Node 0 stands for every constant, and nodes 1 to n for the n inputs.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numba
import numpy as np
from numba import types
from numba.extending import intrinsic, overload

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import STRICT_MATH, strict


class Node(NamedTuple):
    """A value and its place on a tape. The tape is an address, which costs nothing to copy."""

    value: float
    place: int
    tape: int


#: A node as a type checker should see it: it takes part in arithmetic like a float.
Traced = Any


@intrinsic
def _pointer(typing_context: Any, address: Any) -> Any:
    doubles = types.CPointer(types.float64)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(doubles))

    return doubles(types.int64), generate


@strict
def new_tape(inputs: int, room: int) -> tuple[Array, Any]:
    """A tape for `room` steps, and its address. Keep the array for as long as nodes are made."""
    tape = np.empty(4 * (1 + inputs + room))
    tape[0] = 1 + inputs
    tape[1] = 1 + inputs + room
    tape[2] = 1 + inputs
    return tape, np.int64(tape.ctypes.data)


@strict
def _record(tape: int, value: float, a: int, by_a: float, b: int, by_b: float) -> Traced:
    head = numba.carray(_pointer(tape), 2)  # type: ignore[call-arg]
    place = int(head[0])
    if place >= head[1]:  # a full tape spoils the result, and leaves other memory alone
        return Node(np.nan, 0, tape)
    head[0] = place + 1
    row = numba.carray(_pointer(tape + 32 * place), 4)  # type: ignore[call-arg]
    row[0] = a
    row[1] = by_a
    row[2] = b
    row[3] = by_b
    return Node(value, place, tape)


@strict
def follow(x: Traced, value: float, slope: float) -> Traced:
    """A function of `x`, from its value and its slope."""
    return _record(x.tape, value, x.place, slope, 0, 0.0)


@strict
def constant(value: float, tape: int) -> Traced:
    return Node(float(value), 0, tape)


@strict
def coordinate(x: Array, index: int, tape: int) -> Traced:
    return Node(x[index], index + 1, tape)


@strict
def put(kept: Array, index: int, x: Traced) -> None:
    """Keep a node in an array of two rows: values, and places."""
    kept[0, index] = x.value
    kept[1, index] = x.place


@strict
def get(kept: Array, index: int, tape: int) -> Traced:
    return Node(kept[0, index], int(kept[1, index]), tape)


@strict
def sweep(tape: Array, total: Traced, kept: Array, d_kept: Array, gradient: Array) -> None:
    """The gradient of `total` plus that of a function of `kept`, whose own is `d_kept`."""
    d = np.zeros(int(tape[0]))
    d[total.place] = 1.0
    for i in range(len(d_kept)):
        d[int(kept[1, i])] += d_kept[i]
    for i in range(len(d) - 1, int(tape[2]) - 1, -1):
        d[int(tape[4 * i])] += d[i] * tape[4 * i + 1]
        d[int(tape[4 * i + 2])] += d[i] * tape[4 * i + 3]
    for i in range(len(gradient)):
        gradient[i] = d[i + 1]


@strict
def exp(x: Traced) -> Traced:
    value = math.exp(x.value)
    return follow(x, value, value)


@strict
def log(x: Traced) -> Traced:
    return follow(x, math.log(x.value), 1 / x.value)


@strict
def cos(x: Traced) -> Traced:
    return follow(x, math.cos(x.value), -math.sin(x.value))


@strict
def sin(x: Traced) -> Traced:
    return follow(x, math.sin(x.value), math.cos(x.value))


@strict
def arctan2(y: Traced, x: Traced) -> Traced:
    square = x.value**2 + y.value**2 + 1e-300
    angle = math.atan2(y.value, x.value)
    return _record(x.tape, angle, y.place, x.value / square, x.place, -y.value / square)


@strict
def log_normal_below(x: Traced) -> Traced:
    """The log of the standard normal distribution function."""
    below = 0.5 * math.erfc(-x.value / math.sqrt(2))
    return follow(x, math.log(below), math.exp(-0.5 * x.value**2) / math.sqrt(2 * math.pi) / below)


def _is_node(kind: Any) -> bool:
    return isinstance(kind, types.BaseNamedTuple) and kind.instance_class is Node


def _teach(operation: Any, in_place: Any, rule: Callable[[float, float], Any]) -> None:
    """Let nodes and numbers meet in an operation. `rule` gives its value and both slopes."""
    rule = strict(rule)

    def both(a: Any, b: Any) -> Any:
        value, by_a, by_b = rule(a.value, b.value)
        return _record(a.tape, value, a.place, by_a, b.place, by_b)

    def left(a: Any, b: Any) -> Any:
        value, by_a, _ = rule(a.value, float(b))
        return follow(a, value, by_a)

    def right(a: Any, b: Any) -> Any:
        value, _, by_b = rule(float(a), b.value)
        return follow(b, value, by_b)

    def choose(a: Any, b: Any) -> Any:
        forms = {(True, True): both, (True, False): left, (False, True): right}
        return forms.get((_is_node(a), _is_node(b)))

    for each in (operation, in_place):
        overload(each, jit_options=STRICT_MATH)(choose)


_teach(operator.add, operator.iadd, lambda a, b: (a + b, 1.0, 1.0))
_teach(operator.sub, operator.isub, lambda a, b: (a - b, 1.0, -1.0))
_teach(operator.mul, operator.imul, lambda a, b: (a * b, b, a))
_teach(operator.truediv, operator.itruediv, lambda a, b: (a / b, 1 / b, -a / b / b))


@overload(operator.pow, jit_options=STRICT_MATH)
def _power(a: Any, b: Any) -> Any:
    def to_a_number(a: Any, b: Any) -> Any:
        return follow(a, a.value ** float(b), b * a.value ** (b - 1.0))

    return to_a_number if _is_node(a) and not _is_node(b) else None
