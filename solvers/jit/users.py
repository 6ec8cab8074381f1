"""Compiles a user's algorithm if numba can do so faithfully, and falls back to plain Python if not."""

import pickle
import warnings
from dataclasses import replace
from typing import Any, NamedTuple

import numba

from solvers.jit import bytecode, cache, escape
from solvers.jit.floats import FloatAlgorithm
from solvers.jit.guard import Guard
from solvers.jit.interpreted import interpret
from solvers.jit.kernels import helper_options, toolchain
from solvers.jit.native import compile_natively
from solvers.jit.objects import Objects
from solvers.jit.probes import Shapes, run_probes
from solvers.jit.reasons import collecting
from solvers.jit.rewriting import OBJECTS, UsersCompiler
from solvers.jit.server import Variant
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.blame import describe, place
from solvers.simulation.lowering import Function, Lowering

_OPTIONS = helper_options(boundscheck=True, pipeline_class=UsersCompiler)


class _Verdict(NamedTuple):
    """What the attempts and the probes have shown. It is cached, so that no other process repeats them."""

    failure: str | None = None
    needs_lists: bool = False
    shapes: Shapes = {}  # noqa: RUF012


def compile_users(algorithm: Algorithm) -> FloatAlgorithm:
    escape.prepare()
    survey = Lowering()
    survey.entry(algorithm.fresh_drive())
    facts = (algorithm.fingerprint, algorithm.defined_at, algorithm.parameters, algorithm.problem)
    entry = f"verdict-{cache.digest(facts, survey.digest(), cache.solvers_digest(), toolchain())}"
    if stored := cache.read(entry):
        verdict, code = pickle.loads(stored), None
    else:
        verdict, code = _judge(algorithm, survey)
        cache.write(entry, pickle.dumps(verdict))
    if verdict.failure:
        return replace(interpret(algorithm), interpreted_because=verdict.failure)
    return Guard(algorithm, code or _compile(algorithm, verdict, survey.digest())).code()


def _judge(algorithm: Algorithm, survey: Lowering) -> tuple[_Verdict, FloatAlgorithm | None]:
    if survey.recursive:
        where, name = place(survey.recursive.__code__), survey.recursive.__name__
        return _Verdict(f"{where}: {name} is recursive; write a loop, with a list as its stack"), None
    probes, shapes = run_probes(algorithm, bool(survey.classes))
    where = algorithm.defined_at or algorithm.name
    # Requests come faster as a sequence that cannot be changed, but only a list can do all that a list can.
    for verdict in (_Verdict(None, False, shapes), _Verdict(None, True, shapes)):
        try:
            with collecting() as explanations:
                code = _compile(algorithm, verdict, survey.digest())
        except (MemoryError, OSError):  # no fault of the code, and so no verdict to keep
            raise
        except Exception as error:  # numba raises errors of many kinds
            at, meaning = explanations[-1] if explanations else (None, describe(error))
            failure = f"{at or where}: {meaning}"
            continue
        guard = Guard(algorithm, code, rescues=False)
        differing = next((probe for probe in probes if not probe.is_repeated_by(guard.code())), None)
        if guard.cause:
            return _Verdict(guard.cause), None
        if differing is None:
            return verdict, code
        failure = (
            f"{where}: compiled, it decides differently on a test instance of size {len(differing.rows)}; "
            "keep whole numbers below 2**63, compare with == rather than `is`, change nothing in print(), "
            "and do not rely on telling two equal requests apart"
        )
    return _Verdict(failure), None


def _compile(algorithm: Algorithm, verdict: _Verdict, digest: str) -> FloatAlgorithm:
    shapes = {
        kind: {name: sorted(map(repr, held)) for name, held in seen.items()}
        for kind, seen in verdict.shapes.items()
    }
    variant = Variant.of(algorithm.problem, verdict.needs_lists)
    tag = cache.digest(digest, shapes, variant.number)[:16]
    lowering = users_lowering(tag, verdict.shapes)
    with warnings.catch_warnings(action="ignore"):
        return compile_natively(algorithm, lowering, lowering.helper(algorithm.fresh_drive()), variant, tag)


def users_lowering(tag: str, shapes: Shapes) -> Lowering:
    """Compiles what numba alone would refuse. `tag` must change with the code."""

    def wrap(function: Function) -> Any:
        bytecode.rewrite(function)
        function.__globals__[OBJECTS] = objects
        # The linker takes functions of one name for the same, even if they are two versions of it.
        function.__qualname__ += f"_{tag}"
        function.__module__ = __name__  # numba's cache imports it, and the user's module may be gone by then
        return numba.njit(**_OPTIONS)(function)

    lowering = Lowering(wrap, copies_classes=False)
    objects = Objects(shapes, lowering, tag, _OPTIONS)
    return lowering
