"""Why algorithms have gone over to plain Python in the midst of their runs. Asking loads no compiler."""

import queue
from collections.abc import Iterator
from contextlib import suppress

_causes: queue.SimpleQueue[str] = queue.SimpleQueue()


def tell(cause: str) -> None:
    _causes.put(cause)


def new_causes() -> Iterator[str]:
    """Each is given once."""
    with suppress(queue.Empty):
        while True:
            yield _causes.get_nowait()
