"""The types of what users' objects hold, and the ways to fill them without loss."""

from collections.abc import Callable, Iterable
from typing import Any

from numba import types
from numba.core import imputils
from numba.core.registry import cpu_target
from numba.cpython.listobj import ListInstance

from solvers.instance import REQUEST_TYPES
from solvers.jit.intrinsics import intrinsic
from solvers.jit.probes import Shape
from solvers.jit.reasons import NotCompilableError

_PLAIN = {
    "bool": types.boolean,
    "int": types.int64,
    "float": types.float64,
    "str": types.unicode_type,
    "NoneType": types.none,
    **{kind.__name__: types.NamedUniTuple(types.float64, len(kind._fields), kind) for kind in REQUEST_TYPES},
}


def attribute_type(name: str, shapes: Iterable[Shape], type_of_class: Callable[[str], Any]) -> Any:
    """The one type that can hold them all."""
    options, lists = [], []
    for kind, *inner in sorted(shapes, key=repr):
        if kind == "list":
            lists.append(inner)
        elif kind == "tuple":
            options.append(types.Tuple([attribute_type(name, [part], type_of_class) for part in inner]))
        elif (known := _PLAIN[kind] if kind in _PLAIN else type_of_class(kind)) is not None:
            options.append(known)
        else:
            raise NotCompilableError(f"{name} holds a {kind}; keep numbers, tuples, lists or objects there")
    if lists:
        items = [item for inner in lists for item in inner] or [("float",)]
        options.append(types.List(attribute_type(name, items, type_of_class)))
    unified = cpu_target.typing_context.unify_types(*options)
    if unified is None:
        raise NotCompilableError(f"{name} holds different kinds of things; use one attribute for each")
    return unified


def check_store(owner: Any, name: str, value: Any, loc: Any = None) -> None:
    """numba would drop the fraction without a word."""
    owner = _present(owner)
    is_tuple = isinstance(owner, types.NamedTuple)
    fields = dict(zip(owner.fields, owner, strict=True)) if is_tuple else getattr(owner, "field_dict", {})
    if name in fields and _narrows(fields[name], value):
        raise NotCompilableError(
            f"{owner.instance_class.__name__}.{name} starts as a whole number but may get another; "
            "start it as a float, such as 0.0",
            loc,
        )


def _present(kind: Any) -> Any:
    return types.unliteral(kind.type if isinstance(kind, types.Optional) else kind)


def _narrows(field: Any, value: Any) -> bool:
    field, value = _present(field), _present(value)
    if isinstance(field, types.BaseTuple) and isinstance(value, types.BaseTuple):
        return any(map(_narrows, field, value))
    if field == types.boolean:
        return isinstance(value, types.Number)
    return field == types.int64 and isinstance(value, types.Float)


@intrinsic
def new_tuple(typing_context: Any, reference: Any, values: Any) -> Any:
    kind = reference.instance_type
    for name, value in zip(kind.fields, values, strict=True):
        check_store(kind, name, value)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = enumerate(zip(values, kind, strict=True))
        items = [
            context.cast(builder, builder.extract_value(arguments[1], slot), *pair) for slot, pair in pairs
        ]
        return imputils.impl_ret_borrowed(context, builder, kind, context.make_tuple(builder, kind, items))

    return kind(reference, values), generate


@intrinsic
def empty_list(typing_context: Any, owner: Any, name: Any) -> Any:
    """Of the kind that the attribute holds."""
    if not isinstance(name, types.StringLiteral):
        return None
    kind = _present(owner.field_dict[name.literal_value])

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return ListInstance.allocate(context, builder, kind, 0).value

    return kind(owner, name), generate
