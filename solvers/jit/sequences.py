"""A list of requests that cannot be changed, and so can be a window on an array of records.

An array's own elements point into it. These are tuples, which stay whole after the array is gone.
"""

import operator
from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import cgutils, imputils
from numba.extending import lower_builtin, models, overload, overload_attribute, register_model

from solvers.fields import FIELDS
from solvers.instance import REQUEST_TYPES
from solvers.jit.intrinsics import intrinsic
from solvers.jit.kernels import helper_options

_overload: Callable[..., Callable[[Callable[..., Any]], Any]] = overload
_lower: Callable[..., Callable[[Callable[..., Any]], Any]] = lower_builtin
_OPTIONS = helper_options(forceinline=True, _nrt=True)


class RequestsType(types.SimpleIterableType):  # type: ignore[misc]
    def __init__(self, array: Any, item: Any) -> None:
        self.array, self.dtype = array, item
        super().__init__(f"requests({item.instance_class.__name__}, {array})", _IteratorType(array, item))


class _IteratorType(types.SimpleIteratorType):  # type: ignore[misc]
    def __init__(self, array: Any, item: Any) -> None:
        self.array = array
        super().__init__(f"iter(requests({item.instance_class.__name__}, {array}))", item)


class _Model(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        index = [("index", types.EphemeralPointer(types.intp))] if isinstance(kind, _IteratorType) else []
        super().__init__(manager, kind, [("array", kind.array), *index])


register_model(RequestsType)(_Model)
register_model(_IteratorType)(_Model)


def _wrapped(context: Any, builder: Any, kind: Any, **members: Any) -> Any:
    wrapper = context.make_helper(builder, kind)
    for name, value in members.items():
        setattr(wrapper, name, value)
    return imputils.impl_ret_borrowed(context, builder, kind, wrapper._getvalue())


def _array(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    return context.make_array(kind.array)(context, builder, context.make_helper(builder, kind, value).array)


def _load(context: Any, builder: Any, array: Any, index: Any, item: Any) -> Any:
    """A record has a float for each of FIELDS, and its tuple takes some of them."""
    record = builder.bitcast(
        builder.gep(array.data, [index]), context.get_value_type(item.dtype).as_pointer()
    )
    slots = map([field.name for field in FIELDS].index, item.fields)
    values = [builder.load(cgutils.gep(builder, record, slot)) for slot in slots]
    return context.make_tuple(builder, item, values)


@intrinsic
def as_requests(typing_context: Any, array: Any, kind: Any) -> Any:
    """A contiguous array of records as a sequence of `kind`, which is one of REQUEST_TYPES."""
    if array.layout != "C":
        return None
    result = RequestsType(
        array, types.NamedUniTuple(types.float64, len(kind.instance_class._fields), kind.instance_class)
    )

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _wrapped(context, builder, result, array=arguments[0])

    return result(array, kind), generate


@intrinsic
def _records(typing_context: Any, requests: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_helper(builder, requests, arguments[0]).array
        return imputils.impl_ret_borrowed(context, builder, requests.array, array)

    return requests.array(requests), generate


@intrinsic
def _item(typing_context: Any, requests: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _load(
            context, builder, _array(context, builder, requests, arguments[0]), arguments[1], requests.dtype
        )

    return requests.dtype(requests, types.intp), generate


@_overload(len, jit_options=_OPTIONS, strict=False)
def _length(requests: Any) -> Any:
    return (lambda requests: len(_records(requests))) if isinstance(requests, RequestsType) else None


@_overload(bool, jit_options=_OPTIONS, strict=False)
def _truth(requests: Any) -> Any:
    return (lambda requests: len(requests) > 0) if isinstance(requests, RequestsType) else None


@_overload(operator.getitem, jit_options=_OPTIONS, strict=False)
def _subscript(requests: Any, index: Any) -> Any:
    if not isinstance(requests, RequestsType):
        return None
    kind = requests.dtype.instance_class

    def one(requests: Any, index: Any) -> Any:
        size = len(requests)
        if not -size <= index < size:
            raise IndexError
        return _item(requests, index + size if index < 0 else index)

    def some(requests: Any, index: Any) -> Any:
        return as_requests(_records(requests)[index], kind)

    return one if isinstance(index, types.Integer) else some if index == types.slice2_type else None


@_lower("getiter", RequestsType)
def _iterate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_helper(builder, signature.args[0], arguments[0]).array
    index = cgutils.alloca_once_value(builder, context.get_constant(types.intp, 0))
    return _wrapped(context, builder, signature.return_type, array=array, index=index)


def _advance(context: Any, builder: Any, signature: Any, arguments: Any, result: Any) -> None:
    kind, iterator = signature.args[0], arguments[0]
    array, counter = (
        _array(context, builder, kind, iterator),
        context.make_helper(builder, kind, iterator).index,
    )
    index = builder.load(counter)
    is_valid = builder.icmp_signed("<", index, array.nitems)
    result.set_valid(is_valid)
    with builder.if_then(is_valid):
        result.yield_(_load(context, builder, array, index, kind.yield_type))
        builder.store(cgutils.increment_index(builder, index), counter)


_lower("iternext", _IteratorType)(imputils.iternext_impl(imputils.RefType.UNTRACKED)(_advance))


def _destination(request: Any) -> Any:
    """numba knows nothing of a named tuple's properties."""
    if "destination" in request.fields:
        slot = request.fields.index("destination")
        return lambda request: request[slot]
    return (lambda request: request.position) if request.instance_class in REQUEST_TYPES else None


overload_attribute(types.BaseNamedTuple, "destination", jit_options=_OPTIONS, strict=False)(_destination)
