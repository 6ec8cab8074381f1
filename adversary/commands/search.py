"""Searches for the instances on which an algorithm does worst."""

from __future__ import annotations

import gc
import math
import os
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Unpack

from adversary.commands.posing import ProblemKeywords, choices_from, with_beta
from adversary.engine.events import Listener, Notice, keeping_notices
from adversary.engine.method.unbounded import binding_limit
from adversary.engine.options import SearchOptions, seed_or_random
from adversary.engine.running import worker
from adversary.engine.running.pool import open_pool
from adversary.engine.running.stopping import BOUND_GAP, DEFAULT_SECONDS, Limits, naming_memory_limit
from adversary.files.contents import located
from adversary.files.numbers import read_option
from adversary.files.reading import ColumnNames, Source, read_instances
from adversary.plugins.resolve import AlgorithmLike, Values, resolve_algorithm
from adversary.plugins.user_algorithm import let_hear, silenced
from adversary.results.result import Result
from adversary.results.search import SearchResult as SearchResult
from adversary.shrink.cases import evaluate_stored
from adversary.shrink.closed_form import closed_form, proved_limit
from adversary.shrink.passes import DEFAULT_LOSS, checked_loss, simplify_evaluation
from adversary.views.notebook import default_listener
from solvers.bounds.known import upper_bounds
from solvers.errors import InputError
from solvers.evaluation import Evaluation, evaluate
from solvers.exact import Exactable, Surd
from solvers.instance import Instance
from solvers.problem import Problem
from solvers.simulation.algorithm import Algorithm

if TYPE_CHECKING:
    from optuna import Study
    from optuna.samplers import BaseSampler

    from adversary.engine.keeping.storage import Storage
    from adversary.engine.running.loop import Callback
    from adversary.engine.search import Outcome

_QUICK_TO_SIMPLIFY = 10  # requests
_WORTH_A_PROOF = 4  # seconds; a shorter search that has not settled would spend too much of its time on it


def search(
    algorithm: AlgorithmLike | None = None,
    *,
    beta: Exactable | str | None = None,
    parameters: Values | None = None,
    study: str | Study | None = None,
    storage: Storage = None,
    time: float | None = None,
    trials: int | None = None,
    target: Exactable | str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    seed: int | None = None,
    max_requests: int | None = None,
    start: str | os.PathLike[str] | Result | Iterable[Source] = (),
    columns: ColumnNames | None = None,
    simplify: bool = True,
    loss: Exactable | str = DEFAULT_LOSS,
    sampler: BaseSampler | None = None,
    callbacks: Iterable[Callback] | None = None,
    progress: Listener | None = None,
    **problem: Unpack[ProblemKeywords],
) -> SearchResult:
    """Add trials to a study, new or not, and return the worst instance that it then holds.

    The first of `time`, `trials` and `target` to be reached ends the search. With none it takes a minute,
    or less if it meets a proved bound. Ctrl-C ends it too, and the result is then `interrupted`.
    Without `max_requests`, instances grow while that pays and the algorithm's speed allows.
    `start` lists files, results or instances. `sampler` and `callbacks` are Optuna's.
    `progress` is called with each `Notice`, and several times a second with a `Progress`.
    """
    heard = resolve_algorithm(algorithm, with_beta(parameters, beta), choices_from(problem))
    chosen = silenced(heard)  # What it prints is shown for the reported instance alone.
    notices: list[str] = []
    listener = keeping_notices(progress or default_listener(chosen), notices)
    allowed_loss = checked_loss(loss)
    sources = [start] if isinstance(start, str | os.PathLike | Result) else list(start)
    options = SearchOptions(
        chosen,
        _limits(chosen, time, trials, None if target is None else read_option("--target", target)),
        seed_or_random(seed),
        study=study,
        storage=storage,
        jobs=jobs,
        scheduler=scheduler,
        max_requests=max_requests,
        starts=tuple(
            instance
            for source in sources
            for instance in _read_start(source, columns, chosen.problem, listener)
        ),
        start_files=tuple(os.fspath(path) for path in sources if isinstance(path, str | os.PathLike)),
        sampler=sampler,
        callbacks=tuple(callbacks or ()),
    )
    with naming_memory_limit():
        result = _conclude(_run(options, listener), options, allowed_loss if simplify else None, listener)
    with suppress(KeyboardInterrupt):
        let_hear(heard, result.evaluation.instance)
    return replace(result, notices=tuple(notices))


def _run(options: SearchOptions, listener: Listener) -> Outcome:
    with closing(open_pool(options.jobs, options.scheduler, options.limits.trials, listener)) as pool:
        warm_up = pool.warm_up(*worker.warm_ups(options.algorithm))
        # Imported while the workers load their own libraries, which saves a short search a second.
        with _rare_garbage_collection():
            from adversary.engine.search import run_search

            return run_search(options, pool, warm_up, listener)


@contextmanager
def _rare_garbage_collection() -> Iterator[None]:
    """Importing and loading a study make many objects and little garbage."""
    thresholds = gc.get_threshold()
    gc.set_threshold(worker.GARBAGE_THRESHOLD)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def _conclude(
    outcome: Outcome, options: SearchOptions, loss: Surd | None, listener: Listener
) -> SearchResult:
    found = evaluate_stored(outcome.best.rows, options.algorithm)
    bound = next((b for b in upper_bounds(found.algorithm) if abs(b.value - found.ratio) <= BOUND_GAP), None)
    result = SearchResult(
        evaluation=found,
        found=found,
        closed_form=None,
        unbounded=None,
        study=outcome.study,
        storage=outcome.storage,
        trials=outcome.progress.trials,
        new_trials=outcome.progress.new_trials,
        candidates=outcome.progress.candidates,
        seconds=outcome.progress.seconds,
        seed=options.seed,
        stopped_by=outcome.stopped_by,
        last_rise=outcome.verdict.last_rise,
        verdict=outcome.verdict,
        bound=bound,
        disagreements=outcome.disagreements,
        notices=(),
        _rows_by_size=outcome.rows_by_size,
    )
    with suppress(KeyboardInterrupt):
        listener(outcome.progress)
        _compare_with_stored(found, outcome.best.ratio, listener)
        if found.ratio == math.inf or not result.last_rise.is_recent:
            unbounded = binding_limit(
                outcome.best.rows, float(found.ratio), found.algorithm, outcome.verdict.size_limit
            )
            result = replace(result, unbounded=unbounded)
        if loss is not None:
            result = replace(result, evaluation=_simplified(result, loss, options, listener))
        # A guess needs the last digits too.
        is_final = bound is not None or not (result.still_rising or result.last_rise.is_recent)
        if not result.unbounded and (is_final or result.seconds > _WORTH_A_PROOF):
            result = replace(result, limit=proved_limit(result.evaluation))
        if is_final and not result.unbounded:
            best = max(found, result.evaluation, key=lambda case: case.ratio)
            result = replace(result, closed_form=closed_form(best, result.limit))
        return result
    return replace(result, stopped_by="interrupt")


def _limits(algorithm: Algorithm, time: float | None, trials: int | None, target: Surd | None) -> Limits:
    if time is not None or trials is not None:
        return Limits(time, trials, target)
    if target is None:
        return Limits(DEFAULT_SECONDS, bound=min((b.value for b in upper_bounds(algorithm)), default=None))
    for bound in upper_bounds(algorithm):
        if target > bound.value:
            raise InputError(
                f"--target {target:.9g} is above the upper bound {bound.value:.9g} ({bound.label}), "
                "so the search would never end; add --time or --trials"
            )
    return Limits(target=target)


def _read_start(
    source: Source, columns: ColumnNames | None, problem: Problem, listener: Listener
) -> tuple[Instance, ...]:
    file = read_instances(source, columns, problem)
    for text in file.notices_under(problem):
        listener(Notice(text))
    with located(file.name):
        return tuple(map(problem.instance, file.instances))


def _compare_with_stored(found: Evaluation, stored: float, listener: Listener) -> None:
    if not math.isclose(found.ratio, stored):
        listener(
            Notice(
                f"The study records {stored:.9g} for its best instance, which now gives {found.ratio:.9g}. "
                "If a package or a data file that the algorithm uses has changed, start another --study."
            )
        )


def _simplified(result: SearchResult, loss: Surd, options: SearchOptions, listener: Listener) -> Evaluation:
    """Simplifying must not undo the duel, or a target or bound that was reached."""
    found, limits = result.found, options.limits
    if len(found.instance) > _QUICK_TO_SIMPLIFY:
        text = f"Simplifying the best instance of {len(found.instance)} requests; Ctrl-C skips this."
        listener(Notice(text, is_status=True))
    floors = [min(found.ratio, evaluate(options.first, found.algorithm).ratio)]
    if limits.target is not None and limits.reached(float(found.ratio)):
        floors.append(limits.target)
    if result.bound is not None:
        floors.append(result.bound.value - BOUND_GAP)
    return simplify_evaluation(found, loss, max(floors)).evaluation
