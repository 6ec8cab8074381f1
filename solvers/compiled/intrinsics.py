"""The few operations that numba offers no Python spelling for."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

_intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = intrinsic


@_intrinsic
def call_address(typing_context: Any, address: Any, record: Any) -> Any:
    """Call the C function `int f(void *record)` at `address`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        function_type = ir.FunctionType(ir.IntType(32), [arguments[1].type])
        return builder.call(builder.inttoptr(arguments[0], function_type.as_pointer()), [arguments[1]])

    return types.int32(types.int64, record), generate


@_intrinsic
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
