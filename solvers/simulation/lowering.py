"""Copies a function, and all that it calls, with floats in place of its exact constants."""

import dis
import functools
import hashlib
import inspect
import types
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from solvers.exact import Surd
from solvers.simulation.blame import in_library, is_users
from solvers.simulation.fingerprints import is_constant, parts, value_text

Function = Callable[..., Any]

_STORE_GLOBAL = dis.opmap["STORE_GLOBAL"]
_MADE_BY_TYPE = (types.MemberDescriptorType, types.GetSetDescriptorType)


def _silent(*values: object, **options: object) -> None:
    """Stands in for `print`, since a copy runs thousands of times a second."""


class Lowering:
    """Makes the copies, passes each helper through `wrap`, and hashes all that they depend on.

    The copies find `substitutes` in place of built-in names. A user's class with a method `drive` is copied
    too, if `copies_classes`.
    """

    def __init__(
        self,
        wrap: Callable[[Function], Function] = lambda function: function,
        substitutes: Mapping[str, object] | None = None,
        copies_classes: bool = True,
    ) -> None:
        self._wrap, self._copies_classes = wrap, copies_classes
        self._substitutes = {"print": _silent, **(substitutes or {})}
        self._hash = hashlib.sha256()
        # By the original's id, which stays its own since `_originals` keeps it alive.
        self._copies: dict[int, Any] = {}
        self._originals: list[object] = []
        self._unfinished: set[Function] = set()
        self.code: list[types.CodeType] = []  # of all that it has met
        self.module_names: set[str] = set()
        self.classes: dict[str, type] = {}  # the user's, by name
        self.stored_attributes: set[str] = set()  # those that code sets in an object that is already made
        self.recursive: Function | None = None
        self.may_hold_state = False  # from one call to the next

    def digest(self) -> str:
        """Changes with the code and the constants of every function lowered so far, in whatever file."""
        return self._hash.hexdigest()

    def helper(self, function: Function, scope: Mapping[str, object] | None = None) -> Any:
        """The wrapped copy, made once for each function. It finds `scope` among its globals."""
        if function in self._unfinished:
            self.recursive = function
        if id(function) not in self._copies:
            copy = self._copy(function)
            self._remember(function, self._wrap(copy))  # before what it refers to, which may lead back to it
            self._fill(function, copy)
            copy.__globals__.update(scope or {})
        return self._copies[id(function)]

    def entry(self, function: Function) -> Function:
        """The bare copy."""
        copy = self._copy(function)
        self._fill(function, copy)
        return copy

    def value(self, value: Any, names: tuple[str, ...] = ()) -> Any:
        """The copy of anything that code refers to. Of a module, only the attributes `names` are kept."""
        if hasattr(type(value), "unguarded"):  # a user's restriction or objective, without what blames it
            value = value.unguarded
        if type(value).__module__.startswith("numba."):
            value = getattr(value, "py_func", value)  # a helper that its author has already passed to numba
        if isinstance(value, types.FunctionType) and not in_library(value.__module__):
            self._record(value.__qualname__)
            return self.helper(value)
        if isinstance(value, types.ModuleType) and not in_library(value.__name__):
            return self._module(value, names)
        if isinstance(value, type) and id(value) in self._copies:
            return self._copies[id(value)]
        if isinstance(value, type) and is_users(value.__module__):
            self.classes[value.__name__] = value
            if self._copies_classes and hasattr(value, "drive"):
                return self._class(value)
        if type(value) is tuple:
            return tuple(self.value(item, names) for item in value)
        if isinstance(value, Surd | Fraction):
            self._record(str(value))
            return float(value)
        self._record(value_text(value))
        if not is_constant(value) and id(value) not in self._copies:
            self._hash_parts(value, names)
        return value

    def _hash_parts(self, value: object, names: tuple[str, ...]) -> None:
        """For an object that is shared with the original, and whose code is never compiled."""
        self.may_hold_state = True
        self._remember(value, value)
        if isinstance(value, type):
            self.module_names.add(value.__module__)
        recursive = self.recursive
        for part in parts(value):
            self.value(part, names)
        self.recursive = recursive

    def _copy(self, function: Function) -> Function:
        self.module_names.add(function.__module__)
        for code in nested_code(function.__code__):
            self.code.append(code)
            constants = [value_text(c) for c in code.co_consts if not isinstance(c, types.CodeType)]
            self._record(code.co_code, code.co_exceptiontable, code.co_names, code.co_varnames, constants)
            self.may_hold_state |= _STORE_GLOBAL in code.co_code[::2]
            if code.co_name not in ("__init__", "__post_init__"):
                self.stored_attributes |= _operands(code, "STORE_ATTR")
        self.may_hold_state |= bool(function.__closure__ or vars(function))
        # Functions that share their globals or a cell go on sharing them.
        original = function.__globals__
        scope = self._shared(original, lambda: {"__name__": original.get("__name__"), **self._substitutes})
        scope["__builtins__"] = original.get("__builtins__", __builtins__)
        cells = tuple(self._shared(cell, types.CellType) for cell in function.__closure__ or ())
        copy = types.FunctionType(_without_keyword_only(function), scope, function.__name__, None, cells)
        copy.__qualname__ = function.__qualname__
        defaults = self.value(function.__defaults__ or ())
        keywords = {key: self.value(item) for key, item in (function.__kwdefaults__ or {}).items()}
        if copy.__code__.co_kwonlyargcount:
            copy.__defaults__, copy.__kwdefaults__ = defaults or None, keywords or None
        else:
            copy.__defaults__ = (*defaults, *keywords.values()) or None
        return copy

    def _fill(self, function: Function, copy: Function) -> None:
        self._unfinished.add(function)
        names = tuple(sorted({name for code in nested_code(function.__code__) for name in code.co_names}))
        for cell, copied in zip(function.__closure__ or (), copy.__closure__ or (), strict=True):
            if cell != types.CellType():
                copied.cell_contents = self.value(cell.cell_contents, names)
        vars(copy).update((key, self.value(item)) for key, item in vars(function).items() if key[:2] != "__")
        for name in _global_names(function.__code__):
            if name in function.__globals__:
                copy.__globals__[name] = self.value(function.__globals__[name], names)
        self._unfinished.discard(function)

    def _module(self, module: types.ModuleType, names: tuple[str, ...]) -> types.ModuleType:
        self.module_names.add(module.__name__)
        self.may_hold_state |= is_users(module.__name__)
        copy: types.ModuleType = self._shared(module, lambda: types.ModuleType(module.__name__))
        for name in names:
            if hasattr(module, name):
                # Leaving the name out ends the descent where modules refer to each other.
                setattr(copy, name, self.value(getattr(module, name), tuple(n for n in names if n != name)))
        return copy

    def _class(self, kind: type) -> type:
        if not is_users(kind.__module__):
            return kind
        self.module_names.add(kind.__module__)
        self.may_hold_state = True
        if id(kind) not in self._copies:
            # typing.Generic wants to see the bases as they were written.
            start = {key: vars(kind)[key] for key in ("__module__", "__orig_bases__") if key in vars(kind)}
            copy = type(kind.__name__, tuple(map(self._class, kind.__bases__)), start)
            self._remember(kind, copy)
            for name, member in vars(kind).items():
                if not isinstance(member, _MADE_BY_TYPE) and (callable(member) or not name.startswith("__")):
                    self._record(name)
                    setattr(copy, name, self.value(member))
        copied: type = self._copies[id(kind)]
        return copied

    def _shared(self, original: object, make: Callable[[], Any]) -> Any:
        if id(original) not in self._copies:
            self._remember(original, make())
        return self._copies[id(original)]

    def _remember(self, original: object, copy: object) -> None:
        self._originals.append(original)
        self._copies[id(original)] = copy

    def _record(self, *facts: object) -> None:
        self._hash.update(ascii(facts).encode())


def _without_keyword_only(function: Function) -> types.CodeType:
    """Makes keyword-only arguments ordinary ones where it can, since numba loses track of their defaults."""
    code, count = function.__code__, function.__code__.co_kwonlyargcount
    if count == 0 or count != len(function.__kwdefaults__ or ()) or code.co_flags & inspect.CO_VARARGS:
        return code
    return code.replace(co_argcount=code.co_argcount + count, co_kwonlyargcount=0)


@functools.lru_cache(maxsize=4096)
def _operands(code: types.CodeType, *operations: str) -> frozenset[str]:
    return frozenset(step.argval for step in dis.get_instructions(code) if step.opname in operations)


def _global_names(outer: types.CodeType) -> list[str]:
    return sorted(
        {name for code in nested_code(outer) for name in _operands(code, "LOAD_GLOBAL", "LOAD_NAME")}
    )


def nested_code(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from nested_code(constant)
