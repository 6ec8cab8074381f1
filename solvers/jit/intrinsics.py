"""The few operations that numba offers no Python spelling for."""

import ctypes
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_getattr, models, register_model

FUEL = 10_000_000
C_FUNCTION = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p)
JIT_IS_OFF = bool(numba.config.DISABLE_JIT)

intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = extending.intrinsic


@intrinsic
def _compiled_call(typing_context: Any, address: Any, record: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        function_type = ir.FunctionType(ir.IntType(32), [arguments[1].type])
        return builder.call(builder.inttoptr(arguments[0], function_type.as_pointer()), [arguments[1]])

    return types.int32(types.int64, record), generate


def _plain_call(address: int, record: Any) -> int:
    return int(C_FUNCTION(int(address))(np.frombuffer(record, np.uint8).ctypes.data))


# `call_address(address, record)` calls the C function `int f(void *record)` at that address.
call_address: Callable[[int, Any], int] = _plain_call if JIT_IS_OFF else _compiled_call


@intrinsic
def cast_like(typing_context: Any, values: Any, model: Any) -> Any:
    """The leading floats of the array `values`, as a tuple with the types of the tuple `model`."""
    kinds = [types.unliteral(kind) for kind in model]
    result = types.Tuple(kinds)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(values)(context, builder, arguments[0]).data
        floats = [builder.load(builder.gep(data, [ir.IntType(64)(index)])) for index in range(len(kinds))]
        items = [context.cast(builder, x, types.float64, kind) for x, kind in zip(floats, kinds, strict=True)]
        return context.make_tuple(builder, result, items)

    return result(values, model), generate


@intrinsic
def burn_fuel(typing_context: Any) -> Any:
    """Raise once a single call of the calling function has come here FUEL times."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        with builder.goto_entry_block():
            counter = builder.alloca(ir.IntType(64))
            builder.store(ir.IntType(64)(0), counter)
        burnt = builder.add(builder.load(counter), ir.IntType(64)(1))
        builder.store(burnt, counter)
        with builder.if_then(builder.icmp_signed(">", burnt, ir.IntType(64)(FUEL)), likely=False):
            context.call_conv.return_user_exc(builder, RuntimeError, ("a loop does not end",))
        return context.get_dummy_value()

    return types.none(), generate


class ServerType(types.Type):  # type: ignore[misc]
    """A record under a type of its own, on which methods can be defined."""

    def __init__(self, record: Any, variant: int) -> None:
        self.record, self.variant = record, variant
        super().__init__(f"Server({variant})")


register_model(ServerType)(models.OpaqueModel)


@intrinsic
def as_server(typing_context: Any, record: Any, variant: Any) -> Any:
    if not isinstance(variant, types.IntegerLiteral):
        return None
    kind = ServerType(record, variant.literal_value)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(kind))

    return kind(record, variant), generate


@infer_getattr
class _ServerAttributes(AttributeTemplate):  # type: ignore[misc]
    """`server._state` is the record itself, so there is no function to compile for it."""

    key = ServerType

    def resolve__state(self, server: ServerType) -> Any:
        return server.record


def _state(context: Any, builder: Any, server: ServerType, value: Any) -> Any:
    return builder.bitcast(value, context.get_value_type(server.record))


lower_getattr(ServerType, "_state")(_state)
