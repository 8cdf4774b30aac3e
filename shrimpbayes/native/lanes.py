"""Arithmetic on `WIDTH` numbers at once, which is what the processor does fastest.

LLVM vectorises long loops by itself, but the model's are short, and their set-up then costs more
than their work. `Lanes` take part in arithmetic like a float. `in_lanes(array, *index)` reads and
writes an array a batch of `WIDTH` at a time, from that element on along its last axis.

Such a view checks no bounds and does not keep its array alive, so make it only in an `in_place`
function, whose arrays belong to its caller.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

#: The numbers in a batch: two of the usual processor's vectors, so that the processor works on one
#: vector while it waits for the other.
WIDTH = 8
#: A batch of numbers, and a view of an array in batches, as a type checker should see them.
Lanes = Any
View = Any

_DOUBLE = ir.DoubleType()
_WORD = ir.IntType(64)
_LANE = ir.IntType(32)
_VECTOR = ir.VectorType(_DOUBLE, WIDTH)


class _LanesType(types.Type):  # type: ignore[misc]
    pass


class _ViewType(types.Type):  # type: ignore[misc]
    pass


_LANES = _LanesType("Lanes")
_VIEW = _ViewType("View")
for _kind, _held in ((_LanesType, _VECTOR), (_ViewType, _VECTOR.as_pointer())):
    register_model(_kind)(
        lambda manager, kind, held=_held: models.PrimitiveModel(manager, kind, held)
    )


def _shuffle(builder: Any, a: Any, b: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(_LANE, len(lanes)), lanes))


def _cast(context: Any, builder: Any, value: Any, given: Any, wanted: Any) -> Any:
    if given == _LANES:
        return value
    value = context.cast(builder, value, given, types.float64)
    if wanted != _LANES:
        return value
    one = builder.insert_element(ir.Constant(_VECTOR, ir.Undefined), value, _LANE(0))
    return _shuffle(builder, one, one, [0] * WIDTH)


def _by_lane(rule: Callable[..., Any], given: tuple[Any, ...]) -> tuple[Any, Any]:
    """The signature and code of a rule on floats, which gives lanes if any argument is."""
    wanted = _LANES if _LANES in given else types.float64

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return rule(builder, *(_cast(context, builder, *pair, wanted) for pair in pairs))

    return wanted(*map(types.unliteral, given)), generate


def _teach(instruction: str, *operations: Any) -> None:
    def rule(builder: Any, a: Any, b: Any) -> Any:
        return getattr(builder, instruction)(a, b, flags=["contract"])

    for operation in operations:
        type_callable(operation)(lambda _: lambda a, b: _LANES if _LANES in (a, b) else None)
        for pair in (
            (_LanesType, _LanesType),
            (_LanesType, types.Number),
            (types.Number, _LanesType),
        ):
            lower_builtin(operation, *pair)(_by_lane(rule, (_LANES,))[1])


_teach("fadd", operator.add, operator.iadd)
_teach("fsub", operator.sub, operator.isub)
_teach("fmul", operator.mul, operator.imul)
_teach("fdiv", operator.truediv, operator.itruediv)


def _llvm(name: str) -> Any:
    def rule(builder: Any, x: Any) -> Any:
        full = f"llvm.{name}.f64" if x.type == _DOUBLE else f"llvm.{name}.v{WIDTH}f64"
        kind = ir.FunctionType(x.type, [x.type])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, full), [x])

    return intrinsic(lambda context, x: _by_lane(rule, (x,)))


magnitude, nearest, floor = map(_llvm, ("fabs", "rint", "floor"))


def _if_less(context: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    def rule(builder: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", a, b), then, otherwise)

    return _by_lane(rule, (a, b, then, otherwise))


def _bits(builder: Any, x: Any) -> Any:
    return builder.bitcast(x, _WORD if x.type == _DOUBLE else ir.VectorType(_WORD, WIDTH))


def _constant(like: Any, value: float) -> Any:
    return ir.Constant(
        like.type, [value] * WIDTH if isinstance(like.type, ir.VectorType) else value
    )


def _two_to(context: Any, power: Any) -> Any:
    def rule(builder: Any, power: Any) -> Any:
        # Added to 2^52, a whole number stands in the lowest bits.
        bits = _bits(builder, builder.fadd(power, _constant(power, 2.0**52 + 1023)))
        return builder.bitcast(builder.shl(bits, _constant(bits, 52)), power.type)

    return _by_lane(rule, (power,))


def _exponent(context: Any, x: Any) -> Any:
    def rule(builder: Any, x: Any) -> Any:
        bits = _bits(builder, x)
        bits = builder.or_(builder.lshr(bits, _constant(bits, 52)), _constant(bits, 0x433 << 52))
        return builder.fsub(builder.bitcast(bits, x.type), _constant(x, 2.0**52 + 1023))

    return _by_lane(rule, (x,))


def _every(context: Any, x: Any) -> Any:
    return _LANES(types.float64), _by_lane(lambda builder, x: x, (_LANES,))[1]


def _sum_of(context: Any, x: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        x = values[0]
        while (half := x.type.count // 2) > 0:
            low, high = (_shuffle(builder, x, x, list(range(i, i + half))) for i in (0, half))
            x = builder.fadd(low, high)
        return builder.extract_element(x, _LANE(0))

    return types.float64(_LANES), generate


#: `if_less(a, b, then, otherwise)`; 2 to a whole power; and the whole part of log2 of a positive x.
if_less: Any = intrinsic(_if_less)
two_to: Any = intrinsic(_two_to)
exponent: Any = intrinsic(_exponent)
#: One number in every lane, and the sum of the lanes.
every: Any = intrinsic(_every)
sum_of: Any = intrinsic(_sum_of)


def _view(context: Any, array: Any, *index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        whole = context.make_array(array)(context, builder, values[0])
        places = cgutils.unpack_tuple(builder, values[1])
        places += [_WORD(0)] * (array.ndim - len(places))
        first = cgutils.get_item_pointer(context, builder, array, whole, places)
        return builder.bitcast(first, _VECTOR.as_pointer())

    if array.layout != "C" or array.dtype != types.float64:
        return None
    return _VIEW(array, types.StarArgTuple.from_types([types.int64] * len(index))), generate


in_lanes: Any = intrinsic(_view)

type_callable(operator.getitem)(lambda _: lambda view, i: _LANES if view == _VIEW else None)
type_callable(operator.setitem)(lambda _: lambda view, i, x: types.none if view == _VIEW else None)


@lower_builtin(operator.getitem, _ViewType, types.Integer)
def _read(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(builder.gep(values[0], [values[1]]), align=8)


@lower_builtin(operator.setitem, _ViewType, types.Integer, types.Any)
def _write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    x = _cast(context, builder, values[2], signature.args[2], _LANES)
    builder.store(x, builder.gep(values[0], [values[1]]), align=8)
    return context.get_dummy_value()


def _transposed(builder: Any, rows: list[Any]) -> list[Any]:
    """Of four vectors, in each square of four lanes."""

    def mixed(a: Any, b: Any, picks: list[int]) -> Any:
        return _shuffle(builder, a, b, [pick + at for at in range(0, WIDTH, 4) for pick in picks])

    upper, lower = (
        [mixed(a, b, [i, i + WIDTH, i + 2, i + 2 + WIDTH]) for i in range(2)]
        for a, b in (rows[:2], rows[2:])
    )
    return [
        mixed(upper[i], lower[i], [j, j + 1, j + WIDTH, j + 1 + WIDTH])
        for j in (0, 2)
        for i in range(2)
    ]


def _runs(builder: Any, view: Any, places: Any) -> list[Any]:
    first = builder.bitcast(view, _DOUBLE.as_pointer())
    whole = builder.fptosi(places, ir.VectorType(_LANE, WIDTH))
    starts = [builder.gep(first, [builder.extract_element(whole, _LANE(i))]) for i in range(WIDTH)]
    return [builder.bitcast(start, ir.VectorType(_DOUBLE, 4).as_pointer()) for start in starts]


def _read_runs(context: Any, view: Any, places: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        runs = [builder.load(run, align=8) for run in _runs(builder, *values)]
        rows = [_shuffle(builder, runs[i], runs[i + 4], list(range(WIDTH))) for i in range(4)]
        return context.make_tuple(builder, signature.return_type, _transposed(builder, rows))

    return types.UniTuple(_LANES, 4)(_VIEW, _LANES), generate


def _add_to_runs(context: Any, view: Any, places: Any, amounts: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        rows = _transposed(builder, cgutils.unpack_tuple(builder, values[2]))
        runs = _runs(builder, *values[:2])
        for i, row in enumerate(rows):
            for at in (0, 4):
                amount = _shuffle(builder, row, row, list(range(at, at + 4)))
                run = runs[i + at]
                builder.store(builder.fadd(builder.load(run, align=8), amount), run, align=8)

    return types.none(_VIEW, _LANES, types.UniTuple(_LANES, 4)), generate


#: `read_runs(view, places)` gives the number at each lane's place and the three that follow it, as
#: four batches. `add_to_runs(view, places, amounts)` adds four batches to the same numbers.
read_runs: Any = intrinsic(_read_runs)
add_to_runs: Any = intrinsic(_add_to_runs)
