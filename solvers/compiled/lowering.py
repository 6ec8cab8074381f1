"""Copies a function, and all that it calls, with floats in place of its exact constants."""

import hashlib
import sys
import types
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from solvers.exact import Surd

Function = Callable[..., Any]

_LIBRARIES = sys.stdlib_module_names | {"llvmlite", "numba", "numpy", "scipy"}


class Lowering:
    """Makes the copies, passes each helper through `wrap`, and hashes all that they depend on."""

    def __init__(self, wrap: Callable[[Function], Function] = lambda function: function) -> None:
        self._wrap = wrap
        self._helpers: dict[Function, Function] = {}
        self._hash = hashlib.sha256()

    def digest(self) -> str:
        """Changes with the code and the constants of every function lowered so far, in whatever file."""
        return self._hash.hexdigest()

    def helper(self, function: Function) -> Function:
        """The wrapped copy, made once for each function."""
        if function not in self._helpers:
            copy = self._copy(function)
            self._helpers[function] = self._wrap(copy)  # before its globals, which may lead back to it
            self._fill_globals(function, copy)
        return self._helpers[function]

    def entry(self, function: Function) -> Function:
        """The bare copy."""
        copy = self._copy(function)
        self._fill_globals(function, copy)
        return copy

    def _copy(self, function: Function) -> Function:
        for code in _nested_code(function.__code__):
            constants = [_spelled(c) for c in code.co_consts if not isinstance(c, types.CodeType)]
            self._record(code.co_code, code.co_exceptiontable, code.co_names, code.co_varnames, constants)
        names = _names(function)
        cells = tuple(types.CellType(self._value(c.cell_contents, names)) for c in function.__closure__ or ())
        defaults = self._value(function.__defaults__, names)
        scope = {"__name__": function.__module__, "__builtins__": __builtins__}
        copy = types.FunctionType(function.__code__, scope, function.__name__, defaults, cells)
        copy.__qualname__ = function.__qualname__
        if function.__kwdefaults__:
            copy.__kwdefaults__ = {k: self._value(v, names) for k, v in function.__kwdefaults__.items()}
        return copy

    def _fill_globals(self, function: Function, copy: Function) -> None:
        names = _names(function)
        for name in names:
            if name in function.__globals__:
                copy.__globals__[name] = self._value(function.__globals__[name], names)

    def _value(self, value: Any, names: list[str]) -> Any:
        value = getattr(value, "py_func", value)  # a helper that its author has already passed to numba
        if isinstance(value, types.FunctionType) and not _in_library(value.__module__):
            self._record(value.__qualname__)
            return self.helper(value)
        if isinstance(value, types.ModuleType) and not _in_library(value.__name__):
            return self._module(value, names)
        if type(value) is tuple:
            return tuple(self._value(item, names) for item in value)
        if isinstance(value, Surd | Fraction):
            value = float(value)
        self._record(_spelled(value))
        return value

    def _module(self, module: types.ModuleType, names: list[str]) -> types.ModuleType:
        copy = types.ModuleType(module.__name__)
        for name in names:
            if hasattr(module, name):
                # Leaving the name out ends the descent where modules refer to each other.
                setattr(copy, name, self._value(getattr(module, name), [n for n in names if n != name]))
        return copy

    def _record(self, *facts: object) -> None:
        self._hash.update(repr(facts).encode())


def _in_library(module_name: str | None) -> bool:
    return (module_name or "").partition(".")[0] in _LIBRARIES


def _nested_code(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _nested_code(constant)


def _names(function: Function) -> list[str]:
    return sorted({name for code in _nested_code(function.__code__) for name in code.co_names})


def _spelled(value: Any) -> str:
    """A text that is the same in every process for the same constant."""
    if isinstance(value, np.ndarray):
        return repr((value.dtype, value.shape, value.tobytes()))
    if isinstance(value, frozenset):
        return repr(sorted(map(repr, value)))
    if isinstance(value, type):
        members = {name: item for name, item in vars(value).items() if isinstance(item, int | float)}
        return repr((value.__qualname__, getattr(value, "_fields", None), members))
    if callable(value) and hasattr(value, "__name__"):
        return f"{getattr(value, '__module__', '')}.{value.__name__}"
    return repr(value)
