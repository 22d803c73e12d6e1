"""A kernel's arrays and counters, handed over as one pointer.

Numba passes a named tuple of arrays as seven words an array, on every call, and counts references
to each. A `State` reads the same in a kernel (`s.time[v]`, `s.level += 1`), but costs one word and
compiles several times faster. Its arrays are flat, and a kernel can only index them, from 0: it
cannot slice them or take their length. With NUMBA_BOUNDSCHECK=1 every index is checked.
"""

import ctypes
import operator
from typing import Any, ClassVar, get_args, get_type_hints

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    type_callable,
    unbox,
)

WORD = ir.IntType(64)
SLOT_BYTES = 16


class State:
    """Subclass it and annotate each field as `int`, `float`, `NDArray[dtype]` or another state.

    Scalars start at 0. A state within a state lies in the same memory, so reaching it costs nothing.
    """

    _numba_type_: ClassVar[Any]
    _slots: ClassVar[int]
    _parts: ClassVar[dict[str, type["State"]]]

    def __init_subclass__(cls) -> None:
        fields, slots, cls._slots, cls._parts = {}, {}, 0, {}
        for name, hint in get_type_hints(cls).items():
            if name.startswith("_"):
                continue
            slots[name] = slot = cls._slots
            if isinstance(hint, type) and issubclass(hint, State):
                cls._parts[name], fields[name] = hint, hint._numba_type_
                cls._slots += hint._slots
            else:
                setattr(cls, name, _Scalar(slot, hint) if hint in (int, float) else _Array(slot, name, hint))
                fields[name] = getattr(cls, name).type
                cls._slots += 1
        cls._numba_type_ = StateType(f"{cls.__module__}.{cls.__qualname__}", fields, slots)

    def __init__(self, _memory: memoryview | None = None, /, **fields: Any) -> None:
        # A slot is two words: a scalar, or an array's address and length.
        memory = _memory or memoryview(bytearray(SLOT_BYTES * self._slots))
        self._words: dict[type, Any] = {int: memory.cast("q"), float: memory.cast("d")}
        self._address = _address(memory)
        for name, part in self._parts.items():
            setattr(self, name, part(memory[SLOT_BYTES * self._numba_type_.slots[name] :]))
        for name, value in fields.items():
            setattr(self, name, value)


class _Scalar:
    def __init__(self, slot: int, kind: type) -> None:
        self.word, self.kind = 2 * slot, kind
        self.type = types.int64 if kind is int else types.float64

    def __get__(self, state: State | None, owner: type) -> Any:
        return self if state is None else state._words[self.kind][self.word]

    def __set__(self, state: State, value: float) -> None:
        state._words[self.kind][self.word] = self.kind(value)


class _Array:
    """It has no `__get__`, so Python reads the array straight from the instance, which keeps it alive."""

    def __init__(self, slot: int, name: str, hint: Any) -> None:
        self.word, self.name = 2 * slot, name
        self.dtype = np.dtype(_item_type(hint))
        self.type = Column(numba.from_dtype(self.dtype))

    def __set__(self, state: State, value: Any) -> None:
        array = state.__dict__[self.name] = np.ascontiguousarray(value, self.dtype)
        words = state._words[int]
        words[self.word] = _address(array) if array.size and array.flags.writeable else array.ctypes.data
        words[self.word + 1] = array.size


def _item_type(hint: Any) -> Any:
    """The `T` of `NDArray[T]`, which NumPy spells out as `ndarray[Any, dtype[T]]` only before 2.5."""
    while get_args(hint):
        hint = get_args(hint)[-1]
    return hint


def _address(buffer: Any) -> int:
    """Of a writable buffer. It is several times faster than NumPy's way, which shows on a small problem."""
    return ctypes.addressof(ctypes.c_char.from_buffer(buffer))


class StateType(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, fields: dict[str, Any], slots: dict[str, int]) -> None:
        self.fields, self.slots = fields, slots
        super().__init__(name)


class Column(types.Type):  # type: ignore[misc]
    """An array of a state. Narrow integers are read as int64, so a routine has one signature."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        self.read_as = types.int64 if isinstance(dtype, types.Integer) and dtype.bitwidth < 64 else dtype
        super().__init__(f"Column({dtype})")


def _as_pointer(manager: Any, kind: Any) -> Any:
    return models.PrimitiveModel(manager, kind, WORD.as_pointer())


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = StateType

    def generic_resolve(self, state: StateType, name: str) -> Any:
        return state.fields.get(name)


def _unbox(kind: StateType, state: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(state, "_address")
    pointer = c.builder.bitcast(c.pyapi.long_as_voidptr(address), WORD.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(pointer)


def _field(context: Any, builder: Any, kind: StateType, state: Any, name: str) -> Any:
    word = builder.gep(state, [WORD(2 * kind.slots[name])])
    if isinstance(kind.fields[name], Column | StateType):
        return word
    return builder.bitcast(word, context.get_data_type(kind.fields[name]).as_pointer())


def _get_field(context: Any, builder: Any, kind: StateType, state: Any, name: str) -> Any:
    field = _field(context, builder, kind, state, name)
    return field if isinstance(kind.fields[name], Column | StateType) else builder.load(field)


def _set_field(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    kind, given = signature.args
    value = context.cast(builder, args[1], given, kind.fields[name])
    builder.store(value, _field(context, builder, kind, args[0], name))


def item_pointer(context: Any, builder: Any, signature: Any, args: Any, further: int = 0) -> Any:
    """For a call whose first arguments are an array and an index."""
    index = builder.add(context.cast(builder, args[1], signature.args[1], types.int64), WORD(further))
    if numba.config.BOUNDSCHECK:
        length = builder.load(builder.gep(args[0], [WORD(1)]))
        with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", index, length)):
            context.call_conv.return_user_exc(builder, IndexError, ("index is out of bounds",))
    address = builder.load(args[0])
    # Only Python replaces an array, so its address can stay in a register.
    address.set_metadata("invariant.load", builder.module.add_metadata([]))
    data = builder.inttoptr(address, context.get_data_type(signature.args[0].dtype).as_pointer())
    return builder.gep(data, [index])


def _get_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    column = signature.args[0]
    value = context.unpack_value(builder, column.dtype, item_pointer(context, builder, signature, args))
    return context.cast(builder, value, column.dtype, column.read_as)


def _set_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    column, _, given = signature.args
    value = context.cast(builder, args[2], given, column.dtype)
    context.pack_value(builder, column.dtype, value, item_pointer(context, builder, signature, args))
    return context.get_dummy_value()


def _type_get_item(context: Any) -> Any:
    return lambda column, index: column.read_as if isinstance(column, Column) else None


def _type_set_item(context: Any) -> Any:
    return lambda column, index, value: types.none if isinstance(column, Column) else None


register_model(StateType)(_as_pointer)
register_model(Column)(_as_pointer)
infer_getattr(_Fields)
unbox(StateType)(_unbox)
lower_getattr_generic(StateType)(_get_field)
lower_setattr_generic(StateType)(_set_field)
type_callable(operator.getitem)(_type_get_item)
type_callable(operator.setitem)(_type_set_item)
lower_builtin(operator.getitem, Column, types.Integer)(_get_item)
lower_builtin(operator.setitem, Column, types.Integer, types.Any)(_set_item)
