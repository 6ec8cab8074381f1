"""Watches the global generators of `random` and numpy, for draws that a library makes for an algorithm."""

import random
import sys
import time

_QUIET_SECONDS = 0.05


def generator_states() -> tuple[object, ...]:
    get_state = getattr(sys.modules.get("numpy.random"), "get_state", None)
    state = get_state(legacy=False)["state"] if get_state else {}
    return random.getstate(), *(
        each.tobytes() if hasattr(each, "tobytes") else each for each in state.values()
    )


def others_draw() -> bool:
    """Whether another thread does, so that a change during a run shows nothing."""
    before = generator_states()
    time.sleep(_QUIET_SECONDS)
    return generator_states() != before
