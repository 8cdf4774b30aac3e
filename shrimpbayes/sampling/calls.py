"""Native loops around any log density that follows nutpie's calling convention.

The density arrives as an address, so these compile once and serve every model.
"""

import math
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from shrimpbayes.biology.types import Array
from shrimpbayes.native.decorators import density, expansion, fast, from_python

_MEMORY = 20
#: The distance between the control points of a ridge.
RIDGE_SPACING = 0.4


@intrinsic
def _call(
    typing_context: Any, address: Any, size: Any, x: Any, slope: Any, value: Any, data: Any
) -> Any:
    """Call the compiled density at `address`. The pointers are passed as integers."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word = ir.IntType(64)
        doubles = ir.DoubleType().as_pointer()
        kind = ir.FunctionType(word, [word, *[doubles] * 4])
        pointers = [builder.inttoptr(argument, doubles) for argument in arguments[2:]]
        function = builder.inttoptr(arguments[0], kind.as_pointer())
        return builder.call(function, [arguments[1], *pointers])

    return types.int64(*[types.int64] * 6), generate


@fast
def _evaluate(address: int, data: int, x: Array, gradient: Array) -> float:
    """The log density at `x`, or −∞ where it fails. Its gradient is written to `gradient`."""
    value = np.empty(1)
    pointers = np.int64(x.ctypes.data), np.int64(gradient.ctypes.data), np.int64(value.ctypes.data)
    failed = _call(address, len(x), pointers[0], pointers[1], pointers[2], data)  # type: ignore[call-arg, arg-type]
    return -np.inf if failed else value[0]


@fast
def _dot(a: Array, b: Array) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@fast
def _add(target: Array, base: Array, factor: float, step: Array) -> None:
    for i in range(len(target)):
        target[i] = base[i] + factor * step[i]


@fast
def _accumulate(target: Array, factor: float, step: Array) -> None:
    for i in range(len(target)):
        target[i] += factor * step[i]


@from_python("i8, i8, f8[:, ::1]")
def evaluate(address: int, data: int, points: Array) -> tuple[Array, Array]:
    """The log density and its gradient at each point; −∞ where it cannot be computed."""
    values = np.empty(len(points))
    gradients = np.empty(points.shape)
    for i in range(len(points)):
        values[i] = _evaluate(address, data, points[i], gradients[i])
    return values, gradients


@from_python("i8, i8, f8[::1], i8, i8[::1]")
def maximise(address: int, data: int, x: Array, iterations: int, stop: Array) -> float:
    """Move `x` to a local maximum by L-BFGS, and return the log density there.

    Another thread ends the search by setting `stop[0]`.

    SciPy's L-BFGS holds the GIL and takes longer over each step than the density does.
    """
    size = len(x)
    steps = np.zeros((_MEMORY, size))
    gradient_changes = np.zeros((_MEMORY, size))
    weights = np.zeros(_MEMORY)
    factors = np.zeros(_MEMORY)
    work = np.zeros((5, size))
    gradient = work[0]
    trial = work[1]
    trial_gradient = work[2]
    direction = work[3]
    zero = work[4]
    value = _evaluate(address, data, x, gradient)
    stored = 0
    stalled = 0
    scale = 0.1 / (1 + math.sqrt(_dot(gradient, gradient)))
    for _ in range(iterations if value > -np.inf else 0):
        _add(direction, zero, 1.0, gradient)
        for age in range(stored - 1, max(stored - _MEMORY, 0) - 1, -1):
            i = age % _MEMORY
            factors[i] = weights[i] * _dot(steps[i], direction)
            _accumulate(direction, -factors[i], gradient_changes[i])
        _add(direction, zero, scale, direction)
        for age in range(max(stored - _MEMORY, 0), stored):
            i = age % _MEMORY
            _accumulate(
                direction, factors[i] - weights[i] * _dot(gradient_changes[i], direction), steps[i]
            )

        length = min(1.0, 1.5 / math.sqrt(_dot(direction, direction) + 1e-300))
        least_gain = 1e-4 * _dot(gradient, direction)
        reached = -np.inf
        for _ in range(25):
            _add(trial, x, length, direction)
            reached = _evaluate(address, data, trial, trial_gradient)
            if reached >= value + length * least_gain:
                break
            length *= 0.4
        if not reached > value:
            break
        _add(gradient, gradient, -1.0, trial_gradient)
        curvature = length * _dot(direction, gradient)
        if curvature > 1e-12:
            i = stored % _MEMORY
            _add(steps[i], zero, length, direction)
            _add(gradient_changes[i], zero, 1.0, gradient)
            weights[i] = 1 / curvature
            scale = curvature / _dot(gradient, gradient)
            stored += 1
        else:
            scale *= 2
        _add(x, zero, 1.0, trial)
        _add(gradient, zero, 1.0, trial_gradient)
        stalled = stalled + 1 if reached - value < 2e-4 else 0
        value = reached
        if stalled == 8 or stop[0]:
            break
    return value


@density
def whitened(size: int, position: Any, slope: Any, value: Any, packed: Any) -> int:
    """Another log density at centre + position · axes, within a region's soft boundaries.

    `packed` holds the addresses of that density and of its data (as integers), the centre, the
    axes, the number of boundaries, and the boundaries of a `regions.Region`.
    """
    n = np.int64(size)
    boundaries = int(packed[2 + n + n * n])
    data = numba.carray(packed, 3 + n + n * n + boundaries * (n + 1))
    addresses = numba.carray(packed, 2).view(np.int64)
    x = data[2 : 2 + n].copy()
    gradient = np.empty(n)
    for i in range(n):
        _accumulate(x, position[i], data[2 + n + i * n :])
    value[0] = _evaluate(addresses[0], addresses[1], x, gradient)
    for i in range(boundaries):
        boundary = data[3 + n + n * n + i * (n + 1) :]
        depth = _dot(x, boundary) + boundary[n]
        value[0] += min(depth, 0.0) - math.log1p(math.exp(-abs(depth)))
        _accumulate(gradient, 1 / (1 + math.exp(min(depth, 700.0))), boundary)
    for i in range(n):
        slope[i] = _dot(gradient, data[2 + n + i * n :])
    return 0 if value[0] > -np.inf else 1  # a positive code tells nutpie to step back


@expansion
def unwhitened(size: int, expanded: int, position: Any, out: Any, packed: Any) -> int:
    """The draw that nutpie stores: the point at which `whitened` calls its density."""
    n = np.int64(size)
    data = numba.carray(packed, 2 + n + n * n)
    x = numba.carray(out, n)
    for i in range(n):
        x[i] = data[2 + i]
    for i in range(n):
        _accumulate(x, position[i], data[2 + n + i * n :])
    return 0


@fast
def _along_ridge(z: Array, data: Array, x: Array, heading: Array) -> None:
    """Write to `x` the point that `z` stands for, and to `heading` its slope along the ridge.

    The last entry of `heading` is the second derivative of the ridge's coordinate. The ridge is a
    quadratic B-spline, which runs on straight past its ends.
    """
    head = data[:4].view(np.int64)
    n = len(z)
    place = z[head[2]] / RIDGE_SPACING + (head[3] - 1) / 2
    inside = place if place > 0.5 else 0.5  # written so that NaN gives a valid index
    inside = min(inside, head[3] - 1.501)
    middle = int(inside + 0.5)
    u = inside - middle
    points = data[4 + (middle - 1) * n :]
    for i in range(n):
        a = points[i]
        b = points[n + i]
        c = points[2 * n + i]
        slope = (c - a) / 2 + u * (a + c - 2 * b)
        x[i] = (a * (0.5 - u) ** 2 + c * (0.5 + u) ** 2) / 2 + b * (0.75 - u * u)
        x[i] += slope * (place - inside) + (0.0 if i == head[2] else z[i])
        heading[i] = slope / RIDGE_SPACING
    k = head[2]
    bend = points[k] + points[2 * n + k] - 2 * points[n + k]
    heading[n] = bend / RIDGE_SPACING**2 if place == inside else 0.0


@density
def bent(size: int, position: Any, slope: Any, value: Any, packed: Any) -> int:
    """Another density in the coordinates of `ridge.straighten_ridge`.

    `packed` holds its address, its data's, the ridge's coordinate and the number of its control
    points (as integers), and then those points.
    """
    n = np.int64(size)
    head = numba.carray(packed, 4).view(np.int64)
    x = np.empty(n)
    heading = np.empty(n + 1)
    gradient = numba.carray(slope, n)
    _along_ridge(numba.carray(position, n), numba.carray(packed, 4 + head[3] * n), x, heading)
    value[0] = _evaluate(head[0], head[1], x, gradient) + math.log(heading[head[2]])
    gradient[head[2]] = _dot(gradient, heading) + heading[n] / heading[head[2]]
    return 0 if value[0] > -np.inf else 1


@from_python("f8[:, ::1], f8[::1]")
def unbend(points: Array, data: Array) -> Array:
    """The points at which `bent` calls its density."""
    restored = np.empty(points.shape)
    heading = np.empty(points.shape[1] + 1)
    for i in range(len(points)):
        _along_ridge(points[i], data, restored[i], heading)
    return restored
