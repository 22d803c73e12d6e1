"""Machine instructions on 64-bit words that Numba has no name for."""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

WORD = ir.IntType(64)
NEVER_ZERO = ir.IntType(1)(1)


def _instruction(emit: Callable[[Any, Any], Any]) -> Callable[[int], int]:
    def typed(context: Any, word: Any) -> Any:
        return types.int64(types.int64), lambda _, builder, signature, args: emit(builder, args[0])

    return cast(Callable[[int], int], intrinsic(typed))


def _window(context: Any, low: Any, high: Any, shift: Any) -> Any:
    def emit(_: Any, builder: Any, signature: Any, args: Any) -> Any:
        shifter = builder.module.declare_intrinsic("llvm.fshr", [WORD], ir.FunctionType(WORD, [WORD] * 3))
        return builder.call(shifter, [args[1], args[0], args[2]])

    return types.int64(types.int64, types.int64, types.int64), emit


ones = _instruction(lambda builder, word: builder.ctpop(word))
lowest = _instruction(lambda builder, word: builder.cttz(word, NEVER_ZERO))
highest = _instruction(lambda builder, word: builder.sub(WORD(63), builder.ctlz(word, NEVER_ZERO)))

# The 64 bits of two neighbouring words that begin `shift % 64` bits into the lower.
window = cast(Callable[[int, int, int], int], intrinsic(_window))

# A plain load would be hoisted out of a loop, and a change by another thread never seen.
load_afresh = _instruction(
    lambda builder, address: builder.load_atomic(builder.inttoptr(address, WORD.as_pointer()), "monotonic", 8)
)
