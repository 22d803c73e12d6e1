"""Eight floats that a kernel handles in one instruction (SIMD).

LLVM's own vectoriser takes 32 items at a time and the rest singly, which gains nothing on runs
as short as ours. `+`, `-`, `*`, `least` and `greatest` work lane by lane.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from solver.state import item_pointer

LANES = 8
_VECTOR = ir.VectorType(ir.FloatType(), LANES)


class LanesType(types.Type):  # type: ignore[misc]
    """As Numba knows them."""


_TYPE = LanesType("Lanes")
register_model(LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _pointer(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    item_pointer(context, builder, signature, args, LANES - 1)  # For its check of the bounds.
    return builder.bitcast(item_pointer(context, builder, signature, args), _VECTOR.as_pointer())


@intrinsic
def load(_: Any, column: Any, index: Any) -> Any:
    """From a state's array of float32, from `index` on."""
    return _TYPE(column, index), lambda c, builder, *call: builder.load(_pointer(c, builder, *call), align=4)


@intrinsic
def store(_: Any, column: Any, index: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _pointer(context, builder, signature, args), align=4)
        return context.get_dummy_value()

    return types.none(column, index, lanes), emit


@intrinsic
def splat(_: Any, number: Any) -> Any:
    """One number in every lane."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value = context.cast(builder, args[0], signature.args[0], types.float32)
        first = builder.insert_element(_VECTOR(ir.Undefined), value, ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))

    return _TYPE(number), emit


def _picking(name: str) -> Any:
    """LLVM would turn a comparison and a store into a masked store, which is slow on some processors."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR, _VECTOR])
        pick = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f32")
        return builder.call(pick, args, fastmath=("nnan", "nsz"))

    return intrinsic(lambda _, one, other: (_TYPE(one, other), emit))


def _define(operation: Callable[[Any, Any], Any], instruction: str) -> None:
    type_callable(operation)(lambda _: lambda one, other: _TYPE if one == other == _TYPE else None)
    lower_builtin(operation, LanesType, LanesType)(lambda _, b, __, args: getattr(b, instruction)(*args))


least, greatest = _picking("minnum"), _picking("maxnum")
_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
