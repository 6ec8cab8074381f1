"""Makes an Algorithm of a user's function or class."""

import dis
import functools
import inspect
import itertools
import math
import numbers
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, TypeAlias

from adversary.plugins.callables import PickledCallable
from adversary.plugins.chance import outside_chance
from adversary.plugins.files import PluginFiles
from solvers.errors import InputError
from solvers.exact import Surd, exact, in_decimals
from solvers.instance import Instance
from solvers.problem import Problem
from solvers.simulation.algorithm import MAX_PARAMETERS, Algorithm, Parameters
from solvers.simulation.blame import describe, is_users, place, user_line
from solvers.simulation.output import printing
from solvers.simulation.run import simulate

# One toss of a fair coin gets past this many replays once in a million runs.
_REPLAYS_IF_RANDOM = 20
_DRAWS = ("coin", "uniform", "log_uniform")

# Picklable code, which `load` runs anew each time.
CodeSource: TypeAlias = PluginFiles | PickledCallable


@dataclass(frozen=True)
class UserAlgorithm(Algorithm):
    source: CodeSource = field(kw_only=True, repr=False)
    # Taken by the first exact run, of this algorithm or of a variation on it. It stays behind when pickled.
    voice: "threading.Lock | None" = field(default=None, kw_only=True, repr=False, compare=False)

    def fresh_drive(self) -> Callable[..., Any]:
        if self.outside_chance:
            raise InputError(self.outside_chance)
        with printing():
            return _drive(_load(self.source), tuple(self.parameters))

    @contextmanager
    def printing(self) -> Iterator[None]:
        """One run is heard, since a command makes hundreds. Its prints must not end up among results."""
        heard = self.voice is not None and self.voice.acquire(blocking=False)
        with printing(heard), in_decimals() if heard else nullcontext():
            yield

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.source, dict(self.parameters), self.problem)


def silenced(algorithm: Algorithm) -> Algorithm:
    """A copy for a search, whose runs leave the one that is heard for `let_hear`."""
    if algorithm.outside_chance:  # before anything is compiled or stored
        raise InputError(algorithm.outside_chance)
    return replace(algorithm, voice=None) if isinstance(algorithm, UserAlgorithm) else algorithm


def let_hear(algorithm: Algorithm, instance: Instance) -> None:
    if isinstance(algorithm, UserAlgorithm):
        simulate(instance, replace(algorithm, replays=0))


def user_algorithm(source: CodeSource, heard: bool = True) -> UserAlgorithm:
    with printing(heard):
        target = _load(source)
    parameters = _parameters(source.name, target)
    drive = _drive(target, tuple(parameters))
    home = (source.scope, source.attribute) if isinstance(source, PluginFiles) else ({}, "")
    return UserAlgorithm(
        name=source.name,
        drive=drive,
        parameters=parameters,
        summary=(target.__doc__ or "").strip().partition("\n")[0],
        fingerprint=source.fingerprint,
        defined_at=_defined_at(target),
        replays=_REPLAYS_IF_RANDOM if source.may_be_random else 1,
        random=any(map(source.mentions, _DRAWS)) and _draws(drive),
        outside_chance=outside_chance(target, *home),
        source=source,
        voice=threading.Lock() if heard else None,
    )


_loaded_once = functools.lru_cache(maxsize=16)(user_algorithm)


def _restore(source: CodeSource, parameters: Parameters, problem: Problem) -> UserAlgorithm:
    return replace(_loaded_once(source, False), parameters=parameters, problem=problem)


def _load(source: CodeSource) -> Any:
    try:
        target = source.load()
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"{user_line(error) or source.name}: loading it raised {describe(error)}") from None
    # An object that its author has already made is driven as it is.
    if is_users(type(target).__module__) and not isinstance(target, type):
        return getattr(target, "drive", None) or (target.__call__ if callable(target) else target)
    return target if callable(target) else getattr(target, "drive", target)


def _draws(drive: Callable[..., Any]) -> bool:
    """Whether the code asks a server for a draw. No run can tell, since it may draw on few instances.

    Others have a `uniform` too, so only an argument counts as a server, or a name that is driven elsewhere.
    """
    from solvers.simulation.lowering import Lowering  # loads numpy

    lowering, drawn_from, servers = Lowering(), set[str](), set[str]()
    lowering.entry(drive)
    for code in lowering.code:
        servers |= {*code.co_varnames[: code.co_argcount]} - {"self"}
        steps = (step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG")
        for owner, step in itertools.pairwise(steps):
            name = str(owner.argval[-1] if type(owner.argval) is tuple and owner.argval else owner.argval)
            if step.opname in ("LOAD_ATTR", "LOAD_METHOD") and step.argval in (*_DRAWS, "go", "running"):
                (drawn_from if step.argval in _DRAWS else servers).add(name)
    return bool(drawn_from & servers)


def _defined_at(target: Any) -> str:
    target = target.func if isinstance(target, functools.partial) else target
    code = getattr(inspect.unwrap(getattr(target, "drive", target)), "__code__", None)
    return place(code) if code else ""


def _parameters(name: str, target: Any) -> dict[str, Surd | int]:
    """The arguments whose defaults are numbers. Others keep their defaults."""
    parameters: dict[str, Surd | int] = {}
    for argument in _arguments(name, target):
        default = argument.default
        if argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            continue
        if default is argument.empty:
            raise InputError(f"{name}: parameter {argument.name} needs a default value")
        if argument.kind is argument.POSITIONAL_ONLY:
            continue
        if isinstance(default, numbers.Integral):
            parameters[argument.name] = int(default)
        elif isinstance(default, Surd | float | numbers.Rational | Decimal) and math.isfinite(default):
            parameters[argument.name] = exact(default)  # type: ignore[arg-type]
    if len(parameters) > MAX_PARAMETERS:
        raise InputError(f"{name} has {len(parameters)} parameters, but the limit is {MAX_PARAMETERS}")
    return parameters


def _arguments(name: str, target: Any) -> list[inspect.Parameter]:
    """Those of a class's constructor, or those of a function that follow the server."""
    if isinstance(target, type) and not hasattr(target, "drive"):
        raise InputError(f"{name} is a class, so it needs a method drive(self, server)")
    try:
        arguments = list(inspect.signature(target).parameters.values())
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a function or a class, not {type(target).__name__}") from None
    if isinstance(target, type):
        return arguments
    if not arguments or arguments[0].kind in (arguments[0].KEYWORD_ONLY, arguments[0].VAR_KEYWORD):
        raise InputError(f"{name} must take the server as its first argument")
    return arguments[1:]


def _drive(target: Any, names: tuple[str, ...]) -> Callable[..., Any]:
    """A function `drive(server, *parameters)`, spelled out because numba cannot unpack keywords."""
    if isinstance(target, functools.partial) and not target.args and target.keywords.keys() <= set(names):
        target = target.func  # its keywords have become parameters
    scope = {"__name__": __name__, "_target": target}
    exec(_drive_code(isinstance(target, type), names), scope)
    drive: Callable[..., Any] = scope["drive"]
    return drive


@functools.cache
def _drive_code(is_class: bool, names: tuple[str, ...]) -> Any:
    keywords = ", ".join(f"{name}={name}" for name in names)
    call = f"_target({keywords}).drive(_server)" if is_class else f"_target(_server, {keywords})"
    return compile(f"def drive(_server, {', '.join(names)}): return {call}", __file__, "exec")
