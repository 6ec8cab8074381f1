"""Goes through all that an algorithm can reach: its helpers, classes, objects and global variables."""

import builtins
import functools
import inspect
import sys
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from types import CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any, NamedTuple, TypeAlias

from adversary.plugins.chance import bytecode
from adversary.plugins.chance.loading import statements
from adversary.plugins.chance.sources import MIXED_MODULES, ChanceSource, source_by_words, source_in
from solvers.simulation.blame import is_users, place

Variables: TypeAlias = Mapping[str, Any]
# A local variable holds one of these values, with these attributes taken of it.
Locals: TypeAlias = dict[str, list[tuple[object, tuple[str, ...]]]]

_IMPORTS_BY_TEXT = frozenset({"__import__", "import_module", "modules"})
_SOURCE_MODULES = MIXED_MODULES | {"random", "secrets"}
_CONTAINERS = list, tuple, set, frozenset, deque
_MISSING = object()


class Finding(NamedTuple):
    where: str
    source: ChanceSource


class Survey:
    """Of a class, an object or a module only the members count that some code in reach names."""

    def __init__(self) -> None:
        self._waiting: deque[tuple[object, str]] = deque()
        self._seen: dict[object, object] = {}  # its values keep the ids in its keys taken
        self._owners: list[tuple[object, str]] = []
        self._names = {"drive"}
        self._words: list[tuple[set[str], str]] = []  # of each function
        self._libraries: set[str] = set()

    def first_finding(self, algorithm: object, scope: Variables, name: str) -> Finding | None:
        """The algorithm has that name among the global variables of its file, if it has one."""
        self._read_loading(scope, name)
        self._reach(algorithm, getattr(algorithm, "__name__", type(algorithm).__name__))
        while self._waiting:
            while self._waiting:
                value, where = self._waiting.popleft()
                if source := value if isinstance(value, ChanceSource) else source_in(value):
                    return Finding(where, source)
                self._open(value, where)
            for owner, where in self._owners:
                self._reach_members(owner, where)
        for words, where in self._words:
            if source := source_by_words(words, self._libraries):
                return Finding(where, source)
        return None

    def _is_new(self, value: object, *names: str) -> bool:
        key = id(value), *names
        is_new, self._seen[key] = key not in self._seen, value
        return is_new

    def _reach(self, value: object, where: str) -> None:
        if value is not _MISSING and not isinstance(value, int | float) and self._is_new(value):
            self._waiting.append((value, where))

    def _open(self, value: Any, where: str) -> None:
        self._libraries.add(str(_attribute(value, "__module__")).partition(".")[0])
        if isinstance(value, FunctionType) and is_users(value.__module__):
            self._read_function(value)
        elif isinstance(value, ModuleType):
            if is_users(value.__name__) or value.__name__ in MIXED_MODULES:
                self._owners.append((value, where))
        elif is_users((value if isinstance(value, type) else type(value)).__module__):
            self._owners.append((value, where))
            self._read_definition(value if isinstance(value, type) else type(value))
        for part in _parts(value):
            self._reach(part, where)

    def _reach_members(self, owner: object, where: str) -> None:
        held = [*getattr(owner, "__dict__", ()), *getattr(type(owner), "__slots__", ())]
        is_module = isinstance(owner, ModuleType)
        for name in sorted(self._names) if is_module else held:
            if is_module or name in self._names or name.startswith("__") or "getattr" in self._names:
                if is_module:
                    self._reach(self._follow(owner, (name,)), where)
                else:
                    self._reach(
                        vars(owner)[name] if isinstance(owner, type) else _attribute(owner, name), where
                    )

    def _read_function(self, function: FunctionType) -> None:
        code, local = function.__code__, Locals()
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # it is empty
                local[name] = [(cell.cell_contents, ())]
        self._read(code, function.__globals__, local)
        for default in (*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()):
            self._reach(default, place(code))
        self._owners.append((function, place(code)))
        self._read_definition(function)

    def _read_definition(self, defined: FunctionType | type) -> None:
        """Default arguments, decorators and the body of a class are worked out when the file is loaded."""
        if module := sys.modules.get(defined.__module__):
            self._read_loading(vars(module), defined.__qualname__.partition(".")[0])

    def _read(self, code: CodeType, scope: Variables, outer: Locals, is_loading: bool = False) -> None:
        local, texts = dict(outer), [each for each in code.co_consts if isinstance(each, str)]
        self._names.update(bytecode.attributes(code), filter(str.isidentifier, texts))
        for each in bytecode.imports(code):
            module = _imported(scope, each.module, each.fromlist, each.level)
            local[each.variable] = [*local.get(each.variable, ()), (module, each.attributes)]

        def values(use: bytecode.Use, follow: Callable[[object, Sequence[str]], object]) -> list[object]:
            name, *attributes = use.path
            roots = [(scope.get(name, _MISSING), ())] * use.is_global + local.get(name, [])
            return [follow(root, (*first, *attributes)) for root, first in roots]

        def is_clock(use: bytecode.Use) -> bool:
            sources = map(source_in, values(use, _followed))
            return any(source and source.is_clock for source in sources)

        for use in bytecode.uses(code, is_clock):
            for value in values(use, self._follow):
                self._reach(value, place(code, use.line))
            if use.is_global:
                self._read_loading(scope, use.path[0])
        for text in texts:
            self._reach(text, place(code))
        self._words.append(({*code.co_names, *texts}, place(code)))
        if not _IMPORTS_BY_TEXT.isdisjoint(code.co_names):
            for name in (text for text in texts if text.partition(".")[0] in _SOURCE_MODULES):
                self._reach(_imported(scope, name, ("__name__",), 0), place(code))
        for inner in code.co_consts:
            if isinstance(inner, CodeType) and not (is_loading and _is_named_function(inner)):
                self._read(inner, scope, local, is_loading)

    def _follow(self, value: object, attributes: Sequence[str]) -> object:
        """Like `_followed`, and it reads how the global variables on the way were set."""
        for count, name in enumerate(attributes):
            if isinstance(owner := _followed(value, attributes[:count]), ModuleType):
                self._read_loading(vars(owner), name)
        return _followed(value, attributes)

    def _read_loading(self, scope: Variables, name: str) -> None:
        """A global variable may hold a number that was drawn when its file was loaded."""
        if "__source__" not in scope or not self._is_new(scope, name):
            return
        value = scope.get(name)
        is_changeable = not (callable(value) or isinstance(value, ModuleType))
        is_changeable &= type(value).__hash__ is None or is_users(type(value).__module__)
        aliases = {key for key, other in scope.items() if other is value and is_changeable}
        for statement in statements(scope["__source__"], scope["__file__"]):
            for node in statement.from_imports:
                for alias in (each for each in node.names if (each.asname or each.name) in (name, "*")):
                    module = _imported(scope, node.module or "", (alias.name,), node.level)
                    self._follow(module, (name if alias.name == "*" else alias.name,))
            may_set = name in statement.sets or not aliases.isdisjoint(statement.mentions)
            if may_set and self._is_new(statement.code):
                self._read(statement.code, scope, {}, is_loading=True)


def _followed(value: object, attributes: Sequence[str]) -> object:
    """It stops at the user's own classes and objects, and at containers: they are looked into as a whole."""
    for name in attributes:
        is_own = is_users((value if isinstance(value, type | FunctionType) else type(value)).__module__)
        if value is _MISSING or is_own or isinstance(value, (dict, *_CONTAINERS)):
            break
        value = _attribute(value, name)
    return value


def _attribute(value: object, name: str) -> object:
    with suppress(Exception):  # a property may raise anything
        return getattr(value, name)
    return _MISSING


def _is_named_function(code: CodeType) -> bool:
    return bool(code.co_flags & inspect.CO_OPTIMIZED) and not code.co_name.startswith("<")


def _imported(scope: Variables, name: str, fromlist: Sequence[str] | None, level: int) -> object:
    """By the user's own `__import__`, which knows the files beside the algorithm's."""
    own = scope.get("__builtins__", builtins)
    with suppress(Exception, SystemExit):  # the run will tell of it
        return (own if isinstance(own, dict) else vars(own))["__import__"](name, scope, None, fromlist, level)
    return _MISSING


def _parts(value: Any) -> Iterator[object]:
    """What a container holds, or a wrapper calls."""
    if isinstance(value, dict):
        yield from (*value, *value.values(), getattr(value, "default_factory", None))
    elif isinstance(value, _CONTAINERS):
        yield from value
    elif isinstance(value, functools.partial | functools.partialmethod):
        yield from (value.func, value.args, value.keywords)
    elif isinstance(value, MethodType):
        yield from (value.__func__, value.__self__) if is_users(value.__module__) else ()
    elif isinstance(value, property):
        yield from (value.fget, value.fset)
    elif isinstance(value, functools.cached_property):
        yield value.func
    elif isinstance(value, SimpleNamespace):
        yield from vars(value).values()
    elif not isinstance(value, ModuleType):
        yield from (_attribute(value, name) for name in ("__wrapped__", "pyfunc"))
    kinds = value.__bases__ if isinstance(value, type) else (type(value),)
    yield from (kind for kind in kinds if is_users(kind.__module__))
