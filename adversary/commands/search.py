"""Searches for the instances on which an algorithm does worst."""

import math
import os
import secrets
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from adversary.engine.running.events import Listener, Notice
from adversary.engine.running.launch import run_search
from adversary.engine.running.order import Order
from adversary.engine.running.stopping import DEFAULT_SECONDS, Limits, Reason
from adversary.engine.unbounded import binding_limit
from adversary.files.numbers import read_option
from adversary.files.reading import Source, read_instances
from adversary.plugins.resolve import resolve_algorithm
from adversary.shrink.cases import evaluate_stored
from adversary.shrink.closed_form import guess_closed_form
from adversary.shrink.passes import DEFAULT_LOSS, checked_loss, simplify_evaluation
from solvers.bounds.known import upper_bounds
from solvers.duel import duel_instance
from solvers.errors import InputError
from solvers.evaluation import Evaluation, evaluate
from solvers.exact import Exactable, Surd
from solvers.instance import Instance
from solvers.simulation.algorithm import Algorithm

_QUICK_TO_SIMPLIFY = 10  # requests


@dataclass(frozen=True)
class SearchResult:
    evaluation: Evaluation  # of the study's worst instance, simplified
    found: Evaluation  # of that instance as the study holds it
    closed_form: Surd | None  # a guess at the ratio's limit
    unbounded: str | None  # which limit holds the ratio down, if it looks unbounded
    study: str
    storage: str  # without any password
    trials: int  # finished, in the whole study
    # The rest is about this run.
    new_trials: int
    candidates: int
    seconds: float  # without compiling
    seed: int
    stopped_by: Reason

    @property
    def ratio(self) -> Surd:
        return self.evaluation.ratio

    @property
    def interrupted(self) -> bool:
        return self.stopped_by == "interrupt"

    @property
    def candidates_per_second(self) -> float:
        return self.candidates / self.seconds if self.seconds else 0.0


def search(
    algorithm: str | Algorithm | Callable[..., Any] | None = None,
    *,
    beta: "Exactable | str | None" = None,
    parameters: Mapping[str, "Exactable | str"] | None = None,
    study: str | None = None,
    storage: str | os.PathLike[str] | None = None,
    time: float | None = None,
    trials: int | None = None,
    target: "Exactable | str | None" = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    seed: int | None = None,
    max_requests: int | None = None,
    start: str | os.PathLike[str] | Iterable[Source] = (),
    simplify: bool = True,
    loss: "Exactable | str" = DEFAULT_LOSS,
    progress: Listener | None = None,
) -> SearchResult:
    """Add trials to a study, new or not, and return the worst instance that it then holds.

    The first of `time`, `trials` and `target` to be reached ends the search; with none it takes a minute.
    Ctrl-C ends it too, and the result is then `interrupted`. `start` lists files or instances.
    `progress` is called with each `Notice`, and several times a second with a `Progress`.
    """
    listener = progress or (lambda _: None)
    chosen = resolve_algorithm(algorithm, {**(parameters or {}), **({} if beta is None else {"beta": beta})})
    allowed_loss = checked_loss(loss)
    sources = [start] if isinstance(start, str | os.PathLike) else list(start)
    order = Order(
        chosen,
        _limits(chosen, time, trials, None if target is None else read_option("--target", target)),
        secrets.randbelow(10**9) if seed is None else seed,
        study=study,
        storage=None if storage is None else os.fspath(storage),
        jobs=jobs,
        scheduler=scheduler,
        max_requests=max_requests,
        starts=tuple(instance for source in sources for instance in _read_start(source, listener)),
        start_files=tuple(os.fspath(path) for path in sources if isinstance(path, str | os.PathLike)),
    )
    outcome = run_search(order, listener)
    found = evaluate_stored(outcome.rows, chosen)
    _compare_with_stored(found, outcome.progress.best_ratio, listener)
    shown, unbounded = found, None
    try:
        unbounded = binding_limit(outcome.rows, float(found.ratio), chosen, order.size_limit)
        shown = _simplified(found, allowed_loss, order, listener) if simplify else found
    except KeyboardInterrupt:
        outcome = replace(outcome, stopped_by="interrupt")
    return SearchResult(
        evaluation=shown,
        found=found,
        closed_form=None if unbounded else guess_closed_form(max(found, shown, key=lambda case: case.ratio)),
        unbounded=unbounded,
        study=outcome.study,
        storage=outcome.storage,
        trials=outcome.progress.trials,
        new_trials=outcome.progress.new_trials,
        candidates=outcome.progress.candidates,
        seconds=outcome.progress.seconds,
        seed=order.seed,
        stopped_by=outcome.stopped_by,
    )


def _limits(algorithm: Algorithm, time: float | None, trials: int | None, target: Surd | None) -> Limits:
    if time is not None or trials is not None:
        return Limits(time, trials, target)
    if target is None:
        return Limits(DEFAULT_SECONDS)
    for bound in upper_bounds(algorithm):
        if target > bound.value:
            raise InputError(
                f"--target {target:.9g} is above the upper bound {bound.value:.9g} ({bound.label}), "
                "so the search would never end; add --time or --trials"
            )
    return Limits(target=target)


def _read_start(source: Source, listener: Listener) -> tuple[Instance, ...]:
    file = read_instances(source)
    for text in file.notices:
        listener(Notice(text))
    return file.instances


def _compare_with_stored(found: Evaluation, stored: float | None, listener: Listener) -> None:
    if stored is not None and not math.isclose(found.ratio, stored):
        listener(
            Notice(
                f"The study records {stored:.9g} for its best instance, which now gives {found.ratio:.9g}. "
                "If a package or a data file that the algorithm uses has changed, start another --study."
            )
        )


def _simplified(found: Evaluation, loss: Surd, order: Order, listener: Listener) -> Evaluation:
    if len(found.instance) > _QUICK_TO_SIMPLIFY:
        listener(
            Notice(f"Simplifying the best instance of {len(found.instance)} requests; Ctrl-C skips this.")
        )
    return simplify_evaluation(found, loss, _floor(found, order)).evaluation


def _floor(found: Evaluation, order: Order) -> Surd:
    """Simplifying must not undo a target that was reached, or the duel."""
    duel = min(found.ratio, evaluate(duel_instance(found.algorithm), found.algorithm).ratio)
    target = order.limits.target
    return max(duel, target) if target is not None and order.limits.is_target(float(found.ratio)) else duel
