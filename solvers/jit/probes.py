"""Test runs in plain Python: compiled code must repeat them, and they show what objects hold."""

import enum
import math
import numbers
import random
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from types import FrameType
from typing import Any, NamedTuple, TypeAlias

from solvers.exact import Surd
from solvers.instance import Rows
from solvers.jit.floats import FloatAlgorithm
from solvers.problem import Problem
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.blame import is_users
from solvers.simulation.inexact import FloatRunner
from solvers.simulation.server import Server
from solvers.simulation.watchdog import Stuck

# The name of a value's type, and for a list or a tuple the shapes within.
Shape: TypeAlias = tuple[Any, ...]
# By the name of a class, and of its attribute.
Shapes: TypeAlias = dict[str, dict[str, set[Shape]]]

_SIZES = (1, 2, 3, 4, 5, 6, 8, 8, 8, 12, 16, 24, 24, 24, 64, 64, 64)
_LARGEST_WATCHED = 8  # watching slows a run down fifty times
# An algorithm that is slow in plain Python is spared the larger sizes.
_SECONDS = 3.0


class Probe(NamedTuple):
    rows: Rows
    completions: list[float] | None  # None if the algorithm fails

    def is_repeated_by(self, code: FloatAlgorithm) -> bool:
        found = code.completions(self.rows)
        if found is None or self.completions is None:
            return found is self.completions
        # Requests that are alike may be served in either order.
        ours, theirs = (sorted(zip(self.rows, times, strict=True)) for times in (found, self.completions))
        return all(math.isclose(one, other) for (_, one), (_, other) in zip(ours, theirs, strict=True))


def run_probes(algorithm: Algorithm, has_classes: bool) -> tuple[list[Probe], Shapes]:
    runner, probes, shapes = FloatRunner(algorithm), [], Shapes()
    deadline = time.process_time() + _SECONDS
    for rows in instances(algorithm.problem):
        with _watching_objects(shapes) if has_classes and len(rows) <= _LARGEST_WATCHED else nullcontext():
            run = runner.run(rows)
        if isinstance(run.error, Stuck):  # nothing to compare with, and the larger ones would take as long
            break
        probes.append(Probe(rows, run.state.completions if run.finished else None))
        if time.process_time() > deadline:
            break
    return probes, shapes


def instances(problem: Problem) -> Iterator[Rows]:
    """By turns spread over many scales, on a grid full of ties, and in one crowd at the start."""
    chance = random.Random(0)
    for turn, size in enumerate(_SIZES):
        rows = []
        for index in range(size):
            scale = 2 ** (index * min(1, 12 / size))
            row = (
                (
                    scale * chance.uniform(-1, 1),
                    scale * chance.random(),
                    chance.uniform(0.1, 5),
                    scale * chance.uniform(-1, 1),
                ),
                (
                    chance.randint(-4, 4),
                    2 * chance.randint(0, 6),
                    chance.randint(1, 2),
                    chance.randint(-4, 4),
                ),
                (chance.uniform(-9, 9), 0, chance.uniform(0.1, 5), chance.uniform(-9, 9)),
            )[turn % 3]
            rows.append(problem.fitted(row))
        yield tuple(rows)


def is_users_class(kind: Any) -> bool:
    """Enumerations and exceptions are left to numba."""
    return (
        isinstance(kind, type)
        and is_users(kind.__module__)
        and not issubclass(kind, enum.Enum | BaseException)
    )


def attributes(instance: Any) -> dict[str, Any]:
    slots = (slot for kind in type(instance).__mro__ for slot in vars(kind).get("__slots__", ()))
    names = (*getattr(instance, "_fields", ()), *getattr(instance, "__dict__", ()), *slots)
    return {name: getattr(instance, name) for name in names if hasattr(instance, name)}


@contextmanager
def _watching_objects(shapes: Shapes) -> Iterator[None]:
    """Looks at the variables of the user's functions whenever they call or return."""

    def look(frame: FrameType, event: str, result: Any) -> None:
        watched = frame.f_back if event == "call" else frame if event == "return" else None
        if watched and is_users(watched.f_globals.get("__name__")):
            met: set[int] = set()
            for value in (result, *watched.f_locals.values()):
                _shape(value, shapes, met)

    previous = sys.getprofile()
    sys.setprofile(look)
    try:
        yield
    finally:
        sys.setprofile(previous if callable(previous) else None)


def _shape(value: Any, shapes: Shapes, met: set[int]) -> Shape:
    kind = type(value)
    if kind is list:
        return ("list", *sorted({_shape(item, shapes, met) for item in value}, key=repr))
    if kind is tuple:
        return ("tuple", *(_shape(item, shapes, met) for item in value))
    if isinstance(value, numbers.Real | Surd) and kind is not bool:
        return ("int",) if isinstance(value, numbers.Integral) else ("float",)
    if is_users_class(kind) and id(value) not in met:
        met.add(id(value))
        seen = shapes.setdefault(kind.__name__, {})
        for name, held in attributes(value).items():
            seen.setdefault(name, set()).add(_shape(held, shapes, met))
            if isinstance(default := getattr(kind, name, None), int | float):
                seen[name].add(_shape(default, shapes, met))
    return ("Server",) if isinstance(value, Server) else (kind.__name__,)
