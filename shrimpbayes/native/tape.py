"""Reverse-mode derivatives of scalar arithmetic, in native code.

Numba has no automatic differentiation. The loops over cohorts and classes have adjoints of their
own, for speed; the few hundred steps of the priors are recorded here as they run, so that they can
be written as plain formulas.

A node is one value in that record. A tape is an array of floats, with a row of four for each node:
its first parent, its slope in that parent, its second parent, and its slope in that one. Nodes 1 to
n are the n inputs. Node 0 stands for every constant. It has no parents, so its row is the header:
the number of nodes so far, the most that the tape can hold, and the first node after the inputs.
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

#: The places of the header's three numbers.
_COUNT, _CAPACITY, _FIRST_STEP = range(3)
#: A node's row is four floats of eight bytes.
_ROW_BYTES = 32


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
def new_tape(inputs: int, steps: int) -> tuple[Array, Any]:
    """A tape with room for `steps`, and its address. Keep the array while nodes are made."""
    tape = np.empty(4 * (1 + inputs + steps))
    tape[_COUNT] = 1 + inputs
    tape[_CAPACITY] = 1 + inputs + steps
    tape[_FIRST_STEP] = 1 + inputs
    return tape, np.int64(tape.ctypes.data)


@strict
def _record(tape: int, value: float, a: int, by_a: float, b: int, by_b: float) -> Traced:
    head = numba.carray(_pointer(tape), 2)  # type: ignore[call-arg]
    place = int(head[_COUNT])
    if place >= head[_CAPACITY]:  # a full tape spoils the result, and leaves other memory alone
        return Node(np.nan, 0, tape)
    head[_COUNT] = place + 1
    row = numba.carray(_pointer(tape + _ROW_BYTES * place), 4)  # type: ignore[call-arg]
    row[0] = a
    row[1] = by_a
    row[2] = b
    row[3] = by_b
    return Node(value, place, tape)


@strict
def chain_rule(x: Traced, value: float, slope: float) -> Traced:
    """Record a function of `x`, given the function's value and its slope in `x`."""
    return _record(x.tape, value, x.place, slope, 0, 0.0)


@strict
def constant(value: float, tape: int) -> Traced:
    return Node(float(value), 0, tape)


@strict
def coordinate(x: Array, index: int, tape: int) -> Traced:
    """The node of the input `x[index]`."""
    return Node(x[index], index + 1, tape)


@strict
def put(stored: Array, index: int, x: Traced) -> None:
    """Keep a node in an array of two rows: values, and places."""
    stored[0, index] = x.value
    stored[1, index] = x.place


@strict
def get(stored: Array, index: int, tape: int) -> Traced:
    """The node that `put` stored at `index`."""
    return Node(stored[0, index], int(stored[1, index]), tape)


@strict
def sweep(tape: Array, total: Traced, stored: Array, d_stored: Array, gradient: Array) -> None:
    """Fill in the `gradient`, by the inputs, of `total` plus a function of the `stored` nodes.

    `d_stored` is that function's derivative by each node that `put` has stored.
    """
    d = np.zeros(int(tape[_COUNT]))
    d[total.place] = 1.0
    for i in range(len(d_stored)):
        d[int(stored[1, i])] += d_stored[i]
    for i in range(len(d) - 1, int(tape[_FIRST_STEP]) - 1, -1):
        d[int(tape[4 * i])] += d[i] * tape[4 * i + 1]
        d[int(tape[4 * i + 2])] += d[i] * tape[4 * i + 3]
    for i in range(len(gradient)):
        gradient[i] = d[i + 1]


@strict
def exp(x: Traced) -> Traced:
    value = math.exp(x.value)
    return chain_rule(x, value, value)


@strict
def log(x: Traced) -> Traced:
    return chain_rule(x, math.log(x.value), 1 / x.value)


@strict
def cos(x: Traced) -> Traced:
    return chain_rule(x, math.cos(x.value), -math.sin(x.value))


@strict
def sin(x: Traced) -> Traced:
    return chain_rule(x, math.sin(x.value), math.cos(x.value))


@strict
def arctan2(y: Traced, x: Traced) -> Traced:
    square = x.value**2 + y.value**2 + 1e-300
    angle = math.atan2(y.value, x.value)
    return _record(x.tape, angle, y.place, x.value / square, x.place, -y.value / square)


@strict
def log_normal_cdf(x: Traced) -> Traced:
    """The log of the standard normal distribution function."""
    cdf = 0.5 * math.erfc(-x.value / math.sqrt(2))
    return chain_rule(x, math.log(cdf), math.exp(-0.5 * x.value**2) / math.sqrt(2 * math.pi) / cdf)


def _is_node(kind: Any) -> bool:
    return isinstance(kind, types.BaseNamedTuple) and kind.instance_class is Node


def _overload_operator(operation: Any, in_place: Any, rule: Callable[[float, float], Any]) -> None:
    """Define an operator for nodes and numbers. `rule` gives its value and both slopes."""
    rule = strict(rule)

    def both(a: Any, b: Any) -> Any:
        value, by_a, by_b = rule(a.value, b.value)
        return _record(a.tape, value, a.place, by_a, b.place, by_b)

    def left(a: Any, b: Any) -> Any:
        value, by_a, _ = rule(a.value, float(b))
        return chain_rule(a, value, by_a)

    def right(a: Any, b: Any) -> Any:
        value, _, by_b = rule(float(a), b.value)
        return chain_rule(b, value, by_b)

    def choose(a: Any, b: Any) -> Any:
        forms = {(True, True): both, (True, False): left, (False, True): right}
        return forms.get((_is_node(a), _is_node(b)))

    for each in (operation, in_place):
        overload(each, jit_options=STRICT_MATH)(choose)


_overload_operator(operator.add, operator.iadd, lambda a, b: (a + b, 1.0, 1.0))
_overload_operator(operator.sub, operator.isub, lambda a, b: (a - b, 1.0, -1.0))
_overload_operator(operator.mul, operator.imul, lambda a, b: (a * b, b, a))
_overload_operator(operator.truediv, operator.itruediv, lambda a, b: (a / b, 1 / b, -a / b / b))


@overload(operator.pow, jit_options=STRICT_MATH)
def _power(a: Any, b: Any) -> Any:
    def to_a_number(a: Any, b: Any) -> Any:
        return chain_rule(a, a.value ** float(b), b * a.value ** (b - 1.0))

    return to_a_number if _is_node(a) and not _is_node(b) else None
