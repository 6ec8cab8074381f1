"""A seed for each trial."""

import hashlib

_SEEDS = 2**32  # what NumPy, numba and Optuna all accept
_STRIDE = 0x9E3779B1  # odd, so the trials of one search pass through all seeds before any repeats


def trial_seed(seed: int, number: int) -> int:
    """Trials' numbers are unique in a study, so neither a resumed nor a second search repeats a trial."""
    offset = int.from_bytes(hashlib.sha256(str(seed).encode()).digest()[:4])
    return (offset + number * _STRIDE) % _SEEDS
