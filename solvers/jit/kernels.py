"""Compiles functions with numba, through a disk cache that cannot go stale.

numba's own cache watches one file, and so misses a change in a helper or a constant from another.
Here each kernel has a folder named by a hash of everything that it calls.
"""

import functools
import hashlib
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from solvers.jit.cache import cache_root
from solvers.simulation.lowering import Function, Lowering

F = TypeVar("F", bound=Function)

_ROOM_BYTES = 2_000_000
_config_lock = threading.RLock()


def helper_lowering(**options: Any) -> Lowering:
    """A lowering whose helpers only compiled code can call, which halves the time to compile them."""
    return Lowering(numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **options))


@functools.cache
def _kernel(function: Function, allocates: bool) -> Function:
    options = {"error_model": "numpy", "_nrt": allocates}
    lowering = helper_lowering(**options)
    entry = lowering.entry(function)
    with cache_folder(lowering.digest(), repr(options)) as folder:
        jit = numba.njit(cache=bool(folder), nogil=True, no_cfunc_wrapper=True, **options)
        return cast(Function, jit(entry))


def kernel(function: F, *, allocates: bool = True) -> F:
    """The function compiled on floats, with the plain functions that it calls, when it is first called.

    With `allocates=False` it may create no array or list, and saves the counting of references.
    """
    return cast(F, _kernel(function, allocates))


@contextmanager
def cache_folder(*keys: str) -> Iterator[str]:
    """Point numba's decorators at the folder for these keys. Yields its name, or "" if it has no room."""
    name = hashlib.sha256(repr((keys, _toolchain())).encode()).hexdigest()[:32]
    folder = cache_root() / name
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder) as probe:
            if not any(folder.glob("*/*.nbc")):  # numba would fail on a full disk, after compiling
                probe.write(bytes(_ROOM_BYTES))
    except OSError:
        yield ""
        return
    with _config_lock:
        previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            yield name
        finally:
            numba.config.CACHE_DIR = previous


@functools.cache
def _toolchain() -> tuple[str, ...]:
    # Intrinsics are opaque to a lowering's hash, so their source is part of every key.
    intrinsics = (Path(__file__).parent / "intrinsics.py").read_text(encoding="utf-8")
    return (sys.version, numba.__version__, intrinsics)
