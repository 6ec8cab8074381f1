"""Compiles a user's class, if its attributes are numbers: an object becomes a numba struct."""

import functools
import inspect
import numbers
from collections.abc import Mapping, Sequence
from typing import Any

import numba
from numba import types
from numba.experimental import structref
from numba.extending import overload_method

from solvers.simulation.lowering import Function

_WIDENING = (types.boolean, types.int64, types.float64)


class NotCompilableError(Exception):
    """The message says why, in one line."""


class AttributeRecorder:
    """Learns the types of a class's attributes by watching it run, since numba must know them in advance."""

    def __init__(self) -> None:
        self.seen: dict[str, set[type]] = {}

    def watch(self, kind: type) -> type:
        def set_and_record(instance: object, name: str, value: object) -> None:
            self.seen.setdefault(name, set()).add(type(value))
            object.__setattr__(instance, name, value)

        kind.__setattr__ = set_and_record  # type: ignore[assignment]
        return kind


def constructor(
    kind: type, seen: Mapping[str, set[type]], parameters: Sequence[str], tag: str, options: Mapping[str, Any]
) -> Function:
    """A compiled stand-in for calling `kind`, whose methods are compiled functions, with `parameters`."""
    members = {name: inspect.getattr_static(kind, name) for name in dir(kind) if not name.startswith("__")}
    constants = {name: value for name, value in members.items() if isinstance(value, int | float)}
    kinds = {name: {type(value)} for name, value in constants.items()}
    kinds |= {name: kinds.get(name, set()) | found for name, found in seen.items()}
    struct = structref.register(type(f"Object_{tag}", (types.StructRef,), {}))
    fields = [("_unused", types.boolean), *((name, _field_type(name, kinds[name])) for name in sorted(kinds))]
    for name, member in members.items():
        if hasattr(member, "py_func"):
            _expose(struct, name, member.py_func, options)

    initialize = inspect.getattr_static(kind, "__init__")
    lines = [f"def construct_{tag}({', '.join(parameters)}):", "_self = _new(_struct)"]
    lines += [f"_self.{name} = {value!r}" for name, value in constants.items()]
    if hasattr(initialize, "py_func"):
        lines.append(f"_initialize(_self, {', '.join(f'{name}={name}' for name in parameters)})")
    scope = {
        "__name__": __name__,
        "_new": structref.new,
        "_struct": struct(fields),
        "_initialize": initialize,
    }
    exec("\n    ".join([*lines, "return _self"]), scope)
    compiled: Function = numba.njit(**options)(scope[f"construct_{tag}"])
    return compiled


def _expose(struct: type, name: str, method: Function, options: Mapping[str, Any]) -> None:
    choose = functools.wraps(method)(lambda *arguments, **keywords: method)
    overload_method(struct, name, jit_options=dict(options))(choose)


def _field_type(name: str, kinds: set[type]) -> Any:
    for kind in kinds:
        if not issubclass(kind, numbers.Real):
            raise NotCompilableError(f"self.{name} holds a {kind.__name__}, and only numbers compile there")
    return _WIDENING[
        max(0 if kind is bool else 1 if issubclass(kind, numbers.Integral) else 2 for kind in kinds)
    ]
