"""Turns the values that code refers to into text, for the hash that tells versions of the code apart."""

import functools
import re
import types
from typing import Any

import numpy as np

from solvers.simulation.blame import is_users

_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")
_CONSTANTS = (
    int,
    float,
    complex,
    str,
    bytes,
    frozenset,
    range,
    np.generic,
    np.dtype,
    np.ufunc,
    types.NoneType,
)
_LIBRARY_CODE = (types.ModuleType, types.FunctionType, types.BuiltinFunctionType)


def is_constant(value: Any) -> bool:
    """Whether a run cannot leave anything behind in it. Libraries and the project's classes count as such."""
    if isinstance(value, type):
        return not is_users(value.__module__)
    return isinstance(value, _CONSTANTS + _LIBRARY_CODE)


def parts(value: Any) -> list[Any]:
    """What else a container, an object or a wrapped function depends on."""
    if isinstance(value, dict):
        return list(value.items())
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, types.MethodType):
        return [value.__self__, value.__func__]
    if isinstance(value, property):
        return [value.fget, value.fset]
    if isinstance(value, type) and is_users(value.__module__):
        members = vars(value).items()
        return [*value.__bases__, *(m for m in members if callable(m[1]) or not m[0].startswith("__"))]
    if is_users(type(value).__module__):
        slots = [getattr(value, slot, None) for slot in getattr(value, "__slots__", ())]
        return [type(value), getattr(value, "__dict__", None), *slots]
    return [value.__wrapped__] if hasattr(value, "__wrapped__") else []


def value_text(value: Any) -> str:
    """A text that is the same in every process for the same constant."""
    if isinstance(value, np.ndarray):
        return repr((value.dtype, value.shape, value.tolist()))
    if isinstance(value, set | frozenset):
        return repr(sorted(map(value_text, value)))
    if isinstance(value, type):
        members = {name: item for name, item in vars(value).items() if isinstance(item, int | float)}
        return repr((value.__qualname__, getattr(value, "_fields", None), members))
    if isinstance(value, types.ModuleType):
        return value.__name__
    if isinstance(value, types.FunctionType):
        constants = [item for item in value.__code__.co_consts if isinstance(item, int | float)]
        return repr((value.__module__, value.__name__, value.__code__.co_code, constants))
    if callable(value) and hasattr(value, "__name__"):
        return f"{getattr(value, '__module__', '')}.{value.__name__}"
    return _ADDRESS.sub("", repr(value))
