"""Compiles an algorithm's one definition to a C function."""

from typing import Any

from solvers.errors import InputError
from solvers.exact import Surd
from solvers.jit.cache import solvers_digest
from solvers.jit.floats import DONE, FAILED, FloatAlgorithm
from solvers.jit.intrinsics import cast_like
from solvers.jit.kernels import compile_callback
from solvers.jit.linking import EntryCompiler, PollingEntryCompiler
from solvers.jit.server import STATE, StateRecord, Variant, starter
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.lowering import Function, Lowering
from solvers.simulation.mechanics import MAX_STEPS
from solvers.simulation.run import led_home

_LARGEST = 10**308

# Placeholders in `_play`, which gets a copy of its globals for each algorithm.
_start: Any = None
_drive: Any = None
_parameter_types: Any = None


def _play(state: StateRecord) -> int:
    arguments = (_start(state), *cast_like(state.parameters, _parameter_types))
    try:
        _drive(*arguments)
    except Exception:
        return FAILED
    overran = state.steps > MAX_STEPS or state.planning > state.planning_limit
    return FAILED if state.unserved_count or overran else DONE


def parameter_types(algorithm: Algorithm) -> tuple[float, ...]:
    """A float or an int for each parameter."""
    return tuple(0.0 if isinstance(value, Surd) else 0 for value in algorithm.parameters.values())


def float_parameters(algorithm: Algorithm) -> tuple[float, ...]:
    for name, value in algorithm.parameters.items():
        if not -_LARGEST <= value <= _LARGEST:
            raise InputError(f"parameter {name} is beyond 1e308, which a search cannot work with")
    return tuple(map(float, algorithm.parameters.values()))


def compile_natively(
    algorithm: Algorithm, lowering: Lowering, drive: Function, variant: Variant, *keys: object
) -> FloatAlgorithm:
    """`drive` comes from `lowering`, and drives that variant of the server. It depends on `keys` too.

    A user's code must be run through a `Guard`.
    """
    kinds = parameter_types(algorithm)
    play = lowering.entry(_play)
    play.__globals__.update(_start=starter(variant), _drive=drive, _parameter_types=kinds)
    # No lowering of an algorithm meets the server's methods, so the package's digest stands for them.
    facts = (*keys, lowering.digest(), solvers_digest(), variant.number, kinds)
    pipeline = PollingEntryCompiler if algorithm.is_users else EntryCompiler
    address, code, _ = compile_callback(play, STATE, *facts, pipeline=pipeline)
    return FloatAlgorithm(
        address, float_parameters(algorithm), code, problem=algorithm.problem, led_home=led_home(algorithm)
    )
