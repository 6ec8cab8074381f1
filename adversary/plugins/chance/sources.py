"""Knows the libraries' sources of chance by what they are, whatever name they were imported under."""

import inspect
import re
from collections.abc import Set
from contextlib import suppress
from types import ModuleType
from typing import NamedTuple

from solvers.simulation.blame import in_library

_RANDOM_MODULES = frozenset({"random", "_random", "secrets", "qmc", "_qmc"})
# These have sources among harmless things.
MIXED_MODULES = frozenset({"numpy", "os", "time", "datetime", "uuid", "timeit"})
_CLOCKS = re.compile(
    r"time\.(time|monotonic|perf_counter|(process|thread)_time|clock_gettime)(_ns)?|time\.(local|gm|c|asc|strf)time"
    r"|(posix|nt)\.times|resource\.getrusage|timeit\.(timeit|repeat)|.*\.(now|utcnow|today)"
)
_GENERATORS = re.compile(
    r"(posix|nt)\.(urandom|getrandom|getpid)|uuid\.uuid[14678]|_?ssl\.RAND_bytes"
    r"|.*\.(rvs|rand|randn|randint|randperm|random)"
)
_HARMLESS = frozenset({"seed", "getstate", "setstate", "get_state", "set_state", "compare_digest"})
_SEEDS = frozenset({"random_state", "rng", "seed"})
_DEVICES = frozenset({"/dev/random", "/dev/urandom"})


class ChanceSource(NamedTuple):
    name: str
    is_clock: bool = False


def source_in(value: object) -> ChanceSource | None:
    """For a module, a class, a function, a method, an object, or the name of a device."""
    if isinstance(value, str):
        return ChanceSource(value) if value in _DEVICES else None
    if isinstance(value, ModuleType):
        return ChanceSource(value.__name__) if _is_random(value.__name__) else None
    module, name = _origin(value)
    if not in_library(module) or name in _HARMLESS:
        kinds = value.__mro__ if isinstance(value, type) else type(value).__mro__
        return next((ChanceSource(kind.__module__) for kind in kinds if _is_random(kind.__module__)), None)
    shown = re.sub(r"\._\w+|\.mtrand|^_", "", re.sub(r"^(posix|nt)$", "os", module)) + f".{name}"
    if _CLOCKS.fullmatch(f"{module}.{name}"):
        return ChanceSource(shown, is_clock=True)
    if _is_random(module) or _GENERATORS.fullmatch(f"{module}.{name}") or _takes_seed(value):
        return ChanceSource(shown)
    return None


def source_by_words(words: Set[str], modules: Set[str]) -> ChanceSource | None:
    """For what only a run would make. `words` are a function's names and texts, `modules` libraries."""
    if words & {"now", "today"} and words & {"datetime64", "Timestamp", "to_datetime"}:
        return ChanceSource("the date 'now'", is_clock=True)
    if "rvs" in words and "scipy" in modules:
        return ChanceSource("scipy's rvs")
    if "sample" in words and "pandas" in modules:
        return ChanceSource("pandas' sample")
    return None


def _origin(value: object) -> tuple[str, str]:
    """The module and the name. A method counts as one of its object's class."""
    if not (inspect.isroutine(value) or isinstance(value, type)):
        value = type(value)
    name, owner = getattr(value, "__name__", ""), getattr(value, "__self__", None)
    module = getattr(value, "__module__", None)
    if not module and owner is not None:
        module = (owner if isinstance(owner, type) else type(owner)).__module__
    return str(module or "builtins"), str(name)


def _is_random(module: str) -> bool:
    return in_library(module) and not _RANDOM_MODULES.isdisjoint(module.split("."))


def _takes_seed(value: object) -> bool:
    """So do libraries' functions that draw, such as `scipy.optimize.differential_evolution`."""
    with suppress(TypeError, ValueError):
        if inspect.isfunction(value):
            return not _SEEDS.isdisjoint(inspect.signature(value).parameters)
    return False
