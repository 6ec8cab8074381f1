"""One run of a search, from starting the workers to the best instance of the study."""

import gc
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

from joblib import cpu_count

from adversary.engine.running.cluster import DaskPool
from adversary.engine.running.events import Listener
from adversary.engine.running.local import LocalPool
from adversary.engine.running.order import Order
from adversary.engine.running.pool import Pool

if TYPE_CHECKING:
    from adversary.engine.running.studying import Outcome


def run_search(order: Order, listener: Listener = lambda _: None) -> "Outcome":
    """Raises KeyboardInterrupt if interrupted before the study has an instance."""
    jobs = order.jobs
    pool: Pool
    if order.scheduler is None:
        jobs = jobs or int(cpu_count())
        pool = LocalPool(min(jobs, order.limits.trials or jobs))
    else:
        pool = DaskPool(order.scheduler, jobs, listener)
    with closing(pool):
        warm_up = pool.warm_up(order.algorithm)
        # Imported while the workers load their own libraries, which saves a short search a second.
        with _garbage_left_lying():
            from adversary.engine.running.studying import add_to_study

        return add_to_study(order, jobs, pool, warm_up, listener)


@contextmanager
def _garbage_left_lying() -> Iterator[None]:
    """Importing makes many objects and little garbage, so collecting it only takes time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
