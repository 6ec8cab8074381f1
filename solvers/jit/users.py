"""Compiles a user's algorithm if numba can do so faithfully, and falls back to plain Python if not."""

import hashlib
import math
import random
import re
import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numba

from solvers.jit import server
from solvers.jit.floats import FloatAlgorithm
from solvers.jit.fuel import FueledCompiler
from solvers.jit.interpreted import interpret
from solvers.jit.native import compile_natively, parameter_types
from solvers.jit.objects import AttributeRecorder, NotCompilableError, constructor
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.lowering import Function, Lowering

Probe = tuple[list[tuple[float, float, float]], list[float] | None]

_OPTIONS = {"boundscheck": True, "pipeline_class": FueledCompiler}
_PROBE_SIZES = (1, 2, 3, 3, 4, 4, 5, 5, 6, 6)


def compile_users(algorithm: Algorithm) -> FloatAlgorithm:
    recorder = AttributeRecorder()
    probes = _probes(interpret(algorithm, lambda: Lowering(wrap_class=recorder.watch)))
    survey = Lowering()
    survey.entry(algorithm.compilable_drive())
    # Arrays are faster than lists, but can do less, and a list must not hold an array's element.
    starts = (
        [server.start_with_lists] if survey.builds_lists else [server.start_fast, server.start_with_lists]
    )
    reason = "it is recursive, which could overflow the stack of compiled code"
    for start in [] if survey.recursive else starts:
        try:
            with warnings.catch_warnings(action="ignore"):
                compiled = _compile(algorithm, start, recorder, survey.digest())
        except Exception as error:  # numba raises errors of many kinds
            reason = _reason(error)
            continue
        if all(_agree(compiled.completions(rows), expected) for rows, expected in probes):
            return compiled
        reason = "compiled by numba, it decides differently on a test instance"
    return replace(interpret(algorithm), interpreted_because=reason)


def _probes(reference: FloatAlgorithm) -> list[Probe]:
    """Random instances with their completions, up to the first on which the algorithm fails."""
    uniform, probes = random.Random(0).uniform, []
    for size in _PROBE_SIZES:
        rows = [(uniform(-1, 1) * 2**k, uniform(0, 1) * 2**k, uniform(0.1, 5)) for k in range(size)]
        probes.append((rows, reference.completions(rows)))
        if probes[-1][1] is None:
            break
    return probes


def _agree(found: list[float] | None, expected: list[float] | None) -> bool:
    if found is None or expected is None:
        return found is expected
    return all(map(math.isclose, found, expected))


def _compile(
    algorithm: Algorithm, start: Callable[..., Any], recorder: AttributeRecorder, digest: str
) -> FloatAlgorithm:
    attributes = sorted((name, sorted(map(repr, kinds))) for name, kinds in recorder.seen.items())
    facts = (digest, start.__name__, parameter_types(algorithm), attributes)
    tag = hashlib.sha256(repr(facts).encode() + _own_source()).hexdigest()[:16]

    def wrap(function: Function) -> Any:
        # The linker takes functions of one name for the same, even if they are two versions of it.
        function.__qualname__ += f"_{tag}"
        function.__module__ = __name__  # numba's cache imports it, and the user's module may be gone by then
        return numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function)

    def wrap_class(kind: type) -> Function:
        return constructor(kind, recorder.seen, list(algorithm.parameters), tag, _OPTIONS)

    substitutes = {"print": wrap(lambda *values: None), "any": numba.njit(_any), "all": numba.njit(_all)}
    lowering = Lowering(wrap, substitutes, wrap_class)
    return compile_natively(algorithm, lowering, lowering.helper(algorithm.compilable_drive()), start, tag)


def _own_source() -> bytes:
    """What shapes the machine code without passing through the lowering's hash."""
    return b"".join(
        Path(__file__).with_name(name).read_bytes() for name in ("fuel.py", "objects.py", "users.py")
    )


def _any(values: Iterable[object]) -> bool:
    return len([True for value in values if value]) > 0


def _all(values: Iterable[object]) -> bool:
    return len([True for value in values if not value]) == 0


def _reason(error: Exception) -> str:
    """The gist of one of numba's reports, with the innermost place in the user's code."""
    if isinstance(error, NotCompilableError):
        return str(error)
    report = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    lines = [line.strip() for line in report.splitlines() if line.strip()]
    preambles = ("Failed in", "- Resolution failure")
    gist = next((line for line in lines if not line.startswith(preambles)), type(error).__name__)
    gist = re.sub(
        r"Function\(<(?:built-in )?(?:function|class) '?([\w.]+).*?>\).*", r"\1 for these arguments", gist
    )
    ours = (str(Path(__file__).parents[2] / package) for package in ("solvers", "adversary"))
    foreign = (*ours, str(Path(numba.__file__).parent))
    places = re.findall(r'File "([^"]+)", line (\d+)', report)
    users = [(file, line) for file, line in places if not str(Path(file).resolve()).startswith(foreign)]
    where = f"{Path(users[0][0]).name}, line {users[0][1]}" if users else "it"
    return f"numba cannot compile {where}: {gist[:160].rstrip(':.')}"
