"""Compiles users' classes: an object becomes a numba struct, and a named tuple a tuple with methods."""

import dataclasses
import enum
import functools
import inspect
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from types import FunctionType
from typing import Any

from numba import types
from numba.core import imputils
from numba.core.registry import cpu_target
from numba.cpython.listobj import ListInstance
from numba.experimental import structref
from numba.extending import intrinsic, models, overload, overload_attribute, overload_method, register_model

from solvers.instance import Request, Ride
from solvers.jit.intrinsics import ServerType
from solvers.jit.probes import Shape, Shapes, attributes
from solvers.jit.reasons import NotCompilableError
from solvers.simulation.blame import is_written_by_dataclass
from solvers.simulation.lowering import Function, Lowering

_intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = intrinsic
_MISSING = type(dataclasses.MISSING)  # a pickled class has its own copy of the marker
_PLAIN = {
    "bool": types.boolean,
    "int": types.int64,
    "float": types.float64,
    "str": types.unicode_type,
    "NoneType": types.none,
    **{
        kind.__name__: types.NamedUniTuple(types.float64, len(kind._fields), kind) for kind in (Request, Ride)
    },
}
_OPERATORS: dict[str, Any] = {"__len__": len, "__bool__": bool, "__contains__": operator.contains} | {
    f"__{name}__": getattr(operator, name)
    for name in ("lt", "le", "gt", "ge", "eq", "add", "sub", "mul", "getitem")
}


class Objects:
    """The classes of one compilation. `shapes` say what their attributes hold, and `tag` is unique to it."""

    def __init__(self, shapes: Shapes, lowering: Lowering, tag: str, options: Mapping[str, Any]) -> None:
        self._shapes, self._lowering, self._tag, self._options = shapes, lowering, tag, dict(options)
        self._plain = dict(_PLAIN)
        self._type = functools.cache(self._new_type)
        self.constructor = functools.cache(self._constructor)

    def meet(self, arguments: Iterable[Any]) -> None:
        """Learn the server's type, which an object may hold."""
        for kind in arguments:
            if isinstance(kind, ServerType):
                self._plain["Server"] = kind

    def compiled(self, value: Any) -> Any:
        return self._lowering.value(value)

    def bare(self, function: Function) -> Function:
        bare: Function = self.compiled(function).py_func
        return bare

    def member(self, owner: Any, name: str) -> Any:
        """Of a class or a module."""
        member = getattr(owner, name, None)
        if isinstance(owner, type) and name in self._lowering.stored_attributes:
            raise NotCompilableError(
                f"{owner.__name__}.{name} may change; keep it in the object, as self.{name}"
            )
        return self.compiled(member) if isinstance(owner, type) else member

    def copier(self, original: Any, user: Function) -> Any:
        """Makes a copy of an object from outside the run: the algorithm itself, or one that cannot change."""
        kind, values = type(original), attributes(original)
        is_algorithm = hasattr(kind, "drive") and original is getattr(
            user.__globals__.get("_target"), "__self__", 0
        )
        changes = any(
            isinstance(value, list) or name in self._lowering.stored_attributes
            for name, value in values.items()
        )
        if changes and not is_algorithm:
            raise NotCompilableError(
                f"a {kind.__name__} outlives a run and may change; make it inside the algorithm"
            )
        scope = {f"_{name}": self.compiled(value) for name, value in values.items()}
        texts = {name: "[]" if value == [] else f"_{name}" for name, value in values.items()}
        return self._maker(kind, (), texts, [], scope)

    def _constructor(self, kind: Any, count: int, keywords: tuple[str, ...]) -> Any:
        """Stands in for calling the class with so many positional arguments, and these keywords."""
        names = (*(f"_argument{index}" for index in range(count)), *keywords)
        initialize = kind.__init__
        if isinstance(initialize, FunctionType) and not is_written_by_dataclass(initialize.__code__):
            given = ", ".join([*names[:count], *(f"{name}={name}" for name in keywords)])
            return self._maker(
                kind, names, {}, [f"_init(_self, {given})"], {"_init": self.compiled(initialize)}
            )
        texts, scope = {}, {}
        if issubclass(kind, tuple):
            defaults = kind._field_defaults
        else:
            fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
            defaults = {
                field.name: field.default for field in fields if not isinstance(field.default, _MISSING)
            }
            texts = {field.name: "[]" for field in fields if field.default_factory is list}
            for field in fields:
                if field.default_factory is not list and not isinstance(field.default_factory, _MISSING):
                    texts[field.name], scope[f"_{field.name}"] = (
                        f"_{field.name}()",
                        self.compiled(field.default_factory),
                    )
        for name, value in defaults.items():
            texts[name], scope[f"_{name}"] = f"_{name}", self.compiled(value)
        texts |= inspect.signature(kind).bind(*names[:count], **{name: name for name in keywords}).arguments
        if hasattr(kind, "__post_init__"):
            return self._maker(
                kind, names, texts, ["_init(_self)"], scope | {"_init": self.compiled(kind.__post_init__)}
            )
        return self._maker(kind, names, texts, [], scope)

    def _maker(
        self,
        kind: Any,
        arguments: Sequence[str],
        texts: dict[str, str],
        ending: list[str],
        scope: dict[str, Any],
    ) -> Any:
        """`texts` are the attributes' first values, in Python."""
        numba_type = self._type(kind)
        if issubclass(kind, tuple):
            lines = [f"_self = _new(_type, ({', '.join(texts[name] for name in kind._fields)},))"]
            scope = scope | {"_new": _new_tuple}
        else:
            lists = {
                name: "[]" for name, held in numba_type.field_dict.items() if isinstance(held, types.List)
            }
            constants = {name: self.compiled(value) for name, value in _constants(kind).items()}
            texts = (
                lists
                | {name: f"_class_{name}" for name in constants if name in numba_type.field_dict}
                | texts
            )
            lines = ["_self = _new(_type)", *(f"_self.{name} = {text}" for name, text in texts.items())]
            scope = (
                scope
                | {f"_class_{name}": value for name, value in constants.items()}
                | {"_new": structref.new}
            )
        return self._lowering.helper(
            _written(arguments, [*lines, *ending, "return _self"]), scope | {"_type": numba_type}
        )

    def _new_type(self, kind: Any) -> Any:
        seen = self._shapes.get(kind.__name__, {})
        fields = {name: self._field_type(f"{kind.__name__}.{name}", seen[name]) for name in sorted(seen)}
        name = f"{kind.__name__}_{self._tag}"
        if issubclass(kind, tuple):
            family = type(name, (types.NamedTuple,), {})
            register_model(family)(models.TupleModel)
            numba_type = family([fields.get(field, types.float64) for field in kind._fields], kind)
        else:
            # An object that no test run made has the attributes that it declares.
            declared = {field: types.float64 for field in inspect.get_annotations(kind) if not seen}
            family = structref.register(type(name, (types.StructRef,), {"instance_class": kind}))
            numba_type = family([("_unused", types.boolean), *(declared | fields).items()])
        for member in dir(kind):
            if member not in fields:
                self._expose(family, member, inspect.getattr_static(kind, member))
        cpu_target.target_context.refresh()  # the function that is being compiled must see the operators
        return numba_type

    def _expose(self, family: type, name: str, member: Any) -> None:
        options: dict[str, Any] = {"jit_options": self._options, "strict": False}
        if isinstance(member, staticmethod) and not name.startswith("__"):
            names = list(inspect.signature(member).parameters)
            forward = _written(["_self", *names], [f"return _static({', '.join(names)})"])
            forward.__defaults__ = member.__func__.__defaults__
            function = self._lowering.helper(forward, {"_static": self.compiled(member.__func__)}).py_func
        elif is_constant(member) and not name.startswith("__"):
            constant = _written(["_self"], ["return _value"])
            function = self._lowering.helper(constant, {"_value": self.compiled(member)}).py_func
        elif isinstance(plain := getattr(member, "fget", member), FunctionType):
            function = getattr(self.compiled(plain), "py_func", None)
        else:
            return
        if function is None:
            return
        choose = functools.wraps(function)(
            lambda first, *_, **__: function if isinstance(first, family) else None
        )
        if name in _OPERATORS:
            overload(_OPERATORS[name], **options)(choose)
        elif isinstance(member, FunctionType | staticmethod):
            overload_method(family, name, **options)(choose)
        else:
            overload_attribute(family, name, **options)(choose)

    def _field_type(self, name: str, shapes: Iterable[Shape]) -> Any:
        """The one type that can hold them all."""
        options, items = [], []
        for kind, *inner in sorted(shapes, key=repr):
            if kind == "list":
                items.append(inner)
            elif kind == "tuple":
                options.append(types.Tuple([self._field_type(name, [part]) for part in inner]))
            elif kind in self._plain or kind in self._shapes:
                options.append(self._plain.get(kind) or self._type(self._lowering.classes[kind]))
            else:
                raise NotCompilableError(
                    f"{name} holds a {kind}; keep numbers, tuples, lists or objects there"
                )
        if items:
            options.append(
                types.List(self._field_type(name, [s for inner in items for s in inner] or [("float",)]))
            )
        unified = cpu_target.typing_context.unify_types(*options)
        if unified is None:
            raise NotCompilableError(f"{name} holds different kinds of things; use one attribute for each")
        return unified


def is_constant(member: Any) -> bool:
    return isinstance(member, str | tuple | enum.Enum) or hasattr(type(member), "__float__")


def _constants(kind: type) -> dict[str, Any]:
    members = {name: inspect.getattr_static(kind, name) for name in dir(kind) if not name.startswith("__")}
    return {name: member for name, member in members.items() if member is None or is_constant(member)}


def _written(arguments: Sequence[str], lines: Sequence[str]) -> Any:
    scope: dict[str, Any] = {"__name__": __name__}
    exec(compile("\n    ".join([f"def written({', '.join(arguments)}):", *lines]), __file__, "exec"), scope)
    return scope["written"]


def check_store(owner: Any, name: str, value: Any, place: Any = None) -> None:
    """numba would drop the fraction without a word."""
    if isinstance(owner, types.Optional):
        owner = owner.type
    fields = (
        dict(zip(owner.fields, owner, strict=True))
        if isinstance(owner, types.NamedTuple)
        else getattr(owner, "field_dict", {})
    )
    if name in fields and _narrows(fields[name], value):
        title = f"{owner.instance_class.__name__}.{name}"
        raise NotCompilableError(
            f"{title} starts as a whole number but may get another; start it as a float, such as 0.0", place
        )


def _narrows(field: Any, value: Any) -> bool:
    field, value = (
        types.unliteral(getattr(kind, "type", kind) if isinstance(kind, types.Optional) else kind)
        for kind in (field, value)
    )
    if isinstance(field, types.BaseTuple) and isinstance(value, types.BaseTuple):
        return any(map(_narrows, field, value))
    return (field == types.boolean and value != field and value != types.none) or (
        field == types.int64 and isinstance(value, types.Float)
    )


@_intrinsic
def _new_tuple(typing_context: Any, reference: Any, values: Any) -> Any:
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


@_intrinsic
def empty_list(typing_context: Any, owner: Any, name: Any) -> Any:
    """Of the kind that the attribute holds."""
    if not isinstance(name, types.StringLiteral):
        return None
    kind = owner.field_dict[name.literal_value]
    kind = kind.type if isinstance(kind, types.Optional) else kind

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return ListInstance.allocate(context, builder, kind, 0).value

    return kind(owner, name), generate
