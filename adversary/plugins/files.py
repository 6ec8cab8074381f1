"""Reads a user's file and the files beside it that it imports, and runs them from those texts alone."""

import ast
import builtins
import functools
import hashlib
import importlib.util
import re
import sys
import types
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from solvers.errors import InputError

MAX_SOURCE_BYTES = 1_000_000
_NEVER_BESIDE = sys.stdlib_module_names | {"adversary", "solvers"}
_NAMES_RANDOM = re.compile(r"^[^#\n]*(\b(import|from)\b.*\b|\.)(random|secrets)\b", re.MULTILINE)


class SourceFile(NamedTuple):
    module: str
    path: str
    text: str


@dataclass(frozen=True)
class PluginFiles:
    """All that another machine needs to run `FILE.py:NAME`. The named file comes first."""

    files: tuple[SourceFile, ...]
    attribute: str

    @property
    def name(self) -> str:
        return f"{self.files[0].path}:{self.attribute}"

    @functools.cached_property
    def fingerprint(self) -> str:
        """Depends on the texts, not on where they lie."""
        texts = [self.files[0].text, *sorted((file.module, file.text) for file in self.files[1:])]
        return hashlib.sha256(ascii((self.attribute, texts)).encode()).hexdigest()[:16]

    @property
    def may_be_random(self) -> bool:
        return any(_NAMES_RANDOM.search(file.text) for file in self.files)

    def mentions(self, word: str) -> bool:
        return any(word in file.text for file in self.files)

    @property
    def scope(self) -> dict[str, Any]:
        """The named file's global variables, as it was last loaded."""
        return vars(sys.modules[_module_name(self, self.files[0].module)])

    def load(self) -> Any:
        """Run the files anew, so that nothing is left of an earlier run, and return the named object."""
        members = vars(_Importer(self).module(self.files[0].module))
        if self.attribute not in members:
            own = [
                key for key, item in members.items() if getattr(item, "__module__", 0) == members["__name__"]
            ]
            raise InputError(
                f"{self.files[0].path} defines no {self.attribute!r} "
                f"(its functions and classes: {', '.join(own) or 'none'})"
            )
        return members[self.attribute]


def read_plugin(path: str, attribute: str) -> PluginFiles:
    main = Path(path).expanduser().absolute()
    name = main.stem if main.stem.isidentifier() and main.stem not in _NEVER_BESIDE else "__plugin__"
    files = {name: _read(name, main)}
    unread = [files[name]]
    while unread:
        for module in _imported_modules(unread.pop()):
            if module not in files and (found := _beside(main.parent, module)):
                files[module] = _read(module, found)
                unread.append(files[module])
    return PluginFiles(tuple(files.values()), attribute)


def _read(module: str, path: Path) -> SourceFile:
    shown = (path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path).as_posix()
    try:
        with path.open("rb") as file:
            data = file.read(MAX_SOURCE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {shown}: {getattr(error, 'strerror', error)}") from None
    if len(data) > MAX_SOURCE_BYTES:
        raise InputError(f"{shown} is larger than the limit of {MAX_SOURCE_BYTES:,} bytes for source files")
    try:
        source = SourceFile(module, shown, importlib.util.decode_source(data))
        _code(source)
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        line = f", line {error.lineno}" if isinstance(error, SyntaxError) and error.lineno else ""
        raise InputError(f"{shown}{line}: not valid Python: {getattr(error, 'msg', error)}") from None
    return source


@functools.lru_cache(maxsize=256)
def _code(source: SourceFile) -> types.CodeType:
    return compile(source.text, source.path, "exec", dont_inherit=True)


def _beside(folder: Path, module: str) -> Path | None:
    parts = module.split(".")
    if parts[0] in _NEVER_BESIDE:
        return None
    base = folder.joinpath(*parts)
    return next((path for path in (base / "__init__.py", base.with_suffix(".py")) if path.is_file()), None)


def _imported_modules(source: SourceFile) -> Iterator[str]:
    """Every module that an import statement in the file may mean, inside functions too."""
    for node in ast.walk(ast.parse(source.text)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            base = _absolute(source, node.module, node.level) if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                parts = f"{base}.{alias.name}".strip(".").split(".")
                yield from (".".join(parts[: size + 1]) for size in range(len(parts)))


def _absolute(importer: SourceFile, name: str | None, level: int) -> str:
    if level == 0:
        return name or ""
    package = importer.module.split(".") + (["__init__"] if importer.path.endswith("/__init__.py") else [])
    return ".".join([*package[:-level], *([name] if name else [])])


def _module_name(plugin: PluginFiles, name: str) -> str:
    return f"plugin_{plugin.fingerprint}_{name.replace('.', '_')}"


class _Importer:
    """One private set of the user's modules. It leaves sys.path alone and writes no bytecode."""

    def __init__(self, plugin: PluginFiles) -> None:
        self._plugin = plugin
        self._sources = {file.module: file for file in plugin.files}
        self._modules: dict[str, types.ModuleType] = {}

    def module(self, name: str) -> types.ModuleType:
        parent_name, _, child = name.rpartition(".")
        parent = self.module(parent_name) if parent_name and name not in self._modules else None
        if name not in self._modules:
            module = self._modules[name] = types.ModuleType(_module_name(self._plugin, name))
            sys.modules[module.__name__] = module  # dataclasses and numba's cache look it up there
            if source := self._sources.get(name):
                own_builtins = {**vars(builtins), "__import__": functools.partial(self._import, source)}
                vars(module).update(__file__=source.path, __builtins__=own_builtins, __source__=source.text)
                exec(_code(source), vars(module))
            if parent:
                setattr(parent, child, module)
        return self._modules[name]

    def _has(self, name: str) -> bool:
        return any(known == name or known.startswith(f"{name}.") for known in self._sources)

    def _import(
        self,
        importer: SourceFile,
        name: str,
        globals: Any = None,
        locals: Any = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> types.ModuleType:
        absolute = _absolute(importer, name, level)
        if absolute and not self._has(absolute):
            return builtins.__import__(absolute, globals, locals, fromlist or ())
        module = self.module(absolute)
        for item in fromlist or ():
            if self._has(inner := f"{absolute}.{item}".strip(".")) and not hasattr(module, item):
                setattr(module, item, self.module(inner))
        return module if fromlist else self.module(absolute.partition(".")[0])
