"""Compiles functions with numba, in little time, through a disk cache that cannot go stale.

numba's own cache watches one file, and so misses a change in a helper or a constant from another.
Here each kernel's file is named by a hash of everything that it calls.
"""

import ctypes
import functools
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from numba.core import caching, ccallback, compiler, runtime, serialize

from solvers.jit import cache
from solvers.jit.intrinsics import C_FUNCTION, JIT_IS_OFF
from solvers.jit.linking import EntryCompiler, HelperCompiler
from solvers.simulation.lowering import Function, Lowering

F = TypeVar("F", bound=Function)


class CFunction(NamedTuple):
    """A C function `int f(void *record)`."""

    address: int
    code: object  # keeps the address alive
    interpreted_because: str | None = None  # as a sentence, if it calls back into plain Python


def helper_options(**options: Any) -> dict[str, Any]:
    """numba's options for a function that only compiled code calls."""
    return {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "pipeline_class": HelperCompiler, **options}


def helper_lowering(**options: Any) -> Lowering:
    return Lowering(numba.njit(**helper_options(**options)))


class _MachineCode(caching.NullCache):  # type: ignore[misc]
    """Takes the place of a compiled function's `_cache`. `keys` are all that its code depends on."""

    def __init__(self, entry: Function, *keys: object) -> None:
        # Loading imports the function's module, so code that has moved must be compiled again.
        self._name = cache.digest(keys, entry.__module__, toolchain())
        # Machine code is looked up by name, so two versions in one process must not share theirs.
        entry.__qualname__ = f"{entry.__name__}_{self._name}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        data = cache.read(self._entry(signature, context))
        if not data:
            return None
        # numba's own cache would first load all that is needed to compile, which takes longer than the rest.
        runtime.rtsys.initialize(context)
        return compiler.CompileResult._rebuild(context, *pickle.loads(data))

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:  # such code holds addresses of this process
            cache.write(self._entry(signature, result.target_context), serialize.dumps(result._reduce()))

    def _entry(self, signature: Any, context: Any) -> str:
        return f"code-{cache.digest(self._name, str(signature), context.codegen().magic_tuple())}"


@functools.cache
def toolchain() -> str:
    """Changes with whatever shapes machine code without passing through a lowering's hash."""
    sources = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]
    return cache.digest(sources, numba.__version__, np.__version__)


@functools.cache
def _kernel(function: Function, allocates: bool) -> Function:
    options = {"error_model": "numpy", "_nrt": allocates}
    lowering = helper_lowering(**options)
    entry = lowering.entry(function)
    if JIT_IS_OFF:
        return on_records(entry)
    machine_code = _MachineCode(entry, lowering.digest(), options)
    compiled: Any = numba.njit(nogil=True, no_cfunc_wrapper=True, pipeline_class=EntryCompiler, **options)(
        entry
    )
    compiled._cache = machine_code
    return cast(Function, compiled)


def kernel(function: F, *, allocates: bool = True) -> F:
    """The function compiled on floats, with the plain functions that it calls, when it is first called.

    With `allocates=False` it may create no array or list, and saves the counting of references.
    """
    return cast(F, _kernel(function, allocates))


@functools.cache
def c_function(function: Function, record: np.dtype[Any], allocates: bool = False) -> CFunction:
    """`function(record) -> int` for `call_address`. Unless it `allocates`, it may create no array or list."""
    options: dict[str, Any] = {"error_model": "numpy", "_nrt": allocates}
    lowering = helper_lowering(**options)
    entry = lowering.entry(function)
    if JIT_IS_OFF:
        return python_callback(on_records(entry), record)
    return compile_callback(entry, record, lowering.digest(), **options)


def compile_callback(
    entry: Function, record: np.dtype[Any], *keys: object, pipeline: type = EntryCompiler, **options: Any
) -> CFunction:
    """`entry` comes from a lowering, and `keys` are all that it depends on."""
    machine_code = _MachineCode(entry, keys, pipeline.__name__, options)
    code: Any = ccallback.CFunc(entry, ((numba.from_dtype(record),), numba.int32), {}, options, pipeline)
    code._cache = machine_code
    code.compile()
    return CFunction(code.address, code)


def python_callback(function: Callable[[Any], int], record: np.dtype[Any]) -> CFunction:
    memory, dtype = ctypes.c_char * record.itemsize, np.dtype((np.record, record))
    code = C_FUNCTION(
        lambda address: function(np.frombuffer(memoryview(memory.from_address(address)), dtype)[0])
    )
    return CFunction(ctypes.cast(code, ctypes.c_void_p).value or 0, code)


def on_records(function: Function) -> Callable[..., Any]:
    """Uncompiled, but as in compiled code a record's fields are attributes and overflow is silent."""

    def with_attributes(value: Any) -> Any:
        if isinstance(value, tuple):
            return getattr(value, "_make", tuple)(map(with_attributes, value))
        is_table = isinstance(value, np.ndarray | np.void) and value.dtype.names
        return value.view((np.record, value.dtype)) if is_table else value

    def call(*arguments: Any) -> Any:
        with np.errstate(all="ignore"):
            return function(*map(with_attributes, arguments))

    return call
