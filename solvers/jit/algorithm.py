"""Gives the fastest form of an online algorithm on floats."""

from dataclasses import replace

from solvers.jit.floats import DONE, FAILED, FloatAlgorithm
from solvers.jit.interpreted import interpret
from solvers.jit.intrinsics import JIT_IS_OFF
from solvers.jit.kernels import helper_lowering
from solvers.jit.native import compile_natively, float_parameters, parameter_types
from solvers.jit.server import start_fast
from solvers.jit.users import compile_users
from solvers.simulation.algorithm import Algorithm

__all__ = ["DONE", "FAILED", "FloatAlgorithm", "compile_algorithm"]

_compiled: dict[tuple[object, ...], FloatAlgorithm] = {}


def compile_algorithm(algorithm: Algorithm) -> FloatAlgorithm:
    """Compile, or load from the cache. One compilation serves all values of the parameters."""
    key = (algorithm.fingerprint or algorithm.drive, algorithm.problem, repr(parameter_types(algorithm)))
    if key not in _compiled:
        _compiled[key] = _compile(algorithm)
    return replace(_compiled[key], parameters=float_parameters(algorithm))


def _compile(algorithm: Algorithm) -> FloatAlgorithm:
    if JIT_IS_OFF:
        return replace(interpret(algorithm), interpreted_because="NUMBA_DISABLE_JIT is set")
    if algorithm.fingerprint:
        return compile_users(algorithm)
    lowering = helper_lowering(boundscheck=True)
    return compile_natively(algorithm, lowering, lowering.helper(algorithm.drive), start_fast)
