"""Gives the fastest form of an online algorithm on floats."""

from dataclasses import replace

from solvers.jit.floats import DONE, FAILED, FloatAlgorithm
from solvers.jit.guard import Guard
from solvers.jit.interpreted import interpret
from solvers.jit.intrinsics import JIT_IS_OFF
from solvers.jit.kernels import helper_lowering
from solvers.jit.native import compile_natively, float_parameters, parameter_types
from solvers.jit.server import Variant
from solvers.jit.users import compile_users
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.run import led_home

__all__ = ["DONE", "FAILED", "FloatAlgorithm", "compile_algorithm"]

_compiled: dict[tuple[object, ...], FloatAlgorithm] = {}


def compile_algorithm(algorithm: Algorithm) -> FloatAlgorithm:
    """Compile, or load from the cache. One compilation serves all values of the parameters."""
    parameters = float_parameters(algorithm)
    for (name, value), rounded in zip(algorithm.parameters.items(), parameters, strict=True):
        if isinstance(value, int) and abs(rounded) >= 2**63:
            return replace(interpret(algorithm), interpreted_because=f"parameter {name} is beyond 2**63")
    kinds = repr(parameter_types(algorithm))
    key = (algorithm.fingerprint or algorithm.drive, algorithm.problem, kinds, led_home(algorithm))
    if key not in _compiled:
        _compiled[key] = _compile(algorithm)
    guard = _compiled[key].code
    return replace(guard.code() if isinstance(guard, Guard) else _compiled[key], parameters=parameters)


def _compile(algorithm: Algorithm) -> FloatAlgorithm:
    if JIT_IS_OFF:
        return replace(interpret(algorithm), interpreted_because="NUMBA_DISABLE_JIT is set")
    if algorithm.is_users:
        return compile_users(algorithm)
    lowering = helper_lowering(boundscheck=True)
    return compile_natively(
        algorithm, lowering, lowering.helper(algorithm.drive), Variant.of(algorithm.problem, False)
    )
