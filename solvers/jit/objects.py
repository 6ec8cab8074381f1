"""Compiles users' classes: an object becomes a numba struct, and a named tuple a tuple with methods."""

import dataclasses
import enum
import functools
import inspect
import operator
from collections.abc import Iterable, Mapping, Sequence
from types import FunctionType
from typing import Any

from numba import types
from numba.core.registry import cpu_target
from numba.experimental import structref
from numba.extending import models, overload, overload_attribute, overload_method, register_model

from solvers.jit.attributes import attribute_type, new_tuple
from solvers.jit.intrinsics import ServerType
from solvers.jit.probes import Shapes, attributes
from solvers.jit.reasons import NotCompilableError
from solvers.simulation.blame import is_written_by_dataclass
from solvers.simulation.lowering import Lowering

_MISSING = type(dataclasses.MISSING)  # a pickled class has its own copy of the marker
_COMPARISONS = {"__lt__": "<", "__le__": "<=", "__gt__": ">", "__ge__": ">=", "__eq__": "=="}
_OPERATORS: dict[str, Any] = {"__len__": len, "__bool__": bool} | {
    name: getattr(operator, name)
    for name in (*_COMPARISONS, "__add__", "__sub__", "__mul__", "__getitem__", "__contains__")
}


class Objects:
    """The classes of one compilation. `shapes` say what their attributes hold, and `tag` is unique to it."""

    def __init__(self, shapes: Shapes, lowering: Lowering, tag: str, options: Mapping[str, Any]) -> None:
        self._shapes, self._lowering, self._tag = shapes, lowering, tag
        self._options: dict[str, Any] = {"jit_options": dict(options), "strict": False}
        self._server: Any = None
        self._scope: dict[str, Any] = {}  # of the functions that are written here
        self._type = functools.cache(self._new_type)
        self.constructor = functools.cache(self._constructor)

    def meet(self, arguments: Iterable[Any]) -> None:
        """Learn the server's type, which an object may hold."""
        self._server = next((kind for kind in arguments if isinstance(kind, ServerType)), self._server)

    def compiled(self, value: Any) -> Any:
        return self._lowering.value(value)

    def member(self, owner: Any, name: str) -> Any:
        """Of a class or a module."""
        if not isinstance(owner, type):
            return getattr(owner, name, None)
        if name in self._lowering.stored_attributes:
            raise NotCompilableError(f"{owner.__name__}.{name} may change; keep it in self.{name}")
        return self.compiled(getattr(owner, name))

    def copier(self, original: Any, may_change: bool = False) -> Any:
        """Makes a copy of an object from outside the run."""
        kind, values = type(original), attributes(original)
        holds_lists = any(isinstance(value, list) for value in values.values())
        if not may_change and (holds_lists or values.keys() & self._lowering.stored_attributes):
            raise NotCompilableError(
                f"a {kind.__name__} outlives a run and may change; make it inside the run"
            )
        return self._maker(kind, (), {name: self._as_code(value) for name, value in values.items()})

    def replacer(self, changed: Sequence[str]) -> Any:
        """Stands in for `dataclasses.replace` and a named tuple's `_replace`, with these keywords."""

        def choose(original: Any, *values: Any) -> Any:
            kind = original.instance_class
            names = tuple(inspect.signature(kind).parameters)
            texts = (f"_new[{changed.index(name)}]" if name in changed else f"_self.{name}" for name in names)
            call = f"{self._named(self.constructor(kind, len(names), ()))}({', '.join(texts)})"
            return self._written(["_self", "*_new"], [f"return {call}"]).py_func

        def replace(original: Any, *values: Any) -> None:
            """Exists only in compiled code."""

        overload(replace, **self._options)(choose)
        cpu_target.target_context.refresh()
        return replace

    def _constructor(self, kind: Any, count: int, keywords: tuple[str, ...]) -> Any:
        """Stands in for calling the class with so many positional arguments, and these keywords."""
        names, initialize = (*(f"_argument{index}" for index in range(count)), *keywords), kind.__init__
        if isinstance(initialize, FunctionType) and not is_written_by_dataclass(initialize.__code__):
            given = ", ".join(["_self", *names[:count], *(f"{name}={name}" for name in keywords)])
            return self._maker(kind, names, {}, f"{self._as_code(initialize)}({given})")
        texts = {name: self._as_code(value) for name, value in getattr(kind, "_field_defaults", {}).items()}
        for field in dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ():
            factory = field.default_factory
            if not isinstance(field.default, _MISSING):
                texts[field.name] = self._as_code(field.default)
            elif not isinstance(factory, _MISSING):
                texts[field.name] = "[]" if factory is list else f"{self._as_code(factory)}()"
        texts |= inspect.signature(kind).bind(*names[:count], **{name: name for name in keywords}).arguments
        finish = getattr(kind, "__post_init__", None)
        return self._maker(kind, names, texts, f"{self._as_code(finish)}(_self)" if finish else "")

    def _maker(self, kind: Any, arguments: Sequence[str], texts: dict[str, str], finish: str = "") -> Any:
        """`texts` are the attributes' first values, in Python."""
        numba_type = self._type(kind)
        if issubclass(kind, tuple):
            items = ", ".join(texts[name] for name in kind._fields)
            call = f"{self._named(new_tuple)}({self._named(numba_type)}, ({items},))"
            return self._written(arguments, [f"return {call}"])
        lines = [f"_self = {self._named(structref.new)}({self._named(numba_type)})"]
        for name, held in numba_type.field_dict.items():
            if name not in texts and _is_constant(shared := getattr(kind, name, None)):
                lines.append(f"_self.{name} = {self._as_code(shared)}")
            elif name not in texts and isinstance(held, types.List):
                lines.append(f"_self.{name} = []")  # reading a list that was never set would crash
        lines += [f"_self.{name} = {text}" for name, text in texts.items()]
        return self._written(arguments, [*lines, finish, "return _self"])

    def _new_type(self, kind: Any) -> Any:
        seen, title = self._shapes.get(kind.__name__, {}), kind.__name__
        fields = {
            name: attribute_type(f"{title}.{name}", seen[name], self._type_named) for name in sorted(seen)
        }
        if issubclass(kind, tuple):
            family = type(f"{title}_{self._tag}", (types.NamedTuple,), {})
            register_model(family)(models.TupleModel)
            numba_type = family([fields.get(name, types.float64) for name in kind._fields], kind)
        else:
            # An object that no test run made has the attributes that it declares.
            fields = fields or dict.fromkeys(inspect.get_annotations(kind), types.float64)
            family = structref.register(
                type(f"{title}_{self._tag}", (types.StructRef,), {"instance_class": kind})
            )
            numba_type = family([("_unused", types.boolean), *fields.items()])
        for name in dir(kind):
            if name not in fields and (name in _OPERATORS or not name.startswith("__")):
                self._expose(family, kind, name)
        cpu_target.target_context.refresh()  # the function that is being compiled must see the operators
        return numba_type

    def _type_named(self, name: str) -> Any:
        if name in self._shapes:
            return self._type(self._lowering.classes[name])
        return self._server if name == "Server" else None

    def _expose(self, family: type, kind: type, name: str) -> None:
        member = inspect.getattr_static(kind, name)
        function = getattr(self._as_method(kind, name, member), "py_func", None)
        if function is None:
            return
        choose = functools.wraps(function)(
            lambda own, *_, **__: function if isinstance(own, family) else None
        )
        if name in _OPERATORS:
            overload(_OPERATORS[name], **self._options)(choose)
        elif isinstance(member, FunctionType | staticmethod):
            overload_method(family, name, **self._options)(choose)
        else:
            overload_attribute(family, name, **self._options)(choose)

    def _as_method(self, kind: type, name: str, member: Any) -> Any:
        """A compiled function whose first argument is the object, if the member can be one."""
        if isinstance(member, staticmethod):
            names = list(inspect.signature(member).parameters)
            call = f"{self._as_code(member.__func__)}({', '.join(names)})"
            return self._written(["_self", *names], [f"return {call}"], member.__func__.__defaults__)
        if _is_constant(member):
            return self._written(["_self"], [f"return {self._as_code(member)}"])
        function = member.fget if isinstance(member, property) else member
        if not isinstance(function, FunctionType):
            return None
        if not is_written_by_dataclass(function.__code__):
            return self.compiled(function)
        keys = "".join(f"{{0}}.{field.name}, " for field in dataclasses.fields(kind) if field.compare)
        return self._written(
            ["a", "b"], [f"return ({keys.format('a')}) {_COMPARISONS[name]} ({keys.format('b')})"]
        )

    def _as_code(self, value: Any) -> str:
        return "[]" if isinstance(value, list) and not value else self._named(self.compiled(value))

    def _named(self, value: Any) -> str:
        name = f"_value{len(self._scope)}"
        self._scope[name] = value
        return name

    def _written(self, arguments: Sequence[str], lines: Sequence[str], defaults: Any = None) -> Any:
        scope: dict[str, Any] = {"__name__": __name__}
        exec("\n    ".join([f"def written({', '.join(arguments)}):", *lines]), scope)
        scope["written"].__defaults__ = defaults
        return self._lowering.helper(scope["written"], self._scope)


def _is_constant(member: Any) -> bool:
    return isinstance(member, str | tuple | enum.Enum) or hasattr(type(member), "__float__")
